// Puts the agents of each cell in the order of their slots, so that every sum over neighbours repeats bit
// for bit, and copies their records and intents there. One thread takes one agent.
#import shared/intent_table
#import sim/grid/entry
#import sim/grid/sample

var staged: Table;
var unsorted: WordTable;
var members: texture_storage_2d<r32uint, write>;
var neighbours: texture_storage_2d<rgba32uint, write>;
var sorted_intents: texture_storage_2d<rgba32uint, write>;

fn main(thread: u32) {
    if thread >= present_count() {
        return;
    }
    let slot = word_at(unsorted, thread);
    let entry = entry_of(neighbour_in(texel_in(staged, slot)));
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
        index = thread;
        shown = sampled_slot(index, first, end);
    }
    textureStore(members, texel_of(index), vec4u(slot));
    textureStore(neighbours, texel_of(index), texel_in(staged, shown));
    if SOLID || TAGS_GROUP {
        textureStore(sorted_intents, texel_of(index), texel_in(intents, shown));
    }
}
