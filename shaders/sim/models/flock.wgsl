// The sums of the three flocking rules, from one pass over the neighbours.
// One thread takes one agent. A neighbour counts once, by its nearest image, and not through a wall.
#import flocking
#import neighbours
#import walls

var<storage> positions: array<vec2f>;
var<storage, read_write> forces: array<Flocking>;

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let position = positions[slot];
    let radius = min(params.radius, length(world.size));
    let half = 0.5 * world.size;
    var near: Walls;
    if OCCLUDED {
        near = walls_near(position, radius);
    }

    var count = 0.0;
    var offsets = vec2f(0.0);
    var headings = vec2f(0.0);
    var separation = vec2f(0.0);
    var search = search_round(position, radius);
    while next_run(&search) {
        let weight = f32(i32(search.stride));
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = spots[other] - search.origin;
            let squared = dot(offset, offset);
            let is_nearest_image = all(((offset >= -half) & (offset < half)) | !vec2(WRAP_X, WRAP_Y));
            if squared > 0.0 && squared < radius * radius && is_nearest_image && sees(near, offset) {
                count += weight;
                offsets += weight * offset;
                headings += weight * direction_in(signals[other].body);
                separation -= offset * (weight / max(squared, 1e-6));
            }
        }
    }

    // The parts that follow from the agent's own motion are added when it steers.
    let to_centre = select(vec2f(0.0), unit_or(offsets, vec2f(1.0, 0.0)), count > 0.0);
    let force = params.separation * (1.0 - params.flee_centre) * separation + params.alignment * headings / max(count, 1.0);
    forces[slot] = Flocking(force.x, force.y, pack2x16snorm(to_centre));
}
