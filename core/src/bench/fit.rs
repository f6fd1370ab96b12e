//! The search for the largest crowd that is fast enough.

/// It ends when a count that is too large lies within this factor of one that is not.
const PRECISION: f64 = 1.03;

pub struct Search {
    fast: u32,
    slow: u32,
    next: u32,
}

impl Search {
    pub fn up_to(most: u32) -> Self {
        Self { fast: 0, slow: most + 1, next: most.min(1000) }
    }

    pub fn next_count(&self) -> Option<u32> {
        (f64::from(self.slow) > PRECISION * f64::from(self.fast) + 1.0).then_some(self.next)
    }

    /// How many times faster than it must be that count ran. `None` if it could not run.
    pub fn note(&mut self, headroom: Option<f64>) {
        let (agents, headroom) = (self.next, headroom.unwrap_or(0.0));
        // Time is close to proportional, so that is the best guess, but it must make progress.
        let factor = if headroom >= 1.0 {
            self.fast = agents;
            headroom.clamp(PRECISION, 30.0)
        } else {
            self.slow = agents;
            headroom.min(1.0 / PRECISION)
        };
        self.next = Some((f64::from(agents) * factor) as u32)
            .filter(|guess| (self.fast + 1..self.slow).contains(guess))
            .unwrap_or(self.fast.midpoint(self.slow).max(self.fast + 1));
    }

    /// The largest count so far that was fast enough.
    pub fn largest(&self) -> u32 {
        self.fast
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::tests::seeded(200))]
    #[test]
    fn it_ends_just_under_what_the_time_and_the_memory_allow(
        in_time in 1..20_000_000_u32, in_memory in 1..20_000_000_u32, overhead in 0.0..1e5
    ) {
        let (mut search, mut tries, mut refused) = (Search::up_to(16_000_000), 0, u32::MAX);
        while let Some(agents) = search.next_count() {
            proptest::prop_assert!(agents < refused && tries < 60);
            let headroom = (f64::from(in_time) + overhead) / (f64::from(agents) + overhead);
            search.note((agents <= in_memory).then_some(headroom));
            refused = if agents > in_memory { agents } else { refused };
            tries += 1;
        }
        let limit = f64::from(in_time.min(in_memory).min(16_000_000));
        proptest::prop_assert!((limit / PRECISION - 1.0..=limit).contains(&search.largest().into()));
    }
}
