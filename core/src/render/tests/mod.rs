//! Pictures are checked for what is in them, with room for drivers to differ.

mod animation;
mod detail;
mod effects;
pub mod reasoning;

use glam::DVec2;

use super::{
    Camera, Colouring, Frame, Layer, Look, Renderer,
    camera::{OBLIQUE, TOP_DOWN},
    look::GROUPS,
    names::{DOTS, DOTS_DRAW, DRAWS, Dot, EVERYONE, WHOSE},
};
use crate::{
    Simulation,
    gpu::Readback,
    output::{photographer::Photographer, picture::Picture},
    render::framing::{Framing, Subject},
    sim::tests::{gpu, start},
};

/// Every dot of the model's first layer in the coming tick, with its agent's slot.
pub fn all_dots(simulation: &Simulation) -> Vec<(DVec2, u32)> {
    let view = simulation.view();
    let layer = &view.model().presentation().layers[0];
    let layers = [Layer::Model(layer)].into_iter().collect();
    let frame = Frame { view, look: &Look { layers, ..Look::suited_to(view.scenario()) } };
    let mut renderer = Renderer::new(view.gpu());
    renderer.prepare(&frame, &Camera::new(DVec2::splat(16.0), OBLIQUE)).unwrap();
    let (buffers, mut readback) = (&renderer.buffers, Readback::new(view.gpu()));
    view.encode_binning(&mut readback.encoder);
    let shader = layer.dots.unwrap()(view.scenario()).with(WHOSE, EVERYONE);
    frame.kernel(shader, buffers, view.slots()).unwrap().run(&mut readback.encoder);
    let readback =
        readback.items(buffers, DRAWS, DOTS_DRAW..DOTS_DRAW + 1).items(buffers, DOTS, 0..1 << 16);
    let dots =
        readback.send(|parts| parts.get::<Dot>(1)[..parts.get::<u32>(0)[1] as usize].to_vec());
    dots.wait().unwrap().into_iter().map(|dot| (dot.position.as_dvec2(), dot.slot)).collect()
}

/// How many pixels a layer changes.
pub fn pixels_changed_by(layer: Layer, simulation: &Simulation) -> usize {
    let [without, with] =
        [&[][..], &[layer]].map(|layers| take(simulation, &framing(simulation, OBLIQUE, layers)));
    differing_pixels(&without, &with).len()
}

fn framing(simulation: &Simulation, pitch: f64, layers: &[Layer]) -> Framing {
    let mut camera = Camera::new(DVec2::new(300.0, 170.0), pitch);
    camera.fit(&simulation.scenario().world, &Look::suited_to(simulation.scenario()));
    let look = Look {
        layers: layers.iter().copied().collect(),
        colouring: Colouring::Group,
        ..Look::suited_to(simulation.scenario())
    };
    Framing { camera, look, subject: Subject::Nothing, has_caption: true, has_coordinates: false }
}

fn take(simulation: &Simulation, framing: &Framing) -> Picture {
    Photographer::new(simulation.view().gpu(), framing.clone()).take(simulation).unwrap()
}

fn differing_pixels(a: &Picture, b: &Picture) -> Vec<DVec2> {
    let pairs = (0..).zip(a.pixels.chunks(4).zip(b.pixels.chunks(4)));
    let differs = pairs.filter(|(_, (a, b))| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 12));
    differs
        .map(|(index, _)| DVec2::new((index % a.size[0]).into(), (index / a.size[0]).into()) + 0.5)
        .collect()
}

/// Whether the pixel is more orange, as the first group is, than blue, as the second is.
fn is_orange(picture: &Picture, pixel: DVec2) -> bool {
    let at = 4 * (pixel.y as usize * picture.size[0] as usize + pixel.x as usize);
    picture.pixels[at] > picture.pixels[at + 2]
}

