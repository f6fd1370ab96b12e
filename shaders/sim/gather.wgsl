// Marks each blocked agent who has come up against others who stand nearer to the same place: round its
// goal, or before a red signal. The planner then lets it stand too, so a gathering grows ring by ring.
// One thread takes one agent, and writes only its own mark.
#import shared/intent_table
#import shared/neighbour_visit
#import shared/walls

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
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
        let theirs = priorities[other];
        let is_nearer = distance_in(theirs) < distance_in(found.intent.priority);
        found.has_met |=
            is_nearer && stands_ahead_of(theirs, found.intent.priority, apart) && sees(found.near, neighbour.position);
    }
}

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let intent = intent_at(slot);
    if !is_blocked(intent) || !is_travelling(activity_in(progress[slot].journey)) {
        return;
    }
    let position = positions[slot];
    let radius = radius_of(traits[slot]);
    var found = Accumulator(walls_near(position, radius + world.usual_radius + GATHERING_GAP), intent, radius, false);
    visit_others(&found, search_contacts(position, radius, GATHERING_GAP));
    let mark = select(HAS_MET_GATHERING, HAS_MET_LINE, rank_in(intent.priority) == IN_LINE);
    progress[slot].journey = with_flag(progress[slot].journey, mark, found.has_met);
}
