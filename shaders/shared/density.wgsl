// The local density that pictures and plots show.
#import shared/neighbour_search

// Persons/m² within 1.2 m, itself included.
fn density_at(position: vec2f) -> f32 {
    const REACH = 1.2;
    var count = 0u;
    var search = search_round(position, REACH);
    while next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            count += select(0u, search.stride, length(found_at(search, other).position) < REACH);
        }
    }
    return f32(count) / (0.5 * TAU * REACH * REACH);
}
