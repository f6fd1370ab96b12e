//! Random places in a region: by throwing darts, or on a lattice where it is too full for that.

use std::f64::consts::PI;

use glam::DVec2;
use rayon::prelude::*;

use super::occupancy::{GAP, Occupancy};
use crate::{
    map::{Area, Bounds, shape::signed_area},
    random::Random,
    route::{NavMesh, triangulate},
};

/// Darts stall when bodies cover 0.547 of the ground, and are slow well before.
const DENSEST_FOR_DARTS: f64 = 0.47;

/// Where a body's centre can be. Each triangle also stands for the strip between it and its walls, so
/// that a narrow row gets as many a square metre as a hall.
pub struct Ground {
    triangles: Vec<[DVec2; 3]>,
    /// The sides that run along a wall.
    rims: Vec<[DVec2; 2]>,
    /// The area up to and including each triangle, with those strips.
    running_area: Vec<f64>,
}

/// Even, yet at random.
pub fn spread_over(area: &Area, count: usize, random: &mut Random) -> Vec<DVec2> {
    let ground = Ground::new(triangulate(area).0, None);
    if ground.square_metres() <= 0.0 {
        return Vec::new();
    }
    // Discs that cover a third of the ground are easily placed, and leave no large hole.
    let radius = (ground.square_metres() / (3.0 * PI * count as f64)).sqrt();
    let placed = ground.darts(&vec![radius; count], &mut Occupancy::new(count, radius), random);
    let mut points: Vec<_> = placed.into_iter().map(|(point, _)| point).collect();
    points.resize_with(count, || ground.point(random.unit(), random));
    random.shuffle(&mut points);
    points
}

impl Ground {
    /// The triangles lie on the mesh, if one is given.
    pub fn new(triangles: Vec<[DVec2; 3]>, mesh: Option<&NavMesh>) -> Self {
        let (mut rims, mut running_area, mut sum) = (Vec::new(), Vec::new(), 0.0);
        let clearance = mesh.map_or(0.0, |mesh| mesh.clearance);
        let rims_of = |triangle: &[DVec2; 3]| {
            let outward = -1e-3 * signed_area(triangle).signum();
            [2, 0, 1].map(|k| [triangle[k], triangle[(k + 1) % 3]]).map(|[a, b]| {
                let beyond = a.midpoint(b) + (b - a).normalize_or_zero().perp() * outward;
                mesh.is_some_and(|mesh| mesh.nearest(beyond, 0.0).is_none()).then_some([a, b])
            })
        };
        for (triangle, own) in
            triangles.iter().zip(triangles.par_iter().map(rims_of).collect::<Vec<_>>())
        {
            sum += signed_area(triangle).abs();
            for [a, b] in own.into_iter().flatten() {
                sum += a.distance(b) * clearance;
                rims.push([a, b]);
            }
            running_area.push(sum);
        }
        Self { triangles, rims, running_area }
    }

    pub fn square_metres(&self) -> f64 {
        self.running_area.last().copied().unwrap_or(0.0)
    }

    /// A point about the share `along` of the way through the whole area.
    pub fn point(&self, along: f64, random: &mut Random) -> DVec2 {
        let area = along * self.square_metres();
        let index =
            self.running_area.partition_point(|&sum| sum < area).min(self.triangles.len() - 1);
        let [a, b, c] = self.triangles[index];
        let before = index.checked_sub(1).map_or(0.0, |last| self.running_area[last]);
        let depth =
            (self.running_area[index] - area) / (self.running_area[index] - before).max(1e-300);
        a.lerp(b.lerp(c, random.unit()), depth.clamp(0.0, 1.0).sqrt())
    }

    /// Places as many as there is room for, each with its radius.
    pub fn fill(
        &self,
        radii: &[f64],
        occupancy: &mut Occupancy,
        random: &mut Random,
    ) -> Vec<(DVec2, f64)> {
        let covered: f64 = radii.iter().map(|radius| PI * radius * radius).sum();
        let largest = radii.iter().copied().fold(0.0, f64::max);
        if covered > DENSEST_FOR_DARTS * self.square_metres()
            && let Some(placed) = self.lattice(radii, largest, occupancy, random)
        {
            return placed;
        }
        let mark = occupancy.mark();
        let placed = self.darts(radii, occupancy, random);
        if placed.len() == radii.len() {
            return placed;
        }
        occupancy.undo(mark);
        self.lattice(radii, largest, occupancy, random).unwrap_or_else(|| {
            placed.iter().for_each(|&(position, radius)| occupancy.insert(position, radius));
            placed
        })
    }

