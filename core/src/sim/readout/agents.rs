//! The agents as they come back from the GPU: all of them, one in detail, or a fingerprint.

use std::{ops::Range, sync::Arc};

use glam::{DVec2, Vec2};
use rayon::prelude::*;

use crate::{
    Result,
    gpu::{Buffers, Pending, Readback},
    random::digest,
    scenario::{Parties, World},
    sim::{
        activity::Activity,
        buffers::{INTENTS, MOTIONS, ORIGINS, POSITIONS, PROGRESS, STATES, TALLIES, TRAITS},
        constants::{FAR, TALLIES_A_BLOCK},
        records::{Intent, Motion, Origin, Progress, Traits, is_present, unpack_fractions},
        simulation::Simulation,
    },
};

/// One agent at one moment, in the scenario's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Agent {
    /// Counts up in the order of the groups, and then of those who are added. None is used twice.
    pub id: u32,
    /// The index of its group in the scenario.
    pub group: usize,
    /// The id of the first member of its party, which for someone who walks alone is its own.
    pub party: u32,
    /// Metres east and north.
    pub position: [f64; 2],
    /// The floor or the flight that it is on, as an index into [`Scenario::floors`](crate::Scenario::floors).
    pub floor: usize,
    /// Metres above the ground floor.
    pub height: f64,
    /// Metres a second, over the last step.
    pub velocity: [f64; 2],
    /// A unit vector.
    pub heading: [f64; 2],
    /// Metres.
    pub radius: f64,
    /// The speed that it would like, in metres a second.
    pub desired_speed: f64,
    /// What it is doing.
    pub activity: Activity,
    /// Where it is bound for now: a point, or the nearest part of a region. `None` without a goal, and
    /// for a direction.
    pub target: Option<[f64; 2]>,
    /// The floor or the flight that the target is on.
    pub target_floor: Option<usize>,
    /// What the `update` of the scenario's behaviour last returned for it, or zeros.
    pub state: [f32; 4],
}

/// The agents who are present, in the order of their ids. Each array holds that field of [`Agent`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Agent` explains the fields")]
pub struct AgentArrays {
    pub id: Vec<u32>,
    pub group: Vec<u32>,
    pub party: Vec<u32>,
    pub position: Vec<[f64; 2]>,
    pub floor: Vec<u32>,
    pub height: Vec<f64>,
    pub velocity: Vec<[f64; 2]>,
    pub heading: Vec<[f64; 2]>,
    pub radius: Vec<f64>,
    pub desired_speed: Vec<f64>,
    pub activity: Vec<Activity>,
    /// NaN where there is none.
    pub target: Vec<[f64; 2]>,
    pub target_floor: Vec<Option<u32>>,
    pub state: Vec<[f32; 4]>,
}

impl<'a> Extend<&'a Agent> for AgentArrays {
    fn extend<T: IntoIterator<Item = &'a Agent>>(&mut self, agents: T) {
        for agent in agents {
            self.id.push(agent.id);
            self.group.push(agent.group as u32);
            self.party.push(agent.party);
            self.position.push(agent.position);
            self.floor.push(agent.floor as u32);
            self.height.push(agent.height);
            self.velocity.push(agent.velocity);
            self.heading.push(agent.heading);
            self.radius.push(agent.radius);
            self.desired_speed.push(agent.desired_speed);
            self.activity.push(agent.activity);
            self.target.push(agent.target.unwrap_or([f64::NAN; 2]));
            self.target_floor.push(agent.target_floor.map(|floor| floor as u32));
            self.state.push(agent.state);
        }
    }
}

/// The slots of those who are present.
pub fn in_order_of_ids(positions: &[Vec2], traits: &[Traits]) -> Vec<u32> {
    let mut slots: Vec<_> =
        (0..positions.len() as u32).filter(|&slot| is_present(positions[slot as usize])).collect();
    slots.sort_by_key(|&slot| traits[slot as usize].id);
    slots
}

/// What one agent is doing.
#[derive(Clone, Copy)]
pub struct Inspection {
    pub agent: Agent,
    /// In the atlas.
    pub position: DVec2,
    pub entered_at: f64,
    /// `None` once it has been redirected.
    pub stage: Option<usize>,
    /// When its activity will end, or when it joined its queue.
    pub timer: f64,
    /// Metres to its goal, or to its place there.
    pub remaining: Option<f64>,
}

/// What the records of the GPU are read with.
struct Decoder {
    world: Arc<World>,
    /// Each group's first id and parties.
    parties: Vec<(u32, Option<Parties>)>,
}

