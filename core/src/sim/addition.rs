//! Agents whom a program adds to a run. They take spare slots, of which there are more when none is free.

use super::{
    arrivals::Arrivals,
    behaviour,
    population::{Population, has_own_goals},
    records::{Newcomer, is_present},
    simulation::Simulation,
};
use crate::{
    Error, Result,
    gpu::{Buffers, buffer_names},
    input::{index_among, limits},
    scenario::placement::Placement,
    shaders::shader,
};

buffer_names! {
    /// Those who are being added.
    NEWCOMERS: Newcomer;
}

/// More slots mean planning again, so their number at least doubles, from this.
const FEWEST_SPARE: u32 = 64;

impl Simulation {
    /// Adds agents to a group, and gives their ids. They get its speeds, radii and delays, and go on
    /// its journey. `floor` is `ground` unless it is given.
    ///
    /// One who would touch a wall or a solid body is moved to the nearest free place, with a
    /// [warning](Self::warnings). On an error nothing changes.
    pub fn add(
        &mut self,
        group: &str,
        positions: &[[f64; 2]],
        floor: Option<&str>,
    ) -> Result<Vec<u32>> {
        let (index, count) =
            (index_among("group", group, self.scenario.groups())?, positions.len());
        let (first_id, open) = (self.population.next_id(&self.scenario), &self.scene.open);
        if first_id as usize + count > limits::AGENTS as usize {
            let cause =
                format!("with these, the run would have had over {} agents", limits::AGENTS);
            return Err(Error::input("positions", cause));
        }
        let starts = open.given_points("positions", positions, floor, |_| index)?;
        let starts: Vec<_> = starts.into_iter().map(|[given, _]| given).collect();
        if starts.is_empty() {
            return Ok(Vec::new());
        }
        let (spare, is_solid) =
            (self.population.interventions.spare.clone(), self.scenario.is_solid());
        let (mut slots, bodies): (Vec<_>, Vec<_>) =
            self.with_roster(move |positions, traits| {
                let free = spare
                    .into_iter()
                    .flatten()
                    .filter(|&slot| !is_present(positions[slot as usize]));
                let bodies =
                    positions.iter().zip(traits).filter(|(at, _)| is_solid && is_present(**at));
                (
                    free.take(count).collect(),
                    bodies.map(|(at, own)| (at.as_dvec2(), own.radius())).collect(),
                )
            })?;
        let more = self.more_slots((count - slots.len()) as u32)?;
        let Placement { groups, warnings } =
            Placement::among(&self.scenario, open, index, starts, &bodies, first_id)?;
        slots.extend(more.clone().take(count - slots.len()));

        let (placed, has_own_goals) = (&groups[0], has_own_goals(&self.scenario.groups[index]));
        self.allow_for(|done| {
            done.spare.extend((!more.is_empty()).then_some(more));
            let starts = slots.iter().zip(&placed.positions).filter(|_| has_own_goals);
            done.own_starts.extend(starts.map(|(&slot, start)| (slot, (index, start.to_array()))));
        })?;
        if let Some(shader) = behaviour::forget_states(&self.scenario) {
            let (mut encoder, none) = (self.gpu.encoder("forget"), Buffers::new(&self.gpu));
            self.view().kernel(shader, &none, self.population.slots())?.run(&mut encoder);
            self.gpu.submit(encoder);
        }
        let arrivals = Arrivals {
            scenario: &self.scenario,
            index,
            first_id,
            placed,
            time: self.time(),
            are_added: true,
        };
        self.run_for_each(shader!("sim/orders/add"), NEWCOMERS, count, |k| {
            arrivals.newcomer(k, slots[k])
        })?;
        self.elapsed.cycle.interrupt();
        *self.population.interventions.added.entry(index).or_default() += count as u32;
        if self.extras.people {
            self.refresh()?;
        }
        self.warnings = warnings;
        Ok((first_id..).take(count).collect())
    }

    /// The slots to come, if so many are missing.
    fn more_slots(&self, missing: u32) -> Result<std::ops::Range<u32>> {
        let (slots, most) =
            (self.population.slots(), super::largest_crowd(&self.gpu.device.limits()));
        Population::check_slots(&self.gpu, &self.scenario, u64::from(slots) + u64::from(missing))?;
        let spare: usize =
            self.population.interventions.spare.iter().map(|spare| spare.len()).sum();
        let more = if missing > 0 { missing.max(spare as u32).max(FEWEST_SPARE) } else { 0 };
        Ok(slots..most.min(slots + more))
    }
}
