// The local density that pictures and plots show: those in sight within a circle, over the ground
// in sight there. So a narrow passage does not seem emptier than it is.
#import shared/neighbour_search
#import shared/walls

// Metres. One person alone is then well within Fruin's level A, and each level holds some count.
const DENSITY_REACH = 1.5;

// In m², by the sectors round some rays.
fn ground_in_sight(near: Walls) -> f32 {
    const RAYS = 16u;
    var squares = f32(RAYS) * DENSITY_REACH * DENSITY_REACH;
    for (var k = 0u; k < RAYS && near.distance < DENSITY_REACH; k++) {
        let ray = rotated(vec2f(1.0, 0.0), TAU * (f32(k) + 0.5) / f32(RAYS));
        var reach = DENSITY_REACH;
        var list = near;
        while has_wall(list) {
            let wall = take_wall(&list);
            if faces(wall) && cross2(wall.a, ray) >= 0.0 && cross2(ray, wall.b) >= 0.0 {
                reach = min(reach, cross2(wall.a, wall.b) / max(cross2(ray, wall.b - wall.a), 1e-9));
            }
        }
        squares -= DENSITY_REACH * DENSITY_REACH - reach * reach;
    }
    return max(0.5 * TAU * squares / f32(RAYS), 0.1);
}

// Persons/m², with the one who stands there.
fn density_at(position: vec2f) -> f32 {
    let near = walls_near(position, DENSITY_REACH);
    var count = 0u;
    var search = search_round(position, DENSITY_REACH);
    while next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = found_at(search, other).position;
            count += select(0u, search.stride, length(offset) < DENSITY_REACH && sees(near, offset));
        }
    }
    return f32(count) / ground_in_sight(near);
}
