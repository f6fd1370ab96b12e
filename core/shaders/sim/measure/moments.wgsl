// Notes each line's crossings so far, from which the summary takes the steady flow. Moments are
// kept as floats are spaced, so a run of any length fits. One thread takes one line.
#import shared/world

var<storage> gauges: array<vec2u>;
var<storage, read_write> moments: array<Moment>;

struct Moment {
    // Seconds; zero if it was never noted.
    time: f32,
    forward: f32,
    back: f32,
}

fn gauge(index: u32) -> f32 {
    return f32(gauges[index].x) + 4294967296.0 * f32(gauges[index].y);
}

fn main(line: u32) {
    if line >= LINES {
        return;
    }
    let row = (bitcast<u32>(f32(clock.tick + 1u)) - bitcast<u32>(1.0)) >> (23u - MOMENT_BITS);
    moments[line * MOMENTS_A_LINE + min(row, MOMENTS_A_LINE - 1u)] =
        Moment(clock.time + world.dt, gauge(PROBES + 2u * line), gauge(PROBES + 2u * line + 1u));
}
