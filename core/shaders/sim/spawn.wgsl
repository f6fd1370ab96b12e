// Spawns the agents who are due, as far as there are free spawn points and free slots. The others
// wait. One workgroup takes one source, and each of its lanes a stretch of the points and of the
// slots. The k-th free point gets the k-th free slot, so who enters where owes nothing to chance.
#import shared/plans
#import sim/enter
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
    // Sources that overlap take turns.
    turn: u32,
    turns: u32,
    speed: u32,
    radius: u32,
    premovement_time: u32,
    // For each spawn point, the heading to start with.
    headings: u32,
    // The curve of how many are due by each time, in place of the batches; or 0.
    curve: u32,
}
#record Source

var<storage> spawn_points: array<array<f32, 3>>;

// Taken slots that one tick passes over before it gives up.
const PATIENCE = 4096u;
// A lane notes which of its slots are free in the bits of a vec4u.
const MOST_A_LANE = 128u;

var<workgroup> vacancies: array<vec4u, WORKGROUP>;
// Over the lanes up to each: the free points in the low half, and the free slots in the high.
var<workgroup> sums: array<u32, WORKGROUP>;

// What a source has before it in this tick. Points and slots are counted on from their cursors.
struct Turn {
    source: Source,
    group: Group,
    spawned: u32,
    wanted: u32,
    point_cursor: u32,
    slot_cursor: u32,
    // How many it looks at.
    points: u32,
    slots: u32,
}

fn turn_of(index: u32) -> Turn {
    let source = load_Source(world.sources + 4u + index * Source_WORDS);
    let group = group_at(source.group);
    let late = clock.time + world.dt + TIME_SLACK * world.dt - source.start;
    let batches = u32(clamp(late / source.every, 0.0, f32(source.count / source.batch + 1u))) + 1u;
    let spawned = atomicLoad(&tallies[tally_of(source.group, SPAWNED)]);
    var due = min(batches * source.batch, source.count);
    if TABULATED && source.curve != 0u {
        due = min(u32(curve_at(source.curve, late) + 0.5), source.count);
    }
    let acts = late >= 0.0 && clock.tick / world.sorting_ticks % source.turns == source.turn && due > spawned;
    let wanted = select(0u, min(due - spawned, source.point_count), acts);
    return Turn(
        source,
        group,
        spawned,
        wanted,
        atomicLoad(&tallies[tally_of(source.group, POINT_CURSOR)]),
        atomicLoad(&tallies[tally_of(source.group, SLOT_CURSOR)]),
        select(0u, source.point_count, acts),
        select(0u, min(min(wanted + PATIENCE, group.slots), MOST_A_LANE * WORKGROUP), acts),
    );
}

// A lane's share of so many items: the first, and the one after the last.
fn stretch_of(lane: u32, count: u32) -> vec2u {
    return min((lane + vec2u(0u, 1u)) * ((count + WORKGROUP - 1u) / WORKGROUP), vec2u(count));
}

fn point_in(turn: Turn, offset: u32) -> u32 {
    return (turn.point_cursor + offset) % turn.source.point_count;
}

fn slot_in(turn: Turn, offset: u32) -> u32 {
    return (turn.slot_cursor + offset) % turn.group.slots;
}

fn is_free(turn: Turn, point: u32) -> bool {
    return spawn_points[turn.source.first_point + point][2] > 0.0;
}

// Hillis and Steele's (1986) scan. All lanes must call it.
fn sum_up_to(lane: u32, own: u32) -> u32 {
    var sum = own;
    for (var step = 1u; step < WORKGROUP; step *= 2u) {
        sums[lane] = sum;
        workgroupBarrier();
        sum += select(0u, sums[(lane - step) % WORKGROUP], lane >= step);
        workgroupBarrier();
    }
    sums[lane] = sum;
    workgroupBarrier();
    return sum;
}

// The offset of the free slot that has `rank` free ones before it.
fn free_slot(turn: Turn, rank: u32) -> u32 {
    var lane = 0u;
    var left = rank;
    for (var step = WORKGROUP / 2u; step > 0u; step /= 2u) {
        let before = sums[lane + step - 1u] >> 16u;
        left = select(left, rank - before, before <= rank);
        lane += select(0u, step, before <= rank);
    }
    let words = vacancies[lane];
    var word = 0u;
    for (; word < 3u && countOneBits(words[word]) <= left; word++) {
        left -= countOneBits(words[word]);
    }
    var bits = words[word];
    for (; left > 0u; left--) {
        bits &= bits - 1u;
    }
    return stretch_of(lane, turn.slots).x + 32u * word + firstTrailingBit(bits);
}

fn spawn(source: Source, id: u32, slot: u32, point: u32) {
    let place = spawn_points[source.first_point + point];
    let now = clock.time + world.dt;
    let radius = u32(drawn(source.radius, own_random(id, FOR_RADIUS)) / RADIUS_STEP + 0.5);
    let speed = drawn(source.speed, own_random(id, FOR_SPEED));
    let sets_out = now + drawn(source.premovement_time, own_random(id, FOR_PREMOVEMENT));
    let own = Traits(id, speed, radius | (source.group << GROUP_SHIFT));
    enter(slot, own, Origin(place[0], place[1], now), plan_word(source.headings + point), sets_out);
}

fn main(thread: u32) {
    let lane = thread % WORKGROUP;
    let turn = turn_of(thread / WORKGROUP);
    let group = turn.source.group;
    let points = stretch_of(lane, turn.points);
    var free_points = 0u;
    for (var offset = points.x; offset < points.y; offset++) {
        free_points += u32(is_free(turn, point_in(turn, offset)));
    }
    let slots = stretch_of(lane, turn.slots);
    var vacant = vec4u(0u);
    for (var bit = 0u; bit < slots.y - slots.x; bit++) {
        let is_taken = is_present(positions[turn.group.first_slot + slot_in(turn, slots.x + bit)]);
        vacant |= vec4u(vec4u(bit / 32u) == vec4u(0u, 1u, 2u, 3u)) * (u32(!is_taken) << (bit % 32u));
    }
    vacancies[lane] = vacant;
    let sum = sum_up_to(lane, free_points | (dot(countOneBits(vacant), vec4u(1u)) << 16u));
    // Every lane has now read all that another may write.
    storageBarrier();

    let free_slots = sums[WORKGROUP - 1u] >> 16u;
    let count = min(turn.wanted, min(sums[WORKGROUP - 1u] & 0xffffu, free_slots));
    var rank = (sum & 0xffffu) - free_points;
    for (var offset = points.x; offset < points.y && rank < count; offset++) {
        let point = point_in(turn, offset);
        if is_free(turn, point) {
            let slot = free_slot(turn, rank);
            let id = turn.source.first_id + turn.spawned + rank;
            spawn(turn.source, id, turn.group.first_slot + slot_in(turn, slot), point);
            rank++;
            if rank == count {
                atomicStore(&tallies[tally_of(group, SPAWNED)], turn.spawned + count);
                atomicStore(&tallies[tally_of(group, SLOT_CURSOR)], slot_in(turn, slot + 1u));
                atomicStore(&tallies[tally_of(group, POINT_CURSOR)], point_in(turn, offset + 1u));
            }
        }
    }
    if lane == 0u && turn.slots > 0u && free_slots == 0u {
        atomicStore(&tallies[tally_of(group, SLOT_CURSOR)], slot_in(turn, turn.slots));
    }
}
