// Linear flocking: the four rules whose weighted mean a follower heads for.
#import models/formation/fleet
#import shared/neighbour_search
#import shared/walls

var<storage> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;
var<storage> fleet: array<i32>;
var<uniform> leader: Leader;

// The others within vision.
struct Company {
    count: f32,
    offsets: vec2f,
    headings: vec2f,
}

fn company_one_by_one(position: vec2f) -> Company {
    var company: Company;
    let count = present_count();
    for (var other = 0u; other < count; other++) {
        let offset = shortest(neighbour_at(other).position - position);
        if any(offset != vec2f(0.0)) && length(offset) < params.vision {
            company = Company(
                company.count + 1.0,
                company.offsets + offset,
                company.headings + direction_at(neighbour_at(other)),
            );
        }
    }
    return company;
}

// A cell counts as if all its agents stood at their centre, and in part if that is near the rim.
fn company_by_cells(position: vec2f, heading: vec2f) -> Company {
    let counts = fleet_counts();
    let side = world.size / vec2f(counts);
    let own = clamp(vec2i((position - world.low) / side), vec2i(0), counts - 1);
    let reach = vec2i(ceil(params.vision / side));
    let wraps = vec2(WRAP_X, WRAP_Y);
    let first = select(max(own - reach, vec2i(0)), own - min(reach, counts / 2), wraps);
    let last = select(min(own + reach, counts - 1), min(own + reach, first + counts - 1), wraps);
    var company = Company(-1.0, vec2f(0.0), -heading);
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            let cell = vec2i(x, y);
            let at = sums_of(cell + counts * (vec2i(cell < vec2i(0)) - vec2i(cell >= counts)), counts);
            let count = f32(fleet[at]);
            let within = vec2f(vec2i(fleet[at + 1u], fleet[at + 2u])) / (FRACTIONS * max(count, 1.0));
            let offset = shortest(world.low + (vec2f(cell) + 0.5 + within) * side - position);
            let share =
                select(saturate((params.vision - length(offset)) / side.x + 0.5), 1.0, all(cell == own));
            let headings = vec2f(vec2i(fleet[at + 3u], fleet[at + 4u])) / FRACTIONS;
            company = Company(
                company.count + share * count,
                company.offsets + share * count * offset,
                company.headings + share * headings,
            );
        }
    }
    return company;
}

// R1: away from the nearest, by as much as it is too near.
fn keep_apart(position: vec2f) -> vec2f {
    let reach = min(params.min_distance, params.vision);
    let near = walls_near(position, reach);
    var nearest = vec2f(reach, 0.0);
    var search = search_round(position, min(reach, length(world.size)));
    while next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            let offset = found_at(search, other).position;
            if any(offset != vec2f(0.0)) && dot(offset, offset) < dot(nearest, nearest)
                && sees(near, offset) {
                nearest = offset;
            }
        }
    }
    return -unit(nearest) * (params.min_distance - length(nearest)) * f32(nearest.x != reach);
}

fn angle_between(a: vec2f, b: vec2f) -> f32 {
    return select(atan2(cross2(a, b), dot(a, b) + 1e-20), 0.0, dot(b, b) < 1e-12);
}

// R4: to the line through the leader. In single file that is the stretch behind the leader which
// the fleet needs, or those on the line would never move up.
fn join_line(position: vec2f, head: Leader) -> vec2f {
    let to_leader = shortest(head.position - position);
    let behind = dot(to_leader, head.heading);
    let place_in_file = clamp(behind, params.min_distance, params.min_distance * f32(present_count()));
    return select(
        head.heading * behind,
        to_leader - head.heading * place_in_file,
        params.single_file == 1.0,
    );
}

fn rule(vector: vec2f, weight: f32, normalise: f32) -> vec2f {
    return weight * select(vector, unit_or(vector, vec2f(0.0)), normalise == 1.0);
}

// R1 to R4, each with its share of the weights.
fn rules_for(position: vec2f, heading: vec2f, head: Leader) -> mat4x2f {
    var company: Company;
    if LARGE_FLEET {
        company = company_by_cells(position, heading);
    } else {
        company = company_one_by_one(position);
    }
    let has_company = f32(company.count > 0.5 && params.vision > 0.0);
    let weights = params.apart + params.align + params.gather + params.line;
    let turn = abs(angle_between(heading, company.headings)) / TAU;
    return mat4x2f(
        rule(keep_apart(position), params.apart, params.normalise_apart),
        rule(unit(company.headings) * has_company * turn, params.align, params.normalise_align),
        rule(company.offsets * has_company / max(company.count, 1.0), params.gather, params.normalise_gather),
        rule(join_line(position, head), params.line, params.normalise_line),
    ) * (1.0 / max(weights, 1e-9));
}
