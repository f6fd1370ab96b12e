//! One file a model: its parameters, what it needs of the engine, and its passes.

pub mod biocrowds;
mod formation;
mod social_force;
mod steering;
mod tangent;

use std::sync::LazyLock;

use super::assembly::Assembly;
use crate::{
    Result, Scenario,
    scenario::{Catalogue, ModelInfo, Param},
};

// Parameters that two models have in common.
const KEEP_RIGHT: Param = Param::number(
    "keep_right",
    0.8,
    [-1.5, 1.5],
    "rad",
    "How far an agent turns for one who comes toward it; negative keeps left",
);
const AVOIDANCE_RANGE: Param =
    Param::number("avoidance_range", 3.0, [0.1, 20.0], "m", "How near an obstacle skirting begins");
const AVOIDANCE: Param = Param::number(
    "avoidance",
    2.0,
    [0.0, 20.0],
    "m²/s",
    "The push away from an obstacle, over the distance to it",
);

/// The first is the default.
static MODELS: [&Model; 5] =
    [&biocrowds::MODEL, &social_force::MODEL, &steering::MODEL, &formation::MODEL, &tangent::MODEL];

pub struct Model {
    pub info: ModelInfo,
    pub needs: fn(&Scenario) -> Needs,
    /// Adds the passes that leave a proposed velocity and a heading in each agent's `motions`.
    pub propose: fn(&mut Assembly) -> Result<()>,
}

pub struct Needs {
    /// How far it looks for neighbours, and for walls, in metres.
    pub reach: f64,
    pub wall_reach: f64,
    /// No proposal is faster than this.
    pub top_speed: f64,
    /// Nothing keeps its agents apart, so any number can end up in one spot.
    pub clumps: bool,
    /// The longest time step at which it is stable. A longer one is cut into ticks.
    pub longest_tick: f64,
    /// Radians by which its agents turn for those who come the other way.
    pub keep_right: f64,
    /// Agents without a route get round obstacles by sight, which reaches `lookahead` metres.
    pub follows_edges: bool,
    pub lookahead: f64,
    /// They pass on a side drawn at random, which the model keeps in `skirts`.
    pub remembers_sides: bool,
    /// Some group aims at a steering target in place of its goal.
    pub has_own_targets: bool,
    /// Neighbours see an agent's heading and not its aim; its group and not its id.
    pub shows_heading: bool,
    pub tags_group: bool,
    /// Neighbours see its velocity too.
    pub shows_velocity: bool,
    /// The cell size of the ground scan, in metres.
    pub scan_cell: Option<f64>,
}

impl Needs {
    /// For agents who see as far as `reach` and walk at their own speed.
    fn within(reach: f64, scenario: &Scenario) -> Self {
        Self {
            reach,
            wall_reach: reach,
            top_speed: scenario.top_speed(),
            clumps: !scenario.is_solid(),
            longest_tick: 0.1,
            keep_right: scenario.params.find("keep_right").unwrap_or(0.0),
            follows_edges: true,
            lookahead: 3.0,
            remembers_sides: false,
            has_own_targets: false,
            shows_heading: false,
            tags_group: false,
            shows_velocity: false,
            scan_cell: None,
        }
    }
}

pub fn catalogue() -> Catalogue {
    static INFOS: LazyLock<Vec<&ModelInfo>> =
        LazyLock::new(|| MODELS.iter().map(|model| &model.info).collect());
    &INFOS
}

pub fn of(scenario: &Scenario) -> &'static Model {
    MODELS.iter().find(|model| model.info.name == scenario.model.name).unwrap_or(&MODELS[0])
}
