use glam::DVec2;
use proptest::prelude::*;

use super::{
    Anchors, CLOSED_DOOR, Destination, Graph, Layer, NavMesh, Scratch, Search, ShortestPathMap,
    Traversal,
};
use crate::{
    map::{Area, Bounds, shape::nearest_on_segment},
    random::Random,
};

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Area {
    Area::rectangle(Bounds { low: DVec2::new(x0, y0), high: DVec2::new(x1, y1) })
}

/// Star-shaped obstacles that overlap each other and the edge.
fn random_ground(random: &mut Random) -> Area {
    let star = |_| {
        let (centre, corners) = (
            DVec2::new(random.between(0.0, 40.0), random.between(0.0, 30.0)),
            random.between(3.0, 8.0) as usize,
        );
        let corner = |k| {
            centre
                + random.between(1.0, 6.0)
                    * DVec2::from_angle(
                        (k as f64 + 0.8 * random.unit()) / corners as f64 * std::f64::consts::TAU,
                    )
        };
        Area::from_polygon(&[(0..corners).map(corner).collect()]).0
    };
    rectangle(0.0, 0.0, 40.0, 30.0).minus(&Area::union(&(0..12).map(star).collect::<Vec<_>>()))
}

fn random_point(area: &Area, random: &mut Random) -> DVec2 {
    std::iter::repeat_with(|| DVec2::new(random.between(0.0, 40.0), random.between(0.0, 30.0)))
        .find(|&point| area.contains(point))
        .unwrap()
}

/// Dijkstra over every pair of corners, each tested against every edge.
fn brute_force(area: &Area, from: DVec2, to: DVec2) -> Option<f64> {
    let edges: Vec<_> = area.edges().collect();
    let crosses = |p: DVec2, q: DVec2, [a, b]: [DVec2; 2]| {
        (q - p).perp_dot(a - p) * (q - p).perp_dot(b - p) < -1e-9
            && (b - a).perp_dot(p - a) * (b - a).perp_dot(q - a) < -1e-9
    };
    // A line through a third corner is no loss: the way can stop there.
    let touches = |p: DVec2, q: DVec2, corner: DVec2| {
        corner != p && corner != q && nearest_on_segment(corner, [p, q]).distance(corner) < 1e-6
    };
    let sees = |p: DVec2, q: DVec2| {
        !edges.iter().any(|&edge| crosses(p, q, edge) || touches(p, q, edge[0]))
            && (edges.contains(&[p, q]) || edges.contains(&[q, p]) || area.contains(p.midpoint(q)))
    };
    let mut open: Vec<_> = area
        .rings()
        .flatten()
        .chain([to])
        .map(|point| (point, f64::INFINITY))
        .chain([(from, 0.0)])
        .collect();
    loop {
        let nearest = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1))?;
        let (point, walked) = open.swap_remove(nearest);
        if point == to || walked.is_infinite() {
            return walked.is_finite().then_some(walked);
        }
        open.iter_mut()
            .filter(|(other, known)| {
                walked + point.distance(*other) < *known && sees(point, *other)
            })
            .for_each(|(other, known)| *known = walked + point.distance(*other));
    }
}

fn length(way: &[DVec2]) -> f64 {
    way.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

fn shortest(area: &Area, clearance: f64, from: [f64; 2], to: [f64; 2]) -> Option<f64> {
    let mesh = NavMesh::new(area, clearance);
    Search::new(&mesh, &Graph::new(&mesh))
        .route(from.into(), to.into(), 1e-6)
        .map(|route| route.length)
}

fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    a.is_some() == b.is_some() && (a.unwrap_or(0.0) - b.unwrap_or(0.0)).abs() < 1e-5
}

