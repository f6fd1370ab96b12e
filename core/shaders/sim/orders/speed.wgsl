// Gives agents another desired speed, which is an order's x.
#import sim/orders/order

var<storage, read_write> traits: array<Traits>;

fn carry_out(order: Order, slot: u32) -> bool {
    let before = traits[slot].speed;
    traits[slot].speed = order.x;
    return before != order.x;
}
