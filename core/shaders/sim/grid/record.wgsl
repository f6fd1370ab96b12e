// Making what an agent shows to its neighbours.
#import shared/intent
#import shared/neighbour

// Cosine. A member of an audience may sleep once it faces the focus this well.
const FACING_FRONT = 0.99;

// A Neighbour as a texel. `radius` is any word with the radius in its low half.
fn record_of(position: vec2f, motion: Motion, intent: Intent, radius: u32) -> vec4u {
    let direction = select(direction_of(intent), heading_of(motion), SHOWS_HEADING);
    var velocity = select(0u, pack2x16float(velocity_of(motion)), SHOWS_VELOCITY);
    if SLEEPS {
        // Those in line still turn as it moves up. For all who are not at rest, the word is at least 1.
        let has_turned = !faces_front(intent.priority) || dot(heading_of(motion), direction_of(intent)) > FACING_FRONT;
        let stands = is_standing(intent.priority) && !stands_in_line(intent.priority) && has_turned;
        velocity = select(max(velocity, 1u), 0u, stands && all(velocity_of(motion) == vec2f(0.0)));
    }
    return vec4u(bitcast<vec2u>(position), velocity, with_direction(radius, direction));
}
