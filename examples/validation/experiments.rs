//! The experiments of docs/validation.md, which names the studies, and what was measured in them.

use throng::{Agent, Result, Simulation};

use super::lab::{Lab, mean, passing_times, watch};

/// Persons/m² against metres a second, in a corridor.
pub const CORRIDOR: [(f64, f64); 4] = [(0.5, 1.34), (1.0, 1.22), (2.0, 0.7), (3.0, 0.34)];
/// Metres of width against persons per second, in a narrow bottleneck.
pub const BOTTLENECKS: [(f64, f64); 2] = [(0.8, 1.35), (1.2, 2.27)];
/// A name, the experiment, and the measured persons per second.
pub const FLOWS: [(&str, Experiment, f64); 3] = [
    ("Wide bottleneck", wide_flow, 7.18),
    ("Two-way corridor", two_way_flow, 4.6),
    ("T-junction", merged_flow, 3.98),
];

/// Which way, the height of the far floor, and Weidmann's persons per metre and second.
pub const STAIRS: [(&str, f64, f64); 2] = [("Up", 3.0, 0.85), ("Down", -3.0, 0.98)];

pub type Experiment = fn(&Lab) -> Result<f64>;

/// The mean speed eastward from the 20th second on.
pub fn steady_speed(simulation: Simulation) -> Result<f64> {
    let mut speeds = Vec::new();
    watch(simulation, 0.5, |time, agents| {
        speeds.extend(agents.iter().filter(|_| time >= 20.0).map(|agent| agent.velocity[0]));
    })?;
    Ok(mean(&speeds))
}

pub fn corridor_speed(lab: &Lab, density: f64) -> Result<f64> {
    let agents = (200.0 * density).round().to_string();
    steady_speed(lab.start("rimea/04-fundamental-diagram", &[("agents", agents)])?)
}

/// Persons per second, while the middle 60 % of the crowd pass.
fn steady_flow(simulation: Simulation, is_past: impl Fn(&Agent) -> bool) -> Result<f64> {
    let times = passing_times(simulation, is_past)?;
    let (first, last) = (times.len() / 5, times.len() * 4 / 5);
    Ok((last - first) as f64 / (times[last] - times[first]))
}

/// Through a passage 3 m long.
pub fn bottleneck_flow(lab: &Lab, width: f64, time_step: f64) -> Result<f64> {
    let (south, north) = (6.0 - width / 2.0, 6.0 + width / 2.0);
    let walls = format!("[{{ rect = [12, 0, 15, {south}] }}, {{ rect = [12, {north}, 15, 12] }}]");
    let changes = [
        ("world.obstacles", walls),
        ("agents", (120.0 * width).clamp(140.0, 300.0).round().to_string()),
        ("time_step", time_step.to_string()),
    ];
    steady_flow(lab.start("bottleneck", &changes)?, |agent| agent.position[0] > 13.5)
}

/// Persons/m² in a square before a gap of 0.5 m, and persons per second through it, while the middle 60 % pass.
pub fn at_entrance(lab: &Lab, urgency: f64) -> Result<[f64; 2]> {
    const INTERVAL: f64 = 0.2;
    let simulation =
        lab.start("experiments/entrance", &[("groups.0.urgency", urgency.to_string())])?;
    let mut densities = Vec::new();
    watch(simulation, INTERVAL, |_, agents| {
        let count =
            |test: fn([f64; 2]) -> bool| agents.iter().filter(|it| test(it.position)).count();
        if (15..60).contains(&count(|[_, y]| y > 2.0)) {
            let in_square = count(|[x, y]| (2.4..3.2).contains(&x) && (2.5..3.3).contains(&y));
            densities.push(in_square as f64 / 0.64);
        }
    })?;
    Ok([mean(&densities), 45.0 / (INTERVAL * densities.len() as f64)])
}

pub fn urgent_wide_flow(lab: &Lab, urgency: f64) -> Result<f64> {
    let simulation =
        lab.start("experiments/wide-bottleneck", &[("groups.0.urgency", urgency.to_string())])?;
    steady_flow(simulation, |agent| agent.position[0] > 12.5)
}

fn wide_flow(lab: &Lab) -> Result<f64> {
    urgent_wide_flow(lab, 0.0)
}

fn two_way_flow(lab: &Lab) -> Result<f64> {
    let is_past = |agent: &Agent| (agent.position[0] > 20.0) == (agent.group == 0);
    steady_flow(lab.start("experiments/two-way", &[])?, is_past)
}

fn merged_flow(lab: &Lab) -> Result<f64> {
    steady_flow(lab.start("experiments/t-junction", &[])?, |agent| agent.position[0] > 5.0)
}

/// Persons per metre and second.
pub fn stair_flow(lab: &Lab, height: f64) -> Result<f64> {
    let simulation =
        lab.start("experiments/stairs", &[("floors.other.height", height.to_string())])?;
    Ok(steady_flow(simulation, |agent| agent.position[0] > 17.0)? / 2.0)
}
