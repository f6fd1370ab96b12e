//! The tool Route: A* between two points that the user clicks, on the visibility graph of one floor.

use std::sync::Arc;

use glam::DVec2;

use crate::{
    map::Area,
    route::{Graph, NavMesh, Search, Trace},
    sim::View,
};

/// Metres that a route keeps from walls if the scenario has no group to take a radius from.
const USUAL_CLEARANCE: f64 = 0.2;

#[derive(Default)]
pub struct RouteTool {
    /// In the atlas.
    ends: Vec<DVec2>,
    /// With the scene's revision, the floor and the clearance that it is for.
    graph: Option<((u64, usize, f64), NavMesh, Graph)>,
    trace: Option<Arc<Trace>>,
}

impl RouteTool {
    /// A third click starts another route.
    pub fn click(&mut self, point: DVec2) {
        self.ends.drain(..self.ends.len() / 2 * 2);
        self.ends.push(point);
        self.trace = None;
    }

    /// For a body of some group, with the doors as they are. It follows every edit of the scene.
    pub fn trace(&mut self, view: View, floor: usize, group: usize) -> Arc<Trace> {
        let scenario = view.scenario();
        let radius = scenario.groups.get(group).map(|group| group.entry.radius.highest());
        let of = (view.revision(), floor, radius.unwrap_or(USUAL_CLEARANCE));
        let kept = self.graph.take().filter(|(kept, ..)| *kept == of);
        self.trace.take_if(|_| kept.is_none());
        let (_, mesh, graph) = self.graph.insert(kept.unwrap_or_else(|| {
            let doors = scenario.doors.iter().zip(view.doors_open());
            let closed =
                Area::union(doors.filter(|(_, is_open)| !**is_open).map(|(it, _)| &it.area));
            let chart = &scenario.world.atlas.charts[floor];
            let mesh = NavMesh::new(&chart.placed(&chart.ground).minus(&closed), of.2);
            let graph = Graph::new(&mesh);
            (of, mesh, graph)
        }));
        self.ends.retain(|&end| scenario.world.atlas.index_at(end) == floor);
        let search = || Search::new(mesh, graph).trace(&self.ends, 2.0 * of.2).into();
        self.trace.get_or_insert_with(search).clone()
    }
}
