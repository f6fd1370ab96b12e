// Those who linger in a region spread out to places of their own, and so leave its ways in free.
#import shared/plans

// The places in one piece of a region.
struct Seating {
    low: vec2f,
    high: vec2f,
    first: u32,
    count: u32,
    // Where several share a place, each takes a point in a square this many metres wide.
    leeway: f32,
}
#record Seating

// In the piece that the agent is nearest to.
fn seat_among(seats: u32, id: u32, position: vec2f) -> vec2f {
    var own: Seating;
    var least = FAR;
    for (var piece = 0u; piece < plan_word(seats); piece++) {
        let seating = load_Seating(seats + 4u + piece * Seating_WORDS);
        let apart = distance(position, clamp(position, seating.low, seating.high));
        if apart < least {
            least = apart;
            own = seating;
        }
    }
    let shares = vec2f(own_random(id, FOR_SEAT), own_random(id, FOR_SEAT + 1u));
    let seat = point_at(own.first + 2u * (id % own.count)) + own.leeway * (shares - 0.5);
    return clamp(seat, own.low, own.high);
}
