//! Lifts and trains. Both are *carriers*: a car that is no part of the walkable ground, with doors onto that ground.
//! The place before each door is a *landing*.

mod lift;
mod train;

use std::ops::Range;

use glam::DVec2;
pub use lift::Lift;
pub(super) use train::{arrivals_of, train_named_in};

use super::{
    atlas::Chart,
    document::plain,
    flight::Flight,
    frame::Frame,
    group::Entry,
    node::{Node, unique_names},
};
use crate::{
    Result,
    input::limits,
    map::{Area, Bounds, shape::nearest_on_segment},
    tuning::{CAR_ELBOW_ROOM, LANDING_DEPTH},
};

/// Metres by which a door may miss the edge of its car, and the car the edge of the floor.
const SLACK: f64 = 0.05;
const NARROWEST_DOOR: f64 = 0.3;

#[derive(Clone, Debug, PartialEq)]
pub struct Carrier {
    pub name: String,
    /// Its key in the document.
    pub path: String,
    /// In the plan. It is convex.
    pub car: Area,
    /// A lift's are in the order of their heights.
    pub landings: Range<usize>,
    /// In persons.
    pub capacity: u32,
    /// Seconds for which a train stands, or a lift's door stays open after the last person.
    pub dwell: f64,
    /// `None` for a train.
    pub lift: Option<Lift>,
    pub colour: Option<[u8; 3]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Landing {
    pub carrier: usize,
    pub chart: usize,
    /// In the plan, with the ground on its left and the car on its right.
    pub door: [DVec2; 2],
}

/// The lifts come first, and so do their landings.
#[derive(Debug, Default, PartialEq)]
pub struct Carriers {
    pub all: Vec<Carrier>,
    pub landings: Vec<Landing>,
}

/// The square metres of a car that someone takes. shaders/sim/carriers/carrier.wgsl has the same.
fn footprint_of(radius: f64) -> f64 {
    (2.0 * radius + CAR_ELBOW_ROOM).powi(2)
}

impl Landing {
    pub fn width(&self) -> f64 {
        self.door[0].distance(self.door[1])
    }

    /// A unit vector out of the car.
    fn outward(&self) -> DVec2 {
        (self.door[1] - self.door[0]).normalize().perp()
    }

    /// In the plan: where routes to it end.
    pub fn point(&self) -> DVec2 {
        self.door[0].midpoint(self.door[1]) + self.outward() * LANDING_DEPTH
    }

    /// The ground before the door, between two distances from it.
    fn strip(&self, [near, far]: [f64; 2]) -> Area {
        let ([a, b], out) = (self.door, self.outward());
        Area::convex(&[a + out * near, b + out * near, b + out * far, a + out * far])
    }

    /// The share of the place before the door that is ground.
    fn share_on(&self, ground: &Area) -> f64 {
        let strip = self.strip([SLACK, LANDING_DEPTH]);
        strip.within(ground).square_metres() / strip.square_metres()
    }
}

impl Carrier {
    /// How many people of some radius it holds.
    pub fn room_for(&self, radius: f64) -> u32 {
        let by_area =
            self.lift.as_ref().map(|_| self.car.square_metres() / footprint_of(radius) + 1e-3);
        by_area.map_or(self.capacity, |by_area| self.capacity.min(by_area as u32))
    }
}

/// What the carriers are read against.
struct Site<'a> {
    frame: Frame,
    floors: &'a [Chart],
}

impl Site<'_> {
    fn floor_named(&self, name: &Node) -> Result<usize> {
        name.choice(&self.floors.iter().map(|floor| &floor.name[..]).collect::<Vec<_>>())
    }

    fn car(&self, table: &Node, warnings: &mut Vec<String>) -> Result<Area> {
        let car = self.frame.region(table, warnings)?;
        match car.is_convex() {
            true => Ok(car),
            false => Err(table.error("its region must be convex, such as a `rect`")),
        }
    }

    /// A door's line, moved onto the side of the car that it lies on.
    fn door(&self, line: &Node, car: &Area) -> Result<[DVec2; 2]> {
        let ends = self.frame.segment(line)?;
        let on_side = |side: [DVec2; 2]| {
            let [a, b] = ends.map(|end| nearest_on_segment(end, side));
            let is_on = a.distance(ends[0]).max(b.distance(ends[1])) <= SLACK;
            is_on.then_some(if (b - a).dot(side[1] - side[0]) < 0.0 { [a, b] } else { [b, a] })
        };
        match car.edges().find_map(on_side) {
            Some([a, b]) if a.distance(b) >= NARROWEST_DOOR => Ok([a, b]),
            Some(_) => Err(line.error(format!("a door must be at least {NARROWEST_DOOR} m wide"))),
            None => Err(line.error("a door must lie on one side of its car's region")),
        }
    }
}

impl Carriers {
    /// Takes the cars out of the floors' ground. `charts` are those of the floors, and then those of the flights.
    pub(super) fn read(
        root: &Node,
        frame: Frame,
        charts: &mut [Chart],
        flights: &[Flight],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (floors, flight_charts) = charts.split_at_mut(charts.len() - flights.len());
        let mut own = Self::default();
        for (key, kind, most) in
            [("lifts", "lift", limits::LIFTS), ("trains", "train", limits::TRAINS)]
        {
            let tables = root.each(key, most, Ok)?;
            let first_landing = own.landings.len();
            for (table, name) in tables.iter().zip(unique_names(&tables, kind)?) {
                let site = Site { frame, floors };
                let read = if kind == "lift" { lift::read } else { train::read };
                let (mut carrier, doors) = read(table, name, &site, warnings)?;
                carrier.landings = own.landings.len()..own.landings.len() + doors.len();
                if carrier.landings.end - first_landing > limits::LANDINGS {
                    return Err(table.error(format!(
                        "the {key} together have more than the limit of {} doors",
                        limits::LANDINGS
                    )));
                }
                let landing = |(chart, door)| Landing { carrier: own.all.len(), chart, door };
                own.landings.extend(doors.into_iter().map(landing));
                own.check_clear(table, &carrier, floors, flight_charts)?;
                own.all.push(carrier);
            }
        }
        (0..floors.len()).for_each(|index| own.cut_out_of(index, floors));
        Ok(own)
    }

