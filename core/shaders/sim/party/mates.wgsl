// What an agent learns by looking at the other members of its party.
#import shared/intent_table
#import sim/carriers/rides
#import sim/journey

var<storage> rides: array<Ride>;

// Another member, or the agent itself.
struct Mate {
    walker: Walker,
    intent: Intent,
    // In the plan, from the agent.
    offset: vec2f,
}

fn slot_of_mate(own: Walker, group: Group, rank: u32) -> u32 {
    return slot_beside(own.slot, own.party + rank - own.traits.id, group);
}

fn mate_of(own: Walker, group: Group, rank: u32) -> Mate {
    let slot = slot_of_mate(own, group, rank);
    let theirs = traits[slot];
    let position = select(VACANT, positions[slot], theirs.id == own.party + rank);
    let state = Progress(progress[slot].journey, 0.0, 0.0);
    let walker = Walker(slot, theirs, position, theirs.speed * world.pace, state, own.party, own.party_size);
    return Mate(walker, intent_at(slot), shortest(beside(own.position, position) - own.position));
}

fn ride_word_of(member: Walker) -> u32 {
    return select(0u, rides[member.slot].word, CARRIERS && rides[member.slot].who == member.traits.id + 1u);
}

// A member whom a program has halted, or has sent somewhere else, is no longer with the others.
fn walks_with(own: Walker, mate: Walker) -> bool {
    var is_with = is_present(mate.position) && mate.speed > 0.0;
    if OWN_GOALS && is_with && (is_redirected(own.state.journey) || is_redirected(mate.state.journey)) {
        let differences = own.state.journey ^ mate.state.journey;
        is_with = stage_in(differences) == 0u && goal_in(differences) == 0u && all(start_of(own) == start_of(mate));
    }
    return is_with;
}

// Nobody waits for a member who is behind a closed door, which may never open.
fn is_cut_off(mate: Mate) -> bool {
    return activity_of(mate.walker) == AT_BARRIER
        && (cleared_barrier(mate.intent) == CLOSED_DOOR_ID || !is_standing(mate.intent.priority));
}

// How many stages a member is ahead of another. On a journey that repeats, the first stage follows the last.
fn stages_ahead(mate: Mate, other: Mate, group: Group) -> i32 {
    let stages = vec2u(stage_in(mate.walker.state.journey), stage_in(other.walker.state.journey));
    if !JOURNEYS || stages.x == stages.y {
        return 0;
    }
    let follows = load_Stage(group.stages + stages.y * Stage_WORDS).next == stages.x;
    let precedes = load_Stage(group.stages + stages.x * Stage_WORDS).next == stages.y;
    // Where each of two stages leads to the other, the one who has just begun its stage is ahead.
    let in_a_ring_of_two = select(-1, 1, mate.intent.remaining > other.intent.remaining);
    return select(select(select(i32(stages.x) - i32(stages.y), -1, precedes), 1, follows), in_a_ring_of_two, follows && precedes);
}

// Metres between two agents, which on different floors include the difference in height.
fn distance_between(own: Walker, mate: Mate) -> f32 {
    var rise = 0.0;
    if FLOORS {
        rise = height_on(load_Chart(tile_at(mate.walker.position).chart), mate.walker.position)
            - height_on(load_Chart(tile_at(own.position).chart), own.position);
    }
    return length(mate.offset) + 2.0 * abs(rise);
}

struct Survey {
    // The members who are with it, counting itself, and the speed of the slowest.
    count: u32,
    slowest: f32,
    // The rank of the one who is last on the journey, and the metres to that one. All members agree on who
    // that is, and it waits for nobody, so a party cannot wait for itself.
    last: u32,
    last_journey: u32,
    to_last: f32,
    // The metres to the farthest.
    to_farthest: f32,
    // A bit for each rank that is under way on the same stage and floor. The first of those leads.
    companions: u32,
    leader: Mate,
    // The same for those of them who could board a lift with it.
    near: u32,
    largest_radius: f32,
    // Someone has already gone on to the next stage.
    is_left_behind: bool,
}

fn survey_of(own: Walker, group: Group) -> Survey {
    var survey = Survey(0u, FAR, own.traits.id - own.party, own.state.journey, 0.0, 0.0, 0u, Mate(), 0u, 0.0, false);
    var first: Mate;
    // How far the last one is behind the first member: in stages, and then in metres to go.
    var lag = vec2f(-FAR);
    var stages = vec2i(0, -256);
    for (var rank = 0u; rank < own.party_size; rank++) {
        let mate = mate_of(own, group, rank);
        if !walks_with(own, mate.walker) {
            continue;
        }
        if survey.count == 0u {
            first = mate;
        }
        survey.count++;
        survey.slowest = min(survey.slowest, mate.walker.speed);
        let activity = activity_of(mate.walker);
        let ahead = stages_ahead(mate, first, group);
        stages = vec2i(select(stages.x, ahead, mate.walker.slot == own.slot), max(stages.y, ahead));
        let apart = distance_between(own, mate);
        survey.to_farthest = max(survey.to_farthest, apart);
        // On the way to a lift, the remaining distance is only that to its landing.
        let phase = trip_in(ride_word_of(mate.walker)).phase;
        let before_ride = select(0.0, 0.2 * f32(4u - phase), phase != NOT_RIDING);
        let behind = vec2f(before_ride - f32(ahead), select(mate.intent.remaining, -1.0, is_lingering(activity)));
        if !is_cut_off(mate) && (behind.x > lag.x || (behind.x == lag.x && behind.y > lag.y)) {
            lag = behind;
            survey.last = rank;
            survey.last_journey = mate.walker.state.journey;
            survey.to_last = apart;
        }
        let is_on_same_stage = stage_in(mate.walker.state.journey ^ own.state.journey) == 0u;
        let is_companion = is_on_same_stage && is_travelling(activity) && phase < HAS_PLACE && share_a_chart(mate.walker.position, own.position);
        if is_companion && survey.companions == 0u {
            survey.leader = mate;
        }
        survey.companions |= u32(is_companion) << rank;
        let is_near = is_companion && !is_cut_off(mate) && apart < BARRIER_SIGHT;
        survey.near |= u32(is_near) << rank;
        survey.largest_radius = max(survey.largest_radius, radius_of(mate.walker.traits));
    }
    survey.is_left_behind = stages.y > stages.x;
    return survey;
}
