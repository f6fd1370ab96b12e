// Visits an agent's nearest neighbours: those on its list if there is one, and otherwise all within reach.
// The shader that imports this declares `Accumulator` and `visit`, as for shared/neighbour_visit, and
// `visit` asks `is_seen`.
//
// A list is twelve indices of 24 bits in nine words: two texels, and a word of `unsorted`. Nine of them are the
// low bits of those words, and the other three are made of their top bytes. LISTED_BITS stands for nobody.
#import shared/member
#import shared/neighbour_visit
#import shared/walls

var neighbour_lists: Table;
var unsorted: WordTable;

// The distance within which everyone was put on its list. The top byte of its word of `members` holds the
// square of that, in 255ths of the square of the reach.
fn reach_when_listed(own: Member) -> f32 {
    return world.reach * sqrt(f32(i32(word_at(members, own.index) >> 24u)) * (1.0 / 255.0));
}

// Nobody whom it does not visit is nearer than this.
fn listed_reach(own: Member) -> f32 {
    return select(world.reach, max(reach_when_listed(own) - 2.0 * drift(), 0.0), LISTED);
}

// Whether no wall hides a neighbour. Those on a list have been tested already, and then have no weight.
fn is_seen(near: Walls, offset: vec2f) -> bool {
    return LISTED || sees(near, offset);
}

// With its position as an offset. An empty entry gives the agent itself.
fn listed_neighbour(own: Member, entry: u32) -> Neighbour {
    let neighbour = neighbour_at(select(entry, own.index, entry == LISTED_BITS));
    return placed_at(neighbour, shortest(beside(own.centre, neighbour.position) - own.centre));
}

fn listed_offsets(own: Member, entries: vec4u) -> Offsets {
    let a = facing_part(listed_neighbour(own, entries.x)).position;
    let b = facing_part(listed_neighbour(own, entries.y)).position;
    let c = facing_part(listed_neighbour(own, entries.z)).position;
    let d = facing_part(listed_neighbour(own, entries.w)).position;
    return Offsets(vec4f(a.x, b.x, c.x, d.x), vec4f(a.y, b.y, c.y, d.y));
}

struct List {
    a: vec4u,
    b: vec4u,
    c: vec4u,
}

fn from_top_bytes(words: vec3u) -> u32 {
    return (words.x >> 24u) | ((words.y >> 24u) << 8u) | ((words.z >> 24u) << 16u);
}

fn list_of(index: u32) -> List {
    let a = texel_in(neighbour_lists, 2u * index);
    let b = texel_in(neighbour_lists, 2u * index + 1u);
    let last = word_at(unsorted, index);
    let c = vec4u(from_top_bytes(a.xyz), from_top_bytes(b.xyz), last, from_top_bytes(vec3u(a.w, b.w, last)));
    return List(a & vec4u(LISTED_BITS), b & vec4u(LISTED_BITS), c & vec4u(LISTED_BITS));
}

// Empties the entries that a wall hides. Each wall is read once for all twelve.
fn in_sight(whole: List, own: Member, near: Walls) -> List {
    var list = whole;
    var walls = near;
    let a = listed_offsets(own, list.a);
    let b = listed_offsets(own, list.b);
    let c = listed_offsets(own, list.c);
    loop {
        let nobody = vec4u(select(0u, LISTED_BITS, has_wall(walls)));
        let wall = take_wall(&walls);
        list.a |= select(vec4u(0u), nobody, are_behind(wall, a));
        list.b |= select(vec4u(0u), nobody, are_behind(wall, b));
        list.c |= select(vec4u(0u), nobody, are_behind(wall, c));
        if !has_wall(walls) {
            break;
        }
    }
    return list;
}

fn visit_four(found: ptr<function, Accumulator>, own: Member, entries: vec4u) {
    let weights = vec4f(entries != vec4u(LISTED_BITS));
    visit(found, entries.x, listed_neighbour(own, entries.x), weights.x);
    visit(found, entries.y, listed_neighbour(own, entries.y), weights.y);
    visit(found, entries.z, listed_neighbour(own, entries.z), weights.z);
    visit(found, entries.w, listed_neighbour(own, entries.w), weights.w);
}

fn visit_nearest(found: ptr<function, Accumulator>, own: Member, near: Walls) {
    if LISTED {
        var list = list_of(own.index);
        if OCCLUDED {
            list = in_sight(list, own, near);
        }
        visit_four(found, own, list.a);
        visit_four(found, own, list.b);
        visit_four(found, own, list.c);
    } else {
        visit_others(found, search_round(own.centre, world.reach));
    }
}
