// What sim/carriers/dispatch makes known of each car and each landing, in the image `notices`. There are two
// texels for each car, and then one for each landing. Zeros stand for the start of a run.
#import sim/carriers/carrier

struct CarNotice {
    // A lift's present or last trip: its two heights above the lift's home, and when it set off. For a train,
    // the times at which it last left and at which it next arrives, or 0, and 1 while it is there.
    trip: vec3f,
    // The landing of a lift that is nearest to it.
    landing: u32,
    // The load for which there is room.
    room: u32,
}

struct LandingNotice {
    flags: u32,
    // The seconds until the lift can be here and open, and those for which it is expected to be away with each load.
    coming: f32,
    round_trip: f32,
    // The full loads that wait for it here, and their mean distance in metres.
    queue: vec2f,
}

// The flags of a landing. The door is open.
const DOOR_IS_OPEN = 1u;
// There are places for those who go up, or down. Those who board a train count as going up.
const BOARDS_UP = 2u;
const BOARDS_DOWN = 4u;
// Nobody has got out for a while. Those who stay in a lift step out too, because they may be in the way.
const MAKE_WAY = 8u;
// Those who are not inside lose their place.
const TOO_LATE = 16u;

fn notice_of_landing(landing: u32) -> u32 {
    return 2u * world.carrier_count + landing;
}
