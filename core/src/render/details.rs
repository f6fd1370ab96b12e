//! What the effect `details` adds to the scenery: props, seats, the lights of signals, and trains.

use glam::{DVec2, DVec3};

use super::{
    look::Rgb,
    names::{CARRIAGE, GREEN_LAMP, MASONRY, RED_LAMP, SEATING},
    scenery::{Canvas, LAMPS},
};
use crate::{
    Scenario,
    map::{Area, Bounds, Solid},
    scenario::World,
};

const METAL: Rgb = [52, 56, 62];
const SEAT: Rgb = [47, 98, 168];
const LIVERY: Rgb = [200, 48, 44];
const TRAIN_ROOF: Rgb = [150, 154, 160];
/// Metres: from one row of seats to the next, and the heights of a seat and of its back over the slope.
const ROW: f64 = 0.8;
const SEAT_HEIGHTS: [f64; 2] = [0.18, 0.5];
const MOST_ROWS: f64 = 200.0;
/// Metres: the height of a signal's pole, the side of its lamps, and the least distance between two poles.
const POLE: f64 = 2.5;
const LAMP_SIDE: f64 = 0.36;
const POLE_SPACING: f64 = 2.5;
const MOST_POLES: usize = 64;
/// Metres: the usual length of a carriage, the gap between two, and the length of a train's nose.
const CARRIAGE_LENGTH: f64 = 18.0;
const COUPLING: f64 = 0.5;
const NOSE: f64 = 2.2;
/// A carriage's cross-section on one side, from the bottom up: shares of half its width, and of its height.
const SECTION: [[f64; 2]; 5] = [[0.8, -0.12], [1.0, 0.04], [1.0, 0.78], [0.78, 0.94], [0.0, 1.0]];

fn square(centre: DVec2, side: f64) -> Vec<DVec2> {
    Bounds { low: centre, high: centre }.grown(0.5 * side).ring()
}

/// The two ends of the middle line of an area along its longest side, and half its width.
pub(super) fn axis_of(area: &Area) -> Option<([DVec2; 2], f64)> {
    let [a, b] = area.edges().max_by(|x, y| x[0].distance(x[1]).total_cmp(&y[0].distance(y[1])))?;
    let along = (b - a).try_normalize()?;
    let turned = area.rings().flatten().map(|at| DVec2::new(along.dot(at), along.perp_dot(at)));
    let bounds = Bounds::around(turned)?;
    let ends =
        [bounds.low.x, bounds.high.x].map(|x| along.rotate(DVec2::new(x, bounds.centre().y)));
    Some((ends, 0.5 * bounds.size().y))
}

impl Canvas {
    pub(super) fn props(&mut self, world: &World) {
        for (floor, chart) in world.floors.iter().zip(&world.atlas.charts) {
            for prop in &floor.props {
                self.solid(&Solid { area: chart.placed(&prop.area), ..*prop });
            }
        }
    }

    /// Each row is one strip, which the shader divides into seats.
    pub(super) fn seats(&mut self, world: &World) {
        let flights = world.flights.iter().zip(&world.atlas.charts[world.floors.len()..]);
        self.material = SEATING;
        for (flight, chart) in flights.filter(|(flight, _)| flight.has_seats) {
            let rows = (flight.point(0.5, 0.0).distance(flight.point(0.5, 1.0)) / ROW)
                .round()
                .clamp(1.0, MOST_ROWS);
            let rises = chart.slope.heights[1] > chart.slope.heights[0];
            let line = |rows_up: f64, z: f64| {
                let along = if rises { rows_up / rows } else { 1.0 - rows_up / rows };
                [0.0, 1.0].map(|across| (flight.point(across, along) + chart.shift).extend(z))
            };
            let (rgb, [low, high]) = (flight.colour.unwrap_or(SEAT), SEAT_HEIGHTS);
            let downhill = flight.traversal.axis.extend(0.0) * if rises { -1.0 } else { 1.0 };
            for row in (0..rows as u32).map(f64::from) {
                let [front, rear, top] = [(0.35, low + 0.15), (0.85, low - 0.05), (0.95, high)]
                    .map(|(up, z)| line(row + up, z));
                let across = 10.0 * front[0].distance(front[1]);
                for ([a, b], [d, c], normal) in [(front, rear, DVec3::Z), (rear, top, downhill)] {
                    let shade = self.shade(rgb, normal);
                    let corners = [(a, 0.0), (b, across), (c, across), (d, 0.0)];
                    self.face(&corners.map(|(at, x)| (at, shade, DVec2::new(x, 0.0))), normal);
                }
            }
        }
        self.material = MASONRY;
    }

