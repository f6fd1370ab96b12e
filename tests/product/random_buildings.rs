//! A seeded property test: random buildings, turned by a random angle.

use std::collections::HashMap;

use glam::DVec2;
use proptest::prelude::*;
use throng::Agent;

use crate::support::{MODELS, seeded, start};

/// Metres. The flights lie in three lanes of this width along the south side, from this far east.
const LANE: f64 = 2.4;
const FIRST_STEP: f64 = 4.0;
const DEPTH: f64 = 3.0 * LANE + 5.0;
const RADIUS: f64 = 0.2;
const SLACK: f64 = 0.003;

/// All in the building's own coordinates, before it is turned.
#[derive(Clone, Debug)]
struct Flight {
    kind: &'static str,
    floors: [usize; 2],
    /// The line on each floor, from south to north.
    lines: [[DVec2; 2]; 2],
}

#[derive(Clone, Debug)]
struct Building {
    width: f64,
    storey: f64,
    turn: DVec2,
    /// A box on each floor.
    boxes: Vec<[DVec2; 2]>,
    flights: Vec<Flight>,
    text: String,
}

fn gap_to_segment(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
}

impl Flight {
    fn sides(&self) -> [[DVec2; 2]; 2] {
        [0, 1].map(|side| self.lines.map(|line| line[side]))
    }

    /// How far a point lies within its footprint; negative outside.
    fn depth_of(&self, point: DVec2) -> f64 {
        let [[a, b], [c, d]] = self.lines;
        let sign = (b - a).perp_dot(c - a).signum();
        let inward =
            |(from, to): (DVec2, DVec2)| sign * (to - from).normalize().perp_dot(point - from);
        [(a, b), (b, d), (d, c), (c, a)].map(inward).into_iter().fold(f64::MAX, f64::min)
    }
}

impl Building {
    fn place_of(&self, agent: &Agent) -> DVec2 {
        DVec2::new(self.turn.x, -self.turn.y).rotate(agent.position.into())
    }

    fn flight_of(&self, agent: &Agent) -> Option<&Flight> {
        self.flights.get(agent.floor.checked_sub(self.boxes.len())?)
    }

    fn is_clear_of_walls(&self, agent: &Agent) -> bool {
        let at = self.place_of(agent);
        let clears = |wall: [DVec2; 2]| gap_to_segment(at, wall) >= RADIUS - SLACK;
        if let Some(flight) = self.flight_of(agent) {
            return flight.depth_of(at) > -SLACK && flight.sides().into_iter().all(clears);
        }
        let joined = || self.flights.iter().filter(|flight| flight.floors.contains(&agent.floor));
        let is_by_an_opening = joined().any(|flight| {
            gap_to_segment(at, flight.lines[usize::from(flight.floors[1] == agent.floor)]) < RADIUS
        });
        let [low, high] = self.boxes[agent.floor];
        at.min(DVec2::new(self.width, DEPTH) - at).min_element() >= RADIUS - SLACK
            && at.distance(at.clamp(low, high)) >= RADIUS - SLACK
            && joined().all(|flight| flight.depth_of(at) < SLACK)
            && (is_by_an_opening
                || joined().flat_map(|own| own.lines.into_iter().chain(own.sides())).all(clears))
    }

    /// Whether two are on one floor or flight, or on the two sides of the end of a flight.
    fn can_touch(&self, a: &Agent, b: &Agent) -> bool {
        let across = |on_flight: &Agent, on_floor: &Agent| {
            self.flight_of(on_flight).is_some_and(|flight| {
                let is_near = |end: usize, agent| {
                    gap_to_segment(self.place_of(agent), flight.lines[end]) < 2.0 * RADIUS
                };
                (0..2).any(|end| {
                    flight.floors[end] == on_floor.floor
                        && is_near(end, on_flight)
                        && is_near(end, on_floor)
                })
            })
        };
        a.floor == b.floor || across(a, b) || across(b, a)
    }

    fn judge(&self, agents: &[Agent], last: &mut HashMap<u32, Agent>) -> Result<(), TestCaseError> {
        for (index, agent) in agents.iter().enumerate() {
            prop_assert!(self.is_clear_of_walls(agent), "in a wall: {agent:?}");
            let before = last.insert(agent.id, *agent).unwrap_or(*agent);
            let step = self.place_of(agent) - self.place_of(&before);
            prop_assert!(
                step.length() < 0.15 && self.can_touch(agent, &before),
                "a jump: {before:?} {agent:?}"
            );
            prop_assert!(
                (agent.height - before.height).abs() < step.length() + SLACK,
                "a fall: {before:?} {agent:?}"
            );
            match self.flight_of(agent) {
                Some(flight) => prop_assert!(
                    agent.group != 1 || flight.kind != "escalator",
                    "not avoided: {agent:?}"
                ),
                None => {
                    prop_assert!((agent.height - agent.floor as f64 * self.storey).abs() < 1e-9)
                }
            }
            let overlaps = |other: &&Agent| {
                self.place_of(agent).distance(self.place_of(other)) < 2.0 * RADIUS - SLACK
                    && self.can_touch(agent, other)
            };
            prop_assert_eq!(
                agents[..index].iter().find(overlaps),
                None,
                "overlapping: {:?}",
                agent
            );
        }
        Ok(())
    }
}

/// A flight's lane, its kind, whether it is written from above, and where its four corners lie.
type Draw = (usize, usize, bool, [f64; 4]);

