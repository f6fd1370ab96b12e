//! The file format: parse, validate, place agents. No GPU.

pub mod atlas;
mod avoid;
pub mod behaviour;
pub mod builtin;
pub mod carrier;
mod condition;
mod curve;
mod demand;
mod distribution;
pub mod document;
mod door;
mod embedded_map;
mod event;
pub mod exits;
mod facts;
pub mod flight;
mod floor;
mod floor_frames;
mod frame;
mod group;
mod idle;
pub mod import;
mod journey;
pub mod keys;
mod layered;
pub mod level_of_service;
mod measure;
mod node;
mod occupancy;
mod params;
mod party;
pub mod placement;
mod places;
mod portable;
mod queue_layout;
mod reach;
mod reading;
mod release;
mod routing;
mod scatter;
mod service;
mod settings;
mod shared_goal;
mod signal;
pub mod staging;
mod terrain;
#[cfg(test)]
pub mod tests;
mod timetable;
mod tolls;
mod wait;
mod world;
mod zone;

use std::{borrow::Cow, collections::BTreeMap, sync::Arc};

pub use avoid::Avoided;
use behaviour::Behaviour;
pub use condition::Condition;
pub use curve::Curve;
pub use distribution::{Distribution, NORMAL_QUANTILES, QUANTILE_STEPS};
use document::Document;
pub use door::{Door, DoorState};
pub use event::{Action, Event, Removal};
pub use facts::{Parameter, Polygon};
pub use group::{Group, Start};
pub use journey::{Goal, Journey, Next, OnArrival, Place, Stage};
pub use measure::Measure;
#[cfg(not(target_arch = "wasm32"))]
pub use node::parse_count;
pub use params::{GENERAL, ModelInfo, Param, Preset, Setup, Values};
pub use party::Parties;
pub use queue_layout::QueueLayout;
pub use reading::apply;
pub use release::Release;
pub use routing::Routing;
pub use scatter::spread_over;
pub use service::{Queue, Service};
pub use settings::{Setting, SettingKind, SettingValue, Settings, Target};
pub use shared_goal::read_shared_goals;
pub use signal::Signal;
use staging::Staging;
pub use terrain::Terrain;
pub use wait::Wait;
pub use world::World;

pub const VERSION: u32 = 1;
/// The models that a scenario may name. The first is the default.
pub type Catalogue = &'static [&'static ModelInfo];

/// A checked description of a world, its agents and the model that moves them.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) document: Document,
    pub(crate) catalogue: Catalogue,
    pub(crate) model: &'static ModelInfo,
    pub(crate) preset: &'static Preset,
    /// Of the groups that give none.
    pub(crate) routing: Routing,
    pub(crate) seed: u64,
    pub(crate) duration: f64,
    pub(crate) general: Values,
    pub(crate) params: Values,
    pub(crate) behaviour: Option<Behaviour>,
    pub(crate) world: Arc<World>,
    pub(crate) groups: Vec<Group>,
    pub(crate) services: Vec<Service>,
    /// One for each queue of each service.
    pub(crate) queue_layouts: Vec<QueueLayout>,
    pub(crate) doors: Vec<Door>,
    /// For each train, the times at which it arrives.
    pub(crate) train_times: Vec<Vec<f64>>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) staging: Staging,
    pub(crate) events: Vec<Event>,
    pub(crate) measure: Measure,
    pub(crate) warnings: Vec<String>,
}

impl Scenario {
    pub(crate) fn description(&self) -> &str {
        self.document.get("description").as_str().unwrap_or_default()
    }

    /// Each table of parameters in force, with what its keys begin with: the general ones, the model's, and the
    /// behaviour's.
    pub(crate) fn parameter_tables(&self) -> Vec<(String, &Values)> {
        let usual =
            [(String::new(), &self.general), (format!("{}.", self.model.name), &self.params)];
        let own = self.behaviour.as_ref().map(|behaviour| ("behaviour.".into(), &behaviour.values));
        usual.into_iter().chain(own).collect()
    }

    /// Whether the duration decides how many enter.
    pub(crate) fn has_open_ended_source(&self) -> bool {
        self.groups.iter().map(|group| self.document.get(&group.path)).any(|group| {
            let source = &group["source"];
            let by_train = source.is_object() && group["start"].get("train").is_some();
            (by_train || ["rate", "every", "at"].iter().any(|key| source.get(key).is_some()))
                && source.get("until").or(group.get("count")).is_none()
        })
    }

    /// Nobody finds a stair, a train, a queue or the way round a one-way zone by sight, so those bring routes
    /// to any model.
    pub(crate) fn uses_routes(&self) -> bool {
        self.model.routed
            || self.world.has_floors()
            || self.world.one_way_zones().next().is_some()
            || !self.world.carriers.all.is_empty()
            || !self.services.is_empty()
    }

