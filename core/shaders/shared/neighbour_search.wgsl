// The neighbourhood search. It walks the grid round a point, one run of adjacent cells at a time:
//
//     var search = search_round(position, reach);
//     while next_run(&search) {
//         for (var other = search.first; other < search.end; other += search.stride) {
//             let offset = found_at(search, other).position;
//
// The searcher finds itself, at offset zero. On a wrapped world it finds every image in reach.
// A large body is found as soon as its rim is as near as that of a usual one in reach.
// With FLOORS it goes on through each join in reach, in the chart beyond.
//
// The records of solid bodies are up to date, but their cells may be some ticks old. So the search reads
// the cells of a circle that is wider by `drift()`, and misses nobody.
#import shared/atlas
#import shared/cells
#import shared/neighbour

var neighbours: Table;
// It is filled only if bodies are SOLID, or under TAGS_GROUP.
var sorted_intents: Table;

// A longer run of cells is sampled evenly, but not for a list. People of the usual size cannot pack so tightly.
const LONGEST_RUN = select(select(256u, ANY_RUN, LISTED), 32u, CLUMPS);
const ANY_RUN = 1u << 30u;

struct Search {
    centre: vec2f,
    reach: f32,
    // The radius within which cells are read.
    cell_reach: f32,
    // A longer run is sampled evenly.
    longest_run: u32,
    // It has come to the grid of the large bodies.
    is_coarse: bool,
    // The next cell, and the last column and row; unwrapped.
    at: vec2i,
    last: vec2i,
    // The current run. Each agent read stands for `stride` of them.
    origin: vec2f,
    first: u32,
    end: u32,
    stride: u32,
    // With FLOORS: the centre and the reach that were asked for, the next join to go through or 0, and
    // the half-plane beyond the last, offset . xy > z.
    asked: vec3f,
    join: u32,
    beyond: vec3f,
}

fn neighbour_at(index: u32) -> Neighbour {
    return neighbour_in(texel_in(neighbours, index));
}

fn priority_at(index: u32) -> u32 {
    return texel_in(sorted_intents, index).z;
}

// Metres. Out of every reach.
const UNSEEN = 1e4;

// With its position as an offset from the searcher.
fn found_at(search: Search, index: u32) -> Neighbour {
    let neighbour = neighbour_at(index);
    let offset = neighbour.position - search.origin;
    let is_hidden = FLOORS && dot(offset, search.beyond.xy) <= search.beyond.z;
    return placed_at(neighbour, select(offset, vec2f(UNSEEN), is_hidden));
}

// The part of a large body that faces the searcher, as a usual body. `position` is an offset.
fn facing_part(neighbour: Neighbour) -> Neighbour {
    let excess = radius_at(neighbour) - world.usual_radius;
    if !LARGE_BODIES || excess <= RADIUS_STEP {
        return neighbour;
    }
    let radius = u32(world.usual_radius / RADIUS_STEP);
    return Neighbour(
        neighbour.position - unit(neighbour.position) * excess,
        neighbour.velocity,
        (neighbour.radius_and_direction & ~RADIUS_BITS) | radius,
    );
}

fn span(grid: Grid, centre: f32, reach: f32, axis: u32, wraps: bool) -> vec2i {
    let ends = vec2i(floor((centre + vec2f(-reach, reach) - world.low[axis]) * grid.scale[axis]));
    return select(clamp(ends, vec2i(0), vec2i(grid.counts[axis] - 1)), ends, wraps);
}

fn turn_to_grid(search: ptr<function, Search>, is_coarse: bool, centre: vec2f, reach: f32) {
    search.cell_reach = reach + select(0.0, drift(), SOLID);
    let rows = span(grid_of(is_coarse), centre.y, search.cell_reach, 1u, WRAP_Y);
    search.centre = centre;
    search.reach = reach;
    search.is_coarse = is_coarse;
    search.at = vec2i(1, rows.x - 1);
    search.last = vec2i(0, rows.y);
}

