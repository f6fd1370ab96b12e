//! DXF floor plans with JuPedSim's layer names.

mod outline;

use std::collections::HashMap;

use dxf::{
    Block, Drawing, DxfError,
    entities::{Entity, EntityType},
    enums::Units,
};
use glam::{DAffine2, DVec2};

use self::outline::{Outline, close_up, mirror, outline, xy};
use super::{Area, Bounds, Map, Options, Ring, check_coordinate, check_vertex_count};
use crate::{
    Error, Result,
    input::{Source, limits},
};

const LAYERS: [&str; 4] = ["walkablearea", "obstacles", "exits", "distributions"];
/// A plan that comes out smaller than this, in metres, has the wrong unit in its header.
const SMALLEST_PLAN: f64 = 1.0;

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let drawing = load(source)?;
    let mut warnings = Vec::new();
    let declared = metres_per_unit(drawing.header.default_drawing_units);
    let mut layers = collect(&drawing, options.scale.unwrap_or(declared))
        .map_err(|cause| source.error(cause))?;
    let extent =
        Bounds::around(layers.outlines[0].iter().flat_map(|outline| outline.points.clone()));
    if options.scale.is_none()
        && declared < 1.0
        && extent.is_some_and(|e| e.size().max_element() < SMALLEST_PLAN)
    {
        let unit = format!("{:?}", drawing.header.default_drawing_units).to_lowercase();
        warnings.push(format!(
            "the header says {unit}, which makes the plan under {SMALLEST_PLAN} m across; read as metres (`world.scale` sets the unit)"
        ));
        layers = collect(&drawing, 1.0).map_err(|cause| source.error(cause))?;
    }

    let mut stray = layers.unread;
    let [floors, obstacles, exits, starts] = layers.outlines.map(|outlines| {
        let (rings, left_open) = close_up(outlines);
        stray += left_open;
        rings
    });
    let mut areas = |rings: &[Ring], layer: usize| -> Vec<Area> {
        let area = |ring: &Ring| {
            let (area, repaired) = Area::from_polygon(std::slice::from_ref(ring));
            if repaired {
                warnings.push(format!(
                    "the outline at {:.2} on jps-{} crosses itself and was repaired",
                    ring[0], LAYERS[layer]
                ));
            }
            area
        };
        rings.iter().map(area).filter(|area| area.square_metres() > 1e-6).collect()
    };
    let floor = Area::union(&areas(&floors, 0));
    let (obstacles, exits, starts) = (areas(&obstacles, 1), areas(&exits, 2), areas(&starts, 3));
    if floor.is_empty() {
        let names: Vec<_> = drawing.layers().map(|layer| layer.name.as_str()).collect();
        return Err(source.error(format!(
            "no closed outline on the layer `jps-walkablearea`; the layers are: {}",
            names.join(", ")
        )));
    }
    if stray > 0 {
        warnings.push(format!("skipped {stray} entities that are not closed outlines"));
    }
    let mut map =
        Map { exits, starts, warnings, ..Map::floor("DXF", floor.minus(&Area::union(&obstacles))) };
    map.solids = obstacles
        .into_iter()
        .map(|area| super::Solid { area, height: super::WALL_HEIGHT })
        .collect();
    Ok(map.simplified(options))
}

fn load(source: &Source) -> Result<Drawing> {
    let binary = source.bytes.starts_with(b"AutoCAD Binary");
    let mut tidied = String::new();
    if !binary {
        tidied.extend(source.text()?.content.lines().flat_map(|line| [line.trim(), "\n"]));
    }
    let bytes = if binary { &source.bytes[..] } else { tidied.trim().as_bytes() };
    if !binary && !bytes[bytes.len().saturating_sub(3)..].eq_ignore_ascii_case(b"EOF") {
        return Err(source.error("broken DXF: the file ends before its EOF mark"));
    }
    // The parser keeps every entity, at several hundred bytes each: count before it runs.
    let entities = bytes
        .split(|&byte| byte == b'\n')
        .step_by(2)
        .filter(|code| matches!(code.trim_ascii(), b"0" | b"10"));
    check_vertex_count(entities.count()).map_err(|cause| source.error(cause))?;
    Drawing::load_with_encoding(&mut &*bytes, encoding_rs::UTF_8).map_err(|error| {
        let line = match &error {
            DxfError::ParseFloatError(_, line)
            | DxfError::ParseIntError(_, line)
            | DxfError::ParseError(line)
            | DxfError::UnexpectedCode(_, line)
            | DxfError::UnexpectedEnumValue(line)
                if !binary =>
            {
                format!(":{line}")
            }
            _ => String::new(),
        };
        Error::input(format!("{}{line}", source.path.display()), format!("broken DXF: {error}"))
    })
}

