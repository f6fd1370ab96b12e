//! The one uniform whose value differs between the dispatches of a submission.

use bytemuck::Pod;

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

    pub fn write<T: Pod>(buffers: &Buffers, moments: &[T]) {
        let mut bytes = vec![0_u8; moments.len() * Self::STRIDE as usize];
        for (moment, place) in moments.iter().zip(bytes.chunks_mut(Self::STRIDE as usize)) {
            place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(moment));
        }
        buffers.write(CLOCK, 0, &bytes);
    }
}
