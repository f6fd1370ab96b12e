//! A `[[stairs]]` table: a flight of stairs, a ramp or an escalator, and where it joins its floors.

use glam::DVec2;

use super::{
    atlas::{Chart, Slope},
    frame::Frame,
    node::Node,
};
use crate::{
    Result,
    map::{
        Area, Bounds,
        shape::{corner_triples, nearest_on_segment},
    },
    route::{Traffic, Traversal},
};

/// Weidmann's (1993) mean speeds in m/s, in plan: on the level, up stairs, and down.
pub const LEVEL_SPEED: f64 = 1.34;
pub const STAIR_SPEEDS: [f64; 2] = [0.61, 0.694];
/// In m/s: the usual nominal speed of escalators.
const ESCALATOR_SPEED: f64 = 0.5;
/// Metres: a flight holds a body, and no tick carries anyone over the whole of one.
pub const SMALLEST: f64 = 0.5;
/// Metres by which a floor may end short of a flight's line, as one from a picture does.
const THRESHOLD: f64 = 0.05;
/// A ramp that rises by more than this in a metre gets a warning.
const STEEP_RAMP: f64 = 1.0 / 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Stairs,
    Ramp,
    Escalator,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Stairs, Self::Ramp, Self::Escalator];
    pub const NAMES: [&str; 3] = ["stairs", "ramp", "escalator"];

    pub(super) fn read(word: Node) -> Result<Self> {
        let plurals = ["stair", "ramps", "escalators"];
        word.choice(&plurals).or_else(|_| word.choice(&Self::NAMES)).map(|index| Self::ALL[index])
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Degrees. Steeper stairs are a ladder.
    fn steepest(self) -> f64 {
        match self {
            Self::Stairs => 50.0,
            Self::Ramp => 30.0,
            Self::Escalator => 45.0,
        }
    }
}

/// In the coordinates of the plan.
#[derive(Clone, Debug)]
pub struct Flight {
    pub kind: Kind,
    /// The floor that it leads from, and the one that it leads to.
    pub floors: [usize; 2],
    /// Its line on each of those, from left to right for one who goes from the first.
    pub lines: [[DVec2; 2]; 2],
    /// Its axis runs from the first to the second.
    pub traversal: Traversal,
    pub colour: Option<[u8; 3]>,
    pub has_seats: bool,
}

/// An end of a flight, in the coordinates of the plan.
#[derive(Clone, Debug)]
pub struct Join {
    /// Charts.
    pub floor: usize,
    pub flight: usize,
    /// 0 for the end that the flight leads from, or else 1.
    pub end: usize,
    /// The parts of the line that the floor touches, in order, with the flight on their left.
    pub openings: Vec<[DVec2; 2]>,
}

impl Flight {
    pub(super) fn read(
        node: &Node,
        frame: Frame,
        floors: &[Chart],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let kind = node.maybe("kind", Kind::read)?.unwrap_or(Kind::Stairs);
        let names: Vec<_> = floors.iter().map(|floor| &floor.name[..]).collect();
        let read_end = |key| {
            let end = node.require(key)?;
            let floor = end.maybe("floor", |name| name.choice(&names))?.unwrap_or(0);
            Ok::<_, crate::Error>((floor, frame.segment(&end.require("line")?)?))
        };
        let ((from, start), (to, end)) = (read_end("from")?, read_end("to")?);
        let width = start[0].distance(start[1]).min(end[0].distance(end[1]));
        let too_narrow = |width: f64| {
            node.error(format!(
                "the flight is too narrow: {width:.2} m, and a body needs {SMALLEST} m"
            ))
        };
        if width < SMALLEST - 1e-9 {
            return Err(too_narrow(width));
        }
        let lines = ordered(start, end).ok_or_else(|| {
            node.error("the two lines must face each other, with four-sided ground between them")
        })?;
        let [[a, b], [c, d]] = lines;
        let apart = |[one, other]: [[DVec2; 2]; 2]| {
            let to = |ends: [DVec2; 2], side| {
                ends.map(|end| nearest_on_segment(end, side).distance(end))
            };
            [to(one, other), to(other, one)].concat().into_iter().fold(f64::MAX, f64::min)
        };
        let (width, length) = (apart([[a, c], [b, d]]), apart(lines));
        let way = c.midpoint(d) - a.midpoint(b);
        let rise = floors[to].slope.heights[0] - floors[from].slope.heights[0];
        // A layout that has shrunk keeps its heights.
        let gradient = rise * frame.stretch.min(1.0) / way.length();
        let degrees = gradient.abs().atan().to_degrees();
        if degrees > kind.steepest() + 1e-9 {
            return Err(node.error(format!(
                "the flight is too steep: {:.2} m of height in {:.2} m is {degrees:.0}°, and its kind may have {}°; move its lines apart",
                rise.abs(),
                way.length(),
                kind.steepest()
            )));
        } else if width < SMALLEST - 1e-9 {
            return Err(too_narrow(width));
        } else if length < SMALLEST - 1e-9 {
            return Err(node.error(format!(
                "the flight is too short: its lines are {length:.2} m apart, and must be {SMALLEST} m"
            )));
        } else if kind == Kind::Ramp && gradient.abs() > STEEP_RAMP + 1e-9 {
            warnings
                .push(format!("{}: at {degrees:.0}° this ramp is as slow as stairs", node.path));
        }
        let traversal = Traversal {
            axis: way.normalize(),
            paces: read_paces(node, kind, gradient)?,
            traffic: if kind == Kind::Escalator { Traffic::Conveyed } else { Traffic::BothWays },
            toll: None,
        };
        let colour = node.maybe("colour", |colour| colour.colour())?;
        let has_seats = node.maybe("seats", |flag| flag.flag())?.unwrap_or(false);
        Ok(Self { kind, floors: [from, to], lines, traversal, colour, has_seats })
    }

