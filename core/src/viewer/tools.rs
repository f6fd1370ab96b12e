//! The tools of the left mouse button, and a use of one that is under way. Each but Inspect, Push, Pull and
//! Route ends in an edit of the scenario, so that saving keeps what it did.

use glam::DVec2;
use serde_json::json;

use super::{
    drawing::Drawing,
    edits::{appended, on_floor, unused_name},
    items::Item,
    session::Changes,
};
use crate::{
    Scenario, Simulation,
    map::{Bounds, Ring},
    random::Random,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Inspect,
    Push,
    Pull,
    Paint,
    Erase,
    Route,
    Line,
    Area,
    Select,
    Wall,
    Room,
    Obstacle,
    Polygon,
    Door,
    Start,
    Source,
    Goal,
    Signal,
}

impl Tool {
    /// Each with its name, and how to use it.
    pub const FOR_RUNS: [(Self, &str, &str); 8] = [
        (Self::Inspect, "Inspect", "Click an agent to see why it moves; drag to move the view"),
        (Self::Push, "Push", "Hold the button to push agents away from the pointer"),
        (Self::Pull, "Pull", "Hold the button to pull agents to the pointer"),
        (Self::Paint, "Paint", "Drag to add agents to the chosen group"),
        (Self::Erase, "Erase", "Click an agent, or drag, to remove agents"),
        (Self::Route, "Route", "Click two points to see how A* finds the route between them"),
        (Self::Line, "Line", "Drag a line that counts those who cross it"),
        (Self::Area, "Area", "Drag a box in which density and speed are measured"),
    ];
    pub const FOR_BUILDING: [(Self, &str, &str); 10] = [
        (Self::Select, "Select", "Click something to change or delete it, or drag it"),
        (Self::Wall, "Wall", "Drag a wall, or click each corner and the last one twice"),
        (Self::Room, "Room", "Drag a box to put four walls round it"),
        (Self::Obstacle, "Box", "Drag a solid box"),
        (Self::Polygon, "Polygon", "Click each corner of an obstacle, and the last one twice"),
        (Self::Door, "Door", "Click a wall to cut a door in it, or drag along it for the width"),
        (Self::Start, "Start", "Drag a box to fill it with a new crowd"),
        (Self::Source, "Source", "Drag a box from which people keep coming"),
        (Self::Goal, "Goal", "Drag a box, or click a point, for the chosen group to go to"),
        (Self::Signal, "Signal", "Drag a box that people enter only on green"),
    ];

    /// The radius within which it acts, as a multiple of the brush's, if it has one.
    pub fn brush_scale(self) -> Option<f64> {
        match self {
            Self::Paint | Self::Erase => Some(1.0),
            Self::Push | Self::Pull => Some(3.0),
            _ => None,
        }
    }

    pub fn builds(self) -> bool {
        Self::FOR_BUILDING.iter().any(|(tool, ..)| *tool == self)
    }

    /// Whether it works on a grid, so that walls meet and the saved numbers are round.
    pub fn snaps(self) -> bool {
        self.builds() || matches!(self, Self::Line | Self::Area)
    }

    /// Whether each click adds a corner.
    pub fn takes_corners(self) -> bool {
        matches!(self, Self::Wall | Self::Polygon)
    }

    /// Why it can do nothing in a scenario, and what to do about that.
    pub fn why_useless(self, scenario: &Scenario) -> Option<&'static str> {
        (matches!(self, Self::Paint | Self::Goal) && scenario.groups.is_empty()).then_some(
            "This tool works on a group, and there is none. Draw a Start or a Source first.",
        )
    }
}

/// A drag or a row of clicks on one floor, in the coordinates of the atlas.
pub struct Gesture {
    pub tool: Tool,
    /// Where it began, and then each corner that has been clicked.
    pub corners: Vec<DVec2>,
    pub to: DVec2,
    /// It goes on while the button is up, until a corner is clicked twice.
    pub is_clicked: bool,
    /// How far from a wall the pointer may be, in metres.
    reach: f64,
    /// What is being moved.
    pub held: Option<Item>,
    pub painted: Vec<DVec2>,
}

