// The agents of one LIST as rigid shapes or as sprites, and the dark patches under them; instanced.
#import render/body
#import render/light

// A mesh has x ahead and y to the left, in radii, and z up, in heights.
struct MeshCorner {
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    // How much paler it is, in hundredths.
    @location(3) tint: u32,
}

@vertex
fn shape(corner: MeshCorner, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let left = left_of(body.heading);
    let aside = (body.heading * corner.place.x + left * corner.place.y) * body.radius;
    let offset = vec3f(aside, corner.place.z * body_height(body.radius));
    let normal = vec3f(body.heading * corner.normal.x + left * corner.normal.y, corner.normal.z);
    let footing = footing_of(body.position);
    let colour = mix(body.colour, vec3f(1.0), 0.01 * f32(corner.tint)) * (0.88 + 0.2 * corner.place.z);
    return Shaded(project_off(footing, offset), vec4f(body_in_light(colour, normal, footing.xyz + offset), 1.0));
}

// From afar a body is a flat stroke from its feet to its head.
@vertex
fn sprite(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let corner = square_corner(vertex);
    let footing = footing_of(body.position);
    let up = vec3f(0.0, 0.0, (0.45 + 0.45 * corner.y) * body_height(body.radius));
    let half = 1.7 * body.radius * camera.focal / camera.pixels;
    var colour = body.colour * (0.82 + 0.2 * corner.y);
    if SHADOWED {
        colour *= 0.74 + 0.26 * sunshine(footing.xyz + up, SUN);
    }
    return Shaded(project_off(footing, up) + vec4f(corner * half, 0.0, 0.0), vec4f(hazed(colour, footing.xyz), 1.0));
}

@fragment
fn flat(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}

// Its colour carries the place within the patch. Where the sun throws shadows, it only grounds the feet.
@vertex
fn shadow(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let corner = square_corner(vertex);
    let offset = 2.0 * corner - select(SUN.xy, vec2f(0.0), SHADOWED);
    return Shaded(project(body.position + offset * body.radius, 0.0), vec4f(corner, 0.0, 0.0));
}

@fragment
fn soft_patch(in: Shaded) -> @location(0) vec4f {
    let inside = saturate(1.0 - dot(in.colour.xy, in.colour.xy));
    return vec4f(0.0, 0.0, 0.0, select(0.55, 0.3, SHADOWED) * inside * inside);
}
