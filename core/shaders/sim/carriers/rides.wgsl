// An agent's part in a ride.
//
//     NOT_RIDING --chooses a lift, or has a train as its goal--> APPROACHING --is given a place--> HAS_PLACE
//     HAS_PLACE --its floor is reached, or it loses its place--> ALIGHTING --is outside--> NOT_RIDING
//     HAS_PLACE --is inside a train--> arrived

struct Ride {
    // The agent's id plus one. Anything else is left from an earlier agent in the slot.
    who: u32,
    // Bits 0-1: the phase. 2-11: the landing that it is bound for or is at. 12-21: the one at which it will get off.
    // 22-27: its spot in a lift. 28-31: the low bits of the stage for which it has chosen.
    word: u32,
}

const NOT_RIDING = 0u;
const APPROACHING = 1u;
const HAS_PLACE = 2u;
const ALIGHTING = 3u;

struct Trip {
    phase: u32,
    landing: u32,
    exit: u32,
    spot: u32,
    stage: u32,
}

fn trip_in(word: u32) -> Trip {
    return Trip(word & 3u, extractBits(word, 2u, 10u), extractBits(word, 12u, 10u), extractBits(word, 22u, 6u), word >> 28u);
}

fn packed_trip(trip: Trip) -> u32 {
    return trip.phase | (trip.landing << 2u) | (trip.exit << 12u) | (trip.spot << 22u) | (trip.stage << 28u);
}

// What its party means for an agent's ride. sim/party/keep_together writes it.
struct RidingParty {
    // The leader's Ride.word.
    word: u32,
    // A bit for the rank of each who would board with it, itself included, and the largest radius among them.
    ranks: u32,
    radius: f32,
    // They are all near enough to board.
    is_gathered: u32,
}
