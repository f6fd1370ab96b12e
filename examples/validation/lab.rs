//! Runs a scenario under one model and seed, and watches it.

use std::collections::BTreeMap;

use throng::{Agent, Gpu, Result, Scenario, Simulation};

pub const MODELS: [&str; 2] = ["biocrowds", "social-force"];

#[derive(Clone, Copy)]
pub struct Lab<'a> {
    pub gpu: &'a Gpu,
    pub model: &'a str,
    pub seed: u32,
}

impl Lab<'_> {
    /// From a file in `scenarios`.
    pub fn start(&self, name: &str, changes: &[(&str, String)]) -> Result<Simulation> {
        let path = format!("{}/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let mut scenario = Scenario::load(path)?;
        scenario.set("model", self.model)?;
        scenario.set("seed", self.seed)?;
        changes.iter().try_for_each(|(key, value)| scenario.set(key, value))?;
        Simulation::new(self.gpu, &scenario)
    }
}

/// Looks at the agents at even times. Gives the time at which all had left, or infinity.
pub fn watch(
    mut simulation: Simulation,
    interval: f64,
    mut look: impl FnMut(f64, &[Agent]),
) -> Result<f64> {
    let steps = (interval / simulation.scenario().parameter("time_step").unwrap_or(interval))
        .round() as u64;
    while simulation.time() < simulation.scenario().duration() {
        simulation.advance(steps)?;
        match simulation.agents()? {
            agents if agents.is_empty() => return Ok(simulation.time()),
            agents => look(simulation.time(), &agents),
        }
    }
    Ok(f64::INFINITY)
}

/// When each agent was first seen past some mark, in order.
pub fn passing_times(simulation: Simulation, is_past: impl Fn(&Agent) -> bool) -> Result<Vec<f64>> {
    let mut passed = BTreeMap::new();
    watch(simulation, 0.2, |time, agents| {
        for agent in agents.iter().filter(|agent| is_past(agent)) {
            passed.entry(agent.id).or_insert(time);
        }
    })?;
    let mut times: Vec<f64> = passed.into_values().collect();
    times.sort_by(f64::total_cmp);
    Ok(times)
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation of a sample.
pub fn spread(values: &[f64]) -> f64 {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}
