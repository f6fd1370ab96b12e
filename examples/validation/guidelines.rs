//! The tests of the RiMEA guideline and of IMO's MSC.1/Circ.1533 that docs/validation.md lists.

use std::collections::{BTreeMap, BTreeSet};

use throng::{Agent, Result};

use super::{
    experiments::{corridor_speed, steady_speed},
    lab::{Lab, mean, passing_times, spread, watch},
};

/// The figures that a test found, and whether they meet it.
pub type Finding = (Vec<f64>, bool);
pub type Test = fn(&Lab) -> Result<Finding>;

/// What each demands, what its figures are, and the test.
pub const GUIDELINES: [(&str, &str, Test); 17] = [
    ("RiMEA 1: 40 m take 26 to 34 s", "s", corridor),
    ("2: up 8.66 m of stairs in plan at 0.6 m/s takes 14.4 s", "s", stairs_up),
    ("3: down them at 0.7 m/s takes 12.4 s", "s", stairs_down),
    ("4: speed falls with density", "m/s at 0.5, 1, 2 and 3 persons/m²", fundamental_diagram),
    ("5: start delays are kept", "least and most s late", start_delays),
    ("6: nobody cuts the corner", "s for all; least m to the wall", corner),
    ("7: speeds are 1.34 ± 0.25 m/s", "their mean and sd", speeds),
    (
        "8: slower people take longer to leave three floors",
        "s at 0.75, 1, 1.34 and 1.6 m/s",
        three_floors,
    ),
    ("9: two doors take about twice as long as four", "s with four and two", large_room),
    ("10: all take their assigned exit", "persons at the main and the side exit", assigned_exits),
    ("11: most take the nearer exit, but not all", "persons at the near and far one", exit_choice),
    ("12: only the first of two gaps jams", "most persons/m² before each", two_gaps),
    (
        "13: a jam grows at the foot of stairs",
        "most persons/m² at the foot and the head",
        stair_jam,
    ),
    (
        "14: over another floor, or far along the level",
        "persons by the stairs and on the level",
        route_choice,
    ),
    ("15: a corner lies between a short and a long way", "s: short, corner, long", corner_crowd),
    ("16: single file is as measured", "m/s at 0.5, 0.9, 1.5 and 2.1 persons/m", single_file),
    ("IMO 8: counterflow delays", "s against 0, 10, 50 and 100", counterflow),
];

/// Persons a metre, and the 10th and 90th percentile of the speeds measured there, from RiMEA 16.
const SINGLE_FILE: [(f64, f64, f64); 4] =
    [(0.5, 0.71, 1.39), (0.9, 0.45, 1.1), (1.5, 0.11, 0.49), (2.1, 0.03, 0.27)];

fn each(inputs: [f64; 4], run: impl Fn(f64) -> Result<f64>) -> Result<Vec<f64>> {
    inputs.into_iter().map(run).collect()
}

fn corridor(lab: &Lab) -> Result<Finding> {
    let time = watch(lab.start("rimea/01-corridor", &[])?, 0.1, |_, _| {})?;
    Ok((vec![time], (26.0..=34.0).contains(&time)))
}

/// The flight is the third of the floors.
fn time_on_stairs(lab: &Lab, name: &str, speed: f64) -> Result<Finding> {
    let mut time = 0.0;
    watch(lab.start(name, &[])?, 0.05, |_, agents| time += 0.05 * f64::from(agents[0].floor == 2))?;
    Ok((vec![time], (time * speed / 8.66 - 1.0).abs() < 0.05))
}

fn stairs_up(lab: &Lab) -> Result<Finding> {
    time_on_stairs(lab, "rimea/02-stairs-up", 0.6)
}

fn stairs_down(lab: &Lab) -> Result<Finding> {
    time_on_stairs(lab, "rimea/03-stairs-down", 0.7)
}

