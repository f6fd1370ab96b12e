//! The scenario that is open, the user's changes to it, and the simulation that runs it.
//!
//! The running scenario is always the loaded one plus the list of changes. So a file that is
//! edited keeps the tuning, a lost device loses none of it, and a link can carry it.

use std::{path::PathBuf, sync::Arc};

use serde_json::Value;

use super::{checkpoints::Checkpoints, samples::Sampler, undo::Undo};
use crate::{
    Gpu, Result, Scenario, Simulation,
    input::Source,
    load::Opened,
    scenario::{apply, behaviour::Code, builtin, document::Document},
    sim::Extras,
};

pub type Changes = Vec<(String, Value)>;

/// What an elastic built-in scenario is cut down to on a software adapter, to stay fluid.
const SOFTWARE_CROWD: u64 = 3000;

/// The keys of a door that working it by hand sets.
const DOOR_TIMES: [&str; 3] = ["open", "opens", "closes"];

/// Whether a change is of something that the user did at some time in the run.
fn is_timed(key: &str) -> bool {
    let last = key.rsplit('.').next().unwrap_or_default();
    key == "events" || (key.starts_with("doors") && DOOR_TIMES.contains(&last))
}

/// A scenario as it was loaded.
pub struct Origin {
    /// A built-in name or a path.
    pub path: PathBuf,
    /// The changes made while loading, from the command line.
    pub given: Changes,
    pub loaded: Opened,
}

impl Origin {
    pub fn load(path: PathBuf, given: Changes) -> Result<Self> {
        Ok(Self { loaded: Opened::load(&path, &given)?, path, given })
    }

    /// From a file that has no path.
    #[cfg(target_arch = "wasm32")]
    pub fn read(source: Source) -> Result<Self> {
        source.check_size(crate::input::limits::FILE_BYTES)?;
        let path = source.path.clone();
        Ok(Self { loaded: Opened::read(source, false, &[])?, path, given: Changes::new() })
    }

    /// The one that looks best: `stadium` needs its own size, and a screen and a GPU to match.
    pub fn demo(gpu: &Gpu, is_narrow: bool) -> Result<Self> {
        let name = if gpu.is_software() || is_narrow { "scramble" } else { "stadium" };
        Self::load(name.into(), Changes::new())
    }

    /// The behaviour's code as the files have it now, whether it is sound or not.
    pub fn code_in_files(&self) -> Option<String> {
        let source = match builtin::find(&self.path.to_string_lossy()) {
            Some((name, text)) => Source::new(name, text),
            None => Source::read(&self.path),
        };
        let mut document = Document::parse(&source.ok()?).ok()?;
        document.path.clone_from(&self.loaded.scenario.document.path);
        apply(&mut document, &self.given, self.loaded.scenario.catalogue).ok()?;
        Some(Code::read(&document).ok()?.text().into())
    }

    /// The change that keeps a built-in scenario fluid on a software adapter, if it needs one.
    fn reduction(&self, gpu: &Gpu) -> Option<(String, Value)> {
        let is_too_large = gpu.is_software()
            && builtin::find(&self.path.to_string_lossy()).is_some()
            && !self.given.iter().any(|(key, _)| key == "agents")
            && self.loaded.scenario.agent_count() > SOFTWARE_CROWD;
        is_too_large.then(|| ("agents".into(), SOFTWARE_CROWD.into()))
    }
}

pub struct Session {
    pub simulation: Simulation,
    pub origin: Arc<Origin>,
    pub changes: Changes,
    pub checkpoints: Checkpoints,
    pub sampler: Sampler,
    pub undo: Undo,
}

impl Session {
    pub fn start(gpu: &Gpu, origin: Arc<Origin>, mut changes: Changes) -> Result<Self> {
        if !changes.iter().any(|(key, _)| key == "agents") {
            changes.extend(origin.reduction(gpu));
        }
        let loaded = &origin.loaded;
        let tuned = Opened { scenario: loaded.scenario.changed(&changes)?, ..loaded.clone() };
        let simulation = tuned.start(gpu, Extras::default())?;
        Ok(Self {
            simulation,
            origin,
            changes,
            checkpoints: Checkpoints::default(),
            sampler: Sampler::default(),
            undo: Undo::default(),
        })
    }

