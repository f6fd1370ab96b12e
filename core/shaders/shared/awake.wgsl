// The agents who decide and move. Where the scenario SLEEPS, sim/grid/list leaves out those who are at rest
// among others at rest. A sleeper does not move, so it keeps its share of every gap.
#import shared/cells

// Words 0-2: the size of a dispatch. 3: the number who are awake. Then come their indices, in an order that
// no result depends on.
var<storage> awake: array<u32>;

// The index of the agent that a thread takes, or NONE.
fn awake_index(thread: u32) -> u32 {
    if SLEEPS {
        return select(NONE, awake[4u + thread], thread < awake[3]);
    }
    return select(NONE, thread, thread < present_count());
}
