//! What each kind of entity draws in plan.

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2};

use super::{
    curves::{arc, bulged, spline, sweep},
    records::Record,
};
use crate::{input::limits, map::Ring};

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

pub enum Figure {
    /// A closed one ends where it begins.
    Line { points: Vec<DVec2>, width: f64 },
    /// Rings within rings are holes.
    Filled(Vec<Ring>),
}

/// A mirrored entity is stored as if seen from below.
pub fn mirror(entity: Record) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(entity.number_or(230, 1.0).signum(), 1.0))
}

impl Figure {
    /// Of the first of the records; a polyline's corners follow it. `None` if it cannot be read.
    pub fn of(records: &[Record], scale: f64) -> Option<Self> {
        let (entity, kind) = (records[0], records[0].kind());
        let line = |points| Self::Line { points, width: 0.0 };
        let polyline = |corners: &mut dyn Iterator<Item = Record>, width: f64| {
            let is_closed = entity.has_flag(70, 1);
            let mut points = bulged(corners, is_closed, scale);
            points.extend(points.first().copied().filter(|_| is_closed));
            Self::Line { points, width }
        };
        let axes = [DVec2::X, DVec2::Y].map(|axis| axis * entity.number(40));
        let mut figure = match &kind[..] {
            "LINE" => line(vec![entity.point(10), entity.point(11)]),
            "CIRCLE" => line(arc(entity.point(10), axes, 0.0, TAU, scale)),
            "ARC" => {
                let [from, to] = [50, 51].map(|code| entity.number(code).to_radians());
                line(arc(entity.point(10), axes, from, sweep(from, to), scale))
            }
            "ELLIPSE" => {
                let (major, from) = (entity.point(11), entity.number(41));
                let minor = major.perp() * entity.number(40) * entity.number_or(230, 1.0).signum();
                line(arc(
                    entity.point(10),
                    [major, minor],
                    from,
                    sweep(from, entity.number(42)),
                    scale,
                ))
            }
            "SPLINE" => {
                let mut points = spline(entity, [71, 41], scale)?;
                points.extend(points.first().copied().filter(|_| entity.has_flag(70, 1)));
                line(points)
            }
            "LWPOLYLINE" => {
                polyline(&mut entity.split_at(10), entity.number_or(43, entity.number(40)))
            }
            // With either flag it is a mesh. A fitted one also lists the frame that it was fitted to.
            "POLYLINE" if !entity.has_flag(70, 16 | 64) => {
                let corners =
                    records[1..].iter().copied().take_while(|next| next.kind() == "VERTEX");
                polyline(&mut corners.filter(|corner| !corner.has_flag(70, 16)), entity.number(40))
            }
            "SOLID" | "TRACE" => {
                let corners =
                    [10, 11, 13, 12].into_iter().filter(|&code| !entity.text(code).is_empty());
                Self::Filled(vec![corners.map(|code| entity.point(code)).collect()])
            }
            "HATCH" => Self::Filled(hatch(entity, scale)?),
            _ => return None,
        };
        if !["LINE", "ELLIPSE", "SPLINE"].contains(&&kind[..]) {
            figure.transform(mirror(entity));
        }
        Some(figure)
    }

    pub fn runs(&self) -> &[Vec<DVec2>] {
        match self {
            Self::Line { points, .. } => std::slice::from_ref(points),
            Self::Filled(rings) => rings,
        }
    }

    pub fn transform(&mut self, transform: DAffine2) {
        let runs = match self {
            Self::Line { points, width } => {
                *width *= transform.matrix2.determinant().abs().sqrt();
                std::slice::from_mut(points)
            }
            Self::Filled(rings) => rings,
        };
        runs.iter_mut().flatten().for_each(|point| *point = transform.transform_point2(*point));
    }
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
            ring = bulged(path.split_at(10), true, scale);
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
        4 => spline(edge, [94, 42], scale),
        _ => None,
    }
}
