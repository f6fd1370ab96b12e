// Reading a goal's tree.
#import sim/quickest/forest

var trees: Table;

// Those who know of no jams, and all before the tree was first evaluated, expect the shortest path.
fn costs_at(index: u32, knows_of_jams: bool) -> NodeCosts {
    let texel = texel_in(trees, index);
    if knows_of_jams && texel.z != 0u {
        return NodeCosts(bitcast<f32>(texel.x), bitcast<f32>(texel.y), texel.z, bitcast<f32>(texel.w));
    }
    let node = node_at(index);
    return NodeCosts(node.distance, node.distance, place_after(index, link_at(node.link)), node.distance);
}

// The place that is a corner of a mesh, in some tree.
fn place_of(corner: u32, tree: u32, mesh: NavMesh) -> u32 {
    return tree + (corner - mesh.corners) / Corner_WORDS + 1u;
}

// The offset of the record that begins with a place's point.
fn record_of(place: u32) -> u32 {
    var at = quickest.ends + (place & ~(IS_END | IS_ENTRY));
    if ROUTED && place < IS_END {
        at = node_at(place - 1u).corner;
    }
    return at;
}

fn offset_to(place: u32, position: vec2f) -> vec2f {
    let offset = beside(position, point_at(record_of(place))) - position;
    return select(offset, shortest(offset), (place & IS_ENTRY) != 0u);
}
