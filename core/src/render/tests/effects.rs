//! The effects, and how people walk.

use glam::{DVec2, DVec3, Vec2};

use super::{differing_pixels, framing, take};
use crate::{
    Scenario, Simulation,
    gpu::Readback,
    output::picture::Picture,
    render::framing::Framing,
    render::{
        Camera, Effect, Effects, Frame, Light, Renderer,
        building::paving,
        camera::{OBLIQUE, TOP_DOWN},
        names::{POSES, Pose},
        texture,
        theme::Theme,
    },
    sim::tests::{gpu, half_floats, start},
};

pub fn with(effects: &[Effect], simulation: &Simulation, pitch: f64) -> Framing {
    let mut framing = framing(simulation, pitch, &[]);
    framing.look.effects = effects.iter().fold(Effects::NONE, |all, &it| all.with(it, true));
    framing
}

/// At a point of the ground, in the scenario's coordinates.
pub fn colour_at(
    picture: &Picture,
    framing: &Framing,
    simulation: &Simulation,
    point: DVec2,
) -> DVec3 {
    let pixel = framing.camera.pixel_of(point - simulation.scenario().world.frame.origin).unwrap();
    let at = 4 * (pixel.y as usize * picture.size[0] as usize + pixel.x as usize);
    DVec3::from([0, 1, 2].map(|channel| f64::from(picture.pixels[at + channel])))
}

#[test]
fn each_effect_shows_by_itself() {
    let [people, darts] = ["biocrowds", "steering"].map(|model| {
        start(&format!(
            "model = '{model}'
             world = {{ size = [16, 14], obstacles = [{{ rect = [5, 1, 11, 4], height = 7 }}], surfaces = [{{ kind = 'park', rect = [0, 0, 4, 9] }}] }}
             [[groups]]\ncount = 200\nstart.rect = [0, 5, 16, 14]\ngoal.direction = [1, 0]"
        ))
    });
    for (effect, name, _) in Effect::ALL {
        let simulation = if effect == Effect::Birds { &darts } else { &people };
        // The horizon is under the sky.
        let base = if effect == Effect::Horizon { vec![Effect::Sky] } else { Vec::new() };
        let [plain, picture] = [base.clone(), [base, vec![effect]].concat()].map(|effects| {
            let mut framing = with(&effects, simulation, OBLIQUE);
            // Only near people have heads to turn.
            if effect == Effect::Idling {
                (framing.camera.distance, framing.camera.target.y) = (8.0, 4.0);
            }
            take(simulation, &framing)
        });
        assert!(differing_pixels(&plain, &picture).len() > 100, "{name}");
    }
}

#[test]
fn a_shadow_ends_where_the_sun_over_the_roof_meets_the_ground() {
    let simulation =
        start("world = { size = [60, 34], obstacles = [{ rect = [10, 4, 16, 10], height = 12 }] }");
    let framing = with(&[Effect::Sky, Effect::Shadows], &simulation, TOP_DOWN);
    let (picture, sun) = (take(&simulation, &framing), Light::Day.direction());
    let along = |share: f64| {
        let point = DVec2::new(16.0, 10.0) - share * 12.0 * sun.truncate() / sun.z;
        colour_at(&picture, &framing, &simulation, point).element_sum()
    };
    let [shaded, near_its_end, past_it, sunny] = [0.5, 0.94, 1.06, 2.0].map(along);
    assert!(shaded.max(near_its_end) < 0.75 * past_it.min(sunny), "{near_its_end} {past_it}");
}

#[test]
fn streets_squares_and_parks_differ_on_any_floor() {
    let surfaces = "surfaces = [{ kind = 'park', rect = [0, 0, 20, 10] }, { kind = 'street', rect = [5, 0, 10, 10] }, { kind = 'square', rect = [10, 0, 15, 10] }]";
    for ground in ["[world]", "world.size = [20, 10]\n[[floors]]\nname = 'roof'\nheight = 3"] {
        let simulation = start(&format!("{ground}\nsize = [20, 10]\n{surfaces}"));
        let framing = with(&[Effect::Sky, Effect::Surfaces], &simulation, TOP_DOWN);
        let picture = take(&simulation, &framing);
        let [park, street, square] = [2.4, 7.4, 12.4]
            .map(|x| colour_at(&picture, &framing, &simulation, DVec2::new(x, 4.4)));
        assert!(park.y > 1.2 * park.x.max(park.z), "{park}");
        assert!(street.max_element() < 0.7 * square.min_element(), "{street} {square}");
    }
}

