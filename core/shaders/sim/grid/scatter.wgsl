// Lists each cell's agents in `unsorted`, in an order that is left to chance and that no result
// depends on. One thread takes one slot. The first also sizes the passes that run an agent a thread.
#import sim/grid/entry

var staged: Table;
var members: WordTable;
var unsorted: texture_storage_2d<r32uint, write>;
var<storage, read_write> picks: array<atomic<u32>>;
var<storage, read_write> workgroups: vec3u;
var<storage, read_write> awake: vec4u;

fn main(slot: u32) {
    if slot == 0u {
        workgroups = workgroups_for(present_count());
        if SLEEPS {
            awake = vec4u(workgroups_for(0u), 0u);
        }
    }
    if slot >= world.slots {
        return;
    }
    let own = neighbour_in(texel_in(staged, slot));
    if !is_present(own.position) {
        return;
    }
    let entry = entry_of(own);
    let first = cell_start(entry);
    textureStore(unsorted, texel_of(first + word_at(members, slot)), vec4u(slot));
    if !SOLID {
        let count = cell_start(entry + 1u) - first;
        if count > FULL_CELL {
            // Each hashes to a place, and the lowest slot there wins: a sample that owes nothing to chance.
            atomicMin(
                &picks[first + min(u32(share_of(scramble(slot ^ clock.salt)) * f32(count)), count - 1u)],
                slot,
            );
        }
    }
}