fn next_join(first: u32, asked: vec3f) -> u32 {
    return join_in_reach(first, asked.xy, asked.z + world.largest_radius - world.usual_radius + drift());
}

fn search_in(centre: vec2f, reach: f32, longest_run: u32) -> Search {
    var search: Search;
    search.longest_run = longest_run;
    search.asked = vec3f(centre, reach);
    search.join = next_join(tile_at(centre).joins, search.asked);
    search.beyond = vec3f(0.0, 0.0, -1.0);
    turn_to_grid(&search, false, centre, reach);
    return search;
}

fn search_round(centre: vec2f, reach: f32) -> Search {
    return search_in(centre, reach, LONGEST_RUN);
}

// All who are within a gap of a body. Solid ones are never sampled.
fn search_contacts(centre: vec2f, radius: f32, gap: f32) -> Search {
    let reach = max(radius + gap + world.usual_radius + RADIUS_STEP, 0.0);
    return search_in(centre, reach, select(LONGEST_RUN, ANY_RUN, SOLID));
}

fn has_read_grid(search: Search) -> bool {
    return search.at.y >= search.last.y && (!(WRAP_X || HASHED) || search.at.x > search.last.x);
}

fn has_read_chart(search: Search) -> bool {
    return has_read_grid(search) && (!LARGE_BODIES || search.is_coarse);
}

fn is_done(search: Search) -> bool {
    return has_read_chart(search) && (!FLOORS || search.join == 0u);
}

fn next_run(search: ptr<function, Search>) -> bool {
    let has_run = !is_done(*search);
    if has_run {
        read_run(search);
    }
    return has_run;
}

fn read_run(search: ptr<function, Search>) {
    if FLOORS && has_read_chart(*search) {
        let join = load_Join(search.join);
        let onward = way_through(join);
        search.beyond = vec3f(onward, dot(join.a - search.asked.xy, onward) - join_slack());
        search.join = next_join(join_behind(search.join, join), search.asked);
        turn_to_grid(search, false, search.asked.xy + join.shift, search.asked.z);
    } else if LARGE_BODIES && has_read_grid(*search) {
        turn_to_grid(search, true, search.centre, search.reach + world.largest_radius - world.usual_radius);
    }
    let grid = grid_of(search.is_coarse);
    if !(WRAP_X || HASHED) || search.at.x > search.last.x {
        // Only the chord of the circle that this row holds is read.
        let row = search.at.y + 1;
        let rows_away = abs(f32(row) + 0.5 - (search.centre.y - world.low.y) * grid.scale.y);
        let apart = max(rows_away - 0.501, 0.0) / grid.scale.y;
        let half_chord = sqrt(max(search.cell_reach * search.cell_reach - apart * apart, 0.0));
        let columns = span(grid, search.centre.x, half_chord, 0u, WRAP_X);
        search.at = vec2i(columns.x, row);
        search.last.x = columns.y;
    }
    let laps =
        select(vec2f(0.0), floor((vec2f(search.at) + 0.5) / vec2f(grid.counts)), vec2(WRAP_X, WRAP_Y));
    let cell = search.at - vec2i(laps) * grid.counts;
    let index = table_index(grid, cell);
    var width = u32(search.last.x - search.at.x + 1);
    if WRAP_X {
        width = min(width, u32(grid.counts.x - cell.x));
    }
    if HASHED {
        width = min(width, grid.end - index);
    }
    search.first = cell_start(index);
    search.end = cell_start(index + width);
    search.stride = (search.end - search.first + search.longest_run - 1u) / search.longest_run;
    if CLUMPS {
        // The sample sits in the middle of the run, or flocks would drift west.
        let extent = f32(i32(search.end - search.first) - 1);
        let stride = f32(i32(max(search.stride, 1u)));
        search.first += u32(i32(extent - stride * floor((extent + 0.5) / stride)) + (search.at.y & 1)) >> 1u;
    }
    search.origin = search.centre - laps * world.size;
    search.at.x += i32(width);
}
