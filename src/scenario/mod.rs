//! The file format: parse, validate, place agents. No GPU.

pub mod atlas;
pub mod builtin;
mod distribution;
pub mod document;
mod embedded_map;
mod facts;
pub mod flight;
mod floor;
mod frame;
mod group;
mod idle;
pub mod import;
mod journey;
pub mod keys;
mod layered;
mod measure;
mod node;
mod params;
pub mod placement;
mod queue_layout;
mod reach;
mod service;
mod settings;
mod signal;
pub mod staging;
mod terrain;
#[cfg(test)]
pub mod tests;
mod timeline;
mod tolls;
mod world;
mod zone;

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashSet},
    path::PathBuf,
    sync::Arc,
};

pub use distribution::{Distribution, NORMAL_QUANTILES, QUANTILE_STEPS};
use document::{Document, plain};
pub use facts::{Parameter, Polygon};
pub use group::{Group, Start};
use group::{Size, Usual};
pub use journey::{Goal, Journey, OnArrival, Place, Stage, read_shared_goals};
pub use measure::Measure;
#[cfg(not(target_arch = "wasm32"))]
pub use node::parse_count;
use node::{Node, SECONDS};
pub use params::{Condition, GENERAL, ModelInfo, Param, Preset, Routing, Values};
pub use queue_layout::QueueLayout;
use serde_json::Value;
pub use service::{Queue, Service};
pub use settings::{Setting, SettingKind, SettingValue, Settings, Target};
pub use signal::Signal;
use staging::Staging;
pub use terrain::Terrain;
pub use timeline::{Door, Event, Removal};
pub use world::World;

use crate::{
    Result,
    input::{Source, limits},
};

pub const VERSION: u32 = 1;
/// Seconds after which a run without a `duration` stops: if everyone leaves in the end, and if not.
const DEFAULT_DURATIONS: [f64; 2] = [3600.0, 60.0];

/// The speed in m/s and the radius in metres where neither a group nor its model gives one. The mean
/// speed is Weidmann's (1993).
const PEDESTRIAN: (Distribution, f64) =
    (Distribution::Normal { mean: 1.34, sd: 0.2, floor: 0.1 }, 0.2);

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
    pub(crate) world: Arc<World>,
    pub(crate) groups: Vec<Group>,
    pub(crate) services: Vec<Service>,
    /// One for each queue of each service.
    pub(crate) queue_layouts: Vec<QueueLayout>,
    pub(crate) doors: Vec<Door>,
    pub(crate) signals: Vec<Signal>,
    pub(crate) staging: Staging,
    pub(crate) events: Vec<Event>,
    pub(crate) measure: Measure,
    pub(crate) warnings: Vec<String>,
}

impl Scenario {
    /// With some keys set, or with `Value::Null` taken out.
    pub(crate) fn changed(&self, changes: &[(String, Value)]) -> Result<Self> {
        match changes.iter().all(|(key, _)| self.parameter(key).is_some()) {
            true => self.tuned(changes),
            false => self.edited(|document| apply(document, changes, self.catalogue)),
        }
    }

    /// Nothing that is read depends on a parameter, so only those are read again.
    fn tuned(&self, changes: &[(String, Value)]) -> Result<Self> {
        let mut tuned = self.clone();
        apply(&mut tuned.document, changes, self.catalogue)?;
        let root = Node::root(&tuned.document);
        tuned.params = read_model_table(&root, self.model)?.1;
        tuned.general = Values::read(&GENERAL, &[&self.model.defaults, self.preset], Some(&root))?;
        let moves_goals = changes.iter().any(|(key, _)| plain(key) == "arrival_radius");
        let warnings = if moves_goals { idle::warnings } else { idle::unused_settings };
        let before = warnings(self);
        tuned.warnings.retain(|warning| !before.contains(warning));
        tuned.warnings.extend(warnings(&tuned));
        Ok(tuned)
    }