#[test]
fn only_the_building_that_hides_the_crowd_fades() {
    let simulation = start(
        "world = { size = [40, 24], obstacles = [{ rect = [2, 2, 14, 6], height = 14 }, { rect = [26, 2, 38, 6], height = 14 }] }
         [[groups]]\ncount = 30\nstart.rect = [6, 7, 13, 11]\ngoal.direction = [1, 0]",
    );
    let [solid, faded] = [&[Effect::Surfaces][..], &[Effect::Surfaces, Effect::Fade]]
        .map(|effects| take(&simulation, &with(effects, &simulation, OBLIQUE)));
    let orange =
        |picture: &Picture| picture.pixels.chunks(4).filter(|rgb| rgb[0] / 3 > rgb[2] / 2).count();
    assert!(orange(&faded) > 50 + 10 * orange(&solid), "{} {}", orange(&solid), orange(&faded));
    assert!(differing_pixels(&solid, &faded).iter().all(|pixel| pixel.x < 150.0));
}

/// For each step, where the first agent's feet are and how far off the ground.
fn feet(group: &str, steps: usize) -> Vec<[(Vec2, f32); 2]> {
    let mut simulation =
        start(&format!("world.size = [11, 4]\n[[groups]]\nstart.points = [[0.6, 2]]\n{group}"));
    let framing = with(&[Effect::People], &simulation, TOP_DOWN);
    let (mut renderer, size) = (Renderer::new(gpu()), framing.camera.pixels.as_uvec2().to_array());
    let target = texture(gpu(), size, wgpu::TextureFormat::Rgba8Unorm, 1);
    simulation.advance(25).unwrap();
    let mut pose = |_| {
        simulation.step().unwrap();
        let mut readback = Readback::new(gpu());
        renderer
            .draw(&mut readback.encoder, &target, simulation.view(), &framing.camera, &framing.look)
            .unwrap();
        let pose =
            readback.items(&renderer.buffers, POSES, 0..1).send(|parts| parts.get::<Pose>(0)[0]);
        let Pose { x, y, left, right, lifts, .. } = pose.wait().unwrap();
        let foot =
            |offset, side: usize| (Vec2::new(x, y) + half_floats(offset), half_floats(lifts)[side]);
        [foot(left, 0), foot(right, 1)]
    };
    (0..steps).map(&mut pose).collect()
}

#[test]
fn a_foot_on_the_ground_does_not_slide_and_those_who_stand_keep_still() {
    for speed in [0.5, 1.3, 1.8] {
        let (mut slid, mut planted) = (0.0, 0);
        for pair in feet(&format!("goal.direction = [1, 0]\nspeed = {speed}"), 70).windows(2) {
            for (before, after) in pair[0].iter().zip(pair[1]).filter(|(a, b)| a.1.max(b.1) < 1e-4)
            {
                (slid, planted) = (slid + before.0.distance(after.0), planted + 1);
            }
        }
        let walked = planted as f32 * speed * 0.05;
        assert!(planted > 45 && slid < 0.1 * walked, "{slid} m of {walked} m at {speed} m/s");
    }
    let standing = feet("goal.direction = [1, 0]\ndelay = 60", 10);
    let [left, right] = standing[0];
    assert!(standing.iter().all(|feet| *feet == standing[0]) && left.0.distance(right.0) < 0.17);
    assert_eq!([left.1, right.1], [0.0; 2]);
}

#[test]
fn the_eye_stays_above_the_heads() {
    let mut camera = Camera::new(DVec2::new(800.0, 600.0), OBLIQUE);
    camera.orbit(DVec2::new(0.0, -1e4));
    for _ in 0..40 {
        camera.zoom(1.3, DVec2::new(400.0, 300.0));
        assert!(camera.eye().z > 2.3, "{camera:?}");
    }
}

#[test]
fn no_triangle_of_the_ground_reaches_into_another_chart() {
    let simulation = start("world.size = [9, 9]");
    let theme = Theme::of(Frame {
        view: simulation.view(),
        look: &framing(&simulation, OBLIQUE, &[]).look,
    });
    for name in ["stadium", "station"] {
        let world = Scenario::load(name).unwrap().world;
        for triangle in paving(&world, theme, true).chunks(3) {
            let chart =
                |k: usize| world.atlas.index_at(Vec2::new(triangle[k].x, triangle[k].y).into());
            assert!(chart(0) == chart(1) && chart(1) == chart(2), "{name}: {triangle:?}");
        }
    }
}
