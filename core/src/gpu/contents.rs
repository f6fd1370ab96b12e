//! All that a set of buffers and images holds: read back, copied, and written again.

use std::collections::BTreeMap;

use super::{
    buffers::{Buffers, padded, table_bytes, texel_bytes},
    names::Image,
    readback::{Pending, Readback},
};
use crate::Result;

/// The bytes under each name.
pub type Contents = BTreeMap<String, Vec<u8>>;

impl Buffers {
    /// Those of what `request_contents` gives.
    pub fn content_bytes(&self, unwanted: &[&str]) -> u64 {
        self.bytes_of(|name| !unwanted.contains(&name) && !self.uploaded.contains(name))
    }

    /// Leaves out what the CPU uploaded, and the `unwanted`.
    pub fn request_contents<T>(
        &self,
        unwanted: &[&str],
        finish: impl FnOnce(Contents) -> T + 'static,
    ) -> Pending<T> {
        let is_wanted = |name| !unwanted.contains(&name) && !self.uploaded.contains(name);
        let (mut readback, mut sizes) = (Readback::new(&self.gpu), Vec::new());
        for (&name, buffer) in self.named.iter().filter(|(name, _)| is_wanted(**name)) {
            readback.copy(name, buffer, 0, buffer.size());
            sizes.push((name, buffer.size() as usize));
        }
        for (&name, image) in self.images.iter().filter(|(name, _)| is_wanted(**name)) {
            // Only an image of one row has padding.
            let (row, _) = readback.copy_image(name, image.texture());
            sizes.push((name, row * image.texture().height() as usize));
        }
        readback.send(move |parts| {
            let entry = |(index, (name, size)): (usize, (&str, usize))| {
                (name.to_owned(), parts.get::<u8>(index)[..size].to_vec())
            };
            finish(sizes.into_iter().enumerate().map(entry).collect())
        })
    }

    /// A copy on the GPU of what `request_contents` gives.
    pub fn duplicate(&self, unwanted: &[&str]) -> Result<Self> {
        let is_wanted = |name| !unwanted.contains(&name) && !self.uploaded.contains(name);
        let mut copy = Self::new(&self.gpu);
        for (&name, buffer) in self.named.iter().filter(|(name, _)| is_wanted(**name)) {
            copy.named.insert(name, self.gpu.buffer(name, buffer.size(), buffer.usage()));
        }
        for (&name, image) in self.images.iter().filter(|(name, _)| is_wanted(**name)) {
            let (table, words) = (image.texture(), texel_bytes(image.texture()) as usize / 4);
            copy.ensure_image(Image(name, words), table.width() * table.height())?;
        }
        self.copy_to(&copy);
        self.gpu.check().map(|()| copy)
    }

    /// Copies each buffer and image to the one of the same name and size in `other`, if there is one.
    pub fn copy_to(&self, other: &Self) {
        let mut encoder = self.gpu.encoder("copy");
        for (name, from) in &self.named {
            if let Some(to) = other.named.get(name).filter(|to| to.size() == from.size()) {
                encoder.copy_buffer_to_buffer(from, 0, to, 0, from.size());
            }
        }
        for (name, from) in &self.images {
            let (from, to) = (from.texture(), other.images.get(name).map(|to| to.texture()));
            if let Some(to) = to.filter(|to| to.size() == from.size()) {
                encoder.copy_texture_to_texture(
                    from.as_image_copy(),
                    to.as_image_copy(),
                    from.size(),
                );
            }
        }
        self.gpu.submit(encoder);
    }

    /// Tells whether there is a buffer or an image of that name and size. The bytes may leave out a
    /// buffer's padding, or the end of an image's last row.
    pub fn fill(&self, name: &str, bytes: &[u8]) -> bool {
        let size = bytes.len() as u64;
        let fits = |buffer: &wgpu::Buffer| buffer.size() == padded(size) && size.is_multiple_of(4);
        if let Some(buffer) = self.named.get(name).filter(|buffer| fits(buffer)) {
            self.gpu.queue.write_buffer(buffer, 0, bytes);
            return true;
        }
        let Some(image) = self.images.get(name).map(|image| image.texture()) else { return false };
        let (whole, row) = (table_bytes(image), u64::from(texel_bytes(image) * image.width()));
        let fits = match image.height() {
            1 => padded(size) == padded(whole),
            _ => size.next_multiple_of(row) == whole,
        };
        if fits {
            let mut bytes = bytes.to_vec();
            bytes.resize(whole as usize, 0);
            self.write_image(image, &bytes);
        }
        fits
    }
}
