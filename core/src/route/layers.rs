//! A layered navigation mesh (van Toll et al. 2011): ground that lies above other ground, or is slow
//! or one-way in parts.
//!
//! It is cut into patches, each of which is walked in one way. They are triangulated apart, in the
//! coordinates of the plan, and their triangles are made neighbours where the patches meet. So a line
//! of sight runs up a stair as it runs through a door. Slow ground costs a toll on entering it, which
//! keeps every shortest path a taut string. No corner lies where two patches meet, so each has one
//! cost-to-go.

use std::collections::HashMap;

use glam::DVec2;

use super::{
    seams::{Outline, Seam, sew},
    triangles::{NONE, next, triangulate_rings},
};
use crate::map::{Area, shape::signed_area};
use crate::tuning;

/// Metres: the toll for passing a closed door. It is more than any walk, so a route leads through a
/// closed door only if there is no other way.
pub const CLOSED_DOOR: f64 = 1e5;
/// Metres: the toll for going the wrong way through a one-way patch. People wait at a closed door
/// rather than pay it.
pub const WRONG_WAY: f64 = 16.0 * CLOSED_DOOR;

/// How a patch is walked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traversal {
    /// A unit vector, or zero where directions do not differ.
    pub axis: DVec2,
    /// The share of the speed on the level: along the axis, and against it.
    pub paces: [f64; 2],
    pub traffic: Traffic,
    pub toll: Option<Toll>,
}

/// A cost for entering a region that does not come from its pace, such as the wait at a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Toll {
    /// Patches with the same number are parts of one region, which is paid for once.
    pub region: usize,
    pub metres: f64,
    /// Entering in this direction is free. It is zero if every direction pays.
    pub free_direction: DVec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Traffic {
    BothWays,
    /// By rule, along the axis.
    OneWay,
    /// The ground itself moves along the axis.
    Conveyed,
}

impl Traversal {
    pub const LEVEL: Self =
        Self { axis: DVec2::ZERO, paces: [1.0; 2], traffic: Traffic::BothWays, toll: None };

    /// The toll for crossing its edge in a direction, besides that for its pace.
    fn fine(self, direction: DVec2) -> f64 {
        match self.traffic {
            Traffic::OneWay if direction.dot(self.axis) < tuning::AGAINST => WRONG_WAY,
            Traffic::Conveyed if direction.dot(self.axis) < 0.0 => f64::INFINITY,
            _ => 0.0,
        }
    }

    /// What its `toll` charges for entering it from another patch.
    fn entry_toll(self, from: Self, direction: DVec2) -> f64 {
        let applies = |toll: &Toll| {
            from.toll.is_none_or(|paid| paid.region != toll.region)
                && direction.dot(toll.free_direction) <= 0.0
        };
        self.toll.filter(applies).map_or(0.0, |toll| toll.metres)
    }
}

/// A floor or a flight, in the coordinates of the plan.
pub struct Layer {
    /// What a body's centre can reach.
    pub area: Area,
    /// From the plan to the coordinates in which the mesh is asked about this layer.
    pub shift: DVec2,
    pub traversal: Traversal,
    /// Parts that are walked otherwise. They overlap neither each other nor a seam.
    pub zones: Vec<(Area, Traversal)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub layer: usize,
    pub shift: DVec2,
    pub traversal: Traversal,
    /// A closed door stands on it.
    pub is_closed: bool,
}

/// What a layered mesh has over a plain one, which has none of it.
#[derive(Clone, Debug, Default)]
pub struct Patchwork {
    pub patches: Vec<Patch>,
    /// For each triangle, its patch.
    pub patch_of: Vec<u32>,
    /// For each side, the metres that it costs to leave its triangle through it.
    pub tolls: Vec<f64>,
    /// The corners of the zones, in the plan and from west to east.
    pub pins: Vec<DVec2>,
}

/// Metres: the size of the hole that is cut at each corner of a zone.
pub const PIN_RADIUS: f64 = 0.015;

impl Patchwork {
    /// Whether a vertex belongs to such a hole, and not to an obstacle.
    pub fn is_on_pin(&self, position: DVec2) -> bool {
        let reach = 1.1 * PIN_RADIUS;
        let first = self.pins.partition_point(|pin| pin.x < position.x - reach);
        let mut near = self.pins[first..].iter().take_while(|pin| pin.x < position.x + reach);
        near.any(|pin| pin.distance(position) < reach)
    }

    /// Whether a side leads sideways into a one-way patch, through a slit between its corner and a wall.
    /// A zone that is drawn a little larger than its gate has such slits. They are too narrow to aim
    /// for, and a diagonal from one to the other would lead backward through the gate.
    fn is_side_slit(&self, [a, b]: [DVec2; 2], entered: Traversal) -> bool {
        const WIDEST: f64 = 0.4;
        entered.traffic == Traffic::OneWay
            && a.distance(b) < WIDEST
            && (b - a).normalize().dot(entered.axis).abs() > 0.5
            && self.is_on_pin(a) != self.is_on_pin(b)
    }
}

