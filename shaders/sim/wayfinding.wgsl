// The tactical level: which way. An agent follows the route that was planned to its goal. Without
// one it goes by sight, and follows the walls that are in its way.
#import shared/path_map
#import shared/wall_following
#import sim/corners
#import sim/journey

var<storage, read_write> navigation: array<Navigation>;
var<storage, read_write> aims: array<Aim>;

// With the doors as they are, or else as if all were open, so that people gather at a closed one.
fn routed_course(walker: Walker, group: Group, goal: Goal, place: ptr<function, Navigation>) -> Course {
    for (var attempt = 0; attempt < select(1, 2, CLOSED_DOORS); attempt++) {
        var route = select(goal.stop.open_route, goal.stop.route, attempt == 0);
        if OWN_ROUTES && goal.stop.own_factor != 0.0 {
            let by_slot = walker.slot - group.first_slot;
            route = plan_word(route + select(by_slot, spawn_point_in(goal.journey), group.has_source == 1u));
        }
        if WAYPOINTS && route >= IS_WAYPOINTS {
            var waypoint = place.waypoint;
            let course = follow_waypoints(route - IS_WAYPOINTS, &waypoint, walker.position, goal.course);
            place.waypoint = waypoint;
            return course;
        } else if route != 0u {
            // The two meshes number their triangles apart.
            let base = (u32(attempt) << 30u) + 1u;
            let mesh = load_NavMesh(select(group.open_mesh, group.mesh, attempt == 0));
            let location = locate(mesh, walker.position, place.triangle - base);
            let course = follow_map(route, location, walker.position);
            if course.way_left < FAR {
                place.triangle = location.triangle + base;
                return course;
            }
        }
    }
    return goal.course;
}

fn find_way(walker: Walker, group: Group, goal: Goal) -> Course {
    let slot = walker.slot;
    var course = goal.course;
    var place: Navigation;
    if ROUTED && goal.stop.open_route != 0u && !goal.settles {
        place.triangle = navigation[slot].triangle;
        if WAYPOINTS {
            place.waypoint = navigation[slot].waypoint;
        }
        course = routed_course(walker, group, goal, &place);
        navigation[slot].triangle = select(place.triangle, 0u, goal.is_passed);
        if WAYPOINTS {
            place.waypoint = select(place.waypoint, 0u, goal.is_passed);
            navigation[slot].waypoint = place.waypoint;
        }
    }
    var follows_wall = false;
    if WALL_FOLLOWING && course.unchecked > 0.0 && !walker.stands && !goal.settles {
        let errand = errand_of(walker.traits.id, goal.journey, place.waypoint);
        let drift = select(0.0, RECESSION * walker.speed * world.dt, goal.stop.kind == DIRECTION);
        course.direction = way_round(slot, group, errand, walker.position, course, drift);
        follows_wall = (wall_followers[slot].state & FOLLOWS) != 0u;
    }
    if (ROUTED || WARNS) && !follows_wall {
        let last = aims[slot];
        let hindrance = saturate(2.8 - 3.0 * speed_of(last) / max(walker.speed, 1e-3));
        let share = own_random(walker.traits.id, FOR_CORNERS);
        let manner = Cornering(share, select(0.0, hindrance, SOLID), f32(warning_of(last)) / 15.0);
        course.direction = past_corners(course.direction, walker.position, course.corners, manner);
    }
    return course;
}
