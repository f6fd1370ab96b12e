//! Seeded property tests: random rooms, and every slider at its ends.

use std::collections::HashMap;

use proptest::{prelude::*, sample::Index};
use throng::{Agent, Error, Simulation};

use crate::support::{Folder, distance, seeded, start, time_until_all_arrive, try_start};

type Rect = [f64; 4];

fn gap_to([x0, y0, x1, y1]: Rect, [x, y]: [f64; 2]) -> f64 {
    (x0 - x).max(x - x1).max(0.0).hypot((y0 - y).max(y - y1).max(0.0))
}

/// Whether a segment has a point in a rectangle.
fn crosses(wall: Rect, from: [f64; 2], to: [f64; 2]) -> bool {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let [a, b] =
            [wall[axis], wall[axis + 2]].map(|side| (side - from[axis]) / (to[axis] - from[axis]));
        (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
    }
    first <= last
}

/// Holds every step to the promises that all models make.
#[derive(Clone)]
struct Referee {
    size: [f64; 2],
    walls: Vec<Rect>,
    last: HashMap<u32, [f64; 2]>,
    /// Straight steps that were long enough to clear a thin wall without ever being in it.
    leaps: usize,
}

impl Referee {
    fn step(&mut self, simulation: &mut Simulation) -> Result<Vec<Agent>, TestCaseError> {
        simulation.step().map_err(|error| TestCaseError::fail(error.to_string()))?;
        let (agents, counts) = (simulation.agents().unwrap(), simulation.counts().unwrap());
        let is_solid = simulation.scenario().parameter("solid") == Some(1.0);
        let time_step = simulation.scenario().parameter("time_step").unwrap();
        prop_assert_eq!(counts.entered, agents.len() as u64 + counts.left + counts.removed);
        prop_assert_eq!(counts.present, agents.len() as u64);
        for (index, agent) in agents.iter().enumerate() {
            let ([x, y], least) = (agent.position, agent.radius - 0.003);
            prop_assert!(
                agent.velocity.iter().chain(&agent.heading).all(|part| part.is_finite()),
                "{agent:?}"
            );
            prop_assert!(
                x.min(y).min(self.size[0] - x).min(self.size[1] - y) >= least,
                "outside: {agent:?}"
            );
            prop_assert!(
                self.walls.iter().all(|&wall| gap_to(wall, agent.position) >= least),
                "in a wall: {agent:?}"
            );
            let from = self.last.insert(agent.id, agent.position).unwrap_or(agent.position);
            // A step that is cut into ticks can go round a corner. One that is not, shows it by
            // having the length of the velocity.
            let flown = [0, 1].map(|axis| from[axis] + agent.velocity[axis] * time_step);
            if distance(flown, agent.position) < 1e-3 {
                let passes = |&wall: &Rect| crosses(wall, from, agent.position);
                prop_assert!(!self.walls.iter().any(passes), "through a wall: {agent:?}");
                self.leaps += usize::from(distance(from, agent.position) > 2.0 * agent.radius);
            }
            let overlaps =
                |other: &&Agent| distance(agent.position, other.position) < least + other.radius;
            prop_assert!(
                !is_solid || !agents[..index].iter().any(|other| overlaps(&other)),
                "overlapping: {agent:?}"
            );
        }
        Ok(agents)
    }
}

prop_compose! {
    /// Rooms in a row, with a door in each wall and a box in some, and a crowd from each end.
    fn rooms()(
        height in 5.0..10.0_f64,
        rooms in prop::collection::vec((4.5..8.0_f64, 0.02..0.6_f64, 0.0..1.0_f64, 0.75..2.0_f64, any::<bool>()), 1..4),
        radii in (0.15..0.22_f64, 0.0..0.06_f64),
        speeds in (0.6..1.4_f64, 0.0..1.0_f64),
        counts in (1..30_u32, 0..8_u32),
        seed in 0..1000,
    ) -> (String, Referee) {
        let (mut walls, mut x) = (Vec::new(), 0.0);
        for (index, (width, thickness, place, door, has_box)) in rooms.into_iter().enumerate() {
            let low = 0.05 + place * (height - door - 0.1);
            walls.extend((has_box && index > 0).then_some([x + 1.6, 1.5, x + width - 1.6, height - 2.0]));
            x += width;
            walls.extend([[x, 0.0, x + thickness, low], [x, low + door, x + thickness, height]]);
        }
        let width = x + 5.0;
        let obstacles: Vec<_> = walls.iter().map(|wall| format!("{{ rect = {wall:?} }}")).collect();
        let bodies = format!("radius = {{ min = {}, max = {} }}\nspeed = {{ min = {}, max = {} }}", radii.0, radii.0 + radii.1, speeds.0, speeds.0 + speeds.1);
        let text = format!(
            "seed = {seed}\nworld = {{ size = [{width}, {height}], obstacles = [{}] }}
             [[groups]]\ncount = {}\nstart.rect = [0, 0, 4.5, {height}]\ngoal.rect = [{}, 0, {width}, {height}]\n{bodies}
             [[groups]]\ncount = {}\nsource.rate = 2\nstart.rect = [{}, 0, {width}, {height}]\ngoal.point = [1, 1]\n{bodies}\n",
            obstacles.join(", "), counts.0, width - 1.0, counts.1, width - 3.0,
        );
        (text, Referee { size: [width, height], walls, last: HashMap::new(), leaps: 0 })
    }
}

