//! The Rust side of the structs in shaders/. The fields are explained there, and a test holds the
//! two layouts together.

use glam::{DVec2, IVec2, UVec2, Vec2};

use super::{
    activity::Activity,
    constants::{
        ACTIVITY_BITS, ACTIVITY_SHIFT, FAR, GOAL_NOT_CHOSEN, GOAL_SHIFT, GROUP_SHIFT, RADIUS_BITS,
        RADIUS_STEP, REDIRECTED, STAGE_BITS,
    },
};
use crate::gpu::records;

records! {
    World {
        low: Vec2, size: Vec2, cell_scale: Vec2, cell_counts: IVec2,
        coarse_scale: Vec2, coarse_counts: IVec2, pointer: Vec2, origin: Vec2,
        row_strides: UVec2, entry_masks: UVec2, first_coarse: u32, table_size: u32, slots: u32, seed: u32,
        dt: f32, pace: f32, arrival_radius: f32, give_way: f32,
        usual_radius: f32, largest_radius: f32, max_displacement: f32,
        lookahead: f32, wall_counts: IVec2, wall_scale: f32,
        settings: u32, sources: u32, probes: u32, keep_right: f32, own_side: f32,
        tile_low: Vec2, tile_counts: IVec2, tile_scale: f32, tiles: u32, queue_count: u32, barriers: u32,
        critical_density: f32, first_spare: u32,
        planning_ticks: u32, sorting_ticks: u32, approach: f32, decision_time: f32, reach: f32, most_drift: f32,
        max_acceleration: f32, push_radius: f32, doorways: u32, queue_rules: u32,
        carriers: u32, landings: u32, carrier_count: u32, lift_count: u32, window: Vec2,
    }
    Clock { tick: u32, step: u32, time: f32, salt: u32, since_planning: f32, since_decision: f32, drift: f32, may_sleep: u32 }
    Motion { vx: f32, vy: f32, heading: u32 }
    Traits { id: u32, speed: f32, radius_and_group: u32 }
    Origin { x: f32, y: f32, time: f32 }
    Progress { journey: u32, timer: f32, mean_remaining: f32 }
    Navigation { place: u32, veer: f32, detour: u32 }
    WallFollower { nearest: f32, state: u32, target_key: u32 }
    Intent { direction: u32, remaining: f32, priority: u32, speed_and_barrier: u32 }
    Sighting { x: f32, y: f32, who: u32 }
    Moment { time: f32, forward: f32, back: f32 }
    Footprint { x: f32, y: f32, who: u32 }
    SpawnPoint { x: f32, y: f32, radius: f32 }
    Removal { centre: Vec2, radius: f32, id: u32, step: u32 }
    Order { who: u32, x: f32, y: f32, value: u32 }
    Newcomer {
        who: u32, x: f32, y: f32, heading: u32, id: u32, speed: f32, radius_and_group: u32,
        time: f32, sets_out: f32,
    }
    TrailShape { stride: u32, count: u32, length: u32, every: u32 }
    Group {
        stages: u32, sent_stages: u32, first_slot: u32, slots: u32,
        mesh: u32, route_mesh: u32, guidance: u32, avoids: u32,
        informed: f32, urgency: f32, beliefs: u32, parties: u32, lift_routes: u32, train: u32,
    }
    Parties { first_id: u32, count: u32, period: u32, members: u32, length: u32, starts: u32, largest: u32 }
    Stage { goals: u32, goal_count: u32, visit: u32, wait: u32, next: u32, is_arrival: u32, queues: u32, delay: u32 }
    Goal {
        kind: u32, aim_low: Vec2, aim_high: Vec2, own_factor: f32, radius: f32,
        low: Vec2, high: Vec2, edges: u32, core_edges: u32, share: f32, route: u32,
        entry_points: UVec2, seats: u32, queue: u32, is_covered: u32, is_gathered_at: u32, landing: u32, exits: u32,
    }
    Exit { low: Vec2, high: Vec2, edges: u32, number: u32 }
    Person { group: u32, entered: f32, set_out: f32, arrived: f32, exit: u32, distance: f32, queued: f32 }
    Seating { low: Vec2, high: Vec2, first: u32, count: u32, leeway: f32, focus: Vec2, front: Vec2, files_meet: Vec2 }
    Draw { kind: u32, a: f32, b: f32, least_or_curve: u32 }
    Source {
        group: u32, first_id: u32, count: u32, batch: u32, every: f32, start: f32,
        first_point: u32, point_count: u32, turn: u32, turns: u32,
        speed: u32, radius: u32, premovement_time: u32, headings: u32, curve: u32,
    }
    NavMesh {
        low: Vec2, scale: f32, columns: u32, rows: u32, lists: u32,
        triangles: u32, triangle_count: u32, links: u32, clearance: f32, corners: u32, sights: u32,
        shift: Vec2,
    }
    Triangle { a: Vec2, b: Vec2, c: Vec2, part: u32, handicap: f32 }
    Patch { shift: Vec2, one_way: u32, pace: f32 }
    OwnRoute { origin: Vec2, map: u32, onto_mesh: u32 }
    PathMap {
        buckets: u32, bucket_mask: u32, tree: u32, from_root: f32,
        anchor: Vec2, reach: f32, parent: u32, triangle: u32,
    }
    Tile { shift: Vec2, chart: u32, joins: u32 }
    Chart {
        start_normal: Vec2, end_normal: Vec2, offsets: Vec2, heights: Vec2,
        axis: Vec2, paces: Vec2, belt: f32, low: Vec2, high: Vec2, index: u32, has_seats: u32,
    }
    Join { a: Vec2, b: Vec2, shift: Vec2, after: u32, has_behind: u32 }
    Queue {
        index: u32, places: u32, place_count: u32, spacing: f32,
        first_goal: u32, bends: u32, time: u32, turnover: f32, open_desks: u32, desks: u32,
    }
    Carrier {
        low: Vec2, high: Vec2, edges: u32, first_landing: u32, landing_count: u32, capacity: u32,
        dwell: f32, timetable: u32, spots: u32, spot_count: u32,
        speed: f32, acceleration: f32, door_time: f32, area: f32, home: u32,
    }
    Landing { point: Vec2, shift: Vec2, carrier: u32, height: f32, doorway: u32 }
    LiftRoutes { usable: u32, goals: u32, rides: u32, landing_count: u32 }
    Connection { seconds: f32, first_exit: u32 }
    Ride { who: u32, word: u32 }
    Car {
        phase: u32, since: f32, origin: u32, destination: u32, goes_down: u32, trouble: u32,
        passing: u32, last_change: f32, last_passing: f32, boarded: u32,
        stops: u32, carried: u32, left_behind: u32, waiting: u32, peak_waiting: u32, wait_sum: u32,
    }
    QueueRules { headway: f32, queues_of_service: u32 }
    QueuePlace { position: Vec2, bend: u32 }
    Cone { root: Vec2, cost_to_go: f32, right: u32, left: u32, width: f32, corner: u32, triangle_and_penalty: u32 }
    Corner { position: Vec2, inward: u32, first_link: u32 }
    Sight { corner: u32, right: u32, left: u32 }
    Link { start: u32, end: u32, ahead: i32, length: f32 }
    Node { corner: u32, distance: f32, link: u32, exit: u32 }
    Quickest {
        links: u32, link_count: u32, links_a_round: u32, nodes: u32, batches: u32, batch_count: u32,
        round_ticks: u32, tree_ticks: u32, decision_ticks: u32, turns: u32,
        field_counts: UVec2, field_size: u32, ends: u32, blend: f32, aversion: f32, informed: f32,
    }
    Crowding { densities: u32, visits: u32, critical_rounds: u32, last_critical: u32 }
    Barrier { a: Vec2, b: Vec2, id: u32, flags: u32, signal: u32, one_way: u32 }
    Doorway { a: Vec2, b: Vec2, lane: Vec2, door: u32, flags: u32, seen_bit: u32, lets_out_until: f32 }
    BarrierGrid { scale: f32, columns: u32, rows: u32, lists: u32 }
    Signal { cycle: f32, green: f32, offset: f32 }
    Probe { a: Vec2, b: Vec2, edges: u32 }
}

