// The light of the sun, the sky and the lamps at each time of day, and the haze. All values were chosen by eye.
#import render/view

// Each for DAY, SUNSET and NIGHT.
const SUNLIGHT = array(vec3f(0.66, 0.58, 0.43), vec3f(1.08, 0.78, 0.3), vec3f(0.72, 0.73, 0.7))[LIGHT];
// On what faces up, and on what faces down.
const SKYLIGHT = array(vec3f(0.58, 0.63, 0.73), vec3f(0.53, 0.57, 0.66), vec3f(0.12, 0.15, 0.24))[LIGHT];
const GROUND_LIGHT = array(vec3f(0.56, 0.53, 0.5), vec3f(0.56, 0.5, 0.5), vec3f(0.1, 0.11, 0.16))[LIGHT];
const ZENITH = array(vec3f(0.27, 0.48, 0.82), vec3f(0.2, 0.33, 0.6), vec3f(0.015, 0.025, 0.07))[LIGHT];
// The sky at the horizon: toward the sun, and away from it.
const BRIGHT_HORIZON = array(vec3f(0.88, 0.9, 0.91), vec3f(1.0, 0.72, 0.42), vec3f(0.11, 0.13, 0.22))[LIGHT];
const DIM_HORIZON = array(vec3f(0.79, 0.85, 0.92), vec3f(0.88, 0.74, 0.68), vec3f(0.11, 0.13, 0.22))[LIGHT];
const LAMPLIGHT = vec3f(1.0, 0.78, 0.48);
// Metres between the street lamps of the night.
const LAMP_SPACING = 26.0;

// From -0.5 to 0.5, and smooth: value noise.
fn mottle(place: vec2f) -> f32 {
    let cell = vec2u(vec2i(floor(place)));
    let part = smoothstep(vec2f(0.0), vec2f(1.0), fract(place));
    let south = vec2f(share_of(hash(cell.x, cell.y)), share_of(hash(cell.x + 1u, cell.y)));
    let north = vec2f(share_of(hash(cell.x, cell.y + 1u)), share_of(hash(cell.x + 1u, cell.y + 1u)));
    let sides = mix(south, north, part.y);
    return mix(sides.x, sides.y, part.x) - 0.5;
}

// Metres from the plan to a point outside it.
fn distance_from_site(point: vec2f) -> f32 {
    return length(max(max(camera.site.xy - point, point - camera.site.zw), vec2f(0.0)));
}

fn horizon_colour(ray: vec3f) -> vec3f {
    let sunward = 0.5 + 0.5 * dot(unit(ray.xy), unit(SUN.xy));
    return mix(DIM_HORIZON, BRIGHT_HORIZON, sunward * sunward);
}

fn hazed(colour: vec3f, place: vec3f) -> vec3f {
    if !SKY {
        return colour;
    }
    let depth = max(distance(place, camera.eye) - camera.haze.x, 0.0) / camera.haze.y;
    return mix(horizon_colour(place - camera.eye), colour, exp(-depth));
}

// How much of the direct light there is at a place. The night's floodlights cover the middle of the world.
fn brightness_at(place: vec3f) -> f32 {
    if LIGHT != NIGHT {
        return 1.0;
    }
    let reach = max(0.26 * (camera.site.zw - camera.site.xy), vec2f(30.0));
    return 1.0 - smoothstep(0.85, 1.3, length((place.xy - 0.5 * (camera.site.xy + camera.site.zw)) / reach));
}

// What reaches a surface besides the direct light. At night that is the glare of the floodlights, and beyond those
// the pools of street lamps.
fn ambient_at(place: vec3f, normal: vec3f) -> vec3f {
    let sky = mix(GROUND_LIGHT, SKYLIGHT, 0.5 + 0.5 * normal.z) * (1.0 + 0.08 * (normal.x - normal.y));
    if LIGHT != NIGHT {
        return sky;
    }
    let from_lamp = (fract(place.xy / LAMP_SPACING) - 0.5) * LAMP_SPACING;
    let pool = (0.1 + 0.5 * exp(-dot(from_lamp, from_lamp) / 45.0)) * exp(-max(place.z, 0.0) / 9.0);
    let flood = brightness_at(place);
    return sky + 0.3 * flood + LAMPLIGHT * pool * (1.0 - flood) * exp(-distance_from_site(place.xy) / 30.0);
}

// A low sun would leave the ground dark. The eye adapts to that, and so does this.
fn sun_on(normal: vec3f) -> f32 {
    let turned = saturate(dot(normal, SUN));
    return select(turned, 0.62 * sqrt(sqrt(turned)) * saturate(8.0 * turned), LIGHT == SUNSET);
}

// `shine` is the share of the sun that reaches it. Without the sky, a colour has its light already and only the
// shadows darken it.
fn in_light(colour: vec3f, normal: vec3f, place: vec3f, shine: f32) -> vec3f {
    if !SKY {
        return colour * (0.62 + 0.38 * shine);
    }
    return colour * (ambient_at(place, normal) + SUNLIGHT * shine * brightness_at(place) * sun_on(normal));
}

// Bodies keep more of their colour in the shade, since it may stand for something.
fn body_in_light(colour: vec3f, normal: vec3f, place: vec3f, shine: f32) -> vec3f {
    let turned = dot(normal, SUN);
    if !SKY {
        return colour * (0.66 + 0.36 * turned * (0.4 + 0.6 * shine));
    }
    let shaded = ambient_at(place, normal) * 1.05 + 0.08 + 0.06 * turned;
    let sunny = SUNLIGHT * select(0.8, 0.6, LIGHT == SUNSET) * shine * brightness_at(place) * saturate(turned + 0.2);
    // A bird against the sky is a silhouette.
    let exposure = select(1.0, 0.3 + 0.7 * smoothstep(-0.9, 0.4, dot(normalize(camera.eye - place), SUN)), BIRDS && LIGHT == SUNSET);
    return hazed(colour * (shaded + sunny) * exposure, place);
}

// A body that is too small to have sides gets the mean light of those that face the eye.
fn distant_body_in_light(colour: vec3f, place: vec3f, shine: f32) -> vec3f {
    let facing = normalize(normalize(camera.eye - place) + vec3f(0.0, 0.0, 0.35));
    return body_in_light(colour, 0.8 * facing, place, shine);
}
