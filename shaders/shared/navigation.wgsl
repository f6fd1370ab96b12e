// The tactical level's state: where on its route an agent is, and how it has chosen to leave that.
// Zeros stand for the beginning of a stage. Only ROUTED and GUIDED scenarios keep it.
#import shared/world

struct Navigation {
    // Bits 0-22: the triangle that it was last in, plus one. 23: that is of the mesh with all doors
    // open. 24-31: on a wrapped world, in which fifth of a lap it was along x and along y, signed.
    place: u32,
    // Bits 0-19: the index of its next waypoint. 20-31: its veer, signed, in VEER_STEPs.
    waypoint_and_veer: u32,
    // What it heads for in place of its shortest route, as in sim/quickest/tree; 0 for nothing.
    detour: u32,
}

var<storage, read_write> navigation: array<Navigation>;

const TRIANGLE_BITS = 0x7fffffu;
const IN_OPEN_MESH = 0x800000u;
const WAYPOINT_BITS = 0xfffffu;
const VEER_STEP = 1.0 / 1024.0;

// The same, unpacked.
struct RouteMemory {
    // Routes on a wrapped world run through copies of it. This is the agent's position among those.
    position: vec2f,
    // With IN_OPEN_MESH, and plus one.
    triangle: u32,
    waypoint: u32,
    // Radians to the left of its course.
    veer: f32,
    detour: u32,
}

// For an agent with a new goal. Only its triangle still holds.
fn forget_route(slot: u32) {
    if ROUTED || GUIDED {
        navigation[slot] = Navigation(navigation[slot].place & (TRIANGLE_BITS | IN_OPEN_MESH), 0u, 0u);
    }
}

// A guess for `locate`.
fn last_triangle(slot: u32) -> u32 {
    return select(NONE, (navigation[slot].place & (TRIANGLE_BITS | IN_OPEN_MESH)) - 1u, ROUTED);
}

fn route_memory_of(slot: u32, position: vec2f) -> RouteMemory {
    let own = navigation[slot];
    let fifths = vec2f(vec2i(i32(own.place << 4u), i32(own.place)) >> vec2u(28u));
    let laps = round((world.low - position) / world.size + 0.5 + 0.2 * fifths);
    return RouteMemory(
        select(position, position + laps * world.size, vec2(WRAP_X, WRAP_Y) & vec2(own.place >= 0x1000000u)),
        own.place & (TRIANGLE_BITS | IN_OPEN_MESH),
        own.waypoint_and_veer & WAYPOINT_BITS,
        f32(i32(own.waypoint_and_veer) >> 20u) * VEER_STEP,
        own.detour,
    );
}

// Unless it `counts_laps`, the agent is next taken to be in the world itself, and not in a copy.
fn store_route_memory(slot: u32, own: RouteMemory, counts_laps: bool) {
    let fifths = clamp(round(5.0 * ((own.position - world.low) / world.size - 0.5)), vec2f(-7.0), vec2f(7.0));
    let nibbles = select(vec2u(0u), vec2u(vec2i(fifths) & vec2i(15)), vec2(WRAP_X, WRAP_Y) & vec2(counts_laps));
    navigation[slot] = Navigation(
        own.triangle | (nibbles.x << 24u) | (nibbles.y << 28u),
        own.waypoint | (u32(i32(round(own.veer / VEER_STEP))) << 20u),
        own.detour,
    );
}
