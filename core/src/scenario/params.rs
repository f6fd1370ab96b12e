//! A parameter is declared once. The file format, `--set`, validation, the shader's uniform, the
//! overlay's slider and the reference page all come from that declaration.

use super::{
    Condition, Distribution, Group, Place, Routing, Setting, World, behaviour::Behaviour,
    node::Node,
};
use crate::Result;

#[derive(Debug, PartialEq)]
pub struct Param {
    pub name: &'static str,
    pub unit: &'static str,
    pub default: f64,
    pub low: f64,
    pub high: f64,
    /// On or off, held as 1 or 0.
    pub is_switch: bool,
    /// An earlier release had it. It is still read and reported, but does nothing.
    pub is_retired: bool,
    /// One of the few that matter most. The overlay folds the others away.
    pub is_key: bool,
    /// What it needs in order to have any effect.
    pub condition: Option<Condition<dyn Setup>>,
    pub help: &'static str,
}

/// What a parameter's condition can ask of a scenario.
pub trait Setup {
    fn model(&self) -> &ModelInfo;
    fn params(&self) -> &Values;
    fn behaviour(&self) -> Option<&Behaviour>;
    fn world(&self) -> &World;
    fn groups(&self) -> &[Group];
    fn is_solid(&self) -> bool;
    fn has_doors(&self) -> bool;
    fn has_services(&self) -> bool;
}

impl Param {
    pub const fn number(
        name: &'static str,
        default: f64,
        [low, high]: [f64; 2],
        unit: &'static str,
        help: &'static str,
    ) -> Self {
        Self {
            name,
            unit,
            default,
            low,
            high,
            is_switch: false,
            is_retired: false,
            is_key: false,
            condition: None,
            help,
        }
    }

    pub const fn switch(name: &'static str, default: bool, help: &'static str) -> Self {
        Self {
            name,
            unit: "",
            default: default as u8 as f64,
            low: 0.0,
            high: 1.0,
            is_switch: true,
            is_retired: false,
            is_key: false,
            condition: None,
            help,
        }
    }

    pub const fn key(self) -> Self {
        Self { is_key: true, ..self }
    }

    pub const fn retired(self) -> Self {
        Self { is_retired: true, ..self }
    }

    pub const fn only_if(self, condition: Condition<dyn Setup>) -> Self {
        Self { condition: Some(condition), ..self }
    }

    /// Why it has no effect in a scenario, if it has none.
    pub fn why_unused(&self, scenario: &(dyn Setup + 'static)) -> Option<&'static str> {
        self.condition.as_ref()?.unmet(scenario)
    }

    pub fn to_json(&self, value: f64) -> serde_json::Value {
        if self.is_switch { (value != 0.0).into() } else { value.into() }
    }
}

/// Values that take the place of defaults, the general parameters' among them.
#[derive(Debug, PartialEq)]
pub struct Preset {
    pub name: &'static str,
    pub help: &'static str,
    pub values: &'static [(&'static str, f64)],
    /// The speed and radius of groups that give none.
    pub body: Option<(Distribution, f64)>,
    pub routing: Routing,
}

/// What the file format knows of a model.
#[derive(Debug)]
pub struct ModelInfo {
    pub name: &'static str,
    pub params: &'static [Param],
    /// The keys that it adds to a `[[groups]]` table.
    pub settings: &'static [Setting],
    /// What holds without a preset. Its help describes the model.
    pub defaults: Preset,
    pub presets: &'static [Preset],
    /// Whether agents find their way by the route graph.
    pub routed: bool,
    /// Whether a group that has no goal has nothing to do.
    pub needs_goals: bool,
    /// Whether agents plan and decide at intervals. Otherwise they do both in every tick.
    pub uses_intervals: fn(&dyn Setup) -> bool,
}

impl PartialEq for ModelInfo {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl ModelInfo {
    pub fn preset_names(&self) -> Vec<&'static str> {
        std::iter::once(&self.defaults).chain(self.presets).map(|preset| preset.name).collect()
    }

    /// Whether a group's agents take the crowd into account on the way to their goal.
    pub fn sends_by_quickest_route(&self, group: &Group) -> bool {
        self.routed && group.routing == Routing::Quickest && !group.journey.stages.is_empty()
    }
}

const GOALS_ARE_POINTS: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        let mut goals = scenario.groups().iter().flat_map(|group| group.journey.places());
        // A model's own group settings may hold points too.
        !scenario.model().settings.is_empty()
            || scenario.has_services()
            || goals.any(|goal| matches!(goal.place, Place::Point(_) | Place::Own { .. }))
    },
    otherwise: "no group's goal is a point",
};
const SOLID: Condition<dyn Setup> =
    Condition { holds: |scenario| scenario.is_solid(), otherwise: "`solid` is off" };
