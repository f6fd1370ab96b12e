//! The scenario that is open, the user's changes to it, and the simulation that runs it.
//!
//! The running scenario is always the loaded one plus the list of changes. So a file that is
//! edited keeps the tuning, a lost device loses none of it, and a link can carry it.

use std::path::PathBuf;

use serde_json::Value;

use super::Launch;
use crate::{Gpu, Result, Scenario, Simulation, load::Opened, sim::Extras};

pub type Changes = Vec<(String, Value)>;

/// What an elastic built-in scenario is cut down to on a software adapter, to stay fluid.
const SOFTWARE_CROWD: u64 = 3000;

pub struct Session {
    pub simulation: Simulation,
    /// A built-in name or a path.
    pub origin: PathBuf,
    /// The changes made while loading, from the command line.
    given: Changes,
    loaded: Opened,
    pub changes: Changes,
}

impl Session {
    pub fn open(gpu: &Gpu, origin: PathBuf, given: Changes) -> Result<Self> {
        let loaded = Opened::load(&origin, &given)?;
        Self::start(gpu, origin, given, loaded, Changes::new())
    }

    /// From a file that has no path.
    #[cfg(target_arch = "wasm32")]
    pub fn open_bytes(gpu: &Gpu, source: crate::input::Source) -> Result<Self> {
        source.check_size(crate::input::limits::FILE_BYTES)?;
        let origin = source.path.clone();
        let loaded = Opened::read(source, false, &[])?;
        Self::start(gpu, origin, Changes::new(), loaded, Changes::new())
    }

    pub fn start(
        gpu: &Gpu,
        origin: PathBuf,
        given: Changes,
        loaded: Opened,
        mut changes: Changes,
    ) -> Result<Self> {
        let is_sized = !loaded.scenario.document.get("agents").is_null()
            || changes.iter().any(|(key, _)| key == "agents");
        if gpu.is_software()
            && loaded.scenario.document.path.is_none()
            && !is_sized
            && loaded.scenario.agent_count() > SOFTWARE_CROWD
        {
            changes.push(("agents".into(), SOFTWARE_CROWD.into()));
        }
        let tuned = Opened { scenario: loaded.scenario.changed(&changes)?, ..loaded.clone() };
        Ok(Self {
            simulation: tuned.start(gpu, Extras::default())?,
            origin,
            given,
            loaded,
            changes,
        })
    }

    pub fn scenario(&self) -> &Scenario {
        self.simulation.scenario()
    }

    pub fn name(&self) -> String {
        self.origin.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// Sets keys, or with `Value::Null` takes them out. On an error nothing changes.
    pub fn set(&mut self, edits: Changes) -> Result<()> {
        self.simulation.adopt(self.scenario().changed(&edits)?)?;
        for (key, value) in edits {
            // A list or a table that is set whole makes the earlier changes within it void.
            let is_within = |earlier: &str| {
                earlier
                    .strip_prefix(&key)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
            };
            self.changes.retain(|(earlier, _)| !is_within(earlier));
            if !value.is_null()
                || !self.loaded.scenario.document.get(&key).is_null()
                || key.contains('[')
            {
                self.changes.push((key, value));
            }
        }
        Ok(())
    }

    /// Starts again at time 0. Removals and doors worked by hand belong to the run that is over.
    pub fn restart(&mut self) -> Result<()> {
        let kept: Changes = self
            .changes
            .iter()
            .filter(|(key, _)| key != "events" && !key.starts_with("doors"))
            .cloned()
            .collect();
        let scenario = if kept.len() == self.changes.len() {
            self.scenario().clone()
        } else {
            self.loaded.scenario.changed(&kept)?
        };
        self.simulation.restart(&scenario)?;
        self.changes = kept;
        Ok(())
    }

    /// Reads the files again. A change made here stays, unless the file has changed that key too.
    pub fn reload(&mut self) -> Result<()> {
        let loaded = Opened::load(&self.origin, &self.given)?;
        let mut changes = self.changes.clone();
        changes.retain(|(key, _)| {
            loaded.scenario.document.get(key) == self.loaded.scenario.document.get(key)
        });
        let mut scenario = loaded.scenario.changed(&changes)?;
        // With the same ground the run can go on.
        if scenario.world.is_like(&self.scenario().world) {
            scenario.world = self.scenario().world.clone();
        }
        self.simulation.adopt(scenario)?;
        (self.loaded, self.changes) = (loaded, changes);
        Ok(())
    }

    /// What would start it again with all the tuning. It holds nothing of the device.
    pub fn into_launch(self, paused: bool, save_as: String) -> Launch {
        let Self { origin, given, loaded, changes, .. } = self;
        Launch { origin, given, changes, opened: loaded, paused, save_as }
    }

    /// The scenario, if it has changes that no file holds.
    pub fn tuning(&self) -> Option<Scenario> {
        (!self.changes.is_empty()).then(|| self.scenario().clone())
    }
}