proptest! {
    #![proptest_config(crate::tests::seeded(30))]

    #[test]
    fn a_star_and_the_field_find_what_brute_force_finds(seed: u64) {
        let random = &mut Random::new(&[seed]);
        let area = random_ground(random);
        let mesh = NavMesh::new(&area, 0.0);
        let (graph, goal) = (Graph::new(&mesh), random_point(&area, random));
        let (mut search, map) = (Search::new(&mesh, &graph), ShortestPathMap::new(&mesh, &Destination::Points(vec![goal])));
        for _ in 0..6 {
            let from = random_point(&area, random);
            let expected = brute_force(&area, from, goal);
            prop_assert!(agree(search.route(from, goal, 0.0).map(|route| route.length), expected));
            prop_assert!(agree(map.way(&mesh, from, 0.0).map(|way| length(&way)), expected));
        }
    }

    #[test]
    fn the_field_leads_to_the_nearest_part_of_a_region_and_keeps_its_clearance(seed: u64, clearance in 0.1..0.6) {
        let random = &mut Random::new(&[seed]);
        let area = random_ground(random);
        let mesh = NavMesh::new(&area, clearance);
        let corner = random_point(&mesh.area, random);
        let region = rectangle(corner.x - 1.0, corner.y - 0.2, corner.x + 5.0, corner.y + 2.0).within(&mesh.area);
        let (graph, map) = (Graph::new(&mesh), ShortestPathMap::new(&mesh, &Destination::Region(region.clone())));
        let rim: Vec<_> = region.edges().flat_map(|[a, b]| (0..60).map(move |k| a.lerp(b, f64::from(k) / 60.0))).collect();
        let mut search = Search::new(&mesh, &graph);
        for from in (0..4).map(|_| random_point(&mesh.area, random)).filter(|&from| !region.contains(from)) {
            let sampled = rim.iter().filter_map(|&to| Some(search.route(from, to, 1e-4)?.length)).reduce(f64::min);
            let way = map.way(&mesh, from, 0.0);
            prop_assert_eq!(way.is_some(), sampled.is_some());
            let Some((way, sampled)) = way.zip(sampled) else { continue };
            prop_assert!((-1e-3..0.05).contains(&(sampled - length(&way))), "{} against {sampled}", length(&way));
            for point in way.windows(2).flat_map(|pair| (0..=20).map(|k| pair[0].lerp(pair[1], f64::from(k) / 20.0))) {
                prop_assert!(area.edges().all(|edge| nearest_on_segment(point, edge).distance(point) > clearance - 1e-4));
            }
        }
    }

    #[test]
    fn a_closed_patch_is_gone_round_as_an_obstacle_is_and_passed_only_if_there_is_no_other_way(seed: u64) {
        let random = &mut Random::new(&[seed]);
        let area = random_ground(random);
        let mut door = |[width, height]: [f64; 2]| {
            let low = DVec2::new(random.between(-5.0, 30.0), random.between(-5.0, 20.0));
            rectangle(low.x, low.y, low.x + width, low.y + height)
        };
        let closed = Area::union(&[door([0.5, 32.0]), door([30.0, 0.5])]);
        let zones = vec![(closed.clone(), Traversal::LEVEL), (door([3.0, 4.0]).minus(&closed.mitred(0.1)), Traversal::LEVEL)];
        let layer = Layer { area: area.clone(), shift: DVec2::ZERO, traversal: Traversal::LEVEL, zones };
        let (mesh, free) = (NavMesh::layered(&[layer], &[], 0.0).with_closed(&closed), area.minus(&closed));
        let clear = area.minus(&closed.mitred(0.1));
        let goal = random_point(&clear, random);
        let map = ShortestPathMap::new(&mesh, &Destination::Points(vec![goal]));
        for from in (0..4).map(|_| random_point(&clear, random)) {
            match (brute_force(&free, from, goal), map.distance(&mesh, from)) {
                (Some(expected), Some(found)) => prop_assert!((found - expected).abs() < 0.1, "{found} against {expected}"),
                (None, Some(found)) => prop_assert!(found > CLOSED_DOOR),
                (_, None) => prop_assert_eq!(brute_force(&area, from, goal), None),
            }
        }
    }

    #[test]
    fn a_partial_map_is_exact_within_its_reach_and_its_parents_lead_to_a_complete_one(seed: u64) {
        let random = &mut Random::new(&[seed]);
        let mesh = NavMesh::new(&random_ground(random), 0.2);
        let mut point = || mesh.nearest(random_point(&mesh.area, random), 0.0).unwrap();
        let (points, mut anchors): (Vec<_>, _) = ((0..60).map(|_| point()).collect(), Anchors::default());
        let chosen = [anchors.add(&mesh, &points[..40], 2), anchors.add(&mesh, &points[40..], 0)].concat();
        prop_assert!(points.iter().zip(chosen).all(|(point, own)| anchors.list[own as usize].triangle == point.0));
        let (scratch, mut partial) = (&mut Scratch::default(), 0);
        for (index, anchor) in (0..).zip(&anchors.list) {
            let destination = Destination::Points(vec![anchor.point]);
            let (whole, (map, parent)) = (ShortestPathMap::new(&mesh, &destination), anchors.map_of(index, &mesh, &destination, 2.0, scratch));
            if let Some(parent) = parent {
                let from_parent = whole.distance(&mesh, anchors.list[parent.anchor as usize].point);
                prop_assert!(parent.anchor < index && agree(from_parent, Some(parent.cost)) && parent.reach > 2.0 * parent.cost);
                partial += usize::from(map.cones.len() < whole.cones.len());
            }
            for (_, from) in (0..20).map(|_| point()) {
                let (exact, found) = (whole.distance(&mesh, from), map.distance(&mesh, from));
                let reach = parent.map_or(f64::INFINITY, |parent| parent.reach);
                let is_within = |distance: Option<f64>| distance.is_some_and(|distance| distance < reach);
                prop_assert!(if is_within(exact) { agree(exact, found) } else { !is_within(found) }, "{exact:?} and {found:?}");
            }
        }
        prop_assert!(partial > 20);
    }

    #[test]
    fn on_grids_with_their_straight_runs_and_touching_corners_the_two_searches_agree(seed: u64) {
        let random = &mut Random::new(&[seed]);
        let mut cell = || DVec2::new(random.between(0.0, 14.0), random.between(0.0, 14.0)).floor();
        let blocks: Vec<_> = (0..55).map(|_| cell()).map(|low| Area::rectangle(Bounds { low, high: low + 1.0 })).collect();
        let mesh = NavMesh::new(&rectangle(0.0, 0.0, 14.0, 14.0).minus(&Area::union(&blocks)), 0.0);
        let (graph, goal) = (Graph::new(&mesh), cell() + 0.5);
        let (mut search, map) = (Search::new(&mesh, &graph), ShortestPathMap::new(&mesh, &Destination::Points(vec![goal])));
        for from in (0..30).map(|_| cell() + 0.5) {
            let by_graph = search.route(from, goal, 0.0).map(|route| route.length);
            prop_assert!(agree(by_graph, search.route(goal, from, 0.0).map(|route| route.length)));
            prop_assert!(agree(by_graph, map.distance(&mesh, from)), "from {from} to {goal}");
        }
    }
}

