// BioCrowds (Bicho et al. 2012): each agent owns the markers in its Voronoi cell, and heads for
// their mean, weighted toward its goal. An agent goes through eight rows of markers at a time.
//
// The shader that imports this declares `note_markers`, which is told of every marker and its weight.
#import models/biocrowds/markers
#import models/pedestrian

struct Accumulator {
    near: Walls,
    reach: f32,
    axis: vec2f,
    south: Rows,
    north: Rows,
    ahead: Ahead,
}

fn visit(found: ptr<function, Accumulator>, other: u32, whole: Neighbour, weight: f32) {
    let neighbour = facing_part(whole);
    let counts = weight > 0.0 && is_rival(neighbour.position, found.reach) && is_seen(found.near, neighbour.position);
    let bounds = select(NO_BOUNDS, rival_bounds(found.axis, neighbour.position), counts);
    found.south = narrowed(found.south, bounds);
    found.north = narrowed(found.north, bounds);
    found.ahead = with_neighbour(found.ahead, neighbour, counts);
}

fn focused(value: vec4f) -> vec4f {
    if FOCUS == 1 {
        return value;
    } else if FOCUS == 2 {
        return value * value;
    }
    return pow(max(value, vec4f(1e-4)), vec4f(params.focus));
}

// The sums of f d and of f over the owned markers, where f = (1 + cos)^p / (1 + |d|).
fn weighted_sum(frame: MarkerFrame, rows: Rows, direction: vec2f) -> vec3f {
    var sums = vec3f(0.0);
    var cursor = first_markers(frame, rows);
    loop {
        let x = marker_x(frame, cursor.column, cursor.key);
        let distance = sqrt(x * x + (rows.y * rows.y + 1e-8));
        let toward = distance + x * direction.x + rows.y * direction.y;
        let weight = select(
            vec4f(0.0),
            focused(toward) / (focused(distance) * (1.0 + distance)),
            are_owned(rows, cursor, x),
        );
        note_markers(frame.axis, x, rows.y, weight);
        sums += vec3f(dot(weight, x), dot(weight, rows.y), weight.x + weight.y + weight.z + weight.w);
        cursor = next_markers(frame, rows, cursor);
        if cursor.left <= 0 {
            break;
        }
    }
    return sums;
}

// Four rows at a time, since eight would need more registers.
fn shaded(frame: MarkerFrame, open: Rows, near: Walls) -> Rows {
    var rows = open;
    var list = near;
    while has_wall(list) && near.distance < lattice.radius {
        rows.hidden |= shadow_of(frame, open, take_wall(&list));
    }
    return rows;
}

// What an agent finds in a band of eight rows of markers.
struct Band {
    sums: vec3f,
    ahead: Ahead,
}

fn band_of(index: i32, own: Member, frame: MarkerFrame, near: Walls, before: Ahead) -> Band {
    let south = rows_from(frame, f32(8 * index));
    let north = rows_from(frame, f32(8 * index + 4));
    var found = Accumulator(near, before.range, frame.axis, south, north, before);
    visit_nearest(&found, own, near);
    let direction = into_rows(frame.axis, kept_right(found.ahead));
    let sums = weighted_sum(frame, shaded(frame, found.south, near), direction)
        + weighted_sum(frame, shaded(frame, found.north, near), direction);
    return Band(sums, found.ahead);
}

struct Choice {
    // The weighted mean of the offsets of its markers.
    mean: vec2f,
    velocity: vec2f,
}

fn choice_of(own: Member) -> Choice {
    let intent = own.intent;
    let near = walls_near(own.position, world.reach);
    // A marker within half the distance to anyone who is not listed is nearer to this agent than to them.
    let frame = marker_frame(own.position, 0.5 * listed_reach(own), clock.salt);

    let nobody = nobody_ahead(own, wanted_direction(own), world.reach);
    let first = band_of(0, own, frame, near, nobody);
    let ahead = first.ahead;
    var sums = first.sums;
    if BANDS > 1 {
        for (var band = 1; band < BANDS; band++) {
            sums += band_of(band, own, frame, near, nobody).sums;
        }
    }

    let mean = out_of_rows(frame.axis, sums.xy) / max(sums.z, 1e-20);
    let room = length(mean);
    let urge = max(room - params.margin, params.creep * room) / params.response;
    let speed = with_least_speed(min(urge, speed_of(intent)), speed_of(intent), ahead);
    let wanted = unit(mean) * min(speed, lattice.radius / world.dt);
    return Choice(mean, behind_leader(wanted, ahead));
}