    /// Each round throws once for everyone who waits. Its darts go through the area in order, which
    /// spreads them evenly and keeps the occupancy's memory warm.
    fn darts(
        &self,
        radii: &[f64],
        occupancy: &mut Occupancy,
        random: &mut Random,
    ) -> Vec<(DVec2, f64)> {
        let (mut placed, mut waiting) = (Vec::with_capacity(radii.len()), radii.to_vec());
        let (mut thrown, budget) = (0, 150 * radii.len() + 20_000);
        while !waiting.is_empty() && thrown < budget {
            let (count, shift, mut index) = (waiting.len(), random.unit(), 0.0);
            waiting.retain(|&radius| {
                index += 1.0;
                let position =
                    self.point(((index - random.unit()) / count as f64 + shift).fract(), random);
                let free = occupancy.is_free(position, radius);
                if free {
                    occupancy.insert(position, radius);
                    placed.push((position, radius));
                }
                !free
            });
            thrown += count;
            // A round that places under one in a thousand has found the ground full.
            if count > 5000 && (count - waiting.len()) * 1000 < count {
                break;
            }
        }
        placed
    }

    /// A random choice among the sites of the widest hexagonal lattice that holds everyone.
    fn lattice(
        &self,
        radii: &[f64],
        largest: f64,
        occupancy: &mut Occupancy,
        random: &mut Random,
    ) -> Option<Vec<(DVec2, f64)>> {
        let tightest = 2.0 * largest + 2.0 * GAP;
        let mut spacing =
            (self.square_metres() / radii.len() as f64 / 0.75_f64.sqrt()).sqrt().max(tightest);
        loop {
            let mut sites = self.sites(spacing);
            self.add_rim_sites(&mut sites, spacing);
            sites.retain(|&site| occupancy.is_free(site, largest));
            if sites.len() >= radii.len() {
                random.shuffle(&mut sites);
                let placed: Vec<_> = sites.into_iter().zip(radii.iter().copied()).collect();
                placed.iter().for_each(|&(position, radius)| occupancy.insert(position, radius));
                return Some(placed);
            } else if spacing <= tightest {
                return None;
            }
            spacing = (spacing * 0.98).max(tightest);
        }
    }

    /// A lattice misses ground that is narrower than its spacing.
    fn add_rim_sites(&self, sites: &mut Vec<DVec2>, spacing: f64) {
        const TRIES_A_SPACING: f64 = 16.0;
        let radius = (spacing - GAP) / 2.0;
        let mut taken = Occupancy::new(sites.len(), radius);
        sites.iter().for_each(|&site| taken.insert(site, radius));
        for &[a, b] in &self.rims {
            let tries = (TRIES_A_SPACING * a.distance(b) / spacing).ceil().max(1.0);
            for site in (0..tries as usize).map(|k| a.lerp(b, (k as f64 + 0.5) / tries)) {
                if taken.is_free(site, radius) {
                    taken.insert(site, radius);
                    sites.push(site);
                }
            }
        }
    }

    fn sites(&self, spacing: f64) -> Vec<DVec2> {
        let Some(bounds) = Bounds::around(self.triangles.iter().flatten().copied()) else {
            return Vec::new();
        };
        let (origin, rise) = (bounds.low + 1e-6, spacing * 0.75_f64.sqrt());
        let mut sites = Vec::new();
        for triangle in &self.triangles {
            let mut corners = triangle.map(|corner| corner - origin);
            corners.sort_by(|a, b| a.y.total_cmp(&b.y));
            let [low, middle, high] = corners;
            // Half-open ranges give a site on a shared side to one triangle only.
            for row in (low.y / rise).ceil() as i64..(high.y / rise).ceil() as i64 {
                let (y, shift) = (row as f64 * rise, (row % 2) as f64 / 2.0);
                let x_on = |a: DVec2, b: DVec2| {
                    (a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y).max(1e-300)).clamp(0.0, 1.0))
                        / spacing
                        - shift
                };
                let (long, short) = (
                    x_on(low, high),
                    if y < middle.y { x_on(low, middle) } else { x_on(middle, high) },
                );
                let columns = long.min(short).ceil() as i64..long.max(short).ceil() as i64;
                sites.extend(
                    columns.map(|column| origin + DVec2::new((column as f64 + shift) * spacing, y)),
                );
            }
        }
        sites
    }
}
