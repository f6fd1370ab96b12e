//! Agents plan, decide and are sorted at intervals. None of the engine's promises may depend on that.

use proptest::prelude::*;
use throng::{Agent, Simulation};

use crate::support::{Folder, MODELS, run_for, seeded, start};

/// The smallest gap between two bodies, on a world that wraps round at `size`.
fn least_gap(agents: &[Agent], size: f64) -> f64 {
    let gap = |a: &Agent, b: &Agent| {
        let [x, y] = [0, 1]
            .map(|axis| (a.position[axis] - b.position[axis]).abs())
            .map(|part| part.min(size - part));
        x.hypot(y) - a.radius - b.radius
    };
    let gaps =
        agents.iter().enumerate().flat_map(|(k, a)| agents[..k].iter().map(move |b| gap(a, b)));
    gaps.fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(seeded(16))]

    /// Crowds run head on, and the models do nothing to keep them apart.
    #[test]
    fn bodies_never_overlap_however_old_the_grid_and_the_lists_are(
        model in 0..2_usize,
        [decision, planning] in [prop_oneof![Just(0.1), 0.0..1.0], prop_oneof![Just(0.2), 0.0..1.0]],
        time_step in prop_oneof![Just(0.05), 0.01..0.3],
        speed in prop_oneof![1.0..4.0, 4.0..30.0],
        (count, smallest, largest) in (20..110, 0.05..0.2, 0.2..1.2),
        seed in 0..1000,
    ) {
        let reckless = [
            "biocrowds = { margin = 0, response = 0.01, time_gap = 0, keep_right = 0, max_acceleration = 0, relaxation = 0.02 }",
            "social-force = { anticipation = 0, repulsion = 0, crowding = 0, time_gap = 0, keep_right = 0, max_acceleration = 0, max_force = 100 }",
        ];
        let crowd = |direction| {
            format!("[[groups]]\ncount = {count}\nstart = 'anywhere'\ngoal.direction = {direction}\nradius = {{ min = {smallest}, max = 0.2 }}\nspeed = {{ min = 0.3, max = {speed} }}\n")
        };
        let mut simulation = start(&format!(
            "{}{}\nseed = {seed}\ntime_step = {time_step}\ndecision_interval = {decision}\nplanning_interval = {planning}
             give_way = 0\nworld = {{ size = [12, 12], wrap = true }}
             [[groups]]\nstart.points = [[3, 3], [9, 9]]\nradius = {largest}\nspeed = {speed}\ngoal.direction = [0, 1]
             [[groups]]\ncount = 20\nstart = 'anywhere'\ngoal.direction = [0, 1]\ndelay = {{ min = 0, max = 5 }}\n{}{}",
            MODELS[model], reckless[model], crowd("[1, 0.2]"), crowd("[-1, 0]"),
        ));
        let mut least = f64::INFINITY;
        for _ in 0..80 {
            simulation.step().unwrap();
            least = least.min(least_gap(&simulation.agents().unwrap(), 12.0));
        }
        prop_assert!((-1e-3..0.01).contains(&least), "the smallest gap was {least} m");
    }
}

const HALL: &str = "world = { size = [16, 8], wrap = 'y', obstacles = [{ rect = [8, 2, 9, 6] }] }
    [[groups]]\ncount = 60\nstart.rect = [0, 0, 7, 8]\ngoal.rect = [15, 0, 16, 8]\ndelay = { min = 0, max = 4 }
    [[groups]]\ncount = 30\nsource.rate = 7\nstart.rect = [12, 0, 15, 8]\ngoal.rect = [0, 0, 1, 8]";

#[test]
fn a_run_that_is_saved_at_any_step_of_a_cycle_goes_on_bit_for_bit() {
    let folder = Folder::new();
    for model in MODELS.iter().chain(&["model = 'steering'\n"]) {
        let mut whole = start(&format!("{model}{HALL}"));
        whole.advance(20).unwrap();
        let save = |_| {
            whole.step().unwrap();
            whole.save().unwrap().write(folder.path("cut.state")).unwrap();
            throng::State::read(folder.path("cut.state")).unwrap()
        };
        let states: Vec<_> = (0..4).map(save).collect();
        whole.advance(40).unwrap();
        for state in states {
            let mut resumed = start(&format!("{model}{HALL}"));
            resumed.restore(&state).unwrap();
            resumed.advance(whole.steps() - resumed.steps()).unwrap();
            assert_eq!(resumed.state_hash().unwrap(), whole.state_hash().unwrap(), "{model}");
        }
    }
}

#[test]
fn a_slider_or_an_order_acts_on_the_next_step_even_for_one_who_sleeps() {
    let changes: [fn(&mut Simulation); 2] =
        [|run| run.set("pace", 2).unwrap(), |run| run.set_speed(&[0], &[2.0]).unwrap()];
    let speed = |run: &mut Simulation, id: usize| run_for(run, 0.05)[id].velocity[0];
    for model in MODELS {
        let mut run = start(&format!(
            "{model}decision_interval = 0.5\nplanning_interval = 1\nworld.size = [90, 20]
             [[groups]]\nstart.points = [[2, 5]]\nspeed = 1\ngoal.direction = [1, 0]
             [[groups]]\nstart.points = [[2, 15]]\nspeed = 0\ngoal.direction = [1, 0]"
        ));
        for change in changes {
            run.advance(61).unwrap();
            let before = speed(&mut run, 0);
            change(&mut run);
            assert!(speed(&mut run, 0) > before + 0.1, "{model}");
        }
        run.advance(61).unwrap();
        assert_eq!(speed(&mut run, 1), 0.0);
        run.set_speed(&[1], &[1.0]).unwrap();
        assert!(speed(&mut run, 1) > 0.1, "{model}");
    }
}
