//! All that a set of buffers and images holds: read back, and written again.

use std::collections::BTreeMap;

use super::{
    buffers::Buffers,
    readback::{Pending, Readback},
};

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

    /// Tells whether there is a buffer or an image of that name and size.
    pub fn fill(&self, name: &str, bytes: &[u8]) -> bool {
        let size = bytes.len() as u64;
        if let Some(buffer) = self.named.get(name).filter(|buffer| buffer.size() == size) {
            self.gpu.queue.write_buffer(buffer, 0, bytes);
            return true;
        }
        let image = self.images.get(name).map(|image| image.texture());
        let image = image.filter(|image| 16 * u64::from(image.width() * image.height()) == size);
        image.map(|image| self.write_image(image, bytes)).is_some()
    }
}
