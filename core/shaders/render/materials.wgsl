// What the faces of the scenery are made of. Each pattern fades to its mean before it would flicker.
#import render/light

// The colour that is lit, and the light that it gives off itself.
struct Material {
    colour: vec3f,
    glow: vec3f,
}

// How much of a pixel lies within `half` of the middle of each unit.
fn stripes(at: vec2f, half: vec2f, per_pixel: vec2f) -> vec2f {
    let sharp = saturate((half - abs(fract(at) - 0.5)) / per_pixel + 0.5);
    return mix(sharp, 2.0 * half, saturate(3.0 * per_pixel - 0.6));
}

// How much of a pixel lies between two values.
fn band(at: f32, low: f32, high: f32, per_pixel: f32) -> f32 {
    return saturate((min(at - low, high - at)) / per_pixel + 0.5);
}

// `glint` runs from 0 to 1.
fn glass(wall: vec3f, glint: f32) -> vec3f {
    return select(0.6 * wall, mix(vec3f(0.17, 0.23, 0.31), vec3f(0.48, 0.6, 0.72), glint), SKY);
}

// `facade` counts bays and storeys. Each building has windows of its own shape, over a row of shop fronts.
fn masonry(colour: vec3f, facade: vec2f, per_pixel: vec2f, building: u32) -> Material {
    if !SURFACES {
        return Material(colour, vec3f(0.0));
    }
    let style = unpack4x8unorm(scramble(building));
    let upper = select(vec2f(0.29, 0.25), vec2f(0.19 + 0.27 * style.x * style.x, 0.22 + 0.1 * style.y), DETAILED);
    let sides = stripes(facade + vec2f(0.0, 0.03), select(upper, vec2f(0.42, 0.36), facade.y < 1.0), per_pixel);
    let cover = sides.x * sides.y * f32(facade.y > 0.0);
    let pane = unpack4x8unorm(hash(building, u32(facade.x) + 256u * u32(facade.y)));
    let far = saturate(3.0 * max(per_pixel.x, per_pixel.y) - 0.3);
    let ledge = f32(DETAILED && facade.y > 0.0) * (1.0 - stripes(facade, vec2f(0.47), per_pixel).y);
    let lit_share = select(select(0.0, 0.1, LIGHT == SUNSET), 0.42, LIGHT == NIGHT) * select(1.0, 2.0, facade.y < 1.0);
    let glow = mix(f32(pane.y < lit_share) * (0.55 + 0.45 * pane.z), 0.75 * lit_share, far);
    let window = glass(colour, mix(pane.x * pane.x, 0.33, far));
    return Material(mix(colour * (1.0 - 0.16 * ledge), window, cover), LAMPLIGHT * glow * cover * select(0.5, 0.85, LIGHT == NIGHT));
}

// Concrete piers before open concourses. `at` is in metres.
fn grandstand(colour: vec3f, at: vec2f, per_pixel: vec2f) -> Material {
    let size = vec2f(2.6, 7.5);
    let sides = stripes(at / size, vec2f(0.31, 0.43), per_pixel / size);
    let open = sides.x * sides.y * f32(at.y > 0.0);
    let glow = LAMPLIGHT * (1.0 - 0.7 * fract(at.y / size.y)) * select(0.0, 0.55, LIGHT == NIGHT);
    return Material(mix(colour, 0.26 * colour, open), glow * open);
}

// A pale side with windows over a coloured stripe, and doors in that colour. It is 2 high.
fn carriage(livery: vec3f, at: vec2f, per_pixel: vec2f) -> Material {
    // A train that runs has doors of its own.
    let door = stripes(at / 6.0, vec2f(0.11), per_pixel / 6.0).x * f32(!MOVING);
    let beside_door = stripes(at / 6.0, vec2f(0.16), per_pixel / 6.0).x * f32(!MOVING);
    let panes = mix(stripes(at / 1.5, vec2f(0.44), per_pixel / 1.5).x * (1.0 - beside_door), stripes(at / 0.6, vec2f(0.32), per_pixel / 0.6).x, door);
    let window = panes * band(at.y, 0.92, 1.7, per_pixel.y);
    let painted = max(door * band(at.y, 0.0, 1.9, per_pixel.y), band(at.y, 0.4, 0.66, per_pixel.y));
    let body = mix(vec3f(select(0.6, 0.92, SKY)), livery, painted);
    return Material(mix(body, glass(body, 0.05), window), vec3f(0.9, 0.85, 0.7) * window * select(0.0, 0.7, LIGHT == NIGHT));
}

fn is_green(signal: u32) -> bool {
    return ((camera.greens[signal / 128u][signal / 32u % 4u] >> (signal % 32u)) & 1u) == 1u;
}

fn material_of(kind: u32, colour: vec3f, facade: vec2f, per_pixel: vec2f, building: u32) -> Material {
    if !DETAILED || kind == MASONRY {
        return masonry(colour, facade, per_pixel, building);
    } else if kind == FINS {
        return grandstand(colour, 0.1 * facade, 0.1 * per_pixel);
    } else if kind == CARRIAGE {
        return carriage(colour, 0.1 * facade, 0.1 * per_pixel);
    } else if kind == SEATING {
        return Material(colour * (0.35 + 0.72 * stripes(facade / 5.0, vec2f(0.44), per_pixel / 5.0).x), vec3f(0.0));
    } else if kind == LAMP {
        return Material(colour, colour * f32(LIGHT == NIGHT));
    }
    let is_on = is_green(u32(facade.x + 0.5)) == (kind == GREEN_LAMP);
    return Material(0.14 * colour, select(vec3f(0.0), 1.1 * colour + 0.08, is_on));
}
