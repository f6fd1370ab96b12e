// The state of an agent who enters during a run, in a slot that another may have had.
#import shared/agent
#import shared/navigation

var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;
var<storage, read_write> traits: array<Traits>;
var<storage, read_write> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

fn enter(slot: u32, own: Traits, origin: Origin, heading: u32, sets_out: f32) {
    positions[slot] = vec2f(origin.x, origin.y);
    motions[slot] = Motion(0.0, 0.0, heading);
    traits[slot] = own;
    origins[slot] = origin;
    progress[slot] = first_progress(origin.time, sets_out);
    if ROUTED || GUIDED {
        navigation[slot] = Navigation();
    }
}
