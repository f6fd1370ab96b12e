// An agent as the passes see it that have a thread for each, in the order of the grid. For solid bodies
// all but the motion is read in that order too, so that threads which run together read memory that lies together.
#import shared/intent_table
#import shared/neighbour_search

var members: WordTable;
var<storage> traits: array<Traits>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;

struct Member {
    // Its place in the order of the grid if bodies are solid, and else its slot.
    index: u32,
    slot: u32,
    position: vec2f,
    // The centre for its searches, which is the position in its neighbour record. That stays on this side
    // of a seam or a join until the next sorting.
    centre: vec2f,
    // The radius of its solid core, which others cannot enter, and that of its body, which walls cannot. They
    // differ only for someone with urgency.
    radius: f32,
    body_radius: f32,
    urgency: f32,
    group: u32,
    velocity: vec2f,
    intent: Intent,
}

fn member_in_slot(slot: u32) -> Member {
    let position = positions[slot];
    let own = traits[slot];
    let radius = radius_of(own);
    return Member(slot, slot, position, position, radius, radius, 0.0, group_of(own), velocity_of(motions[slot]), intent_at(slot));
}

// Someone who has left since the last sorting is still a member, but is not present.
fn member_at(index: u32) -> Member {
    let slot = slot_in(word_at(members, index));
    if !SOLID {
        return member_in_slot(slot);
    }
    let record = neighbour_at(index);
    let position = select(record.position, positions[slot], HAS_SEAMS);
    let intent = intent_in(texel_in(sorted_intents, index));
    let core = radius_at(record);
    let body = select(core, radius_of(traits[slot]), URGENT);
    let urgency = select(0.0, saturate((1.0 - core / body) * (1.0 / COMPRESSION)), URGENT);
    let group = group_of(traits[slot]);
    return Member(index, slot, position, record.position, core, body, urgency, group, velocity_of(motions[slot]), intent);
}