    /// The queues of all services, each with its service.
    pub(crate) fn queues(&self) -> impl Iterator<Item = (&Service, &Queue)> {
        service::queues_of(&self.services)
    }

    /// Why the key `routing` has no effect, if it has none.
    pub(crate) fn why_routing_is_unused(&self) -> Option<String> {
        if !self.model.routed {
            return Some(format!("{} uses no routes", self.model.name));
        }
        self.groups
            .iter()
            .all(|group| group.journey.stages.is_empty())
            .then(|| "no group has a goal".into())
    }

    /// The share of a group who know of jams and closed doors that are out of sight.
    pub(crate) fn informed_share(&self, group: &Group) -> f64 {
        group.informed.unwrap_or(self.general["informed"])
    }

    /// Whether some people press so close that their bodies are compressed.
    pub(crate) fn has_urgency(&self) -> bool {
        self.is_solid() && self.groups.iter().any(|group| group.urgency > 0.0)
    }

    pub(crate) fn has_parties(&self) -> bool {
        self.groups.iter().any(|group| group.entry.parties.is_some())
    }

    pub(crate) fn is_solid(&self) -> bool {
        self.general.is_on("solid")
    }

    pub(crate) fn largest_radius(&self) -> f64 {
        self.groups.iter().map(|group| group.entry.radius.highest()).fold(0.05, f64::max)
    }

    /// The largest radius, leaving out solid bodies that are much larger than the rest. Those are
    /// kept apart in the searches, so that a vehicle does not widen them for a whole crowd.
    pub(crate) fn usual_radius(&self) -> f64 {
        const ALWAYS_USUAL: f64 = 0.3;
        const MUCH_LARGER: f64 = 1.5;
        let (radii, largest) =
            (|| self.groups.iter().map(|group| &group.entry.radius), self.largest_radius());
        let smallest = radii().map(|radius| radius.quantile(0.0)).fold(largest, f64::min);
        let limit = (smallest * largest).sqrt().max(ALWAYS_USUAL);
        let usual = (radii().filter(|radius| radius.quantile(0.0) <= limit))
            .map(|radius| radius.highest().min(limit))
            .fold(smallest, f64::max);
        if self.is_solid() && largest > MUCH_LARGER * usual { usual } else { largest }
    }

    /// With the values that events have given to some parameters. Its document stays as it is.
    pub(crate) fn with_values(&self, values: &BTreeMap<String, f64>) -> Cow<'_, Self> {
        let mut changed = Cow::Borrowed(self);
        for (key, &value) in values.iter().filter(|(key, _)| self.parameter(key).is_some()) {
            let own = changed.to_mut();
            match (key.split_once('.'), &mut own.behaviour) {
                (Some(("behaviour", name)), Some(behaviour)) => behaviour.values.set(name, value),
                (Some((_, name)), _) => own.params.set(name, value),
                (None, _) => own.general.set(key, value),
            }
        }
        changed
    }

    /// Whether some draw, wait or source is given by a table.
    pub(crate) fn has_tables(&self) -> bool {
        let in_stage = |stage: &Stage| {
            stage.wait.is_tabulated()
                || stage.delay.as_ref().is_some_and(Distribution::is_tabulated)
        };
        let in_group = |Group { entry, journey, .. }: &Group| {
            let draws = [&entry.speed, &entry.radius, &entry.premovement_time];
            let in_source = |source: &Release| {
                matches!(source, Release::Tabulated(_)) || draws.iter().any(|it| it.is_tabulated())
            };
            entry.source.as_ref().is_some_and(in_source) || journey.stages.iter().any(in_stage)
        };
        self.groups.iter().any(in_group) || self.services.iter().any(|it| it.time.is_tabulated())
    }

    /// For what goes by the highest speed, once a program has given that to someone.
    pub(crate) fn with_someone_at(&self, speed: f64) -> Cow<'_, Self> {
        let mut hurried = Cow::Borrowed(self);
        if speed * self.general["pace"] > self.top_speed()
            && let Some(group) = hurried.to_mut().groups.first_mut()
        {
            group.entry.speed = Distribution::fixed(speed);
        }
        hurried
    }

    /// The highest speed that any agent wants.
    pub(crate) fn top_speed(&self) -> f64 {
        self.general["pace"]
            * self.groups.iter().map(|group| group.entry.speed.highest()).fold(0.0, f64::max)
    }
}

impl Setup for Scenario {
    fn model(&self) -> &ModelInfo {
        self.model
    }

    fn params(&self) -> &Values {
        &self.params
    }

    fn behaviour(&self) -> Option<&Behaviour> {
        self.behaviour.as_ref()
    }

    fn world(&self) -> &World {
        &self.world
    }

    fn groups(&self) -> &[Group] {
        &self.groups
    }

    fn is_solid(&self) -> bool {
        self.is_solid()
    }

    fn has_doors(&self) -> bool {
        !self.doors.is_empty()
    }

    fn has_services(&self) -> bool {
        !self.services.is_empty()
    }
}
