// Counts who crossed each line in this tick and who is in each area. One thread takes one slot.
// A point on a line belongs to its right side, so crossings in the two directions alternate.
#import shared/agent
#import shared/atlas
#import sim/measure/gauges
#import sim/measure/probe

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage, read_write> sightings: array<Sighting>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    if LINES > 0u {
        let last = sightings[slot];
        let who = traits[slot].id + 1u;
        sightings[slot] = Sighting(position.x, position.y, who);
        let before = select(position, vec2f(last.x, last.y), last.who == who);
        // Across the seam of a wrapped world the step has an image at either edge.
        let jump = position - before - shortest(position - before);
        for (var index = 0u; index < LINES * select(1u, 2u, WRAP_X || WRAP_Y); index++) {
            let line = probe_at(index % max(LINES, 1u));
            let start = beside(line.a, select(before + jump, before, index >= LINES));
            let end = beside(line.a, select(position, position - jump, index >= LINES));
            let is_there = share_a_chart(line.a, before) || share_a_chart(line.a, position);
            let was_left = cross2(line.b - line.a, start - line.a) > 0.0;
            let is_left = cross2(line.b - line.a, end - line.a) > 0.0;
            let is_between = cross2(end - start, line.a - start) * cross2(end - start, line.b - start) <= 0.0;
            if was_left != is_left && is_between && is_there && (index < LINES || length(jump) > 0.5) {
                add_to(PROBES + 2u * (index % max(LINES, 1u)) + u32(is_left), 1u);
            }
        }
    }
    for (var index = LINES; index < LINES + AREAS; index++) {
        if area_holds(probe_at(index), position) {
            add_to(PROBES + 2u * index, 1u);
            add_to(PROBES + 2u * index + 1u, u32(SPEED_UNITS * length(velocity_of(motions[slot])) + 0.5));
        }
    }
}