fn party_of(traits: Traits, groups: &[(u32, Option<Parties>)]) -> u32 {
    match &groups[traits.group()] {
        (first_id, Some(parties)) => first_id + parties.around(traits.id - first_id).start,
        (_, None) => traits.id,
    }
}

impl Agent {
    fn decode(
        position: Vec2,
        motion: Motion,
        traits: Traits,
        progress: Progress,
        (target, rise): (Vec2, f32),
        state: [f32; 4],
        Decoder { world, parties }: &Decoder,
    ) -> Self {
        let (position, atlas) = (position.as_dvec2(), &world.atlas);
        let target = is_present(target).then(|| target.as_dvec2());
        Self {
            id: traits.id,
            group: traits.group(),
            party: party_of(traits, parties),
            position: world.outward(position).to_array(),
            floor: atlas.index_at(position),
            height: atlas.height_at(position) + f64::from(rise),
            velocity: [motion.vx.into(), motion.vy.into()],
            heading: unpack_fractions(motion.heading).to_array(),
            radius: traits.radius(),
            desired_speed: traits.speed.into(),
            activity: progress.activity(),
            target: target.map(|target| world.outward(target).to_array()),
            target_floor: target.map(|target| atlas.index_at(target)),
            state,
        }
    }
}

impl Simulation {
    /// The agents who are present, in the order of their ids. Waits for the GPU.
    pub fn agents(&self) -> Result<Vec<Agent>> {
        self.request_agents()?.wait()
    }

    /// A fingerprint of every bit of the agents' state, and of when and where the departed went.
    /// The same scenario and seed give the same one on the same adapter. Waits for the GPU.
    pub fn state_hash(&self) -> Result<u64> {
        let slots = 0..self.population.slots() as usize;
        let readback =
            (self.read_bodies(slots.clone())).items(&self.buffers, TALLIES, 0..TALLIES_A_BLOCK);
        let has_states = self.scenario.has_states();
        let hash = readback.send(move |parts| {
            let (positions, motions) = (parts.get::<Vec2>(0), parts.get::<Motion>(1));
            let (traits, progress) = (parts.get::<Traits>(2), parts.get::<Progress>(3));
            let states = parts.get::<[f32; 4]>(4);
            let of_agent = |slot: usize| {
                let (Vec2 { x, y }, Motion { vx, vy, heading }) = (positions[slot], motions[slot]);
                let words = [
                    [x.to_bits(), y.to_bits()],
                    [vx.to_bits(), vy.to_bits()],
                    [heading, traits[slot].id],
                    [progress[slot].journey, 0],
                ];
                let state = has_states.then(|| bytemuck::cast::<_, [u64; 2]>(states[slot]));
                digest(words.map(bytemuck::cast).into_iter().chain(state.into_iter().flatten()))
            };
            let agents = slots
                .into_par_iter()
                .filter(|&slot| is_present(positions[slot]))
                .map(of_agent)
                .reduce(|| 0, u64::wrapping_add);
            digest(parts.get::<u32>(5).iter().map(|&word| word.into()).chain([agents]))
        });
        hash.wait()
    }

    fn decoder(&self) -> Decoder {
        let groups = self.population.blocks.iter().zip(&self.scenario.groups);
        Decoder {
            world: self.scenario.world.clone(),
            parties: groups
                .map(|(block, group)| (block.first_id, group.entry.parties.clone()))
                .collect(),
        }
    }

    /// Five parts. Without states, the last holds only one, of zeros.
    fn read_bodies(&self, slots: Range<usize>) -> Readback {
        let states = if self.scenario.has_states() { slots.clone() } else { 0..1 };
        Readback::new(&self.gpu)
            .items(&self.buffers, POSITIONS, slots.clone())
            .items(&self.buffers, MOTIONS, slots.clone())
            .items(&self.buffers, TRAITS, slots.clone())
            .items(&self.buffers, PROGRESS, slots)
            .items(&self.buffers, STATES, states)
    }

    /// The bodies, and then the targets and the rises. `own` must last until the readback is sent.
    fn read_everyone(&self, own: &mut Buffers) -> Result<Readback> {
        let slots = 0..self.population.slots() as usize;
        self.read_targets(self.read_bodies(slots.clone()), slots, own)
    }

