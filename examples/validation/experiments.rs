//! The experiments of docs/validation.md. The tests run them too.

use std::collections::BTreeMap;

use throng::{Agent, Gpu, Result, Scenario, Simulation};

pub const MODELS: [&str; 2] = ["biocrowds", "social-force"];

pub struct Lab<'a> {
    pub gpu: &'a Gpu,
    pub model: &'a str,
}

/// What a RiMEA test found, and whether that meets it.
pub type Finding = (String, bool);
pub type Test = fn(&Lab) -> Result<Finding>;

pub const RIMEA: [(&str, Test); 8] = [
    ("1: 40 m take 26 to 34 s", corridor),
    ("4: speed falls with density", fundamental_diagram),
    ("5: start delays are kept", start_delays),
    ("6: nobody cuts the corner", corner),
    ("7: speeds follow their distribution", speeds),
    ("9: two doors take about twice as long as four", large_room),
    ("12: only the first of two gaps jams", two_gaps),
    ("15: a corner lies between the short and the long way", corner_crowd),
];

impl Lab<'_> {
    fn start(&self, name: &str, changes: &[(&str, String)]) -> Result<Simulation> {
        let mut scenario = match name {
            "bottleneck" => Scenario::load(name)?,
            _ => Scenario::load(format!(
                "{}/scenarios/rimea/{name}.toml",
                env!("CARGO_MANIFEST_DIR")
            ))?,
        };
        scenario.set("model", self.model)?;
        changes.iter().try_for_each(|(key, value)| scenario.set(key, value))?;
        Simulation::new(self.gpu, &scenario)
    }

    /// The mean speed along the corridor between the 20th and the 40th second.
    pub fn speed_at(&self, density: f64) -> Result<f64> {
        let mut speeds = Vec::new();
        watch(
            self.start(
                "04-fundamental-diagram",
                &[("agents", (200.0 * density).round().to_string())],
            )?,
            0.5,
            |time, agents| {
                speeds
                    .extend(agents.iter().filter(|_| time >= 20.0).map(|agent| agent.velocity[0]));
            },
        )?;
        Ok(mean(&speeds))
    }

    /// Persons per second through a passage 3 m long, while the middle 60 % of the crowd pass.
    pub fn flow_through(&self, width: f64, time_step: f64) -> Result<f64> {
        let walls = format!(
            "[{{ rect = [12, 0, 15, {}] }}, {{ rect = [12, {}, 15, 12] }}]",
            6.0 - width / 2.0,
            6.0 + width / 2.0
        );
        let changes = [
            ("world.obstacles", walls),
            ("agents", (120.0 * width).clamp(140.0, 300.0).round().to_string()),
            ("time_step", time_step.to_string()),
        ];
        let mut crossed = BTreeMap::new();
        watch(self.start("bottleneck", &changes)?, 0.2, |time, agents| {
            agents
                .iter()
                .filter(|agent| agent.position[0] > 13.5)
                .for_each(|agent| _ = crossed.entry(agent.id).or_insert(time));
        })?;
        let mut times: Vec<f64> = crossed.into_values().collect();
        times.sort_by(f64::total_cmp);
        let (first, last) = (times.len() / 5, times.len() * 4 / 5);
        Ok((last - first) as f64 / (times[last] - times[first]))
    }
}

