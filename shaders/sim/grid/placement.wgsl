// Where the counting sort puts an agent. From the count to the arrangement, `staged` holds one for each slot.
#import shared/agent
#import shared/cells

struct Placement {
    position: vec2f,
    // Its entry of the grid's table.
    entry: u32,
    // How many were counted there before it. That is left to chance, and no result depends on it.
    rank: u32,
}

var staged: Table;

fn placement_of(slot: u32) -> Placement {
    let texel = texel_in(staged, slot);
    return Placement(bitcast<vec2f>(texel.xy), texel.z, texel.w);
}
