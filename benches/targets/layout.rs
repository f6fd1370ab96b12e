//! What the order of agents in memory costs, how much memory they take, and what sleep saves.

use throng::{Gpu, Scenario, Simulation, unstable::gpu_bytes};

use super::{CYCLE, at_most, changed, field, in_turn, stepper, stepper_of};

/// The open field's million, added to an empty field. With a stride of 1 neighbours get nearby slots, as
/// they do at the start of a run. A large one scatters them, as long walks would.
fn added(gpu: &Gpu, scenario: &Scenario, stride: usize) -> Simulation {
    let agents = Simulation::new(gpu, scenario).unwrap().agents().unwrap();
    let positions: Vec<_> =
        (0..agents.len()).map(|k| agents[k * stride % agents.len()].position).collect();
    let empty = changed(scenario.clone(), &[("agents", "0")]);
    let mut simulation = Simulation::new(gpu, &empty).unwrap();
    simulation.add("crowd", &positions, None).unwrap();
    simulation
}

fn order(gpu: &Gpu) {
    let text = "version = 1\nworld.size = [1100, 1000]\n[[groups]]\nname = 'crowd'\ncount = '1M'
                start.rect = [0, 0, 1000, 1000]\ngoal.direction = [1, 0]\nspeed = { mean = 1.34, sd = 0.2 }";
    let scenario = Scenario::from_toml(text).unwrap();
    let [ordered, mixed] =
        &mut [1, 618_031].map(|stride| stepper_of(added(gpu, &scenario, stride), CYCLE));
    let [ordered, mixed] = in_turn(5, [ordered, mixed]);
    at_most("a step of 1M in mixed order over one in spatial order", mixed / ordered, 1.1);
}

fn memory(gpu: &Gpu) {
    for model in super::MODELS {
        let bytes = gpu_bytes(&Simulation::new(gpu, &field(model, "1M")).unwrap());
        at_most(
            &format!("{model}, bytes an agent at 1M on open ground"),
            bytes as f64 / 1e6,
            200.0,
        );
    }
}

fn sleep(gpu: &Gpu) {
    let stadium = |delay| {
        let mut scenario = Scenario::load("stadium").unwrap();
        for group in 0..scenario.groups().count() {
            scenario.set(&format!("groups.{group}.delay"), delay).unwrap();
        }
        stepper(gpu, &scenario, CYCLE)
    };
    let [seated, walking] = in_turn(7, [&mut stadium("3600"), &mut stadium("0")]);
    at_most("a step of a seated `stadium` over one of a walking one", seated / walking, 0.5);
}

pub fn targets(gpu: &Gpu) {
    order(gpu);
    memory(gpu);
    sleep(gpu);
}