#[test]
fn agents_are_drawn_where_the_state_says_at_every_level_of_detail() {
    assert!(GROUPS[0][0] > GROUPS[0][2] && GROUPS[1][0] < GROUPS[1][2]);
    // The sizes give figures, pawns, sprites and ink.
    for (model, side) in [
        ("biocrowds", 4.0),
        ("biocrowds", 10.0),
        ("biocrowds", 28.0),
        ("biocrowds", 300.0),
        ("steering", 10.0),
    ] {
        let group = |x: f64| {
            format!(
                "[[groups]]\nstart.line = [{0}, {1}, {0}, {2}]\ncount = 3\ngoal.direction = [0, 1]\nspeed = 0.5\n",
                x * side,
                0.2 * side,
                0.7 * side
            )
        };
        let mut simulation = start(&format!(
            "model = '{model}'\nworld.size = [{side}, {side}]\n{}{}",
            group(0.25),
            group(0.7)
        ));
        simulation.advance(10).unwrap();
        let mut framing = framing(&simulation, TOP_DOWN, &[]);
        let picture = take(&simulation, &framing);
        framing.look.shows_agents = false;
        let inked = differing_pixels(&picture, &take(&simulation, &framing));
        let place = |position: [f64; 2]| {
            framing
                .camera
                .pixel_of(DVec2::from(position) - simulation.scenario().world.frame.origin)
                .unwrap()
        };
        let agents = simulation.agents().unwrap();
        for agent in &agents {
            assert!(
                inked.iter().any(|pixel| pixel.distance(place(agent.position)) < 1.0),
                "agent {} is missing at {side} m",
                agent.id
            );
            assert_eq!(is_orange(&picture, place(agent.position)), agent.group == 0, "at {side} m");
        }
        let reach = 3.0 + 0.7 * framing.camera.pixels_a_metre();
        assert!(
            inked.iter().all(|pixel| agents
                .iter()
                .any(|agent| pixel.distance(place(agent.position)) < reach)),
            "stray ink at {side} m"
        );
    }
}

#[test]
fn everyone_in_one_pixel_counts_toward_its_colour() {
    let group = |count| format!("[[groups]]\ncount = {count}\nstart.circle = [2000, 2000, 0.5]\n");
    let simulation = start(&format!(
        "model = 'steering'\nworld.size = [4000, 4000]\n{}{}",
        group(2000),
        group(6000)
    ));
    let framing = framing(&simulation, TOP_DOWN, &[]);
    let picture = take(&simulation, &framing);
    let [width, height] = picture.size.map(|side| side as usize);
    let found = &picture.pixels[4 * (height / 2 * width + width / 2)..][..3];
    let colour = |rgb: &[u8]| glam::DVec3::from([0, 1, 2].map(|channel| f64::from(rgb[channel])));
    // The light darkens all channels alike.
    let (found, mean) = (colour(found), colour(&GROUPS[0]).lerp(colour(&GROUPS[1]), 0.75));
    assert!(
        found.angle_between(mean) < 0.02 && found.length() > 0.8 * mean.length(),
        "{found} for {mean}"
    );
}

#[test]
fn each_layer_and_colouring_shows() {
    let mut simulation = start(
        "world = { size = [16, 9], obstacles = [{ rect = [8, 3, 9, 6] }, { rect = [11, 1, 12, 4] }] }
         [[groups]]\ncount = 30\nstart.rect = [1, 1, 5, 8]\ngoal.rect = [14, 0, 16, 9]",
    );
    simulation
        .set_extras(crate::sim::Extras { trails: true, heat: true, crowding: true, people: false })
        .unwrap();
    simulation.advance(80).unwrap();
    let bare = framing(&simulation, OBLIQUE, &[]);
    let plain = take(&simulation, &bare);
    // The reasoning needs a nearer view, and has tests of its own.
    for layer in Layer::under(simulation.view().model()).filter(|&it| it != Layer::Reasoning) {
        assert!(pixels_changed_by(layer, &simulation) > 60, "{layer:?}");
    }
    for colouring in &Colouring::ALL[1..] {
        let coloured =
            Framing { look: Look { colouring: *colouring, ..bare.look.clone() }, ..bare.clone() };
        assert!(
            differing_pixels(&plain, &take(&simulation, &coloured)).len() > 200,
            "{colouring:?}"
        );
    }
}

