// Senses the crowd: each agent takes the density, stream and pace round it with a kernel, and
// offers them for its cell. One thread takes one agent. The densest offer wins, in any order.
#import shared/member
#import shared/neighbour_visit
#import shared/walls
#import sim/quickest/field
#import sim/quickest/flight_queues

var<storage> progress: array<Progress>;
var<storage, read_write> offers: array<atomic<u32>>;

// The cosine within which two walls count as facing each other.
const ACROSS = 0.9;

struct Accumulator {
    near: Walls,
    people: f32,
    aims: vec2f,
    // The sums of x x, x y and y y of the aims.
    moments: vec3f,
    velocities: vec2f,
    progress: f32,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let offset = neighbour.position;
    let share = weight * max(1.0 - dot(offset, offset) * (1.0 / (SENSING_RADIUS * SENSING_RADIUS)), 0.0);
    let counted = select(0.0, share, share > 0.0 && sees(found.near, offset));
    found.people += counted;
    let aim = direction_at(neighbour);
    found.aims += counted * aim;
    found.moments += counted * aim.xxy * aim.xyy;
    found.velocities += counted * velocity_at(neighbour);
    found.progress += counted * dot(aim, velocity_at(neighbour));
}

// The share of the kernel that lies on the ground, in a passage that is narrower than its radius.
// Without this, a file that stands still there would count as no crowd.
fn share_between_walls(near: Walls) -> f32 {
    let across = distance_across(near, ACROSS);
    // The kernel's integral from its centre to a line, within 1 %.
    let lines = min(vec2f(near.distance, across) / SENSING_RADIUS, vec2f(1.0));
    let halves = lines * (0.849 + lines * lines * (0.075 * lines * lines - 0.424));
    return select(1.0, max(halves.x + halves.y, 0.25), near.distance + across < SENSING_RADIUS);
}

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let own = member_at(member);
    let slot = own.slot;
    let position = own.position;
    if !is_present(position) {
        return;
    }
    var found: Accumulator;
    if OCCLUDED {
        found.near = walls_near(position, SENSING_RADIUS);
    }
    visit_neighbours(&found, own.centre, SENSING_RADIUS);
    let density = found.people / (0.25 * TAU * SENSING_RADIUS * SENSING_RADIUS * share_between_walls(found.near));
    // Those in line for a desk or a signal let others through, and so are no crowd to go round.
    if density > LEAST_SENSED_DENSITY && rank_in(own.intent.priority) != IN_LINE {
        let cell = field_cell(position);
        // With c the cosine of an aim to the stream, (c c - c) / 2 is 1 against it, and 0 along and across.
        let axis = unit_or(found.aims, vec2f(1.0, 0.0));
        let squares = dot(found.moments, axis.xxy * axis.xyy * vec3f(1.0, 2.0, 1.0));
        let against = 0.5 * (squares - length(found.aims));
        // Shuffling to and fro in a queue is no progress, but two streams that pass each other is.
        let net = length(found.velocities) / max(length(found.aims), 0.5 * found.people) * found.people;
        let advance = mix(min(found.progress, net), found.progress, saturate(4.0 * against / found.people));
        // The tolls already stand for ground that is slow.
        let wanted = found.people * traits[slot].speed * world.pace;
        let allowed = found.people * speed_of(own.intent);
        // The wait for a flight is counted where a route enters it, so its queue must not cost as much again.
        let least = select(0.0, QUEUING_PACE, queue_ahead(position, direction_of(own.intent)) != NONE);
        let pace = max(advance / max(select(wanted, allowed, LAYERED && allowed > 0.0), 1e-3), least);
        // Those who have gathered face each other, but are no stream to keep clear of.
        let flowing = f32(!is_lingering(activity_in(progress[slot].journey))) / found.people;
        let there = Crowd(density, found.aims * flowing, pace, against * flowing);
        atomicMax(&offers[cell.index], packed(there, cell, 0.5));
    }
}
