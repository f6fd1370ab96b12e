//! The queues in the table of plans.

use crate::{
    Scenario,
    gpu::Words,
    scenario::Leg,
    sim::{
        constants::QUEUE_WORDS,
        records::{Queue, QueuePlace},
    },
};

use super::values::write_distribution;

/// Seconds that it takes to step up to a desk, for choosing between queues.
const STEPPING_UP: f64 = 1.0;

/// The number of queues, and then how many desks each has.
pub fn write_desk_counts(scenario: &Scenario, words: &mut Words) -> u32 {
    let counts = scenario.queues().map(|(_, queue)| queue.desks.len() as u32);
    words.push(
        &std::iter::once(scenario.queue_layouts.len() as u32).chain(counts).collect::<Vec<_>>(),
    )
}

/// Writes the number of a leg's queues, then their records. Gives the offset of that, and for each of
/// the leg's stops that of its queue.
pub fn write_queues(scenario: &Scenario, leg: &Leg, words: &mut Words) -> (u32, Vec<u32>) {
    let (all, mut owners) = (scenario.queues().collect::<Vec<_>>(), Vec::new());
    let record = |(number, &index): (u32, &usize)| {
        let ((service, queue), layout) = (all[index], &scenario.queue_layouts[index]);
        let place = |&(position, bend): &(glam::DVec2, usize)| QueuePlace {
            position: position.as_vec2(),
            bend: bend as u32,
        };
        let first_stop = owners.len() as u32;
        owners.extend(std::iter::repeat_n(number, layout.bends.len() + queue.desks.len()));
        Queue {
            state: (index * QUEUE_WORDS) as u32,
            places: words.records(&layout.places.iter().map(place).collect::<Vec<_>>()),
            place_count: layout.places.len() as u32,
            spacing: layout.spacing as f32,
            first_stop,
            bends: layout.bends.len() as u32,
            time: write_distribution(service.time, words),
            turnover: ((service.time.quantile(0.5) + STEPPING_UP) / queue.desks.len() as f64)
                as f32,
        }
    };
    let records: Vec<_> = (0..).zip(&leg.queues).map(record).collect();
    if records.is_empty() {
        return (0, vec![0; leg.stops.len()]);
    }
    let (offset, first) = (words.push(&[records.len() as u32]), words.records(&records));
    (offset, owners.into_iter().map(|number| first + number * Words::stride::<Queue>()).collect())
}
