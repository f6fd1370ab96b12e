//! Routes and neighbours across floors.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
};

use glam::{DVec2, IVec2};

use super::start;
use crate::{
    Scenario,
    route::{Destination, Graph, NavMesh, Network, ShortestPathMap, Traffic},
    scenario::{Terrain, World},
};

/// Stairs, an escalator down and a tapered ramp between two halls, and a slow strip right across one.
const HALLS: &str = "world = { size = [20, 14], obstacles = [{ rect = [4, 4, 4.5, 9] }] }
    floors = [{ name = 'upper', height = 1, size = [20, 14], obstacles = [{ rect = [15, 3, 16, 11] }] }]
    stairs = [
        { from.line = [8, 1, 8, 3], to = { floor = 'upper', line = [12, 1, 12, 3] } },
        { kind = 'escalator', to.line = [8, 6, 8, 7], from = { floor = 'upper', line = [12, 6, 12, 7] } },
        { kind = 'ramp', from.line = [13, 10.5, 13, 12.5], to = { floor = 'upper', line = [6, 11, 6, 12] } },
    ]
    zones = [{ rect = [2, 0, 3, 14], pace = 0.5 }]
    [[groups]]\ncount = 0\nstart = 'anywhere'\n";

fn read(text: &str) -> (Scenario, Terrain) {
    let scenario = Scenario::from_toml(&format!("version = 1\n{text}")).unwrap();
    let terrain = Terrain::open(&scenario);
    (scenario, terrain)
}

/// Dijkstra's search over a lattice on each chart, with each step timed by the ground under it.
fn lattice_times(world: &World, mesh: &NavMesh, goal: (usize, IVec2)) -> Vec<(DVec2, f64)> {
    const SPACING: f64 = 0.1;
    let in_plan = |node: IVec2| (node.as_dvec2() + 0.5) * SPACING - world.frame.origin;
    let placed = |(chart, node): (usize, IVec2)| in_plan(node) + world.atlas.charts[chart].shift;
    let steps: Vec<_> = (-3..=3).flat_map(|x| (-3..=3).map(move |y| IVec2::new(x, y))).collect();
    let (mut times, mut open) =
        (HashMap::new(), BinaryHeap::from([Reverse((0, goal.0, goal.1.to_array()))]));
    let mut traversals = HashMap::new();
    while let Some(Reverse((bits, chart, node))) = open.pop() {
        let (node, time) = (IVec2::from(node), f64::from_bits(bits));
        if times.contains_key(&(chart, node)) {
            continue;
        }
        times.insert((chart, node), time);
        for &step in &steps {
            let [here, there] = [node, node + step].map(in_plan);
            let is_crossed = |[a, b]: [DVec2; 2]| {
                (b - a).perp_dot(here - a) * (b - a).perp_dot(there - a) < 0.0
                    && (there - here).perp_dot(a - here) * (there - here).perp_dot(b - here) < 0.0
            };
            let join = (world.joins.iter())
                .find(|join| [join.floor, join.flight].contains(&chart) && is_crossed(join.line()));
            let from = (join.map_or(chart, |join| join.floor + join.flight - chart), node + step);
            let traversal = traversals.entry(from).or_insert_with(|| {
                mesh.nearest(placed(from), 0.0).map(|(own, _)| mesh.patch(own).traversal)
            });
            let Some(traversal) = traversal.filter(|_| !times.contains_key(&from)) else {
                continue;
            };
            let is_along = (here - there).dot(traversal.axis) >= 0.0;
            if is_along || traversal.traffic != Traffic::Conveyed {
                let ease = if traversal.traffic == Traffic::Conveyed {
                    crate::tuning::RIDING_COST
                } else {
                    1.0
                };
                let time =
                    time + ease * here.distance(there) / traversal.paces[usize::from(!is_along)];
                open.push(Reverse((time.to_bits(), from.0, from.1.to_array())));
            }
        }
    }
    let on_floors = times.into_iter().filter(|((chart, _), _)| *chart < world.floors.len());
    on_floors.map(|(node, time)| (placed(node), time)).collect()
}

