// BioCrowds' markers, which are computed and never stored. They lie in rows: each row at a random
// height within its strip, and each marker at a random place within its stretch of the row.
// Markers that move get rows in a new direction at each decision, so that no direction is favoured.
//
// An agent's Voronoi cell, the ground nearer to it than to any rival, is convex. So it meets each
// row in one interval, and one rival narrows that interval with two operations. An agent thus finds
// exactly the markers in its cell without testing any of them, and no marker has two owners.
#import shared/walls

struct Lattice {
    // Metres between columns and between rows.
    spacing: vec2f,
    // How many of each go round a wrapped world, if they are fixed.
    counts: vec2f,
    radius: f32,
    // 1 if the markers are scattered again at each decision.
    moves: u32,
}

var<uniform> lattice: Lattice;

// Four rows, in metres from the agent, with x along them.
struct Rows {
    y: vec4f,
    // What is left of each row: low <= x < high.
    low: vec4f,
    high: vec4f,
    seed: vec4u,
    // A bit for each column, from the frame's first, that a wall hides.
    hidden: vec4u,
}

// The lattice cell at the south-west of an agent's circle, and where that cell begins.
struct MarkerFrame {
    // The direction of the rows.
    axis: vec2f,
    first: vec2f,
    corner: vec2f,
    column_width: f32,
    // Of its circle; no more than the lattice's.
    radius: f32,
    seed: u32,
}

fn into_rows(axis: vec2f, offset: vec2f) -> vec2f {
    return vec2f(dot(axis, offset), cross2(axis, offset));
}

fn out_of_rows(axis: vec2f, offset: vec2f) -> vec2f {
    return axis * offset.x + left_of(axis) * offset.y;
}

fn marker_frame(position: vec2f, radius: f32, salt: u32) -> MarkerFrame {
    let axis = select(vec2f(1.0, 0.0), rotated(vec2f(1.0, 0.0), TAU * (share_of(salt) - 0.5)), lattice.moves == 1u);
    let place = into_rows(axis, position - world.low);
    let first = floor((place - lattice.radius) / lattice.spacing);
    return MarkerFrame(
        axis,
        first,
        first * lattice.spacing - place,
        lattice.spacing.x,
        radius,
        world.seed ^ (salt * lattice.moves),
    );
}

fn lattice_index(index: vec4f, count: f32, wraps: bool) -> vec4u {
    let repeats = wraps && lattice.moves == 0u;
    return vec4u(vec4i(select(index, index - count * floor((index + 0.5) / count), repeats)));
}

fn stir(value: vec4u) -> vec4u {
    return (value ^ (value >> vec4u(15u))) * 0x846ca68bu;
}

fn shares_of(bits: vec4u) -> vec4f {
    return vec4f(vec4i(bits >> vec4u(8u))) * (1.0 / 16777216.0);
}

// The rows from the frame's `first` on, as far as they lie within the agent's circle.
fn rows_from(frame: MarkerFrame, first: f32) -> Rows {
    let row = first + vec4f(0.0, 1.0, 2.0, 3.0);
    let seed =
        stir(stir(lattice_index(frame.first.y + row, lattice.counts.y, WRAP_Y) * 0x7feb352du + frame.seed));
    let y = frame.corner.y + (row + shares_of(seed)) * lattice.spacing.y;
    let half = sqrt(max(frame.radius * frame.radius - y * y, vec4f(0.0)));
    return Rows(y, -half, half, stir(seed), vec4u(0u));
}

// The half-plane point . normal < limit, as x < a - b y and x >= c - d y, of which one is idle.
fn row_bounds(normal: vec2f, limit: f32) -> vec4f {
    let bound =
        vec2f(limit, normal.y) * (1.0 / select(min(normal.x, -1e-6), max(normal.x, 1e-6), normal.x >= 0.0));
    return select(vec4f(FAR, 0.0, bound), vec4f(bound, -FAR, 0.0), normal.x >= 0.0);
}

const NO_BOUNDS = vec4f(FAR, 0.0, -FAR, 0.0);

