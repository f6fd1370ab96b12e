//! What the binary, the Python package, the benchmarks and the validation need of the inside.
//!
//! This is no part of the API: it can change in any release.

use std::{path::Path, time::Duration};

use glam::DVec2;

pub use crate::cli::main;
use crate::{
    Agent, Gpu, Result, Scenario, Simulation,
    output::{
        file::Claims,
        plot::{Curve, Plot},
        trajectory::Trajectories,
    },
    render::{
        Camera, Colouring, Effects, Layer, Look, Offscreen, Renderer, camera::OBLIQUE, overview,
        texture,
    },
    route::{Graph, NavMesh, Search},
    scenario::builtin,
};

/// The scenario that `throng bench` times by default.
pub fn open_field() -> Result<Scenario> {
    crate::bench::open_field()
}

/// The GPU memory that a run holds.
pub fn gpu_bytes(simulation: &Simulation) -> u64 {
    simulation.view().gpu_bytes()
}

/// Takes a step, and gives the time of each pass.
pub fn timed_step(simulation: &mut Simulation) -> Result<Vec<(&'static str, Duration)>> {
    match simulation.profile_step()?.wait()? {
        // The device's timestamps have just been found not to work.
        laps if laps.is_empty() => simulation.profile_step()?.wait(),
        laps => Ok(laps),
    }
}

/// Draws a 1280 x 720 frame at each call: of the whole scene, or from some metres off a point.
pub fn painter(
    simulation: &Simulation,
    close_up: Option<([f64; 2], f64)>,
) -> impl FnMut(&Simulation) -> Result<()> + use<> {
    let (mut camera, look) = overview(simulation.scenario());
    if let Some((point, distance)) = close_up {
        (camera.target, camera.distance) =
            (DVec2::from(point) - simulation.scenario().world.frame.origin, distance);
    }
    let mut offscreen = Offscreen::new(simulation.view().gpu(), &camera);
    move |simulation| {
        offscreen.draw(simulation.view(), &camera, &look).and_then(|()| simulation.wait())
    }
}

/// The file and the WGSL of each shader that the built-in scenarios need on a hardware adapter, to
/// step and to draw with all layers or none.
pub fn built_in_shaders(gpu: &Gpu) -> Result<Vec<(&'static str, String)>> {
    let gpu = gpu.like_hardware();
    for name in builtin::names() {
        let scenario = Scenario::load(name)?;
        let mut simulation = Simulation::new(&gpu, &scenario)?;
        let mut renderer = Renderer::new(&gpu);
        let target = texture(&gpu, [16, 16], wgpu::TextureFormat::Rgba8Unorm, 1);
        let plain = Look::suited_to(&scenario);
        let layers = Layer::under(simulation.view().model()).collect();
        let full = Look {
            layers,
            colouring: Colouring::Density,
            selected: Some(0),
            effects: Effects::named(&["all"]),
            ..plain.clone()
        };
        for look in [plain, full] {
            simulation.set_extras(look.extras())?;
            let camera = Camera::new(DVec2::splat(16.0), OBLIQUE);
            renderer.draw(
                &mut gpu.encoder("unsent"),
                &target,
                simulation.view(),
                &camera,
                &look,
            )?;
        }
    }
    Ok(gpu.compiled_shaders())
}

/// Writes the same agents as so many frames of a trajectory file.
pub fn write_frames(path: &Path, scenario: &Scenario, agents: &[Agent], frames: u64) -> Result<()> {
    let mut trajectories = Trajectories::create(&mut Claims::new([]), path, 10.0, scenario, None)?;
    (0..frames).try_for_each(|frame| trajectories.write(frame, agents))?;
    trajectories.finish().map(drop)
}

/// A scenario's mesh and visibility graph.
pub struct Routes(NavMesh, Graph);

impl Routes {
    /// Builds both.
    pub fn new(scenario: &Scenario, clearance: f64) -> Self {
        let mesh = NavMesh::new(&scenario.world.walkable, clearance);
        let graph = Graph::new(&mesh);
        Self(mesh, graph)
    }

    /// The outlines and holes of the ground, with the world's centre at zero.
    pub fn rings(&self) -> Vec<Vec<[f64; 2]>> {
        self.0.area.rings().map(|ring| ring.into_iter().map(Into::into).collect()).collect()
    }

    /// The length of each shortest way, on one thread.
    pub fn lengths(&self, queries: &[[[f64; 2]; 2]]) -> Vec<Option<f64>> {
        let mut search = Search::new(&self.0, &self.1);
        queries
            .iter()
            .map(|&[from, to]| search.route(from.into(), to.into(), 0.0).map(|route| route.length))
            .collect()
    }
}

/// A name, the points of a line, and dots.
pub type Series = (String, Vec<(f64, f64)>, Vec<(f64, f64)>);

/// Writes a chart as SVG.
pub fn plot(path: &Path, title: &str, axes: [&str; 2], series: Vec<Series>) -> Result<()> {
    let curves = series.into_iter().map(|(name, line, dots)| Curve { name, line, dots }).collect();
    Plot { title: title.into(), axes: axes.map(Into::into), curves, ..Plot::default() }
        .write(Plot::claim(&mut Claims::new([]), path)?)
}
