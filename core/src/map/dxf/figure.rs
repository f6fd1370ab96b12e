//! What each kind of entity draws in plan.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{
    band::{self, Side},
    curves::{arc, bulged, spline, sweep},
    records::Record,
    solids::LINE_WALL,
};
use crate::{
    input::limits,
    map::{Crossings, Ring},
};

/// Entities that only annotate, or belong to the one before them.
pub const NOTES: &[&str] = &[
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "TOLERANCE",
    "ACAD_TABLE",
    "POINT",
    "XLINE",
    "RAY",
    "VIEWPORT",
    "IMAGE",
    "WIPEOUT",
    "VERTEX",
    "SEQEND",
];

/// Metres. A polyline that is wider has a width that is not meant.
const WIDEST_BAND: f64 = 100.0;

/// In metres, as seen from above.
pub enum Figure {
    /// A closed one ends where it begins. `band` is the outline of one that has a width, and is else empty.
    Line { points: Vec<DVec2>, band: Ring },
    /// Rings within rings are holes.
    Filled(Vec<Ring>),
}

fn normal_of(entity: Record) -> DVec3 {
    DVec3::new(entity.number(210), entity.number(220), entity.number_or(230, 1.0))
        .normalize_or(DVec3::Z)
}

/// From the coordinates of a planar entity to those of its block, by DXF's arbitrary axis algorithm. A mirrored
/// entity is stored as if seen from below.
pub fn plane_of(entity: Record) -> DAffine3 {
    let normal = normal_of(entity);
    let is_near_vertical = normal.truncate().abs().max_element() < 1.0 / 64.0;
    let x = if is_near_vertical { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
    DAffine3::from_mat3(DMat3::from_cols(x, normal.cross(x), normal))
}

/// Whether the plane of an entity is more than about a degree from level.
pub fn is_tilted(entity: Record, metres_from_block: DAffine3) -> bool {
    let axes = (metres_from_block * plane_of(entity)).matrix3;
    let normal = axes.x_axis.cross(axes.y_axis).normalize_or(DVec3::Z);
    normal.truncate().length() > 0.02
}

impl Figure {
    /// Of the first of the records; a polyline's corners follow it. `None` if it cannot be read.
    pub fn of(records: &[Record], metres_from_block: DAffine3) -> Option<Self> {
        const IS_IN_SPACE: u32 = 8;
        const IS_MESH: u32 = 16 | 64;
        const IS_FRAME: u32 = 16;
        let entity = records[0];
        let in_plan = |point: DVec3| metres_from_block.transform_point3(point).truncate();
        let closed = |mut points: Vec<DVec2>| {
            points.extend(points.first().copied().filter(|_| entity.has_flag(70, 1)));
            points
        };
        // A fitted polyline also lists the frame that it was fitted to.
        let vertices = || {
            let own = records[1..].iter().copied().take_while(|next| next.kind() == "VERTEX");
            own.filter(|vertex| !vertex.has_flag(70, IS_FRAME))
        };
        let points = match &entity.kind()[..] {
            "LINE" => [10, 11].map(|code| in_plan(entity.point_in_space(code))).into(),
            "ELLIPSE" => {
                let (major, from) = (entity.point_in_space(11), entity.number(41));
                let axes = [major, normal_of(entity).cross(major) * entity.number(40)];
                let axes = axes.map(|axis| metres_from_block.transform_vector3(axis).truncate());
                arc(
                    in_plan(entity.point_in_space(10)),
                    axes,
                    from,
                    sweep(from, entity.number(42)),
                    1.0,
                )
            }
            "SPLINE" => closed(spline(entity, [71, 41], in_plan, 1.0)?),
            "POLYLINE" if entity.has_flag(70, IS_MESH) => return None,
            "POLYLINE" if entity.has_flag(70, IS_IN_SPACE) => {
                closed(vertices().map(|vertex| in_plan(vertex.point_in_space(10))).collect())
            }
            // What is extruded sideways covers more than its outline.
            _ if entity.number(39) != 0.0 && is_tilted(entity, metres_from_block) => return None,
            _ => return Self::planar(entity, vertices(), metres_from_block * plane_of(entity)),
        };
        Some(Self::Line { points, band: Ring::new() })
    }

    fn planar<'a>(
        entity: Record<'a>,
        vertices: impl Iterator<Item = Record<'a>>,
        metres_from_plane: DAffine3,
    ) -> Option<Self> {
        let scale = metres_from_plane.x_axis.length().max(metres_from_plane.y_axis.length());
        let round = |from: f64, sweep: f64| {
            let axes = [DVec2::X, DVec2::Y].map(|axis| axis * entity.number(40));
            Self::Line {
                points: arc(entity.point(10), axes, from, sweep, scale),
                band: Ring::new(),
            }
        };
        let mut figure = match &entity.kind()[..] {
            "CIRCLE" => round(0.0, TAU),
            "ARC" => {
                let [from, to] = [50, 51].map(|code| entity.number(code).to_radians());
                round(from, sweep(from, to))
            }
            "LWPOLYLINE" => {
                polyline(entity, &entity.split_at(10).collect::<Vec<_>>(), [43, 43], scale)
            }
            "POLYLINE" => polyline(entity, &vertices.collect::<Vec<_>>(), [40, 41], scale),
            "SOLID" | "TRACE" => {
                let corners =
                    [10, 11, 13, 12].into_iter().filter(|&code| !entity.text(code).is_empty());
                Self::Filled(vec![corners.map(|code| entity.point(code)).collect()])
            }
            "HATCH" => Self::Filled(hatch(entity, scale)?),
            _ => return None,
        };
        let elevation = entity.number_or(38, entity.number(30));
        let runs = match &mut figure {
            Self::Line { points, band } => vec![points, band],
            Self::Filled(rings) => rings.iter_mut().collect(),
        };
        for point in runs.into_iter().flatten() {
            *point = metres_from_plane.transform_point3(point.extend(elevation)).truncate();
        }
        Some(figure)
    }

    /// Without the band.
    pub fn runs(&self) -> &[Vec<DVec2>] {
        match self {
            Self::Line { points, .. } => std::slice::from_ref(points),
            Self::Filled(rings) => rings,
        }
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> {
        let band = if let Self::Line { band, .. } = self { &band[..] } else { &[] };
        self.runs().iter().flatten().chain(band).copied()
    }

    pub fn add_to(&self, crossings: &mut Crossings) {
        match self {
            Self::Line { points, band } => {
                crossings.add_line(points, 0.0);
                crossings.add_ring(band);
            }
            Self::Filled(rings) => rings.iter().for_each(|ring| crossings.add_ring(ring)),
        }
    }
}

/// `usual_widths` are the entity's codes for the widths at the start and the end of a side that gives none.
fn polyline(entity: Record, corners: &[Record], usual_widths: [u16; 2], scale: f64) -> Figure {
    let (is_closed, usual) = (entity.has_flag(70, 1), usual_widths.map(|code| entity.number(code)));
    let (mut points, constant) = (bulged(corners, is_closed, scale), entity.number(43));
    points.extend(points.first().copied().filter(|_| is_closed));
    let side = |pair: &[(DVec2, usize, f64)]| {
        let ((from, corner, begins), (to, _, ends)) = (pair[0], pair[1]);
        let own =
            [corners[corner].number_or(40, usual[0]), corners[corner].number_or(41, usual[1])];
        // Some programs write zeros on each corner of a polyline with a constant width.
        let [first, last] = if own == [0.0; 2] { [constant; 2] } else { own };
        let shares = [begins, if ends == 0.0 { 1.0 } else { ends }];
        Side {
            ends: [from, to],
            widths: shares.map(|share| (first + (last - first) * share).abs()),
        }
    };
    let sides: Vec<_> = points.windows(2).map(side).collect();
    let widest = scale * sides.iter().flat_map(|side| side.widths).fold(0.0, f64::max);
    let band = if (LINE_WALL..WIDEST_BAND).contains(&widest) {
        band::outline(sides, is_closed)
    } else {
        Ring::new()
    };
    Figure::Line { points: points.into_iter().map(|(point, ..)| point).collect(), band }
}

fn hatch(entity: Record, scale: f64) -> Option<Vec<Ring>> {
    const IS_POLYLINE: u32 = 2;
    const IS_ROUND_TEXT: u32 = 8;
    // The pattern and the seed points follow the boundary, and use the same codes.
    let end =
        entity.0.iter().position(|pair| matches!(pair.code, 75 | 98)).unwrap_or(entity.0.len());
    let (mut rings, mut corners) = (Vec::new(), 0);
    for path in
        Record(&entity.0[..end]).split_at(92).filter(|path| !path.has_flag(92, IS_ROUND_TEXT))
    {
        let mut ring = Ring::new();
        if path.has_flag(92, IS_POLYLINE) {
            let corners: Vec<_> = path.split_at(10).collect();
            ring.extend(bulged(&corners, true, scale).into_iter().map(|(point, ..)| point));
        }
        for edge in path.split_at(72).filter(|_| !path.has_flag(92, IS_POLYLINE)) {
            ring.extend(hatch_edge(edge, scale)?);
            if ring.len() > limits::VERTICES {
                break;
            }
        }
        corners += ring.len();
        rings.push(ring);
        if corners > limits::VERTICES {
            break;
        }
    }
    Some(rings)
}

fn hatch_edge(edge: Record, scale: f64) -> Option<Vec<DVec2>> {
    // The angles of a clockwise edge count clockwise too.
    let oval = |major: DVec2, ratio: f64| {
        let [from, to] = [50, 51].map(|code| {
            let (sin, cos) = edge.number(code).to_radians().sin_cos();
            sin.atan2(cos * ratio)
        });
        let side = if edge.number_or(73, 1.0) == 0.0 { -ratio } else { ratio };
        arc(edge.point(10), [major, major.perp() * side], from, sweep(from, to), scale)
    };
    match edge.number(72) as u32 {
        1 => Some(vec![edge.point(10), edge.point(11)]),
        2 => Some(oval(DVec2::X * edge.number(40), 1.0)),
        3 => Some(oval(edge.point(11), edge.number(40))),
        4 => spline(edge, [94, 42], DVec3::truncate, scale),
        _ => None,
    }
}
