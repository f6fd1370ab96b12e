// A reduction: finds the lowest living id, and adds each agent to the sums of its coarse cell.
// One thread takes one slot. The sums are integers, so their order does not matter.
#import models/formation/fleet
#import shared/agent

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage, read_write> fleet: array<atomic<u32>>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    // Looking first keeps nearly all threads from queueing at one address.
    if ~traits[slot].id > atomicLoad(&fleet[0]) {
        atomicMax(&fleet[0], ~traits[slot].id);
    }
    if LARGE_FLEET {
        let counts = fleet_counts();
        let place = (positions[slot] - world.low) / world.size * vec2f(counts);
        let cell = clamp(vec2i(place), vec2i(0), counts - 1);
        let at = sums_of(cell, counts);
        let parts = bitcast<vec4u>(
            vec4i(round(vec4f(place - vec2f(cell) - 0.5, heading_of(motions[slot])) * FRACTIONS))
        );
        atomicAdd(&fleet[at], 1u);
        for (var part = 0u; part < 4u; part++) {
            atomicAdd(&fleet[at + 1u + part], parts[part]);
        }
    }
}
