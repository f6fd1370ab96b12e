//! What stands on the ground, as triangles: walls, buildings and trees.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{
    look::Rgb,
    names::{Detail, FINS, LAMP, MASONRY},
    scenery::{Canvas, colour, painted},
    sun::Light,
};
use crate::{
    map::{Area, Solid, SolidKind, shape::corner_triples},
    random::digest,
    route::triangulate,
};

/// Metres: the least height of a building, that of a storey, and the width of a window's bay.
const BUILDING: f64 = 5.5;
const STOREY: f64 = 3.3;
const BAY: f64 = 2.8;
/// Metres: the height of a parapet, and the greatest of a sloping roof.
const PARAPET: f64 = 0.9;
const ROOF: f64 = 3.2;
const TRUNK: Rgb = [96, 78, 62];

/// A corner of a face, with its colour, and its place on a façade in bays and storeys.
pub(super) type Corner = (DVec3, u32, DVec2);

impl Canvas {
    /// A fan of triangles.
    pub(super) fn face(&mut self, corners: &[Corner], normal: DVec3) {
        let bytes = |part: f64| (part * 127.0).round() as i8 as u8;
        let normal =
            u32::from_le_bytes(normal.extend(0.0).to_array().map(bytes)) | self.material << 24;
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
        match solid.kind {
            Some(SolidKind::Train) if self.is_detailed => self.train(solid),
            _ => self.prism(solid),
        }
        self.fading = 0;
    }

    /// A flat polygon with one colour, which is lit beforehand if the theme asks for that.
    pub(super) fn facet(&mut self, corners: &[DVec3], rgb: Rgb) {
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero();
        let shade = self.shade(rgb, normal);
        self.face(&corners.iter().map(|&at| (at, shade, DVec2::ZERO)).collect::<Vec<_>>(), normal);
    }

    pub(super) fn shade(&self, rgb: Rgb, normal: DVec3) -> u32 {
        colour(rgb, self.theme.lit(wall_light(normal) + 0.3 * normal.z), 1.0)
    }

    /// A box on an anticlockwise ring, between two heights.
    pub(super) fn block(&mut self, ring: &[DVec2], [foot, top]: [f64; 2], rgb: Rgb) {
        for (_, a, b) in corner_triples(ring) {
            self.facet(&[a.extend(foot), b.extend(foot), b.extend(top), a.extend(top)], rgb);
        }
        self.facet(&ring.iter().map(|at| at.extend(top)).collect::<Vec<_>>(), rgb);
    }

