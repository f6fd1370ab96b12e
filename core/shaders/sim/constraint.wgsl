// A linear program in the plane: the displacement nearest to a wanted one that stays within some
// half-planes, displacement . normal <= limit. No limit is under -ROUNDING, so standing still is
// always allowed. Planes are held four to a vector.
#import shared/math

struct Four {
    x: vec4f,
    y: vec4f,
    limit: vec4f,
}

const NO_PLANES = Four(vec4f(0.0), vec4f(0.0), vec4f(1e3));
// Metres by which a displacement may cross a plane through rounding.
const ROUNDING = 2e-6;

struct Planes {
    walls: Four,
    bodies: Four,
    more_bodies: Four,
}

// With a plane as (normal, limit) in front; the last one drops out.
fn shifted(four: Four, plane: vec3f) -> Four {
    return Four(vec4f(plane.x, four.x.xyz), vec4f(plane.y, four.y.xyz), vec4f(plane.z, four.limit.xyz));
}

fn last_of(four: Four) -> vec3f {
    return vec3f(four.x.w, four.y.w, four.limit.w);
}

fn excess(four: Four, displacement: vec2f) -> vec4f {
    return four.x * displacement.x + four.y * displacement.y - four.limit;
}

fn crossed_bits(four: Four, displacement: vec2f) -> u32 {
    let bits = select(vec4u(0u), vec4u(1u, 2u, 4u, 8u), excess(four, displacement) > vec4f(ROUNDING));
    return bits.x | bits.y | bits.z | bits.w;
}

// The plane whose bit is set among the lowest four, or zeros.
fn picked(four: Four, bit: u32) -> vec3f {
    let which = vec4f(vec4u(bit) == vec4u(1u, 2u, 4u, 8u));
    return vec3f(dot(four.x, which), dot(four.y, which), dot(four.limit, which));
}

// Narrows the range of t for which point + t * along is allowed.
fn narrowed(range: vec2f, four: Four, point: vec2f, along: vec2f) -> vec2f {
    let rate = four.x * along.x + four.y * along.y;
    let bound = (ROUNDING - excess(four, point)) / max(abs(rate), vec4f(1e-9));
    let below = select(vec4f(FAR), bound, rate < vec4f(0.0));
    let above = select(bound, vec4f(FAR), rate < vec4f(0.0));
    let tightest = min(vec4f(below.xy, above.xy), vec4f(below.zw, above.zw));
    return vec2f(max(range.x, -min(tightest.x, tightest.y)), min(range.y, min(tightest.z, tightest.w)));
}

// The answer lies on the edge of a plane that the wanted displacement crosses, so each of those is tried.
fn constrained(planes: Planes, wanted: vec2f) -> vec2f {
    var crossed = crossed_bits(planes.walls, wanted);
    if SOLID {
        crossed |=
            (crossed_bits(planes.bodies, wanted) << 4u) | (crossed_bits(planes.more_bodies, wanted) << 8u);
    }
    var best = select(vec2f(0.0), wanted, crossed == 0u);
    loop {
        let bit = crossed & (0u - crossed);
        var plane = picked(planes.walls, bit);
        if SOLID {
            plane += picked(planes.bodies, bit >> 4u) + picked(planes.more_bodies, bit >> 8u);
        }
        let point = plane.xy * plane.z;
        let along = left_of(plane.xy);
        var range = narrowed(vec2f(-FAR, FAR), planes.walls, point, along);
        if SOLID {
            range = narrowed(narrowed(range, planes.bodies, point, along), planes.more_bodies, point, along);
        }
        let displacement = point + along * min(max(dot(wanted, along), range.x), range.y);
        let change = displacement - wanted;
        if bit != 0u && range.x <= range.y && dot(change, change) < dot(best - wanted, best - wanted) {
            best = displacement;
        }
        crossed ^= bit;
        if crossed == 0u {
            break;
        }
    }
    return best;
}
