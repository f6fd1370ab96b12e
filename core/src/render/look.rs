//! What a frame shows: its layers, and the colours with their meaning.

use std::sync::Arc;

use super::{
    effects::Effects,
    layers::{Layer, Layers},
    sun::Light,
};
use crate::{
    Scenario, models,
    route::{NavMesh, Trace},
    scenario::{World, staging::COLOURINGS},
    sim::{Extras, View},
};

pub type Rgb = [u8; 3];

/// Okabe and Ito's colours, which stay apart under the usual colour blindness; brightest first.
pub const GROUPS: [Rgb; 8] = [
    [240, 170, 20],
    [86, 180, 233],
    [0, 178, 130],
    [240, 228, 66],
    [214, 131, 177],
    [226, 104, 20],
    [40, 130, 210],
    [225, 225, 225],
];
/// Viridis, less its darkest end, which would sink into the ground.
const RISING: [Rgb; 8] = [
    [84, 66, 160],
    [59, 92, 155],
    [44, 122, 146],
    [33, 150, 139],
    [48, 180, 122],
    [104, 204, 92],
    [180, 222, 44],
    [253, 231, 37],
];
/// Blue against orange and light against dark, so that it needs no red-green sense. From east, anticlockwise.
const CYCLIC: [Rgb; 8] = [
    [240, 160, 30],
    [245, 210, 130],
    [235, 240, 235],
    [150, 210, 240],
    [60, 150, 235],
    [100, 105, 215],
    [160, 90, 175],
    [215, 105, 90],
];
/// After Inferno.
pub const HEAT: [Rgb; 8] = [
    [24, 24, 40],
    [70, 22, 104],
    [124, 32, 108],
    [176, 50, 90],
    [221, 81, 58],
    [247, 133, 14],
    [250, 194, 40],
    [252, 255, 164],
];
/// The customary ones of the levels A to F, which also grow darker toward both ends, and one for a crush.
pub const SERVICE: [Rgb; 8] = [
    [56, 104, 206],
    [96, 196, 236],
    [110, 200, 104],
    [248, 230, 84],
    [246, 146, 44],
    [208, 36, 44],
    [96, 16, 96],
    [96, 16, 96],
];
const CLOTHES: [Rgb; 8] = [
    [44, 66, 118],
    [238, 236, 230],
    [46, 48, 54],
    [200, 56, 52],
    [226, 174, 62],
    [84, 122, 88],
    [116, 166, 212],
    [204, 174, 148],
];

/// Persons/m² at the top of the density ramps. Only people who press get much denser than 4.
fn densest(scenario: &Scenario) -> f64 {
    if scenario.has_urgency() { 10.0 } else { 4.0 }
}

