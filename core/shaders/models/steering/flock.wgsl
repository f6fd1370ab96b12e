// The sums of the three flocking rules, from one pass over the neighbours.
// One thread takes one agent. A neighbour counts once, by its nearest image, and not through a wall.
#import shared/member
#import shared/neighbour_visit
#import shared/walls

var forces: texture_storage_2d<rgba32uint, write>;

struct Accumulator {
    near: Walls,
    radius: f32,
    half_world: vec2f,
    count: f32,
    offsets: vec2f,
    headings: vec2f,
    separation: vec2f,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let offset = neighbour.position;
    let squared = dot(offset, offset);
    let is_nearest_image =
        all(((offset >= -found.half_world) & (offset < found.half_world)) | !vec2(WRAP_X, WRAP_Y));
    let share = select(
        0.0,
        weight,
        squared > 0.0 && squared < found.radius * found.radius && is_nearest_image
            && sees(found.near, offset),
    );
    found.count += share;
    found.offsets += share * offset;
    found.headings += share * direction_at(neighbour);
    found.separation -= offset * (share / max(squared, 1e-6));
}

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let own = member_at(member);
    if !is_present(own.position) {
        return;
    }
    var found: Accumulator;
    found.radius = min(params.radius, length(world.size));
    found.half_world = 0.5 * world.size;
    if OCCLUDED {
        found.near = walls_near(own.position, found.radius);
    }
    visit_neighbours(&found, own.centre, found.radius);

    // The parts that follow from the agent's own motion are added when it steers.
    let to_centre = select(vec2f(0.0), unit_or(found.offsets, vec2f(1.0, 0.0)), found.count > 0.0);
    let weight = params.separation * pow(max(found.count, 1.0), -params.tolerance);
    let separation = weight * (1.0 - params.flee_centre) * found.separation;
    let force = separation + params.alignment * found.headings / max(found.count, 1.0);
    textureStore(forces, texel_of(own.slot), bitcast<vec4u>(vec4f(force, to_centre)));
}
