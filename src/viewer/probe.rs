//! Small questions to the GPU: who is under the pointer, what one agent is doing, and how fast a
//! sample of them walk at what density.

use glam::{DVec2, Vec2};

use crate::{
    Agent, Result, Simulation,
    gpu::{Buffers, Kernel, Pending, Readback, Threads},
    render::{Frame, Look, Renderer},
    route::{NONE, ShortestPathMap},
    scenario::{Place, Terrain},
    shaders::shader,
    sim::records::{Aim, Motion, Origin, Progress, STOP_NOT_CHOSEN, Traits, is_present},
};

const SAMPLES: usize = 512;

/// A question that may be under way. A browser cannot wait for the answer, so it is asked for
/// again each frame.
pub struct Question<T>(Option<Pending<T>>);

impl<T> Default for Question<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Question<T> {
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    pub fn ask(&mut self, pending: Pending<T>) {
        self.0 = Some(pending);
    }

    pub fn answer(&mut self) -> Result<Option<T>> {
        self.0
            .take_if(|pending| cfg!(not(target_arch = "wasm32")) || pending.is_ready())
            .map(Pending::wait)
            .transpose()
    }
}

/// The slot of the agent at a pixel of the last frame that the renderer drew.
pub fn pick(
    simulation: &Simulation,
    renderer: &Renderer,
    look: &Look,
    pixel: DVec2,
) -> Result<Pending<Option<u32>>> {
    let mut buffers = simulation.buffers.and(&renderer.buffers);
    buffers.upload("pick", &[(pixel.x as f32).to_bits(), (pixel.y as f32).to_bits(), NONE])?;
    let mut readback = Readback::new(&simulation.gpu);
    Frame::new(simulation, look)
        .for_slots(shader!("viewer/pick"), &buffers)?
        .run(&mut readback.encoder);
    Ok(readback.items::<u32>(&buffers["pick"], 2..3).send(|parts| {
        Some(parts.get::<u32>(0)[0]).filter(|&word| word != NONE).map(|word| word & 0x7ff_ffff)
    }))
}

/// Pairs of density and speed.
pub fn sample(simulation: &Simulation) -> Result<Pending<Vec<[f64; 2]>>> {
    let mut own = Buffers::new(&simulation.gpu);
    own.zeroed("samples", 8 * SAMPLES as u64)?;
    let shader = simulation.step.switches.apply(shader!("viewer/sample").with("COLOURING", 0));
    let mut readback = Readback::new(&simulation.gpu);
    simulation.encode_binning(&mut readback.encoder);
    Kernel::new(
        &simulation.gpu,
        &shader,
        &simulation.buffers.and(&own),
        Threads::Exactly(SAMPLES as u32),
    )?
    .run(&mut readback.encoder);
    let pairs = |all: &[Vec2]| {
        all.iter().filter(|pair| pair.x >= 0.0).map(|pair| pair.as_dvec2().to_array()).collect()
    };
    Ok(readback.items::<Vec2>(&own["samples"], 0..SAMPLES).send(move |parts| pairs(&parts.get(0))))
}

#[derive(Clone, Copy)]
pub struct Inspection {
    /// In the simulation's coordinates.
    pub agent: Agent,
    pub start: DVec2,
    pub entered_at: f64,
    pub leg: usize,
    pub stop: Option<usize>,
    pub stands_until: f64,
    pub way_left: Option<f64>,
}

/// `None` once the slot is empty.
pub fn inspect(simulation: &Simulation, slot: u32) -> Pending<Option<Inspection>> {
    let (buffers, one) = (&simulation.buffers, || slot as usize..slot as usize + 1);
    let readback = Readback::new(&simulation.gpu)
        .items::<Vec2>(&buffers["positions"], one())
        .items::<Motion>(&buffers["motions"], one());
    let readback = readback
        .items::<Traits>(&buffers["traits"], one())
        .items::<Origin>(&buffers["origins"], one());
    readback
        .items::<Progress>(&buffers["progress"], one())
        .items::<Aim>(&buffers["aims"], one())
        .send(|parts| {
            let (position, origin, progress) =
                (parts.get::<Vec2>(0)[0], parts.get::<Origin>(3)[0], parts.get::<Progress>(4)[0]);
            is_present(position).then(|| Inspection {
                agent: Agent::decode(position, parts.get(1)[0], parts.get(2)[0], DVec2::ZERO),
                start: Vec2::new(origin.x, origin.y).as_dvec2(),
                entered_at: origin.time.into(),
                leg: (progress.state & 0xff) as usize,
                stop: (progress.state & STOP_NOT_CHOSEN != STOP_NOT_CHOSEN)
                    .then_some((progress.state >> 8 & 0xff) as usize),
                stands_until: progress.until.into(),
                way_left: Some(f32::from_bits(parts.get::<Aim>(5)[0].way_left).into())
                    .filter(|&metres| (1e-3..1e8).contains(&metres)),
            })
        })
}

/// The way that the inspected agent has left, with the last field kept for the next frame.
#[derive(Default)]
pub struct RouteTracer(Option<((u64, usize, Place), ShortestPathMap)>);

impl RouteTracer {
    pub fn way(&mut self, simulation: &Simulation, seen: &Inspection) -> Option<Vec<DVec2>> {
        let (scenario, group, position) =
            (&simulation.scenario, seen.agent.group, DVec2::from(seen.agent.position));
        let place = match &scenario
            .groups
            .get(group)?
            .journey
            .legs
            .get(seen.leg)?
            .stops
            .get(seen.stop?)?
            .place
        {
            Place::Direction(direction) => {
                return Some(vec![position, position + 5.0 * *direction]);
            }
            Place::Own { factor, shift } => {
                Place::Point(scenario.world.wrapped(*factor * seen.start + *shift))
            }
            shared => shared.clone(),
        };
        let (mesh, key) =
            (simulation.stage.terrain.mesh(group), (simulation.stage.revision, group, place));
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            let field = ShortestPathMap::new(
                mesh,
                &Terrain::destination(mesh, &key.2, scenario.general["arrival_radius"])?,
            );
            self.0 = Some((key, field));
        }
        let way = self.0.as_ref()?.1.way(mesh, position, 2.0 * mesh.clearance)?;
        // An agent that goes by sight knows only the straight line.
        Some(if scenario.model.routed { way } else { vec![position, *way.last()?] })
    }
}
