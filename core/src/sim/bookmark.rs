//! A copy of a run that stays on the GPU, so that a benchmark can repeat the same steps cheaply.

use super::simulation::{Elapsed, Simulation};
use crate::{Result, gpu::Buffers};

pub struct Bookmark {
    contents: Buffers,
    elapsed: Elapsed,
}

impl Simulation {
    pub(crate) fn bookmark(&self) -> Result<Bookmark> {
        Ok(Bookmark {
            contents: self.buffers.duplicate(&self.not_state())?,
            elapsed: self.elapsed.clone(),
        })
    }

    /// Only steps may have been taken since the bookmark was made.
    pub(crate) fn return_to(&mut self, bookmark: &Bookmark) {
        bookmark.contents.copy_to(&self.buffers);
        self.elapsed = bookmark.elapsed.clone();
    }
}

#[test]
fn a_run_repeats_from_a_bookmark() {
    let scenario = crate::Scenario::load("bottleneck").unwrap();
    let mut simulation = Simulation::new(super::tests::gpu(), &scenario).unwrap();
    simulation.advance(105).unwrap();
    let bookmark = simulation.bookmark().unwrap();
    let [first, second] = [(); 2].map(|()| {
        simulation.return_to(&bookmark);
        simulation.advance(40).unwrap();
        (simulation.steps(), simulation.state_hash().unwrap())
    });
    assert_eq!((first.0, first), (145, second));
}
