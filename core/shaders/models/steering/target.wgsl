// Gives a course to the groups that steer for a target or along a path, and not for their goal.
// One thread takes one slot. Those whose target is a group get theirs in steering/pursuit.
#import shared/agent
#import shared/model_course
#import shared/wall_following

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> progress: array<Progress>;
var model_courses: texture_storage_2d<rgba32uint, write>;

struct PathProgress {
    // The id plus one of the agent whose record this is.
    who: u32,
    // The point of its path that it heads for.
    point: u32,
}

var<storage, read_write> path_progress: array<PathProgress>;

fn along_path(settings: Settings, waypoint: ptr<function, u32>, position: vec2f, speed: f32) -> Course {
    *waypoint = min(*waypoint, settings.path_length - 1u);
    let reach = max(world.arrival_radius, PATH_LEAD_TIME * speed);
    var course = straight_to(shortest(point_at(settings.path + 2u * *waypoint) - position), reach);
    if settings.looped == 1u || *waypoint + 1u < settings.path_length {
        *waypoint = select(*waypoint, (*waypoint + 1u) % settings.path_length, course.remaining < reach);
        // Only the last waypoint is one to slow down for.
        course.remaining += speed;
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
    let speed = select(0.0, own.speed * world.pace, is_travelling(activity_in(progress[slot].journey)));
    var waypoint = select(0u, path_progress[slot].point, path_progress[slot].who == own.id + 1u);
    var course = NO_COURSE;
    var drift = 0.0;
    if settings.mode == FOLLOW_PATH {
        course = along_path(settings, &waypoint, position, speed);
        path_progress[slot] = PathProgress(own.id + 1u, waypoint);
    } else if settings.target_kind != AT_GROUP {
        let is_mouse = settings.target_kind == AT_POINTER;
        course = straight_to(shortest(select(settings.target_point, world.pointer, is_mouse) - position), 0.0);
        course.unchecked *= f32(settings.mode != FLEE);
        drift = select(0.0, RECESSION * speed * world.dt, is_mouse);
    }
    if WALL_FOLLOWING && course.unchecked > 0.0 && speed > 0.0 {
        let target_key = target_key_of(own.id, progress[slot].journey, waypoint);
        course.direction = way_round(slot, group, target_key, position, course, drift);
    }
    textureStore(model_courses, texel_of(slot), texel_for(course));
}
