// The layer `markers`: every marker as a faint dot, which fades out before the dots would crowd.
#import models/biocrowds/markers
#import render/view

// Metres to the nearest marker, from among those of four rows.
fn distance_to_marker(position: vec2f) -> f32 {
    let frame = marker_frame(position, lattice.radius, camera.salt);
    let rows = rows_from(frame, floor(-frame.corner.y / lattice.spacing.y) - 1.0);
    var nearest = vec4f(FAR);
    for (var side = -0.5; side < 1.0; side += 1.0) {
        let column = vec4f(floor(-frame.corner.x / lattice.spacing.x + side));
        let x = marker_x(frame, column, column_key(frame, rows, column));
        nearest = min(nearest, x * x + rows.y * rows.y);
    }
    return sqrt(min(min(nearest.x, nearest.y), min(nearest.z, nearest.w)));
}

fn markers_layer(position: vec2f, metres_a_pixel: vec2f, ground: vec3f) -> vec3f {
    let pixel = max(metres_a_pixel.x, metres_a_pixel.y);
    let cover = saturate((0.022 - distance_to_marker(position)) / pixel + 0.5);
    return ground + 0.2 * cover * saturate(2.0 - 18.0 * pixel);
}
