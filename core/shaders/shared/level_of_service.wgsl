// Fruin's levels of service; src/scenario/level_of_service.rs has the three scales.
#import shared/agent
#import shared/atlas

// The density on a walkway that has the same level of service, so that densities on different scales can be averaged.
// Those who wait are judged as a queue, and others on a flight as on stairs.
fn as_on_walkway(density: f32, position: vec2f, activity: u32) -> f32 {
    let heights = load_Chart(tile_at(position).chart).heights;
    let waits = activity != WALKING && activity != CALLED;
    if !waits && !(FLOORS && heights.x != heights.y) {
        return density;
    }
    let roomy = select(ROOMY_STAIRS, ROOMY_QUEUE, waits);
    let tight = select(TIGHT_STAIRS, TIGHT_QUEUE, waits);
    // How far the density is through each level, times that level's width on a walkway.
    let starts = mat2x3f(vec3f(0.0, roomy.xy), vec3f(roomy.z, tight.xy));
    let first = saturate((density - starts[0]) / (roomy - starts[0]));
    let second = saturate((density - starts[1]) / max(tight - starts[1], vec3f(1e-6)));
    return dot(first, ROOMY_WALKWAY - vec3f(0.0, ROOMY_WALKWAY.xy)) + dot(second, TIGHT_WALKWAY - vec3f(ROOMY_WALKWAY.z, TIGHT_WALKWAY.xy))
        + max(density - tight.z, 0.0);
}

// On a walkway: from 0 for A to 5 for F, and 6 for a crush.
fn level_of_service(density: f32) -> u32 {
    let passed = vec3f(vec3f(density) > ROOMY_WALKWAY) + vec3f(vec3f(density) > TIGHT_WALKWAY);
    return u32(passed.x + passed.y + passed.z);
}