#[test]
fn nothing_passes_where_two_obstacles_touch() {
    let ground = rectangle(0.0, 0.0, 4.0, 4.0)
        .minus(&Area::union(&[rectangle(0.0, 0.0, 2.0, 2.0), rectangle(2.0, 2.0, 4.0, 4.0)]));
    assert_eq!(shortest(&ground, 0.0, [1.0, 3.0], [3.0, 1.0]), None);
}

#[test]
fn nobody_is_sent_through_a_slit() {
    let ground = rectangle(0.0, 0.0, 10.0, 10.0)
        .minus(&Area::union(&[rectangle(5.0, 0.0, 5.2, 1.85), rectangle(5.0, 2.15, 5.2, 8.0)]));
    assert!(agree(shortest(&ground, 0.14, [2.0, 2.0], [8.0, 2.0]), Some(6.0)));
    assert!(shortest(&ground, 0.16, [2.0, 2.0], [8.0, 2.0]).unwrap() > 13.0);
}

#[test]
fn a_stored_graph_comes_back_unless_it_is_stale_or_damaged() {
    let ground = random_ground(&mut Random::new(&[7]));
    let mesh = NavMesh::new(&ground, 0.2);
    let (graph, other) = (Graph::new(&mesh), NavMesh::new(&ground, 0.25));
    let text = String::from_utf8(graph.to_bytes(&mesh).unwrap()).unwrap();
    assert_eq!(Graph::from_bytes(text.as_bytes(), &mesh), Ok(graph));
    assert!(Graph::from_bytes(text.as_bytes(), &other).unwrap_err().contains("another map"));
    assert!(
        Graph::from_bytes(text.replace("\"version\":1", "\"version\":2").as_bytes(), &mesh)
            .unwrap_err()
            .contains("version")
    );
    for damaged in [&text[..text.len() / 2], &text.replacen("],[", ",1],[", 1).replace("[,1", "[1")]
    {
        assert_eq!(Graph::from_bytes(damaged.as_bytes(), &mesh), Err("is damaged"));
    }
}
