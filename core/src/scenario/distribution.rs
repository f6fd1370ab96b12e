//! A quantity that each agent draws for itself: a speed, a radius, a delay or a wait.

use std::{ops::RangeInclusive, sync::LazyLock};

use super::{curve::Curve, node::Node};
use crate::{Result, input::limits};

/// Standard deviations at which a normal draw is cut.
const CUT: f64 = 2.5;
/// The same for a log-normal draw, whose long tail is what it is chosen for.
const LOG_NORMAL_CUT: f64 = 4.0;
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

#[derive(Clone, Debug, PartialEq)]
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
    /// The value for each share from 0 to 1.
    Quantiles(Curve),
}

type Range = RangeInclusive<f64>;

impl Distribution {
    pub const fn fixed(value: f64) -> Self {
        Self::Uniform { low: value, high: value }
    }

    /// `range` holds the values that the quantity may have.
    pub(super) fn read(node: Node, range: Range) -> Result<Self> {
        if !node.value.is_object() {
            return node.number(range).map(Self::fixed);
        }
        let has = |key| node.get(key).is_some();
        let kind = ["lognormal", "values", "mean"].into_iter().find(|key| has(key));
        let own_keys: &[_] = match kind {
            Some("lognormal") => &["lognormal", "min", "max"],
            Some("values") => &["values", "weights"],
            Some(_) => &["mean", "sd", "min", "max"],
            None => &["min", "max"],
        };
        let mut keys = node.value.as_object().into_iter().flat_map(|table| table.keys());
        if !keys.all(|key| own_keys.contains(&key.as_str())) || !has(own_keys[0]) {
            return Err(node.expected(
                "a number, { mean, sd } or { min, max }, { lognormal }, or { values, weights }",
            ));
        }
        match kind {
            Some("lognormal") => read_log_normal(&node, range),
            Some("values") => read_values(&node, range),
            Some(_) => read_normal(&node, range),
            None => {
                let low = node.require("min")?.number(range.clone())?;
                Ok(Self::Uniform { low, high: node.require("max")?.number(low..=*range.end())? })
            }
        }
    }

    /// The value below which the share `unit` of all draws lie.
    pub fn quantile(&self, unit: f64) -> f64 {
        match *self {
            Self::Uniform { low, high } => low + (high - low) * unit,
            Self::Normal { mean, sd, floor } => {
                let place = unit * QUANTILE_STEPS as f64;
                let step = (place as usize).min(QUANTILE_STEPS - 1);
                let (below, above) = (NORMAL_QUANTILES[step], NORMAL_QUANTILES[step + 1]);
                (mean + sd * (below + (above - below) * (place - step as f64))).max(floor)
            }
            Self::Quantiles(ref curve) => curve.at(unit),
        }
    }

    pub fn highest(&self) -> f64 {
        self.quantile(1.0)
    }

    pub fn is_tabulated(&self) -> bool {
        matches!(self, Self::Quantiles(_))
    }
}

fn read_normal(node: &Node, range: Range) -> Result<Distribution> {
    let (low, high) = (*range.start(), *range.end());
    let mean = node.require("mean")?.number(range.clone())?;
    let widest = if node.get("max").is_some() { high } else { (high - mean) / CUT };
    let (sd, floor) = (node.require("sd")?.number(0.0..=widest)?, low.max(mean / 10.0));
    if node.get("min").or(node.get("max")).is_none() {
        return Ok(Distribution::Normal { mean, sd, floor });
    }
    let limits = read_limits(node, range, [floor.max(mean - CUT * sd), mean + CUT * sd])?;
    truncated(node, mean, limits, |value| (value - mean) / sd, |z| mean + sd * z)
}

fn read_log_normal(node: &Node, range: Range) -> Result<Distribution> {
    let table = node.require("lognormal")?;
    let (mu, sigma) = match table.one_of(&["mu", "mean"])? {
        ("mu", mu) if table.get("sd").is_none() => {
            (mu.number(-20.0..=20.0)?, table.require("sigma")?.number(0.0..=5.0)?)
        }
        ("mean", mean) if table.get("sigma").is_none() => {
            let mean = mean.number(range.start().max(1e-6)..=*range.end())?;
            let variance =
                (table.require("sd")?.number(0.0..=100.0 * mean)? / mean).powi(2).ln_1p();
            (mean.ln() - variance / 2.0, variance.sqrt())
        }
        _ => return Err(table.expected("{ mu, sigma } of the logarithm, or { mean, sd }")),
    };
    let value = |z: f64| (mu + sigma * z).exp();
    let usual =
        [value(-LOG_NORMAL_CUT).max(*range.start()), value(LOG_NORMAL_CUT).min(*range.end())];
    truncated(
        node,
        value(0.0),
        read_limits(node, range, usual)?,
        |it| (it.ln() - mu) / sigma,
        value,
    )
}

fn read_limits(node: &Node, range: Range, [low, high]: [f64; 2]) -> Result<[f64; 2]> {
    let min = node.maybe("min", |min| min.number(range.clone()))?;
    let max = node.number_or("max", min.unwrap_or(*range.start())..=*range.end(), high)?;
    Ok([min.unwrap_or(low), max])
}

