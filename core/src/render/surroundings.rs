//! What the effect `horizon` puts round the world: streets and tracks that go on, houses round a town, and trees.
//! It is all in the coordinates of the plan. shaders/render/land.wgsl draws the land under it.

use glam::DVec2;

use super::{details::axis_of, look::Rgb, scenery::Canvas, theme::Theme};
use crate::{
    map::{Area, Bounds, Cover, Solid, SolidKind},
    random::Random,
    scenario::{World, carrier::Carriers},
};

const BALLAST: Rgb = [112, 104, 96];
const RAIL: Rgb = [70, 66, 64];
/// Metres: how far streets and tracks go on, and half the distance between two rails.
const ENDLESS: f64 = 3000.0;
const HALF_GAUGE: f64 = 0.72;
/// A world with so many buildings, on so much of its ground, is part of a town.
const TOWN: (usize, f64) = (8, 0.2);
/// Metres: the side of a block of houses with its street, and how far the town goes on.
const BLOCK: f64 = 46.0;
const OUTSKIRTS: f64 = 280.0;
const MOST_BLOCKS: f64 = 1500.0;
const COPSES: u32 = 90;

/// The ground that goes on beyond the world's edge, before the fields begin.
#[derive(Clone, Copy, Default)]
pub struct Apron {
    pub colour: Rgb,
    /// Metres.
    pub width: f64,
}

impl Apron {
    /// It is like the ground in the world's corner.
    pub(super) fn of(world: &World, theme: &Theme, has_surfaces: bool) -> Self {
        let corner = world.floors[0].bounds.low + 0.5;
        let holds = |ring: &Vec<DVec2>| {
            Bounds::around(ring.iter().copied()).is_some_and(|it| it.holds(corner))
        };
        let surfaces = world.floors[0].surfaces.iter().filter(|_| has_surfaces);
        let under = surfaces.filter(|it| it.width.is_none()).find(|it| it.runs.iter().any(holds));
        let colour = under.map_or(theme.pavings[0], |surface| theme.cover(surface.cover));
        let usual = (0.5 * world.plan.size().length()).clamp(20.0, 120.0);
        Self { colour, width: if town_height(world).is_some() { OUTSKIRTS } else { usual } }
    }
}

/// The mean height of the buildings, if there are enough of them for a town.
fn town_height(world: &World) -> Option<f64> {
    let is_house =
        |it: &&Solid| it.height > 4.0 && it.kind.is_none_or(|kind| kind == SolidKind::Building);
    let houses: Vec<_> = world.floors[0].solids.iter().filter(is_house).collect();
    let built: f64 = houses.iter().map(|house| house.area.square_metres()).sum();
    (houses.len() >= TOWN.0 && built > TOWN.1 * world.plan.size().element_product())
        .then(|| houses.iter().map(|house| house.height).sum::<f64>() / houses.len() as f64)
}

