// What holds for a whole step, and the step's place in time.
#import shared/math

struct World {
    low: vec2f,
    size: vec2f,
    // Cells of the agents' grid: how many a metre, and how many in all.
    cell_scale: vec2f,
    cell_counts: vec2i,
    // The same for the coarse grid of the LARGE_BODIES.
    coarse_scale: vec2f,
    coarse_counts: vec2i,
    // Where the mouse points.
    pointer: vec2f,
    // The zero of the plan, in the scenario's coordinates.
    origin: vec2f,
    // Of the two grids: the entries between rows, and the bits of a cell's number that pick its entry.
    row_strides: vec2u,
    entry_masks: vec2u,
    // The coarse grid's entries follow the others in one table.
    first_coarse: u32,
    table_size: u32,
    slots: u32,
    seed: u32,
    dt: f32,
    pace: f32,
    arrival_radius: f32,
    give_way: f32,
    // A body is large if its radius is above the usual one.
    usual_radius: f32,
    largest_radius: f32,
    // No tick moves anyone farther.
    max_displacement: f32,
    // How far ahead an agent without a route looks for obstacles.
    lookahead: f32,
    // The walls' grid, which also begins at `low`.
    wall_counts: vec2i,
    wall_scale: f32,
    // Offsets in `plans` of the groups' settings, the sources, and the lines and areas to measure.
    settings: u32,
    sources: u32,
    probes: u32,
    // The widest turn for a stream that comes the other way, in radians.
    keep_right: f32,
    // The share of a two-way passage that an agent keeps within.
    own_side: f32,
    // The tiles of the atlas: where they begin, how many there are in all and to a metre, and their offset.
    tile_low: vec2f,
    tile_counts: vec2i,
    tile_scale: f32,
    tiles: u32,
    queue_count: u32,
    // The offset of the BarrierGrid.
    barriers: u32,
    // Persons/m² above which the time is counted for the layer `exposure`.
    critical_density: f32,
    // No slot before this is a spare one.
    first_spare: u32,
    // The ticks between two plans, and between two sortings into the grid.
    planning_ticks: u32,
    sorting_ticks: u32,
    // The share of the way to its decided velocity that an agent's velocity goes in a tick, and the
    // seconds between two decisions.
    approach: f32,
    decision_time: f32,
    // How far the model looks for neighbours.
    reach: f32,
    // The most that `Clock.drift` can be between two steps.
    most_drift: f32,
    // In m/s², or 0 for no limit.
    max_acceleration: f32,
    // Metres round the pointer within which agents are pushed away, or if it is negative, pulled in.
    push_radius: f32,
    // The offset of the grid of doorways.
    doorways: u32,
    // That of the QueueRules of each queue.
    queue_rules: u32,
    // The offsets of the carriers and their landings; and how many carriers there are, and how many of those are lifts.
    carriers: u32,
    landings: u32,
    carrier_count: u32,
    lift_count: u32,
    // The seconds from which and until which the maps of density are sampled.
    window: vec2f,
}

struct Clock {
    // Counts sub-steps too.
    tick: u32,
    // Whole steps before this one.
    step: u32,
    // Seconds at the start of the tick.
    time: f32,
    // The tick's share of every random draw.
    salt: u32,
    // Seconds since the planner last ran, and since the model last decided.
    since_planning: f32,
    since_decision: f32,
    // Nobody has moved farther than this since the agents were sorted into the grid, in metres. Shaders
    // call `drift()`, which Rust supplies, so that they also work between two steps.
    drift: f32,
    // 0 in the first tick after a change from outside, which may have given anyone a reason to move.
    may_sleep: u32,
}

// A position can jump, at the seam of a wrapped world or at the end of a flight.
const HAS_SEAMS = WRAP_X || WRAP_Y || FLOORS;

var<uniform> world: World;
var<uniform> clock: Clock;

// The seconds until the planner runs again.
fn planning_time() -> f32 {
    return f32(world.planning_ticks) * world.dt;
}

fn is_in_window() -> bool {
    return clock.time >= world.window.x - TIME_SLACK * world.dt && clock.time < world.window.y - TIME_SLACK * world.dt;
}

// The shortest of an offset's images on a wrapped world.
fn shortest(offset: vec2f) -> vec2f {
    return select(offset, offset - world.size * round(offset / world.size), vec2(WRAP_X, WRAP_Y));
}

// A search that is wider than a wrapped world finds an agent several times. This holds for just one of its offsets.
fn is_nearest_image(offset: vec2f) -> bool {
    return all(((offset >= -0.5 * world.size) & (offset < 0.5 * world.size)) | !vec2(WRAP_X, WRAP_Y));
}

fn wrapped(position: vec2f) -> vec2f {
    let laps = floor((position - world.low) / world.size);
    return select(position, position - world.size * laps, vec2(WRAP_X, WRAP_Y));
}