fn three_floors(lab: &Lab) -> Result<Finding> {
    let times = each([0.75, 1.0, 1.34, 1.6], |speed| {
        let simulation =
            lab.start("rimea/08-three-floors", &[("pace", (speed / 1.34).to_string())])?;
        watch(simulation, 1.0, |_, _| {})
    })?;
    let holds = times[0].is_finite() && times.is_sorted_by(|a, b| a > b);
    Ok((times, holds))
}

fn stair_jam(lab: &Lab) -> Result<Finding> {
    let mut peaks = [0.0_f64; 2];
    let time = watch(lab.start("rimea/13-stair-jam", &[])?, 1.0, |_, agents| {
        for (peak, west) in peaks.iter_mut().zip([19.0, 26.0]) {
            let there =
                agents.iter().filter(|agent| (west..west + 3.0).contains(&agent.position[0]));
            *peak = peak.max(there.count() as f64 / 6.0);
        }
    })?;
    Ok((peaks.into(), time.is_finite() && peaks[0] > 3.0 && peaks[1] < 2.0))
}

/// The guideline asks only that the choice be reported. The shorter way must not go unused.
fn route_choice(lab: &Lab) -> Result<Finding> {
    let mut climbed = BTreeSet::new();
    let time = watch(lab.start("rimea/14-route-choice", &[])?, 0.5, |_, agents| {
        climbed.extend(agents.iter().filter(|agent| agent.floor == 1).map(|agent| agent.id));
    })?;
    let by_stairs = climbed.len() as f64;
    Ok((vec![by_stairs, 150.0 - by_stairs], time.is_finite() && by_stairs > 0.0))
}

fn fundamental_diagram(lab: &Lab) -> Result<Finding> {
    let speeds = each([0.5, 1.0, 2.0, 3.0], |density| corridor_speed(lab, density))?;
    let holds = speeds.is_sorted_by(|a, b| *a > b + 0.05) && speeds[3] > 0.1;
    Ok((speeds, holds))
}

fn start_delays(lab: &Lab) -> Result<Finding> {
    let mut set_out = [f64::INFINITY; 10];
    watch(lab.start("rimea/05-start-delays", &[])?, 0.1, |time, agents| {
        // Toward the door, since someone who waits may step aside for one who passes.
        let sets_out = |agent: &&Agent| {
            let [x, y] = [8.1 - agent.position[0], 2.5 - agent.position[1]];
            agent.velocity[0] * x + agent.velocity[1] * y > 0.35 * x.hypot(y)
        };
        for agent in agents.iter().filter(sets_out) {
            set_out[agent.group] = set_out[agent.group].min(time);
        }
    })?;
    let lateness = (1..).zip(set_out).map(|(tens, time)| time - 10.0 * f64::from(tens));
    let (least, most) = lateness
        .fold((f64::INFINITY, 0.0_f64), |(least, most), late| (least.min(late), most.max(late)));
    Ok((vec![least, most], least > 0.0 && most < 1.0))
}

fn corner(lab: &Lab) -> Result<Finding> {
    let mut nearest = f64::INFINITY;
    let time = watch(lab.start("rimea/06-corner", &[])?, 0.05, |_, agents| {
        let gap = |agent: &Agent| {
            (agent.position[0] - 10.0).max(0.0).hypot((2.0 - agent.position[1]).max(0.0))
                - agent.radius
        };
        nearest = agents.iter().map(gap).fold(nearest, f64::min);
    })?;
    Ok((vec![time, nearest.max(0.0)], time.is_finite() && nearest > -1e-3))
}

/// Cutting a normal draw at 2.5 sd leaves 95.5 % of its spread.
fn speeds(lab: &Lab) -> Result<Finding> {
    let mut positions = Vec::new();
    watch(lab.start("rimea/07-speeds", &[])?, 5.0, |_, agents| {
        positions.push(agents.iter().map(|agent| agent.position[0]).collect::<Vec<_>>())
    })?;
    let speeds: Vec<_> =
        positions[0].iter().zip(&positions[1]).map(|(from, to)| (to - from) / 5.0).collect();
    let (mean, sd) = (mean(&speeds), spread(&speeds));
    Ok((vec![mean, sd], (mean - 1.34).abs() < 0.04 && (sd - 0.248).abs() < 0.03))
}

