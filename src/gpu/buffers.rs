//! Buffers and storage images, by the names that shaders give them.

use std::collections::HashMap;

use bytemuck::Pod;
use wgpu::BufferUsages as Usage;

use super::{Gpu, Words};
use crate::{Error, Result};

/// Room for one element of any array, so that a buffer that nothing uses can still be bound.
const SMALLEST: u64 = 256;
pub const TEXELS_A_ROW: u32 = 8192;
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
            let cause = format!(
                "the buffer `{name}` needs {} MiB, and the adapter allows {}",
                bytes >> 20,
                self.gpu.largest_binding() >> 20
            );
            return Err(Error::input("the scenario is too large", cause));
        }
        let usage =
            Usage::STORAGE | Usage::UNIFORM | Usage::INDIRECT | Usage::COPY_SRC | Usage::COPY_DST;
        let descriptor = wgpu::BufferDescriptor {
            label: Some(name),
            size: Self::padded(bytes),
            usage,
            mapped_at_creation: false,
        };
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

    /// A storage image with at least so many texels of 16 bytes, row after row.
    pub fn ensure_image(&mut self, name: &'static str, texels: u32) -> Result<()> {
        let size = wgpu::Extent3d {
            width: texels.clamp(1, TEXELS_A_ROW),
            height: texels.div_ceil(TEXELS_A_ROW).max(1),
            depth_or_array_layers: 1,
        };
        if size.height > self.gpu.device.limits().max_texture_dimension_2d {
            return Err(Error::input(
                "the scenario is too large",
                format!(
                    "the table `{name}` needs {} MiB, more than the adapter allows",
                    texels >> 16
                ),
            ));
        }
        if self.image(name).is_none_or(|image| image.texture().size() != size) {
            let texture = self.gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: Some(name),
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: IMAGE_FORMAT,
                usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_DST,
                view_formats: &[],
            });
            self.images.insert(name, texture.create_view(&Default::default()));
        }
        self.gpu.check()
    }

    /// A new image that holds the table. Whoever has the old one keeps it as it was.
    pub fn upload_table(&mut self, name: &'static str, Words(mut words): Words) -> Result<()> {
        self.images.remove(name);
        self.ensure_image(name, (words.len() / 4) as u32)?;
        let texture = self.images[name].texture();
        words.resize(4 * (texture.width() * texture.height()) as usize, 0);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(16 * texture.width()),
            rows_per_image: None,
        };
        self.gpu.queue.write_texture(
            texture.as_image_copy(),
            bytemuck::cast_slice(&words),
            layout,
            texture.size(),
        );
        Ok(())
    }

    pub fn image(&self, name: &str) -> Option<&wgpu::TextureView> {
        self.images.get(name)
    }

    /// Changes the size, and keeps the contents as far as they fit.
    pub fn resize(&mut self, name: &'static str, bytes: u64) -> Result<()> {
        let old = self.find(name).cloned();
        if self.ensure(name, bytes)?
            && let Some(old) = old
        {
            let mut encoder = self.gpu.encoder(name);
            encoder.copy_buffer_to_buffer(
                &old,
                0,
                &self[name],
                0,
                old.size().min(self[name].size()),
            );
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
        self.gpu.queue.write_buffer(
            &self[name],
            (first * size_of::<T>()) as u64,
            bytemuck::cast_slice(items),
        );
    }

    /// Lets a buffer be bound under another name.
    pub fn alias(&mut self, name: &'static str, buffer: &wgpu::Buffer) {
        self.named.insert(name, buffer.clone());
    }

    pub fn find(&self, name: &str) -> Option<&wgpu::Buffer> {
        self.named.get(name)
    }

    pub fn total_bytes(&self) -> u64 {
        let images = self
            .images
            .values()
            .map(|image| 16 * u64::from(image.texture().width() * image.texture().height()));
        self.named.values().map(wgpu::Buffer::size).chain(images).sum()
    }
}

impl std::ops::Index<&str> for Buffers {
    type Output = wgpu::Buffer;

    fn index(&self, name: &str) -> &wgpu::Buffer {
        self.find(name).unwrap_or_else(|| panic!("no buffer is named `{name}`"))
    }
}
