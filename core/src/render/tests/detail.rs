//! Levels of detail, the times of day, and what the effect `details` draws.

use glam::DVec2;

use super::{
    effects::{colour_at, with},
    take,
};
use crate::{
    output::picture::Picture,
    render::{
        Camera, Effect, Light,
        camera::{OBLIQUE, TOP_DOWN},
    },
    sim::tests::start,
};

fn count(picture: &Picture, test: impl Fn([i32; 3]) -> bool) -> usize {
    picture.pixels.chunks(4).filter(|rgb| test([0, 1, 2].map(|k| rgb[k].into()))).count()
}

#[test]
fn a_crowd_covers_as_much_at_every_level_of_detail() {
    let points: Vec<_> = (0..64)
        .map(|k| {
            [
                488.0 + 1.6 * f64::from(k % 16),
                495.0 + 3.0 * f64::from(k / 16) + 0.37 * f64::from(k % 3),
            ]
        })
        .collect();
    for (model, effects) in
        [("custom", &[&[][..], &[Effect::People]]), ("steering", &[&[], &[Effect::Birds]])]
    {
        // The large group is out of view. Without it, the few would be drawn larger than life.
        let simulation = start(&format!(
            "model = '{model}'\nsolid = false\nworld = {{ size = [4000, 1000], obstacles = [{{ rect = [3000, 900, 3001, 901] }}] }}
             groups = [{{ start.points = {points:?} }}, {{ count = 100000, start.rect = [3500, 0, 4000, 500] }}]"
        ));
        for (effects, pitch) in
            effects.iter().flat_map(|effects| [(effects, 0.3), (effects, OBLIQUE)])
        {
            let mut framing = with(effects, &simulation, pitch);
            (framing.camera, framing.has_caption) =
                (Camera::new(DVec2::new(800.0, 400.0), pitch), false);
            framing.camera.target = DVec2::splat(500.0) - simulation.scenario().world.frame.origin;
            // The widths in pixels reach from the finest meshes to splats.
            let covers = [11.0, 5.0, 2.6, 1.7, 1.05].map(|width: f64| {
                framing.camera.distance = 0.4 * framing.camera.focal() / width;
                let [shown, empty] = [true, false].map(|shows_agents| {
                    framing.look.shows_agents = shows_agents;
                    let pixels = take(&simulation, &framing).pixels;
                    pixels.chunks(4).map(|rgb| f64::from(rgb[0]) - f64::from(rgb[2])).sum::<f64>()
                });
                (shown - empty) / (width * width)
            });
            let is_even = |pair: &[f64]| (0.75..1.33).contains(&(pair[0] / pair[1]));
            assert!(covers.windows(2).all(is_even), "{model}, {effects:?}, {pitch}: {covers:?}");
        }
    }
}

#[test]
fn the_evening_is_warm_and_the_night_is_lit_only_in_the_middle() {
    let simulation = start("world.size = [300, 170]");
    let mut framing = with(&[Effect::Sky], &simulation, TOP_DOWN);
    let [day, sunset, night] = Light::ALL.map(|light| {
        framing.look.light = light;
        let picture = take(&simulation, &framing);
        [[151.0, 86.0], [20.0, 20.0]]
            .map(|at| colour_at(&picture, &framing, &simulation, at.into()))
    });
    assert!(sunset[0].x / sunset[0].z > 1.25 * day[0].x / day[0].z, "{sunset:?} {day:?}");
    assert!(night[0].y > 0.8 * day[0].y && night[1].y < 0.5 * day[1].y, "{night:?} {day:?}");
}

#[test]
fn a_signals_lights_show_its_state() {
    let mut simulation =
        start("world.size = [8, 5]\nsignals = [{ rect = [3, 0, 5, 5], cycle = 2, green = 1 }]");
    let mut framing = with(&[Effect::Details], &simulation, 0.3);
    framing.camera.height = 2.0;
    for is_green in [true, false] {
        let picture = take(&simulation, &framing);
        let (red, green) =
            (count(&picture, |[r, g, _]| r > g + 120), count(&picture, |[r, g, _]| g > r + 120));
        assert_eq!([green > 20, red > 20], [is_green, !is_green], "{green} {red}");
        simulation.advance(25).unwrap();
    }
}

#[test]
fn a_prop_is_drawn_only_with_details_and_blocks_nobody() {
    let mut simulation = start(
        "world = { size = [16, 9], props = [{ rect = [6, 0, 10, 9], base = 2, height = 3, colour = '#ff0000' }] }
         groups = [{ start.points = [[1, 4]], goal.point = [15, 4] }]",
    );
    let red = [&[][..], &[Effect::Details]].map(|effects| {
        count(&take(&simulation, &with(effects, &simulation, TOP_DOWN)), |[r, _, b]| {
            r > 200 && b < 9
        })
    });
    assert!(red[0] == 0 && red[1] > 5000, "{red:?}");
    simulation.advance(400).unwrap();
    assert_eq!(simulation.counts().unwrap().arrived, 1);
}

#[test]
fn only_a_building_has_windows() {
    let dark = |kind: &str| {
        let simulation = start(&format!(
            "world = {{ size = [30, 30], obstacles = [{{ rect = [2, 2, 28, 9], height = 14, colour = '#ff0000', kind = '{kind}' }}] }}"
        ));
        let [plain, shown] =
            [&[Effect::Sky][..], &[Effect::Sky, Effect::Surfaces]].map(|effects| {
                count(&take(&simulation, &with(effects, &simulation, OBLIQUE)), |[r, g, _]| {
                    r > 100 && g < 9
                })
            });
        plain.saturating_sub(shown)
    };
    assert!(dark("building") > 300 && dark("grandstand") == 0 && dark("wall") == 0);
}