impl Canvas {
    pub(super) fn surroundings(&mut self, world: &World, apron: Apron) {
        // What lies flat must stay out of the atlas, where the decals are.
        let (decals, mut random) = (self.decals.len(), Random::new(&[]));
        let ways = [self.streets(world), self.tracks(world)].concat();
        let is_free = |bounds: Bounds| {
            !bounds.touches(world.plan)
                && ways.iter().all(|way| way.within(&Area::rectangle(bounds)).is_empty())
        };
        if let Some(height) = town_height(world) {
            let town = world.plan.grown(OUTSKIRTS - 0.5 * BLOCK);
            let side = BLOCK.max(
                ((town.size() - world.plan.size()).x * town.size().element_sum() / MOST_BLOCKS)
                    .sqrt(),
            );
            let counts = (town.size() / side).ceil().as_uvec2();
            for cell in (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| glam::uvec2(x, y))) {
                let low = town.low + cell.as_dvec2() * side;
                let inset = DVec2::new(random.between(3.0, 8.0), random.between(3.0, 8.0));
                let plot = Bounds { low: low + inset, high: low + side - inset };
                if is_free(plot.grown(3.0)) {
                    let height = (height * random.between(0.6, 1.5)).max(6.0);
                    self.prism(&Solid::new(Area::rectangle(plot), height));
                }
            }
        }
        let inner = world.plan.grown(apron.width);
        for _ in 0..COPSES {
            let way = DVec2::from_angle(random.between(0.0, std::f64::consts::TAU));
            let edge = (0.5 * inner.size() / way.abs()).min_element();
            let centre = inner.centre() + way * (edge + 25.0 + 700.0 * random.unit().powi(3));
            let spread = DVec2::new(random.between(6.0, 30.0), random.between(6.0, 30.0));
            for _ in 0..8 {
                let foot = centre
                    + spread * DVec2::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0));
                if !inner.holds(foot) && is_free(Bounds { low: foot, high: foot }.grown(4.0)) {
                    self.tree(foot, random.between(7.0, 14.0), random.unit());
                }
            }
        }
        self.decals.truncate(decals);
    }

    /// Lays a flat strip at some height, and gives its area.
    fn way(&mut self, ends: [DVec2; 2], half_width: f64, height: f64, rgb: Rgb) -> Area {
        let aside = (ends[1] - ends[0]).normalize_or_zero().perp() * half_width;
        let corners = [ends[0] - aside, ends[1] - aside, ends[1] + aside, ends[0] + aside];
        self.facet(&corners.map(|at| at.extend(height)), rgb);
        Area::convex(&corners)
    }

    /// Those that end on the world's edge go straight on. One that runs along a whole side is no such street.
    fn streets(&mut self, world: &World) -> Vec<Area> {
        let (floor, mut ways) = (&world.floors[0], Vec::new());
        for street in
            floor.surfaces.iter().filter(|it| it.cover == Cover::Street && it.width.is_none())
        {
            for [a, b] in
                street.area().edges().filter(|&edge| floor.bounds.has_on_side(edge, [true; 2]))
            {
                let (middle, width) = (a.midpoint(b), a.distance(b));
                if width < 0.5 * floor.bounds.size().min_element() {
                    let ends = [middle, middle - (b - a).normalize_or_zero().perp() * ENDLESS];
                    ways.push(self.way(ends, 0.5 * width, 0.0, self.theme.cover(Cover::Street)));
                }
            }
        }
        ways
    }

    /// Each train stands on one, unless it is on an upper floor or under the ground.
    fn tracks(&mut self, world: &World) -> Vec<Area> {
        let is_low = |chart: usize| {
            self.is_detailed && (0.0..2.0).contains(&world.atlas.charts[chart].slope.lowest())
        };
        let low = world.floors.iter().enumerate().filter(|&(chart, _)| is_low(chart));
        let solids = low.flat_map(|(_, floor)| floor.solids.iter().chain(&floor.props));
        let standing = solids.filter(|it| it.kind == Some(SolidKind::Train)).map(|it| &it.area);
        let Carriers { all, landings } = &world.carriers;
        let running =
            all.iter().filter(|it| it.lift.is_none() && is_low(landings[it.landings.start].chart));
        let trains: Vec<_> =
            standing.chain(running.map(|it| &it.car)).filter_map(axis_of).collect();
        let track = |([a, b], half_width): ([DVec2; 2], f64)| {
            let along = (b - a).normalize_or_zero();
            let ends = [a - along * ENDLESS, b + along * ENDLESS];
            for side in [-HALF_GAUGE, HALF_GAUGE] {
                self.way(ends.map(|end| end + along.perp() * side), 0.06, 0.06, RAIL);
            }
            self.way(ends, half_width + 0.4, 0.02, BALLAST)
        };
        trains.into_iter().map(track).collect()
    }
}

#[test]
fn a_train_has_a_track_whether_it_stands_or_runs() {
    for train in [
        "world.props = [{ rect = [5, 8, 35, 11], kind = 'train' }]",
        "trains = [{ name = 'a', rect = [5, 8, 35, 11], doors = 2, arrives = 9 }]",
    ] {
        let scenario =
            crate::Scenario::from_toml(&format!("version = 1\nworld.size = [40, 8]\n{train}"))
                .unwrap();
        let mut canvas = Canvas { is_detailed: true, ..Canvas::new(&super::theme::DAYLIGHT) };
        assert_eq!(canvas.tracks(&scenario.world).len(), 1, "{train}");
    }
}
