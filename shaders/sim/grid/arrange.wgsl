// Copies what neighbours need of each agent into the order of the grid, and within a cell into the
// order of the slots, so that every sum over neighbours repeats bit for bit.
// One thread takes one member.
#import shared/intent_table
#import shared/neighbour
#import sim/grid/entry

var<storage> members: array<u32>;
var<storage> picks: array<u32>;
var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var neighbours: texture_storage_2d<rgba32uint, write>;
var<storage, read_write> priorities: array<u32>;

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    var slot = members[member];
    var position = positions[slot];
    let index = entry_of(slot, position);
    let first = cell_start(index);
    let end = cell_start(index + 1u);
    var place = first;
    if SOLID || end - first <= FULL_CELL {
        for (var other = first; other < end && end - first > 1u; other++) {
            place += u32(members[other] < slot);
        }
    } else {
        // A place that nobody hashed to repeats the next that somebody did.
        place = member;
        slot = NONE;
        for (var other = member; slot == NONE; other = select(other + 1u, first, other + 1u == end)) {
            slot = picks[other];
        }
        position = positions[slot];
    }
    let motion = motions[slot];
    let intent = intent_at(slot);
    let direction = select(direction_of(intent), heading_of(motion), SHOWS_HEADING);
    let radius_and_direction = with_direction(traits[slot].radius_and_group, direction);
    let velocity = select(0u, pack2x16float(velocity_of(motion)), SHOWS_VELOCITY);
    textureStore(neighbours, texel_of(place), vec4u(bitcast<vec2u>(position), velocity, radius_and_direction));
    if SOLID || TAGS_GROUP {
        priorities[place] = intent.priority;
    }
}
