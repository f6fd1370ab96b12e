// Marks those who wanted to walk since this last ran, yet got nowhere. One thread takes one slot.
#import shared/agent
#import shared/atlas
#import shared/intent_table
#import sim/measure/gauges

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> progress: array<Progress>;
var<storage, read_write> anchors: array<Sighting>;

// Metres; the manual defines `stuck` by it.
const LEAST_PROGRESS = 0.5;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    let anchor = anchors[slot];
    let activity = activity_in(progress[slot].journey);
    let intent = intent_at(slot);
    // A closed door may never open, unlike a signal or a desk.
    let has_its_turn_coming = stands_in_line(intent.priority) && cleared_barrier(intent) != CLOSED_DOOR_ID;
    let walks = is_present(position) && activity != PREMOVEMENT && activity != WAITING_FOR_PARTY && !is_lingering(activity)
        && traits[slot].speed > 0.0 && !has_its_turn_coming;
    let who = select(0u, traits[slot].id + 1u, walks);
    let is_stuck = walks && (anchor.who & ~IS_STUCK) == who
        && length(shortest(position - beside(position, vec2f(anchor.x, anchor.y)))) < LEAST_PROGRESS;
    anchors[slot] = Sighting(position.x, position.y, who | select(0u, IS_STUCK, is_stuck));
}
