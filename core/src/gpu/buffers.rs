//! Buffers and storage images, by the names that shaders give them.

use std::{
    collections::{HashMap, HashSet},
    num::NonZeroU64,
};

use bytemuck::Pod;
use wgpu::{BufferUsages as Usage, TextureUsages as ImageUsage};

use super::{
    device::Gpu,
    names::{Buffer, Image},
    owned::{Owned, WeakHandle},
    words::Words,
};
use crate::{Error, Result};

/// Room for one element of any array, so that a buffer that nothing uses can still be bound.
const SMALLEST: u64 = 256;
pub const TEXELS_A_ROW: u32 = 8192;

/// That of a table with so many words to a texel.
pub(super) fn table_format(words: usize) -> wgpu::TextureFormat {
    match words {
        1 => wgpu::TextureFormat::R32Uint,
        2 => wgpu::TextureFormat::Rg32Uint,
        _ => wgpu::TextureFormat::Rgba32Uint,
    }
}

pub(super) fn texel_bytes(table: &wgpu::Texture) -> u32 {
    table.format().block_copy_size(None).unwrap_or_default()
}

pub(super) fn table_bytes(table: &wgpu::Texture) -> u64 {
    u64::from(texel_bytes(table)) * u64::from(table.width() * table.height())
}

/// The buffer and the image that have some name.
pub(super) type Handles = (Option<Owned<wgpu::Buffer>>, Option<Owned<wgpu::TextureView>>);

/// The size of a buffer that holds so many bytes.
pub(super) fn padded(bytes: u64) -> u64 {
    bytes.max(SMALLEST).next_multiple_of(16)
}

fn image_size(texels: u32) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: texels.clamp(1, TEXELS_A_ROW),
        height: texels.div_ceil(TEXELS_A_ROW).max(1),
        depth_or_array_layers: 1,
    }
}

#[derive(Clone)]
pub struct Buffers {
    pub(super) gpu: Gpu,
    pub(super) named: HashMap<&'static str, Owned<wgpu::Buffer>>,
    pub(super) images: HashMap<&'static str, Owned<wgpu::TextureView>>,
    /// Those whose contents came from the CPU.
    pub(super) uploaded: HashSet<&'static str>,
}

