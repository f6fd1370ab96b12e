// The atlas of a world with FLOORS. Each floor and flight is a chart: its part of the plan, shifted
// to a place of its own in the one plane in which positions lie. Charts meet at joins, the lines at
// the ends of the flights. Without FLOORS every shift is zero, and none of this is compiled.
#import shared/plans

// A square of the plane, which belongs to one chart.
struct Tile {
    // From the plan to the atlas.
    shift: vec2f,
    chart: u32,
    // The first of the joins near it, or 0.
    joins: u32,
}
#record Tile

struct Chart {
    // The distances from its two lines are the products of a position with these, plus the offsets.
    start_normal: vec2f,
    end_normal: vec2f,
    offsets: vec2f,
    // At those lines.
    heights: vec2f,
    // A flight's direction, and the share of their speed at which people walk along and against it.
    axis: vec2f,
    paces: vec2f,
    // The speed of an escalator, or else 0.
    belt: f32,
    // The part of the plane that is its own, with an empty margin.
    low: vec2f,
    high: vec2f,
    // Its number among the floors and flights.
    index: u32,
    // 1 for a flight that is drawn with seats.
    has_seats: u32,
}
#record Chart

// A line through which another chart is seen. The joins that lie behind it follow it in the table.
struct Join {
    // In the tile's chart, with the near side on the left.
    a: vec2f,
    b: vec2f,
    // From the tile's chart to the one beyond.
    shift: vec2f,
    // The next join that does not lie behind this one, or 0.
    after: u32,
    // 1 if the next join in the table lies behind this one.
    has_behind: u32,
}
#record Join

fn tile_at(position: vec2f) -> Tile {
    if !FLOORS {
        return Tile();
    }
    let tile = clamp(vec2i((position - world.tile_low) * world.tile_scale), vec2i(0), world.tile_counts - 1);
    return load_Tile(world.tiles + u32(tile.y * world.tile_counts.x + tile.x) * Tile_WORDS);
}

fn share_a_chart(a: vec2f, b: vec2f) -> bool {
    return !FLOORS || tile_at(a).chart == tile_at(b).chart;
}

// The same point of the plan, in the chart of another.
fn beside(other: vec2f, position: vec2f) -> vec2f {
    return select(position, position + (tile_at(other).shift - tile_at(position).shift), FLOORS);
}

// Metres from the start of a flight, and from its end.
fn distances_from_ends(chart: Chart, position: vec2f) -> vec2f {
    return vec2f(dot(chart.start_normal, position), dot(chart.end_normal, position)) + chart.offsets;
}

fn height_on(chart: Chart, position: vec2f) -> f32 {
    let parts = max(distances_from_ends(chart, position), vec2f(0.0));
    return mix(chart.heights.x, chart.heights.y, parts.x / max(parts.x + parts.y, 1e-9));
}

fn pace_on(chart: Chart, direction: vec2f) -> f32 {
    return mix(chart.paces.y, chart.paces.x, saturate(0.5 + dot(direction, chart.axis)));
}

// The next join, for one who has looked or gone through this one.
fn join_behind(at: u32, join: Join) -> u32 {
    return select(join.after, at + Join_WORDS, join.has_behind == 1u);
}

// A unit vector through a join.
fn way_through(join: Join) -> vec2f {
    return -left_of(unit(join.b - join.a));
}

// Metres by which a body on one side of a join may be on the other side of its line and still matter:
// the two could meet round the end of a wall within a tick, and it may have crossed since it was sorted.
fn join_slack() -> f32 {
    return 2.0 * world.max_displacement + drift();
}

// The first join from `first` on that faces a point within reach, or 0.
fn join_in_reach(first: u32, position: vec2f, reach: f32) -> u32 {
    var at = first;
    while FLOORS && at != 0u {
        let join = load_Join(at);
        let is_near = length(nearest_to_zero(join.a - position, join.b - position)) < reach;
        if is_near && dot(join.a - position, way_through(join)) > -join_slack() {
            break;
        }
        at = join.after;
    }
    return at;
}

// Metres behind a join at which rounding can leave someone who has just come through it.
const ON_JOIN = 0.01;

// Where a step of up to JOIN_REACH ends, in the chart that it has then come to.
fn stepped(start: vec2f, step: vec2f) -> vec2f {
    var shift = vec2f(0.0);
    var at = tile_at(start).joins;
    var end = 0u;
    while FLOORS && at != end {
        let join = load_Join(at);
        let before = dot(join.a - start, way_through(join));
        let gain = dot(step, way_through(join));
        let crossing = start - join.a + step * saturate(before / max(gain, 1e-9));
        let across = dot(crossing, join.b - join.a) / dot(join.b - join.a, join.b - join.a);
        let crosses = gain > before && before > -ON_JOIN && across == saturate(across);
        shift = select(shift, join.shift, crosses);
        end = select(end, join.after, crosses);
        at = select(join.after, join_behind(at, join), crosses);
    }
    return select(start + step, start + (step + shift), FLOORS);
}
