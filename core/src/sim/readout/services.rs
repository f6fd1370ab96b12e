//! What the counters of the queues say of each service.

use crate::sim::constants::{
    LONGEST_QUEUE, LONGEST_WAIT, PEAK_QUEUING, QUEUE_LENGTH, QUEUE_WORDS, SERVED,
    TRAVEL_TIME_UNITS, WAIT_SUM, WAITS_ENDED,
};

/// A wait lasts from joining a queue until being called to a point, and is in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct ServiceTally {
    pub served: u64,
    /// Those who stand in all its queues now, the most who ever did, and the most who ever stood in one.
    pub queuing: u64,
    pub peak_queuing: u64,
    pub longest_queue: u64,
    /// Of those who have been called.
    pub called: u64,
    pub wait_sum: f64,
    pub longest_wait: f64,
}

impl ServiceTally {
    pub(super) fn of_each(words: &[u32], queue_counts: &[usize]) -> Vec<Self> {
        let mut blocks = words.as_chunks::<QUEUE_WORDS>().0.iter();
        let with_queue = |sum: Self, block: &[u32; QUEUE_WORDS]| {
            let word = |at: usize| u64::from(block[at]);
            Self {
                served: sum.served + word(SERVED),
                queuing: sum.queuing + word(QUEUE_LENGTH),
                peak_queuing: sum.peak_queuing.max(word(PEAK_QUEUING)).max(word(LONGEST_QUEUE)),
                longest_queue: sum.longest_queue.max(word(LONGEST_QUEUE)),
                called: sum.called + word(WAITS_ENDED),
                wait_sum: sum.wait_sum
                    + (word(WAIT_SUM + 1) << 32 | word(WAIT_SUM)) as f64 / TRAVEL_TIME_UNITS,
                longest_wait: sum.longest_wait.max(word(LONGEST_WAIT) as f64 / TRAVEL_TIME_UNITS),
            }
        };
        let of_service =
            |&count: &usize| blocks.by_ref().take(count).fold(Self::default(), with_queue);
        queue_counts.iter().map(of_service).collect()
    }

    /// Of those who were called since an earlier moment.
    pub fn mean_wait_since(&self, earlier: &Self) -> Option<f64> {
        let called = self.called - earlier.called;
        (called > 0).then(|| (self.wait_sum - earlier.wait_sum) / called as f64)
    }
}
