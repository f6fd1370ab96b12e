// The sums of the three flocking rules, from one search of the neighbours. A neighbour counts once, by its
// nearest image, and not through a wall.
#import models/steering/flock_sums
#import shared/member
#import shared/neighbour_visit
#import shared/walls

struct Accumulator {
    near: Walls,
    radius: f32,
    count: f32,
    offsets: vec2f,
    headings: vec2f,
    separation: vec2f,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let offset = neighbour.position;
    let squared = dot(offset, offset);
    let share = select(
        0.0,
        weight,
        squared > 0.0 && squared < found.radius * found.radius && is_nearest_image(offset)
            && sees(found.near, offset),
    );
    found.count += share;
    found.offsets += share * offset;
    found.headings += share * direction_at(neighbour);
    found.separation -= offset * (share / max(squared, 1e-6));
}

fn flock_round(own: Member) -> FlockSums {
    var found: Accumulator;
    found.radius = min(params.radius, length(world.size));
    if OCCLUDED {
        found.near = walls_near(own.position, found.radius);
    }
    visit_neighbours(&found, own.centre, found.radius);

    let to_centre = select(vec2f(0.0), unit_or(found.offsets, vec2f(1.0, 0.0)), found.count > 0.0);
    let weight = params.separation * pow(max(found.count, 1.0), -params.tolerance);
    let separation = weight * (1.0 - params.flee_centre) * found.separation;
    return FlockSums(separation, params.alignment * found.headings / max(found.count, 1.0), to_centre);
}
