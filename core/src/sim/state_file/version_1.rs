//! Reads the agents, the counters and the measurements of format 1, which release 0.2 wrote. That format holds the GPU's
//! buffers as they were. The layouts here are those of that release, and must not follow the engine's.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::{
    agents::{GoalIndices, ON_JOURNEY, SENT_TO_LEAVE, SENT_TO_STAY, SavedAgent, in_plan},
    counters::{Blocks, Counters, Layout, Packing},
    measurements::{self, Measured},
    sections::{Damage, Sections},
};
use crate::{Scenario, sim::activity::Activity};

/// Each of the buffers with a record of 12 bytes for each slot, but for the positions.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
struct Record([u32; 3]);

impl Record {
    fn float(self, word: usize) -> f32 {
        f32::from_bits(self.0[word])
    }
}

const FIRST_REDIRECTED_LEG: u32 = 252;
const HAS_ARRIVED: u32 = 1 << 16;
const LINGERS: u32 = 1 << 17;
/// One who stays at its goal stands until a later time than this.
const FOR_EVER: f32 = 1e17;
const RADIUS_STEP: f64 = 1e-4;

const TICKET_NUMBER_BITS: u32 = 0x0fff_ffff;
const TICKET_STANDS: u32 = 1 << 28;
const TICKET_PHASE_SHIFT: u32 = 29;

/// What the agents remembered of routes, and what each tick works out again.
const OUTDATED: [&str; 8] =
    ["NAVIGATION", "WALL_FOLLOWERS", "DELAYS", "POLICY", "TREES", "AIMS", "AWAITED", "FORCES"];

/// Leaves the sections that format 2 has too. The agents' activities are indices into `Activity::ALL`.
pub fn migrate(
    sections: &mut Sections,
    slots: u32,
    time: f64,
    scenario: &Scenario,
) -> Result<(Vec<SavedAgent>, Counters), Damage> {
    let agents = agents(sections, slots as usize, time, scenario)?;
    if scenario.model.name == "steering" {
        move_path_points(sections, &agents, slots as usize)?;
    }
    OUTDATED.iter().for_each(|name| _ = sections.0.remove(&format!("buffer {name}")));
    Ok((agents, counters(sections, scenario)?))
}

fn agents(
    sections: &mut Sections,
    slots: usize,
    time: f64,
    scenario: &Scenario,
) -> Result<Vec<SavedAgent>, Damage> {
    let positions: Vec<Vec2> = sections.take("buffer POSITIONS")?;
    let mut take = |name: &str| sections.take::<Record>(&format!("buffer {name}"));
    let (motions, traits, origins) = (take("MOTIONS")?, take("TRAITS")?, take("ORIGINS")?);
    let (progress, tickets) = (take("PROGRESS")?, take("TICKETS")?);
    let lengths = [positions.len(), motions.len(), traits.len(), origins.len(), progress.len()];
    if lengths.iter().any(|&length| length < slots) {
        return Err("its agents do not fit its scenario".into());
    }
    let (atlas, goals) = (&scenario.world.atlas, GoalIndices::of(scenario));
    let saved = |slot: usize| {
        let (motion, start, state) = (motions[slot], origins[slot], progress[slot]);
        let ([id, _, radius_and_group], journey) = (traits[slot].0, state.0[0]);
        let (group, leg, stop) = (radius_and_group >> 16, journey & 0xff, journey >> 8 & 0xff);
        let ticket = tickets.get(slot).filter(|ticket| ticket.0[0] == id.wrapping_add(1));
        let ticket = ticket.copied().unwrap_or_default();
        let (activity, timer) = activity_of(state, ticket, time);
        let (floor, position) = in_plan(positions[slot], atlas);
        let (origin_floor, origin) = in_plan(Vec2::new(start.float(0), start.float(1)), atlas);
        let [choice, queue_point] = goals.split(group, leg, stop);
        let heading: [i16; 2] = bytemuck::cast(motion.0[2]);
        SavedAgent {
            id,
            slot: slot as u32,
            group,
            radius: (f64::from(radius_and_group & 0xffff) * RADIUS_STEP) as f32,
            desired_speed: traits[slot].float(1),
            floor,
            position,
            velocity: [motion.float(0), motion.float(1)],
            heading: heading.map(|part| f32::from(part) / 32767.0),
            origin_floor,
            origin,
            entered_at: start.float(2),
            errand: match leg.checked_sub(FIRST_REDIRECTED_LEG) {
                None => ON_JOURNEY,
                Some(0) => SENT_TO_LEAVE,
                Some(_) => SENT_TO_STAY,
            },
            stage: if leg < FIRST_REDIRECTED_LEG { leg } else { 0 },
            choice,
            queue_point,
            activity: activity as u8,
            timer,
            ticket: ticket.0[1] & TICKET_NUMBER_BITS,
            // In a service the old mean was of the distance to a bend, and not to the agent's place.
            mean_remaining: if stop == 0xff || ticket.0[0] != 0 {
                f32::INFINITY
            } else {
                state.float(2)
            },
            has_arrived: (journey & HAS_ARRIVED != 0).into(),
            is_in_place: (ticket.0[1] & TICKET_STANDS != 0).into(),
            has_met_gathering: 0,
            has_met_line: 0,
            has_met_leavers: 0,
            must_back_out: 0,
            seen_doors: 0,
        }
    };
    Ok((0..slots).filter(|&slot| positions[slot].x < 1e17).map(saved).collect())
}

