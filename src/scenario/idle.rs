//! Warnings about what a scenario holds that will do nothing.

use glam::DVec2;

use super::{Door, GENERAL, Group, OnArrival, Place, Routing, Scenario};
use crate::{
    input::plain,
    map::{Area, shape::nearest_on_segment},
};

/// Whether a parameter's value bears on them.
pub fn depends_on(key: &str) -> bool {
    let key = plain(key);
    key == "arrival_radius" || GENERAL.iter().any(|param| param.is_retired && param.name == key)
}

pub fn warnings(scenario: &Scenario) -> Vec<String> {
    let (model, groups) = (scenario.model, &scenario.groups);
    let retired = (GENERAL.iter())
        .filter(|param| param.is_retired && !scenario.document.get(param.name).is_null())
        .map(|param| {
            format!(
                "`{}` no longer acts, and can be removed; `routing` decides how corners are passed",
                param.name
            )
        });
    let routing = (!model.routed && groups.iter().any(|group| group.routing == Routing::Quickest))
        .then(|| format!("{} uses no routes, so `routing` does not act", model.name));
    let aimless = (groups.iter())
        .filter(|group| model.needs_goals && group.journey.legs.is_empty())
        .map(|group| {
            format!("{} has no goal, so under {} its agents just walk on", group.name, model.name)
        });
    let doors = (scenario.doors.iter())
        .filter(|door| lies_on_a_wall(door, &scenario.world.walkable))
        .map(|door| {
            format!(
                "the door `{}` lies on a wall, and opens no way through it; leave a gap in the wall for it",
                door.name
            )
        });
    let lines = scenario.measure.lines.iter().filter_map(|(name, line)| {
        why_uncrossed(*line, scenario).map(|cause| format!("the line `{name}` {cause}"))
    });
    let is_visited = |queue| {
        groups.iter().flat_map(|group| &group.journey.legs).any(|leg| leg.queues.contains(&queue))
    };
    let mut services: Vec<_> = (scenario.queues().enumerate())
        .filter(|(queue, _)| !is_visited(*queue))
        .map(|(_, (service, _))| {
            format!("no group has the service `{}` in its `via`", service.name)
        })
        .collect();
    services.dedup();
    retired.chain(routing).chain(aimless).chain(doors).chain(lines).chain(services).collect()
}

/// It covers some wall, and closing it parts nothing round it. One that stands free is a barrier.
fn lies_on_a_wall(door: &Door, walkable: &Area) -> bool {
    const AROUND: f64 = 0.1;
    let near = door.area.grown(AROUND).within(walkable);
    let in_wall = 1.0 - door.area.within(&near).square_metres() / door.area.square_metres();
    in_wall > 0.01 && near.minus(&door.area).parts().count() <= near.parts().count()
}

fn why_uncrossed(line: [DVec2; 2], scenario: &Scenario) -> Option<String> {
    const HALF_WIDTH: f64 = 1e-3;
    let strip = Area::strip(line, HALF_WIDTH).within(&scenario.world.walkable);
    if strip.is_empty() {
        return Some("lies in a wall or outside the world, so it counts nobody".into());
    }
    let points: Vec<_> =
        strip.edges().flat_map(|[a, b]| [0.25, 0.5, 0.75].map(|k| a.lerp(b, k))).collect();
    let middle = strip.inner_point()?;
    let leaves_before = |group: &&Group| {
        let last =
            group.journey.legs.last().filter(|_| group.journey.on_arrival == OnArrival::Leave);
        last.into_iter().flat_map(|leg| leg.stops.iter()).any(|stop| {
            let depth = |point| depth_in(&stop.place, point, scenario.general["arrival_radius"]);
            depth(middle) > 10.0 * HALF_WIDTH
                && points.iter().all(|&point| depth(point) > -HALF_WIDTH)
        })
    };
    scenario.groups.iter().find(leaves_before).map(|group| {
        format!(
            "lies inside the goal of `{}`, whose agents leave before they cross it; move it in front of the goal",
            group.name
        )
    })
}

/// Metres from the outline; negative outside.
fn depth_in(place: &Place, point: DVec2, arrival_radius: f64) -> f64 {
    match place {
        Place::Point(centre) => arrival_radius - centre.distance(point),
        Place::Disc(centre, radius) => radius - centre.distance(point),
        Place::Region(region) => {
            let distances =
                region.edges().map(|edge| nearest_on_segment(point, edge).distance(point));
            distances.fold(f64::INFINITY, f64::min)
                * if region.contains(point) { 1.0 } else { -1.0 }
        }
        Place::Own { .. } | Place::Direction(_) => f64::NEG_INFINITY,
    }
}
