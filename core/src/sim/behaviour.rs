//! The passes that run a scenario's `[behaviour]`.
//!
//! Its `steer` comes between the model and the pass `move`, and runs as often as the model proposes. Whatever it
//! returns is only a proposal, so the collision constraint keeps its guarantees.

use super::{
    buffers::{
        BEHAVIOUR_FAULTS, LAST_VELOCITIES, SHOWN_TO_BEHAVIOUR, STATES, STEERED_PROPOSALS,
        USER_PARAMS,
    },
    builder::Builder,
    model::Model,
    needs::Needs,
    schedule::When,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Shader, constant_names, shared_constants},
    input::limits,
    scenario::behaviour::{Behaviour, Function},
    shaders::shader,
};

constant_names! {
    /// The behaviour has `steer`.
    STEERS: bool;
    /// It has `update`.
    HAS_STATE: bool;
    /// The pass has a thread for each agent in the order of the grid, and not for each slot.
    IN_GRID_ORDER: bool;
    /// An agent's velocity is in `LAST_VELOCITIES`.
    REMEMBERS_VELOCITY: bool;
}

shared_constants! {
    CONSTANTS;
    /// The neighbours that a behaviour sees, at most.
    MOST_NEIGHBOURS: u32 = limits::BEHAVIOUR_NEIGHBOURS;
    /// The budget of one call's loops.
    LOOP_ITERATIONS: u32 = limits::LOOP_ITERATIONS;
    /// A bit of `BEHAVIOUR_FAULTS`: that budget was spent.
    LOOP_CUT_SHORT: u32 = 1;
    /// Another: a function returned NaN or infinity.
    NOT_FINITE: u32 = 2;
    /// Another: `steer` returned more than the top speed.
    TOO_FAST: u32 = 4;
}

/// What to tell the user of some bits of `BEHAVIOUR_FAULTS`.
pub fn describe_faults(faults: u32) -> Vec<String> {
    let messages = [
        (
            LOOP_CUT_SHORT,
            format!(
                "a loop of the behaviour was cut short at the limit of {LOOP_ITERATIONS} iterations"
            ),
        ),
        (NOT_FINITE, "the behaviour returned NaN or infinity, and that result was ignored".into()),
        (
            TOO_FAST,
            "`steer` asked for more than `behaviour.speed_limit`, and was slowed to it".into(),
        ),
    ];
    messages.into_iter().filter(|(bit, _)| faults & bit != 0).map(|(_, text)| text).collect()
}

/// A model's needs, with the behaviour's.
pub(super) fn widen(needs: Needs, scenario: &Scenario) -> Needs {
    let Some(behaviour) = &scenario.behaviour else { return needs };
    let code = &behaviour.translation;
    let sight = if code.reads_neighbours() { behaviour.radius() } else { 0.0 };
    let speed = code.steer.map_or(0.0, |_| behaviour.values["speed_limit"]);
    Needs {
        wall_reach: needs.wall_reach.max(sight),
        top_speed: needs.top_speed.max(speed),
        ..needs
    }
}

/// Gives a shader that imports `behaviour/calls` the user's code. The pass has a thread for each agent in the order
/// of the grid if `in_grid_order`, which it must be to read neighbours.
pub fn with_code(
    shader: Shader,
    behaviour: &Behaviour,
    reads_neighbours: bool,
    in_grid_order: bool,
) -> Shader {
    let neighbours = match reads_neighbours {
        true => shader!("behaviour/neighbours"),
        false => shader!("behaviour/no_neighbours"),
    };
    let code = &behaviour.translation;
    (shader.including(neighbours).sharing(CONSTANTS))
        .with_users_code("user_Agent", code.wgsl.clone())
        .with(STEERS, code.steer.is_some())
        .with(HAS_STATE, code.update.is_some())
        .with(IN_GRID_ORDER, in_grid_order)
}

/// The pass that must run before any that reads neighbours.
pub fn show_neighbours(scenario: &Scenario) -> Shader {
    shader!("behaviour/show").with(HAS_STATE, scenario.has_states())
}

