// Pedestrian signals: whoever is bound into the region of a red one walks up to its edge, or up to
// those who wait there, and stands. Whoever was well inside when it turned red goes on. One thread
// takes one slot, and changes only its aim and what it waits for.
#import shared/polygon
#import sim/journey

var<storage, read_write> aims: array<Aim>;
var<storage, read_write> awaited: array<u32>;

struct Signal {
    // The offset of its polygon.
    edges: u32,
    // Seconds.
    cycle: f32,
    green: f32,
    offset: f32,
}
#record Signal

// Metres: from the edge at which one stops, and past it within which one still does. Chosen by eye.
const KERB = 0.45;
const STEPPED_IN = 0.8;
// The share of its speed under which one has come up against those who wait.
const SLOWED = 0.3;

// Metres along a ray to where it first enters a polygon, whose inside is on the left of its edges.
fn entry_into(polygon: u32, start: vec2f, direction: vec2f) -> f32 {
    var nearest = FAR;
    let end = polygon + 4u * plan_word(polygon);
    for (var edge = polygon + 4u; edge <= end; edge += 4u) {
        let ends = bitcast<vec4f>(plan_texel(edge));
        let a = ends.xy - start;
        let b = ends.zw - start;
        let sides = vec2f(cross2(direction, a), cross2(direction, b));
        let along = cross2(b, a) / max(sides.x - sides.y, 1e-9);
        nearest = min(nearest, select(FAR, along, sides.x >= 0.0 && sides.y < 0.0 && along >= 0.0));
    }
    return nearest;
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let aim = aims[slot];
    let way_left = way_left_of(aim);
    if speed_of(aim) == 0.0 || way_left >= 0.9 * STANDING {
        awaited[slot] = 0u;
        return;
    }
    let position = positions[slot];
    let direction = direction_of(aim);
    let before = awaited[slot];
    var to_edge = way_left;
    var nearest = 0u;
    for (var number = 1u; number <= plan_word(world.signals); number++) {
        let signal = load_Signal(world.signals + 4u + (number - 1u) * Signal_WORDS);
        let is_red = fract((clock.time - signal.offset) / signal.cycle) * signal.cycle >= signal.green;
        if is_red && share_a_chart(bitcast<vec4f>(plan_texel(signal.edges + 4u)).xy, position) {
            let behind = position - STEPPED_IN * direction;
            var entry = max(entry_into(signal.edges, behind, direction) - STEPPED_IN, 0.0);
            if polygon_holds(signal.edges, position) {
                // One who was waiting stands, however far the crowd has pushed it in.
                entry = select(0.0, FAR, before != number && polygon_holds(signal.edges, behind));
            }
            nearest = select(nearest, number, entry < to_edge);
            to_edge = min(to_edge, entry);
        }
    }
    awaited[slot] = nearest;
    if nearest == 0u {
        return;
    }
    let headway = (progress[slot].lagging_way - way_left) / (MEMORY * speed_of(aim));
    // As in the queue of a service, they go in the order of the way to its head, and let others by.
    let way = QUEUE_WAY + to_edge;
    let stands = to_edge < KERB || headway < SLOWED;
    aims[slot] = Aim(
        aim.direction,
        tagged(select(way, gathered_way(way), stands), aim.way_left),
        select(aim.radius_and_speed, aim.radius_and_speed & RADIUS_BITS, stands),
    );
}
