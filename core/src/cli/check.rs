//! `throng check`

use std::{fmt::Write, path::PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::options::{Pictures, Resized, by_its_flag};
use crate::{
    Result, Scenario, Simulation,
    load::Opened,
    output::{
        file::{Claims, PNG},
        photographer::write_png,
    },
    render::framing::Purpose,
    scenario::{Terrain, placement::Placement},
    values::rounded,
};

/// No more are listed.
const MOST_FLIGHTS: usize = 40;

#[derive(Args)]
pub struct Arguments {
    /// A built-in name, a scenario file, a map, or a file of Vadere, JuPedSim or PALM
    scenario: PathBuf,
    /// Print the description as one JSON object
    #[arg(long)]
    json: bool,
    /// Print the scenario itself, with the changes made; for a map, the one that it was given
    #[arg(long, conflicts_with = "json")]
    toml: bool,
    /// A picture of what was understood, even if the crowd does not fit it; only this needs a GPU
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    #[command(flatten)]
    options: Resized,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let checked =
        arguments.options.open(&arguments.scenario).and_then(|Opened { scenario, state }| {
            if let Some(state) = state {
                super::say(
                    "note",
                    format!("a state saved at {:.2} s, of this scenario", state.time()),
                );
            }
            super::warn_all(&Placement::new(&scenario, &Terrain::open(&scenario))?.warnings);
            Ok(scenario)
        });
    if let Some(path) = &arguments.png {
        let shown = match &checked {
            Ok(scenario) => scenario.clone(),
            Err(_) => Scenario::load_ground(&arguments.scenario, &arguments.options.pairs()?)?,
        };
        let framing =
            arguments.pictures.options().framing(&shown, Purpose::Plan).map_err(by_its_flag)?;
        let png = super::create_as(PNG, &mut Claims::new(shown.inputs()), path)?;
        write_png(png, &Simulation::new(&super::open_gpu()?, &shown)?, framing)?;
    }
    let scenario = checked?;
    match () {
        _ if arguments.toml => super::print(scenario.to_portable_toml(false)?),
        _ if arguments.json => super::print(format_args!("{}\n", facts(&scenario))),
        _ => super::print(describe(&scenario)),
    }
}

fn facts(scenario: &Scenario) -> Value {
    let world = &scenario.world;
    let [low, high] = [world.plan.low, world.plan.high]
        .map(|corner| (corner + world.frame.origin).to_array().map(|part| rounded(part, 2)));
    json!({
        "version": 1,
        "model": scenario.model.name,
        "agents": scenario.agent_count(),
        "seed": scenario.seed,
        "duration": scenario.duration,
        "world": {
            "format": world.map().format,
            "bounds": [low[0], low[1], high[0], high[1]],
            "walkable_area": rounded(world.walkable.square_metres(), 1),
            "pieces": world.walkable.parts().count(),
            "corners": world.walkable.corner_count(),
            "obstacles": world.solids.len(),
            "origin_lon_lat": world.map().anchor.map(|anchor| anchor.to_array()),
        },
        "floors": scenario.floors().collect::<Value>(),
        "groups": scenario.groups.iter().map(|group| json!({ "name": group.name, "agents": group.entry.count })).collect::<Value>(),
        "parameters": scenario.resolved_parameters(),
    })
}

fn describe(scenario: &Scenario) -> String {
    let (world, facts, mut text) = (&scenario.world, &facts(scenario)["world"], String::new());
    let mut row = |label: &str, value: String| _ = writeln!(text, "{label:<10}{value}");
    let size = world.plan.size();
    if !scenario.description().is_empty() {
        row("about", scenario.description().into());
    }
    row(
        "world",
        format!(
            "{}, {:.1} x {:.1} m, from {} to {}",
            world.map().format,
            size.x,
            size.y,
            world.show_in_plan(world.plan.low),
            world.show_in_plan(world.plan.high)
        ),
    );
    if let Some(anchor) = world.map().anchor {
        row("origin", format!("(0, 0) is longitude {:.7}, latitude {:.7}", anchor.x, anchor.y));
    }
    row(
        "ground",
        format!(
            "{} m² walkable; pieces: {}, obstacles: {}, corners: {}",
            facts["walkable_area"], facts["pieces"], facts["obstacles"], facts["corners"]
        ),
    );
    if !world.map().exits.is_empty() || !world.map().starts.is_empty() {
        row(
            "plan",
            format!(
                "exits: {}, distributions: {}",
                world.map().exits.len(),
                world.map().starts.len()
            ),
        );
    }
    let charts = world.atlas.charts.iter().enumerate().take(world.floors.len() + MOST_FLIGHTS);
    for (index, chart) in charts.filter(|_| world.has_floors()) {
        let ([from, to], area) = (chart.slope.heights, chart.ground.square_metres());
        match world.flight_of(index) {
            None => row("floor", format!("{}: {area:.1} m² at {from:.2} m", chart.name)),
            Some(flight) => {
                let [start, end] = flight.floors.map(|floor| &world.atlas.charts[floor].name);
                let [width, length] = [(1.0, 0.0), (0.0, 1.0)].map(|(across, along)| {
                    flight.point(across, along).distance(flight.point(0.0, 0.0))
                });
                row(
                    flight.kind.name(),
                    format!(
                        "{}: from {start} to {end}, {width:.2} m wide and {length:.2} m long; rises {:.2} m",
                        chart.name,
                        to - from
                    ),
                );
            }
        }
    }
    if world.flights.len() > MOST_FLIGHTS {
        row("", format!("and {} more flights", world.flights.len() - MOST_FLIGHTS));
    }
    for carrier in &world.carriers.all {
        let landings = &world.carriers.landings[carrier.landings.clone()];
        let floors: Vec<_> =
            landings.iter().map(|it| &world.atlas.charts[it.chart].name[..]).collect();
        let name = &carrier.name;
        match carrier.lift {
            Some(_) => row(
                "lift",
                format!(
                    "{name}: serves {}; holds {}",
                    floors.join(", "),
                    carrier.room_for(scenario.usual_radius())
                ),
            ),
            None => {
                row("train", format!("{name}: at {}, with {} doors", floors[0], landings.len()))
            }
        }
    }
    for service in &scenario.services {
        let points: usize = service.queues.iter().map(|queue| queue.desks.len()).sum();
        row(
            "service",
            format!("{}: points: {points}, queues: {}", service.name, service.queues.len()),
        );
    }
    let preset = if *scenario.preset == scenario.model.defaults {
        String::new()
    } else {
        format!(", preset {}", scenario.preset.name)
    };
    row(
        "model",
        format!(
            "{}{preset}; steps of {} s for up to {} s; seed {}",
            scenario.model.name, scenario.general["time_step"], scenario.duration, scenario.seed
        ),
    );
    for group in &scenario.groups {
        let entry = &group.entry;
        let source = entry.source.as_ref().map_or(String::new(), |source| {
            format!(", from a source that starts at {} s", source.first_time())
        });
        let speeds =
            format!("{:.2} to {:.2} m/s", entry.speed.quantile(0.0), entry.speed.highest());
        row(
            "group",
            format!(
                "{}: {} agents at {speeds}{source}; legs: {}",
                group.name, entry.count, group.journey.own_stages
            ),
        );
    }
    for door in &scenario.doors {
        row(
            "door",
            format!(
                "{}: {} at first; changes: {}",
                door.name,
                if door.starts_open { "open" } else { "closed" },
                door.changes.len()
            ),
        );
    }
    row(
        "ok",
        format!("{} agents fit their starts and can reach their goals", scenario.agent_count()),
    );
    text
}
