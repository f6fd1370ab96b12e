//! A function that is given by a table: a tabulated draw, a timetable, or the arrivals of a source.

use std::sync::Arc;

/// Straight lines between points `[x, y]`, in the order of x. It is constant beyond its ends. Where two
/// points have the same x it jumps, and takes the later one's value there. The GPU reads it in the same way.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(Arc<[[f64; 2]]>);

impl Curve {
    /// It is zero everywhere if there are no points.
    pub fn through(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        Self(if points.is_empty() { [[0.0; 2]].into() } else { points.into() })
    }

    /// The running total of some amounts, each of which is spread evenly over `[start, end]`.
    pub fn total_of(amounts: impl IntoIterator<Item = (f64, [f64; 2])>) -> Self {
        // Each change is a time, a jump of the total, and a change of its rate.
        let mut changes = Vec::new();
        for (amount, [start, end]) in amounts {
            let rate = amount / (end - start);
            match end > start {
                true => changes.extend([(start, 0.0, rate), (end, 0.0, -rate)]),
                false => changes.push((start, amount, 0.0)),
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut points, mut total, mut rate, mut before) = (Vec::new(), 0.0, 0.0_f64, 0.0);
        for together in changes.chunk_by(|a, b| a.0 == b.0) {
            let time = together[0].0;
            total += rate.max(0.0) * (time - std::mem::replace(&mut before, time));
            points.push([time, total]);
            total += together.iter().map(|change| change.1).sum::<f64>();
            rate += together.iter().map(|change| change.2).sum::<f64>();
            points.push([time, total]);
        }
        points.dedup();
        Self::through(points)
    }

    pub fn points(&self) -> &[[f64; 2]] {
        &self.0
    }

    pub fn at(&self, x: f64) -> f64 {
        let after = self.0.partition_point(|point| point[0] <= x);
        match (after.checked_sub(1).map(|before| self.0[before]), self.0.get(after)) {
            (Some([x0, y0]), Some([x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            (None, _) => self.0[0][1],
            (_, None) => self.last(),
        }
    }

    pub fn last(&self) -> f64 {
        self.0[self.0.len() - 1][1]
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::through(self.0.iter().map(|&[x, y]| [x, y * factor]))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::Curve;

    proptest! {
        #![proptest_config(crate::tests::seeded(200))]

        #[test]
        fn a_running_total_is_the_sum_of_its_parts(rows in vec((0..50_u8, 0..20_u8, 0..4_u8), 0..8), time in 0..60_u8) {
            let rows = rows.into_iter().map(|(amount, start, length)| (f64::from(amount), [start, start + length].map(f64::from)));
            let time = f64::from(time) / 2.0;
            let part = |(amount, [start, end]): (f64, [f64; 2])| match time >= end {
                true => amount,
                false => amount * ((time - start) / (end - start)).max(0.0),
            };
            let expected: f64 = rows.clone().map(part).sum();
            prop_assert!((Curve::total_of(rows).at(time) - expected).abs() < 1e-9);
        }
    }
}
