//! The scenery of a building: floors and steps, zones, and queues.

use glam::DVec2;

use super::{
    look::Rgb,
    names::Painted,
    scenery::{Canvas, WHITE, colour, painted, strokes},
    theme::Theme,
};
use crate::{
    Scenario,
    map::Area,
    route::{Traffic, triangulate},
    scenario::{
        World,
        flight::{Flight, Kind},
    },
};

const ZONE: Rgb = [150, 170, 110];
/// Metres: the height of a step, the thickness of a floor, and the height of a flight's sides.
const RISER: f64 = 0.175;
const SLAB: f64 = 0.3;
const STRINGER: f64 = 0.35;
const MOST_STEPS: f64 = 200.0;

fn triangles(quad: [Painted; 4]) -> [Painted; 6] {
    [0, 1, 2, 0, 2, 3].map(|corner| quad[corner])
}

/// The triangles of all that is walked on. Their heights count from that of their floor or slope.
/// Where seats are drawn, they take their flight's colour and its steps do not.
pub fn paving(world: &World, theme: &Theme, has_seats: bool) -> Vec<Painted> {
    let (floors, flights) = world.atlas.charts.split_at(world.floors.len());
    let heights = || floors.iter().map(|floor| floor.slope.lowest());
    let [low, high] = [heights().fold(0.0, f64::min), heights().fold(0.0, f64::max)];
    let mut corners = Vec::new();
    for (index, floor) in floors.iter().enumerate() {
        let share = (floor.slope.lowest() - low) / (high - low).max(1e-9);
        let [dark, light] = theme.pavings.map(|rgb| rgb.map(f64::from));
        let rgb = [0, 1, 2].map(|k| (dark[k] + share * (light[k] - dark[k])) as u8);
        // Under a flight that rises there is no hole, unless another goes down there.
        let under = footprints(world, index, true).minus(&footprints(world, index, false));
        let under = under.within(&world.floors[index].walkable);
        for (area, z, light) in [(&floor.ground, 0.0, 1.0), (&under, -0.02, 0.75)] {
            let own = triangulate(area).0.into_iter().flatten();
            corners.extend(
                own.map(|corner| painted(corner + floor.shift, z, colour(rgb, light, 1.0))),
            );
        }
    }
    for (flight, chart) in world.flights.iter().zip(flights) {
        let rise = chart.slope.heights[1] - chart.slope.heights[0];
        corners.extend(steps(
            flight,
            rise,
            chart.shift,
            flight.colour.filter(|_| !(has_seats && flight.has_seats)),
            theme,
        ));
    }
    corners
}

/// In the plan, what the flights take out of a floor: those that rise from it, or those that go down.
pub(super) fn footprints(world: &World, floor: usize, rise: bool) -> Area {
    let (charts, joins) = (&world.atlas.charts, world.joins.iter());
    let joined = joins.filter(|join| join.floor == floor).map(|join| &charts[join.flight]);
    let level = charts[floor].slope.lowest();
    Area::union(joined.filter(|own| (own.slope.lowest() >= level) == rise).map(|own| &own.ground))
}

/// They lie under the slope, on which feet and shadows are.
fn steps(
    flight: &Flight,
    rise: f64,
    shift: DVec2,
    own: Option<Rgb>,
    theme: &Theme,
) -> Vec<Painted> {
    let usual = if flight.kind == Kind::Escalator { theme.belt } else { theme.tread };
    let rgb = own.unwrap_or(usual);
    let count =
        if flight.kind == Kind::Ramp { 0.0 } else { (rise.abs() / RISER).round().min(MOST_STEPS) };
    let (drop, count) = (if count > 0.0 { -rise.abs() / count } else { 0.0 }, count.max(1.0));
    let face = |[(from, z_from), (to, z_to)]: [(f64, f64); 2], light: f64| {
        let corner = |across, steps: f64, z| {
            let along = if rise < 0.0 { 1.0 - steps / count } else { steps / count };
            painted(flight.point(across, along) + shift, z, colour(rgb, light, theme.side_light))
        };
        triangles([
            corner(0.0, from, z_from),
            corner(1.0, from, z_from),
            corner(1.0, to, z_to),
            corner(0.0, to, z_to),
        ])
    };
    // Every other tread is darker, so that steps show from above too.
    let step = |k: u32| {
        let (foot, light) = (f64::from(k), 1.0 - 0.1 * f64::from(k % 2));
        [
            face([(foot, 0.0), (foot + 1.0, drop)], light),
            face([(foot + 1.0, drop), (foot + 1.0, 0.0)], 0.8 - 0.2 * theme.side_light),
        ]
    };
    (0..count as u32).flat_map(step).flatten().collect()
}

