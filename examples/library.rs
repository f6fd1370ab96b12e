//! Loads a scenario, steps it, changes a parameter on the way, and reads the agents.
//!
//!     cargo run --release --example library

use throng::{Gpu, Scenario, Simulation};

fn main() -> throng::Result<()> {
    let mut scenario = Scenario::load("circle")?;
    scenario.set("agents", 400)?;
    // `Gpu::from_device` takes a wgpu device that you already have.
    let mut simulation = Simulation::new(&Gpu::new()?, &scenario)?;

    simulation.advance(200)?;
    simulation.set("biocrowds.keep_right", -0.8)?;
    while simulation.counts()?.arrived < 200 {
        simulation.advance(20)?;
    }

    println!("half have arrived after {:.0} s; among the others are", simulation.time());
    for agent in simulation.agents()?.iter().take(3) {
        println!("agent {} at {:.2?}, moving at {:.2?}", agent.id, agent.position, agent.velocity);
    }
    Ok(())
}
