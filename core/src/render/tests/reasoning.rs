//! The marks of a model's reasoning. The models' own tests compare each with its oracle.

use glam::DVec2;

use super::{differing_pixels, framing, take};
use crate::{
    Scenario, Simulation,
    gpu::{Readback, Timeline},
    models::catalogue,
    render::{
        Camera, Frame, Layer, Look, Renderer,
        camera::TOP_DOWN,
        names::{
            CAMERA, CameraRecord, DRAWS, FIRST_TERM_STYLE, MARKS, MARKS_DRAW, MarkRecord,
            NEXT_CLOCK,
        },
    },
    sim::{
        presentation::{Symbol, Term},
        tests::{Tick, assert_near, bodies, gpu, start},
    },
};

/// The marks of all agents.
pub struct Drawn(Vec<(&'static str, MarkRecord)>);

impl Drawn {
    /// In the middle of a tick, from what the model's pass is about to read.
    pub fn in_tick(tick: &Tick) -> Self {
        Self::of(tick.simulation, Some(Timeline::bytes_of(&[tick.clock])))
    }

    /// Without a clock, as a frame between two steps has them.
    fn of(simulation: &Simulation, clock: Option<Vec<u8>>) -> Self {
        let (view, layers) = (simulation.view(), [Layer::Reasoning].into_iter().collect());
        let frame = Frame { view, look: &Look { layers, ..Look::suited_to(view.scenario()) } };
        let (mut renderer, mut readback) = (Renderer::new(view.gpu()), Readback::new(view.gpu()));
        let mut camera = Camera::new(DVec2::splat(16.0), TOP_DOWN);
        camera.fit(&view.scenario().world, frame.look);
        renderer.prepare(&frame, &camera).unwrap();
        let record = CameraRecord {
            reasoning_scale: 0.0,
            ..frame.record(&camera, Default::default(), None)
        };
        renderer.buffers.upload(CAMERA, &[record]).unwrap();
        match clock {
            Some(clock) => {
                renderer.buffers.upload(NEXT_CLOCK, &clock).unwrap();
                let pass = frame.reasoning_pass(&renderer.buffers).unwrap();
                pass.unwrap().run(&mut readback.encoder);
            }
            None => renderer.list_agents(&mut readback.encoder, &frame, &camera).unwrap(),
        }
        let readback = (readback.items(&renderer.buffers, DRAWS, MARKS_DRAW..MARKS_DRAW + 1))
            .items(&renderer.buffers, MARKS, 0..1 << 16);
        let marks = readback
            .send(|parts| parts.get::<MarkRecord>(1)[..parts.get::<u32>(0)[1] as usize].to_vec());
        let terms = frame.reasoning().unwrap().terms;
        let labelled =
            |mark: MarkRecord| (terms[mark.style as usize - FIRST_TERM_STYLE].label, mark);
        Self(marks.wait().unwrap().into_iter().map(labelled).collect())
    }

    pub fn marks(&self, slot: usize, label: &str) -> Vec<MarkRecord> {
        let own = self.0.iter().filter(|(of, mark)| *of == label && mark.slot as usize == slot);
        own.map(|(_, mark)| *mark).collect()
    }

    /// An arrow of length zero is not drawn.
    pub fn arrow(&self, slot: usize, label: &str) -> DVec2 {
        self.marks(slot, label).iter().map(|mark| mark.vector.as_dvec2()).sum()
    }

    #[track_caller]
    pub fn assert_arrows(&self, slot: usize, expected: &[(&str, DVec2)], tolerance: f64) {
        for &(label, vector) in expected {
            let found = self.arrow(slot, label);
            assert!(found.distance(vector) <= tolerance, "{label}: {found} for {vector}");
        }
    }
}

#[test]
fn a_frame_shows_the_coming_decision_with_its_neighbour_lists() {
    let mut simulation = start(
        "routing = 'shortest'\nworld = { size = [14, 9], wrap = true }\n[[groups]]\ncount = 250\nstart = 'anywhere'\ngoal.direction = [1, 0]",
    );
    // The first of these decisions comes with a new sorting, and the second has lists that are 0.1 s old.
    for steps in [20, 1] {
        simulation.advance(steps).unwrap();
        let drawn = Drawn::of(&simulation, None);
        let decisions = Tick::as_scheduled(&mut simulation).decisions_of("biocrowds");
        let is_off = |&slot: &usize| drawn.arrow(slot, "velocity").distance(decisions[slot]) > 0.02;
        assert_eq!((0..decisions.len()).filter(is_off).count(), 0, "after {steps} steps");
    }
}

#[test]
fn drawing_the_reasoning_changes_no_run() {
    for name in ["station", "bottleneck", "predator", "formation", "tour", "rumour"] {
        let scenario =
            Scenario::load_with(name.as_ref(), &[("agents".into(), 150.into())]).unwrap();
        let [plain, explained] = [false, true].map(|explains| {
            let mut simulation = Simulation::new(gpu(), &scenario).unwrap();
            for _ in 0..30 {
                simulation.advance(5).unwrap();
                _ = explains.then(|| Drawn::of(&simulation, None));
            }
            simulation.state_hash().unwrap()
        });
        assert_eq!(plain, explained, "{name}");
    }
}

#[test]
fn an_arrow_is_drawn_at_its_scale_for_the_inspected_agent_alone() {
    let mut simulation = start(
        "model = 'custom'\nworld.size = [8, 5]
         [[groups]]\nstart.points = [[1, 1], [1, 4]]\ngoal.direction = [1, 0]\nspeed = 4",
    );
    simulation.advance(2).unwrap();
    let mut framing = framing(&simulation, TOP_DOWN, &[]);
    let plain = take(&simulation, &framing);
    framing.look.selected = Some(0);
    let changed = differing_pixels(&plain, &take(&simulation, &framing));
    let Term { symbol: Symbol::Arrow(_, scale), .. } =
        simulation.view().model().presentation().reasoning.as_ref().unwrap().terms[0]
    else {
        panic!("it is no arrow")
    };
    let tip = bodies(&simulation)[0].position + DVec2::X * 4.0 * scale;
    let farthest = changed.into_iter().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
    assert_near(farthest, framing.camera.pixel_of(tip).unwrap(), 3.0);
}

#[test]
fn every_model_explains_itself() {
    for model in catalogue() {
        let mut simulation = start(&format!(
            "model = '{}'\nworld.size = [10, 6]\n[[groups]]\ncount = 8\nstart.rect = [1, 1, 4, 5]\ngoal.point = [9, 3]",
            model.name
        ));
        simulation.advance(5).unwrap();
        assert!(super::pixels_changed_by(Layer::Reasoning, &simulation) > 100, "{}", model.name);
    }
}
