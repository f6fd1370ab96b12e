//! The queues in the table of plans.

use crate::{
    Scenario,
    gpu::Words,
    scenario::{self, Stage},
    sim::records::{Queue, QueuePlace, QueueRules},
    tuning,
};

use super::values::write_distribution;

/// Writes the number of a stage's queues, then their records. Gives the offset of that, and for each of
/// the stage's goals that of its queue. `usable_desks` gives a bit for each desk that the group can use,
/// with the doors as they are and with all open.
pub fn write_queues(
    scenario: &Scenario,
    stage: &Stage,
    usable_desks: impl Fn(&scenario::Queue) -> [u32; 2],
    words: &mut Words,
) -> (u32, Vec<u32>) {
    let (all, mut owners) = (scenario.queues().collect::<Vec<_>>(), Vec::new());
    let record = |(number, &index): (u32, &usize)| {
        let ((service, queue), layout) = (all[index], &scenario.queue_layouts[index]);
        let place = |&(position, bend): &(glam::DVec2, usize)| QueuePlace {
            position: position.as_vec2(),
            bend: bend as u32,
        };
        let (first_goal, [open_desks, desks]) = (owners.len() as u32, usable_desks(queue));
        owners.extend(std::iter::repeat_n(number, layout.bends.len() + queue.desks.len()));
        Queue {
            index: index as u32,
            places: words.records(&layout.places.iter().map(place).collect::<Vec<_>>()),
            place_count: layout.places.len() as u32,
            spacing: layout.spacing as f32,
            first_goal,
            bends: layout.bends.len() as u32,
            time: write_distribution(&service.time, words),
            turnover: (service.time.quantile(0.5) + tuning::STEPPING_UP_TIME).max(service.headway)
                as f32,
            open_desks,
            desks,
        }
    };
    let records: Vec<_> = (0..).zip(&stage.queues).map(record).collect();
    if records.is_empty() {
        return (0, vec![0; stage.goals.len()]);
    }
    let (offset, first) = (words.push(&[records.len() as u32]), words.records(&records));
    (offset, owners.into_iter().map(|number| first + number * Words::stride::<Queue>()).collect())
}

pub fn write_queue_rules(scenario: &Scenario, words: &mut Words) -> u32 {
    let rules = scenario.services.iter().flat_map(|service| {
        service.queues.iter().enumerate().map(|(index, queue)| QueueRules {
            headway: (service.headway / queue.desks.len() as f64) as f32,
            queues_of_service: if index == 0 { service.queues.len() as u32 } else { 0 },
        })
    });
    words.records(&rules.collect::<Vec<_>>())
}