fn narrowed(rows: Rows, bounds: vec4f) -> Rows {
    let low = bounds.z - bounds.w * rows.y;
    let high = bounds.x - bounds.y * rows.y;
    return Rows(
        rows.y,
        select(rows.low, low, low > rows.low),
        select(rows.high, high, high < rows.high),
        rows.seed,
        rows.hidden,
    );
}

// The agent itself is found at offset zero. A rival must also be in sight: nobody takes a marker through a wall.
fn is_rival(offset: vec2f, reach: f32) -> bool {
    let squared = dot(offset, offset);
    return squared > 0.0 && squared < reach * reach;
}

// The side of the Voronoi cell that a rival at some offset makes.
fn rival_bounds(axis: vec2f, offset: vec2f) -> vec4f {
    return row_bounds(into_rows(axis, offset), 0.5 * dot(offset, offset));
}

const COLUMN_STEP = 0x9e3779b9u;

fn column_key(frame: MarkerFrame, rows: Rows, column: vec4f) -> vec4u {
    return lattice_index(frame.first.x + column, lattice.counts.x, WRAP_X) * COLUMN_STEP + rows.seed;
}

// Where the markers of some columns lie.
fn marker_x(frame: MarkerFrame, column: vec4f, key: vec4u) -> vec4f {
    return frame.corner.x + (column + shares_of(stir(key))) * frame.column_width;
}

fn column_at(frame: MarkerFrame, x: vec4f) -> vec4f {
    return clamp(floor((x - frame.corner.x) * (1.0 / frame.column_width)), vec4f(0.0), vec4f(30.0));
}

// A bit for each marker west of x.
fn bits_before(frame: MarkerFrame, rows: Rows, x: vec4f) -> vec4u {
    let column = column_at(frame, x);
    return (
        vec4u(1u) << (
            vec4u(vec4i(column)) + vec4u(marker_x(frame, column, column_key(frame, rows, column)) < x)
        )
    ) - 1u;
}

// A wall's shadow is convex too. It covers the inside of the obstacle and all that lies beyond.
fn shadow_of(frame: MarkerFrame, rows: Rows, seen: Wall) -> vec4u {
    let wall = Wall(into_rows(frame.axis, seen.a), into_rows(frame.axis, seen.b));
    var shadow =
        Rows(rows.y, vec4f(-2.0 * lattice.radius), vec4f(2.0 * lattice.radius), rows.seed, vec4u(0u));
    let inward = left_of(unit(wall.b - wall.a));
    shadow = narrowed(shadow, row_bounds(-left_of(unit(wall.a)), 0.0));
    shadow = narrowed(shadow, row_bounds(left_of(unit(wall.b)), 0.0));
    shadow = narrowed(shadow, row_bounds(inward, dot(inward, wall.a)));
    return select(
        vec4u(0u),
        bits_before(frame, shadow, shadow.high) & ~bits_before(frame, shadow, shadow.low),
        faces(wall),
    );
}

// Goes east through what is left of four rows, a marker of each at a time.
struct Cursor {
    column: vec4f,
    // The column's part of the hash, and the hidden bits from this column on.
    key: vec4u,
    hidden: vec4u,
    // Columns to go in the widest row.
    left: i32,
}

fn first_markers(frame: MarkerFrame, rows: Rows) -> Cursor {
    let column = column_at(frame, rows.low);
    let widths = select(vec4f(0.0), column_at(frame, rows.high) - column + 1.0, rows.low < rows.high);
    let left = i32(max(max(widths.x, widths.y), max(widths.z, widths.w)));
    return Cursor(column, column_key(frame, rows, column), rows.hidden >> vec4u(vec4i(column)), left);
}

fn next_markers(frame: MarkerFrame, rows: Rows, cursor: Cursor) -> Cursor {
    let key = select(cursor.key + COLUMN_STEP, column_key(frame, rows, cursor.column + 1.0), WRAP_X);
    return Cursor(cursor.column + 1.0, key, cursor.hidden >> vec4u(1u), cursor.left - 1);
}

fn are_owned(rows: Rows, cursor: Cursor, x: vec4f) -> vec4<bool> {
    return (x >= rows.low) & (x < rows.high) & ((cursor.hidden & vec4u(1u)) == vec4u(0u));
}
