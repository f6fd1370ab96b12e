// What the CPU has planned: groups, journeys, sources and routes, as records in one table of
// words. Each begins a texel. A field that names another record holds its offset; 0 is none.
#import shared/texels
#import shared/world

var plans: Table;

fn plan_texel(at: u32) -> vec4u {
    return texel_in(plans, at / 4u);
}

fn plan_word(at: u32) -> u32 {
    return word_in(plan_texel(at), at);
}

// The table begins with the quantiles of the cut standard normal, then the groups.
const GROUPS = QUANTILE_STEPS + 4u;

struct Group {
    // Its journey; and the two stages from REDIRECTED on, for those whom a program has sent somewhere.
    stages: u32,
    sent_stages: u32,
    first_slot: u32,
    slots: u32,
    // The mesh whose walls it follows, and that of its routes, which on a wrapped world has copies round it.
    mesh: u32,
    route_mesh: u32,
    // SHORTEST_ROUTE, QUICKEST_ROUTE or BY_MODEL.
    guidance: u32,
    // The flag of the barriers that it avoids, or 0.
    avoids: u32,
    // Its share of informed people; negative for the parameter's.
    informed: f32,
    urgency: f32,
    // If some are not informed, the offset of the table that src/sim/plans/beliefs.rs describes.
    beliefs: u32,
    // Its Parties, or 0 if all walk alone.
    parties: u32,
    // Its LiftRoutes, or 0.
    lift_routes: u32,
    // The carrier that it starts in, plus one; or 0.
    train: u32,
}
#record Group

// One step of a journey: an exit, a waypoint, a waiting area or a service. See sim/stages/stage.
struct Stage {
    // Each agent goes to one of these.
    goals: u32,
    goal_count: u32,
    // Which visit of a tour this is, or NONE.
    visit: u32,
    wait: u32,
    // The next stage, or LEAVE or STAY.
    next: u32,
    // 1 if reaching its goal counts as the agent's arrival.
    is_arrival: u32,
    // For a service: the number of its queues, followed by a Queue for each.
    queues: u32,
    // The Draw of the seconds for which those stand whom an event sends here, or 0.
    delay: u32,
}
#record Stage

struct Goal {
    // POINT, REGION or DIRECTION.
    kind: u32,
    // The box to head for: a point, a direction, or the bounds of a region's core.
    aim_low: vec2f,
    aim_high: vec2f,
    // This times the agent's own start is added to the point.
    own_factor: f32,
    // How near a point counts; negative for the arrival radius.
    radius: f32,
    // A region's bounds; its edges and those of its core, unless they are just boxes.
    low: vec2f,
    high: vec2f,
    edges: u32,
    core_edges: u32,
    // The share of agents who choose this goal or an earlier one.
    share: f32,
    // A PathMap, or for a goal of the agent's own a hash table of OwnRoutes; 0 to go by sight.
    route: u32,
    // Points on the outline of a region's core: the first among quickest routing's ends, and their number.
    entry_points: vec2u,
    // For those who linger in a region: the number of its pieces, then a Seating for each.
    seats: u32,
    // The Queue that it is a bend or a desk of.
    queue: u32,
    // 1 while closed doors cover it, so that nobody can reach it.
    is_covered: u32,
    // 1 for a point at which several people may wait or stay, and for a region that is filled toward a point.
    // They stand as near to the point as they can get.
    is_gathered_at: u32,
    // For the door of a lift or a train, its landing plus one; and else 0. Only sim/carriers/ride takes people on from there.
    landing: u32,
    // If people arrive here: the number of its parts, followed by an Exit for each. Otherwise 0.
    exits: u32,
}
#record Goal

struct Draw {
    // UNIFORM from a to b; NORMAL with mean a and deviation b; or QUANTILES or TIMETABLE, whose greatest value is b.
    kind: u32,
    a: f32,
    b: f32,
    // The least value of a normal draw, as a float; or the offset of the curve.
    least_or_curve: u32,
}
#record Draw

fn group_at(index: u32) -> Group {
    return load_Group(GROUPS + index * Group_WORDS);
}

// At an even offset.
fn point_at(at: u32) -> vec2f {
    let texel = plan_texel(at);
    return bitcast<vec2f>(select(texel.xy, texel.zw, (at & 2u) != 0u));
}

// The purposes of `own_random`. Those with room after them add a stage's or a visit's number.
const FOR_RADIUS = 1u;
const FOR_SPEED = 2u;
const FOR_PREMOVEMENT = 3u;
const FOR_KNOWLEDGE = 4u;
const FOR_PATIENCE = 5u;
const FOR_REACTION = 500u;
const FOR_TOUR = 1000u;
const FOR_CHOICE = 2000u;
const FOR_WAIT = 4000u;
const FOR_SEAT = 5000u;

// The same for the same agent and purpose, whenever it is asked for.
fn own_random(id: u32, purpose: u32) -> f32 {
    return share_of(hash(id ^ world.seed, purpose));
}

// As `Curve::at` in src/scenario/curve.rs, by bisection.
fn curve_at(curve: u32, x: f32) -> f32 {
    var low = 0u;
    var high = max(plan_word(curve), 1u) - 1u;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let is_before = point_at(curve + 4u + 2u * middle).x <= x;
        low = select(low, middle, is_before);
        high = select(middle, high, is_before);
    }
    let a = point_at(curve + 4u + 2u * low);
    let b = point_at(curve + 4u + 2u * high);
    return select(a.y + (b.y - a.y) * saturate((x - a.x) / max(b.x - a.x, 1e-30)), b.y, x >= b.x);
}

fn drawn(at: u32, share: f32) -> f32 {
    let draw = load_Draw(at);
    if TABULATED && draw.kind == QUANTILES {
        return curve_at(draw.least_or_curve, share);
    }
    let place = share * f32(QUANTILE_STEPS);
    let around = bitcast<vec2f>(vec2u(plan_word(u32(place)), plan_word(u32(place) + 1u)));
    let normal = max(draw.a + draw.b * mix(around.x, around.y, fract(place)), bitcast<f32>(draw.least_or_curve));
    return select(mix(draw.a, draw.b, share), normal, draw.kind == NORMAL);
}
