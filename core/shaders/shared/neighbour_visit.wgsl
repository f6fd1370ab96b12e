// The neighbourhood search, shaped for the passes that spend their time in it. The shader that
// imports this declares `struct Accumulator` and
//
//     fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32)
//
// which is called for each candidate with its position as an offset, and the number of agents that
// it stands for: 0 if it is not there.
#import shared/neighbour_search

// Visits all in the cells that the circle touches, and so the searcher too.
fn visit_neighbours(found: ptr<function, Accumulator>, centre: vec2f, reach: f32) {
    var search = search_round(centre, reach);
    loop {
        read_run(&search);
        var other = search.first;
        let weight = f32(i32(search.stride));
        loop {
            // Two at a time, so that one fetch can overlap the work on the other.
            let next = other + search.stride;
            visit(found, other, found_at(search, other), select(0.0, weight, other < search.end));
            visit(found, next, found_at(search, next), select(0.0, weight, next < search.end));
            other = next + search.stride;
            if other >= search.end {
                break;
            }
        }
        if is_done(search) {
            break;
        }
    }
}

fn bit_in_reach(run: Search, index: u32) -> u32 {
    let offset = found_at(run, index).position;
    let squared = dot(offset, offset);
    return u32((squared > 0.0) & (squared < run.reach * run.reach) & (index < run.end));
}

// Candidates of a run that are sifted at once. Two runs share a word, with a bit for each.
const SIFTED = 16u;

// The bits of those who are in reach. The low half of the word is for the first run.
fn sifted(a: Search, b: Search) -> u32 {
    var wanted = 0u;
    var count = 0u;
    loop {
        let next = vec2u(a.first, b.first) + count * vec2u(a.stride, b.stride);
        wanted |= (bit_in_reach(a, next.x) | (bit_in_reach(b, next.y) << SIFTED)) << count;
        count++;
        if all(next + vec2u(a.stride, b.stride) >= vec2u(a.end, b.end)) | (count == SIFTED) {
            break;
        }
    }
    return wanted;
}

// Moves on to the next candidates: the rest of a long run, or else the next run, if there is one.
fn advance(search: ptr<function, Search>) {
    search.first += SIFTED * search.stride;
    if search.first >= search.end {
        next_run(search);
    }
}

// For a costly `visit`: it is spared the searcher, and those who are out of reach. A small circle meets
// two rows of cells, so two runs are taken at a time.
fn visit_others(found: ptr<function, Accumulator>, begun: Search) {
    var b = begun;
    loop {
        advance(&b);
        let a = b;
        advance(&b);
        var wanted = sifted(a, b);
        loop {
            let bit = firstTrailingBit(wanted);
            let is_second = bit >= SIFTED;
            var run = a;
            if is_second {
                run = b;
            }
            let other = run.first + (bit % SIFTED) * run.stride;
            visit(found, other, found_at(run, other), select(0.0, f32(i32(run.stride)), wanted != 0u));
            wanted &= wanted - 1u;
            if wanted == 0u {
                break;
            }
        }
        if is_done(b) & (b.first + SIFTED * b.stride >= b.end) {
            break;
        }
    }
}
