//! What the left mouse button does on the ground. Each tool but Push and Pull ends in an edit of the
//! scenario, so that saving keeps what it did.

use glam::DVec2;
use serde_json::{Value, json};

use super::session::Changes;
use crate::{
    Scenario, Simulation,
    map::{Area, Bounds, Ring},
    random::Random,
    scenario::{Place, SettingValue, Target},
    values::rounded,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Inspect,
    Push,
    Pull,
    Goal,
    Obstacle,
    Paint,
    Erase,
    Line,
    Area,
}

impl Tool {
    pub const ALL: [(Self, &str, &str); 9] = [
        (Self::Inspect, "Inspect", "Click an agent to see its state; drag to move the view"),
        (Self::Push, "Push", "Hold the button to push agents away from the pointer"),
        (Self::Pull, "Pull", "Hold the button to pull agents to the pointer"),
        (Self::Goal, "Goals", "Drag a goal, a waypoint or a target, for all groups that share it"),
        (Self::Obstacle, "Obstacles", "Drag to draw a box; click an obstacle to delete it"),
        (Self::Paint, "Paint", "Drag to add agents to the chosen group"),
        (Self::Erase, "Erase", "Click an agent, or drag, to remove agents"),
        (Self::Line, "Line", "Drag a line that counts those who cross it"),
        (Self::Area, "Area", "Drag a box in which density and speed are measured"),
    ];

    /// The radius within which it acts, as a multiple of the brush's, if it has one.
    pub fn brush_scale(self) -> Option<f64> {
        match self {
            Self::Paint | Self::Erase => Some(1.0),
            Self::Push | Self::Pull => Some(3.0),
            _ => None,
        }
    }

    /// Why it can do nothing in a scenario, and what to do about that.
    pub fn why_useless(self, scenario: &Scenario) -> Option<&'static str> {
        match self {
            Self::Paint if scenario.groups.is_empty() => Some(
                "Paint adds agents to a group, and this scenario has none. Add a [[groups]] table to its file.",
            ),
            Self::Goal if movables(scenario).next().is_none() => {
                Some("This scenario has no goal, waypoint or target that can be dragged.")
            }
            _ => None,
        }
    }
}

/// A drag under way on one floor, in the coordinates of the atlas.
pub struct Gesture {
    pub tool: Tool,
    pub from: DVec2,
    pub to: DVec2,
    /// What is being moved: its key in each group that has it, and its shape.
    held: Option<(Vec<String>, Area)>,
    pub painted: Vec<DVec2>,
}

/// Metres between painted agents, at the usual radius.
const SPACING: f64 = 0.8;
const MOST_PAINTED: usize = 5000;

