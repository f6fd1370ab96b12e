// Draws the marks. Each is one quad in the plane of the screen, and its outline is a signed distance function.
// It is drawn twice: the lines before the bodies, and the rest after them.
#import render/mark
#import render/view

var<storage> marks: array<Mark>;
var<uniform> mark_styles: array<MarkStyle, MOST_MARK_STYLES>;

struct Fragment {
    @builtin(position) clip: vec4f,
    // Pixels from the mark's start: along it, and to its left.
    @location(0) at: vec2f,
    @location(1) @interpolate(flat, either) colour: vec4f,
    // Its length and its size in pixels, and its value.
    @location(2) @interpolate(flat, either) measures: vec3f,
    @location(3) @interpolate(flat, either) kind: u32,
}

// Metres. A mark is tested for depth as if it were this much nearer, so that the bodies round it do not hide it.
const PULL = 2.5;
// A longer arrow of an agent's is cut to this many times the model's reach.
const LONGEST_ARROW = 3.0;
// The half width of an arrow's head and its length, in widths of its stroke.
const HEAD = vec2f(2.1, 4.6);

fn corner_of(vertex: u32, index: u32, draws_lines: bool) -> Fragment {
    let mark = marks[min(index, arrayLength(&marks) - 1u)];
    let style = mark_styles[mark.style];
    let is_stroke = style.kind == ARROW_MARK || style.kind == LINE_MARK;
    let longest = select(FAR, LONGEST_ARROW * camera.reasoning_reach, style.kind == ARROW_MARK && mark.slot != NONE);
    let span = select(vec2f(0.0), truncated(mark.vector * style.scale, longest), is_stroke);
    let footing = footing_of(mark.position);
    var a = project_off(footing, vec3f(0.0, 0.0, mark.height));
    var b = project_off(footing, vec3f(span, mark.height));
    let is_hidden = max(a.w, b.w) < 0.1 || draws_lines != (style.kind == LINE_MARK);
    let cut = mix(a, b, saturate((0.1 - a.w) / select(b.w - a.w, 1.0, a.w == b.w)));
    a = select(a, cut, a.w < 0.1);
    b = select(b, cut, b.w < 0.1);

    // Marks grow with a large picture.
    let zoom = max(camera.pixels.y / 800.0, 1.0);
    let size = style.size * zoom;
    let between = 0.5 * (b.xy / b.w - a.xy / a.w) * camera.pixels;
    let along = unit_or(between, vec2f(1.0, 0.0));
    let margin = 2.0 + size * select(1.0, HEAD.x, style.kind == ARROW_MARK);
    let corner = square_corner(vertex);
    let end = select(a, b, corner.x > 0.0);
    let shift = (along * corner.x + left_of(along) * corner.y) * margin + select(mark.vector * zoom, vec2f(0.0), is_stroke);
    let depth = min(end.z / max(end.w - PULL, 0.5 * end.w), 1.0);
    let opacity = select(mix(0.12, 1.0, mark.value), 1.0, style.kind == NUMBER_MARK);
    return Fragment(
        select(vec4f(end.xy / end.w + 2.0 * shift / camera.pixels, depth, 1.0), HIDDEN, is_hidden),
        corner * margin + vec2f(select(0.0, length(between), corner.x > 0.0), 0.0),
        vec4f(unpack4x8unorm(style.colour).rgb, opacity),
        vec3f(length(between), size, mark.value),
        style.kind,
    );
}

@vertex
fn line(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Fragment {
    return corner_of(vertex, index, true);
}

@vertex
fn symbol(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Fragment {
    return corner_of(vertex, index, false);
}

fn distance_to_stroke(at: vec2f, a: vec2f, b: vec2f) -> f32 {
    return length(nearest_to_zero(a - at, b - at));
}

// A digit is a line through twelve points of a grid that is 4 wide and 8 high. Each byte is a point, as 0xXY.
const DIGITS = array(
    vec3u(0x38180602u, 0x10304246u, 0x02020202u),
    vec3u(0x20202816u, 0x20202020u, 0x20202020u),
    vec3u(0x47381807u, 0x40400045u, 0x40404040u),
    vec3u(0x47381807u, 0x43243445u, 0x01103041u),
    vec3u(0x42023830u, 0x42424242u, 0x42424242u),
    vec3u(0x35040848u, 0x10304144u, 0x01010101u),
    vec3u(0x06183847u, 0x41301001u, 0x03153543u),
    vec3u(0x10104808u, 0x10101010u, 0x10101010u),
    vec3u(0x38180614u, 0x10021446u, 0x14344230u),
    vec3u(0x42301001u, 0x07183847u, 0x45331305u),
);

fn distance_to_digit(at: vec2f, digit: u32) -> f32 {
    var digits = DIGITS;
    let words = digits[digit];
    var nearest = FAR;
    var last = vec2f(0.0);
    for (var index = 0u; index < 12u; index++) {
        let byte = (words[index / 4u] >> (8u * (index % 4u))) & 0xffu;
        let point = vec2f(vec2u(byte >> 4u, byte & 15u)) - vec2f(2.0, 4.0);
        nearest = min(nearest, distance_to_stroke(at, select(last, point, index == 0u), point));
        last = point;
    }
    return nearest;
}

// How much of a pixel a number of up to three digits covers, in a disc of some radius.
fn number_cover(at: vec2f, number: u32, radius: f32) -> f32 {
    let count = 1.0 + f32(number > 9u) + f32(number > 99u);
    let cell = radius / (5.5 + 1.6 * count);
    let place = clamp(floor(0.5 * count - at.x / (6.0 * cell)), 0.0, count - 1.0);
    let digit = number / select(select(1u, 10u, place == 1.0), 100u, place == 2.0) % 10u;
    let middle = vec2f(6.0 * (0.5 * (count - 1.0) - place), 0.0);
    return saturate(0.5 + cell * (0.65 - distance_to_digit(at / cell - middle, digit)));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let span = in.measures.x;
    let size = in.measures.y;
    var colour = in.colour.rgb;
    var outside = distance_to_stroke(in.at, vec2f(0.0), vec2f(span, 0.0)) - 0.5 * size;
    if in.kind == LINE_MARK {
        return vec4f(colour, in.colour.a * saturate(0.5 - outside));
    } else if in.kind == ARROW_MARK {
        let head = HEAD * min(size, 0.13 * span + 1e-3);
        let beside_head = dot(vec2f(in.at.x - span, abs(in.at.y)), normalize(head));
        let shaft = distance_to_stroke(in.at, vec2f(0.0), vec2f(span - head.y, 0.0)) - 0.5 * size;
        outside = min(shaft, max(beside_head, span - head.y - in.at.x));
    } else if in.kind == RING_MARK {
        outside = abs(length(in.at) - size + 1.0) - 1.1;
    } else {
        outside = length(in.at) - size;
        colour *= 1.0 - 0.9 * number_cover(in.at, u32(in.measures.z), size);
    }
    // A dark edge sets it off from any ground.
    return vec4f(colour * saturate(0.5 - outside), in.colour.a * max(saturate(0.5 - outside), 0.6 * saturate(1.5 - outside)));
}
