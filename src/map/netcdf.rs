//! The buildings of a PALM static driver, in NetCDF-3 or -4. Row 0 is south.

use glam::DVec2;
use netcdf_reader::{NcFile, NcSliceInfo, NcSliceInfoElem};

use super::raster::{Raster, check_size};
use crate::{Result, input::Source};

/// A cell is walkable if nothing stands in it below this height, in metres.
const HEADROOM: f64 = 2.0;
/// Cells in all the layers of `buildings_3d`.
const MOST_VOXELS: u64 = 1 << 30;

type Outcome<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(super) fn read(source: &Source, flag_2d: bool) -> Result<Raster> {
    let file = NcFile::from_bytes(&source.bytes)
        .map_err(|error| source.error(format!("broken NetCDF: {error}")))?;
    buildings(&file, flag_2d).map_err(|cause| source.error(cause))
}

fn buildings(file: &NcFile, flag_2d: bool) -> Outcome<Raster> {
    let shape = |name| {
        file.variable(name)
            .ok()
            .map(|variable| variable.dimensions.iter().map(|d| d.size).collect::<Vec<_>>())
    };
    let (flat, layered) = (shape("buildings_2d"), shape("buildings_3d"));
    let (layers, rows, columns) = match (flat.as_deref(), layered.as_deref()) {
        (flat, Some(&[layers, rows, columns])) if !flag_2d || flat.is_none() => {
            (Some(layers), rows, columns)
        }
        (Some(&[rows, columns]), _) => (None, rows, columns),
        _ => return Err("it has neither buildings_2d(y, x) nor buildings_3d(z, y, x)".into()),
    };
    check_size(columns as usize, rows as usize)?;
    if layers.unwrap_or(1).saturating_mul(rows * columns) > MOST_VOXELS {
        return Err(format!(
            "buildings_3d has more cells than the limit of {MOST_VOXELS}; set `flag_2d`"
        )
        .into());
    }
    let axis = |name, length: u64| -> Outcome<Vec<f64>> {
        if shape(name) != Some(vec![length]) {
            return Err(format!(
                "the coordinate variable {name} is missing or does not match the buildings"
            )
            .into());
        }
        Ok(file.read_variable_as_f64(name)?.into_iter().collect())
    };
    // Coordinates are the centres of cells.
    let spacing = |name, length| -> Outcome<(f64, f64)> {
        let centres = axis(name, length)?;
        let cell = centres.get(1).map_or(2.0 * centres[0], |second| second - centres[0]);
        let origin = centres[0] - cell / 2.0;
        let sound = cell >= 1e-3 && origin.abs() < crate::input::limits::COORDINATE;
        sound
            .then_some((origin, cell))
            .ok_or_else(|| format!("the coordinates {name} do not rise").into())
    };
    let ((west, dx), (south, dy)) = (spacing("x", columns)?, spacing("y", rows)?);
    let heights = match layers {
        Some(layers) => layered_heights(file, &axis("z", layers)?, (rows * columns) as usize)?,
        // Fill values arrive as NaN.
        None => file
            .read_variable_masked("buildings_2d")?
            .iter()
            .map(|&h| if h > 0.0 { h.min(1e4) as f32 } else { 0.0 })
            .collect(),
    };
    Ok(Raster {
        columns: columns as usize,
        heights,
        cell: DVec2::new(dx, dy),
        origin: DVec2::new(west, south),
    })
}

fn layered_heights(file: &NcFile, levels: &[f64], cells: usize) -> Outcome<Vec<f32>> {
    let (mut heights, mut blocked) = (vec![0.0; cells], vec![false; cells]);
    let all = NcSliceInfoElem::Slice { start: 0, end: u64::MAX, step: 1 };
    let mut top = 0.0;
    for (index, &centre) in levels.iter().enumerate() {
        // Levels are the centres of layers, but for PALM's first, which is the ground itself.
        let bottom = top;
        top = (2.0 * centre - bottom).max(centre);
        let selections = vec![NcSliceInfoElem::Index(index as u64), all.clone(), all.clone()];
        let layer = file.read_variable_slice_masked("buildings_3d", &NcSliceInfo { selections })?;
        for (cell, _) in layer.iter().enumerate().take(cells).filter(|(_, built)| **built > 0.0) {
            heights[cell] = top.clamp(0.0, 1e4) as f32;
            blocked[cell] |= bottom < HEADROOM && top > 0.0;
        }
    }
    Ok(heights
        .into_iter()
        .zip(blocked)
        .map(|(height, blocked)| if blocked && height > 0.0 { height } else { 0.0 })
        .collect())
}
