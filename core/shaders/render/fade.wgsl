// Eases each solid toward glass while it hides enough of the crowd, and back. One thread takes one solid.
#import render/view

var<storage> hiding: array<u32>;
var<storage, read_write> fades: array<f32>;

// The share of those on the screen that it must hide to begin; half of it keeps it faded.
const HIDDEN_SHARE = 0.004;

fn main(thread: u32) {
    let solid = thread + 1u;
    if solid >= arrayLength(&fades) {
        return;
    }
    let least = HIDDEN_SHARE * f32(hiding[0]) * select(1.0, 0.5, fades[solid] > 0.5);
    fades[solid] = saturate(fades[solid] + select(-camera.easing, camera.easing, f32(hiding[solid]) > least));
}
