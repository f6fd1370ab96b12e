// The course that a model gives to a group which it steers itself: a texel for each slot of the image
// `model_courses`. The model fills it before sim/plan runs.
#import shared/course

fn texel_for(course: Course) -> vec4u {
    return vec4u(pack2x16snorm(course.direction), bitcast<u32>(course.remaining), 0u, 0u);
}

fn course_in(texel: vec4u) -> Course {
    let remaining = bitcast<f32>(texel.y);
    return Course(unpack2x16snorm(texel.x), remaining, remaining, 0u, 0.0);
}
