// Aims each agent whose target is a group at that group's nearest agent, or for pursuit at where
// it will be. One thread takes one slot. A small group is searched whole; of a large one, those
// within the panic distance and an even sample of the rest.
#import neighbours
#import skirt

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage, read_write> aims: array<Aim>;
var<storage, read_write> skirts: array<Skirt>;

const SAMPLE = 64u;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let position = positions[slot];
    let aim = aims[slot];
    let group = group_at(aim.way_left & TAG_BITS);
    if group.quarry_kind != AT_GROUP || group.mode == FOLLOW_PATH || speed_of(aim) == 0.0 {
        return;
    }
    let hunted = group_at(group.quarry_group);
    var nearest = vec2f(FAR, 0.0);
    var velocity = vec2f(0.0);
    let stride = (hunted.slots + SAMPLE - 1u) / SAMPLE;
    for (var index = slot % max(stride, 1u); index < hunted.slots; index += stride) {
        let other = hunted.first_slot + index;
        let offset = shortest(positions[other] - position);
        if other != slot && is_present(positions[other]) && dot(offset, offset) < dot(nearest, nearest) {
            nearest = offset;
            velocity = velocity_of(motions[other]);
        }
    }
    var search = search_round(position, min(params.panic_distance, 4.0 / world.cell_scale.y));
    while stride > 1u && next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = spot_at(other).position - search.origin;
            let squared = dot(offset, offset);
            if squared > 0.0 && squared < dot(nearest, nearest)
                && (ways_left[other] & TAG_BITS) == group.quarry_group {
                nearest = offset;
                velocity = unpack2x16float(spot_at(other).velocity);
            }
        }
    }

    var direction = vec2f(0.0);
    var distance = 0.5 * STANDING;
    if is_present(nearest) {
        let offset = nearest + velocity * f32(group.mode == PURSUIT) * length(nearest)
            / (speed_of(aim) + length(velocity));
        direction = unit(offset);
        distance = length(offset);
        if OCCLUDED && group.mode == FLEE {
            let mesh = load_Mesh(group.mesh);
            let footing = locate(mesh, position, NONE);
            let is_hidden = footing.triangle != NONE
                && look(mesh, footing.triangle, position + footing.offset, direction, distance).side != NONE;
            distance = select(distance, 0.5 * STANDING, is_hidden);
        } else if OCCLUDED {
            var memory = skirts[slot];
            direction = skirted(
                &memory,
                load_Mesh(group.mesh),
                0u,
                position,
                direction,
                distance,
                distance,
                0.25 * speed_of(aim) * world.dt,
            );
            skirts[slot] = memory;
        }
    }
    aims[slot] = Aim(pack2x16snorm(direction), tagged(distance, aim.way_left), aim.body);
}