/// Metres between painted agents, at the usual radius.
const SPACING: f64 = 0.8;
const MOST_PAINTED: usize = 5000;

impl Gesture {
    pub fn begin(tool: Tool, from: DVec2, reach: f64) -> Self {
        let (corners, painted) = (vec![from], Vec::new());
        Self { tool, corners, to: from, is_clicked: false, reach, held: None, painted }
    }

    pub fn from(&self) -> DVec2 {
        self.corners[0]
    }

    fn points(&self) -> Vec<DVec2> {
        let mut points = [&self.corners[..], &[self.to]].concat();
        points.dedup();
        points
    }

    /// Scatters agents under the brush, where the group's bodies can stand.
    pub fn paint(&mut self, brush: f64, simulation: &Simulation, group: usize) {
        let Some(like) = simulation.scenario().groups.get(group) else { return };
        let (mesh, spacing) = (
            simulation.view().open_terrain().mesh(group),
            SPACING.max(3.0 * like.entry.radius.highest()),
        );
        let atlas = &simulation.scenario().world.atlas;
        let mut random =
            Random::new(&[self.painted.len() as u64, self.to.x.to_bits(), self.to.y.to_bits()]);
        for _ in 0..12 {
            let spot = self.to
                + brush
                    * random.unit().sqrt()
                    * DVec2::from_angle(random.between(0.0, std::f64::consts::TAU));
            if self.painted.len() < MOST_PAINTED
                && mesh.nearest(spot, 0.0).is_some()
                && atlas.index_at(spot) == atlas.index_at(self.from())
                && self.painted.iter().all(|other| other.distance(spot) > spacing)
            {
                self.painted.push(spot);
            }
        }
    }

    /// The lines to draw while it goes on.
    pub fn preview(&self, scenario: &Scenario) -> Vec<Ring> {
        let points = self.points();
        let drawing = Drawing { scenario, points: &points, reach: self.reach };
        let rectangle = || Bounds::around(points.iter().copied()).map(Bounds::ring);
        let rings: Vec<_> = match (self.tool, &self.held) {
            (_, Some(item)) => {
                item.area.transformed(|at| at + self.to - self.from()).rings().collect()
            }
            (Tool::Line | Tool::Wall, _) => return vec![points],
            (Tool::Polygon, _) => vec![points],
            (Tool::Door, _) => drawing.doorway().or_else(rectangle).into_iter().collect(),
            (Tool::Select | Tool::Paint | Tool::Erase, _) => Vec::new(),
            _ => rectangle().into_iter().collect(),
        };
        rings.iter().map(|ring| [ring, &ring[..1]].concat()).collect()
    }

    pub fn finish(self, scenario: &Scenario, group: usize) -> Changes {
        match &self.held {
            Some(item) if self.to != self.from() => item.moved(scenario, self.to - self.from()),
            _ if !self.painted.is_empty() => self.painted_group(scenario, group),
            _ => Drawing { scenario, points: &self.points(), reach: self.reach }
                .changes(self.tool, group)
                .unwrap_or_default(),
        }
    }

    fn painted_group(&self, scenario: &Scenario, like: usize) -> Changes {
        let floor = scenario.world.atlas.index_at(self.from());
        let frame = scenario.world.frame_of(floor);
        let written = scenario.document.get(&format!("groups[{like}]")).as_object().cloned();
        let trip =
            scenario.groups.get(like).map(|group| ("goal".into(), group.written_goal.clone()));
        let mut group = written.unwrap_or_else(|| trip.into_iter().collect());
        group.retain(|key, _| !["count", "source", "delay"].contains(&key.as_str()));
        let points: Vec<_> = self.painted.iter().map(|&point| frame.written(point)).collect();
        group.extend([
            ("name".into(), unused_name(scenario, "groups", "painted").into()),
            ("start".into(), on_floor(json!({ "points": points }), floor, scenario)),
            ("fixed_count".into(), true.into()),
        ]);
        appended(scenario, "groups", [group.into()])
    }
}
