// Barriers: edges on the ground that an agent's centre may cross only at some times, or only on
// purpose. They are the outlines of signals, one-way zones and doors that a group avoids, the ends of flights, and the doors of cars.
// The routes price them, sim/plan looks out for them, and sim/move enforces them. Like a wall, a
// barrier acts only on those who come from its left, so whoever is behind it can walk out.
#import shared/intent
#import shared/plans

struct Barrier {
    a: vec2f,
    b: vec2f,
    // The same for all edges of one zone or one end of a flight, and never 0 for those.
    id: u32,
    // Bit 2: ESCALATOR. 3: EXIT_ONLY. 4: ONE_WAY_EXIT. 5: CAR_DOOR. 8-31: the groups that avoid it; see FIRST_AVOIDED.
    flags: u32,
    // The offset of its Signal, or 0.
    signal: u32,
    // The direction of the one-way zone that begins here as 16-bit fractions, or zero.
    one_way: u32,
}
#record Barrier

// In seconds.
struct Signal {
    cycle: f32,
    green: f32,
    offset: f32,
}
#record Signal

// A grid from `world.low`, whose cells list the offsets of the barriers near them.
struct BarrierGrid {
    scale: f32,
    columns: u32,
    rows: u32,
    lists: u32,
}
#record BarrierGrid

// Metres that a centre keeps from a closed barrier, so that rounding cannot take it across.
const BARRIER_MARGIN = 0.01;

// The first entry of a position's list, and its end.
fn entries_near(position: vec2f, grid_offset: u32) -> vec2u {
    let grid = load_BarrierGrid(grid_offset);
    let cell = min(vec2u(max((position - world.low) * grid.scale, vec2f(0.0))), vec2u(grid.columns, grid.rows) - 1u);
    let list = grid.lists + cell.y * grid.columns + cell.x;
    return vec2u(plan_word(list), plan_word(list + 1u));
}

fn barriers_near(position: vec2f) -> vec2u {
    if !BARRIERS {
        return vec2u(0u);
    }
    return entries_near(position, world.barriers);
}

// With its ends as offsets from a position.
fn barrier_from(position: vec2f, entry: u32) -> Barrier {
    var barrier = load_Barrier(plan_word(entry));
    barrier.a -= position;
    barrier.b -= position;
    return barrier;
}

fn is_red(barrier: Barrier) -> bool {
    let signal = load_Signal(barrier.signal);
    return barrier.signal != 0u && fract((clock.time - signal.offset) / signal.cycle) * signal.cycle >= signal.green;
}

// An escalator, and a one-way zone against its direction, open only to those whose route leads through
// them. So nobody is pushed in.
fn is_closed_to(barrier: Barrier, avoided: u32, intent: Intent) -> bool {
    let is_against = dot(unpack2x16snorm(barrier.one_way), direction_of(intent)) < AGAINST;
    let needs_clearance = is_against || (barrier.flags & (ESCALATOR | ONE_WAY_EXIT | CAR_DOOR)) != 0u;
    return (needs_clearance && barrier.id != cleared_barrier(intent))
        || (barrier.flags & (avoided | EXIT_ONLY)) != 0u || is_red(barrier);
}
