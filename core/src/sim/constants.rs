//! The constants that the engine's Rust and WGSL share. Every shader may use them.

use glam::Vec3;

use super::activity::Activity;
use crate::{
    gpu, gpu::shared_constants, input::limits, route, scenario, scenario::level_of_service::Scale,
};

const _: () = assert!(
    2 * limits::FLIGHTS + limits::ZONES < FIRST_LANDING_ID as usize,
    "the ids of barriers must differ"
);
const _: () = assert!(limits::STAGES_AND_GOALS + 2 <= REDIRECTED as usize && REDIRECTED + 1 < STAY);

shared_constants! {
    SHARED;

    /// The width of the images that hold tables.
    TEXELS_A_ROW: u32 = gpu::TEXELS_A_ROW;
    /// In place of an index that does not exist.
    NONE: u32 = route::NONE;
    /// Farther than anything, yet safe to square.
    FAR: f32 = 1e18;
    /// The share of a tick by which a time may be early and still count as reached.
    TIME_SLACK: f64 = 0.01;
    /// Entries of the prefix sum that one thread takes.
    SCAN_BLOCK: u32 = 64;
    /// The bits of an index or a slot, where agents have neighbour lists.
    LISTED_BITS: u32 = 0xff_ffff;

    // An agent's packed words; shaders/shared/agent.wgsl has their tables.

    /// Metres for each unit of a stored radius.
    RADIUS_STEP: f64 = scenario::placement::RADIUS_STEP;
    /// A stored radius.
    RADIUS_BITS: u32 = 0xffff;
    /// Where the group lies in `Traits::radius_and_group`.
    GROUP_SHIFT: u32 = 16;
    /// The stage in `Progress::journey`.
    STAGE_BITS: u32 = 0xff;
    /// Where the goal lies in it.
    GOAL_SHIFT: u32 = 8;
    /// The goal of one who has not chosen yet; all of its bits.
    GOAL_NOT_CHOSEN: u32 = 0xff;
    /// Where the activity lies in it.
    ACTIVITY_SHIFT: u32 = 16;
    /// The activity's bits.
    ACTIVITY_BITS: u32 = 0xf << ACTIVITY_SHIFT;
    /// It has been counted as arrived.
    HAS_ARRIVED: u32 = 1 << 20;
    /// It stands in its place in a queue, or at its desk.
    IS_IN_PLACE: u32 = 1 << 21;
    /// At the last plan it was blocked by those who stand round its goal.
    HAS_MET_GATHERING: u32 = 1 << 22;
    /// The same for those who stand before a red signal or a closed door.
    HAS_MET_LINE: u32 = 1 << 23;
    /// At the last plan, people were coming out of the door that it is going in by.
    HAS_MET_LEAVERS: u32 = 1 << 24;
    /// At the last plan it had to back out of a passage for someone who comes the other way.
    MUST_BACK_OUT: u32 = 1 << 25;
    /// Where the closed doors that it has seen lie in `Progress::journey`.
    SEEN_DOORS_SHIFT: u32 = 29;
    /// Doors are told apart by this many bits. If more doors close, several share a bit.
    SEEN_DOOR_COUNT: u32 = 3;

    // The activities, which `Activity` explains.

    /// See [`Activity::Walking`].
    WALKING: u32 = Activity::Walking as u32;
    /// See [`Activity::Premovement`].
    PREMOVEMENT: u32 = Activity::Premovement as u32;
    /// See [`Activity::Riding`].
    RIDING: u32 = Activity::Riding as u32;
    /// See [`Activity::AtBarrier`].
    AT_BARRIER: u32 = Activity::AtBarrier as u32;
    /// See [`Activity::Waiting`].
    WAITING: u32 = Activity::Waiting as u32;
    /// See [`Activity::Staying`].
    STAYING: u32 = Activity::Staying as u32;
    /// See [`Activity::Queuing`].
    QUEUING: u32 = Activity::Queuing as u32;
    /// See [`Activity::Called`].
    CALLED: u32 = Activity::Called as u32;
    /// See [`Activity::BeingServed`].
    BEING_SERVED: u32 = Activity::BeingServed as u32;
    /// See [`Activity::WaitingForParty`].
    WAITING_FOR_PARTY: u32 = Activity::WaitingForParty as u32;

    // The table of plans.

    /// The bits of a member's rank in its party.
    PARTY_BITS: u32 = limits::PARTY.ilog2();
    /// The steps between the quantiles of the normal distribution, with which the table begins.
    QUANTILE_STEPS: usize = scenario::QUANTILE_STEPS;
    /// The kind of a `Draw` that is uniform.
    UNIFORM: u32 = 0;
    /// A normal one.
    NORMAL: u32 = 1;
    /// Its curve gives the value for each share.
    QUANTILES: u32 = 2;
    /// It is a wait, and its curve gives the end for each time of arrival.
    TIMETABLE: u32 = 3;
    /// The stage after the last, for those who leave.
    LEAVE: u32 = 255;
    /// The same for those who stay.
    STAY: u32 = 254;
    /// Past those of the longest journey: the stage of one whom a program has sent somewhere, to leave
    /// there. The next is for those who stay.
    REDIRECTED: u32 = 252;
    /// A goal that is reached within some distance of a point.
    POINT: u32 = 0;
    /// A goal that is reached by entering it.
    REGION: u32 = 1;
    /// A goal that is never reached.
    DIRECTION: u32 = 2;
    /// A group that takes the shortest route.
    SHORTEST_ROUTE: u32 = 0;
    /// A group that takes the quickest.
    QUICKEST_ROUTE: u32 = 1;
    /// A group that the model gives its direction, and the engine no way.
    BY_MODEL: u32 = 2;
    /// The kind of a group's target where it has none.
    NO_TARGET: u32 = 0;
    /// The target is a point.
    AT_POINT: u32 = 1;
    /// The target is the mouse.
    AT_POINTER: u32 = 2;
    /// The target is a group.
    AT_GROUP: u32 = 3;
    /// The twin of a side of the navigation mesh at which a wrapped world goes on.
    SEAM: u32 = NONE - 1;
    /// The cost-to-go from which down a visibility cone is one of parallel rays.
    BEAM: f32 = -1.0;
    /// Where a cone's penalty lies in its word, above its triangle.
    PENALTY_SHIFT: u32 = 23;
    /// Metres: the unit of `OwnRoute::onto_mesh`.
    FARTHEST_OFF_MESH: f64 = 32.0;

    /// The toll for passing a closed door, in metres. A penalty counts in these.
    CLOSED_DOOR: f64 = route::CLOSED_DOOR;
    /// The toll for going against a one-way patch, in metres.
    WRONG_WAY: f64 = route::WRONG_WAY;
    /// Metres outside a visibility cone from which the way into it may be barred.
    CONE_SLACK: f64 = route::CONE_SLACK;

    // Joins and barriers.

    /// Metres within which a join or a barrier is sure to be listed; for a join, beyond the widths of
    /// two bodies.
    JOIN_REACH: f64 = 5.0;
    /// A barrier's flag: an escalator lies beyond.
    ESCALATOR: u32 = 1 << 2;
    /// That escalator runs toward the barrier.
    EXIT_ONLY: u32 = 1 << 3;
    /// A one-way zone lies beyond, and leads toward the barrier.
    ONE_WAY_EXIT: u32 = 1 << 4;
    /// It is the door of a lift or a train, and stops the whole body.
    CAR_DOOR: u32 = 1 << 5;
    /// The id of the first landing's door, past those of all flights and zones.
    FIRST_LANDING_ID: u32 = 1 << 15;
    /// From this flag on, each stands for one list of what groups avoid.
    FIRST_AVOIDED: u32 = 1 << 8;
    /// A doorway's flag: its door is closed.
    IS_CLOSED: u32 = 1;
    /// It is on the inside of its door.
    IS_WAY_OUT: u32 = 1 << 1;
    /// It is on the outside.
    IS_WAY_IN: u32 = 1 << 2;
    /// It is the kerb of a signal.
    IS_KERB: u32 = 1 << 3;
    /// Its lane is on the left, or on the right where people keep left.
    IS_ONE_SIDED: u32 = 1 << 4;

    // The counters of a queue. The agents report in those before `NEXT_ISSUED`, which each plan empties.

    /// Words for each queue.
    QUEUE_WORDS: usize = 17;
    /// The best bid to join it.
    BID: usize = 0;
    /// The slot plus one of the agent who is called next.
    FIRST_IN_LINE: usize = 1;
    /// A bit for each desk that this agent can use.
    DESKS_OF_FIRST: usize = 2;
    /// A bit for each desk that is taken.
    BUSY_DESKS: usize = 3;
    /// Those who are in line.
    COUNTED: usize = 4;
    /// The number of the next ticket.
    NEXT_ISSUED: usize = 5;
    /// The number that is called next.
    NEXT_CALLED: usize = 6;
    /// How many desks were taken at the last plan.
    AT_DESKS: usize = 7;
    /// How many were left in line.
    QUEUE_LENGTH: usize = 8;
    /// The most that ever were.
    LONGEST_QUEUE: usize = 9;
    /// Those who have been called.
    WAITS_ENDED: usize = 10;
    /// The sum of their waits, in two words, in units of travel time.
    WAIT_SUM: usize = 11;
    /// The longest of those.
    LONGEST_WAIT: usize = 13;
    /// Those who have been served.
    SERVED: usize = 14;
    /// The time before which nobody is called, as a float.
    NEXT_CALL: usize = 15;
    /// Of a service's first queue: the most who ever stood in all its queues together.
    PEAK_QUEUING: usize = 16;

    // What the agents report at a landing. Each plan empties these words.

    /// Words for each landing.
    LANDING_WORDS: usize = 12;
    /// The best bid for a place.
    BEST_BID: usize = 0;
    /// Bit 0: someone is ready to go up. Bit 1: down.
    CALLS: usize = 1;
    /// Those who are ready.
    READY: usize = 2;
    /// Those who are ready or on their way there, their share of a car in `FULL_LOAD`, and their metres to go.
    COMING: usize = 3;
    /// See `COMING`.
    COMING_LOAD: usize = 4;
    /// See `COMING`.
    COMING_METRES: usize = 5;
    /// Those who have a place and are not yet inside.
    ENTERING: usize = 6;
    /// Those who are getting off.
    LEAVING: usize = 7;
    /// The riders who are bound for it.
    BOUND_HERE: usize = 8;
    /// At a lift's first landing: the load of all who have a place in the car.
    CAR_LOAD: usize = 9;
    /// And a bit for each of the car's spots that is taken.
    TAKEN_SPOTS: usize = 10;
    /// Those who have just lost their place.
    LOST_PLACES: usize = 11;
    /// The load of a full car.
    FULL_LOAD: u32 = 1 << 15;
    /// The most places at which the riders of a car stand.
    SPOTS_A_CAR: u32 = 32;
    /// The most lifts.
    MOST_LIFTS: usize = limits::LIFTS;
    /// Units of a carrier's summed waiting time in a second.
    CARRIER_WAIT_UNITS: f64 = 20.0;

    /// Metres a cell of the crowd field.
    FIELD_CELL: f64 = 1.0;
    /// The bits of an entry of that field which tell whose it is.
    FIELD_TAG_BITS: u32 = 12;

    // The tallies: a block for all, a block for each group, the queues' counters, a word for each door,
    // the landings' reports, the exits' counters, then each group's histogram.

    /// Words in a block.
    TALLIES_A_BLOCK: usize = 8;
    /// Of all: those who left on arrival.
    LEFT: usize = 0;
    /// Of all: those whom an event removed.
    REMOVED: usize = 1;
    /// Of all: the step after which the latest agent was gone.
    LAST_STEP: usize = 2;
    /// Of all: a sum of hashes of who went, when and where, so that an empty world still tells.
    DIGEST: usize = 3;
    /// Of a group: those whom its source has let in.
    SPAWNED: usize = 0;
    /// Of a group: those who have arrived.
    ARRIVED: usize = 1;
    /// Of a group: the sum of its travel times, in two words.
    TRAVEL_SUM: usize = 2;
    /// Of a group: the longest travel time.
    LONGEST: usize = 4;
    /// Of a group: the shortest, with its bits inverted.
    SHORTEST: usize = 5;
    /// Of a group: where its source goes on looking for a free slot.
    SLOT_CURSOR: usize = 6;
    /// Of a group: the same for a free spawn point.
    POINT_CURSOR: usize = 7;
    /// Units of travel time in a second.
    TRAVEL_TIME_UNITS: f64 = 100.0;
    /// Past the blocks of as many groups as there can be, so that groups can be added during a run.
    QUEUE_COUNTERS: usize = TALLIES_A_BLOCK * (1 + limits::GROUPS);
    /// Past the counters of as many queues as there can be. For each door, the tick after the last at which
    /// someone was on the way out through it. Only that tick reads it.
    LAST_LEAVERS: usize = QUEUE_COUNTERS + QUEUE_WORDS * limits::QUEUES;
    /// Past those.
    LANDING_REPORTS: usize = LAST_LEAVERS + limits::DOORS;
    /// Past the reports at as many landings as lifts and trains can have.
    EXIT_COUNTERS: usize = LANDING_REPORTS + LANDING_WORDS * 2 * limits::LANDINGS;
    /// Words for each exit.
    EXIT_WORDS: usize = 3;
    /// Of an exit: those who have arrived there.
    USERS: usize = 0;
    /// When the first did, in units of travel time and with its bits inverted.
    FIRST_USE: usize = 1;
    /// When the last did.
    LAST_USE: usize = 2;
    /// Past the counters of as many exits as are counted.
    HISTOGRAMS: usize = EXIT_COUNTERS + EXIT_WORDS * limits::EXITS;
    /// A histogram has this many bins for each doubling of the time.
    BINS_A_DOUBLING: usize = 128;
    /// Bins in a histogram.
    TRAVEL_BINS: usize = 21 * BINS_A_DOUBLING;

    // The gauges. Each census takes those before `CLOSEST` afresh.

    /// The agents who are present.
    PRESENT: usize = 0;
    /// The sum of their speeds.
    SPEEDS: usize = 1;
    /// The sum of one plus their headings' x.
    HEADINGS_X: usize = 2;
    /// The same for y.
    HEADINGS_Y: usize = 3;
    /// Those who are stuck.
    STUCK: usize = 4;
    /// `FARTHEST` less the smallest gap so far, in units of `RADIUS_STEP`; 0 for none.
    CLOSEST: usize = 5;
    /// Two for each line, forward and back; then two for each area, agent-ticks and their speeds.
    PROBES: usize = 6;
    /// The most areas.
    MOST_AREAS: usize = limits::PROBES;
    /// The widest gap that is measured, in units of `RADIUS_STEP`.
    FARTHEST: f64 = 20_000.0;
    /// Units of a summed speed in 1 m/s.
    SPEED_UNITS: f64 = 1000.0;
    /// Units of a summed heading in 1.
    HEADING_UNITS: f64 = 4096.0;
    /// Each doubling of the ticks has room for 2 to this power of a line's moments.
    MOMENT_BITS: u32 = 9;
    /// So many cover all ticks.
    MOMENTS_A_LINE: usize = 32 << MOMENT_BITS;

    // A ground map: a header, then a count for each cell from the south-west.

    /// The word that holds the number of columns.
    MAP_COLUMNS: usize = 0;
    /// The number of rows.
    MAP_ROWS: usize = 1;
    /// Cells a metre, as a float.
    MAP_SCALE: usize = 2;
    /// How many walkable cells have been counted at all.
    MAP_COVERED: usize = 3;
    /// How many times the counting ran.
    MAP_ROUNDS: usize = 4;
    /// Where the cells begin.
    MAP_CELLS: usize = 5;
    /// Densities are summed in multiples of this, in persons/m².
    DENSITY_STEP: f64 = 1.0 / 16.0;
    /// Persons/m² at which each level of service ends on a walkway: A to C, and D to F.
    ROOMY_WALKWAY: Vec3 = Scale::Walkway.densities()[0];
    /// See `ROOMY_WALKWAY`.
    TIGHT_WALKWAY: Vec3 = Scale::Walkway.densities()[1];
    /// The same on stairs.
    ROOMY_STAIRS: Vec3 = Scale::Stairs.densities()[0];
    /// See `ROOMY_STAIRS`.
    TIGHT_STAIRS: Vec3 = Scale::Stairs.densities()[1];
    /// The same for those who stand and wait.
    ROOMY_QUEUE: Vec3 = Scale::Queue.densities()[0];
    /// See `ROOMY_QUEUE`.
    TIGHT_QUEUE: Vec3 = Scale::Queue.densities()[1];
    /// Set in the cells where nobody can walk.
    BLOCKED: u32 = 1 << 31;
}
