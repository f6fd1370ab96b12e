// The sums of the three flocking rules, from one pass over the neighbours.
// One thread takes one agent. A neighbour counts once, by its nearest image, and not through a wall.
#import flocking
#import survey
#import walls

var<storage> positions: array<vec2f>;
var<storage, read_write> forces: array<Flocking>;

struct Survey {
    near: Walls,
    radius: f32,
    half_world: vec2f,
    count: f32,
    offsets: vec2f,
    headings: vec2f,
    separation: vec2f,
}

fn meet(survey: ptr<function, Survey>, other: u32, spot: Spot, weight: f32) {
    let offset = spot.position;
    let squared = dot(offset, offset);
    let is_nearest_image =
        all(((offset >= -survey.half_world) & (offset < survey.half_world)) | !vec2(WRAP_X, WRAP_Y));
    let share = select(
        0.0,
        weight,
        squared > 0.0 && squared < survey.radius * survey.radius && is_nearest_image
            && sees(survey.near, offset),
    );
    survey.count += share;
    survey.offsets += share * offset;
    survey.headings += share * direction_in(spot.body);
    survey.separation -= offset * (share / max(squared, 1e-6));
}

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let position = positions[slot];
    var survey: Survey;
    survey.radius = min(params.radius, length(world.size));
    survey.half_world = 0.5 * world.size;
    if OCCLUDED {
        survey.near = walls_near(position, survey.radius);
    }
    survey_round(&survey, position, survey.radius);

    // The parts that follow from the agent's own motion are added when it steers.
    let to_centre = select(vec2f(0.0), unit_or(survey.offsets, vec2f(1.0, 0.0)), survey.count > 0.0);
    let separation = params.separation * (1.0 - params.flee_centre) * survey.separation;
    let force = separation + params.alignment * survey.headings / max(survey.count, 1.0);
    forces[slot] = Flocking(force.x, force.y, pack2x16snorm(to_centre));
}
