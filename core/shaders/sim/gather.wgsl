// Marks each blocked agent who has come up against others who stand nearer to the same place: round its
// goal, or before a red signal. The planner then lets it stand too, so a gathering grows ring by ring.
// One thread takes one agent, and writes only its own mark.
#import shared/member
#import shared/neighbour_visit
#import shared/walls

var<storage, read_write> progress: array<Progress>;

struct Accumulator {
    near: Walls,
    intent: Intent,
    radius: f32,
    has_met: bool,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let apart = length(neighbour.position);
    let is_in_front = dot(direction_of(found.intent), neighbour.position) > IN_FRONT * apart;
    if weight > 0.0 && is_in_front && apart - found.radius - radius_at(neighbour) < GATHERING_GAP {
        let theirs = priority_at(other);
        let is_nearer = distance_in(theirs) < distance_in(found.intent.priority);
        found.has_met |=
            is_nearer && stands_ahead_of(theirs, found.intent.priority, apart) && sees(found.near, neighbour.position);
    }
}

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if !is_present(own.position) || !is_blocked(own.intent) || !is_travelling(activity_in(progress[own.slot].journey)) {
        return;
    }
    let near = walls_near(own.position, own.radius + world.usual_radius + GATHERING_GAP);
    var found = Accumulator(near, own.intent, own.radius, false);
    visit_others(&found, search_contacts(own.centre, own.radius, GATHERING_GAP));
    let mark = select(HAS_MET_GATHERING, HAS_MET_LINE, rank_in(own.intent.priority) == IN_LINE);
    progress[own.slot].journey = with_flag(progress[own.slot].journey, mark, found.has_met);
}
