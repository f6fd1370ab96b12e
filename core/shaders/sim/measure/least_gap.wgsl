// The record of the smallest gap that any two bodies have had. A search need only look as far as
// could beat it, which soon is hardly beyond the searcher's own cell.
#import shared/agent
#import sim/measure/gauges

fn least_gap_so_far() -> f32 {
    return (FARTHEST - f32(atomicLoad(&gauges[2u * CLOSEST]))) * RADIUS_STEP;
}

fn note_gap(gap: f32, so_far: f32) {
    if gap < so_far - 0.5 * RADIUS_STEP {
        atomicMax(&gauges[2u * CLOSEST], u32(FARTHEST - gap / RADIUS_STEP + 0.5));
    }
}
