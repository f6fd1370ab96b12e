// Spawns the agents who are due, as far as there are free spawn points and free slots. The others
// wait. One workgroup takes one source, and each of its lanes a stretch of the points and of the
// slots. The k-th free point gets the k-th free slot, so who enters where owes nothing to chance.
// In a group with parties, a party takes a cluster of points, and slots that follow each other.
#import shared/plans
#import sim/enter
#import sim/party/membership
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

// What a source has before it in this tick. Clusters and slots are counted on from their cursors.
struct Turn {
    source: Source,
    group: Group,
    spawned: u32,
    // The first party that has not entered, and how many are due. Here, someone who walks alone is a party too.
    party: u32,
    wanted: u32,
    // The points of a cluster, and the clusters.
    cluster: u32,
    clusters: u32,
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
    let party = party_of_person(spawned, group);
    let cluster = largest_party(group);
    let clusters = source.point_count / cluster;
    let wanted = select(0u, min(party_of_person(due - 1u, group) + 1u - party, clusters), acts);
    return Turn(
        source,
        group,
        spawned,
        party,
        wanted,
        cluster,
        clusters,
        atomicLoad(&tallies[tally_of(source.group, POINT_CURSOR)]),
        atomicLoad(&tallies[tally_of(source.group, SLOT_CURSOR)]),
        select(0u, clusters, acts),
        select(0u, min(min(wanted * cluster + PATIENCE, group.slots), MOST_A_LANE * WORKGROUP), acts),
    );
}

// A lane's share of so many items: the first, and the one after the last.
fn stretch_of(lane: u32, count: u32) -> vec2u {
    return min((lane + vec2u(0u, 1u)) * ((count + WORKGROUP - 1u) / WORKGROUP), vec2u(count));
}

fn point_in(turn: Turn, offset: u32) -> u32 {
    return (turn.point_cursor + offset) % turn.clusters;
}

fn slot_in(turn: Turn, offset: u32) -> u32 {
    return (turn.slot_cursor + offset) % turn.group.slots;
}

fn is_free(turn: Turn, point: u32) -> bool {
    var least = FAR;
    for (var member = 0u; member < turn.cluster; member++) {
        least = min(least, spawn_points[turn.source.first_point + point * turn.cluster + member][2]);
    }
    return least > 0.0;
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

// How many of the free slots follow the first without a gap, by bisection.
fn unbroken_slots(turn: Turn, free_slots: u32) -> u32 {
    var known = min(free_slots, 1u);
    for (var step = MOST_A_LANE * WORKGROUP; step > 0u; step /= 2u) {
        if known + step <= free_slots && free_slot(turn, known + step - 1u) - free_slot(turn, 0u) == known + step - 1u {
            known += step;
        }
    }
    return known;
}

fn spawn(source: Source, id: u32, party: u32, slot: u32, point: u32) {
    let place = spawn_points[source.first_point + point];
    let now = clock.time + world.dt;
    let radius = u32(drawn(source.radius, own_random(id, FOR_RADIUS)) / RADIUS_STEP + 0.5);
    let speed = drawn(source.speed, own_random(id, FOR_SPEED));
    let sets_out = now + drawn(source.premovement_time, own_random(party, FOR_PREMOVEMENT));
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

    var free_slots = sums[WORKGROUP - 1u] >> 16u;
    // The parties that have slots, and the slots to pass over if there is none.
    var housed = free_slots;
    var passed = turn.slots;
    if has_parties(turn.group) && free_slots > 0u {
        free_slots = unbroken_slots(turn, free_slots);
        let end = turn.spawned + free_slots;
        housed = select(party_of_person(end, turn.group) - turn.party, turn.wanted, end >= turn.source.count);
        passed = free_slot(turn, 0u) + free_slots;
    }
    let count = min(turn.wanted, min(sums[WORKGROUP - 1u] & 0xffffu, housed));
    var rank = (sum & 0xffffu) - free_points;
    for (var offset = points.x; offset < points.y && rank < count; offset++) {
        let point = point_in(turn, offset);
        if is_free(turn, point) {
            let first = first_of_party(turn.party + rank, turn.group);
            let size = first_of_party(turn.party + rank + 1u, turn.group) - first;
            let slot = free_slot(turn, first - turn.spawned);
            let id = turn.source.first_id + first;
            for (var member = 0u; member < size; member++) {
                spawn(turn.source, id + member, id, turn.group.first_slot + slot_in(turn, slot + member), point * turn.cluster + member);
            }
            rank++;
            if rank == count {
                atomicStore(&tallies[tally_of(group, SPAWNED)], first + size);
                atomicStore(&tallies[tally_of(group, SLOT_CURSOR)], slot_in(turn, slot + size));
                atomicStore(&tallies[tally_of(group, POINT_CURSOR)], point_in(turn, offset + 1u));
            }
        }
    }
    if lane == 0u && turn.slots > 0u && housed == 0u {
        atomicStore(&tallies[tally_of(group, SLOT_CURSOR)], slot_in(turn, passed));
    }
}
