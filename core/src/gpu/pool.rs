//! Staging buffers and query sets that are kept for reuse, so that a run in its steady state creates
//! no GPU objects. Metal allows a process only 32 query sets.

use std::collections::VecDeque;

use super::{
    device::{Gpu, lock},
    owned::Owned,
};

/// Limits on the idle staging buffers. Those that have been idle longest are destroyed first.
const MOST_BUFFERS: usize = 128;
const MOST_BYTES: u64 = 128 << 20;
pub(super) const TIMESTAMPS_A_SET: u32 = 256;

#[derive(Default)]
pub(super) struct Pool {
    /// The most recently used is last.
    staging: VecDeque<Staging>,
    timestamps: Vec<Timestamps>,
}

/// A buffer that the CPU can read, and the name of what is copied into it.
pub(super) struct Staging {
    name: &'static str,
    pub buffer: Owned<wgpu::Buffer>,
}

/// A query set, and the buffer that it is resolved into.
pub(super) struct Timestamps {
    pub set: Owned<wgpu::QuerySet>,
    pub resolved: Owned<wgpu::Buffer>,
}

impl Gpu {
    pub(super) fn take_staging(&self, name: &'static str, size: u64) -> Staging {
        let idle = &mut lock(&self.pool).staging;
        let found = idle.iter().rposition(|own| own.name == name && own.buffer.size() == size);
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        (found.and_then(|index| idle.remove(index)))
            .unwrap_or_else(|| Staging { name, buffer: self.buffer(name, size, usage) })
    }

    /// The buffer must not be mapped.
    pub(super) fn return_staging(&self, staging: Staging) {
        if staging.buffer.size() > MOST_BYTES {
            return;
        }
        let idle = &mut lock(&self.pool).staging;
        idle.push_back(staging);
        while idle.len() > MOST_BUFFERS
            || idle.iter().map(|own| own.buffer.size()).sum::<u64>() > MOST_BYTES
        {
            idle.pop_front();
        }
    }

    pub(super) fn take_timestamps(&self) -> Timestamps {
        lock(&self.pool).timestamps.pop().unwrap_or_else(|| Timestamps {
            set: Owned::new(self.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: Some("timestamps"),
                ty: wgpu::QueryType::Timestamp,
                count: TIMESTAMPS_A_SET,
            })),
            resolved: self.buffer(
                "timestamps",
                (TIMESTAMPS_A_SET * wgpu::QUERY_SIZE).into(),
                wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
            ),
        })
    }

    /// The commands that read them must have been submitted.
    pub(super) fn return_timestamps(&self, sets: Vec<Timestamps>) {
        lock(&self.pool).timestamps.extend(sets);
    }
}
