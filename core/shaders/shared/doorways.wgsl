// Doorways: the sides of each door that is closed, or has opened during the run. People see them from afar,
// wait beside them, and let others out through them first. The door itself is a wall while it is closed.
// The kerbs of signals are listed too, for their lanes.
#import shared/barriers

struct Doorway {
    // The ground is on the left.
    a: vec2f,
    b: vec2f,
    // The strip before it in which nobody waits, as metres from `a` toward `b`. It is infinite to a side that
    // has no room to wait, and empty if people wait right before the door.
    lane: vec2f,
    // The number of its door, or NONE for a kerb.
    door: u32,
    // IS_CLOSED, IS_WAY_OUT, IS_WAY_IN, IS_KERB and IS_ONE_SIDED.
    flags: u32,
    // The door's bit among those that an agent has seen closed, or 0 if everyone knows its state.
    seen_bit: u32,
    // Until this time, those who go in let others out first.
    lets_out_until: f32,
}
#record Doorway

fn doorways_near(position: vec2f) -> vec2u {
    if !DOORWAYS {
        return vec2u(0u);
    }
    return entries_near(position, world.doorways);
}

// With its ends as offsets from a position.
fn doorway_from(position: vec2f, entry: u32) -> Doorway {
    var doorway = load_Doorway(plan_word(entry));
    doorway.a -= position;
    doorway.b -= position;
    return doorway;
}

// Metres to its nearest point, or FAR from behind it, from beyond sight, and once it no longer matters.
fn distance_to(doorway: Doorway) -> f32 {
    let distance = length(nearest_to_zero(doorway.a, doorway.b));
    let matters = cross2(doorway.a, doorway.b) > 0.0 && distance < BARRIER_SIGHT && clock.time < doorway.lets_out_until;
    return select(FAR, distance, matters);
}

// The nearest in sight that has a flag. Its `flags` are 0 if there is none.
fn nearest_doorway(position: vec2f, flag: u32) -> Doorway {
    var nearest: Doorway;
    var least = FAR;
    let list = doorways_near(position);
    for (var entry = list.x; entry < list.y; entry++) {
        let doorway = doorway_from(position, entry);
        if (doorway.flags & flag) != 0u && distance_to(doorway) < least {
            least = distance_to(doorway);
            nearest = doorway;
        }
    }
    return nearest;
}
