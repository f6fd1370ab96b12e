// BioCrowds: each agent claims the markers that are nearer to it than to anyone else, and heads for
// their mean, weighted toward its goal. One thread takes one agent, eight rows of markers at a time.
#import markers
#import neighbours
#import pedestrian

var<storage> positions: array<vec2f>;
var<storage> aims: array<Aim>;
var<storage, read_write> motions: array<Motion>;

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
    var sum_x = vec4f(0.0);
    var sum = vec4f(0.0);
    var column = column_at(frame, rows.low);
    for (var left = widest_claim(frame, rows); left > 0; left--) {
        let x = marker_x(frame, rows, column);
        let distance = sqrt(x * x + rows.y * rows.y + 1e-8);
        let toward = max(distance + x * direction.x + rows.y * direction.y, vec4f(0.0));
        let weight = select(vec4f(0.0), focused(toward) / (focused(distance) * (1.0 + distance)), are_owned(rows, column, x));
        sum_x += weight * x;
        sum += weight;
        column += 1.0;
    }
    return vec3f(dot(sum_x, vec4f(1.0)), dot(sum, rows.y), dot(sum, vec4f(1.0)));
}

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let position = positions[slot];
    let aim = aims[slot];
    let motion = motions[slot];
    let goal = wanted_direction(aim, motion);
    let reach = 2.0 * lattice.radius;
    let near = walls_near(position, reach);
    let frame = marker_frame(position, clock.salt);

    var sums = vec3f(0.0);
    for (var band = 0; band < BANDS; band++) {
        var south = rows_from(frame, f32(8 * band));
        var north = rows_from(frame, f32(8 * band + 4));
        var oncoming = 0.0;
        var search = search_round(position, reach);
        while next_run(&search) {
            for (var other = search.first; other < search.end; other += search.stride) {
                let offset = spots[other] - search.origin;
                if is_rival(near, offset, reach) {
                    let bounds = rival_bounds(offset);
                    narrow(&south, bounds);
                    narrow(&north, bounds);
                    let nearness = nearness_in_lane(goal, offset, reach);
                    if nearness > oncoming && is_oncoming(goal, signals[other].body) {
                        oncoming = nearness;
                    }
                }
            }
        }
        var list = near;
        while has_wall(list) && near.distance < lattice.radius {
            let wall = take_wall(&list);
            hide_behind(frame, &south, wall);
            hide_behind(frame, &north, wall);
        }
        let direction = rotated(goal, -params.keep_right * oncoming);
        sums += weighted_sum(frame, south, direction) + weighted_sum(frame, north, direction);
    }

    let mean = sums.xy / max(sums.z, 1e-20);
    let room = length(mean);
    let urge = max(room - params.margin, params.creep * room) / params.response;
    let wanted = unit(mean) * min(min(urge, speed_of(aim)), lattice.radius / world.dt);
    let approach = 1.0 - exp(-world.dt / max(params.relaxation, 1e-6));
    motions[slot] = walking(motion, mix(velocity_of(motion), wanted, approach));
}
