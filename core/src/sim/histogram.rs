//! The bins of a histogram of travel times. Each doubling of the time has the same number of them.

/// The shortest time in a bin.
pub fn start_of_bin(bin: usize, bins_a_doubling: usize) -> u32 {
    let shift = (bin / bins_a_doubling).saturating_sub(1);
    ((bin - bins_a_doubling * shift) << shift) as u32
}

pub fn bin_of(time: u32, bins_a_doubling: usize) -> usize {
    let shift = (time as usize / bins_a_doubling).max(1).ilog2() as usize;
    shift * bins_a_doubling + (time as usize >> shift)
}

#[test]
fn the_shortest_time_of_each_bin_lies_in_that_bin() {
    assert!((0..21 * 128).all(|bin| bin_of(start_of_bin(bin, 128), 128) == bin));
}
