//! Reading a scenario from its document, and again when keys have changed.

use std::sync::Arc;

use serde_json::Value;

use super::{
    Catalogue, Distribution, Door, Event, GENERAL, Group, Measure, ModelInfo, Preset, Routing,
    Scenario, Service, Signal, VERSION, Values, World,
    behaviour::Behaviour,
    carrier::arrivals_of,
    demand::Demand,
    document::{Document, plain},
    group::Usual,
    idle, keys,
    node::{Node, SECONDS},
    places, queue_layout,
    release::Size,
    staging::Staging,
};
use crate::{Result, input::limits, values::rounded};

/// Seconds after which a run without a `duration` stops: if everyone leaves in the end, and if not.
const DEFAULT_DURATIONS: [f64; 2] = [3600.0, 60.0];

/// The speed in m/s and the radius in metres where neither a group nor its model gives one. The mean
/// speed is Weidmann's (1993).
const PEDESTRIAN: (Distribution, f64) =
    (Distribution::Normal { mean: 1.34, sd: 0.2, floor: 0.1 }, 0.2);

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
        tuned.behaviour.as_mut().map_or(Ok(()), |behaviour| behaviour.tune(&root))?;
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

    pub(super) fn read(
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
        let behaviour = Behaviour::read(&root, model)?;
        let seed = root.maybe("seed", |seed| {
            seed.value.as_u64().ok_or_else(|| seed.expected("a whole number, not negative"))
        })?;
        let duration = root.maybe("duration", |duration| duration.number(SECONDS))?;

        let longest = duration.unwrap_or(DEFAULT_DURATIONS[0]);
        let demand = Demand::read(&root, longest)?;
        let mut nodes = root.each("groups", limits::GROUPS - demand.groups.len(), Ok)?;
        let sizes = nodes
            .iter()
            .map(|group| Size::read(group, longest))
            .chain(demand.sizes.into_iter().map(Ok));
        let (sizes, stretch) = scaled(&root, sizes.collect::<Result<_>>()?)?;
        nodes.extend(demand.groups.iter().map(|value| Node {
            value,
            path: "demand".into(),
            ..root
        }));
        let world = World::read(&root, stretch, earlier)?;
        places::check(&root, &world)?;
        let mut warnings: Vec<_> = document
            .warning()
            .into_iter()
            .chain(demand.warnings)
            .chain(world.warnings.clone())
            .collect();
        let body = &preset.body.clone().or(model.defaults.body.clone()).unwrap_or(PEDESTRIAN);
        let routing = Routing::read(&root)?.unwrap_or(preset.routing);
        let services = Service::read_all(&root, &world)?;
        let all_settings: Vec<_> = catalogue.iter().map(|model| model.settings).collect();
        let doors = Door::read_all(&root, &world, longest, &mut warnings)?;
        let usual = Usual {
            body,
            routing,
            settings: model.settings,
            all_settings: &all_settings,
            seed: seed.unwrap_or(1),
            duration: longest,
            services: &services,
            doors: &doors,
        };
        let mut groups = Group::read_all(&nodes, &sizes, &world, &usual, &mut warnings)?;
        let sendings = Event::read_sendings(
            &root,
            &mut groups,
            (&world, &services),
            (usual.seed, longest),
            &mut warnings,
        )?;
        let queue_layouts = queue_layout::lay_out_for(&mut groups, &services, &world, &document)?;
        let endless = groups.iter().any(|group| !group.journey.ends());
        let mut scenario = Self {
            train_times: root
                .each("trains", limits::TRAINS, |train| arrivals_of(&train, longest))?,
            signals: Signal::read_all(&root, &world, &mut warnings)?,
            staging: Staging::read(&root, &world, catalogue)?,
            events: Vec::new(),
            measure: Measure::read(&root, &world, &mut warnings)?,
            duration: duration.unwrap_or(DEFAULT_DURATIONS[usize::from(endless)]),
            seed: usual.seed,
            doors,
            document,
            catalogue,
            model,
            preset,
            routing,
            general,
            params,
            behaviour,
            world,
            groups,
            services,
            queue_layouts,
            warnings,
        };
        scenario.events = Event::read_all(&scenario, sendings)?;
        scenario.document.demand_file = demand.file;
        scenario.warnings.extend(idle::warnings(&scenario));
        if let Some(Behaviour { code, translation, .. }) = &scenario.behaviour {
            scenario
                .warnings
                .extend(code.warning().into_iter().chain(translation.warnings.clone()));
            scenario.document.code_file = code.as_file();
        }
        Ok(scenario)
    }

    /// The keys that open or close a door at some time. Its other changes stay.
    pub(crate) fn working_door(&self, index: usize, time: f64, open: bool) -> Vec<(String, Value)> {
        let (door, now) = (&self.doors[index], rounded(time, 6));
        let written = |key: &str| match self.document.get(&format!("doors[{index}].{key}")) {
            Value::Null => Vec::new(),
            times => times.as_array().cloned().unwrap_or_else(|| vec![times.clone()]),
        };
        // A program may ask for the same in every step.
        let repeats = ["opens", "closes"].into_iter().flat_map(written).any(|it| it.is_object());
        let is_needed =
            door.is_open_at(now - 1e-5) != open || (repeats && door.is_open_at(now + 1e-5) != open);
        let times = |key: &str, is_wanted: bool| {
            let is_now =
                |time: &Value| time.as_f64().is_some_and(|time| (time - now).abs() <= 1e-5);
            let others = written(key).into_iter().filter(|time| !is_now(time));
            others.chain((is_wanted && is_needed).then(|| now.into())).collect()
        };
        let values = [
            ("open", door.starts_open.into()),
            ("opens", times("opens", open)),
            ("closes", times("closes", !open)),
        ];
        values.into_iter().map(|(key, value)| (format!("doors[{index}].{key}"), value)).collect()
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

fn read_model_table(root: &Node, model: &'static ModelInfo) -> Result<(&'static Preset, Values)> {
    let table = root.get(&plain(model.name));
    let named = table
        .as_ref()
        .and_then(|table| table.get("preset"))
        .map(|name| name.choice(&model.preset_names()))
        .transpose()?;
    let preset = named
        .and_then(|index| index.checked_sub(1))
        .map_or(&model.defaults, |index| &model.presets[index]);
    Ok((preset, Values::read(model.params, &[preset], table.as_ref())?))
}

/// The groups' sizes after `agents`, and by how much that stretches an elastic layout.
fn scaled(root: &Node, mut sizes: Vec<Size>) -> Result<(Vec<Size>, f64)> {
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