/// The position of an empty slot.
pub const VACANT: Vec2 = Vec2::splat(FAR);
/// The largest record that there is one of for each slot.
pub const RECORD_BYTES: u64 = 12;

pub fn is_present(position: Vec2) -> bool {
    position.x < 0.5 * FAR
}

impl Traits {
    pub fn new(id: u32, speed: f64, radius: f32, group: usize) -> Self {
        let radius = (f64::from(radius) / RADIUS_STEP).round() as u32;
        Self { id, speed: speed as f32, radius_and_group: radius | (group as u32) << GROUP_SHIFT }
    }

    pub fn radius(self) -> f64 {
        f64::from(self.radius_and_group & RADIUS_BITS) * RADIUS_STEP
    }

    pub fn group(self) -> usize {
        (self.radius_and_group >> GROUP_SHIFT) as usize
    }
}

impl Progress {
    /// The `journey` word, without flags.
    pub fn journey_of(stage: u32, goal: u32, activity: Activity) -> u32 {
        stage | goal << GOAL_SHIFT | (activity as u32) << ACTIVITY_SHIFT
    }

    /// As the shaders' `first_progress`.
    pub fn first(now: f32, sets_out: f32) -> Self {
        let activity = if sets_out > now { Activity::Premovement } else { Activity::Walking };
        let journey = Self::journey_of(0, GOAL_NOT_CHOSEN, activity);
        Self { journey, timer: sets_out, mean_remaining: FAR }
    }

    pub fn stage(self) -> u32 {
        self.journey & STAGE_BITS
    }

    pub fn goal(self) -> u32 {
        self.journey >> GOAL_SHIFT & GOAL_NOT_CHOSEN
    }

    pub fn activity(self) -> Activity {
        Activity::ALL[((self.journey & ACTIVITY_BITS) >> ACTIVITY_SHIFT) as usize]
    }

    pub fn is_redirected(self) -> bool {
        self.stage() >= REDIRECTED
    }
}

/// As the shaders' `hash`.
pub fn hash(a: u32, b: u32) -> u32 {
    let scramble = |value: u32| {
        let value = (value ^ value >> 16).wrapping_mul(0x7feb_352d);
        let value = (value ^ value >> 15).wrapping_mul(0x846c_a68b);
        value ^ value >> 16
    };
    scramble(scramble(a).wrapping_add(b.wrapping_mul(0x9e37_79b9)))
}

/// As WGSL's `pack2x16snorm`.
pub fn pack_fractions(vector: DVec2) -> u32 {
    bytemuck::cast(vector.to_array().map(|part| (part.clamp(-1.0, 1.0) * 32767.0).round() as i16))
}

pub fn unpack_fractions(bits: u32) -> DVec2 {
    bytemuck::cast::<u32, [i16; 2]>(bits).map(|part| f64::from(part) / 32767.0).into()
}
