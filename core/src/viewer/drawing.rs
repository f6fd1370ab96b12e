//! What the drawing tools add to a scenario: walls, crowds, goals, doors, signals and probes.

use glam::DVec2;
use serde_json::{Value, json};

use super::{
    edits::{appended, number, numbers, on_floor, unused_name},
    session::Changes,
    tools::Tool,
};
use crate::{
    Scenario,
    map::{Area, Bounds, shape::nearest_on_segment},
};

/// Metres. A smaller shape is taken for a slip of the hand.
const SMALLEST: f64 = 0.05;
/// Metres: the width of a door that is placed with a click, the thickest wall that one is cut through, and how far
/// it stands out on each side.
const DOOR_WIDTH: f64 = 1.2;
const THICKEST_WALL: f64 = 5.0;
const DOOR_FRAME: f64 = 0.05;
/// A new crowd has one person a square metre, up to this many.
const LARGEST_CROWD: f64 = 200.0;

/// A shape that has been drawn on one floor.
pub struct Drawing<'a> {
    pub scenario: &'a Scenario,
    /// In the atlas: the corners that were clicked, or the two ends of a drag.
    pub points: &'a [DVec2],
    /// How far from a wall the pointer may be, in metres.
    pub reach: f64,
}

impl Drawing<'_> {
    fn floor(&self) -> usize {
        self.scenario.world.atlas.index_at(self.points[0])
    }

    fn written(&self, points: &[DVec2]) -> Vec<DVec2> {
        let frame = self.scenario.world.frame_of(self.floor());
        points.iter().map(|&point| frame.written(point).into()).collect()
    }

    fn on_floor(&self, table: Value) -> Value {
        on_floor(table, self.floor(), self.scenario)
    }

    /// A `rect` if it is one, and else `wkt`.
    fn region(&self, ring: &[DVec2]) -> Option<Value> {
        let corners = self.written(ring);
        let (area, bounds) =
            (Area::from_polygon(std::slice::from_ref(&corners)).0, Bounds::around(corners)?);
        let is_rectangle = area.square_metres() > (1.0 - 1e-6) * bounds.size().element_product();
        (bounds.size().min_element() > SMALLEST && !area.is_empty()).then(|| match is_rectangle {
            true => json!({ "rect": numbers(&[bounds.low, bounds.high]) }),
            false => json!({ "wkt": area.transformed(|at| (at * 1e3).round() / 1e3).to_wkt() }),
        })
    }

    fn lines(&self, points: &[DVec2]) -> Vec<Value> {
        let points = self.written(points);
        let long = points.windows(2).filter(|ends| ends[0].distance(ends[1]) > SMALLEST);
        long.map(|ends| json!({ "line": numbers(ends) })).collect()
    }

    /// `group` is the one that gets a goal, and whose goal a new crowd shares.
    pub fn changes(&self, tool: Tool, group: usize) -> Option<Changes> {
        let (scenario, bounds) = (self.scenario, Bounds::around(self.points.iter().copied())?);
        let rectangle = || self.region(&bounds.ring());
        let obstacles = |new: Vec<Value>| {
            let key = format!("{}.obstacles", scenario.world.floors[self.floor()].path);
            (!new.is_empty()).then(|| appended(scenario, &key, new))
        };
        let named = |key: &str, kind: &str, shape: Value, more: Value| {
            let mut table = json!({ "name": unused_name(scenario, key, kind) });
            for (key, value) in [shape, more].iter().filter_map(Value::as_object).flatten() {
                table[key] = value.clone();
            }
            Some(appended(scenario, key, [self.on_floor(table)]))
        };
        match tool {
            Tool::Wall => obstacles(self.lines(self.points)),
            Tool::Room => {
                let ring = rectangle().map(|_| bounds.ring())?;
                obstacles(self.lines(&[&ring[..], &ring[..1]].concat()))
            }
            Tool::Obstacle => obstacles(vec![rectangle()?]),
            Tool::Polygon if self.points.len() > 2 => obstacles(vec![self.region(self.points)?]),
            Tool::Start | Tool::Source => Some(self.crowd(rectangle()?, bounds, tool, group)),
            Tool::Goal => {
                let point = || json!({ "point": numbers(&self.written(&self.points[..1])) });
                let goal = self.on_floor(rectangle().unwrap_or_else(point));
                let groups = scenario.groups.iter().enumerate();
                let takers =
                    groups.filter(|(index, it)| *index == group || it.journey.stages.is_empty());
                Some(takers.map(|(_, it)| (format!("{}.goal", it.path), goal.clone())).collect())
            }
            Tool::Door => {
                let shape = self.doorway().map_or_else(rectangle, |ring| self.region(&ring))?;
                named("doors", "door", shape, json!({ "cuts": true }))
            }
            Tool::Signal => {
                let mut signal = rectangle()?;
                (signal["cycle"], signal["green"]) = (30.into(), 15.into());
                Some(appended(scenario, "signals", [self.on_floor(signal)]))
            }
            Tool::Line => {
                named("measure.lines", "line", self.lines(self.points).pop()?, Value::Null)
            }
            Tool::Area => named("measure.areas", "area", rectangle()?, Value::Null),
            _ => None,
        }
    }

    fn crowd(&self, start: Value, bounds: Bounds, tool: Tool, like: usize) -> Changes {
        let scenario = self.scenario;
        let mut group = json!({ "name": unused_name(scenario, "groups", "crowd") });
        if tool == Tool::Source {
            group["source"] = json!({ "rate": 1, "until": 60 });
        } else {
            let room = Area::rectangle(bounds).within(&scenario.world.walkable).square_metres();
            group["count"] = number(room.round().clamp(1.0, LARGEST_CROWD));
        }
        if !scenario.document.get("agents").is_null() {
            group["fixed_count"] = true.into();
        }
        group["start"] = self.on_floor(start);
        if let Some(goal) =
            scenario.groups.get(like).map(|it| &it.written_goal).filter(|it| !it.is_null())
        {
            group["goal"] = goal.clone();
        }
        appended(scenario, "groups", [group])
    }

    /// The corners of an opening through the wall under the pointer. It is as wide as the drag is long.
    pub fn doorway(&self) -> Option<Vec<DVec2>> {
        let (from, to) = (self.points[0], *self.points.last()?);
        let middle = from.midpoint(to);
        let near = self.scenario.world.solids.iter().filter(|solid| {
            solid.area.bounds().is_some_and(|bounds| bounds.grown(self.reach).holds(middle))
        });
        let faces = near.flat_map(|solid| solid.area.edges().map(move |edge| (solid, edge)));
        let distance = |edge: &[DVec2; 2]| nearest_on_segment(middle, *edge).distance(middle);
        // The ends of a wall are shorter than a door is wide.
        let (solid, edge) = (faces.filter(|(_, [a, b])| a.distance(*b) > 0.5 * DOOR_WIDTH))
            .filter(|(solid, edge)| distance(edge) < self.reach || solid.area.contains(middle))
            .min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)))?;
        let (foot, along) = (nearest_on_segment(middle, edge), (edge[1] - edge[0]).normalize());
        let [near_side, far_side] =
            [-DOOR_FRAME, THICKEST_WALL].map(|depth| foot + along.perp() * depth);
        let depth = *solid.area.crossings([near_side, far_side]).get(1)? + DOOR_FRAME;
        let dragged = (to - from).dot(along).abs();
        let half = 0.5 * along * if dragged < 0.5 * DOOR_WIDTH { DOOR_WIDTH } else { dragged };
        let far_side = near_side + along.perp() * depth;
        Some(vec![near_side - half, near_side + half, far_side + half, far_side - half])
    }
}
