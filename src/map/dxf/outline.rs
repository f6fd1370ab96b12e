//! DXF entities as runs of points, and runs joined end to end into rings.

use std::f64::consts::TAU;

use dxf::{Point, Vector, entities::EntityType};
use glam::{DAffine2, DVec2};
use rstar::{RTree, primitives::GeomWithData};

use crate::map::{Ring, shape::arc_steps};

/// Ends nearer than this, in metres, are one point.
const JOIN_GAP: f64 = 0.002;

pub struct Outline {
    pub points: Vec<DVec2>,
    pub closed: bool,
}

pub fn xy(point: &Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

/// A mirrored entity is stored as if seen from below.
pub fn mirror(normal: &Vector) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(if normal.z < 0.0 { -1.0 } else { 1.0 }, 1.0))
}

/// `scale` is metres a unit, and decides how finely arcs are cut.
pub fn outline(entity: &EntityType, scale: f64) -> Option<Outline> {
    let arc = |centre: DVec2, major: DVec2, minor: DVec2, from: f64, sweep: f64| -> Vec<DVec2> {
        let steps = arc_steps(major.length() * scale, sweep);
        let turns = (0..=steps).map(|k| DVec2::from_angle(from + sweep * k as f64 / steps as f64));
        turns.map(|turn| centre + major * turn.x + minor * turn.y).collect()
    };
    let round = |centre: &Point, radius: f64, from, sweep| {
        arc(xy(centre), DVec2::X * radius, DVec2::Y * radius, from, sweep)
    };
    let sweep = |from: f64, to: f64| TAU - (from - to).rem_euclid(TAU);
    // A bulge is the tangent of a quarter of the angle that the side to the next corner turns by.
    let bulged = |corners: Vec<(DVec2, f64)>, closed: bool| {
        let mut points = Vec::new();
        for (k, &(from, bulge)) in corners.iter().enumerate() {
            points.push(from);
            if bulge.abs() > 1e-6 && (closed || k + 1 < corners.len()) {
                let chord = corners[(k + 1) % corners.len()].0 - from;
                let centre =
                    from + chord / 2.0 + chord.perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
                let side =
                    arc(centre, from - centre, (from - centre).perp(), 0.0, 4.0 * bulge.atan());
                points.extend(&side[1..side.len() - 1]);
            }
        }
        points
    };
    let up = Vector::z_axis();
    let (points, closed, normal) = match entity {
        EntityType::Line(line) => (vec![xy(&line.p1), xy(&line.p2)], false, &up),
        EntityType::Circle(circle) => {
            (round(&circle.center, circle.radius, 0.0, TAU), true, &circle.normal)
        }
        EntityType::Arc(part) => {
            let (from, to) = (part.start_angle.to_radians(), part.end_angle.to_radians());
            (round(&part.center, part.radius, from, sweep(from, to)), false, &part.normal)
        }
        EntityType::Ellipse(oval) => {
            let major = DVec2::new(oval.major_axis.x, oval.major_axis.y);
            let minor = major.perp() * oval.minor_axis_ratio * oval.normal.z.signum();
            let whole = (oval.end_parameter - oval.start_parameter).abs() > TAU - 1e-6;
            let turn = if whole { TAU } else { sweep(oval.start_parameter, oval.end_parameter) };
            (arc(xy(&oval.center), major, minor, oval.start_parameter, turn), whole, &up)
        }
        EntityType::LwPolyline(line) => {
            let corners = line.vertices.iter().map(|v| (DVec2::new(v.x, v.y), v.bulge)).collect();
            (bulged(corners, line.is_closed()), line.is_closed(), &line.extrusion_direction)
        }
        EntityType::Polyline(line) => {
            let corners = line.vertices().map(|v| (xy(&v.location), v.bulge)).collect();
            (bulged(corners, line.is_closed()), line.is_closed(), &line.normal)
        }
        _ => return None,
    };
    let points: Vec<_> =
        points.into_iter().map(|point| mirror(normal).transform_point2(point)).collect();
    (points.len() > 1).then_some(Outline { points, closed })
}

/// The rings that the outlines form, and how many outlines belong to none.
pub fn close_up(outlines: Vec<Outline>) -> (Vec<Ring>, usize) {
    let meets = |points: &[DVec2]| points[0].distance(points[points.len() - 1]) < JOIN_GAP;
    let (closed, open): (Vec<_>, Vec<_>) =
        outlines.into_iter().partition(|outline| outline.closed || meets(&outline.points));
    let mut rings: Vec<Ring> = closed.into_iter().map(|outline| outline.points).collect();

    // An end is `2 * outline + 0 or 1`.
    let end = |id: usize| {
        let points = &open[id / 2].points;
        GeomWithData::new(points[id % 2 * (points.len() - 1)].to_array(), id)
    };
    let mut loose = RTree::bulk_load((0..2 * open.len()).map(end).collect());
    let near = |loose: &RTree<GeomWithData<[f64; 2], usize>>, id: usize| -> Vec<usize> {
        let found = loose.locate_within_distance(*end(id).geom(), JOIN_GAP * JOIN_GAP);
        found.map(|other| other.data).filter(|other| other / 2 != id / 2).take(2).collect()
    };
    let take = |loose: &mut RTree<_>, id: usize| {
        loose.remove(&end(id)).and(loose.remove(&end(id ^ 1))).is_some()
    };

    // Stray lines that end on a ring would lead the walk astray, so dead ends go first.
    let mut stray = 0;
    let mut doubtful: Vec<usize> = (0..2 * open.len()).collect();
    while let Some(id) = doubtful.pop() {
        if near(&loose, id).is_empty() && take(&mut loose, id) {
            stray += 1;
            doubtful.extend(near(&loose, id ^ 1));
        }
    }
    for first in 0..open.len() {
        let (mut ring, mut pieces, mut next) = (Ring::new(), 0, Some(2 * first));
        while let Some(id) = next.filter(|&id| take(&mut loose, id)) {
            let points = open[id / 2].points.iter();
            if id % 2 == 0 {
                ring.extend(points)
            } else {
                ring.extend(points.rev())
            }
            pieces += 1;
            next = near(&loose, id ^ 1).into_iter().min().filter(|_| !meets(&ring));
        }
        if pieces > 0 && meets(&ring) { rings.push(ring) } else { stray += pieces }
    }
    (rings, stray)
}
