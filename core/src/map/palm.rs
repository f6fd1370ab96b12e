//! PALM topography: a job's ASCII `_topo` or NetCDF `_static`, with the settings in its `_p3d`.

use std::path::{Path, PathBuf};

use glam::DVec2;

use super::{
    Format, KERB, Map, Options,
    namelist::Namelist,
    netcdf,
    raster::{Raster, WATER, check_size},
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
    let mut warnings = Vec::new();
    let (name, raster) = match topography {
        Some(file) if Format::of(file) == Some(Format::PalmStatic) => {
            ("PALM static driver", netcdf::read(file, &options, &mut warnings)?)
        }
        Some(file) => {
            let (cell, shape) =
                (cell_size(source, job.as_ref(), &options)?, job.as_ref().map(shape).transpose()?);
            ("PALM topography", read_ascii(&file.text()?, cell, shape.flatten(), &mut warnings)?)
        }
        None => ("PALM job", flat_ground(source, job.as_ref(), &options)?),
    };
    // Between blocked roads, every block of houses would count as a courtyard.
    let keeps_all = options
        .internal_buildings
        .unwrap_or(raster.heights.iter().any(|&height| [WATER, KERB as f32].contains(&height)));
    let map = raster.into_map(name, &options, keeps_all).map_err(|cause| source.error(cause))?;
    warnings.extend(map.warnings.iter().cloned());
    Ok(Map { companions: other.into_iter().map(|file| file.path).collect(), warnings, ..map })
}

/// The columns and the rows, if the job gives both.
fn shape(job: &Namelist) -> Result<Option<[usize; 2]>> {
    let grid = job.group(GRID_GROUP);
    let cells = |key| match grid.number(key)? {
        Some(last) if last < 0.0 => {
            Err(grid.error(key, "the number of the last cell cannot be negative"))
        }
        last => Ok(last.map(|last| (last + 1.0) as usize)),
    };
    Ok(cells("nx")?.zip(cells("ny")?).map(Into::into))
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
    let [columns, rows] = job.map(shape).transpose()?.flatten().ok_or_else(|| {
        grid.error(
            "nx",
            "a job without topography needs `nx` and `ny`, the numbers of its last cells",
        )
    })?;
    let cell = DVec2::new(columns as f64, rows as f64) * cell_size(source, job, options)?;
    Ok(Raster { columns: 1, heights: vec![0.0], cell, origin: DVec2::ZERO })
}

/// Heights in metres, the first row north. In a file of the job's `shape`, a row may run over
/// several lines.
fn read_ascii(
    text: &Text,
    cell: DVec2,
    shape: Option<[usize; 2]>,
    warnings: &mut Vec<String>,
) -> Result<Raster> {
    // Beside blanks or semicolons, a comma between two digits is a decimal one.
    let first = text.filled_lines().map(|(_, line)| line).nth(1).unwrap_or(text.content.trim());
    let commas_separate = first.contains(", ") || !first.contains([' ', '\t', ';']);
    let separates = |c: char| c.is_whitespace() || c == ';' || (c == ',' && commas_separate);
    // Each line's number, and how many heights there are up to its end.
    let (mut heights, mut ends) = (Vec::new(), Vec::new());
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
        check_size(1, heights.len() + count).map_err(|cause| text.error_on_line(number, cause))?;
        ends.push((number, heights.len() + count));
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
    let &(_, first) = ends.first().ok_or_else(|| text.error("the file holds no heights"))?;
    let fits = |&[columns, rows]: &[usize; 2]| {
        columns.checked_mul(rows) == Some(heights.len())
            && ends.iter().filter(|(_, end)| end % columns == 0).count() == rows
    };
    let columns = shape.filter(fits).map_or(first, |[columns, _]| columns);
    if shape.filter(fits).is_none() {
        if let Some([(_, start), (number, end)]) =
            ends.array_windows().find(|[a, b]| b.1 - a.1 != first)
        {
            let cause = format!("the row has {} heights, but the first has {first}", end - start);
            return Err(text.error_on_line(*number, cause));
        }
        warnings.extend(shape.map(|[columns, rows]| {
            format!("`nx` and `ny` give {columns} x {rows} cells, but the topography has {first} x {}, which are used", ends.len())
        }));
    }
    let mut raster = Raster { columns, heights, cell, origin: DVec2::ZERO };
    raster.flip_rows();
    Ok(raster)
}
