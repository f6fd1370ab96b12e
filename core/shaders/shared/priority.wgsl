// Right of way as one word. Of two agents, the one with the lower word goes first.
//
// | Bits  | Meaning                                                              |
// |-------|----------------------------------------------------------------------|
// | 31    | STANDS                                                               |
// | 29-30 | The rank                                                             |
// | 0-28  | A distance as a short float, whose lowest bits (TAG_BITS) hold a tag |
//
// The tag breaks ties. It is the agent's id, or its group under TAGS_GROUP.

const STANDS = 0x80000000u;
const RANK_SHIFT = 29u;
const DISTANCE_BITS = 0x1fffffffu;
const TAG_BITS = select(0xffu, 0xfffu, TAGS_GROUP);

// The ranks, and what the distance means in each.
// It has turned round to let someone out of a passage: see `backing_distance`.
const BACKING_OUT = 0u;
// It is bound for its goal, or gathers round it: the remaining distance.
const TO_GOAL = 1u;
// It is in line for a desk or a barrier, and gives way to passers-by: the distance to the front.
const IN_LINE = 2u;
// It has nowhere to go: zero.
const IDLE = 3u;

const BITS_OF_ONE = 0x3f800000u;

fn priority_of(rank: u32, distance: f32, stands: bool, tag: u32) -> u32 {
    let short_float = (bitcast<u32>(1.0 + clamp(distance, 0.0, 1e9)) - BITS_OF_ONE) << 1u;
    return select(0u, STANDS, stands) | (rank << RANK_SHIFT) | (short_float & ~TAG_BITS) | tag_in(tag);
}

// Of those who back out, whoever is nearest to the way out goes first. That is the one with most distance remaining.
fn backing_distance(remaining: f32) -> f32 {
    const RANGE = 1000.0;
    return RANGE - remaining % RANGE;
}

fn is_standing(priority: u32) -> bool {
    return STANDERS && priority >= STANDS;
}

fn rank_in(priority: u32) -> u32 {
    return (priority & ~STANDS) >> RANK_SHIFT;
}

fn distance_in(priority: u32) -> f32 {
    return bitcast<f32>(((priority & DISTANCE_BITS & ~TAG_BITS) >> 1u) + BITS_OF_ONE) - 1.0;
}

fn tag_in(priority: u32) -> u32 {
    return priority & TAG_BITS;
}

fn stands_in_line(priority: u32) -> bool {
    return is_standing(priority) && rank_in(priority) == IN_LINE;
}

// Whether someone who stands turns to face its way.
fn faces_front(priority: u32) -> bool {
    return stands_in_line(priority) || (AUDIENCES && rank_in(priority) == TO_GOAL);
}

// Whether two agents who are `apart` metres from each other can be bound for the same place.
fn share_a_goal(a: u32, b: u32, apart: f32) -> bool {
    return rank_in(a) == rank_in(b) && abs(distance_in(a) - distance_in(b)) < apart + SAME_GOAL;
}

// Whether the first stands in a gathering or a line for which the second is bound.
fn stands_ahead_of(stander: u32, walker: u32, apart: f32) -> bool {
    return is_standing(stander) && rank_in(stander) != IDLE && share_a_goal(stander, walker, apart);
}
