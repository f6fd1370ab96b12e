//! PALM topography: a job's ASCII `_topo` or NetCDF `_static`, with the settings in its `_p3d`.

use std::path::{Path, PathBuf};

use glam::DVec2;

use super::{
    Format, Map, Options,
    namelist::Namelist,
    netcdf,
    raster::{Raster, check_size},
};
use crate::{
    Result,
    input::{Source, Text, parse_number},
};

pub const GRID_GROUP: &[&str] = &["initialization_parameters", "inipar"];
pub const PREPROCESSOR_GROUP: &[&str] = &["prepro_par"];
/// The keys of `&prepro_par` that are used.
pub const PREPROCESSOR_KEYS: &[&str] = &["flag_2d", "internal_buildings", "tolerance_dp"];

pub(super) fn read(source: &Source, format: Format, options: &Options) -> Result<Map> {
    let beside = |endings: &[&str]| endings.iter().find_map(|ending| sibling(&source.path, ending));
    let other = beside(if format == Format::PalmJob { &["_static", "_topo"] } else { &["_p3d"] });
    let other = other.as_deref().map(Source::read).transpose()?;
    let (job, topography) = match format {
        Format::PalmJob => (Some(source), other.as_ref()),
        _ => (other.as_ref(), Some(source)),
    };
    let job = job.map(|job| Namelist::parse(job.text()?)).transpose()?;
    let options = with_job_settings(options, job.as_ref())?;
    let (name, raster) = match topography {
        Some(file) if Format::of(file) == Some(Format::PalmStatic) => {
            ("PALM static driver", netcdf::read(file, options.flag_2d == Some(true))?)
        }
        Some(file) => (
            "PALM topography",
            read_ascii(&file.text()?, cell_size(source, job.as_ref(), &options)?)?,
        ),
        None => ("PALM job", flat_ground(source, job.as_ref(), &options)?),
    };
    let map = raster
        .into_map(name, &options, options.internal_buildings == Some(true))
        .map_err(|cause| source.error(cause))?;
    Ok(Map { companions: other.into_iter().map(|file| file.path).collect(), ..map })
}

/// The job's other file, in whatever letter case it has.
fn sibling(path: &Path, ending: &str) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?.to_lowercase();
    let wanted = format!("{}{ending}", &name[..name.rfind('_')?]);
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names
        .filter(|name| name.to_string_lossy().to_lowercase() == wanted)
        .min()
        .map(|name| path.with_file_name(name))
}

fn with_job_settings(options: &Options, job: Option<&Namelist>) -> Result<Options> {
    let Some(group) = job.map(|job| job.group(PREPROCESSOR_GROUP)) else {
        return Ok(options.clone());
    };
    let tolerances: Vec<f64> = group.numbers("tolerance_dp")?.into_iter().flatten().collect();
    if tolerances.len() > 8 || tolerances.iter().any(|&tolerance| tolerance < 0.0) {
        return Err(group.error("tolerance_dp", "takes up to 8 numbers, none negative"));
    }
    Ok(Options {
        flag_2d: options.flag_2d.or(group.flag("flag_2d")?),
        internal_buildings: options.internal_buildings.or(group.flag("internal_buildings")?),
        tolerance_dp: options
            .tolerance_dp
            .clone()
            .or((!tolerances.is_empty()).then_some(tolerances)),
        ..options.clone()
    })
}

fn cell_size(source: &Source, job: Option<&Namelist>, options: &Options) -> Result<DVec2> {
    if let Some(scale) = options.scale {
        return Ok(DVec2::splat(scale));
    }
    let job = job.ok_or_else(|| source.error("the cell size is unknown; put the job's `_p3d` beside it, or give `--scale` or `world.scale`"))?;
    let grid = job.group(GRID_GROUP);
    let side = |key| match grid.number(key)?.unwrap_or(1.0) {
        metres if metres >= 1e-3 => Ok(metres),
        metres => Err(grid.error(key, format!("{metres} is too small for a cell"))),
    };
    Ok(DVec2::new(side("dx")?, side("dy")?))
}

fn flat_ground(source: &Source, job: Option<&Namelist>, options: &Options) -> Result<Raster> {
    let missing = || source.error("no `_topo` or `_static` file of the same job is beside it");
    let grid = job.ok_or_else(missing)?.group(GRID_GROUP);
    if grid.word("topography").is_some_and(|kind| kind != "flat") {
        return Err(missing());
    }
    let cells = |key| match grid.number(key)? {
        Some(last) if last >= 0.0 => Ok(last + 1.0),
        _ => Err(grid.error(key, "a job without topography needs the number of its last cell")),
    };
    let cell = DVec2::new(cells("nx")?, cells("ny")?) * cell_size(source, job, options)?;
    Ok(Raster { columns: 1, heights: vec![0.0], cell, origin: DVec2::ZERO })
}

/// Heights in metres, the first row north.
fn read_ascii(text: &Text, cell: DVec2) -> Result<Raster> {
    // Beside blanks or semicolons, a comma between two digits is a decimal one.
    let first = text.filled_lines().map(|(_, line)| line).nth(1).unwrap_or(text.content.trim());
    let commas_separate = first.contains(", ") || !first.contains([' ', '\t', ';']);
    let separates = |c: char| c.is_whitespace() || c == ';' || (c == ',' && commas_separate);
    let (mut heights, mut columns) = (Vec::new(), None);
    for (index, (number, line)) in text.filled_lines().enumerate() {
        let words = || line.split(separates).filter(|word| !word.is_empty());
        let is_title = index == 0
            && words()
                .next()
                .is_some_and(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '#'));
        let count = words().count();
        if is_title || count == 0 {
            continue;
        }
        let columns = *columns.get_or_insert(count);
        if count != columns {
            return Err(text.error_on_line(
                number,
                format!("the row has {count} heights, but the first has {columns}"),
            ));
        }
        check_size(columns, heights.len() / columns + 1)
            .map_err(|cause| text.error_on_line(number, cause))?;
        for (column, word) in (1..).zip(words()) {
            let height = parse_number(word.trim_matches('"')).filter(|height| *height < 1e4);
            let height = height.ok_or_else(|| {
                text.error_on_line(
                    number,
                    format!("column {column}: `{word:.40}` is not a height in metres"),
                )
            })?;
            heights.push(height.max(0.0) as f32);
        }
    }
    let columns = columns.ok_or_else(|| text.error("the file holds no heights"))?;
    let mut raster = Raster { columns, heights, cell, origin: DVec2::ZERO };
    raster.flip_rows();
    Ok(raster)
}
