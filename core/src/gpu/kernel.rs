//! Compute shaders bound to buffers, and their dispatch.
//!
//! A compute shader is `fn main(thread: u32)`. The entry point that calls it is added here.

use super::{
    buffers::{Buffers, Handles},
    compiler::Compiled,
    device::{Gpu, Program},
    owned::Owned,
    shader::Shader,
    timeline::{CLOCK, Timeline},
};
use crate::{Error, Result};

/// The threads that share workgroup memory, which begins unset.
pub const WORKGROUP: u32 = 128;
const MOST_WORKGROUPS: u32 = 65_535;

#[derive(Clone, PartialEq)]
pub enum Threads {
    Exactly(u32),
    /// As many as a buffer says, which a shader has filled with `workgroups_for(threads)`.
    Counted {
        most: u32,
        arguments: Owned<wgpu::Buffer>,
    },
}

#[derive(Clone)]
pub struct Kernel {
    pipeline: Compiled<wgpu::ComputePipeline>,
    group: wgpu::BindGroup,
    /// What that binds, by name.
    bound: Vec<(String, Handles)>,
    reads_timeline: bool,
    threads: Threads,
    rows: u32,
}

impl Kernel {
    /// Up to a workgroup's worth of extra threads run, which the shader must turn away.
    pub fn new(gpu: &Gpu, shader: Shader, buffers: &Buffers, threads: Threads) -> Result<Self> {
        let (Threads::Exactly(most) | Threads::Counted { most, .. }) = threads;
        // One dimension holds only so many workgroups; beyond that they are dealt out in rows.
        let rows = most.div_ceil(WORKGROUP).div_ceil(MOST_WORKGROUPS).max(1);
        let shader = shader.defining("WORKGROUP", &WORKGROUP).ending_in(format!(
            "fn workgroups_for(threads: u32) -> vec3u {{ return vec3u((threads + {WORKGROUP}u * {rows}u - 1u) / ({WORKGROUP}u * {rows}u), {rows}u, 1u); }}
            @compute @workgroup_size({WORKGROUP})
            fn entry(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) lane: u32) {{
                main((block.x * {rows}u + block.y) * {WORKGROUP}u + lane);
            }}"
        ));
        let program = Program::new(gpu, &shader)?;
        let reads_timeline = program.bindings.iter().any(|(_, name)| name == CLOCK.0);
        let group = program.bind(gpu, buffers)?;
        let bound = (program.bindings.iter())
            .map(|(_, name)| (name.clone(), buffers.handles(name)))
            .collect();
        let pipeline = program
            .compute
            .ok_or_else(|| Error::Gpu(format!("{} is no compute shader", shader.path())))?;
        gpu.check().map(|()| Self { pipeline, group, bound, reads_timeline, threads, rows })
    }

    /// Whether making it again, from the same shader and these, would give the same.
    pub fn fits(&self, buffers: &Buffers, threads: &Threads) -> bool {
        self.threads == *threads
            && self.bound.iter().all(|(name, handles)| buffers.handles(name) == *handles)
    }

    #[cfg(test)]
    pub fn is(&self, other: &Self) -> bool {
        self.group == other.group
    }

    /// Waits until it is, except within `if_compiled`.
    pub fn is_compiled(&self) -> bool {
        self.pipeline.get().is_some()
    }

    /// `moment` picks the entry of the timeline that the shader sees.
    pub fn dispatch(&self, pass: &mut wgpu::ComputePass, moment: u32) {
        let Some(pipeline) = self.pipeline.get() else { return };
        pass.set_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &self.group,
            &[moment * Timeline::STRIDE][..usize::from(self.reads_timeline)],
        );
        match &self.threads {
            Threads::Exactly(threads) => {
                pass.dispatch_workgroups(threads.div_ceil(WORKGROUP * self.rows), self.rows, 1)
            }
            Threads::Counted { arguments, .. } => pass.dispatch_workgroups_indirect(arguments, 0),
        }
    }

    /// In a compute pass of its own.
    pub fn run(&self, encoder: &mut wgpu::CommandEncoder) {
        self.dispatch(&mut encoder.begin_compute_pass(&Default::default()), 0);
    }
}
