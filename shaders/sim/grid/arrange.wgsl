// Puts the agents of each cell in the order of their slots, so that every sum over neighbours repeats bit
// for bit, and copies their records and intents there. One thread takes one agent.
#import shared/intent_table
#import sim/grid/placement
#import sim/grid/record

var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage> picks: array<u32>;
var unsorted: WordTable;
var members: texture_storage_2d<r32uint, write>;
var neighbours: texture_storage_2d<rgba32uint, write>;
var sorted_intents: texture_storage_2d<rgba32uint, write>;

fn main(thread: u32) {
    if thread >= present_count() {
        return;
    }
    let slot = word_at(unsorted, thread);
    let entry = placement_of(slot).entry;
    let first = cell_start(entry);
    let end = cell_start(entry + 1u);
    var index = first;
    // Whom the neighbours see at that index.
    var shown = slot;
    if SOLID || end - first <= FULL_CELL {
        var other = first;
        loop {
            index += u32(word_at(unsorted, other) < slot);
            other++;
            if other >= end {
                break;
            }
        }
    } else {
        // A place that nobody hashed to repeats the next that somebody did.
        index = thread;
        shown = NONE;
        for (var other = thread; shown == NONE; other = select(other + 1u, first, other + 1u == end)) {
            shown = picks[other];
        }
    }
    let intent = texel_in(intents, shown);
    let record = record_of(placement_of(shown).position, motions[shown], intent_in(intent), traits[shown].radius_and_group);
    textureStore(members, texel_of(index), vec4u(slot));
    textureStore(neighbours, texel_of(index), record);
    if SOLID || TAGS_GROUP {
        textureStore(sorted_intents, texel_of(index), intent);
    }
}
