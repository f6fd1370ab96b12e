//! Times compute passes by the GPU's own clock, without waiting for them.

use std::{sync::atomic::Ordering, time::Duration};

use super::{
    device::Gpu,
    pool::{TIMESTAMPS_A_SET, Timestamps},
    readback::{Pending, Readback},
};

/// Time under each name, in the order in which the names first came.
pub type Laps = Vec<(&'static str, Duration)>;

const LAPS_A_SET: usize = TIMESTAMPS_A_SET as usize / 2;

pub struct Stopwatch {
    gpu: Gpu,
    sets: Vec<Timestamps>,
    names: Vec<&'static str>,
}

pub fn add_lap(laps: &mut Laps, name: &'static str, time: Duration) {
    match laps.iter_mut().find(|(known, _)| *known == name) {
        Some((_, sum)) => *sum += time,
        None => laps.push((name, time)),
    }
}

impl Stopwatch {
    /// `None` on a device without working timestamp queries.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        gpu.has_timestamps().then(|| Self { gpu: gpu.clone(), sets: Vec::new(), names: Vec::new() })
    }

    /// Describes a pass whose time counts under that name.
    pub fn lap(&mut self, name: &'static str) -> wgpu::ComputePassDescriptor<'_> {
        let (set, index) = (self.names.len() / LAPS_A_SET, (self.names.len() % LAPS_A_SET) as u32);
        self.names.push(name);
        if index == 0 {
            self.sets.push(self.gpu.take_timestamps());
        }
        let writes = wgpu::ComputePassTimestampWrites {
            query_set: &self.sets[set].set,
            beginning_of_pass_write_index: Some(2 * index),
            end_of_pass_write_index: Some(2 * index + 1),
        };
        wgpu::ComputePassDescriptor { label: Some(name), timestamp_writes: Some(writes) }
    }

    /// The passes must have been submitted. Their times are added to `laps`.
    ///
    /// Some Macs answer every query with zero. Then no laps come back, and the device counts as
    /// having no timestamps from then on.
    pub fn read(self, mut laps: Laps) -> Pending<Laps> {
        let Self { gpu, sets, names } = self;
        let mut readback = Readback::new(&gpu);
        for (set, names) in sets.iter().zip(names.chunks(LAPS_A_SET)) {
            readback = readback.timestamps(set, 2 * names.len() as u32);
        }
        let period = f64::from(gpu.queue.get_timestamp_period());
        let timestamps_work = gpu.timestamps_work.clone();
        let pending = readback.send(move |parts| {
            if !names.is_empty() && parts.get::<u64>(0)[..2] == [0, 0] {
                timestamps_work.store(false, Ordering::Relaxed);
                return Laps::new();
            }
            for (set, names) in names.chunks(LAPS_A_SET).enumerate() {
                for (name, [began, ended]) in names.iter().zip(parts.get::<[u64; 2]>(set).iter()) {
                    let nanoseconds = ended.saturating_sub(*began) as f64 * period;
                    add_lap(&mut laps, name, Duration::from_nanos(nanoseconds as u64));
                }
            }
            laps
        });
        gpu.return_timestamps(sets);
        pending
    }
}