#[test]
fn the_time_layer_holds_the_walk_round_an_obstacle_and_the_wait_in_a_queue() {
    let mut simulation = start(
        "world = { size = [16, 8], obstacles = [{ rect = [8, 0, 8.2, 7] }] }
         [[groups]]\ncount = 120\nstart.rect = [2, 0, 8, 8]\ngoal.point = [15, 1]\nspeed = 1",
    );
    // From the middle of the cell at the south-west.
    let expected_time = |simulation: &Simulation| {
        let (view, framing) = (simulation.view(), framing(simulation, TOP_DOWN, &[Layer::Time]));
        let (mut own, mut readback) =
            (crate::gpu::Buffers::new(view.gpu()), Readback::new(view.gpu()));
        let frame = Frame { view, look: &framing.look };
        super::times::Times::default().update(&frame, &mut own, &mut readback.encoder).unwrap();
        let cell = readback.items(&own, super::names::TIMES, 41..42);
        f64::from(cell.send(|parts| parts.get::<f32>(0)[0]).wait().unwrap())
    };
    let corner = DVec2::new(8.1, 7.25);
    let walk = corner.distance(DVec2::splat(0.6)) + corner.distance(DVec2::new(15.0, 1.0));
    assert!((expected_time(&simulation) - walk).abs() < 0.3);
    simulation.advance(200).unwrap();
    assert!(expected_time(&simulation) > walk + 15.0);
}

#[test]
fn a_building_is_drawn_at_its_height() {
    let top_of = |height: f64| {
        let scene = |obstacles: &str| {
            start(&format!("world = {{ size = [40, 40], obstacles = [{obstacles}] }}"))
        };
        let (built, empty) =
            (scene(&format!("{{ rect = [18, 10, 22, 14], height = {height} }}")), scene(""));
        let framing = framing(&empty, OBLIQUE, &[]);
        let top = differing_pixels(&take(&built, &framing), &take(&empty, &framing))
            .iter()
            .map(|pixel| pixel.y)
            .fold(f64::INFINITY, f64::min);
        let clip = framing.camera.clip_from_world() * glam::DVec4::new(0.0, -6.0, height, 1.0);
        (top, (1.0 - clip.y / clip.w) / 2.0 * framing.camera.pixels.y)
    };
    for (found, expected) in [top_of(3.0), top_of(12.0)] {
        assert!((found - expected).abs() < 2.0, "{found} against {expected}");
    }
}

#[test]
fn a_frame_between_two_steps_lies_between_them() {
    let mut simulation = start(
        "time_step = 1\nworld.size = [12, 7]\n[[groups]]\nstart.points = [[2, 3]]\ngoal.direction = [1, 0]\nspeed = 2",
    );
    simulation.advance(2).unwrap();
    let mut framing = framing(&simulation, TOP_DOWN, &[]);
    let empty = take(
        &simulation,
        &Framing { look: Look { shows_agents: false, ..framing.look.clone() }, ..framing.clone() },
    );
    let [now, earlier] = [0.0, 0.5].map(|lag| {
        framing.look.lag = lag;
        let inked = differing_pixels(&take(&simulation, &framing), &empty);
        inked.iter().sum::<DVec2>().x / inked.len() as f64
    });
    assert!(((now - earlier) / framing.camera.pixels_a_metre() - 1.0).abs() < 0.15);
}

#[test]
fn zooming_keeps_the_ground_under_the_pointer() {
    let (mut camera, pixel) = (
        Camera { yaw: 0.7, ..Camera::new(DVec2::new(800.0, 600.0), OBLIQUE) },
        DVec2::new(650.0, 200.0),
    );
    let before = camera.ground_at(pixel).unwrap();
    camera.zoom(1.7, pixel);
    assert!(camera.distance < 30.0 && camera.pixel_of(before).unwrap().distance(pixel) < 1e-6);
}

#[test]
fn both_ways_of_reading_images_give_the_same_run_and_picture() {
    let scenario = crate::Scenario::load("station").unwrap();
    let [own, hardware] = [gpu().clone(), gpu().like_hardware()].map(|gpu| {
        let mut simulation = Simulation::new(&gpu, &scenario).unwrap();
        simulation.advance(150).unwrap();
        let picture = take(&simulation, &framing(&simulation, OBLIQUE, &[Layer::Time]));
        (simulation.state_hash().unwrap(), picture.pixels)
    });
    assert!(own == hardware);
}
