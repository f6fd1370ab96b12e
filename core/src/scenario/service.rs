//! A `[[services]]` table: points that serve one person at a time, and the queues that lead to them.

use glam::DVec2;

use super::{
    Distribution, World,
    node::{Node, SECONDS},
};
use crate::{Result, input::limits};

#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    pub name: String,
    /// Seconds that one person takes.
    pub time: Distribution,
    /// The least seconds from one person to the next at each point, which follows from `capacity`; or 0.
    pub headway: f64,
    pub queues: Vec<Queue>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Queue {
    /// The keys in the document of its line, and of the service's points.
    pub path: String,
    pub desks_path: String,
    /// As drawn, from its head.
    pub line: Vec<DVec2>,
    /// The points that it leads to, the nearest first.
    pub desks: Vec<DVec2>,
}

/// People cannot step up to one point any faster.
const MOST_A_MINUTE: f64 = 50.0;

impl Service {
    pub(super) fn read_all(root: &Node, world: &World) -> Result<Vec<Self>> {
        let (nodes, mut count) = (root.each("services", limits::QUEUES, Ok)?, 0);
        let read = |(node, name): (&Node, String)| {
            let capacity = node.maybe("capacity", |it| it.number(0.01..=MOST_A_MINUTE))?;
            let time = match (node.get("time"), capacity) {
                (Some(time), _) => Distribution::read(time, SECONDS)?,
                (None, Some(_)) => Distribution::fixed(0.0),
                (None, None) => {
                    return Err(
                        node.error("needs `time`, in seconds, or `capacity`, in persons a minute")
                    );
                }
            };
            let queues = read_queues(node, world)?;
            count += queues.len();
            match count > limits::QUEUES {
                true => {
                    Err(node.error(format!("the queues are over the limit of {}", limits::QUEUES)))
                }
                false => {
                    Ok(Self { name, time, headway: capacity.map_or(0.0, |it| 60.0 / it), queues })
                }
            }
        };
        nodes.iter().zip(super::node::unique_names(&nodes, "service")?).map(read).collect()
    }
}

pub(super) fn queues_of(services: &[Service]) -> impl Iterator<Item = (&Service, &Queue)> {
    services.iter().flat_map(|service| service.queues.iter().map(move |queue| (service, queue)))
}

fn read_queues(service: &Node, world: &World) -> Result<Vec<Queue>> {
    let (frame, points) = (world.frame_for(service)?, service.require("points")?);
    let (desks, drawn) =
        (frame.points(points.clone(), limits::STAGES_AND_GOALS)?, service.require("queue")?);
    if let Some(&desk) = desks.iter().find(|&&desk| !world.walkable.contains(desk)) {
        return Err(
            points.error(format!("{} lies in a wall or outside the world", world.show(desk)))
        );
    }
    let queue = |node: Node, mut desks: Vec<DVec2>| {
        let line = read_line(&node, frame.points(node.clone(), limits::STAGES_AND_GOALS)?, world)?;
        desks.sort_by(|a, b| a.distance(line[0]).total_cmp(&b.distance(line[0])));
        Ok(Queue { path: node.path, desks_path: points.path.clone(), line, desks })
    };
    if !drawn.value[0][0].is_array() {
        return match desks.len() > limits::DESKS {
            true => Err(points.error(format!(
                "one queue can lead to {} points; give each its own",
                limits::DESKS
            ))),
            false => Ok(vec![queue(drawn, desks)?]),
        };
    }
    let lines = drawn.items(limits::STAGES_AND_GOALS)?;
    if lines.len() != desks.len() {
        return Err(drawn.error(format!(
            "{} lines do not fit {} points; give one line for all, or one for each",
            lines.len(),
            desks.len()
        )));
    }
    lines.into_iter().zip(desks).map(|(line, desk)| queue(line, vec![desk])).collect()
}

fn read_line(node: &Node, mut line: Vec<DVec2>, world: &World) -> Result<Vec<DVec2>> {
    /// Metres. A shorter piece of a line is the result of rounding.
    const TOLERANCE: f64 = 1e-3;
    line.dedup_by(|a, b| a.distance(*b) < TOLERANCE);
    if line.len() < 2 {
        return Err(node.error("a queue needs two points: its head, and where it leads from there"));
    }
    for pair in line.windows(2) {
        let [from, to] = [pair[0], pair[1]];
        let cuts =
            [vec![0.0], world.walkable.crossings([from, to]), vec![from.distance(to)]].concat();
        let pieces = cuts.windows(2).filter(|ends| ends[1] - ends[0] > TOLERANCE);
        let mut middles = pieces.map(|ends| from.move_towards(to, ends[0].midpoint(ends[1])));
        if let Some(point) = middles.find(|&point| !world.walkable.contains(point)) {
            return Err(node.error(format!(
                "the queue runs through a wall, or off its floor, at {}; give it a bend there",
                world.show(point)
            )));
        }
    }
    Ok(line)
}
