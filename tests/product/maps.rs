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
