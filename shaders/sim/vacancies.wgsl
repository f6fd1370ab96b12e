// Tells for each berth of each source whether a body could enter there. One thread takes one berth.
// The grid is from before the move, so a berth needs a step's length to spare.
#import neighbours

struct Berth {
    x: f32,
    y: f32,
    // Negative while somebody is in the way.
    radius: f32,
}

var<storage, read_write> berths: array<Berth>;

fn main(index: u32) {
    if index >= arrayLength(&berths) {
        return;
    }
    let berth = berths[index];
    let room = abs(berth.radius) + world.longest_step;
    var is_free = true;
    var search = search_round(vec2f(berth.x, berth.y), room + world.largest_radius);
    while is_free && next_run(&search) {
        for (var other = search.first; other < search.end; other += select(search.stride, 1u, SOLID)) {
            is_free = is_free && length(spot_at(other).position - search.origin) >= room
                + radius_in(spot_at(other).body);
        }
    }
    berths[index].radius = select(-abs(berth.radius), abs(berth.radius), is_free);
}