    /// The point so far `across` it from the left, and so far `along` it, both from 0 to 1.
    pub fn point(&self, across: f64, along: f64) -> DVec2 {
        let [start, end] = self.lines.map(|[left, right]| left.lerp(right, across));
        start.lerp(end, along)
    }

    /// The part behind an opening of one of its ends, between two depths in metres. It stops a
    /// little short of the sides, so that it does not merge with what lies beside the flight.
    pub fn mouth(&self, end: usize, opening: [DVec2; 2], depths: [f64; 2]) -> Area {
        const INSET: f64 = 1e-3;
        let [left, right] = self.lines[end];
        let inward = |from: DVec2, to: DVec2| {
            let across = left.distance(from.move_towards(to, INSET)) / left.distance(right);
            let [near, far] = [end, 1 - end].map(|along| self.point(across, along as f64));
            let length = (right - left).normalize().perp_dot(far - near).abs();
            depths.map(|depth| near.lerp(far, depth.min(length - INSET) / length))
        };
        let ([a, d], [b, c]) = (inward(opening[0], opening[1]), inward(opening[1], opening[0]));
        Area::convex(&[a, b, c, d])
    }

    /// One of its lines, with the flight on the left.
    fn line(&self, end: usize) -> [DVec2; 2] {
        [self.lines[end][end], self.lines[end][1 - end]]
    }

    pub(super) fn chart(&self, name: &str, floors: &[Chart]) -> Chart {
        let ring = [self.line(0), self.line(1)].concat();
        let plane = |[from, to]: [DVec2; 2]| {
            let normal = (to - from).normalize().perp();
            normal.extend(-normal.dot(from))
        };
        let slope = Slope {
            lines: [0, 1].map(|end| plane(self.line(end))),
            heights: self.floors.map(|floor| floors[floor].slope.heights[0]),
        };
        let bounds = ring.iter().fold(Bounds { low: ring[0], high: ring[0] }, |so_far, &corner| {
            Bounds { low: so_far.low.min(corner), high: so_far.high.max(corner) }
        });
        Chart::new(name, bounds, Area::convex(&ring), slope)
    }
}

