// The layers that colour the whole ground, of which MAP picks one.
#import render/land
#import render/time_map
#import shared/level_of_service

var<storage> heat: array<u32>;
// The fields of sim/measure/crowding.
var<storage> crowding: array<vec4u>;
var<storage> times: array<f32>;

// The heat in a cell of its grid, and the first three sums of its crowding.
fn sums_in(cell: vec2i) -> vec4f {
    let at = vec2u(clamp(cell, vec2i(0), vec2i(vec2u(heat[MAP_COLUMNS], heat[MAP_ROWS])) - 1));
    let index = at.y * heat[MAP_COLUMNS] + at.x;
    if MAP == HEAT_MAP {
        return vec4f(f32(heat[MAP_CELLS + index] & ~BLOCKED), 0.0, 0.0, 0.0);
    }
    return vec4f(0.0, vec3f(crowding[index].xyz));
}

fn sums_at(position: vec2f) -> vec4f {
    let place = (position - world.low) * bitcast<f32>(heat[MAP_SCALE]) - 0.5;
    let cell = vec2i(floor(place));
    let south = mix(sums_in(cell), sums_in(cell + vec2i(1, 0)), fract(place.x));
    return mix(south, mix(sums_in(cell + vec2i(0, 1)), sums_in(cell + 1), fract(place.x)), fract(place.y));
}

// Between the four nearest cells that have a time; negative if none has.
fn expected_time(position: vec2f) -> f32 {
    let place = (position - world.low) / time_map.side - 0.5;
    var sums = vec2f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let side = vec2i(corner & 1, corner >> 1u);
        let cell = vec2u(clamp(vec2i(floor(place)) + side, vec2i(0), vec2i(time_map.counts) - 1));
        let time = times[cell.y * time_map.counts.x + cell.x];
        let shares = mix(1.0 - fract(place), fract(place), vec2f(side));
        sums += select(0.0, shares.x * shares.y + 1e-6, time >= 0.0) * vec2f(time, 1.0);
    }
    return select(-1.0, sums.x / sums.y, sums.y > 0.0);
}

// From 0 to 1.
fn ramp_at(share: f32) -> vec3f {
    let place = 7.0 * saturate(share);
    return mix(camera.ground_ramp[u32(place)].rgb, camera.ground_ramp[min(u32(place) + 1u, 7u)].rgb, fract(place));
}

fn mapped(position: vec2f, ground: vec3f) -> vec3f {
    if MAP == HEAT_MAP {
        let scale = bitcast<f32>(heat[MAP_SCALE]);
        return ramp_at(sums_at(position).x * scale * scale / f32(max(heat[MAP_ROUNDS], 1u)) / camera.ground_top);
    } else if MAP == SERVICE_MAP {
        let sums = sums_at(position);
        let level = level_of_service(sums.y * DENSITY_STEP / max(sums.z, 1e-3));
        return mix(ground, camera.ground_ramp[level].rgb, saturate(4.0 * sums.z - 1.0));
    } else if MAP == EXPOSURE_MAP {
        return ramp_at(sums_at(position).w / camera.ground_top);
    } else if MAP == TIME_TO_GO {
        // With a contour at each twentieth of the ramp.
        let share = expected_time(position) / camera.ground_top;
        let contour = grid_lines(vec2f(20.0 * share), vec2f(20.0 * fwidth(share) + 1e-9));
        return select(ground, ramp_at(share) + 0.15 * contour, share >= 0.0);
    }
    return ground;
}