impl Buffers {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            named: HashMap::new(),
            images: HashMap::new(),
            uploaded: HashSet::new(),
        }
    }

    /// A set with only some of these tables.
    pub fn only(&self, tables: &[Image]) -> Self {
        let names = || tables.iter().map(|table| table.0);
        let images = names().map(|name| (name, self.images[name].clone())).collect();
        Self { images, uploaded: names().collect(), ..Self::new(&self.gpu) }
    }

    /// These and `other`'s, for binding.
    pub fn and(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.named.extend(other.named.clone());
        both.images.extend(other.images.clone());
        both
    }

    /// A new buffer of so many items, all zeros.
    pub fn zeroed<T>(&mut self, Buffer(name, _): Buffer<T>, count: u32) -> Result<()> {
        let bytes = Self::size_of::<T>(count);
        if bytes > self.gpu.largest_binding() {
            let cause = format!(
                "the buffer `{}` needs {} MiB, and the adapter allows {}",
                name.to_lowercase(),
                bytes >> 20,
                self.gpu.largest_binding() >> 20
            );
            return Err(Error::input("the scenario is too large", cause));
        }
        let read_as = Usage::STORAGE | Usage::UNIFORM | Usage::INDIRECT | Usage::VERTEX;
        let usage = read_as | Usage::COPY_SRC | Usage::COPY_DST;
        self.named.insert(name, self.gpu.buffer(name, bytes, usage));
        self.gpu.check()
    }

    fn size_of<T>(count: u32) -> u64 {
        padded(size_of::<T>() as u64 * u64::from(count))
    }

    /// Keeps the buffer and its contents if it has that size. Tells whether it is new.
    pub fn ensure<T>(&mut self, buffer: Buffer<T>, count: u32) -> Result<bool> {
        let is_new =
            self.named.get(buffer.0).is_none_or(|old| old.size() != Self::size_of::<T>(count));
        if is_new {
            self.zeroed(buffer, count)?;
        }
        Ok(is_new)
    }

    /// A storage image with at least so many texels, row after row.
    pub fn ensure_image(&mut self, Image(name, words): Image, texels: u32) -> Result<()> {
        let size = image_size(texels);
        if size.height > self.gpu.device.limits().max_texture_dimension_2d {
            return Err(Error::input(
                "the scenario is too large",
                format!(
                    "the table `{}` needs {} MiB, more than the adapter allows",
                    name.to_lowercase(),
                    (texels as usize >> 18) * words
                ),
            ));
        }
        if self.images.get(name).is_none_or(|image| image.texture().size() != size) {
            let image = self.gpu.texture(&wgpu::TextureDescriptor {
                label: Some(name),
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: table_format(words),
                usage: ImageUsage::STORAGE_BINDING
                    | ImageUsage::TEXTURE_BINDING
                    | ImageUsage::COPY_SRC
                    | ImageUsage::COPY_DST,
                view_formats: &[],
            });
            self.images.insert(name, image);
        }
        self.gpu.check()
    }

    /// Gives a name to a texture that was made elsewhere.
    pub fn attach(&mut self, Image(name, _): Image, view: &Owned<wgpu::TextureView>) {
        self.images.insert(name, view.clone());
    }

    /// A new image of zeros.
    pub fn zeroed_image(&mut self, image: Image, texels: u32) -> Result<()> {
        self.images.remove(image.0);
        self.ensure_image(image, texels)
    }

    /// A new image that holds the table. Whoever has the old one keeps it as it was.
    pub fn upload_table(&mut self, image: Image, Words { mut words, .. }: Words) -> Result<()> {
        self.zeroed_image(image, (words.len() / 4) as u32)?;
        let texture = self.images[image.0].texture();
        words.resize(4 * (texture.width() * texture.height()) as usize, 0);
        self.write_image(texture, bytemuck::cast_slice(&words));
        self.uploaded.insert(image.0);
        Ok(())
    }

    /// Replaces an image by one of so many texels, with the same contents as far as they fit.
    pub fn copy_image(&mut self, image: Image, texels: u32) -> Result<()> {
        let old_image = self.images[image.0].clone();
        self.zeroed_image(image, texels)?;
        let (old, new) = (old_image.texture(), self.images[image.0].texture());
        let size = wgpu::Extent3d {
            width: old.width().min(new.width()),
            height: old.height().min(new.height()),
            depth_or_array_layers: 1,
        };
        let mut encoder = self.gpu.encoder(image.0);
        encoder.copy_texture_to_texture(old.as_image_copy(), new.as_image_copy(), size);
        self.gpu.submit(encoder);
        Ok(())
    }

    /// The same, unless it has that size already.
    pub fn resize_image(&mut self, image: Image, texels: u32) -> Result<()> {
        match self.images[image.0].texture().size() == image_size(texels) {
            true => Ok(()),
            false => self.copy_image(image, texels),
        }
    }

    /// Makes a table's image hold at least so many words.
    pub fn grow_table(&mut self, image: Image, words: u32) -> Result<()> {
        let old = self.images[image.0].texture();
        if words / 4 <= old.width() * old.height() {
            return Ok(());
        }
        // Half as much again, so that a table which keeps growing is seldom copied.
        self.copy_image(image, words / 4 + words / 8)
    }

    /// Writes some words to their offsets.
    pub fn write_table(&self, Image(name, _): Image, words: &Words) {
        let (texture, end) = (self.images[name].texture(), words.end() / 4);
        let mut texel = words.start() / 4;
        while texel < end {
            let origin = wgpu::Origin3d { x: texel % TEXELS_A_ROW, y: texel / TEXELS_A_ROW, z: 0 };
            let width = (end - texel).min(TEXELS_A_ROW - origin.x);
            self.gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                bytemuck::cast_slice(&words.from(4 * texel)[..4 * width as usize]),
                wgpu::TexelCopyBufferLayout::default(),
                wgpu::Extent3d { width, ..Default::default() },
            );
            texel += width;
        }
    }

    pub(super) fn write_image(&self, texture: &wgpu::Texture, bytes: &[u8]) {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(texel_bytes(texture) * texture.width()),
            rows_per_image: None,
        };
        self.gpu.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
    }

    /// Changes the size, and keeps the contents as far as they fit.
    pub fn resize<T>(&mut self, buffer: Buffer<T>, count: u32) -> Result<()> {
        let old = self.named.get(buffer.0).cloned();
        if self.ensure(buffer, count)?
            && let Some(old) = old
        {
            let (mut encoder, new) = (self.gpu.encoder(buffer.0), &self[buffer]);
            encoder.copy_buffer_to_buffer(&old, 0, new, 0, old.size().min(new.size()));
            self.gpu.submit(encoder);
        }
        Ok(())
    }

    /// Makes the buffer hold exactly `items`. A saved state leaves it out.
    pub fn upload<T: Pod>(&mut self, buffer: Buffer<T>, items: &[T]) -> Result<()> {
        self.ensure(buffer, u32::try_from(items.len()).unwrap_or(u32::MAX))?;
        self.write(buffer, 0, items);
        self.uploaded.insert(buffer.0);
        Ok(())
    }

    /// Overwrites items from the index `first` on.
    pub fn write<T: Pod>(&self, buffer: Buffer<T>, first: usize, items: &[T]) {
        let offset = (first * size_of::<T>()) as u64;
        self.gpu.queue.write_buffer(&self[buffer], offset, bytemuck::cast_slice(items));
    }

    #[cfg(test)]
    pub fn texture(&self, Image(name, _): Image) -> &wgpu::Texture {
        self.images[name].texture()
    }

    /// Binds `other` wherever a shader asks for `buffer`.
    pub fn substitute<T>(&mut self, buffer: Buffer<T>, other: Buffer<T>) {
        self.named.insert(buffer.0, self[other].clone());
    }

    /// The image of that name, or else the buffer: its first `size` bytes, or all of it.
    pub(super) fn resource(
        &self,
        name: &str,
        size: Option<NonZeroU64>,
    ) -> Option<(wgpu::BindingResource<'_>, WeakHandle)> {
        if let Some(image) = self.images.get(name) {
            return Some((wgpu::BindingResource::TextureView(image), image.downgrade()));
        }
        let buffer = self.named.get(name)?;
        let binding = wgpu::BufferBinding { buffer, offset: 0, size };
        Some((wgpu::BindingResource::Buffer(binding), buffer.downgrade()))
    }

    pub(super) fn handles(&self, name: &str) -> Handles {
        (self.named.get(name).cloned(), self.images.get(name).cloned())
    }

    pub fn total_bytes(&self) -> u64 {
        self.bytes_of(|_| true)
    }

    pub(super) fn bytes_of(&self, is_counted: impl Fn(&str) -> bool) -> u64 {
        let buffers = self.named.iter().map(|(name, buffer)| (name, buffer.size()));
        let images = self.images.iter().map(|(name, image)| (name, table_bytes(image.texture())));
        buffers.chain(images).filter(|(name, _)| is_counted(name)).map(|(_, bytes)| bytes).sum()
    }
}

impl<T> std::ops::Index<Buffer<T>> for Buffers {
    type Output = Owned<wgpu::Buffer>;

    fn index(&self, Buffer(name, _): Buffer<T>) -> &Self::Output {
        self.named.get(name).unwrap_or_else(|| panic!("the buffer {name} has not been made"))
    }
}
