//! How a time step is cut into ticks.

use super::needs::Needs;
use crate::{
    Scenario,
    gpu::Timeline,
    scenario::flight::{Kind, LEVEL_SPEED, SMALLEST},
};

/// No tick moves anyone farther, in metres, since the walls are looked up only so far.
const MAX_DISPLACEMENT: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Timing {
    pub ticks: u32,
    pub dt: f64,
    /// How far one tick can take anyone, in metres.
    pub max_displacement: f64,
}

impl Timing {
    pub fn new(scenario: &Scenario, needs: &Needs) -> Self {
        let (time_step, world) = (scenario.general["time_step"], &scenario.world);
        let belts = world.flights.iter().filter(|flight| flight.kind == Kind::Escalator);
        let speed = (belts.map(|flight| flight.traversal.paces[0] * LEVEL_SPEED))
            .fold(needs.top_speed.max(scenario.general["give_way"]).max(0.2), f64::max);
        let farthest = if world.has_floors() { 0.9 * SMALLEST } else { MAX_DISPLACEMENT };
        let longest_tick = needs.longest_tick.min(farthest / speed);
        let ticks = ((time_step / longest_tick - 1e-6).ceil() as u32).clamp(1, Timeline::LENGTH);
        let dt = time_step / f64::from(ticks);
        Self { ticks, dt, max_displacement: (1.001 * speed * dt).min(farthest) }
    }
}
