//! Which passes run in which tick.
//!
//! Everyone moves in every tick, but plans, decides and is sorted into the grid only at intervals. Those
//! are counted from tick 0, so a run does not depend on how its steps are submitted. After any change from
//! outside, the next tick does everything.

use serde::{Deserialize, Serialize};

use super::{records::Clock, timing::Timing};

/// The ticks in which a pass runs.
#[derive(Clone, Copy, PartialEq)]
pub enum When {
    /// Every `period`-th tick, from the `first`.
    Every {
        period: u32,
        first: u32,
    },
    Planning,
    Deciding,
    Sorting,
    /// A tick with a plan, but no sorting.
    PlanningAlone,
    /// The tick before a regular sorting.
    BeforeSorting,
}

impl When {
    pub const ALWAYS: Self = Self::Every { period: 1, first: 0 };

    /// The ticks from one run to the next, if nothing is changed from outside.
    pub fn period(self, timing: &Timing) -> u32 {
        match self {
            Self::Every { period, .. } => period,
            Self::Planning => timing.planning_ticks,
            Self::Deciding => timing.decision_ticks,
            Self::Sorting | Self::BeforeSorting => timing.sorting_ticks,
            Self::PlanningAlone if timing.planning_ticks.is_multiple_of(timing.sorting_ticks) => {
                u32::MAX
            }
            Self::PlanningAlone => timing.planning_ticks,
        }
    }
}

/// What is done in one tick.
#[derive(Clone, Copy, Default)]
pub struct Tick {
    pub clock: Clock,
    pub plans: bool,
    pub decides: bool,
    pub sorts: bool,
    pub is_before_sorting: bool,
}

impl Tick {
    /// As a multiple of a tick in which agents only move. The weights are from the profile of BioCrowds.
    pub fn rough_cost(&self) -> f64 {
        let [plans, decides, sorts] = [self.plans, self.decides, self.sorts].map(f64::from);
        1.0 + 0.8 * plans + 1.2 * decides + 1.4 * sorts
    }

    pub fn runs(&self, when: When) -> bool {
        match when {
            When::Every { period, first } => self.clock.tick % period == first,
            When::Planning => self.plans,
            When::Deciding => self.decides,
            When::Sorting => self.sorts,
            When::PlanningAlone => self.plans && !self.sorts,
            When::BeforeSorting => self.is_before_sorting,
        }
    }
}

/// How old the plans and the grid are. Saved states hold it, under these names.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Cycle {
    planned_at: u64,
    #[serde(default)]
    decided_at: u64,
    sorted_at: u64,
    /// Nothing has been changed from outside since the last tick.
    is_unbroken: bool,
}

impl Cycle {
    /// Makes the next tick plan, sort and decide.
    pub fn interrupt(&mut self) {
        self.is_unbroken = false;
    }

    fn is_due(&self, tick: u64, period: u32) -> bool {
        !self.is_unbroken || tick.is_multiple_of(period.into())
    }

    pub fn sorts_at(&self, tick: u64, timing: &Timing) -> bool {
        self.is_due(tick, timing.sorting_ticks)
    }

    pub fn decides_at(&self, tick: u64, timing: &Timing) -> bool {
        self.is_due(tick, timing.decision_ticks)
    }

    /// Moves on to a tick. Of its clock, only what depends on the cycle is set.
    pub fn enter(&mut self, tick: u64, timing: &Timing) -> Tick {
        let (plans, sorts) =
            (self.is_due(tick, timing.planning_ticks), self.sorts_at(tick, timing));
        let (decides, may_sleep) = (self.decides_at(tick, timing), self.is_unbroken);
        let since = |last: u64, period: u32| {
            (tick.saturating_sub(last).min(period.into()) as f64 * timing.dt) as f32
        };
        let since_planning = since(self.planned_at, timing.planning_ticks);
        let since_decision = since(self.decided_at, timing.decision_ticks);
        *self = Self {
            planned_at: if plans { tick } else { self.planned_at },
            decided_at: if decides { tick } else { self.decided_at },
            sorted_at: if sorts { tick } else { self.sorted_at },
            is_unbroken: true,
        };
        let clock = Clock {
            since_planning,
            since_decision,
            drift: (tick.saturating_sub(self.sorted_at) as f64 * timing.max_displacement) as f32,
            may_sleep: may_sleep.into(),
            ..Clock::default()
        };
        let is_before_sorting = (tick + 1).is_multiple_of(timing.sorting_ticks.into());
        Tick { clock, plans, decides, sorts, is_before_sorting }
    }
}
