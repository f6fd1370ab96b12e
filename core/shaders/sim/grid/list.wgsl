// Lists the 12 nearest neighbours of each agent, by an insertion sort in registers, and lists the agent
// itself as awake unless everyone in its reach is at rest. One thread takes one agent.
// shared/nearest has the layout of a list.
#import shared/neighbour_visit
#import sim/party/company

var companies: Table;
var neighbour_lists: texture_storage_2d<rgba32uint, write>;
var unsorted: texture_storage_2d<r32uint, write>;
var members: texture_storage_2d<r32uint, read_write>;
var<storage, read_write> awake: array<atomic<u32>>;

// Keys in ascending order: the squared distance in the top byte, and the index below it.
struct Accumulator {
    a: vec4u,
    b: vec4u,
    c: vec4u,
    first_unlisted: u32,
    scale: f32,
    // Not zero if anyone in reach, or the agent itself, is not at rest.
    velocities: u32,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let offset = facing_part(neighbour).position;
    let squared = dot(offset, offset) * found.scale;
    let is_in_reach = (weight > 0.0) & (squared < 255.0);
    let key = vec4u(select(NONE, (u32(i32(squared)) << 24u) | other, is_in_reach & (squared > 0.0)));
    found.first_unlisted = min(found.first_unlisted, max(found.c.w, key.x));
    found.c = min(found.c, max(vec4u(found.b.w, found.c.xyz), key));
    found.b = min(found.b, max(vec4u(found.a.w, found.b.xyz), key));
    found.a = min(found.a, max(vec4u(0u, found.a.xyz), key));
    found.velocities |= select(0u, neighbour.velocity, is_in_reach);
}

// Four entries, with the three bytes of a fifth above the first three, and `last` above the fourth.
fn packed(keys: vec4u, fifth: u32, last: u32) -> vec4u {
    let tops = vec4u(fifth, fifth >> 8u, fifth >> 16u, last) << vec4u(24u);
    return (keys & vec4u(LISTED_BITS)) | tops;
}

// Other threads are writing the top bytes of `members`, and the rest of each word stays as it is.
fn slot_of(key: u32) -> u32 {
    return textureLoad(members, texel_of(select(key & LISTED_BITS, 0u, key == NONE))).x & LISTED_BITS;
}

fn without_companions(keys: vec4u, slot: u32) -> vec4u {
    let flags = vec4u(
        beside_flag(slot, slot_of(keys.x)),
        beside_flag(slot, slot_of(keys.y)),
        beside_flag(slot, slot_of(keys.z)),
        beside_flag(slot, slot_of(keys.w)),
    );
    return select(keys, vec4u(NONE), (flags & vec4u(company_in(texel_in(companies, slot)).flags)) != vec4u(0u));
}

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let position = neighbour_at(index).position;
    var found = Accumulator(vec4u(NONE), vec4u(NONE), vec4u(NONE), NONE, 255.0 / (world.reach * world.reach), 0u);
    visit_neighbours(&found, position, world.reach);
    let slot = textureLoad(members, texel_of(index)).x;
    if PARTIES {
        found.a = without_companions(found.a, slot);
    }
    textureStore(neighbour_lists, texel_of(2u * index), packed(found.a, found.c.x, found.c.w));
    textureStore(neighbour_lists, texel_of(2u * index + 1u), packed(found.b, found.c.y, found.c.w >> 8u));
    textureStore(unsorted, texel_of(index), vec4u((found.c.z & LISTED_BITS) | ((found.c.w >> 16u) << 24u)));
    textureStore(members, texel_of(index), vec4u(slot | (found.first_unlisted & ~LISTED_BITS)));
    if SLEEPS {
        let is_carried = FLOORS && load_Chart(tile_at(position).chart).belt > 0.0;
        if found.velocities != 0u || is_carried || clock.may_sleep == 0u {
            let place = atomicAdd(&awake[3], 1u);
            atomicStore(&awake[4u + place], index);
            if place % WORKGROUP == 0u {
                atomicMax(&awake[0], workgroups_for(place + 1u).x);
            }
        }
    }
}
