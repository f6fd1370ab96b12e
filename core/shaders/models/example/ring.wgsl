// The example's layer: a ring of dots round each agent. One thread takes one slot.
#import render/dots
#import shared/plans

fn main(slot: u32) {
    let space = settings_of(group_of(traits[slot])).space;
    if gets_dots(slot, space) {
        let colour = colour_of(slot, positions[slot]);
        for (var turn = 0.0; turn < 1.0; turn += 1.0 / 32.0) {
            add_dot(positions[slot] + rotated(vec2f(space, 0.0), TAU * turn), slot, colour);
        }
    }
}
