//! Small questions to the GPU: who is under the pointer, and how fast a sample of the agents walk at
//! what density.

use glam::{DVec2, Vec2};

use crate::{
    Result,
    gpu::{Buffers, Pending, Readback, buffer_names, records, shared_constants},
    render::{Frame, Renderer},
    route::{NONE, ShortestPathMap},
    scenario::{Place, Terrain},
    shaders::shader,
    sim::{Inspection, View},
};

records! {
    Pick { pixel: Vec2, nearest: u32 }
}

buffer_names! {
    /// The pixel that was clicked, and who is nearest to it.
    PICK: Pick;
    /// Pairs of density and speed; negative where nobody was sampled.
    SAMPLES: Vec2;
}

shared_constants! {
    CONSTANTS;
    /// The low bits of `Pick::nearest`, which hold the slot.
    PICKED_SLOT_BITS: u32 = 27;
}

const SAMPLE_SIZE: u32 = 512;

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
pub fn pick(frame: Frame, renderer: &Renderer, pixel: DVec2) -> Result<Pending<Option<u32>>> {
    let mut own = renderer.buffers.clone();
    own.upload(PICK, &[Pick { pixel: pixel.as_vec2(), nearest: NONE }])?;
    let mut readback = Readback::new(frame.view.gpu());
    let shader = shader!("viewer/pick").sharing(CONSTANTS);
    frame.kernel(shader, &own, frame.view.slots())?.run(&mut readback.encoder);
    Ok(readback.items(&own, PICK, 0..1).send(|parts| {
        let nearest = parts.get::<Pick>(0)[0].nearest;
        (nearest != NONE).then_some(nearest % (1 << PICKED_SLOT_BITS))
    }))
}

/// Pairs of density and speed.
pub fn sample(view: View) -> Result<Pending<Vec<[f64; 2]>>> {
    let (mut own, mut readback) = (Buffers::new(view.gpu()), Readback::new(view.gpu()));
    own.zeroed(SAMPLES, SAMPLE_SIZE)?;
    view.encode_binning(&mut readback.encoder);
    view.kernel(shader!("viewer/sample"), &own, SAMPLE_SIZE)?.run(&mut readback.encoder);
    let pairs = |all: &[Vec2]| {
        all.iter().filter(|pair| pair.x >= 0.0).map(|pair| pair.as_dvec2().to_array()).collect()
    };
    let readback = readback.items(&own, SAMPLES, 0..SAMPLE_SIZE as usize);
    Ok(readback.send(move |parts| pairs(&parts.get(0))))
}

/// The way that the inspected agent has left, with the last map kept for the next frame.
#[derive(Default)]
pub struct RouteTracer(Option<((u64, usize, Place), ShortestPathMap)>);

impl RouteTracer {
    pub fn way(&mut self, view: View, seen: &Inspection) -> Option<Vec<DVec2>> {
        let (scenario, group, position) =
            (view.scenario(), seen.agent.group, DVec2::from(seen.agent.position));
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
        let (mesh, key) = (view.terrain().mesh(group), (view.revision(), group, place));
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            let map = ShortestPathMap::new(
                mesh,
                &Terrain::destination(mesh, &key.2, scenario.general["arrival_radius"])?,
            );
            self.0 = Some((key, map));
        }
        let way = self.0.as_ref()?.1.way(mesh, position, 2.0 * mesh.clearance)?;
        // An agent that goes by sight knows only the straight line.
        Some(if scenario.model.routed { way } else { vec![position, *way.last()?] })
    }
}
