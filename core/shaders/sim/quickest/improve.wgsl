// Policy improvement (Howard 1960): each node takes the link that is quickest by the times that were
// just summed. One thread takes one node. A new link always leads to a node with less time left, so
// the links stay a tree at every moment, which relaxing the times in place would not ensure.
#import sim/quickest/tree

var<storage> delays: array<f32>;
var<storage, read_write> policy: array<u32>;

fn main(thread: u32) {
    let index = node_of_thread(thread);
    if index == NONE || node_at(index).link == NONE {
        return;
    }
    let node = node_at(index);
    let now = costs_at(index, true).time;
    var least = now - LEAST_LINK_GAIN;
    var best = policy[index];
    let end = load_Corner(node.corner + Corner_WORDS).first_link;
    for (var at = load_Corner(node.corner).first_link; at <= end; at++) {
        let candidate = select(at, node.exit, at == end);
        let link = link_at(select(candidate, 0u, candidate == NONE));
        let rest = select(costs_at(u32(i32(index) + link.ahead), true).time, 0.0, link.ahead == 0);
        let bonus = select(0.0, LEAST_LINK_GAIN + RETURN_MARGIN, candidate == node.link);
        let time = link.length + delays[candidate] + rest - bonus;
        if candidate != NONE && time < least && (rest < now || link.ahead == 0) {
            least = time;
            best = select(candidate + 1u, 0u, candidate == node.link);
        }
    }
    policy[index] = best;
}
