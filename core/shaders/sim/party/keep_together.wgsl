// Keeps parties together, after Moussaïd et al. (2010). One thread takes one slot. It reads the other members as
// the last plan left them, and writes only its own Company and its own timer, which no other thread reads.
//
// A party walks at the pace of its slowest member. The others take places beside the leader, in rows of up to
// three, and fall into file as a crowd slows the leader. Where walls leave no room to pass a row, each follows
// its own route. Those who get ahead slow down, and wait where they are in nobody's way.
#import shared/nav_mesh
#import shared/navigation
#import sim/party/company
#import sim/party/mates

var<storage> motions: array<Motion>;
var companies: texture_storage_2d<rgba32uint, write>;
var riding_parties: texture_storage_2d<rgba32uint, write>;

// Whether the agent can walk straight to an offset, and stay on its floor.
fn can_walk(offset: vec2f, own: Walker, group: Group) -> bool {
    let point = own.position + offset;
    if BOXED && !LAYERED {
        let room = min(point - world.low, world.low + world.size - point);
        return all((room > vec2f(radius_of(own.traits))) | vec2(WRAP_X, WRAP_Y));
    }
    let mesh = mesh_at(group.mesh, own.position);
    return is_clear_to(point, mesh, locate(mesh, own.position, last_triangle(own.slot)), own.position);
}

// Whether the agent can walk to a point that lies `beside` the leader's line, and leave room to pass on one side of the two.
fn leaves_room(point: vec2f, beside: vec2f, own: Walker, group: Group) -> bool {
    let lane = unit(beside) * NARROWEST_LANE;
    if can_walk(point + lane, own, group) {
        return true;
    }
    return can_walk(point, own, group) && can_walk(point - beside - lane, own, group);
}

// Not on a flight, at a desk that the last member still has to pass, or just past a door or a stair.
fn has_room_to_wait(own: Walker, group: Group, last_journey: u32) -> bool {
    let chart = load_Chart(tile_at(own.position).chart);
    var has_room = !FLOORS || chart.heights.x == chart.heights.y;
    let stage = stage_on(last_journey, group);
    for (var index = 0u; is_service(stage) && index < stage.goal_count; index++) {
        has_room &= distance(goal_at(stage, index).aim_low, own.position) > REGROUPING_ROOM;
    }
    let back = -direction_of(intent_at(own.slot)) * REGROUPING_ROOM;
    var clear_sides = 0u;
    for (var side = -1.0; side <= 1.0; side += 2.0) {
        clear_sides += u32(can_walk(rotated(back, side * TAU / 8.0), own, group));
    }
    return has_room && clear_sides > 0u;
}

// How the agent stands among its companions.
struct Arrangement {
    // Its place when they walk abreast: metres to the left of the leader, and behind the leader.
    abreast: vec2f,
    // The flags for the companions who are beside it.
    beside: u32,
}

// Within a row the members keep the order in which they already are, so a place is a count of those on each side.
fn arrangement_of(own: Walker, group: Group, companions: u32, leader: Mate) -> Arrangement {
    let forward = direction_of(leader.intent);
    let own_forward = direction_of(intent_at(own.slot));
    let width = select(3u, 2u, countOneBits(companions) == 4u);
    // Each pair is for the agent and for the leader.
    let ranks = vec2u(own.traits.id - own.party, firstTrailingBit(companions));
    let before = countOneBits(companions & ((1u << ranks.x) - 1u));
    let rows = vec2f(floor((f32(before) + 0.5) / f32(width)), 0.0);
    let sides = vec2f(0.0, cross2(forward, leader.offset));
    var places = vec2f(0.0);
    var beside = 0u;
    var index = 0.5;
    for (var rest = companions; rest != 0u; rest &= rest - 1u) {
        let other = firstTrailingBit(rest);
        let slot = slot_of_mate(own, group, other);
        let offset = shortest(positions[slot] - own.position);
        let leads = select(sides - cross2(forward, offset), vec2f(0.0), ranks == vec2u(other));
        let signs = sign(select(leads, vec2f(ranks) - f32(other), leads == vec2f(0.0)));
        places += select(vec2f(0.0), 0.5 * signs, rows == vec2f(floor(index / f32(width))));
        beside |= select(0u, beside_flag(own.slot, slot), abs(dot(own_forward, offset)) < abs(cross2(own_forward, offset)));
        index += 1.0;
    }
    return Arrangement(vec2f((places.x - places.y) * ABREAST_DISTANCE, rows.x * ROW_DISTANCE), beside);
}

// The share of its speed at which an agent walks.
fn rate_of(slot: u32) -> f32 {
    return length(velocity_of(motions[slot])) / max(speed_of(intent_at(slot)), 1e-3);
}

// The distances are for bodies of 0.2 m, and grow by this factor with larger ones.
fn size_of(member: Walker) -> f32 {
    return max(radius_of(member.traits) / 0.2, 1.0);
}

