//! The one uniform whose value differs between the dispatches of a submission.

use bytemuck::Pod;
use wgpu::util::DeviceExt;

use super::{buffers::Buffers, names::buffer_names};
use crate::Result;

buffer_names! {
    /// A value for each tick of a submission, `Timeline::STRIDE` bytes apart.
    CLOCK: u8;
}

pub struct Timeline;

impl Timeline {
    pub const LENGTH: u32 = 256;
    pub(super) const STRIDE: u32 = 256;

    pub fn create(buffers: &mut Buffers) -> Result<()> {
        buffers.upload(CLOCK, &vec![0; (Self::LENGTH * Self::STRIDE) as usize])
    }

    /// For the next submission.
    pub fn write<T: Pod>(buffers: &Buffers, moments: &[T]) {
        buffers.write(CLOCK, 0, &Self::bytes_of(moments));
    }

    /// For the commands that follow in an encoder, whenever that is submitted.
    pub fn record<T: Pod>(buffers: &Buffers, moments: &[T], encoder: &mut wgpu::CommandEncoder) {
        let contents = &Self::bytes_of(moments);
        let (label, usage) = (Some("clock"), wgpu::BufferUsages::COPY_SRC);
        let descriptor = wgpu::util::BufferInitDescriptor { label, contents, usage };
        let source = buffers.gpu.device.create_buffer_init(&descriptor);
        encoder.copy_buffer_to_buffer(&source, 0, &buffers[CLOCK], 0, source.size());
    }

    /// As `CLOCK` holds them.
    pub fn bytes_of<T: Pod>(moments: &[T]) -> Vec<u8> {
        let mut bytes = vec![0_u8; moments.len() * Self::STRIDE as usize];
        for (moment, place) in moments.iter().zip(bytes.chunks_mut(Self::STRIDE as usize)) {
            place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(moment));
        }
        bytes
    }
}