impl std::fmt::Debug for Referee {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("..")
    }
}

/// Each parameter of a model, and each general one, with its two ends; from the JSON Schema.
fn ends(model: &str) -> Vec<(String, [String; 2])> {
    static SCHEMA: std::sync::LazyLock<serde_json::Value> =
        std::sync::LazyLock::new(|| serde_json::from_str(&Folder::new().run("schema")).unwrap());
    let tables = [
        (String::new(), &SCHEMA["properties"]),
        (format!("{model}."), &SCHEMA["properties"][model]["properties"]),
    ];
    let entries = tables.iter().flat_map(|(prefix, table)| {
        table
            .as_object()
            .unwrap()
            .iter()
            .map(move |(name, entry)| (format!("{prefix}{name}"), entry))
    });
    let ends = entries.filter_map(|(key, entry)| match entry["type"].as_str()? {
        "boolean" => Some((key, ["false".into(), "true".into()])),
        _ => Some((key, [entry.get("minimum")?.to_string(), entry.get("maximum")?.to_string()])),
    });
    ends.collect()
}

const MODELS: [&str; 5] = ["biocrowds", "social-force", "steering", "formation", "tangent"];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn in_random_rooms_everyone_arrives_and_nobody_passes_a_wall((text, mut referee) in rooms(), model in 0..2_usize) {
        let mut simulation = start(&format!("model = '{}'\n{text}", MODELS[model]));
        while !referee.step(&mut simulation)?.is_empty() || simulation.time() < 5.0 {
            prop_assert!(simulation.time() < 400.0, "stuck: {:?}", simulation.agents());
        }
        prop_assert_eq!(simulation.counts().unwrap().arrived, simulation.scenario().agent_count());
    }

    #[test]
    fn nobody_leaps_a_wall_though_a_step_is_longer_than_a_body((text, mut referee) in rooms()) {
        // They have no route, run at the walls, and do not mind them.
        let runners = "[[groups]]\ncount = 12\nstart = 'anywhere'\nspeed = 38\nmode = 'wander'\n";
        let steering = "agility = 18, wander_distance = 0, wander_jitter = 50, max_force = 200, avoidance = 0, side_push = 0";
        let mut simulation = start(&format!("model = 'steering'\nsteering = {{ {steering} }}\n{text}{runners}"));
        (0..100).try_for_each(|_| referee.step(&mut simulation).map(drop))?;
        prop_assert!(referee.leaps > 20, "only {} steps were long enough to tell", referee.leaps);
    }

    #[test]
    fn going_by_sight_finds_the_way_through_random_rooms((text, _) in rooms(), pace in prop_oneof![Just(1.0), Just(10.0)]) {
        time_until_all_arrive(&mut start(&format!("model = 'tangent'\npace = {pace}\n{text}")), 10.0 + 900.0 / pace);
    }

    #[test]
    fn every_slider_at_its_ends_loses_nobody((text, referee) in rooms(), picks in prop::collection::vec(any::<Index>(), 40)) {
        for model in MODELS {
            let settings: String = ends(model).iter().zip(&picks).map(|((key, ends), pick)| format!("{key} = {}\n", pick.get(ends))).collect();
            let mut simulation = match try_start(&format!("model = '{model}'\n{settings}{text}")) {
                Err(error @ Error::Input { .. }) => return Err(TestCaseError::fail(format!("{error}\n{settings}"))),
                other => other.unwrap(),
            };
            let mut referee = referee.clone();
            (0..8).try_for_each(|_| referee.step(&mut simulation).map(drop)).map_err(|error| TestCaseError::fail(format!("{model}: {error}\n{settings}")))?;
        }
    }
}

#[test]
fn a_fast_agent_stops_at_a_thin_wall() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "model = '{model}'\ntime_step = 1\npace = 10\nformation = {{ leader_speed = 30, leader_heading = 0 }}
             world = {{ size = [60, 4], obstacles = [{{ rect = [30, 0, 30.01, 4] }}] }}
             [[groups]]\ncount = 5\nstart.rect = [1, 0, 9, 4]\ngoal.direction = [1, 0]\nspeed = 100"
        ));
        let mut farthest = 0.0_f64;
        for _ in 0..8 {
            simulation.step().unwrap();
            farthest = simulation
                .agents()
                .unwrap()
                .iter()
                .map(|agent| agent.position[0])
                .fold(farthest, f64::max);
        }
        assert!((15.0..29.801).contains(&farthest), "{model}: {farthest}");
    }
}

#[test]
fn bodies_stay_apart_and_out_of_walls_at_the_rim_of_the_largest_world() {
    let mut simulation = start(
        "world = { size = [32000, 32000], obstacles = [{ wkt = 'POLYGON ((31900 32000, 32000 31900, 32000 32000, 31900 32000))' }] }
         [[groups]]\ncount = 150\nstart.rect = [31920, 31950, 31935, 31965]\ngoal.direction = [1, 0.5]",
    );
    for _ in 0..30 {
        simulation.advance(30).unwrap();
        let agents = simulation.agents().unwrap();
        for (index, agent) in agents.iter().enumerate() {
            assert!(
                (63_900.0 - agent.position[0] - agent.position[1]) / 2_f64.sqrt() > 0.195,
                "{agent:?}"
            );
            assert!(
                agents[..index].iter().all(|other| distance(agent.position, other.position) > 0.39),
                "{agent:?}"
            );
        }
    }
}
