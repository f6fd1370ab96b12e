//! A table of records of many kinds, which refer to each other by word offset.

use bytemuck::Pod;

/// Always a whole number of texels, of four words each.
#[derive(Clone, Default)]
pub struct Words {
    /// The offset of the first, which is 0 unless they go on from another table.
    start: u32,
    pub(super) words: Vec<u32>,
}

impl Words {
    /// The words from one record to the next.
    pub const fn stride<T>() -> u32 {
        size_of::<T>().div_ceil(16) as u32 * 4
    }

    /// None yet, of those that follow a table which ends at `start`.
    pub fn after(start: u32) -> Self {
        Self { start, words: Vec::new() }
    }

    pub fn start(&self) -> u32 {
        self.start
    }

    pub fn end(&self) -> u32 {
        self.start + self.words.len() as u32
    }

    /// Those from an offset on.
    pub fn from(&self, offset: u32) -> &[u32] {
        &self.words[(offset - self.start) as usize..]
    }

    /// Appends the items without gaps, and gives their offset.
    pub fn push<T: Pod>(&mut self, items: &[T]) -> u32 {
        let offset = self.end();
        self.words.extend_from_slice(bytemuck::cast_slice(items));
        self.words.resize(self.words.len().next_multiple_of(4), 0);
        offset
    }

    /// Appends records, each of which begins a texel, and gives their offset.
    pub fn records<T: Pod>(&mut self, records: &[T]) -> u32 {
        let offset = self.end();
        self.words.resize(self.words.len() + records.len() * Self::stride::<T>() as usize, 0);
        self.overwrite(offset, records);
        offset
    }

    #[cfg(test)]
    pub fn read<T: Pod>(&self, offset: u32, count: u32) -> Vec<T> {
        let records = self.from(offset).chunks(Self::stride::<T>() as usize);
        let decode =
            |words| bytemuck::pod_read_unaligned(&bytemuck::cast_slice(words)[..size_of::<T>()]);
        records.take(count as usize).map(decode).collect()
    }

    pub fn overwrite<T: Pod>(&mut self, offset: u32, records: &[T]) {
        let rest = &mut self.words[(offset - self.start) as usize..];
        for (record, place) in records.iter().zip(rest.chunks_mut(Self::stride::<T>() as usize)) {
            bytemuck::cast_slice_mut(place)[..size_of::<T>()]
                .copy_from_slice(bytemuck::bytes_of(record));
        }
    }
}