fn draws() -> impl Strategy<Value = [Draw; 2]> {
    prop::array::uniform2((0..3_usize, 0..3_usize, any::<bool>(), prop::array::uniform4(0.0..0.6)))
}

prop_compose! {
    /// Flights in one lane lie above each other, as in a stairwell. The first of each storey is for all.
    fn buildings()(
        storeys in prop::collection::vec(draws(), 1..4),
        length in prop_oneof![0.6..1.5_f64, 2.0..6.0_f64],
        eastward in prop::array::uniform3(any::<bool>()),
        angle in prop_oneof![Just(0.0), 0.0..6.3_f64],
        spots in prop::collection::vec(0.0..1.0_f64, 4),
        counts in (5..50_u32, 0..10_u32, 0..8_u32),
        seed in 0..1000,
    ) -> Building {
        let (width, storey, turn) = (2.0 * FIRST_STEP + length, 0.15 * length, DVec2::from_angle(angle));
        let numbers = |points: &[DVec2]| format!("{:?}", points.iter().flat_map(|&point| turn.rotate(point).to_array()).collect::<Vec<_>>());
        let wkt = |[low, high]: [DVec2; 2]| {
            let ring = [low, high.with_y(low.y), high, low.with_y(high.y), low].map(|corner| turn.rotate(corner));
            format!("wkt = 'POLYGON (({}))'", ring.map(|corner| format!("{} {}", corner.x, corner.y)).join(", "))
        };
        let rect = |x0, y0, x1, y1| [DVec2::new(x0, y0), DVec2::new(x1, y1)];
        let name = |floor: usize| if floor == 0 { "ground".into() } else { format!("floor {floor}") };
        let boxes: Vec<_> = (spots[..=storeys.len()].iter().map(|spot| 2.0 + spot * (width - 5.0)))
            .map(|x| rect(x, DEPTH - 3.5, x + 1.0, DEPTH - 2.0))
            .collect();
        let mut text = format!("seed = {seed}\n");
        for (floor, &own) in boxes.iter().enumerate() {
            text += &match floor {
                0 => "[world]\n".into(),
                _ => format!("[[floors]]\nname = '{}'\nheight = {}\n", name(floor), floor as f64 * storey),
            };
            text += &format!("walkable.{}\nobstacles = [{{ {} }}]\n", wkt(rect(0.0, 0.0, width, DEPTH)), wkt(own));
        }
        let mut flights = Vec::new();
        for (below, [first, second]) in storeys.iter().enumerate() {
            let second = Some(second).filter(|second| second.0 != first.0);
            for (kinds, &(lane, kind, is_from_above, insets)) in [2, 3].into_iter().zip([first].into_iter().chain(second)) {
                let line = |end: usize| {
                    let (x, south) = (FIRST_STEP + length * f64::from((end == 1) == eastward[lane]), lane as f64 * LANE);
                    // A short flight tapers less.
                    let inset = |side: usize| insets[side] + (insets[2 + side] - 0.3).max(0.0) * end as f64 * length / 6.0;
                    [DVec2::new(x, south + inset(0)), DVec2::new(x, south + LANE - inset(1))]
                };
                let flight = Flight { kind: ["stairs", "ramp", "escalator"][kind % kinds], floors: [below, below + 1], lines: [line(0), line(1)] };
                let [from, to] = [is_from_above, !is_from_above].map(usize::from)
                    .map(|end| format!("{{ floor = '{}', line = {} }}", name(below + end), numbers(&flight.lines[end])));
                text += &format!("[[stairs]]\nkind = '{}'\nfrom = {from}\nto = {to}\n", flight.kind);
                flights.push(flight);
            }
        }
        let (top, north) = (name(storeys.len()), wkt(rect(0.0, DEPTH - 4.5, width, DEPTH)));
        let (west, east) = (wkt(rect(0.0, 0.0, 1.0, DEPTH)), wkt(rect(width - 1.0, DEPTH - 2.0, width, DEPTH)));
        text += &format!(
            "[[zones]]\n{}\npace = 0.5\n[[zones]]\n{}\nfloor = '{top}'\none_way = {}
             [[groups]]\ncount = {}\nstart = {{ {north}, floor = '{top}' }}\ngoal.{west}
             [[groups]]\ncount = {}\nsource.rate = 1\nstart.{north}\ngoal = {{ {east}, floor = '{top}' }}\navoid = ['escalator']
             [[groups]]\ncount = {}\nstart.{}\ngoal = {{ offset = [0, 0], floor = '{top}' }}\n",
            wkt(rect(1.5, 3.0, 3.0, 9.0)), wkt(rect(width - 3.0, 2.0, width - 1.0, 8.0)), numbers(&[DVec2::Y]),
            counts.0, counts.1, counts.2, wkt(rect(0.0, DEPTH - 1.5, width, DEPTH)),
        );
        Building { width, storey, turn, boxes, flights, text }
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn in_random_buildings_everyone_arrives_and_nobody_passes_a_wall_or_a_floor(building in buildings(), model in 0..2_usize) {
        let (mut simulation, mut last) = (start(&format!("{}{}", MODELS[model], building.text)), HashMap::new());
        while simulation.counts().unwrap().arrived < simulation.scenario().agent_count() {
            simulation.step().unwrap();
            let (agents, counts) = (simulation.agents().unwrap(), simulation.counts().unwrap());
            prop_assert_eq!(counts.entered, agents.len() as u64 + counts.left);
            building.judge(&agents, &mut last)?;
            prop_assert!(simulation.time() < 400.0, "stuck: {:?}", agents);
        }
    }
}
