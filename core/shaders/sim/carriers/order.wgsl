// What sim/carriers/ride tells the planner of an agent's ride, as one texel.
#import sim/carriers/rides
#import sim/stages/movement

struct RideOrder {
    phase: u32,
    landing: u32,
    // From HAS_PLACE on, the agent is off the mesh and moves like this.
    movement: Movement,
    // It may pass the door.
    is_cleared: bool,
    is_inside: bool,
}

fn packed_order(order: RideOrder) -> vec4u {
    let flags = vec3u(vec3(order.movement.stands, order.is_cleared, order.is_inside)) << vec3u(2u, 3u, 4u);
    return vec4u(
        pack2x16snorm(order.movement.direction),
        bitcast<u32>(order.movement.speed),
        bitcast<u32>(order.movement.distance),
        order.phase | flags.x | flags.y | flags.z | (order.movement.rank << 5u) | (order.landing << 8u),
    );
}

fn order_in(texel: vec4u) -> RideOrder {
    let flags = (vec3u(texel.w) & vec3u(4u, 8u, 16u)) != vec3u(0u);
    let rank = extractBits(texel.w, 5u, 3u);
    let movement = Movement(unpack2x16snorm(texel.x), bitcast<f32>(texel.y), rank, bitcast<f32>(texel.z), flags.x, false);
    return RideOrder(texel.w & 3u, texel.w >> 8u, movement, flags.y, flags.z);
}
