// Counts the agents, and sums their speeds and headings. It runs when the host asks.
// One thread takes many slots, so that few threads meet at the sums.
#import shared/agent
#import shared/world
#import sim/measure/gauges

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> anchors: array<Sighting>;

fn main(thread: u32) {
    var sums = vec4u(0u);
    var stuck = 0u;
    for (var slot = thread * BATCH; slot < min((thread + 1u) * BATCH, world.slots); slot++) {
        if is_present(positions[slot]) {
            let motion = motions[slot];
            let speed = SPEED_UNITS * length(velocity_of(motion));
            sums += vec4u(vec4f(1.0, speed, HEADING_UNITS * (1.0 + heading_of(motion))) + 0.5);
            stuck += u32(WATCHES_STUCK && anchors[slot].who >= IS_STUCK);
        }
    }
    for (var gauge = PRESENT; gauge <= HEADINGS_Y; gauge++) {
        add_to(gauge, sums[gauge]);
    }
    add_to(STUCK, stuck);
}
