//! A grid whose cells list the shapes that come near them.

use glam::{DVec2, UVec2};

use crate::map::Bounds;

/// Every shape is listed in each cell that it touches, so long ones in a fine grid add up.
const MOST_ENTRIES: f64 = 12e6;

#[derive(Clone, Debug)]
pub struct CellLists {
    pub low: DVec2,
    pub side: f64,
    pub counts: UVec2,
    /// Where each cell's list begins in `entries`, and last where they all end.
    pub starts: Vec<u32>,
    pub entries: Vec<u32>,
}

impl CellLists {
    /// Lists each convex shape in every cell with a point within `margin` of it. There are about
    /// `cells` cells, unless that would make them smaller than `least_side`.
    pub fn new<const N: usize>(
        shapes: &[[DVec2; N]],
        bounds: Bounds,
        margin: f64,
        cells: usize,
        least_side: f64,
    ) -> Self {
        let size = bounds.size();
        let lengths: f64 = shapes
            .iter()
            .map(|shape| shape[0].distance(shape[1]) + shape[0].distance(shape[N - 1]))
            .sum();
        let side = (size.x * size.y / cells as f64).sqrt().max(size.max_element() / cells as f64);
        let side = side.max(least_side).max(margin / 2.0).max(3.0 * lengths / MOST_ENTRIES);
        let counts = (size / side).ceil().as_uvec2().max(UVec2::ONE);
        let mut lists =
            Self { low: bounds.low, side, counts, starts: Vec::new(), entries: Vec::new() };

        let mut starts = vec![0_u32; (counts.x * counts.y) as usize + 1];
        for shape in shapes {
            lists.cover(shape, margin, |cell| starts[cell] += 1);
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut entries = vec![0; starts[starts.len() - 1] as usize];
        for (index, shape) in shapes.iter().enumerate().rev() {
            lists.cover(shape, margin, |cell| {
                starts[cell] -= 1;
                entries[starts[cell] as usize] = index as u32;
            });
        }
        (lists.starts, lists.entries) = (starts, entries);
        lists
    }

    fn cell_of(&self, position: DVec2) -> UVec2 {
        ((position - self.low) / self.side).as_uvec2().min(self.counts - 1)
    }

    fn cover(&self, shape: &[DVec2], margin: f64, mut visit: impl FnMut(usize)) {
        let Some(bounds) = Bounds::around(shape.iter().copied()).map(|bounds| bounds.grown(margin))
        else {
            return;
        };
        for row in self.cell_of(bounds.low).y..=self.cell_of(bounds.high).y {
            let south = self.low.y + f64::from(row) * self.side - margin;
            let north = south + self.side + 2.0 * margin;
            let (mut west, mut east) = (f64::INFINITY, f64::NEG_INFINITY);
            for (k, &a) in shape.iter().enumerate() {
                let b = shape[(k + 1) % shape.len()];
                if a.y.max(b.y) >= south && a.y.min(b.y) <= north {
                    let x_at = |end: DVec2| match end.y.clamp(south, north) {
                        y if y == end.y => end.x,
                        y => a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y),
                    };
                    (west, east) = (west.min(x_at(a)).min(x_at(b)), east.max(x_at(a)).max(x_at(b)));
                }
            }
            if west <= east {
                let [first, last] =
                    [west - margin, east + margin].map(|x| self.cell_of(DVec2::splat(x)).x);
                (first..=last).for_each(|column| visit((row * self.counts.x + column) as usize));
            }
        }
    }

    fn list(&self, cell: usize) -> &[u32] {
        &self.entries[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    /// The shapes listed in the cell that is nearest to a point, in order.
    pub fn at(&self, position: DVec2) -> &[u32] {
        let cell = self.cell_of(position);
        self.list((cell.y * self.counts.x + cell.x) as usize)
    }

    /// The shapes listed within `reach` of a convex shape, each once and in order.
    pub fn near(&self, shape: &[DVec2], reach: f64) -> Vec<u32> {
        let mut found = Vec::new();
        self.cover(shape, reach + 1e-9, |cell| found.extend(self.list(cell)));
        found.sort_unstable();
        found.dedup();
        found
    }
}
