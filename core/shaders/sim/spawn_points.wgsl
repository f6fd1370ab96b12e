// Tells for each spawn point of each source whether a body could enter there. One thread takes one
// point. The records of bodies that are not solid are from before the move, so a point then needs the
// longest displacement to spare.
#import shared/neighbour_search

struct SpawnPoint {
    x: f32,
    y: f32,
    // Negative while somebody is in the way, and zero while a closed door is.
    radius: f32,
}

var<storage, read_write> spawn_points: array<SpawnPoint>;

fn main(index: u32) {
    if index >= arrayLength(&spawn_points) {
        return;
    }
    let point = spawn_points[index];
    let spare = select(world.max_displacement, RADIUS_STEP, SOLID);
    let room = abs(point.radius) + spare;
    var is_free = true;
    var search = search_contacts(vec2f(point.x, point.y), abs(point.radius), spare);
    while is_free && next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let neighbour = found_at(search, other);
            is_free = is_free && length(neighbour.position) >= room + radius_at(neighbour);
        }
    }
    spawn_points[index].radius = select(-abs(point.radius), abs(point.radius), is_free);
}
