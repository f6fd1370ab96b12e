// The neighbours that a user's behaviour sees: the nearest in sight within its radius, kept in order by an
// insertion sort. Equally near ones stay in the order in which the grid gives them, so the list repeats.
#import shared/member
#import shared/walls

// From behaviour/show.
var shown_to_behaviour: Table;

// A longer run of cells is sampled evenly, which bounds the work where bodies pile up.
const MOST_IN_A_RUN = 256u;

// The bits of each one's squared distance, which order as the distances do, and its index.
var<private> nearest: array<vec2u, MOST_NEIGHBOURS>;
var<private> nearest_count: u32;
var<private> searcher: vec2f;

fn insert_neighbour(entry: vec2u) {
    var place = nearest_count;
    while place > 0u && nearest[place - 1u].x > entry.x {
        if place < MOST_NEIGHBOURS {
            nearest[place] = nearest[place - 1u];
        }
        place--;
    }
    if place < MOST_NEIGHBOURS {
        nearest[place] = entry;
    }
    nearest_count = min(nearest_count + 1u, MOST_NEIGHBOURS);
}

fn find_neighbours(own: Member) {
    let radius = user_params.radius;
    var near: Walls;
    if OCCLUDED {
        near = walls_near(own.position, radius);
    }
    searcher = own.centre;
    var search = search_in(own.centre, min(radius, length(world.size)), MOST_IN_A_RUN);
    while next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = found_at(search, other).position;
            let squared = dot(offset, offset);
            if squared > 0.0 && squared <= radius * radius && is_nearest_image(offset) && sees(near, offset) {
                insert_neighbour(vec2u(bitcast<u32>(squared), other));
            }
        }
    }
}

fn contract_neighbour_count(agent: user_Agent) -> u32 {
    return nearest_count;
}

fn contract_neighbour(agent: user_Agent, place: u32) -> user_Neighbour {
    if place >= nearest_count {
        return user_Neighbour();
    }
    let index = nearest[place].y;
    let record = neighbour_at(index);
    let more = texel_in(shown_to_behaviour, 2u * index + 1u);
    return user_Neighbour(
        shortest(beside(searcher, record.position) - searcher),
        bitcast<vec2f>(more.xy),
        radius_at(record),
        more.z,
        bitcast<vec4f>(texel_in(shown_to_behaviour, 2u * index)),
    );
}
