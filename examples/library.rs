//! Loads a scenario, changes it on the way, sends some agents elsewhere, and runs it to the end.
//!
//!     cargo run --release --example library

use throng::{GoalOptions, Gpu, RunOptions, Scenario, Simulation};

fn main() -> throng::Result<()> {
    let mut scenario = Scenario::load("bottleneck")?;
    scenario.set("agents", 100)?;
    // `Gpu::from_device` takes a wgpu device that you already have.
    let mut simulation = Simulation::new(&Gpu::new()?, &scenario)?;

    simulation.advance(200)?;
    simulation.set_all([("pace", 1.1), ("biocrowds.radius", 1.2)])?;
    let agents = simulation.agents()?;
    let behind = agents.iter().filter(|agent| agent.position[0] < 9.0);
    let ids: Vec<_> = behind.map(|agent| agent.id).collect();
    simulation.set_goal(&ids, &vec![[1.0, 1.0]; ids.len()], GoalOptions::default())?;

    println!("{} were sent back at {:.0} s", ids.len(), simulation.time());
    print!("{}", simulation.run(&RunOptions::default())?);
    Ok(())
}