impl Gesture {
    /// `reach` is how far from a goal the pointer may be and still take hold of it.
    pub fn begin(tool: Tool, from: DVec2, reach: f64, scenario: &Scenario) -> Self {
        let is_near =
            |(_, area): &(String, Area)| !area.within(&Area::circle(from, reach)).is_empty();
        let held = movables(scenario)
            .filter(is_near)
            .min_by(|a, b| a.1.square_metres().total_cmp(&b.1.square_metres()));
        let with_copies = |(_, area): (String, Area)| {
            let same = movables(scenario).filter(|(_, other)| *other == area);
            (same.map(|(key, _)| key).collect(), area)
        };
        Self {
            tool,
            from,
            to: from,
            held: held.filter(|_| tool == Tool::Goal).map(with_copies),
            painted: Vec::new(),
        }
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
                && atlas.index_at(spot) == atlas.index_at(self.from)
                && self.painted.iter().all(|other| other.distance(spot) > spacing)
            {
                self.painted.push(spot);
            }
        }
    }

    /// What to outline while the drag goes on.
    pub fn preview(&self) -> Vec<Ring> {
        match (self.tool, &self.held) {
            (Tool::Line, _) => vec![vec![self.from, self.to]],
            (Tool::Obstacle | Tool::Area, _) => {
                Bounds::around([self.from, self.to]).map(Bounds::ring).into_iter().collect()
            }
            (_, Some((_, area))) => {
                area.transformed(|point| point + self.to - self.from).rings().collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn finish(self, scenario: &Scenario, group: usize) -> Changes {
        let (world, document) = (&scenario.world, &scenario.document);
        let floor = world.atlas.index_at(self.from);
        let frame = world.frame_of(floor);
        let (ends, size) = (
            [frame.written(self.from), frame.written(self.to)].concat(),
            (self.to - self.from).abs(),
        );
        let probe = |kind: &str, shape: &str| {
            let key = format!("measure.{kind}s");
            let table = json!({ "name": unused_name(scenario, &key, kind), shape: ends });
            appended(scenario, &key, on_floor(table, floor, scenario))
        };
        match (self.tool, self.held) {
            (Tool::Obstacle, _) if size.min_element() > 0.05 => appended(
                scenario,
                &format!("{}.obstacles", world.floors[floor].path),
                json!({ "rect": ends }),
            ),
            (Tool::Line, _) if size.length() > 0.05 => probe("line", "line"),
            (Tool::Area, _) if size.min_element() > 0.05 => probe("area", "rect"),
            (Tool::Paint, _) if !self.painted.is_empty() => {
                let mut like = document
                    .get(&format!("groups[{group}]"))
                    .as_object()
                    .cloned()
                    .unwrap_or_default();
                like.retain(|key, _| !["count", "source", "delay"].contains(&key.as_str()));
                let points: Vec<_> =
                    self.painted.into_iter().map(|point| frame.written(point)).collect();
                like.extend([
                    ("name".into(), unused_name(scenario, "groups", "painted").into()),
                    ("start".into(), on_floor(json!({ "points": points }), floor, scenario)),
                    ("fixed_count".into(), true.into()),
                ]);
                appended(scenario, "groups", like.into())
            }
            (_, Some((keys, area))) => {
                let shift = (self.to - self.from) / frame.stretch;
                let shifted = |numbers: &Value, count: usize| {
                    let part = |(index, number): (usize, &Value)| {
                        number.as_f64().map(|number| {
                            if index < count {
                                ((number + shift[index % 2]) * 1e3).round() / 1e3
                            } else {
                                number
                            }
                        })
                    };
                    numbers
                        .as_array()
                        .into_iter()
                        .flatten()
                        .enumerate()
                        .map(part)
                        .collect::<Value>()
                };
                let edit = |key: String| {
                    let table = document.get(&key);
                    match ["rect", "circle", "point", "wkt"]
                        .into_iter()
                        .find(|&kind| table.get(kind).is_some())
                    {
                        None => (key, shifted(table, 2)),
                        Some("wkt") => (
                            format!("{key}.wkt"),
                            area.transformed(|point| {
                                frame.written(point + self.to - self.from).into()
                            })
                            .to_wkt()
                            .into(),
                        ),
                        Some(kind) => (
                            format!("{key}.{kind}"),
                            shifted(&table[kind], if kind == "rect" { 4 } else { 2 }),
                        ),
                    }
                };
                keys.into_iter().map(edit).collect()
            }
            _ => Changes::new(),
        }
    }
}

/// Every shared goal, waypoint and point of a setting, with its key.
fn movables(scenario: &Scenario) -> impl Iterator<Item = (String, Area)> {
    let dot = |centre| Area::circle(centre, scenario.general["arrival_radius"]);
    scenario.groups.iter().flat_map(move |group| {
        let goals = group.journey.places().filter_map(move |goal| match &goal.place {
            Place::Point(centre) => Some((goal.path.clone(), dot(*centre))),
            Place::Disc(centre, radius) => {
                Some((goal.path.clone(), Area::circle(*centre, *radius)))
            }
            Place::Region(region) => Some((goal.path.clone(), region.clone())),
            Place::Own { .. } | Place::Direction(_) => None,
        });
        let points = group.settings.0.iter().flat_map(move |(setting, value)| {
            let key = format!("{}.{}", group.path, setting.name);
            match value {
                SettingValue::Points(points) => (points.iter().enumerate())
                    .map(|(index, &point)| (format!("{key}[{index}]"), dot(point)))
                    .collect(),
                SettingValue::Target(Some(Target::Point(point))) => vec![(key, dot(*point))],
                _ => Vec::new(),
            }
        });
        goals.chain(points)
    })
}

/// For a new entry of a list. Those without a name go by their numbers, which are lower.
fn unused_name(scenario: &Scenario, list: &str, kind: &str) -> Option<String> {
    let entries = scenario.document.get(list).as_array().map_or(&[][..], Vec::as_slice);
    let first = if list == "groups" { 1 } else { entries.len() + 1 };
    let mut names = (first..).map(|number| format!("{kind} {number}"));
    names.find(|name| entries.iter().all(|entry| entry["name"] != **name))
}

fn appended(scenario: &Scenario, key: &str, entry: Value) -> Changes {
    let entries = scenario.document.get(key).as_array().into_iter().flatten().cloned();
    vec![(key.into(), entries.chain([entry]).collect())]
}

/// The ground goes without saying.
fn on_floor(mut table: Value, floor: usize, scenario: &Scenario) -> Value {
    if floor > 0 {
        table["floor"] = scenario.world.atlas.charts[floor].name.clone().into();
    }
    table
}

/// Takes out a floor's own obstacle that the pointer is on, at the foot or the top. The points are
/// in the plan.
pub fn delete_obstacle(scenario: &Scenario, floor: usize, points: &[DVec2]) -> Changes {
    let floor = &scenario.world.floors[floor];
    let hit =
        floor.obstacles.iter().rposition(|area| points.iter().any(|&point| area.contains(point)));
    let key = format!("{}.obstacles", floor.path);
    let without = |hit: usize| {
        let mut entries = scenario.document.get(&key).as_array().cloned().unwrap_or_default();
        entries.remove(hit);
        (key.clone(), entries.into())
    };
    hit.map(without).into_iter().collect()
}

/// An event that removes `whom` now.
pub fn remove(simulation: &Simulation, whom: Value) -> Changes {
    appended(
        simulation.scenario(),
        "events",
        json!({ "time": rounded(simulation.time(), 6), "remove": whom }),
    )
}

pub fn erase(simulation: &Simulation, centre: DVec2, radius: f64) -> Changes {
    let (scenario, world) = (simulation.scenario(), &simulation.scenario().world);
    let floor = world.atlas.index_at(centre);
    let frame = world.frame_of(floor);
    let [x, y] = frame.written(centre);
    remove(
        simulation,
        on_floor(
            json!({ "circle": [x, y, ((radius / frame.stretch * 1e3).round() / 1e3).max(1e-3)] }),
            floor,
            scenario,
        ),
    )
}
