//! The flow through each line while the middle of its crossings were made.

use glam::{DVec2, DVec3, U64Vec2};

use super::snapshot::Snapshot;
use crate::{
    Result,
    gpu::Readback,
    sim::{buffers::MOMENTS, constants::MOMENTS_A_LINE, records::Moment, simulation::Simulation},
};

/// The shares of the crossings between which the flow counts as steady.
const STEADY: [f64; 2] = [0.2, 0.8];
const FEWEST_CROSSINGS: f64 = 5.0;

impl Simulation {
    /// For each line up to `last`: the net flow, the flow forward and the flow back.
    pub(crate) fn steady_flows(&self, last: &Snapshot) -> Result<Vec<[Option<f64>; 3]>> {
        let count = last.lines.len() * MOMENTS_A_LINE;
        let readback = Readback::new(&self.gpu).items(&self.buffers, MOMENTS, 0..count);
        let all = readback.send(|parts| parts.get::<Moment>(0).into_owned()).wait()?;
        let flows = |((noted, &total), &drawn): ((&[Moment], &[u64; 2]), &f64)| {
            let noted =
                noted.iter().map(|at| DVec3::from([at.forward, at.back, at.time].map(f64::from)));
            let mut moments: Vec<_> = noted.filter(|at| at.z > 0.0 && at.z < last.time).collect();
            moments.insert(0, drawn * DVec3::Z);
            moments.push(U64Vec2::from(total).as_dvec2().extend(last.time));
            [DVec2::ONE, DVec2::X, DVec2::Y].map(|counted| net_flow(&moments, counted))
        };
        let flows = all.chunks(MOMENTS_A_LINE).zip(&last.lines).zip(&last.lines_since).map(flows);
        Ok(flows.map(|[net, forward, back]| [net, forward, back.map(f64::abs)]).collect())
    }
}

/// A moment is the crossings forward and back, and the time. `counted` is 1 for each direction that
/// is counted, or else 0.
fn net_flow(moments: &[DVec3], counted: DVec2) -> Option<f64> {
    let sum = |moment: DVec3| moment.truncate().dot(counted);
    let total = sum(*moments.last()?);
    let [first, last] = STEADY.map(|share| {
        let pair = moments.windows(2).find(|pair| sum(pair[1]) >= share * total)?;
        Some(pair[0].lerp(pair[1], (share * total - sum(pair[0])) / sum(pair[1] - pair[0])))
    });
    let [forward, back, seconds] = ((last? - first?) * counted.extend(1.0)).to_array();
    Some((forward - back) / seconds).filter(|flow| flow.is_finite() && total >= FEWEST_CROSSINGS)
}