/// The triangles of some layers, the twin of each side, and their patches.
pub(super) fn patch_together(
    layers: &[Layer],
    seams: &[Seam],
) -> (Vec<[DVec2; 3]>, Vec<u32>, Patchwork) {
    let (mut patches, mut outlines, mut seams) = (Vec::new(), Vec::new(), seams.to_vec());
    for (index, layer) in layers.iter().enumerate() {
        for (area, traversal) in cut_up(layer) {
            outlines.push(Outline { layer: index, rings: area.rings().collect() });
            patches.push(Patch { layer: index, shift: layer.shift, traversal, is_closed: false });
        }
        let edges = layer.zones.iter().flat_map(|(zone, _)| zone.edges());
        seams.extend(edges.map(|ends| Seam { ends, layers: [index; 2] }));
    }
    let shifts: Vec<_> = layers.iter().map(|layer| layer.shift).collect();
    let stitches = sew(&mut outlines, &seams, &shifts);

    let (mut triangles, mut twins, mut patch_of) = (Vec::new(), Vec::new(), Vec::new());
    for (patch, outline) in (0..).zip(&outlines) {
        let ((own, own_twins), first) = (triangulate_rings(&outline.rings), twins.len() as u32);
        twins.extend(own_twins.iter().map(|&twin| if twin == NONE { NONE } else { first + twin }));
        triangles.extend(own);
        patch_of.resize(triangles.len(), patch);
    }
    let ends = |side: u32| [side, next(side)].map(|at| triangles[at as usize / 3][at as usize % 3]);
    let key = |patch: usize, ends: [DVec2; 2]| {
        (patch, ends.map(|end| (end + 0.0).to_array().map(f64::to_bits)))
    };
    let rims: HashMap<_, _> = (0..twins.len() as u32)
        .filter(|&side| twins[side as usize] == NONE)
        .map(|side| (key(patch_of[side as usize / 3] as usize, ends(side)), side))
        .collect();
    let mut joined = Vec::new();
    for ([left, right], [a, b]) in stitches {
        if let Some((&there, &back)) =
            rims.get(&key(left, [a, b])).zip(rims.get(&key(right, [b, a])))
        {
            (twins[there as usize], twins[back as usize]) = (back, there);
            joined.extend([(there, [left, right], b - a), (back, [right, left], a - b)]);
        }
    }

    // The way through a patch is taken to be its area over half of the length of its openings.
    let (mut areas, mut openings) = (vec![0.0; patches.len()], vec![0.0; patches.len()]);
    for (triangle, &patch) in triangles.iter().zip(&patch_of) {
        areas[patch as usize] += signed_area(triangle);
    }
    joined.iter().for_each(|&(_, [own, _], along)| openings[own] += along.length());
    let mut tolls = vec![0.0; twins.len()];
    for &(side, [own, other], along) in &joined {
        let (outward, traversal) = (-along.normalize().perp(), patches[other].traversal);
        let ease = if traversal.traffic == Traffic::Conveyed { tuning::RIDING_COST } else { 1.0 };
        let pace = traversal.paces[usize::from(outward.dot(traversal.axis) < 0.0)] / ease;
        let delay = 2.0 * areas[other] / openings[other] * (1.0 / pace - 1.0).max(0.0);
        let before = patches[own].traversal;
        tolls[side as usize] = delay
            + traversal.entry_toll(before, outward)
            + before.fine(outward)
            + traversal.fine(outward);
    }
    let zones = layers.iter().flat_map(|layer| &layer.zones);
    let mut pins: Vec<_> = zones.flat_map(|(zone, _)| zone.rings()).flatten().collect();
    pins.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut patchwork = Patchwork { patches, patch_of, tolls, pins };
    for (side, [_, entered], _) in joined {
        if patchwork.is_side_slit(ends(side), patchwork.patches[entered].traversal) {
            patchwork.tolls[side as usize] += tuning::LAST_RESORT;
        }
    }
    (triangles, twins, patchwork)
}

/// Each corner of a zone becomes a tiny hole, round which a path can bend as round any obstacle.
fn cut_up(layer: &Layer) -> Vec<(Area, Traversal)> {
    // An angle that no drawing has, so that no edge of a zone meets a corner of its pin.
    const PIN_TURN: f64 = 0.377;
    let pin = |centre: DVec2| {
        let corner = |k: f64| DVec2::from_angle(PIN_TURN + k * std::f64::consts::FRAC_PI_2);
        Area::convex(&[0.0, 1.0, 2.0, 3.0].map(|k| centre + PIN_RADIUS * corner(k)))
    };
    let zones = || layer.zones.iter().map(|(zone, _)| zone);
    let pins: Vec<_> = zones().flat_map(Area::rings).flatten().map(pin).collect();
    let area = layer.area.minus(&Area::union(&pins));
    let mut patches = vec![(area.minus(&Area::union(zones())), layer.traversal)];
    for (zone, traversal) in &layer.zones {
        patches.extend(zone.within(&area).parts().map(|part| (part, *traversal)));
    }
    patches
}
