//! Buffers by the names that shaders give them, and tables of 32-bit words to fill them with.

use std::collections::HashMap;

use bytemuck::Pod;
use wgpu::BufferUsages as Usage;

use super::Gpu;
use crate::{Error, Result};

/// Room for one element of any array, so that a buffer that nothing uses can still be bound.
const SMALLEST: u64 = 256;
pub const IMAGE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

#[derive(Clone)]
pub struct Buffers {
    gpu: Gpu,
    named: HashMap<&'static str, wgpu::Buffer>,
    images: HashMap<&'static str, wgpu::TextureView>,
}

impl Buffers {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), named: HashMap::new(), images: HashMap::new() }
    }

    /// These and `other`'s, for binding.
    pub fn and(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.named.extend(other.named.clone());
        both.images.extend(other.images.clone());
        both
    }

    /// A new buffer of zeros.
    pub fn zeroed(&mut self, name: &'static str, bytes: u64) -> Result<()> {
        if bytes > self.gpu.largest_binding() {
            let cause = format!("the buffer `{name}` needs {} MiB, and the adapter allows {}", bytes >> 20, self.gpu.largest_binding() >> 20);
            return Err(Error::input("the scenario is too large", cause));
        }
        let usage = Usage::STORAGE | Usage::UNIFORM | Usage::INDIRECT | Usage::COPY_SRC | Usage::COPY_DST;
        let descriptor = wgpu::BufferDescriptor { label: Some(name), size: Self::padded(bytes), usage, mapped_at_creation: false };
        self.named.insert(name, self.gpu.device.create_buffer(&descriptor));
        self.gpu.check()
    }

    fn padded(bytes: u64) -> u64 {
        bytes.max(SMALLEST).next_multiple_of(16)
    }

    /// Keeps the buffer and its contents if it has that size. Tells whether it is new.
    pub fn ensure(&mut self, name: &'static str, bytes: u64) -> Result<bool> {
        let is_new = self.find(name).is_none_or(|buffer| buffer.size() != Self::padded(bytes));
        if is_new {
            self.zeroed(name, bytes)?;
        }
        Ok(is_new)
    }

    /// A storage image of 16 bytes a texel, unless there is one of that size.
    pub fn ensure_image(&mut self, name: &'static str, [width, height]: [u32; 2]) -> Result<()> {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        if self.image(name).is_none_or(|image| image.texture().size() != size) {
            let texture = self.gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: Some(name), size, mip_level_count: 1, sample_count: 1, dimension: wgpu::TextureDimension::D2,
                format: IMAGE_FORMAT, usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC, view_formats: &[],
            });
            self.images.insert(name, texture.create_view(&Default::default()));
        }
        self.gpu.check()
    }

    pub fn image(&self, name: &str) -> Option<&wgpu::TextureView> {
        self.images.get(name)
    }

    /// Changes the size, and keeps the contents as far as they fit.
    pub fn resize(&mut self, name: &'static str, bytes: u64) -> Result<()> {
        let old = self.find(name).cloned();
        if self.ensure(name, bytes)? && let Some(old) = old {
            let mut encoder = self.gpu.encoder(name);
            encoder.copy_buffer_to_buffer(&old, 0, &self[name], 0, old.size().min(self[name].size()));
            self.gpu.submit(encoder);
        }
        Ok(())
    }

    /// Makes the buffer hold exactly `items`.
    pub fn upload<T: Pod>(&mut self, name: &'static str, items: &[T]) -> Result<()> {
        self.ensure(name, size_of_val(items) as u64)?;
        self.write(name, 0, items);
        Ok(())
    }

    /// Overwrites items from the index `first` on.
    pub fn write<T: Pod>(&self, name: &str, first: usize, items: &[T]) {
        self.gpu.queue.write_buffer(&self[name], (first * size_of::<T>()) as u64, bytemuck::cast_slice(items));
    }

    /// Lets a buffer be bound under another name.
    pub fn alias(&mut self, name: &'static str, buffer: &wgpu::Buffer) {
        self.named.insert(name, buffer.clone());
    }

    pub fn find(&self, name: &str) -> Option<&wgpu::Buffer> {
        self.named.get(name)
    }

    pub fn total_bytes(&self) -> u64 {
        let images = self.images.values().map(|image| 16 * u64::from(image.texture().width() * image.texture().height()));
        self.named.values().map(wgpu::Buffer::size).chain(images).sum()
    }
}

impl std::ops::Index<&str> for Buffers {
    type Output = wgpu::Buffer;

    fn index(&self, name: &str) -> &wgpu::Buffer {
        self.find(name).unwrap_or_else(|| panic!("no buffer is named `{name}`"))
    }
}

/// Records of many kinds in one buffer, which refer to each other by word offset. A stage may
/// bind only eight storage buffers.
#[derive(Clone, Default)]
pub struct Words(pub Vec<u32>);

impl Words {
    /// Appends the items, and gives their offset.
    pub fn push<T: Pod>(&mut self, items: &[T]) -> u32 {
        let offset = self.end();
        self.0.extend_from_slice(bytemuck::cast_slice(items));
        offset
    }

    pub fn overwrite<T: Pod>(&mut self, offset: u32, items: &[T]) {
        let words = bytemuck::cast_slice(items);
        self.0[offset as usize..][..words.len()].copy_from_slice(words);
    }

    pub fn end(&self) -> u32 {
        self.0.len() as u32
    }
}
