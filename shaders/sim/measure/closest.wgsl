// Keeps the smallest gap that any two bodies have had. One thread takes one agent.
// It looks only as far as could beat the record, which soon is hardly beyond its own cell.
#import shared/neighbour_search
#import sim/measure/gauges

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let record = atomicLoad(&gauges[2u * CLOSEST]);
    let own = neighbour_at(index);
    let radius = radius_at(own);
    var least = (FARTHEST - f32(record)) * RADIUS_STEP;
    var search = search_contacts(own.position, radius, least + 2.0 * RADIUS_STEP);
    while next_run(&search) {
        // Each pair is met from its later agent alone. A sampled cell holds agents twice over.
        for (var other = search.first; other < min(search.end, index); other += search.stride) {
            let neighbour = found_at(search, other);
            let distance = length(neighbour.position);
            least = select(least, min(least, distance - radius - radius_at(neighbour)), distance > 0.0);
        }
    }
    let mine = u32(FARTHEST - least / RADIUS_STEP + 0.5);
    if mine > record {
        atomicMax(&gauges[2u * CLOSEST], mine);
    }
}
