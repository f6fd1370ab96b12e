//! Maps from the file to the results.

use crate::support::{Folder, csv_rows, outcome, python};

const TWO_ROOMS: &str =
    "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 9, 0 0)), ((12 0, 20 0, 20 9, 12 9, 12 0)))";

#[test]
fn check_draws_a_map_even_if_its_crowd_is_refused() {
    let folder = Folder::new();
    folder.write("a.wkt", TWO_ROOMS);
    folder.run("check a.wkt --png with.png --size 160x90");
    let refused = folder.try_run("check a.wkt --agents 5000 --png without.png --size 160x90");
    assert!(refused.code == Some(2) && refused.stderr.contains("do not fit"), "{}", refused.stderr);
    let [with, without] =
        ["with.png", "without.png"].map(|name| image::open(folder.path(name)).unwrap().into_rgb8());
    let [room, gap, other] = [40, 84, 120].map(|x| without.get_pixel(x, 40)[2]);
    assert!(room > gap + 15 && other > gap + 15 && with != without, "{room} {gap} {other}");
}

#[test]
fn a_route_goes_round_the_layers_that_are_named() {
    let folder = Folder::new();
    let plan = "0 SECTION 2 ENTITIES 0 LINE 8 X 10 5 20 -4 11 5 21 4 0 LINE 8 Y 10 2 20 -9 11 2 21 9 0 ENDSEC 0 EOF";
    folder.write("a.dxf", plan.replace(' ', "\n"));
    let rows = csv_rows(
        &folder.run("route a.dxf --from 2,0 --to 8,0 --clearance 0 --set world.layers.walls=x"),
    );
    assert!((rows[1][4].parse::<f64>().unwrap() - 10.06).abs() < 0.01, "{rows:?}");
}

#[test]
fn sqlite_warns_of_ground_in_pieces_only_if_people_are_in_several() {
    let folder = Folder::new();
    let scenario = |points| {
        format!(
            "version = 1\nworld.walkable.wkt = '{TWO_ROOMS}'\n[[groups]]\nstart.points = {points}"
        )
    };
    for (points, warns) in [("[[3, 3]]", false), ("[[3, 3], [15, 3]]", true)] {
        folder.write("a.toml", scenario(points));
        let said = folder.try_run("run a.toml --steps 1 --out a.sqlite").stderr;
        assert_eq!(said.contains("in 2 pieces"), warns, "{said}");
    }
}

#[test]
#[ignore = "needs PedPy; scripts/test runs it"]
fn pedpy_takes_the_ground_round_houses_that_share_walls() {
    let folder = Folder::new();
    let house = |[west, south, east, north]: [u32; 4]| {
        let corners = [(west, south), (east, south), (east, north), (west, north), (west, south)];
        let corners = corners.map(|(x, y)| format!("[8.000{x}, 50.000{y}]")).join(", ");
        format!("{{\"type\": \"Polygon\", \"coordinates\": [[{corners}]]}}\n")
    };
    folder.write(
        "a.geojsonl",
        [[0, 0, 9, 1], [0, 1, 2, 3], [2, 1, 5, 2], [5, 1, 8, 4], [8, 4, 9, 9]].map(house).concat(),
    );
    folder.run("run a.geojsonl --agents 10 --steps 1 --out a.sqlite");
    let script = "import pathlib, pedpy, sys; print(pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=pathlib.Path(sys.argv[1])).polygon.minimum_clearance)";
    let printed = outcome(python().args(["-c", script]).arg(folder.path("a.sqlite")));
    assert!(
        printed.stdout.trim().parse::<f64>().is_ok_and(|metres| metres > 1e-4),
        "{}{}",
        printed.stdout,
        printed.stderr
    );
}

#[test]
fn a_throttled_exit_of_jupedsim_passes_its_rate_and_its_translation_runs_the_same() {
    let folder = Folder::new();
    folder.write("geometry.wkt", "POLYGON ((0 0, 12 0, 12 10, 8 10, 8 4, 0 4, 0 0))");
    for rate in [0.4, 1.2] {
        let config = serde_json::json!({
            "exits": { "out": { "coordinates": [[8, 9.7], [12, 9.7], [12, 10], [8, 10]], "enable_throughput_throttling": true, "max_throughput": rate } },
            "distributions": { "in": { "coordinates": [[0, 0], [6, 0], [6, 4], [0, 4]], "parameters": { "number": 40 } } },
        });
        folder.write("config.json", config.to_string());
        let summary = folder.json("run config.json");
        let seconds = summary["exits"][0]["last"].as_f64().unwrap()
            - summary["exits"][0]["first"].as_f64().unwrap();
        assert!(
            summary["arrived"] == 40 && (39.0 / seconds / rate - 1.0).abs() < 0.1,
            "{seconds} s at {rate}"
        );
        folder.write("ours.toml", folder.run("check config.json --toml"));
        assert_eq!(folder.json("run ours.toml")["state_hash"], summary["state_hash"]);
    }
}

#[test]
fn the_indoor_levels_of_one_file_are_floors_that_a_stair_joins() {
    let folder = Folder::new();
    let feature = |tags: &str, kind: &str, coordinates: &str| {
        format!(
            r#"{{"type": "Feature", "properties": {{{tags}}}, "geometry": {{"type": "{kind}", "coordinates": {coordinates}}}}}"#
        )
    };
    let outline = "[[[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]]";
    let features = [
        feature(r#""building": "yes""#, "Polygon", outline),
        feature(r#""indoor": "corridor", "level": "0;1""#, "Polygon", outline),
        feature(r#""entrance": "main""#, "Point", "[0, 5]"),
        feature(
            r#""indoor": "room", "level": "1""#,
            "Polygon",
            "[[[15, 0], [20, 0], [20, 10], [15, 10], [15, 0]]]",
        ),
        feature(r#""door": "yes", "level": "1""#, "Point", "[15, 8]"),
    ];
    folder.write("hall.geojsonl", features.join("\n"));
    folder.write(
        "a.toml",
        "version = 1
        world = { map = 'hall.geojsonl', coordinates = 'metres', level = 0 }
        floors = [{ name = 'first', height = 3, map = 'hall.geojsonl', coordinates = 'metres', level = 1 }]
        stairs = [{ from.line = [5, 1, 5, 3], to = { floor = 'first', line = [11, 1, 11, 3] } }]
        groups = [{ count = 12, start = { rect = [16, 1, 19, 9], floor = 'first' }, goal.rect = [-9, 0, -8, 10] }]",
    );
    assert_eq!(folder.json("run a.toml --duration 90")["arrived"], 12);
}