/// The two lines from left to right, if some order of their ends makes a convex quadrilateral.
fn ordered([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<[[DVec2; 2]; 2]> {
    let orders = [[[a, b], [c, d]], [[a, b], [d, c]], [[b, a], [c, d]], [[b, a], [d, c]]];
    orders.into_iter().find(|&[[a, b], [c, d]]| {
        corner_triples(&[a, b, d, c]).all(|(p, q, r)| (q - p).perp_dot(r - q) > 1e-6)
    })
}

/// The shares of the speed on the level, from the first floor and from the second.
fn read_paces(node: &Node, kind: Kind, gradient: f64) -> Result<[f64; 2]> {
    // Tobler's (1993) hiking function, over its value on the level.
    let tobler = |slope: f64| (-3.5 * ((slope + 0.05).abs() - 0.05)).exp().min(1.0) * LEVEL_SPEED;
    let [up, down] = match kind {
        Kind::Escalator => [ESCALATOR_SPEED; 2],
        Kind::Stairs if gradient != 0.0 => STAIR_SPEEDS,
        _ => [0, 1].map(|k| tobler([1.0, -1.0][k] * gradient.abs()).max(STAIR_SPEEDS[k])),
    };
    let speed = |key, usual| {
        if let Some(one_way) = node.get(key).filter(|_| kind == Kind::Escalator) {
            return Err(one_way.error("an escalator has one `speed`"));
        }
        let speeds = 0.05..=LEVEL_SPEED;
        node.number_or(key, speeds.clone(), node.number_or("speed", speeds, usual)?)
    };
    let [up, down] = [speed("speed_up", up)?, speed("speed_down", down)?];
    Ok(if gradient >= 0.0 { [up, down] } else { [down, up] }.map(|speed| speed / LEVEL_SPEED))
}

impl Join {
    /// Takes each flight out of its floors, and finds where those then touch its lines. The charts of
    /// the flights are the last.
    pub(super) fn cut_all(
        flights: &[Flight],
        nodes: &[Node],
        charts: &mut [Chart],
    ) -> Result<Vec<Self>> {
        let (first, mut joins) = (charts.len() - flights.len(), Vec::<Self>::new());
        let (floors, footprints) = charts.split_at_mut(first);
        for (index, floor) in floors.iter_mut().enumerate() {
            let ends: Vec<_> = (0..flights.len())
                .flat_map(|flight| [(flight, 0), (flight, 1)])
                .filter(|&(flight, end)| flights[flight].floors[end] == index)
                .collect();
            let taken = Area::union(ends.iter().map(|&(flight, _)| &footprints[flight].ground));
            let (ground, mut thresholds) = (floor.ground.minus(&taken), Vec::new());
            let mut mouths: Vec<(usize, Area)> = Vec::new();
            for (flight, end) in ends {
                let (line, node) = (flights[flight].line(end), &nodes[flight]);
                let (place, openings) =
                    (node.require(["from", "to"][end])?, openings(line, &ground));
                if openings.is_empty() {
                    return Err(place.error(format!(
                        "the line touches no floor: `{}` has no ground before it that is {SMALLEST} m wide; flights take their own ground out of it",
                        floor.name
                    )));
                }
                let mouth = flights[flight].mouth(end, line, [0.0, 0.4 * SMALLEST]);
                let is_met = |(_, other): &&(usize, Area)| {
                    other.bounds().zip(mouth.bounds()).is_some_and(|(a, b)| a.touches(b))
                        && other.within(&mouth).square_metres() > 1e-4
                };
                if let Some((other, _)) = mouths.iter().find(is_met) {
                    return Err(place.error(format!(
                        "`{}` leaves `{}` at the same place; put the two side by side",
                        footprints[*other].name, floor.name
                    )));
                }
                mouths.push((flight, mouth));
                thresholds.extend(openings.iter().map(|&[a, b]| {
                    let out = -(b - a).normalize().perp() * 1.1 * THRESHOLD;
                    Area::convex(&[b, a, a + out, b + out])
                }));
                joins.push(Self { floor: index, flight: first + flight, end, openings });
            }
            if !thresholds.is_empty() {
                floor.ground = Area::union(thresholds.iter().chain([&ground]));
            }
        }
        Ok(joins)
    }

    /// From the beginning of its first opening to the end of its last.
    pub fn line(&self) -> [DVec2; 2] {
        [self.openings[0][0], self.openings[self.openings.len() - 1][1]]
    }
}

/// The stretches of a line that have ground just to their right, and are wide enough for a body.
fn openings([a, b]: [DVec2; 2], ground: &Area) -> Vec<[DVec2; 2]> {
    let (along, length) = ((b - a).normalize(), a.distance(b));
    let probe = Area::strip([a, b].map(|end| end - along.perp() * THRESHOLD), 1e-5);
    let span = |part: Area| {
        let metres = part.rings().flatten().map(|corner| (corner - a).dot(along));
        metres.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)])
    };
    let mut spans: Vec<_> = probe.within(ground).parts().map(span).collect();
    spans.retain(|[low, high]| high - low > SMALLEST - 1e-3);
    spans.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let point = |at: f64| match at {
        _ if at < 1e-3 => a,
        _ if at > length - 1e-3 => b,
        _ => a + along * at,
    };
    spans.into_iter().map(|span| span.map(point)).collect()
}
