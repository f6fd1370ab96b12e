// Empties the formation's sums. One thread takes one cell.
#import models/formation/fleet

var<storage, read_write> fleet: array<i32>;

fn main(cell: u32) {
    let counts = fleet_counts();
    if cell == 0u {
        fleet[0] = 0;
    }
    for (var sum = 0u; sum < SUMS_A_CELL && cell < u32(counts.x * counts.y); sum++) {
        fleet[SUMS + SUMS_A_CELL * cell + sum] = 0;
    }
}
