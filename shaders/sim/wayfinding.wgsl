// The tactical level: which way. An agent follows the route that was planned to its goal, or the
// detour and the veer that it last decided on in sim/quickest/decide. Without a route it goes by
// sight, and follows the walls that are in its way.
#import shared/wall_following
#import sim/quickest/tree
#import sim/route

fn find_way(walker: Walker, group: Group, goal: Goal) -> Course {
    if goal.settles {
        return goal.course;
    }
    var own: Bearings;
    if ROUTED || GUIDED {
        own = bearings_of(walker.slot, walker.position);
    }
    let route = planned_route(walker, group, goal, &own);
    var course = route.course;
    if GUIDED && own.detour != 0u {
        course = follow_detour(&own, is_informed(walker.traits.id));
        rejoin_waypoints(&own, route.list);
    }
    if goal.is_passed && (ROUTED || GUIDED) {
        navigation[walker.slot] = Navigation();
    } else if ROUTED {
        keep_bearings(walker.slot, own, own.detour != 0u || route.list != 0u);
    }

    if WALL_FOLLOWING && course.unchecked > 0.0 && !walker.stands {
        let errand = errand_of(walker.traits.id, goal.journey, own.waypoint);
        let drift = select(0.0, RECESSION * walker.speed * world.dt, goal.stop.kind == DIRECTION);
        course.direction = way_round(walker.slot, group, errand, walker.position, course, drift);
        own.veer *= f32((wall_followers[walker.slot].state & FOLLOWS) == 0u);
    }
    if GUIDED {
        course.direction = select(rotated(course.direction, own.veer), course.direction, own.veer == 0.0);
    }
    return course;
}
