// Removes agents. An order's value is the step.
#import sim/orders/order
#import sim/tallies

var<storage> traits: array<Traits>;
var<storage, read_write> positions: array<vec2f>;

fn carry_out(order: Order, slot: u32) -> bool {
    note_departure(REMOVED, traits[slot].id, positions[slot], order.value);
    positions[slot] = VACANT;
    return true;
}
