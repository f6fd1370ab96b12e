// Keeps the most people who ever stood in all the queues of a service together. One thread takes one service,
// in the place of its first queue.
#import sim/stages/queues

fn main(index: u32) {
    if index >= world.queue_count {
        return;
    }
    var total = 0u;
    for (var queue = index; queue < index + rules_of(index).queues_of_service; queue++) {
        total += atomicLoad(&tallies[counters_of(queue) + QUEUE_LENGTH]);
    }
    atomicMax(&tallies[counters_of(index) + PEAK_QUEUING], total);
}
