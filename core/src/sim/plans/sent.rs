//! The goals that a program has sent agents to, in the table of plans.
//!
//! Each class of body has two stages for them, one to leave at and one to stay at. Their first goal
//! is the agent's own point, and the others are the shared places. What a new goal needs is appended
//! to the table, so that nobody else's route is planned again.

use glam::{DVec2, Vec2};

use super::{
    goals::GoalTable,
    own_goals::{AnchorMaps, RouteIndex},
    values::write_distribution,
};
use crate::{
    Result, Scenario,
    gpu::Words,
    input::limits,
    route::NONE,
    scenario::Distribution,
    sim::{
        constants::{LEAVE, POINT, STAY},
        records::{Goal, Stage},
        sent_goals::SentGoal,
    },
};

/// Metres by which rounding may have taken a point off the mesh.
const SLACK: f64 = 0.05;
/// Up to this many new points of one call get a complete map each. More share them.
const ROOTS_A_CALL: usize = 16;

/// Those of one class of body.
#[derive(Clone, Default)]
pub struct SentRoutes {
    /// The offsets of the two stages, of their goals, and of `index`.
    pub stages: u32,
    goals: u32,
    index_offset: u32,
    maps: AnchorMaps,
    index: RouteIndex,
}

impl SentRoutes {
    /// Writes the stages, with room for all their goals.
    pub fn new(words: &mut Words) -> Self {
        let wait = write_distribution(&Distribution::fixed(0.0), words);
        let goals = words.records(&[Goal::default(); 1 + limits::STAGES_AND_GOALS]);
        let stage =
            Stage { goals, goal_count: 1, visit: NONE, wait, is_arrival: 1, ..Stage::default() };
        let stages = words.records(&[LEAVE, STAY].map(|next| Stage { next, ..stage }));
        let routes = Self { stages, goals, ..Self::default() };
        words.overwrite(goals, &[routes.point_goal()]);
        routes
    }

    pub fn has_route_to(&self, point: Vec2) -> bool {
        self.index.has(point)
    }

    fn goal_record(&self, number: u32, goal: Goal) -> Words {
        let mut stretch = Words::after(self.goals + number * Words::stride::<Goal>());
        stretch.records(&[goal]);
        stretch
    }

    /// The record of the first goal, at its offset.
    pub fn own_point(&self) -> Words {
        self.goal_record(0, self.point_goal())
    }

    fn point_goal(&self) -> Goal {
        Goal {
            kind: POINT,
            own_factor: 1.0,
            radius: -1.0,
            is_gathered_at: 1,
            route: self.index_offset,
            ..Goal::default()
        }
    }

    /// Appends to `words` what the goal needs. Gives the stretches of the table to overwrite as well.
    pub fn add(
        &mut self,
        sent: &SentGoal,
        scenario: &Scenario,
        table: &mut GoalTable,
        words: &mut Words,
    ) -> Result<Vec<Words>> {
        match sent {
            SentGoal::Place { group, number, place } => {
                // Any number of people may be sent there later.
                let goal = table.goals(
                    scenario,
                    *group,
                    &[(&place.read(scenario)?, None)],
                    usize::MAX,
                    words,
                )?[0];
                Ok(vec![self.goal_record(*number, goal)])
            }
            SentGoal::Points { group, points } if table.meshes.are_routed => {
                let goals: Vec<DVec2> = points.iter().map(|point| point.as_dvec2()).collect();
                let reach = scenario.general["arrival_radius"].max(SLACK);
                let routes = self.maps.routes(table, *group, &goals, (reach, ROOTS_A_CALL), words);
                if self.index.extend(points.iter().copied(), &routes) {
                    self.index_offset = self.index.write(words);
                    return Ok(vec![self.own_point()]);
                }
                let mut stretch = Words::after(self.index_offset);
                self.index.write(&mut stretch);
                Ok(vec![stretch])
            }
            SentGoal::Points { .. } => Ok(Vec::new()),
        }
    }
}