    pub(crate) fn request_agents(&self) -> Result<Pending<Vec<Agent>>> {
        let (decoder, slots) = (self.decoder(), self.population.slots() as usize);
        Ok(self.read_everyone(&mut Buffers::new(&self.gpu))?.send(move |parts| {
            let (positions, motions, traits) =
                (parts.get::<Vec2>(0), parts.get::<Motion>(1), parts.get::<Traits>(2));
            let present = in_order_of_ids(&positions[..slots], &traits).into_iter();
            let (progress, targets) = (parts.get::<Progress>(3), parts.get::<Vec2>(5));
            let (states, rises) = (parts.get::<[f32; 4]>(4), parts.get::<f32>(6));
            let decode = |slot: usize| {
                Agent::decode(
                    positions[slot],
                    motions[slot],
                    traits[slot],
                    progress[slot],
                    (targets[slot], rises.get(slot).copied().unwrap_or(0.0)),
                    states.get(slot).copied().unwrap_or_default(),
                    &decoder,
                )
            };
            present.map(|slot| decode(slot as usize)).collect()
        }))
    }

    /// The same as [`agents`](Self::agents), with an array for each field. Waits for the GPU.
    pub fn agent_arrays(&self) -> Result<AgentArrays> {
        fn each<T: Send>(slots: &[u32], field: impl Fn(usize) -> T + Sync) -> Vec<T> {
            slots.par_iter().with_min_len(1 << 14).map(|&slot| field(slot as usize)).collect()
        }
        let (Decoder { world, parties }, slots) =
            (self.decoder(), self.population.slots() as usize);
        let arrays = self.read_everyone(&mut Buffers::new(&self.gpu))?.send(move |parts| {
            let (positions, motions, traits) =
                (parts.get::<Vec2>(0), parts.get::<Motion>(1), parts.get::<Traits>(2));
            let (present, atlas) = (in_order_of_ids(&positions[..slots], &traits), &world.atlas);
            let at = |slot: usize| positions[slot].as_dvec2();
            let (progress, has_floors) = (parts.get::<Progress>(3), world.has_floors());
            let (states, targets) = (parts.get::<[f32; 4]>(4), parts.get::<Vec2>(5));
            let rises = parts.get::<f32>(6);
            let target = |slot: usize| is_present(targets[slot]).then(|| targets[slot].as_dvec2());
            AgentArrays {
                target: each(&present, |slot| {
                    target(slot).map_or([f64::NAN; 2], |at| world.outward(at).to_array())
                }),
                target_floor: each(&present, |slot| {
                    target(slot).map(|at| atlas.index_at(at) as u32)
                }),
                id: each(&present, |slot| traits[slot].id),
                group: each(&present, |slot| traits[slot].group() as u32),
                party: each(&present, |slot| party_of(traits[slot], &parties)),
                position: each(&present, |slot| world.outward(at(slot)).to_array()),
                floor: match has_floors {
                    true => each(&present, |slot| atlas.index_at(at(slot)) as u32),
                    false => vec![0; present.len()],
                },
                height: match has_floors {
                    true => each(&present, |slot| {
                        atlas.height_at(at(slot)) + rises.get(slot).map_or(0.0, |&rise| rise.into())
                    }),
                    false => vec![0.0; present.len()],
                },
                velocity: each(&present, |slot| [motions[slot].vx.into(), motions[slot].vy.into()]),
                heading: each(&present, |slot| unpack_fractions(motions[slot].heading).to_array()),
                radius: each(&present, |slot| traits[slot].radius()),
                desired_speed: each(&present, |slot| traits[slot].speed.into()),
                activity: each(&present, |slot| progress[slot].activity()),
                state: each(&present, |slot| states.get(slot).copied().unwrap_or_default()),
            }
        });
        arrays.wait()
    }

    /// `None` once the slot is empty. `own` keeps the buffers for the next time.
    pub(crate) fn inspect(
        &self,
        slot: u32,
        own: &mut Buffers,
    ) -> Result<Pending<Option<Inspection>>> {
        let one = || slot as usize..slot as usize + 1;
        let readback = (self.read_bodies(one())).items(&self.buffers, ORIGINS, one()).texel(
            &self.buffers,
            INTENTS,
            slot,
        );
        let decoder = self.decoder();
        Ok(self.read_targets(readback, one(), own)?.send(move |parts| {
            let (position, progress, origin) =
                (parts.get::<Vec2>(0)[0], parts.get::<Progress>(3)[0], parts.get::<Origin>(5)[0]);
            let remaining = parts.get::<Intent>(6)[0].remaining;
            is_present(position).then(|| Inspection {
                agent: Agent::decode(
                    position,
                    parts.get(1)[0],
                    parts.get(2)[0],
                    progress,
                    (parts.get(7)[0], parts.get(8)[0]),
                    parts.get(4)[0],
                    &decoder,
                ),
                position: position.as_dvec2(),
                entered_at: origin.time.into(),
                stage: (!progress.is_redirected()).then_some(progress.stage() as usize),
                timer: progress.timer.into(),
                remaining: (1e-3..0.1 * FAR).contains(&remaining).then_some(remaining.into()),
            })
        }))
    }
}