    pub(super) fn prism(&mut self, solid: &Solid) {
        let (theme, Solid { area, height, base, colour: own, .. }) = (self.theme, solid);
        let lid = triangulate(area).0;
        if *height <= 0.0 {
            let water = colour(theme.water, 1.0, 1.0);
            return self.decals.extend(lid.into_iter().flatten().map(|at| painted(at, 0.0, water)));
        }
        let is_tall = *height >= BUILDING && *base == 0.0;
        let kind =
            solid.kind.unwrap_or(if is_tall { SolidKind::Building } else { SolidKind::Wall });
        let (is_building, size) = (kind == SolidKind::Building, area.square_metres());
        let [walls, roof] = match is_building {
            true => theme.buildings[digest([size as u64]) as usize % theme.buildings.len()],
            false => [theme.stone; 2],
        };
        let own_roof = |own| if is_building { theme.buildings[0][1] } else { own };
        let [walls, roof] = own.map_or([walls, roof], |own| [own, own_roof(own)]);

        // Under the effect `details`, a low house has a sloping roof and any other a parapet.
        let is_roofed = self.is_detailed && is_building && *height > 4.0 * PARAPET;
        let slopes = is_roofed
            && *height < 15.0
            && (40.0..2500.0).contains(&size)
            && area.is_convex()
            && own.is_none();
        let lowest = height - ROOF.min(0.3 * height);
        let eaves = if slopes && self.sloping_roof(area, [lowest, *height], roof) {
            lowest
        } else {
            *height
        };
        self.material = if kind == SolidKind::Lamp { LAMP } else { MASONRY };
        let level = if is_roofed && eaves == *height { height - PARAPET } else { eaves };
        let flat = colour(roof, theme.lit(0.92 + 0.012 * height.min(25.0)), 1.0);
        for triangle in lid {
            self.face(&triangle.map(|at| (at.extend(level), flat, DVec2::ZERO)), DVec3::Z);
            if *base > 0.0 {
                let under = colour(walls, theme.lit(0.5), 1.0);
                self.face(&triangle.map(|at| (at.extend(*base), under, DVec2::ZERO)), -DVec3::Z);
            }
        }
        if kind == SolidKind::Grandstand && self.is_detailed {
            self.material = FINS;
        }
        for ring in area.rings() {
            if *base == 0.0 {
                self.shade_at_foot(&ring, *height);
            }
            for (_, a, b) in corner_triples(&ring) {
                let facade = match is_building {
                    true if a.distance(b) >= BAY => {
                        DVec2::new((a.distance(b) / BAY).floor(), (eaves / STOREY).round().max(1.0))
                    }
                    false if self.material == FINS => DVec2::new(a.distance(b), eaves) * 10.0,
                    _ => DVec2::ZERO,
                };
                let light = theme.lit(wall_light(outward(a, b).extend(0.0)));
                let [foot, top] = [0.8, 1.0].map(|fade| colour(walls, light * fade, 1.0));
                let wall = [
                    (a.extend(*base), foot, DVec2::ZERO),
                    (b.extend(*base), foot, facade.with_y(0.0)),
                    (b.extend(eaves), top, facade),
                    (a.extend(eaves), top, facade.with_x(0.0)),
                ];
                self.face(&wall, outward(a, b).extend(0.0));
            }
        }
        self.material = MASONRY;
    }

    /// A hipped roof with a flat top, on a convex outline. Tells whether it fits.
    fn sloping_roof(&mut self, area: &Area, [foot, height]: [f64; 2], rgb: Rgb) -> bool {
        let Some(ring) = area.rings().next() else { return false };
        let inset = (0.22 * area.square_metres().sqrt()).min(5.0);
        let moved_in = |(before, corner, after): (DVec2, DVec2, DVec2)| {
            let [a, b] = [outward(before, corner), outward(corner, after)];
            (corner, corner - (a + b) * inset / (1.0 + a.dot(b)).max(0.2))
        };
        let corners: Vec<_> = corner_triples(&ring).map(moved_in).collect();
        let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
        if !sides().all(|(a, b)| (b.0 - a.0).dot(b.1 - a.1) > 0.0) {
            return false;
        }
        for (a, b) in sides() {
            let eaves = [a.0, b.0].map(|at| at.extend(foot));
            self.facet(&[eaves[0], eaves[1], b.1.extend(height), a.1.extend(height)], rgb);
        }
        let top: Vec<_> = corners
            .iter()
            .map(|(_, at)| (at.extend(height), self.shade(rgb, DVec3::Z), DVec2::ZERO))
            .collect();
        self.face(&top, DVec3::Z);
        true
    }

    /// The ground darkens toward the foot of a wall, in a band that goes round the corners.
    fn shade_at_foot(&mut self, ring: &[DVec2], height: f64) {
        let reach = |(before, corner, after): (DVec2, DVec2, DVec2)| {
            let away = (outward(before, corner) + outward(corner, after)).normalize_or_zero();
            (corner, corner + away * (0.4 * height).min(2.0))
        };
        let corners: Vec<_> = corner_triples(ring).map(reach).collect();
        let dark = colour([0; 3], 0.0, 0.2 + 0.1 * self.theme.side_light);
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let band = [(b.0, dark), (a.0, dark), (a.1, 0), (b.1, 0)]
                .map(|(at, shade)| painted(at, 0.0, shade));
            self.decals.extend([0, 1, 2, 0, 2, 3].map(|corner| band[corner]));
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

fn outward(from: DVec2, to: DVec2) -> DVec2 {
    -(to - from).normalize_or_zero().perp()
}

fn wall_light(normal: DVec3) -> f64 {
    0.62 + 0.17 * normal.truncate().dot(Light::Day.direction().truncate().normalize())
}
