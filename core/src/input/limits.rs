//! The stated limits on input. docs/scenario.md lists them; a test keeps the two in step.

/// A map, a namelist or a query file.
pub const FILE_BYTES: u64 = 64 << 20;
pub const SCENARIO_BYTES: u64 = 4 << 20;
/// A saved state, packed or not.
pub const STATE_BYTES: u64 = 8 << 30;
/// Brackets within brackets, and DXF blocks within blocks.
pub const NESTING: usize = 32;
pub const VERTICES: usize = 1_000_000;
/// Elements, references and tags of an OpenStreetMap extract, most of which block nothing.
pub const OSM_ITEMS: usize = 8_000_000;
/// On a map with more, quickest routing chooses only the place within a street.
pub const QUICKEST_CORNERS: usize = 250_000;
pub const RASTER_CELLS: usize = 1 << 24;
/// Metres across. At the rim of such a world an `f32` still resolves a millimetre.
pub const WORLD_SIDE: f64 = 32_000.0;
/// Metres from zero; survey coordinates with a zone prefix reach 6e7.
pub const COORDINATE: f64 = 1e9;
pub const AGENTS: u32 = 100_000_000;
/// Metres a second.
pub const SPEED: f64 = 100.0;
pub const GROUPS: usize = 4096;
/// Waypoints of a journey, goals of a choice, targets of a tour: each is a byte on the GPU.
pub const STAGES_AND_GOALS: usize = 250;
/// Besides the ground.
pub const FLOORS: usize = 1024;
pub const FLIGHTS: usize = 4096;
/// Each lift is a bit on the GPU.
pub const LIFTS: usize = 32;
pub const TRAINS: usize = 64;
/// The floors that all lifts serve, added up; and the doors of all trains.
pub const LANDINGS: usize = 256;
pub const LIFT_CAPACITY: u32 = 200;
pub const ZONES: usize = 1024;
/// The queues of all services, and the points that one queue leads to.
pub const QUEUES: usize = 1024;
pub const DESKS: usize = 32;
/// The different lists that groups `avoid`: each is a bit on the GPU.
pub const AVOIDED_SETS: usize = 24;
pub const DOORS: usize = 256;
pub const EVENTS: usize = 10_000;
/// Of one timetable with its repetitions, and of one table of rates with its own.
pub const TIMES: usize = 10_000;
/// Of a tabulated draw, and of a table of rates.
pub const TABLE_ROWS: usize = 1024;
/// The members of one party.
pub const PARTY: usize = 16;
/// The goals of all groups at which arrivals are counted one by one.
pub const EXITS: usize = 8192;
pub const PLACES: usize = 1024;
/// A saved scenario holds the table, so it must be well under `SCENARIO_BYTES`.
pub const DEMAND_BYTES: u64 = 1 << 20;
pub const SIGNALS: usize = 256;
/// Points of a camera path.
pub const SHOTS: usize = 1024;
/// Lines, and areas, to measure.
pub const PROBES: usize = 64;
/// Simulated seconds.
pub const DURATION: f64 = 1e6;
/// A behaviour's code; and its operations, with each call written out and each loop counted once.
pub const CODE_BYTES: usize = 32 << 10;
pub const CODE_OPERATIONS: u32 = 8000;
/// An array or a struct in that code.
pub const CODE_TYPE_BYTES: u32 = 1024;
/// Of all loops in one call of a behaviour's function. An iteration counts once for each so many operations.
pub const LOOP_ITERATIONS: u32 = 4096;
pub const OPERATIONS_AN_ITERATION: u32 = 64;
pub const BEHAVIOUR_PARAMETERS: usize = 32;
/// The nearest ones, which it sees.
pub const BEHAVIOUR_NEIGHBOURS: u32 = 32;
