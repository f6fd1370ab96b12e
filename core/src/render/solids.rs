//! What stands on the ground, as triangles: walls, buildings and trees.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{
    look::Rgb,
    names::{Detail, SUN},
    scenery::{Canvas, colour, painted},
};
use crate::{
    map::{Solid, shape::corner_triples},
    random::digest,
    route::triangulate,
};

/// Metres: the least height of a building, that of a storey, and the width of a window's bay.
const BUILDING: f64 = 5.5;
const STOREY: f64 = 3.3;
const BAY: f64 = 2.8;
const TRUNK: Rgb = [96, 78, 62];

/// A corner of a face, with its colour, and its place on a façade in bays and storeys.
pub(super) type Corner = (DVec3, u32, DVec2);

impl Canvas {
    /// A fan of triangles.
    pub(super) fn face(&mut self, corners: &[Corner], normal: DVec3) {
        let bytes = |part: f64| (part * 127.0).round() as i8 as u8;
        let normal = u32::from_le_bytes(normal.extend(0.0).to_array().map(bytes));
        for (place, colour, facade) in
            (1..corners.len() - 1).flat_map(|k| [0, k, k + 1]).map(|k| corners[k])
        {
            self.solids.push(painted(place.truncate(), place.z, colour));
            if let Some(details) = &mut self.details {
                let [bays, storeys] = facade.to_array().map(|count| count.min(65535.0) as u32);
                details.push(Detail { normal, facade: bays | storeys << 16, solid: self.fading });
            }
        }
    }

    /// One that may fade by itself.
    pub(super) fn solid(&mut self, solid: &Solid) {
        self.solid_count += 1;
        self.fading = self.solid_count;
        self.prism(solid);
        self.fading = 0;
    }

    fn prism(&mut self, Solid { area, height, colour: own }: &Solid) {
        let (theme, lid) = (self.theme, triangulate(area).0);
        if *height <= 0.0 {
            let water = colour(theme.water, 1.0, 1.0);
            return self.decals.extend(lid.into_iter().flatten().map(|at| painted(at, 0.0, water)));
        }
        let is_building = *height >= BUILDING;
        let kind = digest([area.square_metres() as u64]) as usize % theme.buildings.len();
        let [walls, roof] = if is_building { theme.buildings[kind] } else { [theme.stone; 2] };
        let own_roof = |own| if is_building { theme.buildings[0][1] } else { own };
        let [walls, roof] = own.map_or([walls, roof], |own| [own, own_roof(own)]);
        let roof = colour(roof, theme.lit(0.92 + 0.012 * height.min(25.0)), 1.0);
        for triangle in lid {
            self.face(&triangle.map(|at| (at.extend(*height), roof, DVec2::ZERO)), DVec3::Z);
        }
        let outward = |from: DVec2, to: DVec2| -(to - from).normalize_or_zero().perp();
        for ring in area.rings() {
            // The ground darkens toward the foot of a wall, in a band that goes round the corners.
            let reach = |(before, corner, after)| {
                (outward(before, corner) + outward(corner, after)).normalize_or_zero()
                    * (0.4 * height).min(2.0)
            };
            let reaches: Vec<_> = corner_triples(&ring).map(reach).collect();
            for (k, next) in (0..ring.len()).map(|k| (k, (k + 1) % ring.len())) {
                let (a, b) = (ring[k], ring[next]);
                let dark = colour([0; 3], 0.0, 0.2 + 0.1 * theme.side_light);
                let shade = [
                    painted(b, 0.0, dark),
                    painted(a, 0.0, dark),
                    painted(a + reaches[k], 0.0, 0),
                    painted(b + reaches[next], 0.0, 0),
                ];
                self.decals.extend([0, 1, 2, 0, 2, 3].map(|corner| shade[corner]));
                let light = theme.lit(wall_light(outward(a, b).extend(0.0)));
                let [foot, top] = [0.8, 1.0].map(|fade| colour(walls, light * fade, 1.0));
                let bays = if is_building { (a.distance(b) / BAY).floor() } else { 0.0 };
                let storeys = if bays > 0.0 { (height / STOREY).round() } else { 0.0 };
                let wall = [
                    (a.extend(0.0), foot, DVec2::ZERO),
                    (b.extend(0.0), foot, DVec2::new(bays, 0.0)),
                    (b.extend(*height), top, DVec2::new(bays, storeys)),
                    (a.extend(*height), top, DVec2::new(0.0, storeys)),
                ];
                self.face(&wall, outward(a, b).extend(0.0));
            }
        }
    }

    /// `kind` runs from 0 to 1, and decides its turn and its shade.
    pub(super) fn tree(&mut self, foot: DVec2, height: f64, kind: f64) {
        // Rings from the bottom up: how high and how wide, in heights.
        let trunk = [(0.0, 0.03), (0.4, 0.02)];
        let crown = [(0.27, 0.08), (0.45, 0.36), (0.76, 0.33), (0.95, 0.15), (1.0, 0.0)];
        let [red, green, blue] = self.theme.leaves;
        let leaves = [red.saturating_add((36.0 * kind) as u8), green, blue];
        for (rings, sides, rgb) in [(&trunk[..], 3, TRUNK), (&crown[..], 6, leaves)] {
            for (pair, side) in rings.windows(2).flat_map(|pair| (0..sides).map(move |k| (pair, k)))
            {
                let corners = [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(ring, turn)| {
                    let (up, out) = pair[ring];
                    let angle = TAU * (f64::from(side + turn) / f64::from(sides) + 7.0 * kind);
                    (foot + DVec2::from_angle(angle) * out * height).extend(up * height)
                });
                let normal = (corners[1] - corners[0]).cross(corners[3] - corners[0]).normalize();
                let light = self.theme.lit(wall_light(normal) + 0.3 * normal.z);
                let shade = |at: DVec3| colour(rgb, light * (0.62 + 0.42 * at.z / height), 1.0);
                self.face(&corners.map(|at| (at, shade(at), DVec2::ZERO)), normal);
            }
        }
    }
}

fn wall_light(normal: DVec3) -> f64 {
    0.62 + 0.17 * normal.truncate().dot(SUN.truncate().normalize().as_dvec2())
}
