//! Small questions to the GPU: who is under the pointer, which way an agent means to go, and how fast
//! a sample of the agents walk at what density. Those that are asked again and again keep their
//! buffers in a set of the caller's.

use glam::{DVec2, Vec2};

use crate::{
    Result,
    gpu::{Buffers, Pending, Readback, buffer_names, if_compiled, records, shared_constants},
    render::{Frame, Renderer},
    route::NONE,
    shaders::shader,
    sim::View,
};

records! {
    Pick { pixel: Vec2, nearest: u32 }
    Sought { id: u32, slot: u32 }
    Trace { slot: u32, count: u32 }
}

buffer_names! {
    /// The pixel that was clicked, and who is nearest to it.
    PICK: Pick;
    /// An id, and the slot of the agent who has it.
    SOUGHT: Sought;
    /// Pairs of density and speed; negative where nobody was sampled.
    SAMPLES: Vec2;
    /// Whose way is traced, and how many points it has.
    TRACE: Trace;
    /// Those points.
    BENDS: Vec2;
}

shared_constants! {
    CONSTANTS;
    /// The low bits of `Pick::nearest`, which hold the slot.
    PICKED_SLOT_BITS: u32 = 27;
}

const MOST_BENDS: u32 = 2048;
const SAMPLE_SIZE: u32 = 512;

/// A question that may be under way. No frame waits for the answer; each looks whether it has come.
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

    /// Tells whether it was asked. It is not while its shader compiles.
    pub fn try_to_ask(&mut self, question: impl FnOnce() -> Result<Pending<T>>) -> Result<bool> {
        self.0 = if_compiled(question)?;
        Ok(self.is_open())
    }

    pub fn answer(&mut self) -> Result<Option<T>> {
        self.0.take_if(|pending| pending.is_ready()).map(Pending::wait).transpose()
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

/// The slot of the agent with an id, if that is present.
pub fn find(view: View, own: &mut Buffers, id: u32) -> Result<Pending<Option<u32>>> {
    let mut readback = Readback::new(view.gpu());
    own.upload(SOUGHT, &[Sought { id, slot: NONE }])?;
    view.kernel(shader!("viewer/find"), own, view.slots())?.run(&mut readback.encoder);
    let slot = readback.items(own, SOUGHT, 0..1);
    Ok(slot.send(|parts| Some(parts.get::<Sought>(0)[0].slot).filter(|&slot| slot != NONE)))
}

/// Pairs of density and speed.
pub fn sample(view: View, own: &mut Buffers) -> Result<Pending<Vec<[f64; 2]>>> {
    let mut readback = Readback::new(view.gpu());
    own.ensure(SAMPLES, SAMPLE_SIZE)?;
    view.encode_binning(&mut readback.encoder);
    view.kernel(shader!("viewer/sample"), own, SAMPLE_SIZE)?.run(&mut readback.encoder);
    let pairs = |all: &[Vec2]| {
        all.iter().filter(|pair| pair.x >= 0.0).map(|pair| pair.as_dvec2().to_array()).collect()
    };
    let readback = readback.items(own, SAMPLES, 0..SAMPLE_SIZE as usize);
    Ok(readback.send(move |parts| pairs(&parts.get(0))))
}

/// The bends of the way that the agent in a slot now means to take, from where it is.
pub fn route(view: View, own: &mut Buffers, slot: u32) -> Result<Pending<Vec<DVec2>>> {
    let mut readback = Readback::new(view.gpu());
    own.upload(TRACE, &[Trace { slot, count: 0 }])?;
    own.ensure(BENDS, MOST_BENDS)?;
    view.kernel(shader!("viewer/route"), own, 1)?.run(&mut readback.encoder);
    Ok(readback.items(own, TRACE, 0..1).items(own, BENDS, 0..MOST_BENDS as usize).send(|parts| {
        let count = parts.get::<Trace>(0)[0].count as usize;
        parts.get::<Vec2>(1)[..count].iter().map(|bend| bend.as_dvec2()).collect()
    }))
}
