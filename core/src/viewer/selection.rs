//! The agent that is being inspected: picking it, and keeping up with it.

use glam::DVec2;

use super::{
    app::{App, Request},
    edits,
    probe::{self, Question},
    tools::Tool,
};
use crate::{Result, render::Frame, sim::Inspection};

/// What has been asked about it.
#[derive(Default)]
pub struct Selection {
    picked: Question<Option<u32>>,
    /// The id of an agent to follow as soon as it is there.
    pub sought: Option<u32>,
    found: Question<Option<u32>>,
    inspection: Question<Option<Inspection>>,
    /// The simulated time of which `inspection` tells.
    inspection_time: f64,
    route: Question<Vec<DVec2>>,
}

impl App {
    pub fn select(&mut self, slot: Option<u32>) {
        (self.look.selected, self.inspected, self.selection) = (slot, None, Selection::default());
        self.look.highlight.clear();
        self.follows &= slot.is_some();
    }

    pub(super) fn pick(&mut self, pixel: DVec2) -> Result<()> {
        let frame = Frame { view: self.session.simulation.view(), look: &self.look };
        if !self.selection.picked.try_to_ask(|| probe::pick(frame, &self.renderer, pixel))? {
            self.requests.push(Request::Pick(pixel));
        }
        Ok(())
    }

    pub(super) fn follow_selection(&mut self) -> Result<()> {
        if let Some(slot) = self.selection.picked.answer()? {
            self.select(slot);
        }
        if let Some(Some(slot)) = self.selection.found.answer()? {
            self.select(Some(slot));
            self.follows = true;
        }
        let simulation = &self.session.simulation;
        if let Some(id) = self.selection.sought.filter(|_| !self.selection.found.is_open()) {
            let question = || probe::find(simulation.view(), &mut self.probe_buffers, id);
            self.selection.found.try_to_ask(question)?;
        }
        if let Some(bends) = self.selection.route.answer()? {
            self.look.highlight = bends;
        }
        match self.selection.inspection.answer()? {
            Some(Some(seen)) if self.tool == Tool::Erase => {
                self.requests.push(Request::Set(edits::remove(simulation, seen.agent.id.into())));
                self.select(None);
            }
            // The slot may have passed to another agent.
            Some(Some(seen))
                if self.inspected.is_none_or(|last| last.agent.id == seen.agent.id) =>
            {
                self.inspected = Some(seen);
                if self.follows {
                    let position = simulation.scenario().world.atlas.in_plan(seen.position);
                    let since = simulation.time() - self.look.lag - self.selection.inspection_time;
                    self.camera.target = position + DVec2::from(seen.agent.velocity) * since;
                    let frame = Frame { view: simulation.view(), look: &self.look };
                    self.camera.height = seen.agent.height * self.look.lift
                        + frame.altitude_at(self.camera.target, simulation.time() - self.look.lag);
                }
            }
            Some(_) => self.select(None),
            None => {}
        }
        let simulation = &self.session.simulation;
        if let Some(slot) = self.look.selected.filter(|_| !self.selection.inspection.is_open()) {
            self.selection
                .inspection
                .try_to_ask(|| simulation.inspect(slot, &mut self.probe_buffers))?;
            self.selection.inspection_time = simulation.time();
        }
        if let Some(slot) = self.look.selected.filter(|_| !self.selection.route.is_open()) {
            self.selection
                .route
                .try_to_ask(|| probe::route(simulation.view(), &mut self.probe_buffers, slot))?;
        }
        Ok(())
    }
}
