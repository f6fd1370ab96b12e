//! Warnings about what a scenario holds that will do nothing.

use glam::DVec2;

use super::{Door, Group, Next, Place, Routing, Scenario};
use crate::map::{Area, shape::nearest_on_segment};

/// The settings that are given a value of their own and have no effect. It is quick enough to
/// repeat for each move of a slider.
pub fn unused_settings(scenario: &Scenario) -> Vec<String> {
    let (model, document) = (scenario.model, &scenario.document);
    let mut unused: Vec<(String, String)> = Vec::new();
    for (table, values) in scenario.parameter_tables() {
        for ((param, value), &default) in values.iter().zip(&values.defaults) {
            let reason = match param.is_retired {
                true if document.get(param.name).is_null() => None,
                true => Some("`routing` now decides how corners are passed"),
                false => param.why_unused(scenario).filter(|_| value != default),
            };
            unused.extend(reason.map(|reason| (format!("{table}{}", param.name), reason.into())));
        }
    }
    if scenario.groups.iter().any(|group| group.routing == Routing::Quickest)
        && scenario.preset.routing != Routing::Quickest
    {
        unused.extend(scenario.why_routing_is_unused().map(|reason| ("routing".into(), reason)));
    }
    let givers = |name: &'static str| {
        scenario.groups.iter().filter(move |group| !document.get(&group.path)[name].is_null())
    };
    for other in scenario.catalogue.iter().filter(|other| other.name != model.name) {
        let has_table = document.get(other.name).as_object().is_some_and(|table| !table.is_empty());
        let settings = other.settings.iter().map(|setting| setting.name).filter(|&name| {
            givers(name).next().is_some() && model.settings.iter().all(|own| own.name != name)
        });
        let keys = has_table
            .then(|| format!("[{}]", other.name))
            .into_iter()
            .chain(settings.map(Into::into));
        unused.extend(keys.map(|key| (key, format!("the model is not {}", other.name))));
    }
    for setting in model.settings {
        let unmet = |group: &Group| {
            Some((
                format!("{}.{}", group.path, setting.name),
                setting.condition.as_ref()?.unmet(&group.settings)?.into(),
            ))
        };
        unused.extend(givers(setting.name).filter_map(unmet));
    }
    for group in &scenario.groups {
        let journey = &group.journey;
        let passed = (0..journey.stages.len()).filter(|&stage| !journey.lingers_at(stage));
        let goals = passed.flat_map(|stage| journey.stages[stage].goals.iter());
        unused.extend(
            goals.filter(|goal| goal.toward.is_some()).map(|goal| {
                (format!("{}.toward", goal.path), "nobody waits or stays there".into())
            }),
        );
        if group.urgency > 0.0 && !scenario.is_solid() {
            unused.push((format!("{}.urgency", group.path), "bodies are not solid".into()));
        }
    }
    let sentence = |same: &[(String, String)]| {
        let keys: Vec<_> = same.iter().map(|(key, _)| format!("`{key}`")).collect();
        let verb = if keys.len() == 1 { "has" } else { "have" };
        format!("{} {verb} no effect, because {}", keys.join(", "), same[0].1)
    };
    unused.chunk_by(|a, b| a.1 == b.1).map(sentence).collect()
}

/// Those, and the parts of the layout that will do nothing.
pub fn warnings(scenario: &Scenario) -> Vec<String> {
    let (model, groups) = (scenario.model, &scenario.groups);
    let aimless = (groups.iter())
        .filter(|group| model.needs_goals && group.journey.stages.is_empty())
        .map(|group| {
            format!("{} has no goal, so under {} its agents just walk on", group.name, model.name)
        });
    let doors = (scenario.doors.iter())
        .filter(|door| lies_on_a_wall(door, &scenario.world.walkable))
        .map(|door| {
            format!(
                "the door `{}` lies on a wall, and opens no way through it; leave a gap in the wall for it, or give it `cuts = true`",
                door.name
            )
        });
    let lines = scenario.measure.lines.iter().filter_map(|(name, line)| {
        why_uncrossed(*line, scenario).map(|cause| format!("the line `{name}` {cause}"))
    });
    let is_visited = |queue| {
        groups
            .iter()
            .flat_map(|group| &group.journey.stages)
            .any(|stage| stage.queues.contains(&queue))
    };
    let mut services: Vec<_> = (scenario.queues().enumerate())
        .filter(|(queue, _)| !is_visited(*queue))
        .map(|(_, (service, _))| {
            format!("no group has the service `{}` in its `via`", service.name)
        })
        .collect();
    services.dedup();
    let carriers = &scenario.world.carriers;
    let misfits = groups.iter().flat_map(|group| {
        let wanted = carriers
            .lifts()
            .enumerate()
            .filter(|(index, _)| !group.entry.avoids.lifts.contains(index));
        let causes = wanted.filter_map(|(_, (lift, _))| carriers.misfit(lift, &group.entry));
        causes.map(|cause| format!("`{}` will not use a lift, because {cause}", group.name))
    });
    unused_settings(scenario)
        .into_iter()
        .chain(aimless)
        .chain(doors)
        .chain(lines)
        .chain(services)
        .chain(misfits)
        .collect()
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
        let last = group.journey.stages.iter().filter(|stage| stage.next == Next::Leave);
        last.flat_map(|stage| stage.goals.iter()).any(|goal| {
            let depth = |point| depth_in(&goal.place, point, scenario.general["arrival_radius"]);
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