fn metres_per_unit(units: Units) -> f64 {
    match units {
        Units::Millimeters => 0.001,
        Units::Centimeters => 0.01,
        Units::Decimeters => 0.1,
        Units::Kilometers => 1000.0,
        Units::Inches => 0.0254,
        Units::Feet | Units::USSurveyFeet => 0.3048,
        Units::Yards => 0.9144,
        _ => 1.0,
    }
}

/// The outlines on each of `LAYERS`, with blocks expanded.
struct Layers<'a> {
    blocks: HashMap<String, &'a Block>,
    outlines: [Vec<Outline>; 4],
    unread: usize,
    /// Corners and block copies so far, which bounds the expansion.
    work: usize,
}

fn collect(drawing: &Drawing, scale: f64) -> std::result::Result<Layers<'_>, String> {
    let blocks = drawing.blocks().map(|block| (block.name.to_lowercase(), block)).collect();
    let mut layers = Layers { blocks, outlines: Default::default(), unread: 0, work: 0 };
    for entity in drawing.entities().filter(|entity| !entity.common.is_in_paper_space) {
        layers.add(entity, DAffine2::from_scale(DVec2::splat(scale)), "0", 0)?;
    }
    Ok(layers)
}

impl Layers<'_> {
    fn add(
        &mut self,
        entity: &Entity,
        metres_from_block: DAffine2,
        outer_layer: &str,
        depth: usize,
    ) -> std::result::Result<(), String> {
        self.work += 1;
        check_vertex_count(self.work)?;
        // Within a block, layer 0 stands for the layer of the insertion.
        let layer = if entity.common.layer == "0" { outer_layer } else { &entity.common.layer };
        if let EntityType::Insert(insert) = &entity.specific {
            let name = &insert.name;
            let block = *self
                .blocks
                .get(&name.to_lowercase())
                .ok_or(format!("the block `{name}` is used but not defined"))?;
            if depth == limits::NESTING {
                return Err(format!("the block `{name}` nests deeper than the limit of {depth}"));
            }
            let (columns, rows) =
                (i32::from(insert.column_count.max(1)), i32::from(insert.row_count.max(1)));
            for copy in 0..columns * rows {
                self.work += 1;
                check_vertex_count(self.work)?;
                let shift = DVec2::new(
                    f64::from(copy % columns) * insert.column_spacing,
                    f64::from(copy / columns) * insert.row_spacing,
                );
                let transform = metres_from_block
                    * mirror(&insert.extrusion_direction)
                    * DAffine2::from_angle_translation(
                        insert.rotation.to_radians(),
                        xy(&insert.location),
                    )
                    * DAffine2::from_translation(shift)
                    * DAffine2::from_scale(DVec2::new(
                        insert.x_scale_factor,
                        insert.y_scale_factor,
                    ))
                    * DAffine2::from_translation(-xy(&block.base_point));
                for inner in &block.entities {
                    self.add(inner, transform, layer, depth + 1)?;
                }
            }
            return Ok(());
        }
        let plain = layer.to_lowercase().replace(['-', '_', ' '], "");
        let Some(index) = LAYERS.iter().position(|name| plain.trim_start_matches("jps") == *name)
        else {
            return Ok(());
        };
        let Some(mut outline) =
            outline(&entity.specific, metres_from_block.matrix2.determinant().abs().sqrt())
        else {
            self.unread += 1;
            return Ok(());
        };
        for point in &mut outline.points {
            *point = check_coordinate(metres_from_block.transform_point2(*point))
                .map_err(|cause| format!("layer {layer}: {cause}"))?;
        }
        self.work += outline.points.len();
        self.outlines[index].push(outline);
        check_vertex_count(self.work)
    }
}
