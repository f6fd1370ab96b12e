// Shows each solid body's new record to its neighbours. That is a pass of its own because all must have read
// the old records first. One thread takes one agent.
#import shared/awake

var staged: Table;
var neighbours: texture_storage_2d<rgba32uint, write>;

fn main(thread: u32) {
    let index = awake_index(thread);
    if index != NONE {
        textureStore(neighbours, texel_of(index), texel_in(staged, index));
    }
}
