//! Each pass against a brute-force function in f64, and what the models' tests share with these.
//! They need an adapter, and fail without one.

mod constraint;
#[path = "../../../../tests/product/devices.rs"]
mod devices;
mod flight_queues;
mod floors;
mod grid;
mod layouts;
mod lists;
mod marks;
mod measure;
mod quickest;
mod routes;
mod sources;
mod tuning;

use bytemuck::Pod;
use glam::{DVec2, IVec2, Vec2};

pub use self::{constraint::nearest_allowed, devices::gpu, lists::lists};
pub use super::records::unpack_fractions;
use super::{
    buffers::{DECISIONS, INTENTS, MEMBERS, MOTIONS, POSITIONS, TRAITS},
    constants::LISTED_BITS,
    records::{Clock, Intent, World, is_present},
    schedule,
};
use crate::{
    Scenario, Simulation,
    gpu::{Buffer, Image, Readback},
    map::shape::nearest_on_segment,
};

/// From a scenario's text without its version line.
pub fn start(text: &str) -> Simulation {
    let scenario = Scenario::from_toml(&format!("version = 1\n{text}"))
        .unwrap_or_else(|error| panic!("{error}"));
    Simulation::new(gpu(), &scenario).unwrap_or_else(|error| panic!("{error}"))
}

pub fn read<T: Pod>(simulation: &Simulation, buffer: Buffer<T>, count: usize) -> Vec<T> {
    let readback = Readback::new(&simulation.gpu).items(&simulation.buffers, buffer, 0..count);
    readback.send(move |parts| parts.get(0)[..count].to_vec()).wait().unwrap()
}

pub fn read_image<T: Pod>(simulation: &Simulation, image: Image) -> Vec<T> {
    let pending = Readback::new(&simulation.gpu).pixels(simulation.buffers.texture(image));
    bytemuck::pod_collect_to_vec(&pending.wait().unwrap())
}

pub fn intents(simulation: &Simulation) -> Vec<Intent> {
    read_image(simulation, INTENTS)
}

#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub position: DVec2,
    pub velocity: DVec2,
    pub heading: DVec2,
    pub radius: f64,
    pub aim: DVec2,
    pub speed: f64,
}

pub fn half_floats(word: u32) -> Vec2 {
    let widened = |bits: u32| f32::from_bits((bits & 0x8000) << 16 | (bits & 0x7fff) << 13);
    Vec2::new(widened(word), widened(word >> 16)) * 2_f32.powi(112)
}

/// By slot. All must be present.
pub fn bodies(simulation: &Simulation) -> Vec<Body> {
    let slots = simulation.population.slots() as usize;
    let (positions, motions) =
        (read(simulation, POSITIONS, slots), read(simulation, MOTIONS, slots));
    let (traits, intents) = (read(simulation, TRAITS, slots), intents(simulation));
    let body = |slot: usize| {
        let (motion, intent) = (motions[slot], intents[slot]);
        assert!(is_present(positions[slot]));
        Body {
            position: positions[slot].as_dvec2(),
            velocity: Vec2::new(motion.vx, motion.vy).as_dvec2(),
            heading: unpack_fractions(motion.heading),
            radius: traits[slot].radius(),
            aim: unpack_fractions(intent.direction),
            speed: half_floats(intent.speed_and_barrier).y.abs().into(),
        }
    };
    (0..slots).map(body).collect()
}

/// The slots in the order of the grid. All must be present.
pub fn members(simulation: &Simulation) -> Vec<usize> {
    let words = read_image::<u32>(simulation, MEMBERS).into_iter();
    words
        .take(simulation.population.slots() as usize)
        .map(|word| (word & LISTED_BITS) as usize)
        .collect()
}

/// One tick, taken a few passes at a time.
pub struct Tick<'a> {
    pub simulation: &'a mut Simulation,
    pub clock: Clock,
    tick: schedule::Tick,
    pub world: World,
    done: usize,
}

impl<'a> Tick<'a> {
    /// A tick in which everything is done.
    pub fn begin(simulation: &'a mut Simulation) -> Self {
        simulation.elapsed.cycle.interrupt();
        let mut next = Self::as_scheduled(simulation);
        (next.tick.sorts, next.tick.is_before_sorting) = (true, true);
        next
    }

    pub fn as_scheduled(simulation: &'a mut Simulation) -> Self {
        let tick = simulation.next_ticks(1)[0];
        Self { clock: tick.clock, tick, world: simulation.pipeline.world, simulation, done: 0 }
    }

