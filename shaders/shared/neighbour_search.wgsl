// The neighbourhood search. It walks the grid round a point, one run of adjacent cells at a time:
//
//     var search = search_round(position, reach);
//     while next_run(&search) {
//         for (var other = search.first; other < search.end; other += search.stride) {
//             let offset = neighbour_at(other).position - search.origin;
//
// The searcher finds itself, at offset zero. On a wrapped world it finds every image in reach.
#import shared/cells
#import shared/neighbour

var<storage> cells: array<u32>;
var<storage> members: array<u32>;
var neighbours: texture_storage_2d<rgba32uint, read>;
// Beside each neighbour, the `way_left` of its aim.
var<storage> ways_left: array<u32>;

// A longer run is sampled evenly. People of the usual size cannot pack so tightly.
const LONGEST_RUN = select(128u, 32u, CLUMPS);

struct Search {
    centre: vec2f,
    reach: f32,
    // The next cell, and the last column and row; unwrapped.
    at: vec2i,
    last: vec2i,
    // The current run. Each agent read stands for `stride` of them.
    origin: vec2f,
    first: u32,
    end: u32,
    stride: u32,
}

fn present_count() -> u32 {
    return cells[world.table_size];
}

fn neighbour_at(index: u32) -> Neighbour {
    let texel = textureLoad(neighbours, texel_of(index));
    return Neighbour(bitcast<vec2f>(texel.xy), texel.z, texel.w);
}

fn span(centre: f32, reach: f32, axis: u32, wraps: bool) -> vec2i {
    let ends = vec2i(floor((centre + vec2f(-reach, reach) - world.low[axis]) * world.cell_scale[axis]));
    return select(clamp(ends, vec2i(0), vec2i(world.cell_counts[axis] - 1)), ends, wraps);
}

fn search_round(centre: vec2f, reach: f32) -> Search {
    let rows = span(centre.y, reach, 1u, WRAP_Y);
    return Search(centre, reach, vec2i(1, rows.x - 1), vec2i(0, rows.y), centre, 0u, 0u, 1u);
}

fn is_done(search: Search) -> bool {
    return search.at.y >= search.last.y && (!(WRAP_X || HASHED) || search.at.x > search.last.x);
}

fn next_run(search: ptr<function, Search>) -> bool {
    let has_run = !is_done(*search);
    if has_run {
        read_run(search);
    }
    return has_run;
}

fn read_run(search: ptr<function, Search>) {
    if !(WRAP_X || HASHED) || search.at.x > search.last.x {
        // Only the chord of the circle that this row holds is read.
        let row = search.at.y + 1;
        let rows_away = abs(f32(row) + 0.5 - (search.centre.y - world.low.y) * world.cell_scale.y);
        let apart = max(rows_away - 0.501, 0.0) / world.cell_scale.y;
        let columns =
            span(search.centre.x, sqrt(max(search.reach * search.reach - apart * apart, 0.0)), 0u, WRAP_X);
        search.at = vec2i(columns.x, row);
        search.last.x = columns.y;
    }
    let laps =
        select(vec2f(0.0), floor((vec2f(search.at) + 0.5) / vec2f(world.cell_counts)), vec2(WRAP_X, WRAP_Y));
    let cell = search.at - vec2i(laps) * world.cell_counts;
    let index = table_index(cell);
    var width = u32(search.last.x - search.at.x + 1);
    if WRAP_X {
        width = min(width, u32(world.cell_counts.x - cell.x));
    }
    if HASHED {
        width = min(width, world.table_size - index);
    }
    search.first = cells[index];
    search.end = cells[index + width];
    search.stride = (search.end - search.first + LONGEST_RUN - 1u) / LONGEST_RUN;
    if CLUMPS {
        // The sample sits in the middle of the run, or flocks would drift west.
        let extent = f32(i32(search.end - search.first) - 1);
        let stride = f32(i32(max(search.stride, 1u)));
        search.first += u32(i32(extent - stride * floor((extent + 0.5) / stride)) + (search.at.y & 1)) >> 1u;
    }
    search.origin = search.centre - laps * world.size;
    search.at.x += i32(width);
}
