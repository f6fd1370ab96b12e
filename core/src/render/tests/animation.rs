//! How people idle and sit, and how birds fly.

use glam::DVec2;

use super::{differing_pixels, effects::with, take};
use crate::{
    Simulation,
    gpu::{Buffer, Readback},
    output::photographer::Photographer,
    render::{
        Effect, Renderer,
        camera::{OBLIQUE, TOP_DOWN},
        framing::{Framing, Subject},
        names::{GAITS, POSES},
        texture,
    },
    sim::tests::{gpu, start},
};

/// The first item of a buffer of the renderer's, after each of some steps.
fn each_frame<T: bytemuck::Pod + Send>(
    simulation: &mut Simulation,
    framing: &Framing,
    buffer: Buffer<T>,
    steps: usize,
) -> Vec<T> {
    let (mut renderer, size) = (Renderer::new(gpu()), framing.camera.pixels.as_uvec2().to_array());
    let target = texture(gpu(), size, wgpu::TextureFormat::Rgba8Unorm, 1);
    let frame = |_| {
        simulation.step().unwrap();
        let (mut readback, Framing { camera, look, .. }) = (Readback::new(gpu()), framing);
        renderer.draw(&mut readback.encoder, &target, simulation.view(), camera, look).unwrap();
        readback
            .items(&renderer.buffers, buffer, 0..1)
            .send(|parts| parts.get::<T>(0)[0])
            .wait()
            .unwrap()
    };
    (0..steps).map(frame).collect()
}

#[test]
fn a_spectator_sits_and_looks_about_until_it_sets_out() {
    for has_seats in [true, false] {
        let mut simulation = start(&format!(
            "time_step = 0.25\nworld.size = [6, 3]\nfloors = [{{ name = 'top', height = 1, walkable.rect = [0, 6, 6, 7] }}]
             stairs = [{{ name = 'tier', from.line = [1, 3, 5, 3], to = {{ floor = 'top', line = [1, 6, 5, 6] }}, seats = {has_seats} }}]
             groups = [{{ start = {{ points = [[3, 4.5]], floor = 'tier' }}, goal.point = [3, 0.5], delay = 20 }}]"
        ));
        let mut framing = with(&[Effect::People, Effect::Idling], &simulation, TOP_DOWN);
        framing.camera.distance *= 0.6;
        let poses = each_frame(&mut simulation, &framing, POSES, 82);
        let part =
            |k: usize| poses.iter().map(move |pose| i32::from(pose.posture.to_le_bytes()[k] as i8));
        let range = |k| part(k).max().unwrap() - part(k).min().unwrap();
        assert!(range(0) > 20 && (range(1) > 60 || has_seats), "{} {}", range(0), range(1));
        let sitting: Vec<_> = part(2).collect();
        assert_eq!(
            [sitting[0], sitting[70], sitting[81]],
            [127, 127, 0].map(|it| it * i32::from(has_seats))
        );
    }
}

#[test]
fn a_bird_banks_into_its_turn() {
    for turn in [-40, 0, 40] {
        let mut simulation = start(&format!(
            "model = 'formation'\nworld.size = [60, 60]\nformation = {{ leader_turn = {turn}, leader_speed = 3 }}
             groups = [{{ start.points = [[30, 30]] }}]"
        ));
        let framing = with(&[Effect::Birds], &simulation, TOP_DOWN);
        let bank = each_frame(&mut simulation, &framing, GAITS, 30)[29].phase;
        let expected = 0.4 * 3.0 * (turn as f32).to_radians();
        assert!((bank - expected).abs() < 0.03, "{bank} for {expected}");
    }
}

#[test]
fn a_camera_that_follows_a_bird_finds_it_at_its_height_with_its_wings_beating() {
    let mut simulation = start(
        "model = 'steering'\nworld = { size = [400, 400], wrap = true }
         groups = [{ start.points = [[90, 130]], goal.direction = [0, 1], mode = 'seek', radius = 1 }]",
    );
    let mut framing =
        Framing { subject: Subject::Agent(0), ..with(&[Effect::Birds], &simulation, OBLIQUE) };
    framing.camera.distance = 30.0;
    let mut widths = Vec::new();
    for _ in 0..12 {
        simulation.advance(11).unwrap();
        let mut photographer = Photographer::new(gpu(), framing.clone());
        let picture = photographer.take(&simulation).unwrap();
        photographer.framing.look.shows_agents = false;
        let bird = differing_pixels(&picture, &take(&simulation, &photographer.framing));
        let middle = bird.iter().sum::<DVec2>() / bird.len() as f64;
        assert!(
            photographer.framing.camera.height > 8.0
                && middle.distance(framing.camera.free.centre()) < 22.0
        );
        widths.push(bird.iter().map(|pixel| (pixel.x - middle.x).abs()).fold(0.0, f64::max));
    }
    let widest = widths.iter().copied().fold(0.0, f64::max);
    assert!(widths.iter().any(|&width| width < 0.92 * widest), "{widths:?}");
}
