// Keeping to one side: an agent who sees a stream come the other way keeps to its half of the
// passage, where it is and at the narrow places ahead. That leaves the way free for those who come out.
#import sim/quickest/cost
#import sim/quickest/path

// The points along the way at which such a stream is looked for. They lie closer together near the agent.
const SIDE_SAMPLES = 8.0;
// The triangles ahead within which it lines up for a narrow place.
const MOST_PORTALS = 8;

// 1 where people keep right, -1 where they keep left, and 0 where they keep to no side.
fn handedness() -> f32 {
    return sign(world.keep_right);
}

// Persons/m² who go against a direction.
fn oncoming_in(there: Crowd, direction: vec2f) -> f32 {
    return there.density * saturate(max(-dot(there.stream, direction), 0.0) + there.counterflow);
}

// From 0 to 1: how surely the way ahead is a two-way one.
fn two_way_share(path: Path, view: Viewpoint) -> f32 {
    var most = 0.0;
    for (var sample = 1.0; sample <= SIDE_SAMPLES; sample += 1.0) {
        let along = ONCOMING_SIGHT * sample * sample / (SIDE_SAMPLES * SIDE_SAMPLES);
        let on_way = stretch_at(along, vec2f(0.0), path);
        let oncoming = oncoming_in(crowd_in(view.room, view.position + on_way.point), on_way.direction);
        most = max(most, select(0.0, oncoming, along < path.bends.z));
    }
    return saturate((most - FEW_ONCOMING) / (MANY_ONCOMING - FEW_ONCOMING));
}

// The least turn toward its own side that keeps the agent there, in radians; negative if it has room
// to spare. The narrow places ahead are the sides of the triangles that its way crosses, if they
// reach from wall to wall and are shorter than the passage is wide here.
fn turn_to_own_side(view: Viewpoint, path: Path) -> f32 {
    let direction = unit(path.a);
    let outward = -handedness() * left_of(direction);
    let own = room_toward(view, outward, WIDEST_PASSAGE);
    let width = own + room_toward(view, -outward, WIDEST_PASSAGE);
    let merge = atan((own - world.own_side * width) / (MERGING_SHARE * width + MERGING_DISTANCE));
    var turn = select(-WIDEST_VEER, merge, width < WIDEST_PASSAGE);
    // It passes a corner on the outside, and not through it.
    let ray = unit(path.a + SIGHT_SLACK * unit(direction - unit(path.b - path.a)));
    var index = view.triangle;
    for (var count = 0; count < MOST_PORTALS && index != NONE; count++) {
        let portal = crossing_from(view.mesh, index, view.position, ray);
        if portal.twin >= SEAM || portal.distance > min(LINING_UP_DISTANCE, path.bends.x + SAME_BEND) {
            break;
        }
        let across = portal.left - portal.right;
        var point = portal.right + across * (0.5 - handedness() * (0.5 - world.own_side));
        let off_side = max(-handedness() * dot(point, unit(across)), 0.0);
        point += left_of(unit(across)) * min(0.5 * off_side, KEEPING_BACK);
        let needed = atan2(dot(point, outward), max(dot(point, direction), 0.5 * SAME_BEND));
        let is_narrow = length(across) < min(width, WIDEST_PASSAGE) && spans_walls(view.mesh, portal.side);
        turn = select(turn, max(turn, needed), is_narrow);
        index = portal.twin / 3u;
    }
    return min(turn, WIDEST_VEER);
}

// A veer, moved as far toward the agent's side as it must be.
fn kept_to_side(veer: f32, view: Viewpoint, path: Path) -> f32 {
    let two_way = two_way_share(path, view);
    if two_way == 0.0 || handedness() == 0.0 {
        return veer;
    }
    let own = -handedness() * veer;
    return -handedness() * mix(own, max(own, turn_to_own_side(view, path)), two_way);
}