/// Adds the model's passes and the behaviour's. Gives the shader from which `move` takes its `steered_proposal`.
pub(super) fn propose(step: &mut Builder, model: &dyn Model) -> Result<Shader> {
    let (scenario, switches) = (step.scenario, step.specialisation.switches);
    let [steer, update] = [scenario.function(|it| it.steer), scenario.function(|it| it.update)];
    let any = |has: fn(&Function) -> bool| [steer, update].iter().flatten().any(has);
    let reads_neighbours = any(|function| function.reads_neighbours);
    let when = if switches.relaxes { When::Deciding } else { When::ALWAYS };
    if reads_neighbours {
        step.all_when(when, |step| step.for_agents("behaviour", show_neighbours(scenario)))?;
    }
    let before_model = step.passes.len();
    model.propose(step)?;
    let unsteered = shader!("behaviour/none").including(step.proposal.clone());
    let Some(behaviour) = scenario.behaviour.as_ref().filter(|_| any(|_| true)) else {
        return Ok(unsteered);
    };

    let overwrites_velocity = !switches.relaxes && step.proposal == shader!("sim/proposal");
    step.buffers
        .ensure_image(LAST_VELOCITIES, if overwrites_velocity { step.world.slots } else { 0 })?;
    if overwrites_velocity {
        step.for_slots("behaviour", shader!("behaviour/remember"))?;
        step.passes[before_model..].rotate_right(1);
    }
    let proposal =
        if switches.relaxes { shader!("behaviour/decision") } else { step.proposal.clone() };
    let in_grid_order = switches.solid || reads_neighbours;
    let calling = |shader: Shader| {
        let shader = shader.including(proposal).with(REMEMBERS_VELOCITY, overwrites_velocity);
        with_code(shader, behaviour, reads_neighbours, in_grid_order)
    };
    // Code with loops stays out of `move`, because llvmpipe has one budget of iterations for a whole shader.
    if steer.is_some() && !switches.relaxes && !reads_neighbours && !any(|it| it.has_loops) {
        return Ok(calling(shader!("behaviour/apply")));
    }
    step.buffers.ensure_image(STEERED_PROPOSALS, steer.map_or(0, |_| step.world.slots))?;
    let pass = calling(shader!("behaviour/pass"));
    step.all_when(when, |step| match in_grid_order {
        true => step.for_agents("behaviour", pass),
        false => step.for_slots("behaviour", pass),
    })?;
    Ok(steer.map_or(unsteered, |_| shader!("behaviour/result")))
}

/// Sizes the buffers that the passes and the renderer share, and uploads the parameters.
pub(super) fn prepare(scenario: &Scenario, slots: u32, buffers: &mut Buffers) -> Result<()> {
    let behaviour = scenario.behaviour.as_ref();
    let values = behaviour.iter().flat_map(|it| &it.values.values).map(|&value| value as f32);
    buffers.upload(USER_PARAMS, &values.collect::<Vec<_>>())?;
    buffers.ensure(BEHAVIOUR_FAULTS, 1)?;
    match scenario.has_states() {
        true => buffers.resize(STATES, slots)?,
        false => _ = buffers.ensure(STATES, 0)?,
    }
    if scenario.function(|code| code.steer).is_none() {
        buffers.ensure_image(STEERED_PROPOSALS, 0)?;
    }
    let is_shown = behaviour.is_some_and(|it| it.translation.reads_neighbours());
    buffers.ensure_image(SHOWN_TO_BEHAVIOUR, if is_shown { 2 * slots } else { 0 })
}

/// Clears what an earlier behaviour has left that means nothing to the next.
pub(super) fn carry_over([old, new]: [&Scenario; 2], buffers: &mut Buffers) -> Result<()> {
    let values =
        |scenario: &Scenario| scenario.behaviour.as_ref().map(|it| it.values.values.clone());
    if old.code() != new.code() || values(old) != values(new) {
        buffers.zeroed(BEHAVIOUR_FAULTS, 1)?;
    }
    if old.has_states() && !new.has_states() {
        buffers.zeroed(STATES, 0)?;
    }
    Ok(())
}

/// The pass that must run before agents enter, if they have states.
pub(super) fn forget_states(scenario: &Scenario) -> Option<Shader> {
    scenario.has_states().then(|| shader!("behaviour/forget"))
}
