//! A quantity that each agent draws for itself: a speed, a radius, a delay or a wait.

use std::{ops::RangeInclusive, sync::LazyLock};

use super::node::Node;
use crate::Result;

/// Standard deviations at which a normal draw is cut.
const CUT: f64 = 2.5;
pub const QUANTILE_STEPS: usize = 256;

/// Evenly spaced quantiles of the cut standard normal. The GPU draws from the same table.
pub static NORMAL_QUANTILES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    const SLICES: usize = 1 << 14;
    let x = |slice: usize| CUT * (2.0 * slice as f64 / SLICES as f64 - 1.0);
    let mut below = vec![0.0];
    for slice in 0..SLICES {
        below.push(below[slice] + (-(x(slice) + x(slice + 1)).powi(2) / 8.0).exp());
    }
    let quantile = |step: usize| {
        x(below.partition_point(|&mass| mass < below[SLICES] * step as f64 / QUANTILE_STEPS as f64))
    };
    (0..=QUANTILE_STEPS).map(quantile).collect()
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    Uniform {
        low: f64,
        high: f64,
    },
    /// Draws below `floor` are raised to it.
    Normal {
        mean: f64,
        sd: f64,
        floor: f64,
    },
}

impl Distribution {
    pub const fn fixed(value: f64) -> Self {
        Self::Uniform { low: value, high: value }
    }

    pub(super) fn read(node: Node, range: RangeInclusive<f64>) -> Result<Self> {
        if !node.value.is_object() {
            return node.number(range).map(Self::fixed);
        }
        let (low, high) = (*range.start(), *range.end());
        match node.one_of(&["mean", "min"])? {
            ("mean", mean) if node.get("max").is_none() => {
                let mean = mean.number(range)?;
                let sd = node.require("sd")?.number(0.0..=(high - mean) / CUT)?;
                Ok(Self::Normal { mean, sd, floor: low.max(mean / 10.0) })
            }
            ("min", min) if node.get("sd").is_none() => {
                let low = min.number(range)?;
                Ok(Self::Uniform { low, high: node.require("max")?.number(low..=high)? })
            }
            _ => Err(node.expected("a number, { mean, sd } or { min, max }")),
        }
    }

    /// The value below which the share `unit` of all draws lie.
    pub fn quantile(self, unit: f64) -> f64 {
        match self {
            Self::Uniform { low, high } => low + (high - low) * unit,
            Self::Normal { mean, sd, floor } => {
                let place = unit * QUANTILE_STEPS as f64;
                let step = (place as usize).min(QUANTILE_STEPS - 1);
                let (below, above) = (NORMAL_QUANTILES[step], NORMAL_QUANTILES[step + 1]);
                (mean + sd * (below + (above - below) * (place - step as f64))).max(floor)
            }
        }
    }

    pub fn highest(self) -> f64 {
        self.quantile(1.0)
    }
}
