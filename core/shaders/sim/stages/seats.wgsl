// Those who linger in a region spread out to places of their own, and so leave its ways in free.
#import shared/course
#import shared/plans

// The places in one piece of a region.
struct Seating {
    low: vec2f,
    high: vec2f,
    first: u32,
    count: u32,
    // Where several share a place, each takes a point in a square this many metres wide.
    leeway: f32,
    // In a region that is filled toward a point: that point, the place in this piece that is nearest to it, and
    // the point toward which the files of the audience run.
    focus: vec2f,
    front: vec2f,
    files_meet: vec2f,
}
#record Seating

// The piece that a position is nearest to.
fn seating_at(seats: u32, position: vec2f) -> Seating {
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
    return own;
}

fn seat_in(own: Seating, id: u32) -> vec2f {
    let shares = vec2f(own_random(id, FOR_SEAT), own_random(id, FOR_SEAT + 1u));
    let seat = point_at(own.first + 2u * (id % own.count)) + own.leeway * (shares - 0.5);
    return clamp(seat, own.low, own.high);
}

// The members of a party stand round the seat of the first, on a sunflower spiral.
fn seat_of_member(own: Seating, party: u32, rank: u32) -> vec2f {
    const GOLDEN_ANGLE = 2.39996;
    let beside = rotated(vec2f(ABREAST_DISTANCE * sqrt(0.5 + 0.3 * f32(rank)), 0.0), GOLDEN_ANGLE * f32(party % 64u + rank));
    return select(seat_in(own, party), clamp(seat_in(own, party) + beside, own.low, own.high), PARTIES && rank > 0u);
}

// Where a member of an audience heads. Its seat is a place in the front row, and it joins the file behind that.
// Of two seats it takes the nearer, so that fewer people cross each other's way.
fn course_in_audience(own: Seating, id: u32, position: vec2f) -> Course {
    let first = seat_in(own, id);
    let second = seat_in(own, hash(id, FOR_SEAT));
    let seat = select(second, first, distance(first, position) < distance(second, position));
    let backward = unit(seat - own.files_meet);
    var course = straight_to(seat - position, FAR);
    course.direction = unit(seat + backward * max(dot(position - seat, backward) - AUDIENCE_LEAD, 0.0) - position);
    return course;
}
