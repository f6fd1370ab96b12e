// What a body looks like from afar. The sprites and the splats both follow this, and it was fitted to the meshes.
#import render/view

// The share of its width that a person fills.
const GIRTH = 0.68;

// The area that a body covers, and its height, both over the square of its width. `to_eye` is a unit vector.
fn silhouette(radius: f32, to_eye: vec3f) -> vec2f {
    let above = abs(to_eye.z);
    let aside = length(to_eye.xy);
    if BIRDS {
        return vec2f(2.0 * above + 0.42 * aside, 0.0);
    } else if DARTS {
        return vec2f(1.5 * above + 0.15 * aside, 0.0);
    }
    let height = 0.9 * body_height(radius) / (2.0 * radius) * aside;
    return vec2f(GIRTH * (height + GIRTH * above), height);
}

// A factor on a body's colour at some share of its height. `shade` comes from its neighbours.
fn tone_at(height: f32, shade: f32) -> f32 {
    return (0.62 + 0.45 * height) * shaded_by_neighbours(height, shade);
}

fn shaded_by_neighbours(height: f32, shade: f32) -> f32 {
    return 1.0 - 0.75 * shade * saturate(1.05 - height * height);
}

// In a crowd only the upper parts show.
fn mean_tone(shade: f32) -> f32 {
    return select(tone_at(0.55 + 0.3 * shade, shade), 1.0, DARTS);
}
