// Aims the groups that steer for a target or along a path, and not for their goal.
// One thread takes one slot. Those whose target is a group are aimed in steering/pursuit.
#import shared/agent
#import shared/navigation
#import shared/wall_following

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> progress: array<Progress>;
var<storage, read_write> aims: array<Aim>;

// A point of a path is passed this many seconds before it would be reached. Chosen by eye.
const PATH_LEAD_TIME = 0.3;

fn along_path(settings: Settings, waypoint: ptr<function, u32>, position: vec2f, speed: f32) -> Course {
    *waypoint = min(*waypoint, settings.path_length - 1u);
    let reach = max(world.arrival_radius, PATH_LEAD_TIME * speed);
    var course = straight_to(shortest(point_at(settings.path + 2u * *waypoint) - position), reach);
    if settings.looped == 1u || *waypoint + 1u < settings.path_length {
        *waypoint = select(*waypoint, (*waypoint + 1u) % settings.path_length, course.way_left < reach);
        // Only the last waypoint is one to slow down for.
        course.way_left += speed;
    }
    return course;
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let own = traits[slot];
    let group = group_at(group_of(own));
    if group.guidance != BY_MODEL {
        return;
    }
    let position = positions[slot];
    let settings = settings_of(group_of(own));
    let speed = select(own.speed * world.pace, 0.0, speed_of(aims[slot]) == 0.0);
    var bearings = bearings_of(slot, position);
    var waypoint = bearings.waypoint;
    var course: Course;
    var drift = 0.0;
    if settings.mode == FOLLOW_PATH {
        course = along_path(settings, &waypoint, position, speed);
        bearings.waypoint = waypoint;
        keep_bearings(slot, bearings, false);
    } else {
        let is_mouse = settings.target_kind == AT_POINTER;
        course = straight_to(shortest(select(settings.target_point, world.pointer, is_mouse) - position), 0.0);
        course.unchecked *= f32(settings.mode != FLEE && settings.target_kind != AT_GROUP);
        drift = select(0.0, RECESSION * speed * world.dt, is_mouse);
    }
    if WALL_FOLLOWING && course.unchecked > 0.0 && speed > 0.0 {
        let errand = errand_of(own.id, progress[slot].journey, waypoint);
        course.direction = way_round(slot, group, errand, position, course, drift);
    }
    aims[slot] = aim_of(own, course.direction, course.way_left, speed);
}
