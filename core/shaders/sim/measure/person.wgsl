// What has become of one person, for the file `--people`. Times are in seconds, and negative where they have not come.
#import sim/journey
#import sim/measure/gauges

struct Person {
    // Plus one; 0 for someone who has not been seen yet.
    group: u32,
    entered: f32,
    set_out: f32,
    arrived: f32,
    // As in Exit, or NONE.
    exit: u32,
    distance: f32,
    queued: f32,
}

// The times of one who has not yet set out or arrived, and of one who did before the recording began.
const NOT_YET = -1.0;
const UNKNOWN = -2.0;

// By id.
var<storage, read_write> people: array<Person>;
// By slot. `who` is the agent's journey.
var<storage, read_write> before_plan: array<Sighting>;