    /// Opens another scenario. If this one has edits, an undo brings it back with them; tells
    /// whether it has.
    pub fn open(&mut self, origin: Origin) -> Result<bool> {
        let reduction = self.origin.reduction(self.simulation.view().gpu());
        let (before, has_edits) = (self.version(), self.changes != reduction.as_slice());
        self.replace(origin.into(), Changes::new())?;
        if has_edits {
            self.undo.note_alone(before);
        }
        self.undo.part();
        Ok(has_edits)
    }

    /// Keeps only the history of undos. On an error nothing changes.
    pub(super) fn replace(&mut self, origin: Arc<Origin>, changes: Changes) -> Result<()> {
        let started = Self::start(self.simulation.view().gpu(), origin, changes)?;
        *self = Self { undo: std::mem::take(&mut self.undo), ..started };
        Ok(())
    }

    /// A scenario with changes. If it has the present ground it shares it, so that the run can go on.
    pub(super) fn tuned(&self, loaded: &Scenario, changes: &Changes) -> Result<Scenario> {
        let mut scenario = loaded.changed(changes)?;
        if scenario.world.is_like(&self.scenario().world) {
            scenario.world = self.scenario().world.clone();
        }
        Ok(scenario)
    }

    pub fn scenario(&self) -> &Scenario {
        self.simulation.scenario()
    }

