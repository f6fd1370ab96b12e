//! Undo and redo, of sliders and edits alike.

use std::time::Duration;

use web_time::Instant;

use super::session::{Changes, Session};
use crate::{Result, Scenario};

const MOST_UNDOS: usize = 100;
/// Changes of the same keys that follow each other so soon are one drag.
const SAME_DRAG: Duration = Duration::from_millis(700);

/// The scenario as it was, with the changes that it had.
struct Version {
    scenario: Scenario,
    changes: Changes,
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
    pub(super) fn note(&mut self, keys: Vec<String>, scenario: Scenario, changes: Changes) {
        if !self
            .last
            .as_ref()
            .is_some_and(|(last, when)| *last == keys && when.elapsed() < SAME_DRAG)
        {
            self.earlier.push(Version { scenario, changes });
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
        }
        self.later.clear();
        self.last = Some((keys, Instant::now()));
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
    pub fn undo(&mut self) -> Result<()> {
        self.exchange(|undo| [&mut undo.earlier, &mut undo.later])
    }

    pub fn redo(&mut self) -> Result<()> {
        self.exchange(|undo| [&mut undo.later, &mut undo.earlier])
    }

    /// Takes up the last version of one list, and puts the present one on the other.
    fn exchange(&mut self, lists: fn(&mut Undo) -> [&mut Vec<Version>; 2]) -> Result<()> {
        let Some(Version { scenario, changes }) = lists(&mut self.undo)[0].pop() else {
            return Ok(());
        };
        let present = Version { scenario: self.scenario().clone(), changes: self.changes.clone() };
        // Agents cannot be unpainted or brought back, so the run goes back to before that.
        let leads_there = |from: &Scenario| {
            from.can_go_on_as(&scenario) && from.events.len() <= scenario.events.len()
        };
        if leads_there(&present.scenario) {
            self.adopt(scenario)?;
        } else {
            let mut states = self.checkpoints.states().iter().rev();
            let now = self.simulation.steps();
            match states.find(|state| state.steps() <= now && leads_there(&state.scenario)) {
                Some(state) => {
                    self.simulation.restore(state).and_then(|()| self.adopt(scenario))?
                }
                None => self.start_anew(&scenario)?,
            }
        }
        self.changes = changes;
        lists(&mut self.undo)[1].push(present);
        self.undo.part();
        Ok(())
    }
}
