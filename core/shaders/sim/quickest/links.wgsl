// Measures the delay on some of the links, and blends it into what was known. One thread takes one
// link. The samples fall elsewhere each time, so that a small jam on a long link counts in the mean.
#import sim/quickest/cost
#import sim/quickest/forest

var<storage, read_write> delays: array<f32>;

fn main(thread: u32) {
    let rounds = (quickest.link_count + quickest.links_a_round - 1u) / quickest.links_a_round;
    let index = clock.tick / quickest.round_ticks % max(rounds, 1u) * quickest.links_a_round + thread;
    if thread >= quickest.links_a_round || index >= quickest.link_count {
        return;
    }
    let link = link_at(index);
    let start = point_at(link.start);
    let offset = beside(start, point_at(link.end + select(0u, quickest.ends, link.ahead == 0))) - start;
    let delay = delay_along(start, offset, share_of(hash(index, clock.salt)), room_of(start), true);
    delays[index] = mix(delays[index], delay, quickest.blend);
}
