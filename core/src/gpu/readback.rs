//! The one way that data comes back from the GPU: ask now, and collect it when it is there.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;

use super::{
    buffers::{Buffers, TEXELS_A_ROW, texel_bytes},
    device::Gpu,
    names::{Buffer, Image},
    owned::Owned,
    pool::{Staging, Timestamps},
};
use crate::{Error, Result};

/// Copies being gathered, after whatever else has been put in `encoder`.
pub struct Readback {
    gpu: Gpu,
    pub encoder: wgpu::CommandEncoder,
    copies: Vec<Staging>,
}

/// Data on its way back, with the function that makes a `T` of it.
pub struct Pending<T> {
    gpu: Gpu,
    submission: wgpu::SubmissionIndex,
    copies: Vec<(Staging, Arc<OnceLock<bool>>)>,
    decode: Box<dyn FnOnce(&Parts) -> T>,
}

/// The copies, in the order in which they were asked for.
pub struct Parts(Vec<wgpu::BufferView>);

impl Parts {
    /// At least as many items as were asked for.
    pub fn get<T: Pod>(&self, index: usize) -> std::borrow::Cow<'_, [T]> {
        let bytes = &self.0[index][..];
        let whole = &bytes[..bytes.len() - bytes.len() % size_of::<T>()];
        bytemuck::try_cast_slice(whole).map_or_else(
            |_| whole.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect(),
            Into::into,
        )
    }
}

impl Readback {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), encoder: gpu.encoder("readback"), copies: Vec::new() }
    }

    fn staging(&mut self, name: &'static str, size: u64) -> Owned<wgpu::Buffer> {
        let staging = self.gpu.take_staging(name, size.max(4));
        self.copies.push_mut(staging).buffer.clone()
    }

    /// Asks for a range of items of a buffer.
    pub fn items<T: Pod>(
        mut self,
        buffers: &Buffers,
        buffer: Buffer<T>,
        range: std::ops::Range<usize>,
    ) -> Self {
        let [offset, size] =
            [range.start, range.len()].map(|count| (count * size_of::<T>()) as u64);
        self.copy(buffer.0, &buffers[buffer], offset, size);
        self
    }

    /// Asks for one texel of a table.
    pub fn texel(mut self, buffers: &Buffers, Image(name, _): Image, index: u32) -> Self {
        let origin = wgpu::Origin3d { x: index % TEXELS_A_ROW, y: index / TEXELS_A_ROW, z: 0 };
        let staging = self.staging(name, wgpu::COPY_BYTES_PER_ROW_ALIGNMENT.into());
        self.encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin, ..buffers.images[name].texture().as_image_copy() },
            wgpu::TexelCopyBufferInfo { buffer: &staging, layout: Default::default() },
            wgpu::Extent3d::default(),
        );
        self
    }

    pub(super) fn copy(
        &mut self,
        name: &'static str,
        buffer: &wgpu::Buffer,
        offset: u64,
        size: u64,
    ) {
        let staging = self.staging(name, size);
        self.encoder.copy_buffer_to_buffer(buffer, offset, &staging, 0, size);
    }

    /// Asks for the first so many of a set of timestamps.
    pub(super) fn timestamps(
        mut self,
        Timestamps { set, resolved }: &Timestamps,
        count: u32,
    ) -> Self {
        self.encoder.resolve_query_set(set, 0..count, resolved, 0);
        // All are copied, so that one staging buffer serves any count.
        self.copy("timestamps", resolved, 0, resolved.size());
        self
    }

    /// Gives the bytes of a row, without and with padding.
    pub(super) fn copy_image(
        &mut self,
        name: &'static str,
        texture: &wgpu::Texture,
    ) -> (usize, usize) {
        let row = texel_bytes(texture) * texture.width();
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.staging(name, u64::from(padded) * u64::from(texture.height()));
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(padded),
            rows_per_image: None,
        };
        self.encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        (row as usize, padded as usize)
    }

    /// Asks for a texture, and gives it in rows without padding.
    pub fn pixels(mut self, texture: &wgpu::Texture) -> Pending<Vec<u8>> {
        let (row, padded) = self.copy_image("pixels", texture);
        self.send(move |parts| {
            parts.get::<u8>(0).chunks(padded).map(|line| &line[..row]).collect::<Vec<_>>().concat()
        })
    }

    pub fn send<T>(self, decode: impl FnOnce(&Parts) -> T + 'static) -> Pending<T> {
        let submission = self.gpu.submit(self.encoder);
        let map = |staging: Staging| {
            let outcome = Arc::new(OnceLock::new());
            let report = outcome.clone();
            staging
                .buffer
                .map_async(wgpu::MapMode::Read, .., move |mapped| _ = report.set(mapped.is_ok()));
            (staging, outcome)
        };
        Pending {
            gpu: self.gpu,
            submission,
            copies: self.copies.into_iter().map(map).collect(),
            decode: Box::new(decode),
        }
    }
}

impl<T> Pending<T> {
    /// Whether `wait` would return at once.
    pub fn is_ready(&self) -> bool {
        self.gpu.poll(wgpu::PollType::Poll).is_err() || self.has_answer()
    }

    fn has_answer(&self) -> bool {
        self.copies.iter().all(|(_, outcome)| outcome.get().is_some())
    }

    /// As `wait`, in the way that a browser can too.
    pub async fn arrival(self) -> Result<T> {
        while !self.is_ready() {
            self.gpu.idle().await?;
        }
        self.wait()
    }

    pub fn wait(self) -> Result<T> {
        self.gpu.wait(Some(self.submission.clone()))?;
        // Another thread that polls the same device may be the one to run the callbacks.
        while cfg!(not(target_arch = "wasm32")) && !self.is_ready() {
            std::thread::yield_now();
        }
        let view = |(Staging { buffer, .. }, outcome): &(Staging, Arc<OnceLock<bool>>)| {
            outcome.get().filter(|&&mapped| mapped).and_then(|_| buffer.get_mapped_range(..).ok())
        };
        let views = self.copies.iter().map(view).collect::<Option<_>>();
        self.gpu.check()?;
        let parts =
            Parts(views.ok_or_else(|| Error::Gpu("a result could not be read back".into()))?);
        let decoded = (self.decode)(&parts);
        drop(parts);
        for (staging, _) in self.copies {
            staging.buffer.unmap();
            self.gpu.return_staging(staging);
        }
        Ok(decoded)
    }
}
