//! The agents of a saved state. Each field is a section of its own, with an item for each agent who is
//! present. The fields say what the agent is and does, and not how the GPU packs that.

use std::io::{self, Write};

use glam::{DVec2, Vec2};

use super::sections::{Damage, Sections, Writer, items};
use crate::{
    Scenario,
    gpu::Contents,
    scenario::{Stage, atlas::Atlas},
    sim::{
        activity::Activity,
        buffers::{MOTIONS, ORIGINS, POSITIONS, PROGRESS, STATES, TICKETS, TRAITS},
        constants::{
            FAR, GOAL_NOT_CHOSEN, HAS_ARRIVED, HAS_MET_GATHERING, HAS_MET_LEAVERS, HAS_MET_LINE,
            IS_IN_PLACE, MUST_BACK_OUT, NONE, REDIRECTED, SEEN_DOORS_SHIFT,
        },
        records::{
            Motion, Origin, Progress, Traits, VACANT, is_present, pack_fractions, unpack_fractions,
        },
    },
};

/// Declares `SavedAgent`, and the reading and writing of a section for each of its fields.
macro_rules! columns {
    ($($(#[$doc:meta])* $name:ident: $kind:ty,)*) => {
        #[derive(Clone, Copy, Default)]
        pub struct SavedAgent { $($(#[$doc])* pub $name: $kind,)* }

        pub fn write_columns(agents: &[SavedAgent], out: &mut Writer<impl Write>) -> io::Result<()> {
            $(
                let column: Vec<_> = agents.iter().map(|agent| agent.$name).collect();
                out.add(concat!("agents ", stringify!($name)), &column)?;
            )*
            Ok(())
        }

        pub fn read_columns(sections: &mut Sections) -> Result<Vec<SavedAgent>, Damage> {
            let count = sections.0.get("agents id").map_or(0, |ids| ids.len() / size_of::<u32>());
            let mut agents = vec![SavedAgent::default(); count];
            $(
                let column: Vec<$kind> = sections.take(concat!("agents ", stringify!($name)))?;
                if column.len() != count {
                    return Err(format!("not every agent has its {}", stringify!($name)));
                }
                agents.iter_mut().zip(column).for_each(|(agent, value)| agent.$name = value);
            )*
            Ok(agents)
        }
    };
}

columns! {
    id: u32,
    /// The row that it has in the sections that hold something for each slot.
    slot: u32,
    group: u32,
    /// Metres, and metres a second.
    radius: f32,
    desired_speed: f32,
    /// The floor or the flight, and metres in the plan from the manifest's `origin`.
    floor: u32,
    position: [f64; 2],
    velocity: [f32; 2],
    heading: [f32; 2],
    /// The same for where it entered, or else for the goal that a program has given it.
    origin_floor: u32,
    origin: [f64; 2],
    /// Seconds.
    entered_at: f32,
    /// `ON_JOURNEY`, `SENT_TO_LEAVE` or `SENT_TO_STAY`.
    errand: u8,
    /// Its stage of its group's journey.
    stage: u32,
    /// Which of the stage's goals or queues it has chosen, or the number of the place that a program has
    /// sent it to, or `NONE`.
    choice: u32,
    /// In a service, what it heads for: the queue's bends are counted from its head, and then its desks.
    queue_point: u32,
    /// An index into the manifest's `activities`.
    activity: u8,
    /// Seconds: when the activity will end, or when it joined its queue.
    timer: f32,
    /// Its number while it is queuing, and afterwards its desk.
    ticket: u32,
    /// A running mean of its remaining distance in metres, or infinity if that starts again.
    mean_remaining: f32,
    /// Each 0 or 1; see the constants of the same names.
    has_arrived: u8,
    is_in_place: u8,
    has_met_gathering: u8,
    has_met_line: u8,
    has_met_leavers: u8,
    must_back_out: u8,
    /// A bit for each door that it has seen closed. Doors that can close take the lowest three bits in turn.
    seen_doors: u8,
}

pub const ON_JOURNEY: u8 = 0;
pub const SENT_TO_LEAVE: u8 = 1;
pub const SENT_TO_STAY: u8 = 2;

/// The floor of a point of the atlas, and the point in the plan.
pub fn in_plan(point: Vec2, atlas: &Atlas) -> (u32, [f64; 2]) {
    (atlas.index_at(point.as_dvec2()) as u32, atlas.in_plan(point.as_dvec2()).into())
}

/// The other way round.
pub fn in_atlas(floor: u32, point: [f64; 2], atlas: &Atlas) -> Option<Vec2> {
    let chart = atlas.charts.get(floor as usize)?;
    Some((DVec2::from(point) + chart.shift).as_vec2()).filter(|point| point.is_finite())
}

/// How many goals each queue of a stage has. A stage that is no service has one for each choice.
fn goal_counts(stage: &Stage, scenario: &Scenario) -> Vec<u32> {
    let queues: Vec<_> =
        if stage.queues.is_empty() { Vec::new() } else { scenario.queues().collect() };
    let count =
        |&queue: &usize| scenario.queue_layouts[queue].bends.len() + queues[queue].1.desks.len();
    match queues.is_empty() {
        true => vec![1; stage.goals.len()],
        false => stage.queues.iter().map(|queue| count(queue) as u32).collect(),
    }
}

/// Converts between the index of a goal in its stage, and a `choice` with a `queue_point`.
pub struct GoalIndices(Vec<Vec<Vec<u32>>>);

impl GoalIndices {
    pub fn of(scenario: &Scenario) -> Self {
        let stages =
            |stages: &[Stage]| stages.iter().map(|stage| goal_counts(stage, scenario)).collect();
        Self(scenario.groups.iter().map(|group| stages(&group.journey.stages)).collect())
    }

    fn counts(&self, group: u32, stage: u32) -> &[u32] {
        let stages = self.0.get(group as usize);
        stages.and_then(|stages| stages.get(stage as usize)).map_or(&[], |counts| counts)
    }

    pub fn split(&self, group: u32, stage: u32, goal: u32) -> [u32; 2] {
        let mut rest = goal;
        for (choice, &count) in (0..).zip(self.counts(group, stage)) {
            match rest.checked_sub(count) {
                Some(later) => rest = later,
                None => return [choice, rest],
            }
        }
        [NONE, 0]
    }

    /// `None` if the agent's group has no such stage, or the stage no such choice.
    fn join(&self, agent: &SavedAgent) -> Option<u32> {
        let counts = self.counts(agent.group, agent.stage);
        if agent.choice == NONE {
            return (agent.stage == 0 || !counts.is_empty()).then_some(GOAL_NOT_CHOSEN);
        }
        let own = counts.get(agent.choice as usize)?;
        Some(counts[..agent.choice as usize].iter().sum::<u32>() + agent.queue_point.min(own - 1))
    }
}

/// The buffers that the columns stand for.
pub const BUFFERS: [&str; 6] = [POSITIONS.0, MOTIONS.0, TRAITS.0, ORIGINS.0, PROGRESS.0, TICKETS.0];

pub fn from_buffers(contents: &Contents, slots: u32, scenario: &Scenario) -> Vec<SavedAgent> {
    let bytes = |name: &str| contents.get(name).map_or(&[][..], |bytes| bytes);
    let (positions, motions) =
        (items::<Vec2>(bytes(POSITIONS.0)), items::<Motion>(bytes(MOTIONS.0)));
    let (traits, origins) = (items::<Traits>(bytes(TRAITS.0)), items::<Origin>(bytes(ORIGINS.0)));
    let (progress, tickets) =
        (items::<Progress>(bytes(PROGRESS.0)), items::<u32>(bytes(TICKETS.0)));
    let (atlas, goals) = (&scenario.world.atlas, GoalIndices::of(scenario));
    let saved = |slot: usize| {
        let (motion, own, start, state) =
            (motions[slot], traits[slot], origins[slot], progress[slot]);
        let (floor, position) = in_plan(positions[slot], atlas);
        let (origin_floor, origin) = in_plan(Vec2::new(start.x, start.y), atlas);
        let [choice, queue_point] = goals.split(own.group() as u32, state.stage(), state.goal());
        let flag = |bit: u32| u8::from(state.journey & bit != 0);
        SavedAgent {
            id: own.id,
            slot: slot as u32,
            group: own.group() as u32,
            radius: own.radius() as f32,
            desired_speed: own.speed,
            floor,
            position,
            velocity: [motion.vx, motion.vy],
            heading: unpack_fractions(motion.heading).as_vec2().into(),
            origin_floor,
            origin,
            entered_at: start.time,
            errand: match state.stage().checked_sub(REDIRECTED) {
                None => ON_JOURNEY,
                Some(0) => SENT_TO_LEAVE,
                Some(_) => SENT_TO_STAY,
            },
            stage: if state.is_redirected() { 0 } else { state.stage() },
            choice: if state.is_redirected() && state.goal() > 0 { state.goal() } else { choice },
            queue_point,
            activity: state.activity() as u8,
            timer: state.timer,
            ticket: tickets.get(slot).copied().unwrap_or(0),
            mean_remaining: Some(state.mean_remaining)
                .filter(|&it| it != FAR)
                .unwrap_or(f32::INFINITY),
            has_arrived: flag(HAS_ARRIVED),
            is_in_place: flag(IS_IN_PLACE),
            has_met_gathering: flag(HAS_MET_GATHERING),
            has_met_line: flag(HAS_MET_LINE),
            has_met_leavers: flag(HAS_MET_LEAVERS),
            must_back_out: flag(MUST_BACK_OUT),
            seen_doors: (state.journey >> SEEN_DOORS_SHIFT) as u8,
        }
    };
    (0..slots as usize).filter(|&slot| is_present(positions[slot])).map(saved).collect()
}

/// `activities` says what each number in the column `activity` stands for.
pub fn to_buffers(
    agents: &[SavedAgent],
    activities: &[Activity],
    slots: u32,
    scenario: &Scenario,
) -> Result<Contents, Damage> {
    let (slots, goals) = (slots as usize, GoalIndices::of(scenario));
    let (mut positions, mut motions) = (vec![VACANT; slots], vec![Motion::default(); slots]);
    let (mut traits, mut origins) =
        (vec![Traits::default(); slots], vec![Origin::default(); slots]);
    let (mut progress, mut tickets) = (vec![Progress::default(); slots], vec![0_u32; slots]);
    let atlas = &scenario.world.atlas;
    let mut put = |agent: &SavedAgent| {
        let slot = agent.slot as usize;
        scenario.groups.get(agent.group as usize)?;
        *positions.get_mut(slot)? = in_atlas(agent.floor, agent.position, atlas)?;
        let ([vx, vy], heading) = (agent.velocity, Vec2::from(agent.heading).as_dvec2());
        motions[slot] = Motion { vx, vy, heading: pack_fractions(heading) };
        let (speed, group) = (agent.desired_speed.into(), agent.group as usize);
        traits[slot] = Traits::new(agent.id, speed, agent.radius, group);
        let Vec2 { x, y } = in_atlas(agent.origin_floor, agent.origin, atlas)?;
        origins[slot] = Origin { x, y, time: agent.entered_at };
        let (stage, goal) = match agent.errand {
            ON_JOURNEY => (agent.stage, goals.join(agent)?),
            errand => (
                REDIRECTED + u32::from(errand == SENT_TO_STAY),
                if agent.choice == NONE { 0 } else { agent.choice },
            ),
        };
        let flags = (u32::from(agent.has_arrived != 0) * HAS_ARRIVED)
            | (u32::from(agent.is_in_place != 0) * IS_IN_PLACE)
            | (u32::from(agent.has_met_gathering != 0) * HAS_MET_GATHERING)
            | (u32::from(agent.has_met_line != 0) * HAS_MET_LINE)
            | (u32::from(agent.has_met_leavers != 0) * HAS_MET_LEAVERS)
            | (u32::from(agent.must_back_out != 0) * MUST_BACK_OUT)
            | (u32::from(agent.seen_doors) << SEEN_DOORS_SHIFT);
        let journey =
            Progress::journey_of(stage, goal, *activities.get(usize::from(agent.activity))?);
        let mean_remaining = agent.mean_remaining.min(FAR);
        progress[slot] = Progress { journey: journey | flags, timer: agent.timer, mean_remaining };
        tickets[slot] = agent.ticket;
        Some(())
    };
    if let Some(agent) = agents.iter().find(|agent| put(agent).is_none()) {
        return Err(format!("agent {} does not fit its scenario", agent.id));
    }
    let bytes: [&[u8]; 6] = [
        bytemuck::cast_slice(&positions),
        bytemuck::cast_slice(&motions),
        bytemuck::cast_slice(&traits),
        bytemuck::cast_slice(&origins),
        bytemuck::cast_slice(&progress),
        bytemuck::cast_slice(&tickets),
    ];
    Ok(BUFFERS.into_iter().zip(bytes).map(|(name, bytes)| (name.into(), bytes.into())).collect())
}

/// The section for the states of a behaviour that has `update`.
const STATE_COLUMN: &str = "agents state";

pub fn write_states(
    agents: &[SavedAgent],
    contents: &Contents,
    out: &mut Writer<impl Write>,
) -> io::Result<()> {
    let states = items::<[f32; 4]>(&contents[STATES.0]);
    out.add(
        STATE_COLUMN,
        &agents.iter().map(|agent| states[agent.slot as usize]).collect::<Vec<_>>(),
    )
}

/// Gives the bytes of `STATES`. The agents' slots must have been checked.
pub fn read_states(
    agents: &[SavedAgent],
    slots: u32,
    sections: &mut Sections,
) -> Result<Vec<u8>, Damage> {
    let (column, mut states) =
        (sections.take::<[f32; 4]>(STATE_COLUMN)?, vec![[0.0; 4]; slots as usize]);
    if column.len() != agents.len() {
        return Err("not every agent has its state".into());
    }
    agents.iter().zip(column).for_each(|(agent, state)| states[agent.slot as usize] = state);
    Ok(bytemuck::cast_slice(&states).into())
}