    /// The heights of its lowest and its highest landing.
    fn span_of(&self, carrier: &Carrier, floors: &[Chart]) -> [f64; 2] {
        [carrier.landings.start, carrier.landings.end - 1]
            .map(|at| floors[self.landings[at].chart].slope.lowest())
    }

    /// It may not meet a flight or an earlier carrier.
    fn check_clear(
        &self,
        table: &Node,
        carrier: &Carrier,
        floors: &[Chart],
        flights: &[Chart],
    ) -> Result<()> {
        let [low, high] = self.span_of(carrier, floors);
        let earlier =
            self.all.iter().map(|other| (&other.name, &other.car, self.span_of(other, floors)));
        let flights =
            flights.iter().map(|flight| (&flight.name, &flight.ground, flight.slope.heights));
        let meets = |(_, area, [a, b]): &(_, &Area, [f64; 2])| {
            a.min(*b) <= high && a.max(*b) >= low && carrier.car.within(area).square_metres() > 1e-4
        };
        match earlier.chain(flights).find(meets) {
            Some((name, ..)) => {
                Err(table.error(format!("it runs into `{name}`; move one of the two")))
            }
            None if self.all.iter().any(|other| plain(&other.name) == plain(&carrier.name)) => {
                Err(table.error(format!("the name `{}` is taken by a lift", carrier.name)))
            }
            None => Ok(()),
        }
    }

    /// In the plan, the cars that stop at a floor, and the shafts that pass through it.
    pub fn taken_from(&self, chart: usize, charts: &[Chart]) -> Area {
        let height = charts[chart].slope.lowest();
        let reaches = |carrier: &&Carrier| {
            let [low, high] = self.span_of(carrier, charts);
            (low < height && height < high)
                || self.landings[carrier.landings.clone()].iter().any(|it| it.chart == chart)
        };
        Area::union(self.all.iter().filter(reaches).map(|carrier| &carrier.car))
    }

    /// Each door gets a threshold, so that the ground reaches exactly up to it.
    fn cut_out_of(&self, index: usize, floors: &mut [Chart]) {
        let taken = self.taken_from(index, floors);
        if taken.is_empty() {
            return;
        }
        let (floor, here) =
            (&mut floors[index], || self.landings.iter().filter(|it| it.chart == index));
        let thresholds: Vec<_> =
            here().map(|landing| landing.strip([-SLACK, 1.1 * SLACK])).collect();
        floor.ground = Area::union(thresholds.iter().chain([&floor.ground])).minus(&taken);
        let corners = here().flat_map(|landing| self.all[landing.carrier].car.rings().flatten());
        floor.bounds = Bounds::around(corners.chain(floor.bounds.ring())).unwrap_or(floor.bounds);
    }

    /// Once the flights have taken their ground too.
    pub(super) fn check_landings(&self, root: &Node, charts: &[Chart]) -> Result<()> {
        let is_blocked = |landing: &&Landing| landing.share_on(&charts[landing.chart].ground) < 0.9;
        let Some(landing) = self.landings.iter().find(is_blocked) else { return Ok(()) };
        let carrier = &self.all[landing.carrier];
        let which = match carrier.lift {
            Some(_) => "its door".into(),
            None => {
                let earlier =
                    self.landings[carrier.landings.clone()].iter().take_while(|it| *it != landing);
                format!("its door number {}", earlier.count() + 1)
            }
        };
        Err(root.document.error(&carrier.path, format!(
            "{which} opens onto a wall or onto no floor: `{}` needs {LANDING_DEPTH} m of free ground before it",
            charts[landing.chart].name
        )))
    }

    /// Why a group's people cannot ride a carrier, if they cannot.
    pub(super) fn misfit(&self, carrier: &Carrier, entry: &Entry) -> Option<String> {
        let (radius, party, name) = (entry.radius.highest(), entry.largest_party(), &carrier.name);
        let narrowest = self.landings[carrier.landings.clone()]
            .iter()
            .map(Landing::width)
            .fold(f64::INFINITY, f64::min);
        let (room, kind) =
            (carrier.room_for(radius), if carrier.lift.is_some() { "lift" } else { "train" });
        if narrowest < 2.0 * radius
            || carrier.car.shrunk(radius + SLACK).is_empty()
            || (room == 0 && carrier.capacity > 0)
        {
            return Some(format!(
                "a body {:.2} m wide does not fit the {kind} `{name}`",
                2.0 * radius
            ));
        }
        (party > room).then(|| {
            format!("a party of {party} is larger than the {kind} `{name}`, which holds {room}")
        })
    }

    pub fn lifts(&self) -> impl Iterator<Item = (&Carrier, &Lift)> {
        self.all.iter().map_while(|carrier| Some((carrier, carrier.lift.as_ref()?)))
    }

    /// Whether a rider of the one is at the same place in the other.
    pub fn have_the_shape_of(&self, other: &Self) -> bool {
        self.landings == other.landings
            && self.all.iter().map(|it| &it.car).eq(other.all.iter().map(|it| &it.car))
    }
}

/// A carrier without its landings, and the floor and the door of each of those.
type Read = (Carrier, Vec<(usize, [DVec2; 2])>);
