// Hands out the next ticket of each queue, and calls the first in line to a free desk. One thread takes
// one queue. It acts on what the agents reported in this tick, so one who is gone holds nobody up.
#import sim/services/tickets

fn main(index: u32) {
    if index >= plan_word(world.queues) {
        return;
    }
    let at = index * QUEUE_WORDS;
    let bid = atomicExchange(&queues[at + BID], 0u);
    let first = atomicExchange(&queues[at + FIRST_IN_LINE], 0u);
    let busy = atomicExchange(&queues[at + BUSY_DESKS], 0u);
    let free = firstTrailingBit(~busy);
    var length = atomicExchange(&queues[at + COUNTED], 0u);

    let is_called = first != 0u && free < plan_word(world.queues + 1u + index);
    if is_called {
        let wait = u32(max(clock.time - tickets[first - 1u].time, 0.0) * TRAVEL_TIME_UNITS + 0.5);
        tickets[first - 1u].state = IS_CALLED | free;
        atomicAdd(&queues[at + WAITS_ENDED], 1u);
        atomicMax(&queues[at + LONGEST_WAIT], wait);
        if atomicAdd(&queues[at + WAIT_SUM], wait) > ~wait {
            atomicAdd(&queues[at + WAIT_SUM + 1u], 1u);
        }
        length--;
    }
    let issued = atomicLoad(&queues[at + ISSUED]);
    if is_called || (first == 0u && atomicLoad(&queues[at + CALLED]) < issued) {
        atomicAdd(&queues[at + CALLED], 1u);
    }
    if bid != 0u {
        let slot = ~bid & SLOT_BITS;
        tickets[slot].state = IN_LINE | (issued & NUMBER_BITS);
        tickets[slot].time = clock.time;
        atomicStore(&queues[at + ISSUED], issued + 1u);
    }
    atomicStore(&queues[at + AT_DESKS], countOneBits(busy) + u32(is_called));
    atomicStore(&queues[at + QUEUE_LENGTH], length);
    atomicMax(&queues[at + LONGEST_QUEUE], length);
}
