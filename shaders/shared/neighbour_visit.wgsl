// The neighbourhood search, shaped for the passes that spend their time in it. The shader that
// imports this declares `struct Accumulator` and
//
//     fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32)
//
// which is called for each candidate with its position as an offset, and the number of agents that
// it stands for: 0 if it is not there.
#import shared/neighbour_search

fn visit_neighbours(found: ptr<function, Accumulator>, centre: vec2f, reach: f32) {
    visit_all(found, search_round(centre, reach));
}

fn visit_all(found: ptr<function, Accumulator>, begun: Search) {
    var search = begun;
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
