// The tactical level's state: where on the mesh an agent is, and how it has chosen to leave its shortest
// route. Zeros stand for the beginning of a stage. Only ROUTED and GUIDED scenarios keep it.
#import shared/world

struct Navigation {
    // Bits 0-23: the triangle that it was last in, plus one. 24-31: on a wrapped world, in which fifth
    // of a lap it was along x and along y, signed.
    place: u32,
    // Radians to the left of its course.
    veer: f32,
    // What it heads for in place of its shortest route, as in sim/quickest/forest; 0 for nothing.
    detour: u32,
}

var<storage, read_write> navigation: array<Navigation>;

const TRIANGLE_BITS = 0xffffffu;

// The same, unpacked.
struct RouteMemory {
    // Routes on a wrapped world run through copies of it. This is the agent's position among those.
    position: vec2f,
    // NONE if it is not known.
    triangle: u32,
    veer: f32,
    detour: u32,
}

// For an agent with a new goal. Only its triangle still holds.
fn forget_route(slot: u32) {
    if ROUTED || GUIDED {
        navigation[slot] = Navigation(navigation[slot].place & TRIANGLE_BITS, 0.0, 0u);
    }
}

// A guess for `locate`.
fn last_triangle(slot: u32) -> u32 {
    return select(NONE, (navigation[slot].place & TRIANGLE_BITS) - 1u, ROUTED);
}

fn route_memory_of(slot: u32, position: vec2f) -> RouteMemory {
    let own = navigation[slot];
    let fifths = vec2f(vec2i(i32(own.place << 4u), i32(own.place)) >> vec2u(28u));
    let laps = round((world.low - position) / world.size + 0.5 + 0.2 * fifths);
    let is_in_copy = vec2(WRAP_X, WRAP_Y) & vec2(own.place > TRIANGLE_BITS);
    let triangle = (own.place & TRIANGLE_BITS) - 1u;
    return RouteMemory(select(position, position + laps * world.size, is_in_copy), triangle, own.veer, own.detour);
}

// Only an agent on a detour stays in a copy of the world.
fn store_route_memory(slot: u32, own: RouteMemory) {
    let fifths = clamp(round(5.0 * ((own.position - world.low) / world.size - 0.5)), vec2f(-7.0), vec2f(7.0));
    let laps = select(vec2u(0u), vec2u(vec2i(fifths) & vec2i(15)), vec2(WRAP_X, WRAP_Y) & vec2(own.detour != 0u));
    navigation[slot] = Navigation((own.triangle + 1u) | (laps.x << 24u) | (laps.y << 28u), own.veer, own.detour);
}
