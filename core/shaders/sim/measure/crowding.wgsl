// Adds the density that each agent is in to its cell of the heat map's grid. That gives the mean
// density while the cell was used, and the time for which it was above the critical one. One thread
// takes one slot; sums of whole numbers do not depend on their order.
#import shared/density

struct Crowding {
    // In DENSITY_STEPs, and how many were summed.
    densities: atomic<u32>,
    visits: atomic<u32>,
    // The samples in which someone here was above the critical density, and the tick after the last.
    critical_rounds: atomic<u32>,
    last_critical: atomic<u32>,
}

var<storage> positions: array<vec2f>;
var<storage> heat: array<u32>;
var<storage, read_write> crowding: array<Crowding>;

// With these the sums cannot overflow. The second is in persons/m².
const MOST_VISITS = 1u << 24u;
const MOST_DENSITY = 12.0;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let counts = vec2u(heat[MAP_COLUMNS], heat[MAP_ROWS]);
    let place = (positions[slot] - world.low) * bitcast<f32>(heat[MAP_SCALE]);
    let cell = min(vec2u(max(place, vec2f(0.0))), counts - 1u);
    let at = cell.y * counts.x + cell.x;
    let density = min(density_at(positions[slot]), MOST_DENSITY);
    if atomicLoad(&crowding[at].visits) < MOST_VISITS {
        atomicAdd(&crowding[at].visits, 1u);
        atomicAdd(&crowding[at].densities, u32(round(density / DENSITY_STEP)));
    }
    if density > world.critical_density && atomicMax(&crowding[at].last_critical, clock.tick + 1u) <= clock.tick {
        atomicAdd(&crowding[at].critical_rounds, 1u);
    }
}