    /// A pole stands at each end of the edges by which people can enter a signal's region.
    pub(super) fn signal_lights(&mut self, scenario: &Scenario) {
        for (index, signal) in scenario.signals.iter().enumerate() {
            let (mut poles, road) =
                (Vec::<DVec2>::new(), signal.area.within(&scenario.world.walkable));
            for [a, b] in road.edges().filter(|[a, b]| a.distance(*b) > 1.0) {
                let along = (b - a).normalize();
                for foot in [a + 0.3 * along, b - 0.3 * along].map(|end| end - 0.3 * along.perp()) {
                    let is_free = poles.len() < MOST_POLES
                        && poles.iter().all(|other| other.distance(foot) > POLE_SPACING);
                    poles.extend(
                        (is_free && scenario.world.walkable.contains(foot)).then_some(foot),
                    );
                }
            }
            poles.into_iter().for_each(|foot| self.signal_light(foot, index));
        }
    }

    fn signal_light(&mut self, foot: DVec2, signal: usize) {
        let pitch = 1.2 * LAMP_SIDE;
        self.block(&square(foot, 0.1), [0.0, POLE], METAL);
        self.block(&square(foot, pitch), [POLE, POLE + 2.0 * pitch], METAL);
        for (material, rgb, level) in [(RED_LAMP, LAMPS[0], 1.5), (GREEN_LAMP, LAMPS[1], 0.5)] {
            self.material = material;
            for out in [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y] {
                let centre = foot.extend(POLE + level * pitch) + out * 0.52 * pitch;
                let corner = |k: u8| {
                    let turn = DVec2::from_angle(f64::from(k) * std::f64::consts::FRAC_PI_4)
                        * 0.5
                        * LAMP_SIDE;
                    let at = centre + DVec3::Z.cross(out) * turn.x + DVec3::Z * turn.y;
                    (at, super::scenery::colour(rgb, 1.0, 1.0), DVec2::new(signal as f64, 0.0))
                };
                self.face(&(0..8).map(corner).collect::<Vec<_>>(), out);
            }
        }
        self.material = MASONRY;
    }

    /// Carriages along the longest side of the solid, with a nose at each end.
    pub(super) fn train(&mut self, solid: &Solid) {
        let Some(([start, end], half_width)) = axis_of(&solid.area) else { return };
        let (length, along) = (start.distance(end), (end - start).normalize());
        let (count, nose) =
            ((length / CARRIAGE_LENGTH).round().clamp(1.0, 100.0), NOSE.min(0.2 * length));
        let (rgb, each) = (solid.colour.unwrap_or(LIVERY), (length - 2.0 * nose) / count);
        // A cross-section some metres along the train, shrunk toward the middle of its floor.
        let section = |metres: f64, [width, height]: [f64; 2], side: f64| {
            SECTION.map(|[out, up]| {
                let at = start + along * metres + along.perp() * side * out * width * half_width;
                at.extend(
                    solid.base
                        + up * (solid.height - solid.base) * if up > 0.0 { height } else { 1.0 },
                )
            })
        };
        let (whole, tip, narrow) = ([1.0; 2], [0.7, 0.42], [0.8, 0.9]);
        for side in [-1.0, 1.0] {
            let mut skin = |from: [DVec3; 5],
                            to: [DVec3; 5],
                            colours: [Rgb; 4],
                            is_carriage: bool| {
                for (k, rgb) in colours.into_iter().enumerate() {
                    let corners = [from[k], to[k], to[k + 1], from[k + 1]];
                    let normal = (corners[2] - corners[0])
                        .cross(corners[3] - corners[1])
                        .normalize_or_zero()
                        * -side;
                    let (shade, size) =
                        (self.shade(rgb, normal), DVec2::new(10.0 * from[k].distance(to[k]), 20.0));
                    let has_windows = is_carriage && k == 1;
                    self.material = if has_windows { CARRIAGE } else { MASONRY };
                    let places = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
                        .map(|at| at * size * f64::from(has_windows));
                    self.face(&[0, 1, 2, 3].map(|at| (corners[at], shade, places[at])), normal);
                }
            };
            for carriage in (0..count as u32).map(f64::from) {
                let gap = |is_end: bool| if is_end { 0.0 } else { 0.5 * COUPLING };
                let [from, to] = [
                    carriage * each + gap(carriage == 0.0),
                    (carriage + 1.0) * each - gap(carriage + 1.0 == count),
                ]
                .map(|metres| nose + metres);
                skin(
                    section(from, whole, side),
                    section(to, whole, side),
                    [METAL, rgb, rgb, TRAIN_ROOF],
                    true,
                );
                for end in [from, to] {
                    skin(
                        section(end, whole, side),
                        section(end, [0.0, 1.0], side),
                        [METAL; 4],
                        false,
                    );
                }
            }
            skin(
                section(nose, narrow, side),
                section(length - nose, narrow, side),
                [METAL; 4],
                false,
            );
            for (neck, front) in [(nose, 0.0), (length - nose, length)] {
                skin(
                    section(neck, whole, side),
                    section(front, tip, side),
                    [METAL, rgb, rgb, METAL],
                    false,
                );
                skin(
                    section(front, tip, side),
                    section(front, [0.0, tip[1]], side),
                    [METAL, rgb, rgb, rgb],
                    false,
                );
            }
        }
        self.material = MASONRY;
    }
}