impl Canvas {
    /// The edges of the floors, the sides of the flights, and the zones.
    pub(super) fn building(&mut self, world: &World) {
        let (floors, flights) = world.atlas.charts.split_at(world.floors.len());
        for floor in floors.iter().filter(|_| world.has_floors()) {
            for edge in floor.ground.edges() {
                self.band(edge.map(|end| end + floor.shift), [-SLAB, -0.02], 0.5);
            }
        }
        for (flight, chart) in world.flights.iter().zip(flights) {
            let point = |across, along| flight.point(across, along) + chart.shift;
            for side in [0.0, 1.0] {
                self.band([point(side, 0.0), point(side, 1.0)], [-SLAB, STRINGER], 0.85);
            }
            if flight.kind == Kind::Escalator {
                self.arrows(&chart.placed(&chart.ground), flight.traversal.axis, WHITE);
            }
        }
        for zone in &world.zones {
            let chart = &world.atlas.charts[zone.chart];
            let area = chart.placed(&zone.area.within(&chart.ground));
            self.patch(&area, ZONE);
            if zone.traversal.traffic == Traffic::OneWay {
                self.arrows(&area, zone.traversal.axis, ZONE);
            }
        }
    }

    /// Each queue as it is drawn, and the points that it leads to.
    pub(super) fn services(&mut self, scenario: &Scenario) {
        for (_, queue) in scenario.queues() {
            self.strokes.extend(strokes(&queue.line, WHITE, 0.45, 1.5));
            queue.desks.iter().for_each(|&desk| self.patch(&Area::circle(desk, 0.3), WHITE));
        }
    }

    /// An upright strip along an edge, between two heights.
    fn band(&mut self, [a, b]: [DVec2; 2], [foot, top]: [f64; 2], light: f64) {
        let along = (b - a).normalize_or_zero();
        let shade = colour(self.theme.stone, self.theme.lit(light + 0.1 * along.x.abs()), 1.0);
        let quad = [(a, foot), (b, foot), (b, top), (a, top)];
        self.face(
            &quad.map(|(at, z)| (at.extend(z), shade, DVec2::ZERO)),
            along.perp().extend(0.0),
        );
    }

    /// Chevrons on a grid about the middle of an area.
    fn arrows(&mut self, area: &Area, direction: DVec2, rgb: Rgb) {
        const SIZE: f64 = 0.3;
        let Some(bounds) = area.bounds() else { return };
        let spacing = (bounds.size().length() / 40.0).max(2.0);
        let most = (bounds.size().length() / spacing / 2.0) as i32;
        for (ahead, aside) in (-most..=most).flat_map(|k| (-most..=most).map(move |j| (k, j))) {
            let offset = direction.rotate(DVec2::new(ahead.into(), aside.into())) * spacing;
            let corners = [[-0.5, 1.0], [0.5, 0.0], [-0.5, -1.0]]
                .map(|corner| bounds.centre() + offset + direction.rotate(corner.into()) * SIZE);
            if corners.iter().all(|&corner| area.contains(corner)) {
                self.strokes.extend(strokes(&corners, rgb, 0.7, 1.5));
            }
        }
    }
}
