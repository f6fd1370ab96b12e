// Policy evaluation: sums the time from each node to the goal, along the links that are now chosen
// and along the shortest path. One thread takes one node, and writes only its texel.
#import sim/quickest/forest

var<storage> delays: array<f32>;
var<storage> policy: array<u32>;
var trees: texture_storage_2d<rgba32uint, write>;

// A path with more bends counts as endless, and its agents keep to their shortest route.
const MOST_LINKS = 2048;

fn chosen_link(node: u32, is_quickest: bool) -> u32 {
    let chosen = select(0u, policy[node], is_quickest);
    return select(chosen - 1u, node_at(node).link, chosen == 0u);
}

// Its time and its length.
fn path_from(first: u32, is_quickest: bool) -> vec2f {
    var sums = vec2f(0.0);
    var node = first;
    var count = 0;
    // A door that moves can leave the chosen links in a circle, which Brent's method finds early.
    var marked = NONE;
    loop {
        let index = chosen_link(node, is_quickest);
        let link = link_at(index);
        sums += vec2f(link.length + delays[index], link.length);
        node = u32(i32(node) + link.ahead);
        count++;
        count = select(count, MOST_LINKS + 1, node == marked && link.ahead != 0);
        marked = select(marked, node, countOneBits(count) == 1);
        if link.ahead == 0 || count > MOST_LINKS {
            break;
        }
    }
    return select(sums, vec2f(FAR), count > MOST_LINKS);
}

fn main(thread: u32) {
    let node = node_of_thread(thread);
    if node == NONE {
        return;
    }
    var texel = vec4u(0u);
    if node_at(node).link != NONE {
        let next = place_after(node, link_at(chosen_link(node, true)));
        texel = vec4u(bitcast<vec2u>(path_from(node, true)), next, bitcast<u32>(path_from(node, false).x));
    }
    textureStore(trees, texel_of(node), texel);
}
