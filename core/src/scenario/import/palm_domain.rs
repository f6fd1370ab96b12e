//! Starts and targets in PALM's domain. PALM removes whoever leaves it, so a target outside it
//! becomes a stretch of its edge.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;
use serde_json::{Value, json};

use crate::{
    map::{Area, Bounds, shape::corner_triples},
    route::NavMesh,
    scenario::World,
};

/// Metres within which one has arrived at a target, and has left by the edge.
const ARRIVAL: f64 = 2.0;
const RIM: f64 = 0.6;
/// The stretches of each side that a random target is drawn from.
const STRETCHES: u32 = 8;

/// In the job's coordinates, but for the mesh.
pub struct Domain<'a> {
    pub bounds: Bounds,
    mesh: NavMesh,
    world: &'a World,
}

/// With the pieces of the ground from which it can be reached.
type Goal = (Value, BTreeSet<u32>);

impl<'a> Domain<'a> {
    pub fn new(world: &'a World, radius: f64) -> Self {
        let mesh = NavMesh::new(&world.walkable, radius.clamp(0.05, 5.0) + 0.02);
        Self { bounds: world.bounds.shifted(world.frame.origin), mesh, world }
    }

    /// The nearest place for a body, unless the point is in a building or in none of the pieces.
    pub fn start_near(&self, point: DVec2, pieces: &BTreeSet<u32>) -> Option<[f64; 2]> {
        let (triangle, place) =
            self.mesh.nearest(self.world.frame.inward(point), 1.5 * self.mesh.clearance)?;
        pieces
            .contains(&self.mesh.pieces[triangle as usize])
            .then(|| self.world.frame.written(place))
    }

    fn rim(&self) -> Area {
        Area::rectangle(self.bounds).minus(&Area::rectangle(self.bounds.grown(-RIM)))
    }

    /// With the m² that each has there.
    fn pieces_under(&self, region: &Area) -> BTreeMap<u32, f64> {
        let mut areas = BTreeMap::new();
        for part in region
            .transformed(|point| self.world.frame.inward(point))
            .within(&self.mesh.area)
            .parts()
        {
            if let Some(piece) =
                part.inner_point().and_then(|point| self.mesh.piece_at(point, 1e-3))
            {
                *areas.entry(piece).or_default() += part.square_metres();
            }
        }
        areas
    }

    pub fn anywhere_outside(&self) -> Option<Goal> {
        let (main, _) =
            self.pieces_under(&self.rim()).into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let corners = self.bounds.ring();
        let stretches = corner_triples(&corners).flat_map(|(_, from, to)| {
            let at = move |k: u32| from.lerp(to, f64::from(k) / f64::from(STRETCHES));
            (0..STRETCHES).filter_map(move |k| {
                Bounds::around([at(k), at(k + 1) + (to - from).normalize().perp() * RIM])
            })
        });
        let open = stretches
            .filter(|&stretch| self.pieces_under(&Area::rectangle(stretch)).contains_key(&main));
        let choice: Value = open
            .map(|Bounds { low, high }| json!({ "rect": [low.x, low.y, high.x, high.y] }))
            .collect();
        Some((json!({ "choice": choice }), [main].into()))
    }

    pub fn toward(&self, target: DVec2) -> Option<Goal> {
        if self.bounds.holds(target) {
            let piece = self.mesh.piece_at(self.world.frame.inward(target), ARRIVAL)?;
            return Some((json!({ "point": target.to_array() }), [piece].into()));
        }
        let (nearest, rim) = (target.clamp(self.bounds.low, self.bounds.high), self.rim());
        let facing = |reach: f64| {
            let side = |half: DVec2| {
                rim.within(&Area::rectangle(Bounds { low: nearest - half, high: nearest + half }))
            };
            let [x, y] = [DVec2::new(RIM, reach), DVec2::new(reach, RIM)];
            let halves =
                [(target.x != nearest.x).then_some(x), (target.y != nearest.y).then_some(y)];
            Area::union(&halves.into_iter().flatten().map(side).collect::<Vec<_>>())
        };
        // The farther the target, the wider the stretch over which the ways to it leave. Where
        // buildings close that, they leave by the same side, or by any.
        let whole = self.bounds.size().max_element();
        let regions =
            [facing(target.distance(nearest).max(ARRIVAL).min(whole)), facing(whole), rim.clone()];
        regions.into_iter().find_map(|region| {
            let pieces: BTreeSet<_> = self.pieces_under(&region).into_keys().collect();
            (!pieces.is_empty()).then(|| (json!({ "wkt": region.to_wkt() }), pieces))
        })
    }
}
