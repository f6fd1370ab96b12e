// Banks each bird into its turn, by how its heading has changed since the last frame. One thread takes one slot.
#import render/gait
#import render/view
#import shared/agent

var<storage> motions: array<Motion>;
var<storage, read_write> gaits: array<Gait>;

// Radians of bank for each m/s² of turning. A true bank has a tenth, which would hardly show.
const BANK_GAIN = 0.4;
const STEEPEST_BANK = 1.1;
// Seconds in which the bank follows the turn.
const SETTLING = 0.35;

fn main(slot: u32) {
    if slot >= world.slots || camera.elapsed == 0.0 {
        return;
    }
    let motion = motions[slot];
    let before = unpack2x16snorm(gaits[slot].place);
    let turning = cross2(before, heading_of(motion)) / abs(camera.elapsed) * length(velocity_of(motion));
    let bank = mix(BANK_GAIN * turning, gaits[slot].phase, exp(-abs(camera.elapsed) / SETTLING));
    gaits[slot] = Gait(motion.heading, 0u, select(0.0, clamp(bank, -STEEPEST_BANK, STEEPEST_BANK), camera.elapsed > 0.0));
}
