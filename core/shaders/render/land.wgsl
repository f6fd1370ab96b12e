// The sky, and the ground as the world and the land round it share it.
#import render/light

const PLAIN_LAND = vec3f(0.5, 0.54, 0.47);
const DEEP_WATER = array(vec3f(0.05, 0.19, 0.3), vec3f(0.07, 0.1, 0.2), vec3f(0.01, 0.025, 0.06))[LIGHT];
const CLOUD = array(vec3f(0.98, 0.98, 0.99), vec3f(0.98, 0.66, 0.55), vec3f(0.09, 0.1, 0.16))[LIGHT];
// Metres.
const FIELD = vec2f(190.0, 120.0);

// For a unit vector above the horizon, without clouds.
fn clear_sky(ray: vec3f) -> vec3f {
    let nearness = saturate(dot(ray, SUN));
    let glow = select(0.14 * pow(nearness, 10.0) + 0.3 * pow(nearness, 300.0), 0.0, LIGHT == NIGHT);
    return mix(horizon_colour(ray), ZENITH, 1.0 - exp(-select(4.5, 3.4, LIGHT == SUNSET) * ray.z)) + glow * SUNLIGHT;
}

fn sky_colour(ray: vec3f) -> vec3f {
    let disc = smoothstep(0.99965, 0.99985, dot(ray, SUN)) * f32(LIGHT != NIGHT);
    let colour = mix(clear_sky(ray), vec3f(1.0, 0.97, 0.85), disc);
    if !HORIZON {
        return colour;
    }
    let overhead = ray.xy / (ray.z + 0.07) * vec2f(0.8, 1.3) + 0.004 * camera.time;
    let billow = mottle(overhead) + 0.5 * mottle(2.3 * overhead) + 0.25 * mottle(5.1 * overhead) + 0.12 * mottle(11.0 * overhead);
    let cover = smoothstep(0.02, 0.55, billow) * smoothstep(0.0, 0.1, ray.z);
    return mix(colour, mix(CLOUD, horizon_colour(ray), 0.35), 0.75 * cover);
}

// How much of the pixel the lines of a grid cover. They fade out before they would crowd.
fn grid_lines(place: vec2f, per_pixel: vec2f) -> f32 {
    let cover = saturate(1.0 - abs(fract(place + 0.5) - 0.5) / per_pixel);
    return max(cover.x, cover.y) * saturate(1.3 - 8.0 * max(per_pixel.x, per_pixel.y));
}

// The joints of a paving, which also give the scale.
fn joints(offset: vec2f, per_pixel: vec2f) -> f32 {
    let squares = offset / camera.grid;
    return select(1.0, -1.2, SKY) * (0.022 * grid_lines(squares, per_pixel / camera.grid)
        + 0.035 * grid_lines(0.1 * squares, 0.1 * per_pixel / camera.grid));
}

fn weathered(colour: vec3f, point: vec2f, per_pixel: vec2f) -> vec3f {
    if !SURFACES {
        return colour;
    }
    let fine = mottle(point * 0.7) * saturate(1.0 - per_pixel.x - per_pixel.y);
    return colour * (1.0 + 0.07 * mottle(point * 0.06) + 0.04 * fine);
}

// It mirrors the sky, the more so the lower one looks across it (Schlick's approximation).
fn water(place: vec3f, per_pixel: vec2f) -> vec3f {
    let pixel = max(per_pixel.x, per_pixel.y);
    var slope = vec2f(0.0);
    for (var span = 0.5; span < 20.0; span *= 2.9) {
        let at = rotated(place.xy, 0.04 * span) / span * vec2f(1.0, 0.4) + 0.25 * camera.time / sqrt(span);
        slope += vec2f(mottle(at), mottle(at + 17.3)) * saturate(1.3 - 0.6 * pixel / span) * inverseSqrt(sqrt(span));
    }
    let ray = normalize(place - camera.eye);
    let mirrored = reflect(ray, normalize(vec3f(0.1 * slope, 1.0)));
    let share = 0.1 + 0.9 * pow(1.0 - saturate(abs(mirrored.z)), 5.0);
    let glitter = pow(saturate(dot(mirrored, SUN)), 220.0) * f32(LIGHT == SUNSET);
    return mix(DEEP_WATER, clear_sky(vec3f(mirrored.xy, abs(mirrored.z) + 0.03)), 0.85 * share) + 0.8 * glitter * SUNLIGHT;
}

// A patchwork with hedges.
fn fields(point: vec2f, per_pixel: vec2f) -> vec3f {
    let turned = rotated(point, 0.35) / FIELD;
    let at = turned + vec2f(share_of(hash(u32(i32(floor(turned.y))), 0u)), 0.0);
    let crop = unpack2x16unorm(hash(u32(i32(floor(at.x))), u32(i32(floor(at.y)))));
    let colour = mix(mix(vec3f(0.36, 0.52, 0.27), vec3f(0.5, 0.62, 0.33), crop.x), vec3f(0.7, 0.66, 0.4), step(0.72, crop.y));
    let pixel = max(per_pixel.x, per_pixel.y);
    let to_hedge = (0.5 - abs(fract(at) - 0.5)) * FIELD;
    let hedge = saturate((2.5 - min(to_hedge.x, to_hedge.y)) / pixel + 0.5) * saturate(5.0 / pixel);
    return mix(mix(colour, vec3f(0.22, 0.35, 0.2), hedge), vec3f(0.48, 0.58, 0.32), saturate(pixel / 120.0));
}

// Outside the world, before it is lit.
fn land(point: vec2f, per_pixel: vec2f) -> vec3f {
    if !HORIZON {
        return PLAIN_LAND;
    }
    let beyond = distance_from_site(point) - camera.apron_width;
    let meadow = mix(vec3f(0.44, 0.58, 0.31), fields(point, per_pixel), smoothstep(30.0, 90.0, beyond));
    let share = saturate(beyond / (per_pixel.x + per_pixel.y) + 0.5);
    return weathered(mix(unpack4x8unorm(camera.apron).rgb, meadow, share), point, per_pixel);
}
