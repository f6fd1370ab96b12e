//! The agents as a GPU buffer of instances, for another program to draw.

use bytemuck::{Pod, Zeroable};
use glam::DVec2;

use super::names::{INSTANCE_OPTIONS, InstanceOptions};
use crate::{
    Error, Gpu, Result, Simulation,
    gpu::{Buffers, buffer_names},
    input::within,
    map::check_coordinate,
    shaders::shader,
};

buffer_names! {
    /// What an `InstanceBuffer` holds.
    AGENT_INSTANCES: Instance;
}

/// One element of an [`InstanceBuffer`]. This layout of 40 bytes stays the same in later releases.
///
/// ```wgsl
/// struct Instance {
///     position: vec2f, height: f32, radius: f32, heading: vec2f,
///     speed: f32, gait_phase: f32, id: u32, group: u32,
/// }
/// ```
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[non_exhaustive]
pub struct Instance {
    /// Metres east and north of the buffer's origin. At byte 0.
    pub position: [f32; 2],
    /// Of its feet, in metres above the ground floor. At byte 8.
    pub height: f32,
    /// Metres. It is 0 in an element that holds no agent, so a mesh that is scaled by it vanishes. At byte 12.
    pub radius: f32,
    /// A unit vector. At byte 16.
    pub heading: [f32; 2],
    /// Metres a second. At byte 24.
    pub speed: f32,
    /// Goes from 0 to 1 in two steps, by the distance walked. The left foot is down in the first half. At byte 28.
    pub gait_phase: f32,
    /// The agent's id, or [`VACANT`](Self::VACANT). At byte 32.
    pub id: u32,
    /// The index of its group. At byte 36.
    pub group: u32,
}

impl Instance {
    /// The `id` of an element that holds no agent. All its other fields are 0.
    pub const VACANT: u32 = u32::MAX;
}

/// A GPU buffer with an [`Instance`] for each agent that a simulation has room for.
///
/// An agent keeps its element for as long as it is present. Nothing is read back to the CPU.
pub struct InstanceBuffer {
    buffers: Buffers,
    count: u32,
    origin: DVec2,
}

impl InstanceBuffer {
    /// It is empty until the first call of [`record`](Self::record).
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let mut buffers = Buffers::new(gpu);
        buffers.zeroed(AGENT_INSTANCES, 0)?;
        Ok(Self { buffers, count: 0, origin: DVec2::ZERO })
    }

    /// Makes positions count from a point of the scenario, and not from its zero. Survey coordinates need that,
    /// since an `f32` holds only seven digits.
    pub fn set_origin(&mut self, origin: [f64; 2]) -> Result<()> {
        self.origin =
            check_coordinate(origin.into()).map_err(|cause| Error::input("origin", cause))?;
        Ok(())
    }

    /// Records the pass that fills the buffer, from the simulation as the commands before it in the encoder leave
    /// it. Nothing is submitted or waited for.
    ///
    /// `lag` is the time in seconds by which the instances lie before the end of the last step, from 0 to one
    /// step. It gives smooth motion where frames and steps do not coincide.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        simulation: &Simulation,
        lag: f64,
    ) -> Result<()> {
        let (view, lag) = (simulation.view(), within("lag", lag, 0.0..=1.0)? as f32);
        self.buffers.resize(AGENT_INSTANCES, view.slots())?;
        self.count = view.slots();
        let offset = (view.scenario().world.frame.origin - self.origin).as_vec2();
        self.buffers.upload(
            INSTANCE_OPTIONS,
            &[InstanceOptions { offset, lag, time: view.time() as f32 - lag }],
        )?;
        view.kernel(shader!("render/instances"), &self.buffers, self.count)?.run(encoder);
        Ok(())
    }

    /// It can be a vertex buffer, a storage buffer, or the source of a copy. When the simulation makes room for more
    /// agents, `record` destroys it and makes a larger one, so ask again after each call of that.
    pub fn buffer(&self) -> &wgpu::Buffer {
        &self.buffers[AGENT_INSTANCES]
    }

    /// The number of instances to draw, the vacant ones included.
    pub fn count(&self) -> u32 {
        self.count
    }
}
