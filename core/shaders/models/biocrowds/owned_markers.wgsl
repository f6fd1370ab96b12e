// Draws the markers that agents own as dots, by the same functions as the model, with all neighbours. One thread takes
// one slot.
#import models/biocrowds/markers
#import render/dots

// Metres. An agent who has just crossed a seam finds its own record a rounding error away.
const OWN_RECORD = 0.005;

fn main(slot: u32) {
    if !gets_dots(slot, lattice.radius) {
        return;
    }
    let position = positions[slot];
    let colour = colour_of(slot, position);
    let reach = 2.0 * lattice.radius;
    let near = walls_near(position, reach);
    let frame = marker_frame(position, lattice.radius, camera.salt);
    for (var first = 0; first < 8 * BANDS; first += 4) {
        var rows = rows_from(frame, f32(first));
        var search = search_round(position, reach);
        while next_run(&search) {
            for (var other = search.first; other < search.end; other += search.stride) {
                let offset = facing_part(found_at(search, other)).position;
                if length(offset) > OWN_RECORD && is_rival(offset, reach) && sees(near, offset) {
                    rows = narrowed(rows, rival_bounds(frame.axis, offset));
                }
            }
        }
        var list = near;
        while has_wall(list) {
            rows.hidden |= shadow_of(frame, rows, take_wall(&list));
        }
        var cursor = first_markers(frame, rows);
        for (; cursor.left > 0; cursor = next_markers(frame, rows, cursor)) {
            let x = marker_x(frame, cursor.column, cursor.key);
            let owned = are_owned(rows, cursor, x);
            for (var row = 0; row < 4; row++) {
                if owned[row] {
                    add_dot(wrapped(position + out_of_rows(frame.axis, vec2f(x[row], rows.y[row]))), slot, colour);
                }
            }
        }
    }
}
