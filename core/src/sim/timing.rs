//! How a time step is cut into ticks, and how many of those make each interval.

use super::needs::Needs;
use crate::{
    Scenario,
    gpu::Timeline,
    scenario::flight::{Kind, LEVEL_SPEED, SMALLEST},
    tuning,
};

/// No tick moves anyone farther, in metres, since the walls are looked up only so far.
const MAX_DISPLACEMENT: f64 = 2.0;
/// Seconds between two sortings of solid bodies, unless decisions are rarer. A longer time saves
/// little, and widens every search.
const SORTING_INTERVAL: f64 = 0.2;
/// Metres that anyone may move between two sortings where there are floors. A search must still find the
/// joins that they have crossed, and those are listed only within `JOIN_REACH`.
const MOST_DRIFT_ON_FLOORS: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Timing {
    pub ticks: u32,
    pub dt: f64,
    /// How far one tick can take anyone, in metres.
    pub max_displacement: f64,
    /// The ticks between two plans, two decisions, and two sortings into the grid. A sorting always
    /// comes with a decision.
    pub planning_ticks: u32,
    pub decision_ticks: u32,
    pub sorting_ticks: u32,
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
        let share = match (scenario.model.uses_intervals)(scenario) {
            true => (tuning::FASTEST_FOR_INTERVALS / speed).min(1.0),
            false => 0.0,
        };
        // Whole steps, or whole ticks where a step is longer than the interval.
        let ticks_in = |name| match share * scenario.general[name] {
            seconds if seconds >= time_step => (seconds / time_step).round() as u32 * ticks,
            seconds => ((seconds / dt).round() as u32).max(1),
        };
        let most = if world.has_floors() { MOST_DRIFT_ON_FLOORS / (speed * dt) } else { f64::MAX };
        let decision_ticks = ticks_in("decision_interval").min((most as u32).max(1));
        let decisions = (share * SORTING_INTERVAL / dt).round() as u32 / decision_ticks;
        let within_drift = needs.most_drift / (speed * dt * f64::from(decision_ticks));
        let decisions = decisions.min((1.0 + within_drift) as u32);
        Self {
            ticks,
            dt,
            max_displacement: (1.001 * speed * dt).min(farthest),
            planning_ticks: ticks_in("planning_interval"),
            decision_ticks,
            sorting_ticks: decision_ticks * if scenario.is_solid() { decisions.max(1) } else { 1 },
        }
    }
}
