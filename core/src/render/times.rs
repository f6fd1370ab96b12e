//! The layer `time`: the expected travel time from each cell of a grid over the world.

use super::{
    frame::Frame,
    layers::Layer,
    names::{TIME_MAP, TIMES, TimeMap},
};
use crate::{Result, gpu::Buffers, shaders::shader};

const MOST_A_SIDE: f64 = 192.0;
/// Metres a cell.
const FINEST: f64 = 0.4;
/// Once the map is whole, it takes this many frames to bring it up to date.
const TURNS: u32 = 8;

#[derive(Default)]
pub struct Times {
    /// The scene and the agent that the map is of, and the tick of its last update.
    of: Option<(u64, u32)>,
    tick: u32,
    turn: u32,
}

impl Times {
    pub fn update(
        &mut self,
        frame: &Frame,
        buffers: &mut Buffers,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<()> {
        let (Frame { view, look }, tick) = (frame, frame.view.next_clock().tick);
        let slot = look.selected.unwrap_or(0);
        let wanted = look.layers.has(Layer::Time).then_some((view.revision(), slot));
        let is_new = std::mem::replace(&mut self.of, wanted) != wanted;
        let is_stale =
            tick.abs_diff(std::mem::replace(&mut self.tick, tick)) > 10 * view.ticks_a_step();
        if wanted.is_none() {
            buffers.ensure(TIME_MAP, 1)?;
            return buffers.ensure(TIMES, 0).map(drop);
        }
        let size = view.scenario().world.bounds.size();
        let side = (size.max_element() / MOST_A_SIDE).max(FINEST);
        let (counts, turns) =
            ((size / side).ceil().as_uvec2(), if is_new || is_stale { 1 } else { TURNS });
        self.turn = (self.turn + 1) % turns;
        buffers.upload(
            TIME_MAP,
            &[TimeMap { counts, side: side as f32, slot, turn: self.turn, turns }],
        )?;
        buffers.ensure(TIMES, counts.element_product())?;
        let threads = counts.element_product().div_ceil(turns);
        view.kernel(shader!("render/times"), buffers, threads).map(|kernel| kernel.run(encoder))
    }
}
