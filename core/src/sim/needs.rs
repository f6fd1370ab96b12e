//! What a model asks of the engine, for one scenario.

use crate::Scenario;

pub struct Needs {
    /// How far it looks for neighbours, in metres.
    pub reach: f64,
    /// How far it looks for walls.
    pub wall_reach: f64,
    /// No proposal is faster than this, in m/s.
    pub top_speed: f64,
    /// With this, the model only decides on a velocity, by `Builder::decide`. In each tick the engine
    /// then moves the agent's velocity toward that with this time constant, and turns its heading.
    pub relaxation: Option<f64>,
    /// The limit in m/s² on how a solid body at a walking speed changes its velocity by choice, or 0 for none.
    pub max_acceleration: f64,
    /// It can do with each agent's nearest neighbours, which the engine then lists.
    pub nearest_only: bool,
    /// At a decision, nobody may have moved farther than this since the lists were made, in metres.
    pub most_drift: f64,
    /// Nothing keeps its agents apart, so any number can end up in one spot.
    pub clumps: bool,
    /// The longest time step at which it is stable, in seconds. A longer one is cut into ticks.
    pub longest_tick: f64,
    /// Radians by which its agents bear right for a stream that comes the other way.
    pub keep_right: f64,
    /// The share of a two-way passage that they then keep within.
    pub own_side: f64,
    /// Agents without a route follow the walls that are in their way.
    pub follows_walls: bool,
    /// How far ahead they look for those, in metres.
    pub lookahead: f64,
    /// They pass on a side drawn at random, which the model keeps in `WALL_FOLLOWERS`.
    pub draws_sides: bool,
    /// Neighbours see an agent's heading, and not the direction of its intent.
    pub shows_heading: bool,
    /// They see its velocity too.
    pub shows_velocity: bool,
    /// They see its priority, and the tag in that is its group and not its id.
    pub tags_group: bool,
    /// The cell size in metres of `COVERAGE`, a ground map that the model counts in.
    pub coverage_cell: Option<f64>,
}

impl Needs {
    /// For agents who see as far as `reach` and walk at their own speed.
    pub fn within(reach: f64, scenario: &Scenario) -> Self {
        Self {
            reach,
            wall_reach: reach,
            top_speed: scenario.top_speed(),
            relaxation: None,
            max_acceleration: 0.0,
            nearest_only: false,
            most_drift: f64::INFINITY,
            clumps: !scenario.is_solid(),
            longest_tick: 0.1,
            keep_right: 0.0,
            own_side: 0.5,
            follows_walls: true,
            lookahead: 3.0,
            draws_sides: false,
            shows_heading: false,
            shows_velocity: false,
            tags_group: false,
            coverage_cell: None,
        }
    }
}
