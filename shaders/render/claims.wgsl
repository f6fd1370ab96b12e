// Lists the markers that agents own, by the same functions as the model. One thread takes one slot.
// WHOSE says for whom: all, those large enough on the screen, or the inspected agent.
#import markers
#import paint

var<storage, read_write> claims: array<Claim>;
var<storage, read_write> draws: array<atomic<u32>>;

const EVERYONE = 0;
const VISIBLE = 1;
// Pixels a metre below which markers would be a blur.
const LEAST_SCALE = 9.0;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let position = positions[slot];
    let clip = project(position, 0.0);
    let is_visible = is_on_screen(clip, lattice.radius) && camera.focal > LEAST_SCALE * clip.w;
    if WHOSE != EVERYONE && !select(slot == camera.selected, is_visible, WHOSE == VISIBLE) {
        return;
    }
    let colour = pack4x8unorm(vec4f(colour_of(slot, position), 1.0));
    let reach = 2.0 * lattice.radius;
    let near = walls_near(position, reach);
    let frame = marker_frame(position, camera.salt);
    for (var first = 0; first < 8 * BANDS; first += 4) {
        var rows = rows_from(frame, f32(first));
        var search = search_round(position, reach);
        while next_run(&search) {
            for (var other = search.first; other < search.end; other += search.stride) {
                let offset = spot_at(other).position - search.origin;
                if is_rival(near, offset, reach) {
                    rows = narrowed(rows, rival_bounds(offset));
                }
            }
        }
        var list = near;
        while has_wall(list) {
            rows.hidden |= shadow_of(frame, rows, take_wall(&list));
        }
        for (
            var cursor =
                first_markers(frame, rows); cursor.left > 0; cursor = next_markers(frame, rows, cursor)
        ) {
            let x = marker_x(frame, cursor.column, cursor.key);
            let owned = are_owned(rows, cursor, x);
            for (var row = 0; row < 4; row++) {
                if owned[row] && atomicLoad(&draws[CLAIMS * DRAW_WORDS + 1u]) < arrayLength(&claims) {
                    let index =
                        min(atomicAdd(&draws[CLAIMS * DRAW_WORDS + 1u], 1u), arrayLength(&claims) - 1u);
                    claims[index] = Claim(wrapped(position + vec2f(x[row], rows.y[row])), slot, colour);
                }
            }
        }
    }
}
