// What a program wants of some agents, between two steps. One thread takes one order, and no two
// orders are for the same slot. The file that imports this has `carry_out`.
#import shared/agent

struct Order {
    // The slot plus one, or 0 past the last.
    who: u32,
    x: f32,
    y: f32,
    value: u32,
}

var<storage> orders: array<Order>;

fn main(index: u32) {
    if index < arrayLength(&orders) && orders[index].who != 0u {
        carry_out(orders[index], orders[index].who - 1u);
    }
}
