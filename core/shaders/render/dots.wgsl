// Dots on the ground that belong to an agent, for a model's layer. WHOSE says which agents get
// theirs: EVERYONE, those who are VISIBLE and large enough on the screen, or the SELECTED one.
#import render/paint

var<storage, read_write> dots: array<Dot>;
var<storage, read_write> draws: array<atomic<u32>>;

// Pixels a metre below which dots would be a blur.
const LEAST_SCALE = 9.0;

// For an agent whose dots lie within `reach` metres of it.
fn gets_dots(slot: u32, reach: f32) -> bool {
    if slot >= world.slots || !is_present(positions[slot]) {
        return false;
    }
    let clip = project(positions[slot], 0.0);
    let is_visible = is_on_screen(clip, reach) && camera.focal > LEAST_SCALE * clip.w;
    return WHOSE == EVERYONE || select(slot == camera.selected, is_visible, WHOSE == VISIBLE);
}

fn add_dot(position: vec2f, slot: u32, colour: vec3f) {
    let count = &draws[DOTS_DRAW * DRAW_WORDS + 1u];
    if atomicLoad(count) < arrayLength(&dots) {
        let index = min(atomicAdd(count, 1u), arrayLength(&dots) - 1u);
        dots[index] = Dot(position, slot, pack4x8unorm(vec4f(colour, 1.0)));
    }
}
