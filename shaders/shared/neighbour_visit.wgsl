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
            visit(found, other, found_at(search, other), weight);
            other += search.stride;
            if other >= search.end {
                break;
            }
        }
        if is_done(search) {
            break;
        }
    }
}

// A run's first 32 candidates as a bit each, set for the others in reach; and the next after those.
struct Sifted {
    wanted: u32,
    later: u32,
}

fn bit_in_reach(search: Search, index: u32) -> u32 {
    let offset = found_at(search, index).position;
    let squared = dot(offset, offset);
    return u32((squared > 0.0) & (squared < search.reach * search.reach) & (index < search.end));
}

fn sifted(search: Search) -> Sifted {
    var run = Sifted(0u, search.first);
    var count = 0u;
    loop {
        let pair = bit_in_reach(search, run.later) | (bit_in_reach(search, run.later + search.stride) << 1u);
        run.wanted |= pair << count;
        run.later += 2u * search.stride;
        count += 2u;
        if (run.later >= search.end) | (count == 32u) {
            break;
        }
    }
    return run;
}

// For a costly `visit`: it is spared the searcher, and most who are out of reach.
fn visit_others(found: ptr<function, Accumulator>, begun: Search) {
    var search = begun;
    loop {
        read_run(&search);
        var run = sifted(search);
        let weight = f32(i32(search.stride));
        loop {
            let is_later = run.wanted == 0u;
            let other = select(search.first + firstTrailingBit(run.wanted) * search.stride, run.later, is_later);
            visit(found, other, found_at(search, other), select(0.0, weight, other < search.end));
            run.later += select(0u, search.stride, is_later);
            run.wanted &= run.wanted - 1u;
            if (run.wanted == 0u) & (run.later >= search.end) {
                break;
            }
        }
        if is_done(search) {
            break;
        }
    }
}
