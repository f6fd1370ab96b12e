// Copies the new intents of solid bodies into the order of the grid, when the planner has run between two
// sortings. One thread takes one member.
#import shared/cells
#import shared/intent_table
#import shared/neighbour

var<storage> positions: array<vec2f>;
var members: WordTable;
var staged: Table;
var neighbours: texture_storage_2d<rgba32uint, write>;
var sorted_intents: texture_storage_2d<rgba32uint, write>;

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let slot = slot_in(word_at(members, index));
    let intent = texel_in(intents, slot);
    var record = texel_in(staged, index);
    if !SHOWS_HEADING {
        record.w = with_direction(record.w, direction_of(intent_in(intent)));
    }
    // The planner takes out those who have arrived.
    let position = select(bitcast<vec2u>(VACANT), record.xy, is_present(positions[slot]));
    textureStore(neighbours, texel_of(index), vec4u(position, record.zw));
    textureStore(sorted_intents, texel_of(index), intent);
}
