//! The goals that a program has given, in a saved state. Their order decides how they share routes, so
//! a run repeats only if all are kept.

use std::{
    collections::HashSet,
    io::{self, Write},
};

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{
    agents::{ON_JOURNEY, SavedAgent, in_atlas, in_plan},
    sections::{Damage, Sections, Writer},
};
use crate::{
    Scenario,
    input::limits,
    route::NONE,
    scenario::atlas::Atlas,
    sim::sent_goals::{SentAgent, SentGoal, SentGoals, WrittenPlace},
};

/// The sections that hold all the points, as the agents' columns hold positions.
const FLOORS: &str = "sent floors";
const POINTS: &str = "sent points";

#[derive(Default, Serialize, Deserialize)]
pub struct SavedGoals {
    list: Vec<SavedGoal>,
    size_in_use: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedGoal {
    Points { group: usize, count: usize },
    Place { group: usize, number: u32, place: WrittenPlace },
}

fn points_of(goals: &SentGoals) -> impl Iterator<Item = (usize, Vec2)> + '_ {
    goals.list.iter().flat_map(|goal| {
        let points = if let SentGoal::Points { points, .. } = goal { &points[..] } else { &[] };
        points.iter().map(|&point| (goal.group(), point))
    })
}

pub fn write_points(
    goals: &SentGoals,
    atlas: &Atlas,
    out: &mut Writer<impl Write>,
) -> io::Result<()> {
    let (floors, points): (Vec<_>, Vec<_>) =
        points_of(goals).map(|(_, point)| in_plan(point, atlas)).unzip();
    out.add(FLOORS, &floors)?;
    out.add(POINTS, &points)
}

impl SavedGoals {
    pub fn of(goals: &SentGoals) -> Self {
        let saved = |goal: &SentGoal| match goal.clone() {
            SentGoal::Points { group, points } => SavedGoal::Points { group, count: points.len() },
            SentGoal::Place { group, number, place } => SavedGoal::Place { group, number, place },
        };
        Self { list: goals.list.iter().map(saved).collect(), size_in_use: goals.size_in_use }
    }

    /// Adds the points that agents have and the list lacks. Format 1 has no list.
    pub fn read(
        self,
        sections: &mut Sections,
        agents: &[SavedAgent],
        scenario: &Scenario,
    ) -> Result<SentGoals, Damage> {
        let (floors, points) =
            (sections.take(FLOORS).unwrap_or_default(), sections.take(POINTS).unwrap_or_default());
        let mut points = floors
            .into_iter()
            .zip(points)
            .map(|(floor, point)| in_atlas(floor, point, &scenario.world.atlas));
        let read = |saved: SavedGoal| {
            let goal = match saved {
                SavedGoal::Points { group, count } => SentGoal::Points {
                    group,
                    points: points.by_ref().take(count).collect::<Option<_>>()?,
                },
                SavedGoal::Place { group, number, place } => (1..=limits::STAGES_AND_GOALS as u32)
                    .contains(&number)
                    .then_some(SentGoal::Place { group, number, place })?,
            };
            (goal.group() < scenario.groups.len()).then_some(goal)
        };
        let list = self.list.into_iter().map(read).collect::<Option<_>>();
        let mut goals = SentGoals {
            list: list.ok_or("its goals do not fit its scenario")?,
            size_in_use: self.size_in_use,
        };

        // Groups whose bodies are alike share their points, so the group is not compared.
        let bits = |point: Vec2| (point + 0.0).to_array().map(f32::to_bits);
        let known: HashSet<_> = points_of(&goals).map(|(_, point)| bits(point)).collect();
        let places: HashSet<_> =
            goals.places().map(|(group, number, _)| (group as u32, number)).collect();
        let mut missing = Vec::new();
        for agent in agents.iter().filter(|agent| agent.errand != ON_JOURNEY) {
            let point = in_atlas(agent.origin_floor, agent.origin, &scenario.world.atlas)
                .unwrap_or_default();
            if agent.choice == NONE && !known.contains(&bits(point)) {
                missing.push(SentAgent { group: agent.group as usize, number: 0, point });
            } else if agent.choice != NONE && !places.contains(&(agent.group, agent.choice)) {
                return Err(format!("the goal of agent {} is missing", agent.id));
            }
        }
        goals.add_points(missing.iter());
        Ok(goals)
    }
}