/// A function of a standard normal z, without the draws beyond two limits. `z_of` is the inverse of `value_of`.
fn truncated(
    node: &Node,
    median: f64,
    [low, high]: [f64; 2],
    z_of: impl Fn(f64) -> f64,
    value_of: impl Fn(f64) -> f64,
) -> Result<Distribution> {
    /// Standard deviations beyond which next to nothing is drawn.
    const FARTHEST: f64 = 5.0;
    let has_no_spread = value_of(1.0) == median;
    let [first, last] = [z_of(low).max(-FARTHEST), z_of(high).min(FARTHEST)];
    if has_no_spread && (low..=high).contains(&median) {
        return Ok(Distribution::fixed(median));
    } else if has_no_spread || first > last {
        return Err(node.error(format!(
            "its median is {median:.3}, and next to none of its draws lie between {low:.3} and {high:.3}"
        )));
    }
    let z = |step: f64| first + (last - first) * step / QUANTILE_STEPS as f64;
    let mut below = vec![0.0];
    for step in 0..QUANTILE_STEPS {
        below.push(below[step] + (-z(step as f64 + 0.5).powi(2) / 2.0).exp());
    }
    let point = |(step, mass): (usize, &f64)| {
        [mass / below[QUANTILE_STEPS], value_of(z(step as f64)).max(low).min(high)]
    };
    Ok(Distribution::Quantiles(Curve::through(below.iter().enumerate().map(point))))
}

fn read_values(node: &Node, range: Range) -> Result<Distribution> {
    let values = node.each("values", limits::TABLE_ROWS, |value| value.number(range.clone()))?;
    let shares = match node.get("weights") {
        _ if values.is_empty() => return Err(node.require("values")?.error("the list is empty")),
        Some(weights) => weights.shares(limits::TABLE_ROWS)?,
        None => vec![1.0 / values.len() as f64; values.len()],
    };
    if shares.len() != values.len() {
        let counts = format!("there are {} for {} values", shares.len(), values.len());
        return Err(node.require("weights")?.error(format!("{counts}; give one for each")));
    }
    let mut rows: Vec<_> = values.into_iter().zip(shares).filter(|row| row.1 > 0.0).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0.0;
    let step = |(value, share): (f64, f64)| {
        below += share;
        [[below - share, value], [below, value]]
    };
    let mut points: Vec<_> = rows.into_iter().flat_map(step).collect();
    // Rounding must not put a step's start before the end of the last.
    (1..points.len()).for_each(|k| points[k][0] = points[k][0].max(points[k - 1][0]));
    Ok(Distribution::Quantiles(Curve::through(points)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::document::{Document, parse_value};

    fn read(text: &str) -> Result<Distribution> {
        let document = Document::generated("test".as_ref(), parse_value("draw", text)?);
        Distribution::read(Node::root(&document), 0.0..=1e6)
    }

    #[test]
    fn quantiles_are_those_of_the_tables_of_the_normal_distribution() {
        let cases = [
            // The 90th percentile is at z = 1.2816, and the quartiles are at ±0.6745.
            ("{ lognormal = { mu = 3, sigma = 0.5 } }", 0.9, (3.0 + 0.5 * 1.2816_f64).exp()),
            ("{ lognormal = { mean = 20, sd = 15 } }", 0.5, 16.0),
            ("{ lognormal = { mu = 0, sigma = 1 }, max = 1 }", 0.5, (-0.6745_f64).exp()),
            ("{ mean = 10, sd = 2, min = 10, max = 100 }", 0.5, 10.0 + 2.0 * 0.6745),
            ("{ mean = 10, sd = 2, min = 9, max = 12 }", 1.0, 12.0),
            ("{ mean = 10, sd = 0, min = 9 }", 0.2, 10.0),
            ("{ values = [30, 5, 60], weights = [1, 3, 0] }", 0.74, 5.0),
            ("{ values = [30, 5, 60], weights = [1, 3, 0] }", 0.76, 30.0),
            ("{ values = [30, 5, 60], weights = [1, 3, 0] }", 1.0, 30.0),
        ];
        for (text, share, expected) in cases {
            let found = read(text).unwrap().quantile(share);
            assert!((found / expected - 1.0).abs() < 1e-3, "{text} at {share}: {found}");
        }
    }

    #[test]
    fn a_draw_that_cannot_be_made_is_refused() {
        for (text, words) in [
            ("{ values = [1, 2], weights = [1, -1] }", "weights[1]: a share cannot be negative"),
            ("{ values = [1, 2], weights = [0, 0] }", "must be above 0"),
            ("{ values = [1, 2], weights = [1] }", "1 for 2 values"),
            ("{ values = [] }", "empty"),
            ("{ values = [1], max = 3 }", "expected a number"),
            ("{ lognormal = { mu = 1, sd = 2 } }", "{ mu, sigma }"),
            ("{ lognormal = { mu = 20, sigma = 0.5 } }", "next to none"),
            ("{ mean = 1, sd = 0.1, min = 5, max = 6 }", "next to none"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(words), "{text}: {error}");
        }
    }
}