const QUICKEST_ROUTES: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        scenario.groups().iter().any(|group| scenario.model().sends_by_quickest_route(group))
    },
    otherwise: "no group takes the quickest route to a goal",
};
const SOMETHING_TO_KNOW: Condition<dyn Setup> = Condition {
    holds: |scenario| (QUICKEST_ROUTES.holds)(scenario) || scenario.has_doors(),
    otherwise: "no group takes the quickest route to a goal, and there are no doors",
};
const INTERVALS: Condition<dyn Setup> = Condition {
    holds: |scenario| (scenario.model().uses_intervals)(scenario),
    otherwise: "these agents plan and decide in every step",
};

/// The parameters that every model has. They stand at the top of a scenario.
pub static GENERAL: [Param; 11] = [
    Param::number(
        "time_step",
        0.05,
        [0.001, 1.0],
        "s",
        "The simulated time of one step. A step that is too long for the model is divided into sub-steps",
    ),
    Param::number(
        "decision_interval",
        0.1,
        [0.0, 1.0],
        "s",
        "The time between two runs of the model. It is rounded to whole steps, and to at least one",
    )
    .only_if(INTERVALS),
    Param::number(
        "planning_interval",
        0.2,
        [0.0, 1.0],
        "s",
        "The time between two updates of an agent's journey and route direction, rounded likewise",
    )
    .only_if(INTERVALS),
    Param::number("pace", 1.0, [0.1, 10.0], "", "Multiplies every agent's own speed").key(),
    Param::number(
        "arrival_radius",
        0.5,
        [0.05, 20.0],
        "m",
        "How near a point counts as reaching it",
    )
    .only_if(GOALS_ARE_POINTS),
    Param::switch("solid", true, "Bodies cannot overlap. Changing this restarts the run"),
    Param::number(
        "give_way",
        0.3,
        [0.0, 1.0],
        "m/s",
        "How fast a solid agent backs off from one who is nearer to the goal; 0 turns the rule off",
    )
    .only_if(SOLID),
    Param::number(
        "crowd_aversion",
        3.0,
        [0.0, 10.0],
        "",
        "How much people dislike congestion: a second lost in a crowd counts as this many seconds of walking",
    )
    .key()
    .only_if(QUICKEST_ROUTES),
    Param::number(
        "informed",
        1.0,
        [0.0, 1.0],
        "",
        "The share of people who know of jams and closed doors that are out of sight",
    )
    .only_if(SOMETHING_TO_KNOW),
    Param::number(
        "corner_near",
        0.5,
        [0.0, 5.0],
        "m",
        "Has no effect, since quickest routing spreads a crowd round corners. It is accepted for older files",
    )
    .retired(),
    Param::number("corner_far", 1.5, [0.0, 5.0], "m", "Has no effect, like `corner_near`").retired(),
];

/// A value for each of a list of parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    pub params: &'static [Param],
    pub values: Vec<f64>,
    /// What each would be if the scenario did not give it.
    pub defaults: Vec<f64>,
}

impl Values {
    /// Later `presets` win over earlier ones, and the table wins over them all.
    pub(super) fn read(
        params: &'static [Param],
        presets: &[&Preset],
        table: Option<&Node>,
    ) -> Result<Self> {
        let preset_value = |name| {
            presets.iter().rev().flat_map(|preset| preset.values).find(|(key, _)| *key == name)
        };
        let defaults: Vec<_> = params
            .iter()
            .map(|param| preset_value(param.name).map_or(param.default, |&(_, value)| value))
            .collect();
        let value = |(param, &default): (&Param, &f64)| match table
            .and_then(|table| table.get(param.name))
        {
            Some(node) if param.is_switch => node.flag().map(f64::from),
            Some(node) => node.number(param.low..=param.high),
            None => Ok(default),
        };
        Ok(Self {
            params,
            values: params.iter().zip(&defaults).map(value).collect::<Result<_>>()?,
            defaults,
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static Param, f64)> + '_ {
        self.params.iter().zip(self.values.iter().copied())
    }

    pub fn find(&self, name: &str) -> Option<f64> {
        self.iter().find(|(param, _)| param.name == name).map(|(_, value)| value)
    }

    /// The value is kept within the parameter's range.
    pub fn set(&mut self, name: &str, value: f64) {
        for (param, own) in self.params.iter().zip(&mut self.values) {
            if param.name == name {
                *own = value.clamp(param.low, param.high);
            }
        }
    }

    pub fn is_on(&self, name: &str) -> bool {
        self[name] != 0.0
    }
}

impl std::ops::Index<&str> for Values {
    type Output = f64;

    fn index(&self, name: &str) -> &f64 {
        let index = self.params.iter().position(|param| param.name == name);
        &self.values[index.unwrap_or_else(|| panic!("no parameter `{name}` is declared"))]
    }
}
