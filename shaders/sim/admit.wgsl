// Lets in the agents who are due, as far as there are free berths and free slots. The others wait.
// One thread takes one source and goes through its berths and slots in turn, so that who enters
// where owes nothing to chance.
#import agent
#import plans
#import tallies

struct Source {
    group: u32,
    first_id: u32,
    count: u32,
    // `batch` agents fall due at `start`, and again each `every` seconds.
    batch: u32,
    every: f32,
    start: f32,
    first_berth: u32,
    berth_count: u32,
    // Sources that overlap take turns, a tick each.
    turn: u32,
    turns: u32,
    speed: u32,
    radius: u32,
    delay: u32,
    // For each berth, the heading to start with.
    headings: u32,
}
#record Source

var<storage> berths: array<array<f32, 3>>;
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
    let late = now + 0.01 * world.dt - source.start;
    if late < 0.0 || clock.tick % source.turns != source.turn {
        return;
    }
    let group = group_at(source.group);
    let due = min(
        u32(min(late / source.every, f32(source.count / source.batch + 1u))) * source.batch + source.batch,
        source.count,
    );
    var admitted = atomicLoad(&tallies[tally_of(source.group, ADMITTED)]);
    var slot_cursor = atomicLoad(&tallies[tally_of(source.group, SLOT_CURSOR)]);
    var berth_cursor = atomicLoad(&tallies[tally_of(source.group, BERTH_CURSOR)]);
    var berths_left = source.berth_count;
    var patience = min(PATIENCE, group.slots);
    while admitted < due && berths_left > 0u && patience > 0u {
        let slot = group.first_slot + slot_cursor;
        let berth = berths[source.first_berth + berth_cursor];
        if is_present(positions[slot]) {
            slot_cursor = (slot_cursor + 1u) % group.slots;
            patience--;
            continue;
        }
        if berth[2] > 0.0 {
            let id = source.first_id + admitted;
            let radius = u32(drawn(source.radius, own_random(id, 1u)) / RADIUS_STEP + 0.5);
            positions[slot] = vec2f(berth[0], berth[1]);
            motions[slot] = Motion(0.0, 0.0, plan_word(source.headings + berth_cursor));
            traits[slot] =
                Traits(id, drawn(source.speed, own_random(id, 2u)), radius | (source.group << 16u));
            origins[slot] = Origin(berth[0], berth[1], now);
            progress[slot] = Progress(
                STOP_NOT_CHOSEN | (berth_cursor << BERTH_SHIFT),
                now + drawn(source.delay, own_random(id, 3u)),
                0u,
            );
            admitted++;
            slot_cursor = (slot_cursor + 1u) % group.slots;
        }
        berth_cursor = (berth_cursor + 1u) % source.berth_count;
        berths_left--;
    }
    atomicStore(&tallies[tally_of(source.group, ADMITTED)], admitted);
    atomicStore(&tallies[tally_of(source.group, SLOT_CURSOR)], slot_cursor);
    atomicStore(&tallies[tally_of(source.group, BERTH_CURSOR)], berth_cursor);
}
