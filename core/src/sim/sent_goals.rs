//! The goals that a program has given so far, in order. Their routes follow from this list, so a saved
//! state holds it, and they can be planned again without asking the GPU who is where.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Arc,
};

use glam::Vec2;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Error, Result, Scenario,
    input::limits,
    scenario::{Place, read_shared_goals},
};

/// Goals that nobody has any more are dropped once the list is this much longer than twice its length
/// after the last time. A place counts as this many points, since it has a complete map.
const SLACK: usize = 256;
const POINTS_A_PLACE: usize = 32;

/// A goal as it is written in a scenario, and which of its `choice` this is.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct WrittenPlace {
    pub goal: Value,
    pub choice: usize,
}

impl WrittenPlace {
    pub fn read(&self, scenario: &Scenario) -> Result<Place> {
        let goals = read_shared_goals("set_goal", &self.goal, scenario)?;
        let goal = goals.into_iter().nth(self.choice);
        goal.map(|goal| goal.place)
            .ok_or_else(|| Error::input("set_goal", "the goal has no such choice"))
    }
}

/// What was new to one group in one call.
#[derive(Clone, PartialEq)]
pub enum SentGoal {
    /// In the atlas.
    Points { group: usize, points: Arc<[Vec2]> },
    /// Agents know it by its number, which counts from 1.
    Place { group: usize, number: u32, place: WrittenPlace },
}

impl SentGoal {
    pub fn group(&self) -> usize {
        let (Self::Points { group, .. } | Self::Place { group, .. }) = self;
        *group
    }
}

/// An agent who has been sent somewhere.
pub struct SentAgent {
    pub group: usize,
    /// The number of its place, or 0 if it has a point.
    pub number: u32,
    pub point: Vec2,
}

#[derive(Clone, Default, PartialEq)]
pub struct SentGoals {
    pub list: Vec<SentGoal>,
    /// Its size when all were last in use.
    pub size_in_use: usize,
}

impl SentGoals {
    pub fn size(&self) -> usize {
        let size = |goal: &SentGoal| match goal {
            SentGoal::Points { points, .. } => points.len(),
            SentGoal::Place { .. } => POINTS_A_PLACE,
        };
        self.list.iter().map(size).sum()
    }

    pub fn bytes(&self) -> usize {
        self.size() * size_of::<Vec2>()
    }

    pub fn has_many_unused(&self) -> bool {
        self.size() > 2 * self.size_in_use + SLACK
    }

    /// Each place with its group and its number.
    pub fn places(&self) -> impl Iterator<Item = (usize, u32, &WrittenPlace)> {
        self.list.iter().filter_map(|goal| match goal {
            SentGoal::Place { group, number, place } => Some((*group, *number, place)),
            SentGoal::Points { .. } => None,
        })
    }

    /// Adds the place if the group does not have it yet, and gives its number.
    pub fn number_of(&mut self, group: usize, place: &WrittenPlace) -> Result<u32> {
        let known = self.places().find(|it| it.2 == place).map(|it| it.1);
        let is_free = |number: &u32| self.places().all(|it| it.1 != *number);
        let number = known
            .or_else(|| (1..=limits::STAGES_AND_GOALS as u32).find(is_free))
            .ok_or_else(|| {
                let most = limits::STAGES_AND_GOALS;
                Error::input(
                    "goal",
                    format!("agents can be bound for at most {most} different regions at once"),
                )
            })?;
        if self.places().all(|it| (it.0, it.1) != (group, number)) {
            self.list.push(SentGoal::Place { group, number, place: place.clone() });
        }
        Ok(number)
    }

    /// Adds the points of those who have no place, group by group.
    pub fn add_points<'a>(&mut self, agents: impl Iterator<Item = &'a SentAgent>) {
        let mut by_group = BTreeMap::<_, Vec<_>>::new();
        agents
            .filter(|agent| agent.number == 0)
            .for_each(|agent| by_group.entry(agent.group).or_default().push(agent.point));
        self.list.extend(
            by_group
                .into_iter()
                .map(|(group, points)| SentGoal::Points { group, points: points.into() }),
        );
    }

    /// Only the goals that these agents have.
    pub fn in_use_by(&self, agents: &[SentAgent]) -> Self {
        let used: HashSet<_> = agents
            .iter()
            .filter(|agent| agent.number != 0)
            .map(|agent| (agent.group, agent.number))
            .collect();
        let is_used = |goal: &&SentGoal| matches!(goal, SentGoal::Place { group, number, .. } if used.contains(&(*group, *number)));
        let mut kept =
            Self { list: self.list.iter().filter(is_used).cloned().collect(), size_in_use: 0 };
        kept.add_points(agents.iter());
        kept.size_in_use = kept.size();
        kept
    }
}
