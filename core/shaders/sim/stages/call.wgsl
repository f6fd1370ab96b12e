// Hands out the next ticket of each queue, and calls the first in line to a free desk that it can use.
// One thread takes one queue. It acts on what the agents have just reported, so one who is gone
// holds nobody up. An agent reports to one queue only, so no two threads write the same agent.
#import shared/agent
#import shared/world
#import sim/stages/queues

var<storage, read_write> progress: array<Progress>;

fn main(index: u32) {
    if index >= world.queue_count {
        return;
    }
    let at = counters_of(index);
    let bid = atomicExchange(&tallies[at + BID], 0u);
    let first = atomicExchange(&tallies[at + FIRST_IN_LINE], 0u);
    let busy = atomicExchange(&tallies[at + BUSY_DESKS], 0u);
    let free = atomicExchange(&tallies[at + DESKS_OF_FIRST], 0u) & ~busy;
    var length = atomicExchange(&tallies[at + COUNTED], 0u);

    let next_call = bitcast<f32>(atomicLoad(&tallies[at + NEXT_CALL]));
    let is_called = free != 0u && clock.time >= next_call;
    if is_called {
        // What a call is late by, because calls wait for a plan, is made up by the next.
        let headway = rules_of(index).headway;
        let due = max(next_call, clock.time - planning_time()) + headway;
        atomicStore(&tallies[at + NEXT_CALL], bitcast<u32>(select(0.0, due, headway > 0.0)));
        let own = progress[first - 1u];
        progress[first - 1u] = Progress(with_activity(own.journey & ~IS_IN_PLACE, CALLED), own.timer, FAR);
        tickets[first - 1u] = firstTrailingBit(free);
        let wait = u32(max(clock.time - own.timer, 0.0) * TRAVEL_TIME_UNITS + 0.5);
        atomicAdd(&tallies[at + WAITS_ENDED], 1u);
        atomicMax(&tallies[at + LONGEST_WAIT], wait);
        add_to_sum(at + WAIT_SUM, wait);
        length--;
    }
    let issued = atomicLoad(&tallies[at + NEXT_ISSUED]);
    if is_called || (first == 0u && atomicLoad(&tallies[at + NEXT_CALLED]) < issued) {
        atomicAdd(&tallies[at + NEXT_CALLED], 1u);
    }
    if bid != 0u {
        let slot = ~bid & SLOT_BITS;
        progress[slot] = Progress(with_activity(progress[slot].journey, QUEUING), clock.time, FAR);
        tickets[slot] = issued;
        atomicStore(&tallies[at + NEXT_ISSUED], issued + 1u);
    }
    atomicStore(&tallies[at + AT_DESKS], countOneBits(busy) + u32(is_called));
    atomicStore(&tallies[at + QUEUE_LENGTH], length);
    atomicMax(&tallies[at + LONGEST_QUEUE], length);
}
