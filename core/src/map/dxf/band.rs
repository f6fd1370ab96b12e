//! The outline of a polyline that has a width. Each side may taper, the ends are flat, and the corners are mitred.

use glam::DVec2;

use crate::map::Ring;

/// The cosine of half the turn at a corner, under which its mitre is cut off.
const SHARPEST_MITRE: f64 = 0.25;

/// A straight piece of the polyline, with the width at each end.
#[derive(Clone, Copy)]
pub struct Side {
    pub ends: [DVec2; 2],
    pub widths: [f64; 2],
}

impl Side {
    fn reversed(self) -> Self {
        let ([from, to], [first, last]) = (self.ends, self.widths);
        Self { ends: [to, from], widths: [last, first] }
    }

    fn right(self) -> DVec2 {
        -(self.ends[1] - self.ends[0]).normalize_or_zero().perp()
    }
}

/// One ring that winds round every point of the band. It may overlap itself.
pub fn outline(mut sides: Vec<Side>, is_closed: bool) -> Ring {
    sides.retain(|side| side.right() != DVec2::ZERO);
    let back: Vec<_> = sides.iter().rev().map(|side| side.reversed()).collect();
    let [mut right, mut left] = [&sides, &back].map(|sides| right_edge(sides, is_closed));
    if is_closed {
        // Both edges are loops. The way from one to the other is taken once in each direction.
        right.extend(right.first().copied());
        left.extend(left.first().copied());
    }
    [right, left].concat()
}

fn right_edge(sides: &[Side], is_closed: bool) -> Ring {
    let mut edge = Ring::new();
    for (index, side) in sides.iter().enumerate() {
        edge.extend([0, 1].map(|end| side.ends[end] + side.right() * side.widths[end] / 2.0));
        let Some(next) = sides.get(index + 1).or(sides.first().filter(|_| is_closed)) else {
            break;
        };
        let half_way = (side.right() + next.right()) / 2.0;
        if side.right().perp_dot(next.right()) <= 0.0 {
            edge.push(side.ends[1]);
        } else if half_way.length() > SHARPEST_MITRE {
            let width = side.widths[1].min(next.widths[0]);
            edge.push(side.ends[1] + half_way / half_way.length_squared() * width / 2.0);
        }
    }
    edge
}
