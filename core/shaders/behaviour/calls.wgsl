// Calls the functions of a user's behaviour, and makes whatever they return safe to use: finite, and no faster
// than a tick allows. Rust supplies their code, in which every name begins with `user_`.
//
// It is compiled together with behaviour/neighbours or behaviour/no_neighbours.
#import shared/member

var<storage, read_write> states: array<vec4f>;
// The bits LOOP_CUT_SHORT, NOT_FINITE and TOO_FAST, for what any call has met.
var<storage, read_write> behaviour_faults: atomic<u32>;

var<private> iterations_left: u32;
var<private> faults: u32;
var<private> random_salt: u32;

fn contract_throng_next_iteration(charge: u32) -> bool {
    let may_go_on = iterations_left >= charge;
    iterations_left -= min(charge, iterations_left);
    faults |= select(LOOP_CUT_SHORT, 0u, may_go_on);
    return may_go_on;
}

fn in_scenario(position: vec2f) -> vec2f {
    return position - tile_at(position).shift + world.origin;
}

fn contract_pointer() -> vec2f {
    return in_scenario(world.pointer);
}

fn contract_random(agent: user_Agent, n: u32) -> f32 {
    return share_of(hash(hash(agent.id, random_salt), n));
}

// The agent that a thread takes. It is not present if the thread is one too many.
fn member_for(thread: u32) -> Member {
    var own: Member;
    own.position = VACANT;
    if !IN_GRID_ORDER {
        if thread < world.slots {
            own = member_in_slot(thread);
        }
    } else if thread < present_count() {
        own = member_at(thread);
    }
    return own;
}

// Prepares for the calls about one agent, and gives their argument.
fn begin_calls(own: Member, velocity: vec2f, time: f32, dt: f32, salt: u32) -> user_Agent {
    find_neighbours(own);
    random_salt = salt;
    var state = vec4f(0.0);
    if HAS_STATE {
        state = states[own.slot];
    }
    var floor = 0u;
    if FLOORS {
        floor = load_Chart(tile_at(own.position).chart).index;
    }
    return user_Agent(
        traits[own.slot].id,
        own.group,
        in_scenario(own.position),
        floor,
        velocity,
        heading_of(motions[own.slot]),
        own.radius,
        traits[own.slot].speed * world.pace,
        unit(direction_of(own.intent)),
        state,
        time,
        dt,
    );
}

// Only the first thread to meet a fault writes, so the others do not queue for the word.
fn end_calls() {
    if faults != 0u && (atomicLoad(&behaviour_faults) & faults) != faults {
        atomicOr(&behaviour_faults, faults);
    }
}

// It tests the bits, because a compiler may assume that no float is NaN or infinite.
fn finite_or(value: vec4f, otherwise: vec4f) -> vec4f {
    const EXPONENT = vec4u(0x7f800000u);
    let is_finite = all((bitcast<vec4u>(value) & EXPONENT) != EXPONENT);
    faults |= select(NOT_FINITE, 0u, is_finite);
    return bitcast<vec4f>(select(bitcast<vec4u>(otherwise), bitcast<vec4u>(value), is_finite));
}

// A model's proposal may be above the top speed, which the pass `move` then enforces. It passes unchanged.
fn call_steer(agent: user_Agent, proposed: vec2f) -> vec2f {
    iterations_left = LOOP_ITERATIONS;
    let returned = finite_or(user_steer(agent, proposed).xyxy, proposed.xyxy).xy;
    // The square of a huge speed would overflow.
    let velocity = returned / max(max(abs(returned.x), abs(returned.y)) * 1e-9, 1.0);
    let top_speed = world.max_displacement / world.dt;
    let limit = max(top_speed, length(proposed));
    let is_too_fast = length(velocity) > 1.001 * limit;
    faults |= select(0u, TOO_FAST, is_too_fast && limit == top_speed);
    return select(returned, truncated(velocity, limit), is_too_fast);
}

fn call_update(agent: user_Agent, slot: u32) {
    iterations_left = LOOP_ITERATIONS;
    states[slot] = finite_or(user_update(agent), agent.state);
}

fn call_colour(agent: user_Agent) -> vec3f {
    iterations_left = LOOP_ITERATIONS;
    return saturate(finite_or(user_colour(agent).xyzz, vec4f(0.5)).xyz);
}
