//! Undo and redo, of sliders, of edits, and of opening another scenario over them.

use std::{sync::Arc, time::Duration};

use web_time::Instant;

use super::session::{Changes, Origin, Session};
use crate::{Result, Scenario};

const MOST_UNDOS: usize = 100;
/// Changes of the same keys that follow each other so soon are one drag.
const SAME_DRAG: Duration = Duration::from_millis(700);

/// What was open, and the changes that it had.
pub(super) struct Version {
    origin: Arc<Origin>,
    changes: Changes,
}

impl Version {
    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.origin, &other.origin) && self.changes == other.changes
    }
}

/// What an undo or a redo did to the run.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    WentOn,
    /// To the time, in seconds, at which agents were painted or removed.
    WentBack(f64),
    Restarted,
    OpenedAnother,
}

#[derive(Default)]
pub struct Undo {
    earlier: Vec<Version>,
    later: Vec<Version>,
    /// The keys that were set last, and when.
    last: Option<(Vec<String>, Instant)>,
}

impl Undo {
    /// Notes what some keys have just been changed from.
    pub(super) fn note(&mut self, keys: Vec<String>, before: Version) {
        if !self
            .last
            .as_ref()
            .is_some_and(|(last, when)| *last == keys && when.elapsed() < SAME_DRAG)
        {
            self.earlier.push(before);
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
        }
        self.later.clear();
        self.last = Some((keys, Instant::now()));
    }

    /// The same for a change that is no part of a drag.
    pub(super) fn note_alone(&mut self, before: Version) {
        self.part();
        self.note(Vec::new(), before);
        self.part();
    }

    /// Takes some keys out of every version of the present scenario, and drops the versions that
    /// then differ in nothing from the next.
    pub(super) fn forget(&mut self, present: &Version, is_forgotten: fn(&str) -> bool) {
        for versions in [&mut self.earlier, &mut self.later] {
            for version in versions.iter_mut().filter(|it| it.origin.path == present.origin.path) {
                version.changes.retain(|(key, _)| !is_forgotten(key));
            }
            versions.dedup_by(|a, b| a.is(b));
            versions.pop_if(|last| last.is(present));
        }
        self.part();
    }

    /// While the pointer is down, a drag goes on however long it rests.
    pub fn hold(&mut self) {
        if let Some((_, when)) = self.last.as_mut().filter(|(_, when)| when.elapsed() < SAME_DRAG) {
            *when = Instant::now();
        }
    }

    /// The next change is a new one.
    pub fn part(&mut self) {
        self.last = None;
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }
}

impl Session {
    pub(super) fn version(&self) -> Version {
        Version { origin: self.origin.clone(), changes: self.changes.clone() }
    }

    pub fn undo(&mut self) -> Result<Outcome> {
        self.exchange(|undo| [&mut undo.earlier, &mut undo.later])
    }

    pub fn redo(&mut self) -> Result<Outcome> {
        self.exchange(|undo| [&mut undo.later, &mut undo.earlier])
    }

    /// Takes up the last version of one list, and puts the present one on the other.
    fn exchange(&mut self, lists: fn(&mut Undo) -> [&mut Vec<Version>; 2]) -> Result<Outcome> {
        let Some(Version { origin, changes }) = lists(&mut self.undo)[0].pop() else {
            return Ok(Outcome::WentOn);
        };
        let present = self.version();
        let outcome = if origin.path == self.origin.path {
            let outcome = self.go_on_as(self.tuned(&origin.loaded.scenario, &changes)?)?;
            (self.origin, self.changes) = (origin, changes);
            outcome
        } else {
            self.replace(origin, changes).map(|()| Outcome::OpenedAnother)?
        };
        lists(&mut self.undo)[1].push(present);
        self.undo.part();
        Ok(outcome)
    }

    /// Agents cannot be unpainted or brought back, so for those the run goes back to before the edit.
    fn go_on_as(&mut self, scenario: Scenario) -> Result<Outcome> {
        let leads_there = |from: &Scenario| {
            from.can_go_on_as(&scenario) && from.events.len() <= scenario.events.len()
        };
        if leads_there(self.scenario()) {
            return self.adopt(scenario).map(|()| Outcome::WentOn);
        }
        let (now, mut states) = (self.simulation.steps(), self.checkpoints.states().iter());
        let Some(state) = states.rfind(|it| it.steps() <= now && leads_there(&it.scenario)) else {
            return self.start_anew(&scenario).map(|()| Outcome::Restarted);
        };
        let outcome =
            if state.steps() < now { Outcome::WentBack(state.time()) } else { Outcome::WentOn };
        self.simulation.restore(state).and_then(|()| self.adopt(scenario)).map(|()| outcome)
    }
}
