// Counts the agents, and sums their speeds and headings. It runs when the host asks.
// One thread takes many slots, so that few threads meet at the sums.
#import agent
#import wide_sum
#import world

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> anchors: array<Sighting>;

fn main(thread: u32) {
    var sums = vec4u(0u);
    var stuck = 0u;
    for (var slot = thread * BATCH; slot < min((thread + 1u) * BATCH, world.slots); slot++) {
        if is_present(positions[slot]) {
            let motion = motions[slot];
            sums += vec4u(
                vec4f(1.0, 1000.0 * length(velocity_of(motion)), 4096.0 * (1.0 + heading_of(motion))) + 0.5
            );
            stuck += u32(WATCHES_STUCK && anchors[slot].who >= IS_STUCK);
        }
    }
    for (var gauge = PRESENT; gauge <= HEADINGS_Y; gauge++) {
        add_to(gauge, sums[gauge]);
    }
    add_to(STUCK, stuck);
}
