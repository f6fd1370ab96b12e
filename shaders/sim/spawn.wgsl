// Spawns the agents who are due, as far as there are free spawn points and free slots. The others
// wait. One thread takes one source and goes through its points and slots in turn, so that who
// enters where owes nothing to chance.
#import shared/agent
#import shared/navigation
#import shared/plans
#import sim/tallies

struct Source {
    group: u32,
    first_id: u32,
    count: u32,
    // `batch` agents fall due at `start`, and again each `every` seconds.
    batch: u32,
    every: f32,
    start: f32,
    first_point: u32,
    point_count: u32,
    // Sources that overlap take turns, a tick each.
    turn: u32,
    turns: u32,
    speed: u32,
    radius: u32,
    premovement_time: u32,
    // For each spawn point, the heading to start with.
    headings: u32,
}
#record Source

var<storage> spawn_points: array<array<f32, 3>>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;
var<storage, read_write> traits: array<Traits>;
var<storage, read_write> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

// Taken slots that one tick passes over before it gives up.
const PATIENCE = 4096u;

fn main(index: u32) {
    if index >= plan_word(world.sources) {
        return;
    }
    let source = load_Source(world.sources + 4u + index * Source_WORDS);
    let now = clock.time + world.dt;
    let late = now + TIME_SLACK * world.dt - source.start;
    if late < 0.0 || clock.tick % source.turns != source.turn {
        return;
    }
    let group = group_at(source.group);
    let due = min(
        u32(min(late / source.every, f32(source.count / source.batch + 1u))) * source.batch + source.batch,
        source.count,
    );
    var spawned = atomicLoad(&tallies[tally_of(source.group, SPAWNED)]);
    var slot_cursor = atomicLoad(&tallies[tally_of(source.group, SLOT_CURSOR)]);
    var point_cursor = atomicLoad(&tallies[tally_of(source.group, POINT_CURSOR)]);
    var points_left = source.point_count;
    var patience = min(PATIENCE, group.slots);
    while spawned < due && points_left > 0u && patience > 0u {
        let slot = group.first_slot + slot_cursor;
        let point = spawn_points[source.first_point + point_cursor];
        if is_present(positions[slot]) {
            slot_cursor = (slot_cursor + 1u) % group.slots;
            patience--;
            continue;
        }
        if point[2] > 0.0 {
            let id = source.first_id + spawned;
            let radius = u32(drawn(source.radius, own_random(id, FOR_RADIUS)) / RADIUS_STEP + 0.5);
            let speed = drawn(source.speed, own_random(id, FOR_SPEED));
            let sets_out = now + drawn(source.premovement_time, own_random(id, FOR_PREMOVEMENT));
            let journey = with_leg_and_stop(point_cursor << SPAWN_POINT_SHIFT, 0u, STOP_NOT_CHOSEN);
            positions[slot] = vec2f(point[0], point[1]);
            motions[slot] = Motion(0.0, 0.0, plan_word(source.headings + point_cursor));
            traits[slot] = Traits(id, speed, radius | (source.group << GROUP_SHIFT));
            origins[slot] = Origin(point[0], point[1], now);
            progress[slot] = Progress(journey, sets_out, 0.0);
            if ROUTED || GUIDED || STEERED {
                navigation[slot] = Navigation();
            }
            spawned++;
            slot_cursor = (slot_cursor + 1u) % group.slots;
        }
        point_cursor = (point_cursor + 1u) % source.point_count;
        points_left--;
    }
    atomicStore(&tallies[tally_of(source.group, SPAWNED)], spawned);
    atomicStore(&tallies[tally_of(source.group, SLOT_CURSOR)], slot_cursor);
    atomicStore(&tallies[tally_of(source.group, POINT_CURSOR)], point_cursor);
}