    pub fn name(&self) -> String {
        self.origin.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// The name without its ending, for the files that are made from it.
    pub fn stem(&self) -> String {
        self.origin.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// Sets keys, or with `Value::Null` takes them out. On an error nothing changes.
    pub fn set(&mut self, edits: Changes) -> Result<()> {
        let edits: Changes =
            edits.into_iter().flat_map(|edit| self.with_times_apart(edit)).collect();
        let (before, keys) = (self.scenario(), edits.iter().map(|(key, _)| key.clone()));
        let after = before.changed(&edits)?;
        if (after.groups.len(), after.events.len()) != (before.groups.len(), before.events.len()) {
            // For an undo to go back to.
            self.checkpoints.take(&self.simulation);
        }
        self.adopt(after)?;
        self.undo.note(keys.collect(), self.version());
        for (key, value) in edits {
            // A list or a table that is set whole makes the earlier changes within it void.
            let is_within = |earlier: &str| {
                earlier
                    .strip_prefix(&key)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
            };
            self.changes.retain(|(earlier, _)| !is_within(earlier));
            if !value.is_null()
                || !self.origin.loaded.scenario.document.get(&key).is_null()
                || key.contains('[')
            {
                self.changes.push((key, value));
            }
        }
        Ok(())
    }

    /// A new list of doors is a copy of the present one, with the times at which they were worked by hand. This
    /// moves those into changes of their own, so that a reset can still forget them.
    fn with_times_apart(&self, (key, mut value): (String, Value)) -> Changes {
        let mut times = Changes::new();
        if let Some(doors) = value.as_array_mut().filter(|_| key == "doors") {
            let mut untimed = self.origin.loaded.scenario.document.clone();
            for (key, value) in self.changes.iter().filter(|(key, _)| !is_timed(key)) {
                _ = untimed.set(key, value.clone());
            }
            let present = self.scenario().document.get("doors").as_array();
            for (index, door) in doors.iter_mut().enumerate() {
                let was = present.and_then(|all| all.iter().position(|other| other == door));
                let drawn = was.map(|was| &untimed.get("doors")[was]).filter(|it| *it != door);
                if let Some(drawn) = drawn.filter(|drawn| drawn.is_object()) {
                    times.extend(
                        DOOR_TIMES.map(|key| (format!("doors[{index}].{key}"), door[key].clone())),
                    );
                    *door = drawn.clone();
                }
            }
        }
        [vec![(key, value)], times].concat()
    }

    /// What the run would have done from here under the old scenario is forgotten.
    pub(super) fn adopt(&mut self, scenario: Scenario) -> Result<()> {
        if !self.scenario().can_go_on_as(&scenario) {
            return self.start_anew(&scenario);
        }
        self.simulation.adopt(scenario)?;
        self.sampler.note_change();
        self.forget_future();
        Ok(())
    }

    /// After a rewind the timeline and the curves keep their later part, until this is called.
    fn forget_future(&mut self) {
        self.checkpoints.forget_after(self.simulation.steps());
        self.sampler.forget_after(&self.simulation);
    }

    /// Takes steps by calling `advance`, in stretches that end where a sample is due.
    pub fn advance(
        &mut self,
        mut steps: u64,
        mut advance: impl FnMut(&mut Simulation, u64) -> Result<()>,
    ) -> Result<()> {
        self.forget_future();
        loop {
            let stretch = self.sampler.take_if_due(&self.simulation).min(steps);
            if stretch == 0 {
                return Ok(());
            }
            advance(&mut self.simulation, stretch)?;
            steps -= stretch;
        }
    }

    /// Takes in the samples and the checkpoints that have come back from the GPU.
    pub fn keep_up(&mut self) -> Result<()> {
        self.sampler.collect(&self.simulation)?;
        self.checkpoints.keep_up(&self.simulation)
    }

    pub(super) fn start_anew(&mut self, scenario: &Scenario) -> Result<()> {
        self.simulation.restart(scenario)?;
        (self.checkpoints, self.sampler) = Default::default();
        Ok(())
    }

    /// Goes to the checkpoint nearest to a time, with the present tuning. Tells whether it could:
    /// first the present state must have come back, so that the way forward is kept.
    pub fn rewind(&mut self, time: f64) -> Result<bool> {
        self.checkpoints.take(&self.simulation);
        self.checkpoints.keep_up(&self.simulation)?;
        if self.checkpoints.is_waiting() {
            return Ok(false);
        }
        let off = |state: &&crate::sim::State| (state.time() - time).abs();
        let nearest = self.checkpoints.states().iter().min_by(|a, b| off(a).total_cmp(&off(b)));
        if let Some(state) = nearest.filter(|state| state.steps() != self.simulation.steps()) {
            let tuned = self.scenario().clone();
            self.simulation.restore(state)?;
            self.simulation.adopt(tuned)?;
        }
        Ok(true)
    }

    /// Starts again at time 0, with the removals and the doors worked by hand at their times.
    pub fn repeat(&mut self) -> Result<()> {
        self.start_anew(&self.scenario().clone())
    }

    /// Starts again at time 0 without those. No undo brings them back.
    pub fn reset(&mut self) -> Result<()> {
        let kept: Changes =
            self.changes.iter().filter(|(key, _)| !is_timed(key)).cloned().collect();
        if kept.len() == self.changes.len() {
            self.repeat()?;
        } else {
            self.start_anew(&self.tuned(&self.origin.loaded.scenario, &kept)?)?;
        }
        self.changes = kept;
        self.undo.forget(&self.version(), is_timed);
        Ok(())
    }

    /// Reads the files again. A change made here stays, unless the file has changed that key too.
    pub fn reload(&mut self) -> Result<()> {
        let loaded = Opened::load(&self.origin.path, &self.origin.given)?;
        let mut changes = self.changes.clone();
        let (old, new) = (&self.origin.loaded.scenario, &loaded.scenario);
        changes.retain(|(key, _)| match &key[..] {
            "behaviour.wgsl" | "behaviour.file" => old.code() == new.code(),
            // The file may no longer declare a parameter of the behaviour.
            _ if key.starts_with("behaviour.")
                && old.parameter(key).is_some()
                && new.parameter(key).is_none() =>
            {
                false
            }
            _ => old.document.get(key) == new.document.get(key),
        });
        self.adopt(self.tuned(&loaded.scenario, &changes)?)?;
        self.undo.note_alone(self.version());
        let (path, given) = (self.origin.path.clone(), self.origin.given.clone());
        (self.origin, self.changes) = (Arc::new(Origin { path, given, loaded }), changes);
        Ok(())
    }

    /// The scenario, if it has changes that no file holds.
    pub fn tuning(&self) -> Option<Scenario> {
        (!self.changes.is_empty()).then(|| self.scenario().clone())
    }
}
