//! Maps whose few lines cross in too many places.

use glam::DVec2;
use proptest::prelude::*;
use serde_json::json;

use super::{assert_refused, dxf::drawing, osm::feature};
use crate::{
    Scenario,
    map::{Crossings, Options},
    random::Random,
};

const TOO_MANY: &str = "corners, over the limit";

/// Thin boxes that cross like a lattice.
fn lattice() -> impl Iterator<Item = [u32; 4]> {
    (0..700).flat_map(|k| [[0, 4 * k, 2900, 4 * k + 1], [4 * k, 0, 4 * k + 1, 2900]])
}

#[test]
fn every_vector_format_refuses_a_lattice_before_it_is_crossed() {
    let options = Options { degrees: Some(false), scale: Some(1.0), ..Options::default() };
    let polygons = lattice()
        .map(|[a, b, c, d]| format!("POLYGON (({a} {b}, {c} {b}, {c} {d}, {a} {d}, {a} {b}))\n"));
    let fences = lattice().map(|[a, b, c, d]| {
        format!("{}\n", feature("barrier=fence", "LineString", json!([[a, b], [c, d]])))
    });
    let block = |name, end| format!("0 BLOCK 2 {name} 0 LINE 8 walls {end} 4000 0 ENDBLK");
    let arrays = drawing(
        &format!("0 SECTION 2 BLOCKS {} {} 0 ENDSEC", block("x", 11), block("y", 21)),
        &["0 INSERT 2 x 71 1001 45 4", "0 INSERT 2 y 70 1001 44 4"],
    );
    for text in [polygons.collect(), fences.collect(), arrays] {
        assert_refused(text, &options, TOO_MANY);
    }
    let obstacles: Vec<_> = lattice().map(|corners| format!("{{ rect = {corners:?} }}")).collect();
    let text = format!(
        "version = 1\nworld = {{ size = [3000, 3000], obstacles = [{}] }}",
        obstacles.join(", ")
    );
    assert!(Scenario::from_toml(&text).unwrap_err().to_string().contains(TOO_MANY));
}

#[test]
fn a_large_map_is_estimated_from_a_sample() {
    // Each of 20,000 crosses is two thin lines, whose edges meet in four corners.
    let mut crossings = Crossings::default();
    for x in (0..20_000).map(f64::from) {
        crossings.add_line(&[[x, 0.0].into(), [x + 0.5, 1.0].into()], 0.0);
        crossings.add_line(&[[x, 1.0].into(), [x + 0.5, 0.0].into()], 0.0);
        crossings.add_line(&[[x, 2.0].into(), [x + 0.5, 3.0].into()], 0.0);
    }
    assert!((crossings.corners() / 80_000.0 - 1.0).abs() < 0.02);
}

proptest! {
    #![proptest_config(crate::tests::seeded(32))]

    #[test]
    fn the_count_is_that_of_all_pairs_however_often_a_side_is_drawn(seed: u64) {
        let mut random = Random::new(&[seed]);
        let ring: Vec<_> = (0..40).map(|_| DVec2::new(random.unit(), random.unit())).collect();
        let sides: Vec<_> = (0..40).map(|k| geo::Line::new(ring[k].to_array(), ring[(k + 1) % 40].to_array())).collect();
        let cross = |a: usize, b: usize| geo::line_intersection::line_intersection(sides[a], sides[b]).is_some_and(|it| it.is_proper());
        let pairs = (0..40).flat_map(|a| (0..a).filter(move |&b| cross(a, b))).count();
        let mut crossings = Crossings::default();
        crossings.add_ring(&ring);
        crossings.add_ring(&ring.iter().rev().copied().collect::<Vec<_>>());
        prop_assert!((crossings.corners() - pairs as f64).abs() < 1e-6);
    }
}