#[test]
fn routes_across_floors_take_the_time_that_a_fine_lattice_finds() {
    let (scenario, terrain) = read(&HALLS.replace("pace = 0.5", "pace = 1"));
    let (world, mesh) = (&*scenario.world, terrain.mesh(0));
    for goal in [(0, IVec2::new(5, 70)), (1, IVec2::new(185, 70))] {
        let times = lattice_times(world, mesh, goal);
        let end = times.iter().find(|(_, time)| *time == 0.0).unwrap().0;
        let map = ShortestPathMap::new(mesh, &Destination::Points(vec![end]));
        assert!(times.len() > 40_000);
        for (point, time) in times {
            let found = map.distance(mesh, point).unwrap();
            assert!(
                (found - time).abs() < 0.3 + 0.03 * time,
                "{}: {found}, {time}",
                world.show(point)
            );
        }
    }
}

#[test]
fn a_goals_tree_has_the_lengths_of_its_map() {
    let (scenario, terrain) = read(HALLS);
    let (world, mesh) = (&*scenario.world, terrain.mesh(0));
    let network = Network::new(mesh, &Graph::new(mesh));
    for (floor, point) in [(0, [0.5, 7.0]), (1, [18.5, 7.0]), (1, [14.0, 2.0])] {
        let goal = Destination::Points(vec![world.frame_of(floor).inward(point.into())]);
        let (tree, map) = (network.tree(mesh, &goal), ShortestPathMap::new(mesh, &goal));
        assert!(tree.len() > 40);
        for (vertex, branch) in mesh.corner_vertices().zip(tree) {
            // A tree's links are tangents, so it is exact only at the corners that paths bend round.
            let is_bend = map.cones.iter().any(|cone| cone.corner == vertex);
            let excess = branch.distance - map.distance(mesh, mesh.placed(vertex)).unwrap();
            assert!(
                excess > -0.01 && (excess < 0.01 || !is_bend),
                "{}: {excess}",
                world.show(mesh.placed(vertex))
            );
        }
    }
}

#[test]
fn neighbours_are_found_through_a_join_and_not_through_a_floor() {
    let closest = |first: &str, second: &str| {
        let group =
            |start: &str| format!("[[groups]]\nspeed = 0\nstart = {{ points = [{start} }}\n");
        let mut simulation =
            start(&format!("measure.closest = true\n{HALLS}{}{}", group(first), group(second)));
        simulation.step().unwrap();
        simulation.request_snapshot().wait().unwrap().closest.filter(|gap| *gap < 1.9)
    };
    let cases = [
        ("[7.7, 2]]", "[8.4, 2]], floor = 'stairs 0'", Some(0.3)),
        ("[11.7, 1.6]], floor = 'stairs 0'", "[12.3, 2.4]], floor = 'upper'", Some(0.6)),
        ("[11.7, 2]], floor = 'stairs 0'", "[12.3, 2]]", None),
        ("[7.7, 2]]", "[7.7, 2.1]], floor = 'upper'", None),
        ("[9, 3.3]]", "[9, 2.7]], floor = 'stairs 0'", None),
    ];
    for (first, second, gap) in cases {
        let found = closest(first, second);
        assert_eq!(found.map(|gap| (gap * 100.0).round() / 100.0), gap, "{first} and {second}");
    }
}

#[test]
fn a_crowd_that_starts_anywhere_starts_apart_across_the_joins() {
    let text = HALLS.replace("count = 0", "count = 1600\nspeed = 0");
    let mut simulation = start(&format!("measure.closest = true\n{text}"));
    let agents = simulation.agents().unwrap();
    assert_eq!(
        [0, 1, 2, 3, 4].map(|floor| agents.iter().any(|agent| agent.floor == floor)),
        [true, true, true, false, true]
    );
    simulation.step().unwrap();
    assert!(simulation.request_snapshot().wait().unwrap().closest.unwrap() >= 0.0);
}
