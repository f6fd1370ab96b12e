//! The engine's buffers and images. Those with an item for each slot come first.

use glam::{Vec2, Vec4};

use super::records::{
    Car, Crowding, Footprint, Moment, Motion, Navigation, Origin, Person, Progress, Quickest,
    Removal, Ride, Sighting, SpawnPoint, TrailShape, Traits, WallFollower, World,
};
use crate::gpu::{buffer_names, image_names};

buffer_names! {
    /// Where each agent is, or `VACANT`.
    POSITIONS: Vec2;
    /// Velocity and heading. The model leaves its proposal here, and the move what came of it.
    MOTIONS: Motion;
    /// Who each agent is.
    TRAITS: Traits;
    /// Where and when each agent entered.
    ORIGINS: Origin;
    /// Where on its journey each agent is, and what it is doing.
    PROGRESS: Progress;
    /// Where on its route each agent is.
    NAVIGATION: Navigation;
    /// What each agent remembers of the wall that it follows.
    WALL_FOLLOWERS: WallFollower;
    /// Each agent's number in the queue of a service, or its desk.
    TICKETS: u32;
    /// Which lift or train each agent is bound for or rides.
    RIDES: Ride;
    /// Each agent's state in a user's behaviour.
    STATES: Vec4;
    /// Those who are awake; see `shared/awake`. It begins with the size of a dispatch for them.
    AWAKE: u32;
    /// For cells too full to sort, the slots that stand for them.
    PICKS: u32;
    /// Where each agent was a tick ago, for the lines that count crossings.
    SIGHTINGS: Sighting;
    /// Where each agent was when last checked for being stuck.
    ANCHORS: Sighting;

    /// What holds for a whole step.
    WORLD: World;
    /// The model's parameters, in the order of their declaration.
    PARAMS: f32;
    /// The values of the behaviour's parameters.
    USER_PARAMS: f32;
    /// What has gone wrong in its calls since it was last changed.
    BEHAVIOUR_FAULTS: u32;
    /// The agents in each cell of the grid; zeros outside the binning.
    COUNTS: u32;
    /// The upper levels of the prefix sum.
    SUMS: u32;
    /// The size of an indirect dispatch with a thread for each present agent.
    WORKGROUPS: [u32; 3];
    /// What the passes of quickest routing share.
    QUICKEST: Quickest;
    /// What the agents have sensed for that field in this round.
    OFFERS: u32;
    /// For each direction of each flight, what the agents have counted of its queue in this round.
    FLIGHT_COUNTS: [u32; 2];
    /// For each of those queues, the expected wait in seconds and the flow in persons a second.
    FLIGHT_QUEUES: Vec2;
    /// For each link of the visibility graphs, the metres that the crowd on it costs.
    DELAYS: f32;
    /// For each node of each goal's tree, the link that is quickest from there, plus one.
    POLICY: u32;
    /// The state of each lift and train.
    CARS: Car;
    /// Where the sources let agents in, source by source.
    SPAWN_POINTS: SpawnPoint;
    /// Whom the present event removes.
    REMOVAL: Removal;
    /// Counts of arrivals, departures and travel times, and the counters of the queues.
    TALLIES: u32;
    /// The sums that measurements are made from.
    GAUGES: u64;
    /// For each line, its crossings at some moments so far.
    MOMENTS: Moment;
    /// A ground map of how often each cell held an agent.
    HEAT: u32;
    /// For each cell of that map, how crowded those in it were.
    CROWDING: Crowding;
    /// The highest density that anyone was in there.
    PEAK_DENSITIES: f32;
    /// The time of the last look for people; then for each area, and for each floor and flight, the time of the look
    /// after the last that found someone.
    OCCUPIED_UNTIL: f32;
    /// By id: what has become of each person.
    PEOPLE: Person;
    /// By slot: each agent as it was before the last plan.
    BEFORE_PLAN: Sighting;
    /// A ground map that the model counts in, where it asks for one.
    COVERAGE: u32;
    /// Which slots have trails, and how long those are.
    TRAIL_SHAPE: TrailShape;
    /// The past positions of the followed slots.
    TRAILS: Footprint;
}

image_names! {
    /// For each slot, what its agent wants until the next plan.
    INTENTS;
    /// For each slot, what its party means for its agent until the next plan. See `sim/party/company`.
    COMPANIES;
    /// For each slot, what its party means for its choice of a lift.
    RIDING_PARTIES;
    /// For each slot, what its ride means for the planner. See `sim/carriers/order`.
    RIDE_ORDERS;
    /// What everyone can see of each car and landing. See `sim/carriers/notices`.
    NOTICES;
    /// For each slot, the course that the model gives its agent, if it steers that group.
    MODEL_COURSES;
    /// Where each cell's agents begin in `MEMBERS`.
    CELLS;
    /// The slots of the present agents, cell by cell, and within a cell in an order left to chance. Once
    /// they are arranged, this memory holds the last word of each neighbour list.
    UNSORTED: u32;
    /// The same in the order of the grid. An agent's place in this is its index. See `shared/member`.
    MEMBERS: u32;
    /// The neighbour records, in the order of the grid.
    NEIGHBOURS;
    /// By index: the neighbour records that `move` has made. During a sorting, it holds them by slot.
    STAGED;
    /// By index: the intents.
    SORTED_INTENTS;
    /// The velocity that the model last decided on: by index for solid bodies, and else by slot.
    DECISIONS: Vec2;
    /// By index: two texels of what a behaviour can read of a neighbour.
    SHOWN_TO_BEHAVIOUR;
    /// What `steer` has made of each proposal: by index for solid bodies, and else by slot.
    STEERED_PROPOSALS;
    /// By slot: the velocity before the model's proposal took its place.
    LAST_VELOCITIES: Vec2;
    /// The crowd field: the density, direction and pace in each cell where people are many.
    CROWD: u32;
    /// By index: two texels of the list of each agent's nearest neighbours. See `shared/nearest`.
    NEIGHBOUR_LISTS;
    /// Groups, journeys, sources, routes, probes and the atlas.
    PLANS;
    /// For each node of each goal's tree, what it costs from there and what comes next.
    TREES;
    /// The walls near each cell of a grid.
    WALLS;
}

/// What is always filled again before it is read.
pub const SCRATCH: [&str; 8] = [
    MODEL_COURSES.0,
    BEFORE_PLAN.0,
    RIDING_PARTIES.0,
    PICKS.0,
    COUNTS.0,
    SUMS.0,
    SHOWN_TO_BEHAVIOUR.0,
    LAST_VELOCITIES.0,
];
/// What a sorting fills.
pub const GRID: [&str; 9] = [
    UNSORTED.0,
    MEMBERS.0,
    AWAKE.0,
    STAGED.0,
    WORKGROUPS.0,
    CELLS.0,
    NEIGHBOURS.0,
    SORTED_INTENTS.0,
    NEIGHBOUR_LISTS.0,
];
/// What means nothing once the routes are planned again.
pub const ROUTE_MEMORY: [&str; 5] = [NAVIGATION.0, WALL_FOLLOWERS.0, DELAYS.0, POLICY.0, TREES.0];
/// What no run can go on without.
pub const ESSENTIAL: [&str; 7] =
    [POSITIONS.0, MOTIONS.0, TRAITS.0, ORIGINS.0, PROGRESS.0, TALLIES.0, GAUGES.0];
