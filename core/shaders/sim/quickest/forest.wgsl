// The visibility graphs as quickest routing has them. Each goal has a tree, with a node for each corner.
#import shared/path_map
#import sim/quickest/schedule

// From a corner to another, or to its exit: the nearest point of some goal that it sees.
struct Link {
    // The offsets of two corners, except that an exit is an offset among the ends.
    start: u32,
    end: u32,
    // How many nodes on in any tree the end is; 0 for an exit.
    ahead: i32,
    length: f32,
}
#record Link

struct Node {
    corner: u32,
    // The length of the shortest path from here, and its first link or NONE.
    distance: f32,
    link: u32,
    // The link to its exit, or NONE.
    exit: u32,
}
#record Node

// A place to head for is one word: a node's index plus one, or an offset among the ends with IS_END.
// An entry point of a region also has IS_ENTRY, and on a wrapped world stands for its nearest copy.
const IS_END = 0x80000000u;
const IS_ENTRY = 0x40000000u;

fn link_at(index: u32) -> Link {
    return load_Link(quickest.links + index * Link_WORDS);
}

fn node_at(index: u32) -> Node {
    return load_Node(quickest.nodes + index * Node_WORDS);
}

// The place that a link from a node leads to.
fn place_after(node: u32, link: Link) -> u32 {
    return select(u32(i32(node) + link.ahead) + 1u, link.end | IS_END, link.ahead == 0);
}

// What lies before someone at a node.
struct NodeCosts {
    // The time and the length of the quickest path, and the place that comes next on it.
    time: f32,
    length: f32,
    next: u32,
    // The time of the shortest path.
    shortest_time: f32,
}

// The node that a thread takes in this round's batch of trees, or NONE.
fn node_of_thread(thread: u32) -> u32 {
    let batch = quickest.batches + clock.tick / quickest.tree_ticks % quickest.batch_count;
    let node = plan_word(batch) + thread;
    return select(NONE, node, node < plan_word(batch + 1u));
}
