//! A table of records of many kinds, which refer to each other by word offset.

use bytemuck::Pod;

/// Always a whole number of texels, of four words each.
#[derive(Clone, Default)]
pub struct Words(pub(super) Vec<u32>);

impl Words {
    /// The words from one record to the next.
    pub const fn stride<T>() -> u32 {
        size_of::<T>().div_ceil(16) as u32 * 4
    }

    /// Appends the items without gaps, and gives their offset.
    pub fn push<T: Pod>(&mut self, items: &[T]) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend_from_slice(bytemuck::cast_slice(items));
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        offset
    }

    /// Appends records, each of which begins a texel, and gives their offset.
    pub fn records<T: Pod>(&mut self, records: &[T]) -> u32 {
        let offset = self.0.len() as u32;
        self.0.resize(self.0.len() + records.len() * Self::stride::<T>() as usize, 0);
        self.overwrite(offset, records);
        offset
    }

    pub fn checksum(&self) -> u32 {
        let mut crc = flate2::Crc::new();
        crc.update(bytemuck::cast_slice(&self.0));
        crc.sum()
    }

    #[cfg(test)]
    pub fn read<T: Pod>(&self, offset: u32, count: u32) -> Vec<T> {
        let records = self.0[offset as usize..].chunks(Self::stride::<T>() as usize);
        let decode =
            |words| bytemuck::pod_read_unaligned(&bytemuck::cast_slice(words)[..size_of::<T>()]);
        records.take(count as usize).map(decode).collect()
    }

    pub fn overwrite<T: Pod>(&mut self, offset: u32, records: &[T]) {
        for (record, place) in
            records.iter().zip(self.0[offset as usize..].chunks_mut(Self::stride::<T>() as usize))
        {
            bytemuck::cast_slice_mut(place)[..size_of::<T>()]
                .copy_from_slice(bytemuck::bytes_of(record));
        }
    }
}
