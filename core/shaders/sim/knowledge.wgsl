// What an agent knows. Informed people know of every jam and closed door. The others learn that a door has
// closed by seeing it, and until then follow routes that were planned with that door open.
#import shared/doorways
#import shared/nav_mesh
#import shared/navigation
#import sim/journey
#import sim/quickest/schedule

fn is_informed(walker: Walker, group: Group) -> bool {
    return own_random(walker.party, FOR_KNOWLEDGE) < select(quickest.informed, group.informed, group.informed >= 0.0);
}

// Someone whom a program has sent somewhere has been told the way.
fn has_beliefs(walker: Walker, group: Group) -> bool {
    return UNINFORMED && group.beliefs != 0u && !is_informed(walker, group) && !is_redirected(walker.state.journey);
}

// The bits of the doors that it has seen closed, and that still are.
fn doors_known_closed(walker: Walker, group: Group) -> u32 {
    return (walker.state.journey >> SEEN_DOORS_SHIFT) & plan_word(group.beliefs);
}

// The agent's group, with the stages and routes that the agent believes in.
fn believed_group(walker: Walker) -> Group {
    let group = group_at(group_of(walker.traits));
    if !has_beliefs(walker, group) {
        return group;
    }
    return load_Group(plan_word(group.beliefs + 1u + doors_known_closed(walker, group)));
}

// It sees a door if it could walk straight to the nearest place before it.
fn sees_doorway(walker: Walker, mesh: NavMesh, location: Location, doorway: Doorway) -> bool {
    let along = unit(doorway.b - doorway.a);
    let margin = mesh.clearance + SIGHT_SLACK;
    let inset = along * min(margin, 0.5 * distance(doorway.a, doorway.b));
    let place = nearest_to_zero(doorway.a + inset, doorway.b - inset) + left_of(along) * margin;
    let offset = place - location.offset;
    let start = walker.position + location.offset;
    let hit = cast_ray(mesh, location.triangle, start, unit(offset), max(length(offset) - SIGHT_SLACK, 0.0));
    return length(place) < AT_DOOR_GAP + margin || (location.triangle != NONE && hit.side == NONE);
}

// Notes the closed doors in its sight, and forgets those that have opened again.
fn look_for_closed_doors(walker: ptr<function, Walker>) {
    let group = group_at(group_of(walker.traits));
    if !has_beliefs(*walker, group) {
        return;
    }
    let known = doors_known_closed(*walker, group);
    var seen = known;
    let list = doorways_near(walker.position);
    for (var entry = list.x; entry < list.y; entry++) {
        let doorway = doorway_from(walker.position, entry);
        if (doorway.seen_bit & ~seen) != 0u && distance_to(doorway) < FAR {
            let mesh = mesh_at(group.route_mesh, walker.position);
            let location = locate(mesh, walker.position, last_triangle(walker.slot));
            seen |= select(0u, doorway.seen_bit, sees_doorway(*walker, mesh, location, doorway));
        }
    }
    if seen != known {
        forget_route(walker.slot);
    }
    walker.state.journey = (walker.state.journey & ~SEEN_DOORS) | (seen << SEEN_DOORS_SHIFT);
}
