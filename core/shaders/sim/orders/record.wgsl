// What is wanted of one agent, or of one group.

struct Order {
    // The slot plus one, or 1 for a group; 0 where nothing is wanted.
    who: u32,
    x: f32,
    y: f32,
    value: u32,
}

var<storage> orders: array<Order>;
