//! From an extract of OpenStreetMap to the first step.

use std::fmt::Write;

use throng::{Gpu, Scenario};

use super::{at_most, in_turn, stepper};

const HOUSES_A_BLOCK: usize = 10;

#[derive(Default)]
struct Extract {
    nodes: String,
    ways: String,
    last_id: usize,
}

impl Extract {
    /// From metres on a grid that bends, so that no two sides are in line.
    fn node(&mut self, [x, y]: [f64; 2], tag: &str) -> usize {
        let (east, north) = (x + 14.0 * (y / 130.0).sin(), y + 11.0 * (x / 170.0).sin());
        let (longitude, latitude) = (8.0 + east / 71_700.0, 50.0 + north / 111_230.0);
        self.last_id += 1;
        let id = self.last_id;
        let _ = writeln!(
            self.nodes,
            "<node id='{id}' lat='{latitude:.7}' lon='{longitude:.7}'>{tag}</node>"
        );
        id
    }

    fn way(&mut self, points: &[[f64; 2]], is_closed: bool, [key, value]: [&str; 2]) {
        let mut ids: Vec<_> = points.iter().map(|&point| self.node(point, "")).collect();
        ids.extend(is_closed.then(|| ids[0]));
        let references: String = ids.iter().map(|id| format!("<nd ref='{id}'/>")).collect();
        let _ = writeln!(
            self.ways,
            "<way id='{}'>{references}<tag k='{key}' v='{value}'/></way>",
            ids[0]
        );
    }
}

/// Blocks of two rows of houses with eight corners each, of which some touch, with a fence between
/// their gardens, a street and a tree.
fn town(buildings: usize) -> String {
    let (blocks, mut extract) = (buildings / HOUSES_A_BLOCK, Extract::default());
    let columns = (blocks as f64).sqrt().ceil() as usize;
    for block in 0..blocks {
        let (west, south) = (72.0 * (block % columns) as f64, 56.0 * (block / columns) as f64);
        for house in 0..HOUSES_A_BLOCK {
            let chance = |salt: f64| {
                (((block * HOUSES_A_BLOCK + house) as f64 * salt).sin() * 9999.0).rem_euclid(1.0)
            };
            let (width, depth) =
                (if chance(1.1) < 0.6 { 12.0 } else { 9.0 }, 9.0 + 3.0 * chance(2.3));
            let corners = [
                [0.0, 0.0],
                [width, 0.0],
                [width, depth],
                [7.0, depth],
                [7.0, depth + 3.0],
                [3.0, depth + 3.0],
                [3.0, depth],
                [0.0, depth],
            ];
            let placed = corners.map(|[x, y]| {
                [west + 12.0 * (house / 2) as f64 + x, south + [y, 44.0 - y][house % 2]]
            });
            extract.way(&placed, true, ["building", "house"]);
        }
        extract.way(
            &[[west, south + 22.0], [west + 60.0, south + 22.0]],
            false,
            ["barrier", "fence"],
        );
        extract.way(
            &[[west - 6.0, south + 50.0], [west - 6.0, south - 6.0], [west + 66.0, south - 6.0]],
            false,
            ["highway", "residential"],
        );
        extract.node([west + 30.0, south + 18.0], "<tag k='natural' v='tree'/>");
    }
    format!("<osm version='0.6'>\n{}{}</osm>\n", extract.nodes, extract.ways)
}

/// Each round opens a device of its own, and compiles the shaders.
pub fn targets(_: &Gpu) {
    let folder = tempfile::tempdir().unwrap();
    let [small, large] = &mut [2000, 20_000].map(|buildings| {
        let path = folder.path().join(format!("{buildings}.osm"));
        std::fs::write(&path, town(buildings)).unwrap();
        move || stepper(&Gpu::new().unwrap(), &Scenario::load(&path).unwrap(), 1)()
    });
    let [small, large] = in_turn(3, [small, large]);
    at_most("seconds from an extract of 20,000 buildings to the first step", large, 8.0);
    at_most("that over the same for 2,000", large / small, 13.0);
}
