// Writing what an agent shows to its neighbours.
#import shared/atlas
#import shared/intent
#import shared/neighbour

var neighbours: texture_storage_2d<rgba32uint, write>;
var<storage, read_write> sorted_at: array<vec2f>;

// `radius` is any word with the radius in its low half.
fn store_record(index: u32, position: vec2f, motion: Motion, intent: Intent, radius: u32) {
    var shown = position;
    if SOLID && HAS_SEAMS && is_present(position) {
        // It is listed in the cell where it was sorted, so its record stays on that side of a seam or a join.
        let start = sorted_at[index];
        shown = beside(start, position);
        shown += select(vec2f(0.0), world.size * round((start - shown) / world.size), vec2(WRAP_X, WRAP_Y));
    }
    let direction = select(direction_of(intent), heading_of(motion), SHOWS_HEADING);
    var velocity = select(0u, pack2x16float(velocity_of(motion)), SHOWS_VELOCITY);
    if SLEEPS {
        // Those in line still turn as it moves up. For all who are not at rest, the word is at least 1.
        let stands = is_standing(intent.priority) && !stands_in_line(intent.priority);
        velocity = select(max(velocity, 1u), 0u, stands && all(velocity_of(motion) == vec2f(0.0)));
    }
    textureStore(neighbours, texel_of(index), vec4u(bitcast<vec2u>(shown), velocity, with_direction(radius, direction)));
}
