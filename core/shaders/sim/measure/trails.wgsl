// Adds a position to each trail. One thread takes one followed slot.
#import shared/agent
#import shared/trails
#import shared/world

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> trails: array<Footprint>;

fn main(index: u32) {
    if index >= trail_shape.count {
        return;
    }
    let slot = index * trail_shape.stride;
    let position = positions[slot];
    let newest = clock.tick / trail_shape.every % trail_shape.length;
    trails[index * trail_shape.length + newest] =
        Footprint(position.x, position.y, select(0u, traits[slot].id + 1u, is_present(position)));
}
