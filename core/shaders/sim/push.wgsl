// The viewer's tools that push a crowd away from the pointer, or pull it there.
#import shared/steered
#import shared/world

// The share of the radius over which the pointer's hold fades toward the rim.
const PUSH_RIM = 0.3;
// Seconds. Someone who is pulled slows down so as to reach the pointer in this time.
const PULL_TIME = 0.5;

fn pushed(before: Steered, position: vec2f) -> Steered {
    let away = shortest(position - world.pointer);
    let radius = abs(world.push_radius);
    let share = saturate((radius - length(away)) / max(PUSH_RIM * radius, 1e-6));
    let top_speed = world.max_displacement / world.dt;
    let forced = select(truncated(-away / PULL_TIME, top_speed), unit(away) * top_speed, world.push_radius > 0.0);
    let velocity = select(velocity_of(before.motion), mix(velocity_of(before.motion), forced, share), share > 0.0);
    return Steered(Motion(velocity.x, velocity.y, before.motion.heading), before.is_diverted || share > 0.0);
}