/// Its own, or else the next of the usual ones.
pub fn group_colour(scenario: &Scenario, group: usize) -> Rgb {
    scenario.groups[group].colour.unwrap_or(GROUPS[group % GROUPS.len()])
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colouring {
    Group,
    Speed,
    Density,
    Heading,
    Agent,
    Service,
    Clothes,
    Behaviour,
}

impl Colouring {
    /// In the order of `COLOURINGS`.
    pub const ALL: [Self; 8] = [
        Self::Group,
        Self::Speed,
        Self::Density,
        Self::Heading,
        Self::Agent,
        Self::Service,
        Self::Clothes,
        Self::Behaviour,
    ];

    pub fn name(self) -> &'static str {
        COLOURINGS[self as usize]
    }

    /// Those that show something in a scenario.
    pub fn offered_by(scenario: &Scenario) -> impl Iterator<Item = Self> + use<> {
        let has_code = scenario.function(|code| code.colour).is_some();
        Self::ALL.into_iter().filter(move |&colouring| has_code || colouring != Self::Behaviour)
    }

    /// Whether it counts each agent's neighbours.
    pub fn needs_grid(self) -> bool {
        matches!(self, Self::Density | Self::Service)
    }

    pub fn palette(self) -> [Rgb; 8] {
        match self {
            Self::Group | Self::Agent | Self::Behaviour => GROUPS,
            Self::Speed | Self::Density => RISING,
            Self::Heading => CYCLIC,
            Self::Service => SERVICE,
            Self::Clothes => CLOTHES,
        }
    }

    /// The value at the top of the ramp, and its unit.
    pub fn ramp_top(self, scenario: &Scenario) -> Option<(f64, &'static str)> {
        match self {
            Self::Speed => Some((((scenario.top_speed() * 2.0).ceil() / 2.0).max(0.5), "m/s")),
            Self::Density => Some((densest(scenario), "/m²")),
            Self::Heading => Some((315.0, "° from east")),
            Self::Group | Self::Agent | Self::Service | Self::Clothes | Self::Behaviour => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Look {
    pub colouring: Colouring,
    pub layers: Layers,
    pub effects: Effects,
    pub light: Light,
    pub shows_agents: bool,
    /// Seconds by which the frame lies before the last step's end.
    pub lag: f64,
    /// The slot of the agent being inspected.
    pub selected: Option<u32>,
    /// A line to draw over the ground, such as a route.
    pub highlight: Vec<glam::DVec2>,
    /// The ground whose visibility graph is shown, if not the first group's.
    pub graph_of: Option<Arc<NavMesh>>,
    /// A search for a route, to draw over the ground.
    pub search: Option<Arc<Trace>>,
    /// The chart above which the floors are hidden.
    pub floor: Option<usize>,
    /// How many times as great as they are the floors' heights are drawn.
    pub lift: f64,
}

impl Look {
    /// The colours and layers that show a scenario best, in a plain frame.
    pub fn suited_to(scenario: &Scenario) -> Self {
        let is_tour = scenario
            .groups
            .iter()
            .any(|group| group.journey.stages.iter().any(|stage| stage.visit.is_some()));
        let colouring = match scenario.groups.len() {
            _ if scenario.function(|code| code.colour).is_some() => Colouring::Behaviour,
            1 if scenario.groups[0].colour.is_some() => Colouring::Group,
            1 if is_tour => Colouring::Agent,
            1 if models::of(scenario).presentation().colours_by_heading => Colouring::Heading,
            _ => Colouring::Group,
        };
        let is_on = |layer: &Layer| match &scenario.staging.layers {
            Some(names) => names.contains(&layer.name()),
            None => layer.is_on_by_default() || (is_tour && *layer == Layer::Trails),
        };
        let layers = Layer::all().filter(is_on).collect();
        Self {
            colouring: (scenario.staging.colouring)
                .and_then(|index| Colouring::offered_by(scenario).nth(index))
                .unwrap_or(colouring),
            layers,
            effects: Effects::PLAIN,
            light: Light::ALL[scenario.staging.light],
            shows_agents: true,
            lag: 0.0,
            selected: None,
            highlight: Vec::new(),
            graph_of: None,
            search: None,
            floor: scenario.staging.floor,
            lift: scenario.staging.lift.unwrap_or(1.0),
        }
    }

    /// The height of the chosen floor.
    pub fn ceiling(&self, world: &World) -> Option<f64> {
        Some(world.atlas.charts.get(self.floor?)?.slope.lowest())
    }

    /// The layer that colours the ground, with the value at the top of its ramp.
    pub fn ground_map(&self, view: View) -> Option<(Layer, f64)> {
        let has_crowding = view.crowding_interval().is_some();
        let maps = [
            (Layer::Heat, view.keeps_heat(), densest(view.scenario())),
            (Layer::Service, has_crowding, 1.0),
            (Layer::Exposure, has_crowding, round_length(view.time().max(10.0))),
            (Layer::Time, true, longest_time(view.scenario())),
        ];
        let shown = maps.into_iter().find(|&(layer, is_kept, _)| is_kept && self.layers.has(layer));
        shown.map(|(layer, _, top)| (layer, top))
    }

    /// What the simulation must record for this look.
    pub fn extras(&self) -> Extras {
        let has = |layer| self.layers.has(layer);
        Extras {
            trails: has(Layer::Trails),
            heat: has(Layer::Heat),
            crowding: has(Layer::Service) || has(Layer::Exposure),
            people: false,
        }
    }
}

/// The lift at which no floor hides another from a camera at some pitch. Landings, which are much
/// smaller than floors, do not count.
pub fn lift_apart(world: &World, pitch: f64) -> f64 {
    const MOST: f64 = 50.0;
    let floors = &world.atlas.charts[..world.floors.len()];
    let largest = floors.iter().map(|floor| floor.ground.square_metres()).fold(0.0, f64::max);
    let mut heights: Vec<_> = (floors.iter())
        .filter(|floor| floor.ground.square_metres() > 0.1 * largest)
        .map(|floor| floor.slope.lowest())
        .collect();
    heights.sort_by(f64::total_cmp);
    let storeys = heights.windows(2).map(|pair| pair[1] - pair[0]).filter(|&storey| storey > 1.0);
    (1.5 * world.plan.size().y * pitch.tan() / storeys.fold(f64::INFINITY, f64::min))
        .clamp(1.0, MOST)
}

/// Seconds at the top of the ramp of travel times: a round number above a walk across the world, or
/// above the time in a queue of the whole crowd, which grows with its depth.
pub fn longest_time(scenario: &Scenario) -> f64 {
    let walk = 3.0 * scenario.world.bounds.size().length() / scenario.top_speed().max(0.1);
    round_length(walk.max(10.0 * (scenario.agent_count() as f64).sqrt()))
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
pub fn round_length(limit: f64) -> f64 {
    let power = 10_f64.powf(limit.log10().floor());
    [5.0, 2.0, 1.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&length| length <= limit)
        .unwrap_or(power)
}
