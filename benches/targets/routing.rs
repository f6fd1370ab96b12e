//! Building graphs, answering queries, and what routes add to a step.

use throng::{Gpu, Scenario, unstable::Routes};

use super::{CYCLE, at_most, changed, in_turn, seconds, stepper};

fn scenario(text: &str) -> Scenario {
    Scenario::from_toml(&format!("version = 1\n{text}")).unwrap()
}

/// Over a thousand free-standing buildings, with a road round them.
const DISTRICT: &str = "world = { size = [1400, 1400], district = 1 }\n";

/// Blocks with streets between them that run at a slant, so that every side is a staircase.
fn street_raster() -> String {
    let cell = |x: f64, y: f64| {
        let (along, across) = (
            0.92 * x + 0.39 * y + 9.0 * (y / 70.0).sin(),
            0.92 * y - 0.39 * x + 7.0 * (x / 55.0).sin(),
        );
        if along.rem_euclid(41.0) < 8.0 || across.rem_euclid(29.0) < 6.0 { '.' } else { '@' }
    };
    let rows = (0..1024)
        .map(|y| (0..1024).map(|x| cell(x.into(), y.into())).chain(['\n']).collect::<String>());
    format!("type octile\nheight 1024\nwidth 1024\nmap\n{}", rows.collect::<String>())
}

pub fn targets(gpu: &Gpu) {
    at_most(
        "seconds to the graph of a district of 1,000 buildings",
        seconds(|| drop(Routes::new(&scenario(DISTRICT), 0.2))),
        2.0,
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("streets.map");
    std::fs::write(&path, street_raster()).unwrap();
    at_most(
        "seconds to the graph of a 1024 x 1024 street raster",
        seconds(|| drop(Routes::new(&scenario(&format!("world.map = {path:?}")), 0.2))),
        10.0,
    );
    beside_polyanya();

    let goals = (0..16)
        .map(|k| format!("{{ circle = [{}, {}, 3] }}", 100 + 150 * (k / 2), [4, 1396][k % 2]));
    let aimless = scenario(&format!(
        "routing = 'shortest'\n{DISTRICT}[[groups]]\ncount = '200k'\nstart = 'anywhere'"
    ));
    let routed = changed(
        aimless.clone(),
        &[("groups.0.goal", &format!("{{ choice = [{}] }}", goals.collect::<Vec<_>>().join(", ")))],
    );
    let [without, with] =
        in_turn(9, [&mut stepper(gpu, &aimless, 4), &mut stepper(gpu, &routed, 4)]);
    at_most(
        "per cent that routes to 16 goals add to a step in that district",
        100.0 * (with / without - 1.0),
        25.0,
    );

    let city = |routing| {
        changed(Scenario::load("city").unwrap(), &[("agents", "100k"), ("routing", routing)])
    };
    // The first round is not counted. The others are whole cycles of the passes.
    let [shortest, quickest] = in_turn(
        7,
        [&mut stepper(gpu, &city("shortest"), CYCLE), &mut stepper(gpu, &city("quickest"), CYCLE)],
    );
    at_most(
        "per cent that quickest routing adds to a step of `city` at 100k",
        100.0 * (quickest / shortest - 1.0),
        25.0,
    );

    let crowd = |side: u32| {
        scenario(&format!(
            "world = {{ size = [{side}, {side}], obstacles = [{{ rect = [185, 60, 190, 140] }}] }}\n[[groups]]\ncount = '10k'\nstart.rect = [20, 20, 180, 180]\ngoal.rect = [195, 0, 200, 200]"
        ))
    };
    let [small, vast] =
        in_turn(9, [&mut stepper(gpu, &crowd(200), CYCLE), &mut stepper(gpu, &crowd(5000), CYCLE)]);
    at_most("a step of 10,000 in a 5 km world over one in a 200 m world", vast / small, 2.0);
}

fn beside_polyanya() {
    let routes = Routes::new(&scenario(DISTRICT), 0.0);
    let mut rings = routes.rings().into_iter().map(|ring| {
        ring.into_iter().map(|corner| corner.map(|part| part as f32).into()).collect::<Vec<_>>()
    });
    let mut triangulation = polyanya::Triangulation::from_outer_edges(&rings.next().unwrap());
    let buildings = rings.len();
    triangulation.add_obstacles(rings);
    let mut mesh = triangulation.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();

    // Evenly spread ends, of which those in a building are dropped.
    let end = |k: u32| {
        [0.754_877_666, 0.569_840_291].map(|step| (f64::from(k) * step).fract() * 1390.0 - 695.0)
    };
    let mut queries: Vec<_> = (0..3000).map(|k| [end(k), end(k * 7 + 5000)]).collect();
    let mut lengths = routes.lengths(&queries).into_iter();
    queries.retain(|_| lengths.next().flatten().is_some());
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    let ask = |ends: &[[f64; 2]; 2]| {
        let [from, to] =
            ends.map(|end| polyanya::Coords::on_mesh(end.map(|part| part as f32).into()));
        mesh.path(from, to).map(|path| f64::from(path.length))
    };
    let times = in_turn(
        3,
        [&mut || ours = routes.lengths(&queries), &mut || {
            theirs = queries.iter().map(ask).collect()
        }],
    );
    let same = ours
        .iter()
        .zip(&theirs)
        .filter(|(a, b)| a.zip(**b).is_some_and(|(a, b)| (a - b).abs() < 0.01))
        .count();
    let [ours, theirs] = times.map(|time| 1e6 * time / queries.len() as f64);
    println!(
        "     a query among {buildings} buildings: A* {ours:.0} µs, polyanya {theirs:.0} µs; {same} of {} lengths agree",
        queries.len()
    );
}
