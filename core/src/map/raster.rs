//! From a grid of building heights to polygons. Cells that touch at a corner are one obstacle.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec2, IVec2};

use super::{
    Area, Bounds, Map, Options, Ring, Solid, check_extent, check_vertex_count, simplify::simplify,
};
use crate::input::limits;

/// PALM's `tolerance_dp`, in cells.
const TOLERANCES: [f64; 3] = [1.41, 0.705, 0.3525];
/// Roofs are drawn in at most this many steps of height.
const ROOF_LEVELS: f32 = 24.0;
/// The height of a cell that blocks, and lies flat.
pub const WATER: f32 = f32::MIN_POSITIVE;

pub struct Raster {
    pub columns: usize,
    /// Row after row from the south; 0 is open ground.
    pub heights: Vec<f32>,
    pub cell: DVec2,
    /// The south-west corner.
    pub origin: DVec2,
}

pub fn check_size(columns: usize, rows: usize) -> Result<(), String> {
    match columns.saturating_mul(rows) {
        0 => Err("the grid has no cells".into()),
        cells if cells > limits::RASTER_CELLS => Err(format!(
            "{columns} x {rows} cells are over the limit of {}; crop the map or use larger cells",
            limits::RASTER_CELLS
        )),
        _ => Ok(()),
    }
}

impl Raster {
    fn size(&self) -> IVec2 {
        IVec2::new(self.columns as i32, (self.heights.len() / self.columns) as i32)
    }

    fn height(&self, cell: IVec2) -> Option<f32> {
        let inside = cell.cmpge(IVec2::ZERO).all() && cell.cmplt(self.size()).all();
        inside.then(|| self.heights[cell.y as usize * self.columns + cell.x as usize])
    }

    pub fn flip_rows(&mut self) {
        self.heights = self.heights.rchunks(self.columns).flatten().copied().collect();
    }

    pub fn into_map(
        self,
        format: &'static str,
        options: &Options,
        keep_inner_buildings: bool,
    ) -> Result<Map, String> {
        let frame = Bounds { low: DVec2::ZERO, high: self.size().as_dvec2() * self.cell };
        check_extent(Some(frame))?;
        let mut walkable = self.trace(|height| height == 0.0)?;
        let mut warnings = Vec::new();
        if !keep_inner_buildings {
            let holes = |ground: &Area| ground.rings().count() - ground.parts().count();
            let before = holes(&walkable);
            walkable = clear_courtyards(&walkable, frame);
            let dropped = before.saturating_sub(holes(&walkable));
            warnings.extend((dropped > 0).then(|| {
                format!("left out {dropped} buildings in courtyards; `world.internal_buildings` keeps them")
            }));
        }
        let cell = self.cell.min_element();
        let in_cells = options.tolerance_dp.as_deref().unwrap_or(&TOLERANCES);
        let tolerances = match options.tolerance {
            Some(metres) => vec![metres, metres / 2.0, metres / 4.0],
            None => in_cells.iter().map(|cells| cells * cell).collect(),
        };
        let walkable = simplify(&walkable, &tolerances, cell / 2.0);
        let placed = |area: &Area| area.transformed(|p| p + self.origin);
        let solids = self.roofs(&Area::rectangle(frame).minus(&walkable))?;
        let solids =
            solids.into_iter().map(|solid| Solid { area: placed(&solid.area), ..solid }).collect();
        Ok(Map { format, walkable: placed(&walkable), solids, warnings, ..Map::default() })
    }

    /// Everything `built` at the lowest height, and on it what stands higher.
    fn roofs(&self, built: &Area) -> Result<Vec<Solid>, String> {
        let step = self.heights.iter().copied().fold(0.0, f32::max) / ROOF_LEVELS;
        let level = |height: f32| if height > WATER { (height / step).ceil() as u32 } else { 0 };
        let mut levels = BTreeMap::new();
        for &height in self.heights.iter().filter(|&&height| height > 0.0) {
            levels.entry(level(height)).or_insert(if height > WATER { height.into() } else { 0.0 });
        }
        let mut solids = Vec::new();
        for (index, (this, height)) in levels.into_iter().enumerate() {
            let area = if index == 0 {
                built.clone()
            } else {
                self.trace(|h| level(h) == this)?.within(built)
            };
            solids.extend(area.parts().map(|area| Solid::new(area, height)));
        }
        Ok(solids)
    }

    /// Follows the rim of the chosen cells, keeping them on the left. It turns left wherever it
    /// can, so chosen cells that touch only at a corner stay apart.
    fn trace(&self, chosen: impl Fn(f32) -> bool) -> Result<Area, String> {
        let is_chosen = |cell| self.height(cell).is_some_and(&chosen);
        // The cell on the left of the step from a grid point in some direction.
        let left_of =
            |point: IVec2, heading: IVec2| point + (heading + heading.perp()).min(IVec2::ZERO);
        let mut traced = BTreeSet::new();
        let (mut rings, mut corners) = (Vec::new(), 0);
        for start in
            (0..self.size().y).flat_map(|y| (0..self.size().x).map(move |x| IVec2::new(x, y)))
        {
            let on_rim = |cell| is_chosen(cell) && !is_chosen(cell - IVec2::Y);
            // Each ring has a straight eastward run, and is begun at the first cell of one.
            if !on_rim(start) || on_rim(start - IVec2::X) || traced.remove(&(start.y, start.x)) {
                continue;
            }
            let (mut ring, mut point, mut heading) = (Ring::new(), start, IVec2::X);
            while ring.is_empty() || (point, heading) != (start, IVec2::X) {
                point += heading;
                let turned = match () {
                    _ if !is_chosen(left_of(point, heading)) => heading.perp(),
                    _ if is_chosen(left_of(point, -heading.perp())) => -heading.perp(),
                    _ => continue,
                };
                heading = turned;
                ring.push(point.as_dvec2() * self.cell);
                if heading == IVec2::X {
                    traced.insert((point.y, point.x));
                }
                corners += 1;
                check_vertex_count(corners)?;
            }
            rings.push(ring);
        }
        Ok(Area::from_directed_rings(&rings))
    }
}

/// Drops the buildings that stand in another's courtyard: in open ground that is cut off from
/// the edge of the map.
fn clear_courtyards(walkable: &Area, frame: Bounds) -> Area {
    let inner = frame.grown(-1e-6);
    let enclosed = |part: &Area| {
        part.bounds()
            .is_some_and(|b| b.low.cmpgt(inner.low).all() && b.high.cmplt(inner.high).all())
    };
    let (courtyards, mut open): (Vec<_>, Vec<_>) = walkable.parts().partition(enclosed);
    // A walled site has no open ground at the edge, and is no courtyard.
    if open.is_empty() {
        return walkable.clone();
    }
    open.extend(courtyards.iter().map(Area::without_holes));
    Area::union(&open)
}
