// All that the code of a [behaviour] can see. docs/behaviour.md describes it, and it may only grow.
//
// The user's code is checked against this file alone. The bodies here are placeholders: in a simulation,
// each function is replaced by the one whose name begins with `contract_` in the other files of this folder.

struct Agent {
    id: u32,
    group: u32,
    position: vec2f,
    floor: u32,
    velocity: vec2f,
    heading: vec2f,
    radius: f32,
    desired_speed: f32,
    goal_direction: vec2f,
    state: vec4f,
    time: f32,
    dt: f32,
}

struct Neighbour {
    offset: vec2f,
    velocity: vec2f,
    radius: f32,
    group: u32,
    state: vec4f,
}

fn neighbour_count(agent: Agent) -> u32 {
    return 0u;
}

fn neighbour(agent: Agent, index: u32) -> Neighbour {
    return Neighbour();
}

fn pointer() -> vec2f {
    return vec2f();
}

fn random(agent: Agent, n: u32) -> f32 {
    return 0.0;
}

// Not for users: a call of this is inserted at the head of each of their loops.
fn throng_next_iteration(charge: u32) -> bool {
    return false;
}
