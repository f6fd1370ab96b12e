// What a program wants of some agents, between two steps. One thread takes one order, and no two
// orders are for the same slot. The file that imports this has `carry_out`, which tells whether it
// changed anything.
#import shared/agent
#import sim/orders/record

var<storage, read_write> has_changed: atomic<u32>;

fn main(index: u32) {
    if index < arrayLength(&orders) && orders[index].who != 0u && carry_out(orders[index], orders[index].who - 1u) {
        atomicStore(&has_changed, 1u);
    }
}
