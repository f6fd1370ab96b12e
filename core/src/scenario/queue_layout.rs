//! Where the people in each queue stand: along its line, and on past its end as far as need be.

use glam::DVec2;

use super::{
    Goal, Group, Place, Queue, Service, World, document::Document, occupancy::Occupancy,
    service::queues_of,
};
use crate::{Result, input::limits, route::NavMesh, tuning};

/// Past its end a queue has no more places, nor bends, than these. The rest gather round the last.
const MOST_ADDED: usize = 400;
const MOST_BENDS: usize = 8;
/// Metres beyond a body's radius that a growing queue keeps from walls, and places ahead for which
/// it wants room before it takes a new direction.
const WALL_GAP: f64 = 0.1;
const LOOKAHEAD: usize = 3;
/// Metres before a flight that it leaves free.
const LANDING: f64 = 1.5;
/// Metres after which a growing queue gets another bend, though it goes straight on.
const LONGEST_STRETCH: f64 = 12.0;

#[derive(Clone, Debug, PartialEq)]
pub struct QueueLayout {
    /// Metres from one place to the next.
    pub spacing: f64,
    /// The head, and the far end of each straight stretch, which may go straight on from the last.
    pub bends: Vec<DVec2>,
    /// Each with the bend behind it, from which it is in sight. That leads people in from the rear.
    pub places: Vec<(DVec2, usize)>,
}

/// Who may come to a queue: how many, and the largest radius.
#[derive(Clone, Copy, Default)]
struct Demand {
    people: usize,
    radius: f64,
}

/// Also gives each stage to a service its goals: for each of its queues the bends, then the points.
pub(super) fn lay_out_for(
    groups: &mut [Group],
    services: &[Service],
    world: &World,
    document: &Document,
) -> Result<Vec<QueueLayout>> {
    let mut queues: Vec<_> =
        queues_of(services).map(|(_, queue)| (queue, Demand::default())).collect();
    for group in groups.iter() {
        for &index in group.journey.stages.iter().flat_map(|stage| &stage.queues) {
            let demand = &mut queues[index].1;
            demand.people += group.entry.count as usize;
            demand.radius = demand.radius.max(group.entry.radius.highest());
        }
    }
    let layouts = lay_out(&queues, world);
    let goals_of = |&index: &usize| {
        let (queue, _) = queues[index];
        let bends = layouts[index].bends.iter().map(|bend| (bend, &queue.path));
        (bends.chain(queue.desks.iter().map(|desk| (desk, &queue.desks_path))))
            .map(|(&point, path)| Goal::at(Place::Point(point), String::clone(path)))
    };
    for group in groups {
        for stage in group.journey.stages.iter_mut().filter(|stage| !stage.queues.is_empty()) {
            stage.goals = stage.queues.iter().flat_map(goals_of).collect();
            if stage.goals.len() > limits::STAGES_AND_GOALS {
                return Err(document.error(&format!("{}.via", group.path), format!(
                    "the queues of one waypoint have {} points, ends and bends, over the limit of {}; share them out among groups",
                    stage.goals.len(),
                    limits::STAGES_AND_GOALS
                )));
            }
        }
    }
    Ok(layouts)
}

