// Whom the neighbours see at an index of a cell that is too full to sort.

var<storage> picks: array<u32>;

// The cell's indices run from `first` to `end`. One that nobody hashed to repeats the next that somebody did.
fn sampled_slot(index: u32, first: u32, end: u32) -> u32 {
    var slot = NONE;
    for (var other = index; slot == NONE; other = select(other + 1u, first, other + 1u == end)) {
        slot = picks[other];
    }
    return slot;
}
