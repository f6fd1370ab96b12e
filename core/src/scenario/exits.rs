//! The places at which people arrive, as the results count and name them.

use super::{Goal, Place, Scenario};
use crate::{input::limits, map::Area};

/// A region in more parts than this counts as one exit.
const MOST_PARTS: usize = 64;

/// One goal of one group, or one part of that goal.
pub struct Exit {
    /// The same for all groups that use this place.
    pub name: String,
    /// If the goal has several parts.
    pub part: Option<Area>,
}

/// The exits that a goal has, and the number of its first among those of all groups.
pub struct GoalExits {
    /// The group, the stage, and the goal within that.
    pub key: [usize; 3],
    pub first: usize,
    pub exits: Vec<Exit>,
}

impl Scenario {
    /// For each goal at which people arrive, in the order of the groups, up to the limit.
    pub(crate) fn exits(&self) -> Vec<GoalExits> {
        let (mut all, mut count) = (Vec::new(), 0);
        for (group, journey) in self.groups.iter().map(|group| &group.journey).enumerate() {
            for (stage, own) in journey.stages.iter().enumerate().filter(|(_, it)| it.is_arrival) {
                for (choice, goal) in own.goals.iter().enumerate() {
                    let exits = self.exits_of(goal);
                    let first = count;
                    count += exits.len();
                    if count > limits::EXITS {
                        return all;
                    }
                    all.push(GoalExits { key: [group, stage, choice], first, exits });
                }
            }
        }
        all
    }

    fn exits_of(&self, goal: &Goal) -> Vec<Exit> {
        let show = |point| self.world.show(point).replace('`', "");
        let at = |area: &Area| show(area.bounds().map(|it| it.centre()).unwrap_or_default());
        let place = match &goal.place {
            Place::Direction(_) => return Vec::new(),
            Place::Own { .. } => "own goal".into(),
            Place::Point(centre) | Place::Disc(centre, _) => show(*centre),
            Place::Region(region) if (2..=MOST_PARTS).contains(&region.parts().count()) => {
                let prefix = goal.name.as_ref().map_or(String::new(), |name| format!("{name} at "));
                return region
                    .parts()
                    .map(|part| Exit { name: format!("{prefix}{}", at(&part)), part: Some(part) })
                    .collect();
            }
            Place::Region(region) => at(region),
        };
        vec![Exit { name: goal.name.clone().unwrap_or(place), part: None }]
    }

    /// The name of each exit, by its number.
    pub(crate) fn exit_names(&self) -> Vec<String> {
        self.exits().into_iter().flat_map(|goal| goal.exits).map(|exit| exit.name).collect()
    }

    /// Those names, each once.
    pub(crate) fn distinct_exits(&self) -> Vec<String> {
        let (mut names, mut seen) = (self.exit_names(), std::collections::HashSet::new());
        names.retain(|name| seen.insert(name.clone()));
        names
    }
}
