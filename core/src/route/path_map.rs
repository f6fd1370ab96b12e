//! The shortest path map of one goal, which gives the way there from everywhere.
//!
//! Each triangle keeps the visibility cones that fall on it. The cheapest one that holds a point gives
//! the exact shortest way from that point.

use glam::DVec2;

use super::{
    cone::{CONE_SLACK, Cone, Destination},
    layers::{CLOSED_DOOR, Traffic, WRONG_WAY},
    nav_mesh::NavMesh,
    sweep::Walk,
    wavefront::{Front, Scratch},
};

pub struct ShortestPathMap {
    /// In the order of their triangles.
    pub cones: Vec<Cone>,
}

impl ShortestPathMap {
    /// One who is jostled into a one-way patch may have no lawful way on, and so is shown another.
    pub fn new(mesh: &NavMesh, destination: &Destination) -> Self {
        let mut map = Self::lawful(mesh, destination);
        if mesh.has_traffic(Traffic::OneWay) {
            let mut others =
                Front::new(mesh, Walk::Anyhow, &mut Scratch::default()).search(destination);
            others.retain(|cone| {
                map.cones_of(cone.triangle).is_empty()
                    || mesh.patch(cone.triangle).traversal.traffic == Traffic::OneWay
            });
            let fined = |cone: Cone| Cone { cost_to_go: cone.cost_to_go + WRONG_WAY, ..cone };
            map.cones.extend(others.into_iter().map(fined));
            map.cones.sort_by_cached_key(|cone| cone.triangle);
        }
        map
    }

    /// With no way that goes against a one-way patch.
    pub fn lawful(mesh: &NavMesh, destination: &Destination) -> Self {
        Self {
            cones: Front::new(mesh, Walk::ToOrigin, &mut Scratch::default()).search(destination),
        }
    }

    /// For each vertex, the nearest point of the goal that it sees, and what the way there costs.
    pub fn exits(mesh: &NavMesh, destination: &Destination) -> Vec<Option<(DVec2, f64)>> {
        Front::new(mesh, Walk::ToOrigin, &mut Scratch::default()).exits(destination)
    }

    /// Whether it leads from a point within `reach` of the mesh, through no closed door.
    pub fn leads_from(&self, mesh: &NavMesh, from: DVec2, reach: f64) -> bool {
        mesh.nearest_open(from, reach).is_some_and(|(triangle, point)| {
            let patch = mesh.patch(triangle);
            self.cones_of(triangle).iter().any(|cone| {
                let holds = patch.traversal.traffic != Traffic::OneWay
                    || cone.window.outside(point - patch.shift) < CONE_SLACK;
                holds && cone.cost_to_go < CLOSED_DOOR
            })
        })
    }

    /// The shortest way from a point within `reach` of the mesh: its bends, then its end.
    #[cfg(test)]
    pub fn way(&self, mesh: &NavMesh, from: DVec2, reach: f64) -> Option<Vec<DVec2>> {
        let mut way = vec![mesh.nearest(from, reach)?.1];
        let mut cost_to_go = f64::INFINITY;
        while cost_to_go > 0.0 {
            let here = way[way.len() - 1];
            let cones = mesh.within(here, 1e-6).flat_map(|(triangle, _)| self.cones_of(triangle));
            let best = cones
                .filter(|cone| cone.cost_to_go < cost_to_go)
                .min_by(|a, b| a.cost(here).total_cmp(&b.cost(here)))?;
            way.push(best.window.ray_to(here).origin);
            cost_to_go = best.cost_to_go;
        }
        Some(way)
    }

    /// The length of the way from a point, as the GPU finds it.
    pub fn distance(&self, mesh: &NavMesh, from: DVec2) -> Option<f64> {
        let (triangle, _) = mesh.nearest(from, 0.0)?;
        let from = from - mesh.patch(triangle).shift;
        self.cones_of(triangle).iter().map(|cone| cone.cost(from)).reduce(f64::min)
    }

    fn cones_of(&self, triangle: u32) -> &[Cone] {
        let later = &self.cones[self.cones.partition_point(|cone| cone.triangle < triangle)..];
        &later[..later.partition_point(|cone| cone.triangle == triangle)]
    }
}