    pub(crate) fn edited(&self, edit: impl FnOnce(&mut Document) -> Result<()>) -> Result<Self> {
        let mut document = self.document.clone();
        edit(&mut document)?;
        Self::read(document, self.catalogue, Some(&self.world))
    }

    fn read(
        document: Document,
        catalogue: Catalogue,
        earlier: Option<&Arc<World>>,
    ) -> Result<Self> {
        let root = Node::root(&document);
        let version = root
            .get("version")
            .ok_or_else(|| root.error(format!("`version = {VERSION}` is missing from the top")))?;
        if version.count(u32::MAX)? != VERSION {
            return Err(version.error(format!(
                "this throng reads version {VERSION}; a later version needs a later throng"
            )));
        }
        keys::check(&root, catalogue)?;
        root.maybe("description", |description| description.text())?;
        let names: Vec<_> = catalogue.iter().map(|model| model.name).collect();
        let chosen = root.maybe("model", |model| model.choice(&names))?.unwrap_or(0);
        // The other models' tables are checked too, so that switching model finds no surprise.
        let mut tables = catalogue
            .iter()
            .map(|model| read_model_table(&root, model))
            .collect::<Result<Vec<_>>>()?;
        let (model, (preset, params)) = (catalogue[chosen], tables.swap_remove(chosen));
        let general = Values::read(&GENERAL, &[&model.defaults, preset], Some(&root))?;
        let seed = root.maybe("seed", |seed| {
            seed.value.as_u64().ok_or_else(|| seed.expected("a whole number, not negative"))
        })?;
        let duration = root.maybe("duration", |duration| duration.number(SECONDS))?;

        let nodes = root.each("groups", limits::GROUPS, Ok)?;
        let (sizes, stretch) = read_sizes(&root, &nodes, duration.unwrap_or(DEFAULT_DURATIONS[0]))?;
        let world = World::read(&root, stretch, earlier)?;
        let mut warnings: Vec<_> =
            document.warning().into_iter().chain(world.warnings.clone()).collect();
        let body = preset.body.or(model.defaults.body).unwrap_or(PEDESTRIAN);
        let routing = Routing::read(&root)?.unwrap_or(preset.routing);
        let services = Service::read_all(&root, &world)?;
        let usual =
            Usual { body, routing, model, catalogue, seed: seed.unwrap_or(1), services: &services };
        let mut groups = Group::read_all(&nodes, &sizes, &world, &usual, &mut warnings)?;
        let queue_layouts = queue_layout::lay_out_for(&mut groups, &services, &world, &document)?;
        let endless = groups.iter().any(|group| !group.journey.ends());
        let mut scenario = Self {
            doors: Door::read_all(&root, &world, &mut warnings)?,
            signals: Signal::read_all(&root, &world, &mut warnings)?,
            staging: Staging::read(&root, &world)?,
            events: Event::read_all(&root, &world, sizes.iter().map(|size| size.count).sum())?,
            measure: Measure::read(&root, &world, &mut warnings)?,
            duration: duration.unwrap_or(DEFAULT_DURATIONS[usize::from(endless)]),
            seed: usual.seed,
            document,
            catalogue,
            model,
            preset,
            routing,
            general,
            params,
            world,
            groups,
            services,
            queue_layouts,
            warnings,
        };
        scenario.warnings.extend(idle::warnings(&scenario));
        Ok(scenario)
    }

    /// The changes that choose a preset of the model. They also take out whatever would hide its
    /// values: the model's own table, and the general keys that any of its presets sets.
    pub(crate) fn choosing_preset(&self, name: &str) -> Vec<(String, Value)> {
        let (presets, usual) = (self.model.presets, self.model.defaults.routing);
        let values = presets.iter().flat_map(|preset| preset.values).map(|(key, _)| *key);
        let general = values.filter(|key| self.general.find(key).is_some());
        let routing = presets.iter().any(|preset| preset.routing != usual).then_some("routing");
        let removed = general.chain(routing).map(|key| (key.into(), Value::Null));
        removed.chain([(self.model.name.into(), serde_json::json!({ "preset": name }))]).collect()
    }