/// Looks at the agents at even times. Gives the time at which all had left, or infinity.
fn watch(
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

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn corridor(lab: &Lab) -> Result<Finding> {
    let time = watch(lab.start("01-corridor", &[])?, 0.1, |_, _| {})?;
    Ok((format!("{time:.1} s"), (26.0..=34.0).contains(&time)))
}

fn fundamental_diagram(lab: &Lab) -> Result<Finding> {
    let speeds = [0.5, 1.0, 2.0, 3.0]
        .into_iter()
        .map(|density| lab.speed_at(density))
        .collect::<Result<Vec<_>>>()?;
    Ok((
        format!("{speeds:.2?} m/s at 0.5, 1, 2 and 3 persons/m²"),
        speeds.is_sorted_by(|a, b| *a > b + 0.05) && speeds[3] > 0.1,
    ))
}

fn start_delays(lab: &Lab) -> Result<Finding> {
    let mut set_out = [f64::INFINITY; 10];
    watch(lab.start("05-start-delays", &[])?, 0.1, |time, agents| {
        for agent in agents.iter().filter(|agent| agent.velocity[0].hypot(agent.velocity[1]) > 0.35)
        {
            set_out[agent.group] = set_out[agent.group].min(time);
        }
    })?;
    let lateness = (1..).zip(set_out).map(|(tens, time)| time - 10.0 * f64::from(tens));
    let (least, most) = lateness
        .fold((f64::INFINITY, 0.0_f64), |(least, most), late| (least.min(late), most.max(late)));
    Ok((format!("walking {least:.1} to {most:.1} s after their time"), least > 0.0 && most < 1.0))
}

fn corner(lab: &Lab) -> Result<Finding> {
    let mut nearest = f64::INFINITY;
    let time = watch(lab.start("06-corner", &[])?, 0.05, |_, agents| {
        let gap = |agent: &Agent| {
            (agent.position[0] - 10.0).max(0.0).hypot((2.0 - agent.position[1]).max(0.0))
                - agent.radius
        };
        nearest = agents.iter().map(gap).fold(nearest, f64::min);
    })?;
    Ok((
        format!("all round in {time:.1} s; least gap to the wall {:.3} m", nearest.max(0.0)),
        time.is_finite() && nearest > -1e-3,
    ))
}

/// Cutting a normal draw at 2.5 sd leaves 95.5 % of its spread.
fn speeds(lab: &Lab) -> Result<Finding> {
    let mut positions = Vec::new();
    watch(lab.start("07-speeds", &[])?, 5.0, |_, agents| {
        positions.push(agents.iter().map(|agent| agent.position[0]).collect::<Vec<_>>())
    })?;
    let speeds: Vec<_> =
        positions[0].iter().zip(&positions[1]).map(|(from, to)| (to - from) / 5.0).collect();
    let sd = mean(&speeds.iter().map(|speed| (speed - mean(&speeds)).powi(2)).collect::<Vec<_>>())
        .sqrt();
    Ok((
        format!("{:.2} ± {sd:.2} m/s for 1.34 ± 0.25", mean(&speeds)),
        (mean(&speeds) - 1.34).abs() < 0.04 && (sd - 0.248).abs() < 0.03,
    ))
}

fn large_room(lab: &Lab) -> Result<Finding> {
    let time = |open: bool| {
        watch(
            lab.start("09-large-room", &[("doors.north.open", open.to_string())])?,
            1.0,
            |_, _| {},
        )
    };
    let (four, two) = (time(true)?, time(false)?);
    Ok((
        format!("{four:.0} s and {two:.0} s: {:.2} times", two / four),
        (1.7..=2.3).contains(&(two / four)),
    ))
}

fn two_gaps(lab: &Lab) -> Result<Finding> {
    let mut peaks = [0.0_f64; 2];
    let time = watch(lab.start("12-two-gaps", &[])?, 1.0, |_, agents| {
        for (peak, gap) in peaks.iter_mut().zip([10.0, 25.0]) {
            let in_front = agents.iter().filter(|agent| {
                (gap - 3.0..gap).contains(&agent.position[0])
                    && (2.0..8.0).contains(&agent.position[1])
            });
            *peak = peak.max(in_front.count() as f64 / 18.0);
        }
    })?;
    Ok((
        format!("at most {:.1} and {:.1} persons/m² in front of them", peaks[0], peaks[1]),
        time.is_finite() && peaks[0] > 2.0 && peaks[1] < 1.0,
    ))
}

fn corner_crowd(lab: &Lab) -> Result<Finding> {
    let mut last_seen = [0.0; 3];
    let time = watch(lab.start("15-corner-crowd", &[])?, 0.5, |time, agents| {
        agents.iter().for_each(|agent| last_seen[agent.group] = time)
    })?;
    let [short, long, corner] = last_seen;
    Ok((
        format!("short {short:.0} s, corner {corner:.0} s, long {long:.0} s"),
        time.is_finite() && short < corner && corner < long,
    ))
}
