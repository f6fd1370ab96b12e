// Adds the density that each agent is in to its cell of the heat map's grid. That gives the mean
// level of service while the cell was used, the highest density, and the time for which it was above the critical one. One thread
// takes one slot; sums of whole numbers do not depend on their order.
#import shared/density
#import shared/level_of_service
#import sim/carriers/notices

struct Crowding {
    // As on a walkway and in DENSITY_STEPs, and how many were summed.
    densities: atomic<u32>,
    visits: atomic<u32>,
    // The samples in which someone here was above the critical density, and the tick after the last.
    critical_rounds: atomic<u32>,
    last_critical: atomic<u32>,
}

var<storage> positions: array<vec2f>;
var<storage> progress: array<Progress>;
var<storage> heat: array<u32>;
var<storage, read_write> crowding: array<Crowding>;
// As floats, whose bits are in the order of their values.
var<storage, read_write> peak_densities: array<atomic<u32>>;

// With these the sums cannot overflow. The second is in persons/m².
const MOST_VISITS = 1u << 24u;
const MOST_DENSITY = 12.0;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) || !is_in_window() || is_between_floors(positions[slot]) {
        return;
    }
    let counts = vec2u(heat[MAP_COLUMNS], heat[MAP_ROWS]);
    let place = (positions[slot] - world.low) * bitcast<f32>(heat[MAP_SCALE]);
    let cell = min(vec2u(max(place, vec2f(0.0))), counts - 1u);
    let at = cell.y * counts.x + cell.x;
    let density = min(density_at(positions[slot]), MOST_DENSITY);
    let equivalent = as_on_walkway(density, positions[slot], activity_in(progress[slot].journey));
    if atomicLoad(&crowding[at].visits) < MOST_VISITS {
        atomicAdd(&crowding[at].visits, 1u);
        atomicAdd(&crowding[at].densities, u32(round(equivalent / DENSITY_STEP)));
    }
    atomicMax(&peak_densities[at], bitcast<u32>(density));
    if density > world.critical_density && atomicMax(&crowding[at].last_critical, clock.tick + 1u) <= clock.tick {
        atomicAdd(&crowding[at].critical_rounds, 1u);
    }
}