    /// Runs up to and including the last pass of a name.
    pub fn run_through(&mut self, name: &str) {
        let end =
            self.simulation.pipeline.passes.iter().rposition(|pass| pass.name == name).unwrap() + 1;
        self.simulation
            .submit(&[self.tick], std::mem::replace(&mut self.done, end)..end, None)
            .unwrap();
    }

    /// The same, and gives the state then.
    pub fn through(&mut self, name: &str) -> Vec<Body> {
        self.run_through(name);
        bodies(self.simulation)
    }

    /// Runs through a model's pass, and gives the velocity that each slot has decided on.
    pub fn decisions_of(&mut self, name: &str) -> Vec<DVec2> {
        self.run_through(name);
        let count = self.world.slots as usize;
        let mut by_slot = vec![DVec2::ZERO; count];
        let slots = match self.simulation.scenario.is_solid() {
            true => members(self.simulation),
            false => (0..count).collect(),
        };
        for (slot, decision) in
            slots.into_iter().zip(read_image::<Vec2>(self.simulation, DECISIONS))
        {
            by_slot[slot] = decision.as_dvec2();
        }
        by_slot
    }

    /// The same, but gives the state with the velocities that `move` will try to take.
    pub fn proposals_of(&mut self, name: &str) -> Vec<Body> {
        let (decisions, approach) = (self.decisions_of(name), self.world.approach.into());
        let proposal = |(own, decision): (Body, DVec2)| Body {
            velocity: own.velocity.lerp(decision, approach),
            ..own
        };
        bodies(self.simulation).into_iter().zip(decisions).map(proposal).collect()
    }
}

/// The world as the oracles see it.
pub struct Ground {
    size: DVec2,
    wrap: [bool; 2],
    pub walls: Vec<[DVec2; 2]>,
}

impl Ground {
    pub fn of(simulation: &Simulation) -> Self {
        let world = &simulation.scenario.world;
        let walls =
            world.walkable.edges().filter(|&side| !world.bounds.has_on_side(side, world.wrap));
        // They go on beyond a seam.
        let size = world.bounds.size();
        let laps = |axis: usize| if world.wrap[axis] { -1..=1 } else { 0..=0 };
        let shifts =
            || laps(0).flat_map(|x| laps(1).map(move |y| size * IVec2::new(x, y).as_dvec2()));
        let walls = walls.flat_map(|wall| shifts().map(move |shift| wall.map(|end| end + shift)));
        Self { size, wrap: world.wrap, walls: walls.collect() }
    }

    pub fn offset(&self, from: DVec2, to: DVec2) -> DVec2 {
        let offset = to - from;
        DVec2::select(self.wrap.into(), offset - self.size * (offset / self.size).round(), offset)
    }

    pub fn sees(&self, from: DVec2, offset: DVec2) -> bool {
        !self.walls.iter().any(|wall| {
            let [a, b] = wall.map(|end| end - from);
            offset.perp_dot(a) * offset.perp_dot(b) <= 0.0
                && (b - a).perp_dot(-a) * (b - a).perp_dot(offset - a) < 0.0
        })
    }

    pub fn nearest_wall(&self, from: DVec2) -> DVec2 {
        let offsets = self.walls.iter().map(|&wall| nearest_on_segment(from, wall) - from);
        offsets.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(DVec2::splat(1e9))
    }

    /// For each wall, its direction from a body and the gap.
    pub fn wall_planes(&self, own: &Body) -> Vec<(DVec2, f64)> {
        let plane = |&wall| {
            let offset = nearest_on_segment(own.position, wall) - own.position;
            (offset.normalize(), (offset.length() - own.radius).max(0.0))
        };
        self.walls.iter().map(plane).collect()
    }

    /// The others within reach and in sight, each with its offset.
    pub fn neighbours(&self, bodies: &[Body], own: &Body, reach: f64) -> Vec<(DVec2, Body)> {
        let all = bodies.iter().map(|other| (self.offset(own.position, other.position), *other));
        all.filter(|(offset, _)| {
            *offset != DVec2::ZERO && offset.length() < reach && self.sees(own.position, *offset)
        })
        .collect()
    }
}

#[track_caller]
pub fn assert_near(found: DVec2, expected: DVec2, tolerance: f64) {
    assert!(found.distance(expected) <= tolerance, "found {found}, expected {expected}");
}