fn large_room(lab: &Lab) -> Result<Finding> {
    let time = |open: bool| {
        let changes = [("doors.north.open", open.to_string())];
        watch(lab.start("rimea/09-large-room", &changes)?, 1.0, |_, _| {})
    };
    let (four, two) = (time(true)?, time(false)?);
    Ok((vec![four, two], (1.7..=2.3).contains(&(two / four))))
}

/// Each agent as it was last seen, if all left.
fn leavers(lab: &Lab, name: &str) -> Result<Vec<Agent>> {
    let mut last_seen = BTreeMap::new();
    let time = watch(lab.start(name, &[])?, 0.5, |_, agents| {
        last_seen.extend(agents.iter().map(|agent| (agent.id, *agent)));
    })?;
    Ok(last_seen.into_values().filter(|_| time.is_finite()).collect())
}

fn assigned_exits(lab: &Lab) -> Result<Finding> {
    let left = leavers(lab, "rimea/10-assigned-exits")?;
    let at_main = left.iter().filter(|agent| agent.group == 0 && agent.position[1] > 11.0).count();
    let at_side = left.iter().filter(|agent| agent.group == 1 && agent.position[0] > 19.0).count();
    Ok((vec![at_main as f64, at_side as f64], (at_main, at_side) == (15, 8)))
}

fn exit_choice(lab: &Lab) -> Result<Finding> {
    let left = leavers(lab, "rimea/11-exit-choice")?;
    let near = left.iter().filter(|agent| agent.position[0] < 26.0).count();
    let far = left.len() - near;
    Ok((vec![near as f64, far as f64], near > far && far > 0))
}

fn two_gaps(lab: &Lab) -> Result<Finding> {
    let mut peaks = [0.0_f64; 2];
    let time = watch(lab.start("rimea/12-two-gaps", &[])?, 1.0, |_, agents| {
        for (peak, gap) in peaks.iter_mut().zip([10.0, 25.0]) {
            let in_front = agents.iter().filter(|agent| {
                (gap - 3.0..gap).contains(&agent.position[0])
                    && (2.0..8.0).contains(&agent.position[1])
            });
            *peak = peak.max(in_front.count() as f64 / 18.0);
        }
    })?;
    Ok((peaks.into(), time.is_finite() && peaks[0] > 2.0 && peaks[1] < 1.0))
}

fn corner_crowd(lab: &Lab) -> Result<Finding> {
    let mut last_seen = [0.0; 3];
    let time = watch(lab.start("rimea/15-corner-crowd", &[])?, 0.5, |time, agents| {
        agents.iter().for_each(|agent| last_seen[agent.group] = time)
    })?;
    let [short, long, corner] = last_seen;
    Ok((vec![short, corner, long], time.is_finite() && short < corner && corner < long))
}

fn single_file(lab: &Lab) -> Result<Finding> {
    let speeds = each(SINGLE_FILE.map(|(density, ..)| density), |density| {
        let agents = (100.0 * density).round().to_string();
        steady_speed(lab.start("rimea/16-single-file", &[("agents", agents)])?)
    })?;
    let holds =
        speeds.iter().zip(SINGLE_FILE).all(|(speed, (_, low, high))| (low..=high).contains(speed));
    Ok((speeds, holds))
}

/// The figure is when the last of the hundred enters the other room.
fn counterflow(lab: &Lab) -> Result<Finding> {
    let times = each([0.0, 10.0, 50.0, 100.0], |against| {
        let changes = [("groups.against.count", against.to_string())];
        let simulation = lab.start("experiments/imo-08-counterflow", &changes)?;
        let times =
            passing_times(simulation, |agent| agent.group == 0 && agent.position[0] > 20.0)?;
        Ok(times.get(99).copied().unwrap_or(f64::INFINITY))
    })?;
    let holds = times.is_sorted_by(|a, b| a < b) && times[3].is_finite();
    Ok((times, holds))
}