/// With its timer. The next step tells who of those who walk is riding, or is at a barrier.
fn activity_of(progress: Record, ticket: Record, time: f64) -> (Activity, f32) {
    let (lingers, stands_until) = (progress.0[0] & LINGERS != 0, progress.float(1));
    match ticket.0[1] >> TICKET_PHASE_SHIFT & 3 {
        1 => (Activity::Queuing, ticket.float(2)),
        2 => (Activity::Called, ticket.float(2)),
        3 => (Activity::BeingServed, ticket.float(2)),
        _ if lingers && stands_until > FOR_EVER => (Activity::Staying, 0.0),
        _ if lingers => (Activity::Waiting, stands_until),
        _ if f64::from(stands_until) > time => (Activity::Premovement, stands_until),
        _ => (Activity::Walking, 0.0),
    }
}

/// Those who follow a path kept their next point with what others remember of their routes.
fn move_path_points(
    sections: &mut Sections,
    agents: &[SavedAgent],
    slots: usize,
) -> Result<(), Damage> {
    let (navigation, mut points) =
        (sections.take::<Record>("buffer NAVIGATION")?, vec![[0; 2]; slots]);
    for agent in agents {
        let point = navigation.get(agent.slot as usize).map_or(0, |own| own.0[1] & 0xfffff);
        points[agent.slot as usize] = [agent.id.wrapping_add(1), point];
    }
    sections.0.insert("buffer PATH_PROGRESS".into(), bytemuck::cast_slice(&points).into());
    Ok(())
}

fn counters(sections: &mut Sections, scenario: &Scenario) -> Result<Counters, Damage> {
    use Packing::{Inverted, TwoWords, Word};
    let (tallies, queues) =
        (sections.take::<u32>("buffer TALLIES")?, sections.take("buffer QUEUES")?);
    let layout = Layout {
        totals: &[
            ("left", 0, Word),
            ("removed", 1, Word),
            ("last_departure_step", 2, Word),
            ("departures_digest", 3, Word),
        ],
        groups: Blocks {
            first: 8,
            stride: 8,
            fields: &[
                ("spawned", 0, Word),
                ("arrived", 1, Word),
                ("travel_time_sum", 2, TwoWords),
                ("longest_travel_time", 4, Word),
                ("shortest_travel_time", 5, Inverted),
                ("next_slot", 6, Word),
                ("next_spawn_point", 7, Word),
            ],
        },
        queues: Blocks {
            first: tallies.len(),
            stride: 14,
            fields: &[
                ("next_issued", 4, Word),
                ("next_called", 5, Word),
                ("at_desks", 6, Word),
                ("length", 7, Word),
                ("longest_length", 8, Word),
                ("called", 9, Word),
                ("wait_sum", 10, TwoWords),
                ("longest_wait", 12, Word),
                ("served", 13, Word),
            ],
        },
        exits: None,
        histograms: 8 * 4097,
        bins: 21 * 128,
        bins_a_doubling: 128,
    };
    Counters::read(&[tallies, queues].concat(), &layout, scenario)
        .ok_or_else(|| "its counters do not fit its scenario".into())
}

pub fn measurements(sections: &mut Sections, scenario: &Scenario) -> Result<Measured, Damage> {
    let layout = measurements::Layout {
        closest: 5,
        widest_gap: 20_000.0,
        gap_step: RADIUS_STEP,
        probes: 6,
        speed_units: 1000.0,
        moment_bits: 9,
    };
    let (gauges, moments) = (sections.take("buffer GAUGES")?, sections.take("buffer MOMENTS")?);
    Measured::read(&gauges, &moments, &layout, scenario)
        .ok_or_else(|| "its measurements do not fit its scenario".into())
}