fn following(usual: Company, own: Walker, group: Group, companions: u32, leader: Mate, abreast: vec2f) -> Company {
    var company = usual;
    let rank = own.traits.id - own.party;
    if GUIDED && goal_in(leader.walker.state.journey ^ own.state.journey) == 0u && ride_word_of(leader.walker) == ride_word_of(own) {
        company.flags |= SHARES_ROUTE;
        company.detour = navigation[leader.walker.slot].detour;
    }
    if length(leader.offset) > FORMATION_RANGE || (OCCLUDED && !can_walk(leader.offset, own, group)) {
        return company;
    }
    let forward = direction_of(leader.intent);
    let rate = rate_of(leader.walker.slot);
    let in_file = vec2f(0.0, f32(countOneBits(companions & ((1u << rank) - 1u))) * ROW_DISTANCE);
    let place = size_of(leader.walker) * mix(in_file, abreast, smoothstep(FILE_RATE, ABREAST_RATE, rate));
    // From the agent to its place: metres ahead, and to the left.
    let miss = vec2f(dot(forward, leader.offset) - place.y, cross2(forward, leader.offset) + place.x);
    let aim = forward * (FORMATION_LEAD + max(miss.x, 0.0)) + left_of(forward) * miss.y;

    // Near the goal each finds its own way, or it would walk past a small one.
    let leads_on = rank_in(leader.intent.priority) == TO_GOAL && !is_standing(leader.intent.priority)
        && rate > SLOWED_RATE && leader.intent.remaining > FORMATION_LEAD + ROW_DISTANCE;
    if leads_on && leaves_room(aim, left_of(forward) * place.x, own, group) {
        company.flags |= IN_FORMATION;
        company.heading = unit(aim);
        company.haste = clamp(1.0 + miss.x / FORMATION_LEAD, HANGING_BACK, select(CATCHING_UP, usual.haste, usual.haste < 1.0));
    } else if dot(leader.offset, forward) > 0.0 && length(leader.offset) > 2.0 * ABREAST_DISTANCE && !is_backing_out(leader.intent) {
        company.flags |= SEES_LEADER_LEAVE;
        company.heading = unit(leader.offset);
    }
    return company;
}

// Members who are far apart each choose a lift and board it for themselves.
fn riding_party(own: Walker, group: Group, survey: Survey) -> vec4u {
    let ranks = survey.near | (1u << (own.traits.id - own.party));
    let word = ride_word_of(mate_of(own, group, firstTrailingBit(ranks)).walker);
    // They board together, so each must have chosen the same as the leader, and wait for it.
    var is_gathered = true;
    for (var rest = ranks; rest != 0u; rest &= rest - 1u) {
        let mate = mate_of(own, group, firstTrailingBit(rest));
        let is_near = length(mate.offset) < CALLING_DISTANCE + f32(survey.count) * ROW_DISTANCE;
        let is_there = cleared_barrier(mate.intent) == AT_LANDING_ID && (is_near || is_standing(mate.intent.priority));
        is_gathered &= ride_word_of(mate.walker) == word && (is_there || (is_near && can_walk(mate.offset, own, group)));
    }
    return vec4u(word, ranks, bitcast<u32>(max(survey.largest_radius, radius_of(own.traits))), u32(is_gathered));
}

fn company_for(own: Walker, group: Group, survey: Survey) -> Company {
    var company = alone_at(survey.slowest * pow(PARTY_PACE, f32(min(survey.count, 3u) - 1u)));
    if activity_of(own) == WAITING && survey.is_left_behind {
        progress[own.slot].timer = clock.time;
    }
    if !is_travelling(activity_of(own)) || !has_journey(own, group) || trip_in(ride_word_of(own)).phase >= HAS_PLACE {
        return company;
    }

    let rank = own.traits.id - own.party;
    let spread = PARTY_SLACK + f32(survey.count - 1u) * ROW_DISTANCE;
    let excess = survey.to_last - spread;
    company.haste = mix(1.0, HANGING_BACK, saturate(excess / REGROUPING_DISTANCE));
    if survey.last == rank && survey.to_farthest > spread {
        company.haste = CATCHING_UP;
    }
    if excess > select(REGROUPING_DISTANCE, 0.0, activity_of(own) == WAITING_FOR_PARTY) {
        let may_wait = activity_of(own) == WAITING_FOR_PARTY || has_room_to_wait(own, group, survey.last_journey);
        company.flags |= select(0u, SHOULD_WAIT, may_wait);
    }
    let leader = survey.leader;
    let arrangement = arrangement_of(own, group, survey.companions, leader);
    if leader.walker.slot != own.slot {
        company = following(company, own, group, survey.companions, leader, arrangement.abreast);
    }
    company.flags |= select(0u, arrangement.beside, rate_of(own.slot) > FILE_RATE);
    return company;
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let own = walker_in(slot, positions[slot]);
    var company = alone_at(own.speed);
    if own.party_size > 1u && own.speed > 0.0 {
        let group = group_at(group_of(own.traits));
        let survey = survey_of(own, group);
        company = company_for(own, group, survey);
        if CARRIERS {
            textureStore(riding_parties, texel_of(slot), riding_party(own, group, survey));
        }
    }
    textureStore(companies, texel_of(slot), packed_company(company));
}