fn lay_out(queues: &[(&Queue, Demand)], world: &World) -> Vec<QueueLayout> {
    let mut layouts: Vec<_> = queues.iter().map(|(queue, demand)| drawn(queue, *demand)).collect();
    let radius = queues.iter().map(|(_, demand)| demand.radius).fold(0.05, f64::max);
    let lacks = |layout: &QueueLayout, demand: &Demand| {
        demand.people.saturating_sub(layout.places.len()).min(MOST_ADDED)
    };
    let mut wanted: Vec<_> =
        layouts.iter().zip(queues).map(|(layout, (_, demand))| lacks(layout, demand)).collect();
    if wanted.iter().all(|&count| count == 0) {
        return layouts;
    }
    let ground = NavMesh::new(&world.walkable, radius + WALL_GAP);
    let mut taken = Occupancy::new(wanted.iter().sum(), radius);
    for (layout, (queue, _)) in layouts.iter().zip(queues) {
        layout.places.iter().for_each(|&(place, _)| taken.insert(place, radius));
        // Those who have been served need a way out.
        queue.desks.iter().for_each(|&desk| taken.insert(desk, 4.0 * radius));
    }
    for join in &world.joins {
        let ([a, b], shift) = (join.line(), world.atlas.charts[join.floor].shift);
        let count = a.distance(b).ceil();
        (0..=count as u32)
            .for_each(|k| taken.insert(a.lerp(b, f64::from(k) / count) + shift, LANDING));
    }
    // Each bend is a goal with a route of its own.
    let goals: usize = queues.iter().map(|(queue, _)| queue.line.len() + queue.desks.len()).sum();
    let most_bends =
        (limits::STAGES_AND_GOALS.saturating_sub(goals) / queues.len()).min(MOST_BENDS);
    // All grow a place at a time, so that none takes the ground behind another.
    while wanted.iter().any(|&count| count > 0) {
        for ((layout, (queue, _)), wanted) in layouts.iter_mut().zip(queues).zip(&mut wanted) {
            if *wanted > 0 {
                let may_bend = layout.bends.len() < queue.line.len() + most_bends;
                let is_at_end = layout.bends.len() == queue.line.len();
                let added =
                    layout.grow(may_bend, is_at_end, &ground, |place| taken.is_free(place, radius));
                added.into_iter().for_each(|place| taken.insert(place, radius));
                *wanted = if added.is_some() { *wanted - 1 } else { 0 };
            }
        }
    }
    layouts
}

/// Evenly along the line, and no nearer to each other round a bend.
fn drawn(queue: &Queue, demand: Demand) -> QueueLayout {
    const STEP: f64 = 0.01;
    let (spacing, mut places) =
        (2.0 * demand.radius + tuning::QUEUE_SPACING, vec![(queue.line[0], 1)]);
    for (bend, pair) in (1..).zip(queue.line.windows(2)) {
        let steps = (pair[0].distance(pair[1]) / STEP).ceil();
        for point in (1..=steps as usize).map(|step| pair[0].lerp(pair[1], step as f64 / steps)) {
            if places.len() < demand.people && point.distance(places[places.len() - 1].0) >= spacing
            {
                places.push((point, bend));
            }
        }
    }
    QueueLayout { spacing, bends: queue.line.clone(), places }
}

impl QueueLayout {
    /// Adds a place straight on, or else by the least turn that leaves room.
    fn grow(
        &mut self,
        may_bend: bool,
        is_at_end: bool,
        ground: &NavMesh,
        is_free: impl Fn(DVec2) -> bool,
    ) -> Option<DVec2> {
        let ([.., before, end], &(last, _)) = (&self.bends[..], self.places.last()?) else {
            return None;
        };
        let (before, end, ahead) = (*before, *end, (*end - *before).normalize());
        // The first step from the end of the line makes up a whole spacing.
        let first = self.spacing - last.distance(end).min(0.99 * self.spacing);
        let has_room = |direction: DVec2, first: f64, places: usize| {
            let reach = first + (places - 1) as f64 * self.spacing;
            let is_ground = |step: usize| {
                ground.nearest(end + direction * (reach - 0.1 * step as f64), 0.0).is_some()
            };
            (0..=((reach - 0.3).max(0.0) / 0.1) as usize).all(is_ground)
                && (0..places).all(|k| is_free(end + direction * (first + k as f64 * self.spacing)))
        };
        let place = if has_room(ahead, first, 1) {
            if !may_bend || !(is_at_end || end.distance(before) > LONGEST_STRETCH) {
                self.bends.pop();
            }
            end + ahead * first
        } else {
            let turns = (1..=8).flat_map(|k| [-1.0, 1.0].map(|side| side * f64::from(k) * 15.0));
            let mut directions =
                turns.map(|degrees: f64| DVec2::from_angle(degrees.to_radians()).rotate(ahead));
            let direction =
                directions.find(|&way| may_bend && has_room(way, self.spacing, LOOKAHEAD))?;
            end + direction * self.spacing
        };
        self.bends.push(place);
        self.places.push((place, self.bends.len() - 1));
        Some(place)
    }
}
