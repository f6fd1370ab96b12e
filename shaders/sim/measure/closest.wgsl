// Keeps the smallest gap that any two bodies have had. One thread takes one agent.
// It looks only as far as could beat the record, which soon is hardly beyond its own cell.
#import neighbours
#import wide_sum

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let record = atomicLoad(&gauges[2u * CLOSEST]);
    let radius = radius_in(spot_at(index).body);
    var least = (FARTHEST - f32(record)) * RADIUS_STEP;
    var search = search_round(
        spot_at(index).position,
        max(radius + world.largest_radius + least + 2.0 * RADIUS_STEP, 0.0),
    );
    while next_run(&search) {
        // Each pair is met from its later agent alone. A sampled cell holds agents twice over.
        for (var other = search.first; other < min(search.end, index); other += search.stride) {
            let distance = length(spot_at(other).position - search.origin);
            if distance > 0.0 && distance - radius - world.largest_radius < least {
                least = min(least, distance - radius - radius_in(spot_at(other).body));
            }
        }
    }
    let mine = u32(FARTHEST - least / RADIUS_STEP + 0.5);
    if mine > record {
        atomicMax(&gauges[2u * CLOSEST], mine);
    }
}
