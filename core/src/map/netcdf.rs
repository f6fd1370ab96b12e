//! What blocks in a PALM static driver, in NetCDF-3 or -4. Row 0 is south.

use glam::DVec2;
use netcdf_reader::{NcFile, NcSliceInfo, NcSliceInfoElem};

use super::{
    Blocked, HEADROOM, KERB, Options,
    raster::{Raster, WATER, check_size},
};
use crate::{Result, input::Source};

/// Cells in all the layers of `buildings_3d`.
const MOST_VOXELS: u64 = 1 << 30;

/// The classes of road with their values of `street_type`; a link has the second.
const STREETS: [(&str, &[f64]); 10] = [
    ("unclassified", &[1.0]),
    ("track", &[5.0]),
    ("living_street", &[6.0]),
    ("service", &[7.0]),
    ("residential", &[8.0]),
    ("tertiary", &[9.0, 10.0]),
    ("secondary", &[11.0, 12.0]),
    ("primary", &[13.0, 14.0]),
    ("trunk", &[15.0, 16.0]),
    ("motorway", &[17.0, 18.0]),
];
/// The values of `vegetation_type` that are forests.
const FORESTS: [f64; 6] = [4.0, 5.0, 6.0, 7.0, 17.0, 18.0];

type Outcome<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(super) fn read(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Raster> {
    let file = NcFile::from_bytes(&source.bytes)
        .map_err(|error| source.error(format!("broken NetCDF: {error}")))?;
    let mut raster =
        buildings(&file, options.flag_2d == Some(true)).map_err(|cause| source.error(cause))?;
    add_surfaces(&file, &mut raster, &options.blocked, warnings)
        .map_err(|cause| source.error(cause))?;
    Ok(raster)
}

fn shape(file: &NcFile, name: &str) -> Option<Vec<u64>> {
    file.variable(name).ok().map(|variable| variable.dimensions.iter().map(|d| d.size).collect())
}

/// Of a variable over (z, y, x). Fill values arrive as NaN.
fn layer(file: &NcFile, name: &str, index: u64) -> Outcome<Vec<f64>> {
    let all = NcSliceInfoElem::Slice { start: 0, end: u64::MAX, step: 1 };
    let selections = vec![NcSliceInfoElem::Index(index), all.clone(), all];
    Ok(file.read_variable_slice_masked(name, &NcSliceInfo { selections })?.into_iter().collect())
}

/// Water, and the trees and roads that are chosen. A crossing stays open.
fn add_surfaces(
    file: &NcFile,
    raster: &mut Raster,
    blocked: &Blocked,
    warnings: &mut Vec<String>,
) -> Outcome<()> {
    let (cells, columns) = (raster.heights.len(), raster.columns as u64);
    let plan = [cells as u64 / columns, columns];
    // The cells in whose column the variable has a value that counts.
    let cells_with =
        |name: &str, counts: &dyn Fn(f64) -> bool| -> Outcome<Vec<bool>> {
            let mut found = vec![false; cells];
            let mut mark = |values: Vec<f64>| {
                found.iter_mut().zip(values).for_each(|(cell, value)| *cell |= counts(value))
            };
            match shape(file, name).as_deref() {
                None => {}
                Some(own) if own == plan => {
                    mark(file.read_variable_masked(name)?.into_iter().collect())
                }
                Some(&[layers, ref own @ ..])
                    if own == plan && layers.saturating_mul(cells as u64) <= MOST_VOXELS =>
                {
                    (0..layers).try_for_each(|index| layer(file, name, index).map(&mut mark))?;
                }
                Some(_) => return Err(format!(
                    "{name} does not match the grid, or is over the limit of {MOST_VOXELS} cells"
                )
                .into()),
            }
            Ok(found)
        };
    let is_set = |value: f64| value > 0.0;
    let is_blocked_street = |value| {
        STREETS.iter().any(|(class, values)| values.contains(&value) && blocked.has_road(class))
    };
    let (water, crossings) =
        (cells_with("water_type", &is_set)?, cells_with("street_crossing", &is_set)?);
    let (crowns, forests) = (
        cells_with("lad", &is_set)?,
        cells_with("vegetation_type", &|value| FORESTS.contains(&value))?,
    );
    let (streets, mut open_trees) = (cells_with("street_type", &is_blocked_street)?, 0);
    for (cell, height) in
        raster.heights.iter_mut().enumerate().filter(|(_, height)| **height == 0.0)
    {
        let is_tree = crowns[cell] || forests[cell];
        match () {
            _ if water[cell] => *height = WATER,
            _ if crossings[cell] => {}
            _ if streets[cell] || (is_tree && blocked.has("trees")) => *height = KERB as f32,
            _ => open_trees += usize::from(is_tree),
        }
    }
    warnings.extend((open_trees > 0).then(|| {
        format!(
            "left out: cells under trees ({open_trees}); `world.blocked` chooses what else blocks"
        )
    }));
    if blocked.has("railways") || !blocked.selectors.is_empty() {
        warnings.push(
            "world.blocked: a static driver has trees and roads, but no railways and no tags"
                .into(),
        );
    }
    Ok(())
}

fn buildings(file: &NcFile, flag_2d: bool) -> Outcome<Raster> {
    let shape = |name| shape(file, name);
    let (flat, layered) = (shape("buildings_2d"), shape("buildings_3d"));
    let (layers, rows, columns) = match (flat.as_deref(), layered.as_deref()) {
        (flat, Some(&[layers, rows, columns])) if !flag_2d || flat.is_none() => {
            (Some(layers), rows, columns)
        }
        (Some(&[rows, columns]), _) => (None, rows, columns),
        (None, None) => match (shape("y").as_deref(), shape("x").as_deref()) {
            (Some(&[rows]), Some(&[columns])) => (None, rows, columns),
            _ => {
                return Err(
                    "it is no static driver: it has no buildings, and no coordinates x and y"
                        .into(),
                );
            }
        },
        _ => {
            return Err(
                "its buildings are neither buildings_2d(y, x) nor buildings_3d(z, y, x)".into()
            );
        }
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
        None if flat.is_none() => vec![0.0; (rows * columns) as usize],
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
    let mut top = 0.0;
    for (index, &centre) in levels.iter().enumerate() {
        // Levels are the centres of layers, but for PALM's first, which is the ground itself.
        let bottom = top;
        top = (2.0 * centre - bottom).max(centre);
        let layer = layer(file, "buildings_3d", index as u64)?;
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
