// Keeps the smallest gap between bodies that are not solid; `move` does so for those that are. One
// thread takes one agent.
#import shared/neighbour_search
#import sim/measure/least_gap

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let so_far = least_gap_so_far();
    let own = neighbour_at(index);
    let radius = radius_at(own);
    var least = so_far;
    var search = search_contacts(own.position, radius, least + 2.0 * RADIUS_STEP);
    while next_run(&search) {
        // Each pair is met from its later agent alone. A sampled cell holds agents twice over.
        for (var other = search.first; other < min(search.end, index); other += search.stride) {
            let neighbour = found_at(search, other);
            let distance = length(neighbour.position);
            least = select(least, min(least, distance - radius - radius_at(neighbour)), distance > 0.0);
        }
    }
    note_gap(least, so_far);
}
