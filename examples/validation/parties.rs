//! How parties walk, and what was measured in five scenes of the ETH and UCY recordings.

use std::ops::RangeInclusive;

use throng::Result;

use super::lab::{Lab, mean, watch};

/// Each figure of `figures`, and its range over the scenes.
pub const MEASURED: [(&str, RangeInclusive<f64>); 4] = [
    ("Median distance within a pair, m", 0.67..=0.89),
    ("Share of the pairs that walk abreast, within 45°", 0.81..=0.97),
    ("Speed of pairs, over that of lone walkers", 0.85..=0.93),
    ("The same for threes", 0.77..=0.88),
];

/// In the middle of a street with traffic both ways.
pub fn figures(lab: &Lab) -> Result<[f64; 4]> {
    let (mut distances, mut abreast) = (Vec::new(), Vec::new());
    let mut speeds = [Vec::new(), Vec::new(), Vec::new()];
    watch(lab.start("experiments/parties", &[])?, 1.0, |_, agents| {
        let parties = agents.chunk_by(|a, b| a.party == b.party);
        for party in parties.filter(|party| (15.0..45.0).contains(&party[0].position[0])) {
            speeds[party.len() - 1]
                .extend(party.iter().map(|it| it.velocity[0].hypot(it.velocity[1])));
            if let [a, b] = party {
                let [along, aside] = [0, 1].map(|axis| (a.position[axis] - b.position[axis]).abs());
                distances.push(along.hypot(aside));
                abreast.push(f64::from(aside > along));
            }
        }
    })?;
    distances.sort_by(f64::total_cmp);
    let [alone, pairs, threes] = speeds.map(|speeds| mean(&speeds));
    Ok([distances[distances.len() / 2], mean(&abreast), pairs / alone, threes / alone])
}
