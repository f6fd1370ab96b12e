// People: a mesh whose limbs follow the feet of a pose (see render/pose), instanced.
#import render/light
#import render/shadows
#import render/silhouette

struct FigureCorner {
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    // Its shares of a foot's offset and lift; how far it comes forward with that lift; and which
    // foot, 1 for the left.
    @location(2) motion: vec4f,
    @location(3) part: u32,
    // The words of the pose.
    @location(4) footing: vec3f,
    @location(5) top: u32,
    @location(6) stance: vec4u,
    @location(7) looks: vec4u,
    @location(8) posture: u32,
}

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec3f,
    @location(1) normal: vec3f,
    @location(2) place: vec3f,
}

// Heights on the mesh, in metres.
const KNEE = 0.48;
const LEG_LENGTH = 0.9;
const NECK = 1.47;
// The widest turn of a head in radians, and the widest sway of the hips in metres.
const GLANCE = 1.15;
const SWAY = 0.045;
const LEATHER = 0x302824u;

fn colour_of(corner: FigureCorner) -> vec3f {
    let part = corner.part & ((1u << STYLE_SHIFT) - 1u);
    let style = corner.looks.w >> 24u;
    let is_bare = (part == FOREARM && (style & SHORT_SLEEVES) != 0u) || (part == SHIN && (style & BARE_SHINS) != 0u);
    var word = select(corner.top, corner.looks.y, part == TROUSERS || part == SHIN);
    word = select(word, corner.looks.z, part == SKIN || is_bare);
    word = select(select(word, corner.looks.w, part == HAIR), LEATHER, part == SHOE);
    return unpack4x8unorm(word).rgb;
}

// Turns the head, shifts the hips and bends the legs, all on the mesh.
fn in_posture(upright: FigureCorner) -> FigureCorner {
    var corner = upright;
    let posture = unpack4x8snorm(corner.posture);
    let z = corner.place.z;
    let turn = posture.x * GLANCE * smoothstep(1.0, NECK, z) * select(0.2, 1.0, z > NECK);
    let sway = posture.y * SWAY * min(z / LEG_LENGTH, 2.0 - z / LEG_LENGTH);
    // The thighs turn about the knees until they are level, and the rest of the body goes with the hips.
    let bend = 0.25 * TAU * posture.z;
    let up_thigh = clamp(z, KNEE, LEG_LENGTH) - KNEE;
    let share = bend * select(0.0, 0.6, z >= KNEE && z <= LEG_LENGTH && corner.motion.x >= 0.0);
    let flat = rotated(corner.place.xy, turn);
    let ahead = flat.x * cos(share) + (LEG_LENGTH - KNEE - up_thigh) * sin(bend) * 0.85;
    corner.place = vec3f(ahead, flat.y + sway, z + flat.x * sin(share) - up_thigh * (1.0 - cos(bend)));
    corner.normal = vec3f(rotated(corner.normal.xy, turn), corner.normal.z);
    return corner;
}

fn posed(upright: FigureCorner) -> Fragment {
    var corner = upright;
    if IDLING {
        corner = in_posture(upright);
    }
    let heading = unpack2x16snorm(corner.stance.x);
    let size = unpack2x16float(corner.stance.y);
    let is_left = corner.motion.w > 0.0;
    let foot = unpack2x16float(select(corner.stance.w, corner.stance.z, is_left));
    let lifts = unpack2x16float(corner.looks.x);
    let lift = select(lifts.y, lifts.x, is_left);
    let turn = mat2x2f(heading, left_of(heading));
    let aside = turn * (corner.place.xy * size.x + vec2f(corner.motion.z * lift, 0.0)) + corner.motion.x * foot;
    // The hips sink as the legs part.
    let spread = 0.5 * (unpack2x16float(corner.stance.z) - unpack2x16float(corner.stance.w));
    let sunk = 0.3 * dot(spread, spread) / (LEG_LENGTH * size.y) * saturate(corner.place.z / LEG_LENGTH);
    let place = corner.footing + vec3f(aside, corner.place.z * size.y + corner.motion.y * lift - sunk);
    let is_worn = ((corner.part >> STYLE_SHIFT) & ~(corner.looks.w >> 24u)) == 0u;
    return Fragment(
        select(HIDDEN, camera.clip_from_world * vec4f(place, 1.0), is_worn),
        colour_of(corner) * (0.86 + 0.1 * upright.place.z) * shaded_by_neighbours(upright.place.z / 1.7, unpack4x8unorm(corner.top).a),
        vec3f(turn * corner.normal.xy, corner.normal.z),
        place,
    );
}

fn lit(colour: vec3f, normal: vec3f, place: vec3f) -> vec3f {
    return body_in_light(colour, normal, place, sunshine(place + 0.03 * normal, normal));
}

@vertex
fn lit_at_corner(corner: FigureCorner) -> Shaded {
    let own = posed(corner);
    return Shaded(own.clip, vec4f(lit(own.colour, own.normal, own.place), 1.0));
}

@fragment
fn flat(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}

@vertex
fn unlit(corner: FigureCorner) -> Fragment {
    return posed(corner);
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    return vec4f(lit(in.colour, normalize(in.normal), in.place), 1.0);
}
