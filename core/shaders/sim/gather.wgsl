// Marks what each agent has come up against, for the planner's next run. One thread takes one agent, and
// writes only its own marks.
//
// - Others who stand nearer to the same place: round its goal, before a stage, at a red signal or at a door.
//   The planner then lets it stand too, so a gathering grows ring by ring.
// - People who are coming out of the door before it.
// - Someone for whom it must back out of a passage.
#import shared/doorways
#import shared/member
#import shared/neighbour_visit
#import shared/walls
#import sim/taking_turns
#import sim/tallies

var<storage, read_write> progress: array<Progress>;

struct Accumulator {
    near: Walls,
    intent: Intent,
    radius: f32,
    gap: f32,
    has_met: bool,
    standoff: Standoff,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let apart = length(neighbour.position);
    let gap = apart - found.radius - radius_at(neighbour);
    if weight > 0.0 && gap < found.gap && sees(found.near, neighbour.position) {
        let theirs = intent_in(texel_in(sorted_intents, other));
        // Someone in line may be heading sideways or back, to leave a lane.
        let is_in_front = dot(direction_of(found.intent), neighbour.position) > IN_FRONT * apart
            || rank_in(found.intent.priority) == IN_LINE;
        let is_nearer = distance_in(theirs.priority) < distance_in(found.intent.priority);
        found.has_met |= is_in_front && is_nearer && stands_ahead_of(theirs.priority, found.intent.priority, apart);
        if OCCLUDED && gap < BACKING_GAP {
            found.standoff = with_facing(found.standoff, found.intent, theirs, neighbour.position);
        }
    }
}

// The gap within which others concern an agent, or 0 if it just walks on.
fn gap_of_concern(own: Member, activity: u32) -> f32 {
    let priority = own.intent.priority;
    let is_held_up = is_blocked(own.intent) || is_backing_out(own.intent);
    if is_travelling(activity) {
        let in_line = closed_up(WAITING_GAP + select(0.0, MOVING_UP_GAP, is_standing(priority)), own.urgency);
        return select(select(0.0, GATHERING_GAP, is_held_up), in_line, rank_in(priority) == IN_LINE);
    }
    let in_audience = mix(FRONT_ROW_GAP, BACK_ROW_GAP, saturate(distance_in(priority) / AUDIENCE_DEPTH));
    let is_in_audience = AUDIENCES && is_lingering(activity) && rank_in(priority) == TO_GOAL;
    return select(0.0, select(closed_up(in_audience, own.urgency), GATHERING_GAP, is_held_up), is_in_audience);
}

// Whether people are coming out of the nearest way in.
fn meets_leavers(position: vec2f) -> bool {
    let way_in = nearest_doorway(position, IS_WAY_IN);
    return way_in.flags != 0u && atomicLoad(&tallies[LAST_LEAVERS + way_in.door]) == clock.tick + 1u;
}

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if !is_present(own.position) {
        return;
    }
    if DOORWAYS && meets_leavers(own.position) {
        progress[own.slot].journey |= HAS_MET_LEAVERS;
    }
    let gap = gap_of_concern(own, activity_in(progress[own.slot].journey));
    if gap == 0.0 {
        return;
    }
    let near = walls_near(own.position, own.radius + world.usual_radius + gap);
    var found = Accumulator(near, own.intent, own.radius, gap, false, NO_STANDOFF);
    visit_others(&found, search_contacts(own.centre, own.radius, gap));
    let mark = select(HAS_MET_GATHERING, HAS_MET_LINE, rank_in(own.intent.priority) == IN_LINE);
    let journey = with_flag(progress[own.slot].journey, mark, found.has_met);
    let backs_out = OCCLUDED && must_back_out(found.standoff, own.intent, own.position, own.velocity, own.body_radius);
    progress[own.slot].journey = with_flag(journey, MUST_BACK_OUT, backs_out);
}
