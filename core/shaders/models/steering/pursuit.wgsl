// Aims each agent whose target is a group at that group's nearest agent, or for pursuit at where
// it will be. One thread takes one slot. A small group is searched whole; of a large one, those
// within the panic distance and an even sample of the rest.
#import shared/intent_table
#import shared/model_course
#import shared/neighbour_search
#import shared/wall_following

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var model_courses: texture_storage_2d<rgba32uint, write>;

// Agents of the target group that are looked at wherever they are, and rows of cells searched round.
const SAMPLE = 64u;
const NEARBY_ROWS = 4.0;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let position = positions[slot];
    let speed = speed_of(intent_at(slot));
    let group = group_at(group_of(traits[slot]));
    let settings = settings_of(group_of(traits[slot]));
    if settings.target_kind != AT_GROUP || settings.mode == FOLLOW_PATH || speed == 0.0 {
        return;
    }
    let hunted = group_at(settings.target_group);
    var nearest = vec2f(FAR, 0.0);
    var velocity = vec2f(0.0);
    // Those who were added to it may be in any spare slot.
    let slots = hunted.slots + world.slots - world.first_spare;
    let stride = (slots + SAMPLE - 1u) / SAMPLE;
    for (var index = slot % max(stride, 1u); index < slots; index += stride) {
        let other = select(world.first_spare - hunted.slots, hunted.first_slot, index < hunted.slots) + index;
        let offset = shortest(positions[other] - position);
        let is_there = is_present(positions[other]) && share_a_chart(position, positions[other])
            && group_of(traits[other]) == settings.target_group;
        if other != slot && is_there && dot(offset, offset) < dot(nearest, nearest) {
            nearest = offset;
            velocity = velocity_of(motions[other]);
        }
    }
    var search = search_round(position, min(params.panic_distance, NEARBY_ROWS / world.cell_scale.y));
    while stride > 1u && next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = found_at(search, other).position;
            let squared = dot(offset, offset);
            if squared > 0.0 && squared < dot(nearest, nearest)
                && tag_in(priority_at(other)) == settings.target_group {
                nearest = offset;
                velocity = velocity_at(neighbour_at(other));
            }
        }
    }

    var direction = vec2f(0.0);
    var distance = FAR;
    if is_present(nearest) {
        let offset = nearest + velocity * f32(settings.mode == PURSUIT) * length(nearest)
            / (speed + length(velocity));
        direction = unit(offset);
        distance = length(offset);
        if OCCLUDED && settings.mode == FLEE {
            let mesh = mesh_at(group.mesh, position);
            let location = locate(mesh, position, NONE);
            let start = position + location.offset;
            let is_hidden = location.triangle != NONE
                && cast_ray(mesh, location.triangle, start, direction, distance).side != NONE;
            distance = select(distance, FAR, is_hidden);
        } else if OCCLUDED {
            let course = Course(direction, distance, distance, 0u, distance);
            direction = way_round(slot, group, 0u, position, course, RECESSION * speed * world.dt);
        }
    }
    textureStore(model_courses, texel_of(slot), texel_for(Course(direction, distance, distance, 0u, 0.0)));
}