    pub(crate) fn description(&self) -> &str {
        self.document.get("description").as_str().unwrap_or_default()
    }

    /// The files that the scenario was read from, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let maps = self.maps().map(|(_, path, _)| path);
        let companions = self.world.floors.iter().flat_map(|floor| floor.map.companions.clone());
        self.document.path.iter().cloned().chain(maps).chain(companions).collect()
    }

    /// The key, the whole path and the contents of each floor's map.
    fn maps(&self) -> impl Iterator<Item = (String, PathBuf, &Arc<Source>)> {
        self.world.floors.iter().filter_map(|floor| {
            let key = format!("{}.map", floor.path);
            let path = self.document.resolve(self.document.get(&key).as_str()?);
            Some((key, std::path::absolute(&path).unwrap_or(path), floor.source.as_ref()?))
        })
    }

    /// Each map once, with the path that the portable document gives it.
    pub(crate) fn map_sources(&self) -> Vec<(String, &Arc<Source>)> {
        let maps = self.maps().map(|(_, path, source)| (path.to_string_lossy().into(), source));
        maps.collect::<BTreeMap<_, _>>().into_iter().collect()
    }

    /// Every parameter in force, by its key.
    pub(crate) fn resolved_parameters(&self) -> serde_json::Map<String, Value> {
        let general =
            self.general.iter().map(|(param, value)| (param.name.to_owned(), param.to_json(value)));
        let own = self.params.iter().map(|(param, value)| {
            (format!("{}.{}", self.model.name, param.name), param.to_json(value))
        });
        general.chain([("routing".into(), self.routing.name().into())]).chain(own).collect()
    }

    pub(crate) fn to_portable_toml(&self, resolved: bool) -> Result<String> {
        self.portable(resolved).map(|document| document.to_toml())
    }

    /// As a document that runs from any folder. With `resolved` it spells out the defaults too, so
    /// that it means the same to a later version.
    pub(crate) fn portable(&self, resolved: bool) -> Result<Document> {
        let mut document = self.document.clone();
        for (key, map, _) in self.maps() {
            document.set(&key, map.to_string_lossy().into())?;
        }
        if resolved {
            // Sources without an end go by the duration that is written, and not by the default.
            let is_implied = self.has_open_ended_source() && document.get("duration").is_null();
            let run = [
                ("model", self.model.name.into()),
                ("seed", self.seed.into()),
                ("duration", (!is_implied).then_some(self.duration).into()),
            ];
            for (key, value) in run
                .map(|(key, value)| (key.to_owned(), value))
                .into_iter()
                .chain(self.resolved_parameters())
                .filter(|(key, _)| {
                    !GENERAL.iter().any(|param| param.is_retired && param.name == key)
                })
            {
                document.set(&key, value)?;
            }
        }
        Ok(document)
    }

    /// Whether the duration decides how many enter.
    pub(crate) fn has_open_ended_source(&self) -> bool {
        self.groups.iter().map(|group| self.document.get(&group.path)).any(|group| {
            let source = &group["source"];
            (source.get("rate").or(source.get("every"))).is_some()
                && source.get("until").or(group.get("count")).is_none()
        })
    }

    /// Nobody finds a stair, a queue or the way round a one-way zone by sight, so those bring routes
    /// to any model.
    pub(crate) fn uses_routes(&self) -> bool {
        self.model.routed
            || self.world.has_floors()
            || self.world.one_way_zones().next().is_some()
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

    /// Whether a group's agents heed the crowd when they choose their way.
    pub(crate) fn goes_quickest(&self, group: &Group) -> bool {
        self.model.routed && group.routing == Routing::Quickest && !group.journey.stages.is_empty()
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
            (|| self.groups.iter().map(|group| group.entry.radius), self.largest_radius());
        let smallest = radii().map(|radius| radius.quantile(0.0)).fold(largest, f64::min);
        let limit = (smallest * largest).sqrt().max(ALWAYS_USUAL);
        let usual = (radii().filter(|radius| radius.quantile(0.0) <= limit))
            .map(|radius| radius.highest().min(limit))
            .fold(smallest, f64::max);
        if self.is_solid() && largest > MUCH_LARGER * usual { usual } else { largest }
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

/// Sets keys in order. `preset` stands for that key in the table of whichever model ends up chosen.
pub fn apply(
    document: &mut Document,
    changes: &[(String, Value)],
    catalogue: Catalogue,
) -> Result<()> {
    let (presets, others): (Vec<_>, Vec<_>) = changes.iter().partition(|(key, _)| key == "preset");
    others.into_iter().try_for_each(|(key, value)| document.set(key, value.clone()))?;
    let named = document.get("model").as_str().map(plain);
    let model = catalogue
        .iter()
        .find(|model| Some(plain(model.name)) == named)
        .unwrap_or(&catalogue[0])
        .name;
    presets
        .into_iter()
        .try_for_each(|(_, value)| document.set(&format!("{model}.preset"), value.clone()))
}

pub fn preset_names(model: &ModelInfo) -> Vec<&'static str> {
    std::iter::once(&model.defaults).chain(model.presets).map(|preset| preset.name).collect()
}

fn read_model_table(root: &Node, model: &'static ModelInfo) -> Result<(&'static Preset, Values)> {
    let table = root.get(&plain(model.name));
    let named = table
        .as_ref()
        .and_then(|table| table.get("preset"))
        .map(|name| name.choice(&preset_names(model)))
        .transpose()?;
    let preset = named
        .and_then(|index| index.checked_sub(1))
        .map_or(&model.defaults, |index| &model.presets[index]);
    Ok((preset, Values::read(model.params, &[preset], table.as_ref())?))
}

/// The groups' sizes after `agents`, and by how much that stretches an elastic layout.
fn read_sizes(root: &Node, groups: &[Node], duration: f64) -> Result<(Vec<Size>, f64)> {
    let mut sizes =
        groups.iter().map(|group| Size::read(group, duration)).collect::<Result<Vec<_>>>()?;
    let stretches = root.maybe("elastic", |elastic| match elastic.value.as_bool() {
        Some(false) => Ok(1.0..=1.0),
        Some(true) => Ok(0.0..=f64::MAX),
        None => elastic
            .choice(&["grow"])
            .map(|_| 1.0..=f64::MAX)
            .map_err(|_| elastic.expected("true or false, or \"grow\"")),
    })?;
    let (written, (least, most)) =
        (Size::scalable(&sizes), stretches.unwrap_or(1.0..=1.0).into_inner());
    let mut stretch = 1.0;
    match root.maybe("agents", |agents| agents.count(limits::AGENTS))? {
        Some(1..) if written == 0 => {
            return Err(root.require("agents")?.error("there is no group with agents to scale"));
        }
        Some(total) if written > 0 => {
            Size::scale(&mut sizes, total);
            stretch = (f64::from(total) / written as f64).sqrt().clamp(least, most);
        }
        _ => {}
    }
    match sizes.iter().map(|size| u64::from(size.count)).sum::<u64>() {
        total if total > limits::AGENTS.into() => {
            Err(root.error(format!("{total} agents are over the limit of {}", limits::AGENTS)))
        }
        _ => Ok((sizes, stretch)),
    }
}

/// Each table's `name`, or else its kind and number.
fn unique_names(nodes: &[Node], kind: &str) -> Result<Vec<String>> {
    let mut taken = HashSet::new();
    let name = |(index, node): (usize, &Node)| {
        let name = node
            .maybe("name", |name| name.text())?
            .map_or_else(|| format!("{kind} {index}"), str::to_owned);
        if taken.insert(name.clone()) {
            Ok(name)
        } else {
            Err(node.error(format!("the name `{name}` is taken by an earlier {kind}")))
        }
    };
    nodes.iter().enumerate().map(name).collect()
}
