//! `throng sweep`
//!
//! Each finished run is appended to `OUT.partial` at once. A sweep that is started again finds its
//! rows there, or in `OUT` itself, and runs only the rest.

mod grid;
mod journal;
mod means;
pub mod merge;
mod slurm;
mod table;

use std::{collections::HashSet, path::PathBuf};

use clap::Args;
use grid::{Axis, Grid};
use journal::Journal;
use serde_json::{Value, json};
use table::{LEADING, TRAILING, Table, VARIED, VERSION, field, figure_columns};

use super::options::{Resized, key_and_value};
use crate::{
    Error, Gpu, Result, RunOptions, Scenario, Simulation,
    output::{
        file::{CSV, Claims, Output},
        plot::Plot,
        summary::{Ending, Summary},
    },
    random::digest,
    scenario::apply,
    values::inert,
};

const EXAMPLES: &str = "\
Examples:
  throng sweep bottleneck --vary model=biocrowds,social-force --seeds 5 --out models.csv
  throng sweep bottleneck --vary pace=0.8:1.2:0.1 --out pace.csv --plot pace.svg
  throng sweep today.toml planned.toml --seeds 10 --means
  throng sweep evacuation --vary agents=500,1000 --seeds 20 --shard 2/8 --out part2.csv
  throng sweep evacuation --vary agents=500,1000 --seeds 20 --slurm job.sh --shards 8";

#[derive(Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("shown").multiple(true))]
pub struct Arguments {
    /// A built-in name, a scenario file, a map, or a file of Vadere, JuPedSim or PALM. Several are compared
    #[arg(required = true, value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// A key with its values: KEY=A,B,C or KEY=FROM:TO:STEP
    #[arg(long, value_name = "KEY=VALUES", value_parser = key_and_value)]
    vary: Vec<(String, String)>,
    /// How many seeds each combination gets, counting up from the scenario's
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    seeds: u64,
    /// Stop each run after this many steps
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// The CSV file; only with one can a sweep resume [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Plot a figure against the first varied key, as SVG
    #[arg(long, value_name = "FILE", group = "shown")]
    plot: Option<PathBuf>,
    /// Print each figure's mean over the seeds with its confidence interval, in place of the rows
    #[arg(long, group = "shown")]
    means: bool,
    /// The column to plot [default: cleared_at], and the only one to print the means of
    #[arg(long, value_name = "COLUMN", requires = "shown")]
    metric: Option<String>,
    /// Run only part I of N, counted from 1; `throng merge` joins the parts
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: (usize, usize),
    /// Run nothing, but write a Slurm job-array script
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "sweep.sbatch", conflicts_with_all = ["shard", "plot", "means"])]
    slurm: Option<PathBuf>,
    /// The tasks of that job array
    #[arg(long, value_name = "N", default_value = "10", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,
    #[command(flatten)]
    options: Resized,
}

fn shard(text: &str) -> std::result::Result<(usize, usize), String> {
    let parts =
        text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    parts
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or("expected I/N, with I from 1 to N".into())
}

struct Sweep {
    /// If there are several, the grid's first axis picks one.
    scenarios: Vec<Scenario>,
    grid: Grid,
    steps: Option<u32>,
    /// The columns of the figures: those of the first scenario, and then those that each other adds.
    figures: Vec<String>,
    /// The arguments that define it, and a fingerprint of all that decides its results.
    command: String,
    id: String,
}

/// Begins the text that a sweep's id is the hash of. It stays, so that any release can finish a sweep.
const ID_SALT: &str = "0.1.0";

pub fn execute(arguments: Arguments, program: Option<PathBuf>) -> Result<()> {
    let sweep = Sweep::new(&arguments)?;
    let claims = &mut Claims::new(sweep.scenarios.iter().flat_map(Scenario::inputs));
    if let Some(path) = &arguments.slurm {
        let out = arguments.out.unwrap_or("sweep.csv".into());
        let shards = (arguments.shards as usize).min(sweep.grid.runs);
        // Otherwise each task would find that out after its wait in the queue.
        drop(super::create_as(CSV, claims, &out)?);
        super::warn_all(slurm::size_warning(shards).as_slice());
        let script = slurm::script(program, &sweep.command, &out, shards)?;
        claims.create(path)?.finish_with(script.as_bytes())?;
        let name = slurm::quoted(&path.to_string_lossy());
        return super::print(format_args!(
            "{} runs. Submit them with `sbatch {name}`, then join them with `bash {name} merge`.\n",
            sweep.grid.runs
        ));
    }
    let mut table = Table { header: sweep.header(), rows: Vec::new() };
    arguments.metric.as_deref().map(|metric| table.column(metric)).transpose()?;
    let out = arguments.out.as_ref().map(|path| super::create_as(CSV, claims, path)).transpose()?;
    let plot = arguments.plot.as_ref().map(|path| Plot::claim(claims, path)).transpose()?;
    let (part, parts) = arguments.shard;
    let wanted: Vec<usize> = (part - 1..sweep.grid.runs).step_by(parts).collect();
    let mut journal = arguments
        .out
        .as_deref()
        .map(|path| Journal::open(path, &table, &sweep.id, claims))
        .transpose()?;
    let mut done =
        journal.as_mut().map(|journal| std::mem::take(&mut journal.earlier)).unwrap_or_default();
    let to_do: Vec<_> = wanted.iter().copied().filter(|run| !done.contains_key(run)).collect();
    if to_do.len() < wanted.len() {
        super::say(
            "note",
            format!("{} of {} runs are done already", wanted.len() - to_do.len(), wanted.len()),
        );
    }

    super::catch_interruption();
    let (mut gpu, bar) = (super::open_gpu()?, super::progress_bar(to_do.len() as u64, "runs"));
    for index in bar.wrap_iter(to_do.into_iter()) {
        let outcome = sweep.run(&gpu, index);
        match &outcome {
            Ok(summary) if summary.ended == Ending::Interrupted => {
                bar.finish_and_clear();
                return Err(Error::Other(format!(
                    "interrupted; {}",
                    if journal.is_some() {
                        "the same command goes on from here"
                    } else {
                        "with --out a sweep can resume"
                    }
                )));
            }
            Ok(_) => {}
            Err(error) => {
                bar.suspend(|| super::say("warning", format!("run {index} failed: {error}")))
            }
        }
        if let Err(Error::Gpu(_)) = outcome {
            gpu = Gpu::new()?;
        }
        let row = sweep.row(index, outcome);
        journal.as_mut().map_or(Ok(()), |journal| journal.append(&row))?;
        done.insert(index, row);
    }
    bar.finish_and_clear();
    table.rows = wanted.iter().filter_map(|run| done.remove(run)).collect();
    deliver(&table, out, plot, arguments.means, arguments.metric.as_deref())?;
    journal.map_or(Ok(()), Journal::remove)?;
    match !table.rows.is_empty() && table.rows.iter().all(|row| !table.get(row, "error").is_empty())
    {
        true => Err(Error::Other("every run failed".into())),
        false => Ok(()),
    }
}

fn deliver(
    table: &Table,
    out: Option<Output>,
    plot: Option<Output>,
    means: bool,
    metric: Option<&str>,
) -> Result<()> {
    table.mixed_releases().into_iter().for_each(|warning| super::say("warning", warning));
    match out {
        Some(out) => out.finish_with(&table.to_bytes())?,
        None if means => {}
        None => super::print(String::from_utf8_lossy(&table.to_bytes()))?,
    }
    if means {
        super::print(means::describe(
            table,
            metric.map(|metric| table.column(metric)).transpose()?,
        ))?;
    }
    plot.map_or(Ok(()), |plot| table.plot(metric, plot))
}

impl Sweep {
    fn new(arguments: &Arguments) -> Result<Self> {
        let load = |path: &PathBuf| Scenario::load_with(path, &arguments.options.pairs()?);
        let scenarios = arguments.scenarios.iter().map(load).collect::<Result<Vec<_>>>()?;
        scenarios.iter().for_each(|scenario| super::warn_all(scenario.warnings()));
        let mut axes = arguments
            .vary
            .iter()
            .map(|(key, values)| Axis::parse(key, values))
            .collect::<Result<Vec<_>>>()?;
        // A misspelt key would fail every run, so that is said now.
        for (axis, scenario) in
            axes.iter().flat_map(|axis| scenarios.iter().map(move |it| (axis, it)))
        {
            let mut tries = axis.values.iter().take(50).map(|(_, value)| {
                scenario.edited(|document| {
                    apply(document, &[(axis.key.clone(), value.clone())], scenario.catalogue)
                })
            });
            if let Some(Err(error)) =
                tries.next().filter(|first| first.is_err() && tries.all(|other| other.is_err()))
            {
                return Err(error);
            }
        }
        let mut words: Vec<String> =
            arguments.vary.iter().map(|(key, values)| format!("--vary={key}={values}")).collect();
        words.push(format!("--seeds={}", arguments.seeds));
        words.extend(arguments.steps.map(|steps| format!("--steps={steps}")));
        let text_of = |scenario: &Scenario| {
            let demand = scenario.document.demand_file.as_ref().map_or("", |file| &file.1.content);
            format!("{}{}{demand}", scenario.to_toml(), scenario.code())
        };
        let own = format!(
            "{ID_SALT} {} {}",
            words.join(" "),
            scenarios.iter().map(text_of).collect::<String>()
        );
        let ground = scenarios
            .iter()
            .flat_map(|scenario| scenario.world.walkable.rings().flatten())
            .flat_map(|corner| corner.to_array().map(f64::to_bits));
        let id = format!("{:016x}", digest(own.bytes().map(u64::from).chain(ground)));
        words.extend(arguments.options.pairs()?.iter().map(|(key, value)| {
            format!("--set={key}={}", crate::scenario::document::inline(value))
        }));
        let names: Vec<String> =
            arguments.scenarios.iter().map(|path| path.to_string_lossy().into()).collect();
        words.extend(["--".into()].into_iter().chain(names.clone()));
        if names.len() > 1 {
            let values =
                names.into_iter().enumerate().map(|(index, name)| (name, index.into())).collect();
            axes.insert(0, Axis { key: "scenario".into(), values });
        }
        let mut figures: Vec<String> = Vec::new();
        for scenario in &scenarios {
            let known: HashSet<_> = figures.iter().cloned().collect();
            figures.extend(
                figure_columns(scenario)
                    .into_iter()
                    .map(|(name, _)| name)
                    .filter(|name| !known.contains(name)),
            );
        }
        let command = words.iter().map(|word| slurm::quoted(word)).collect::<Vec<_>>().join(" ");
        Ok(Self {
            grid: Grid::new(axes, arguments.seeds, scenarios[0].seed)?,
            steps: arguments.steps,
            figures,
            command,
            id,
            scenarios,
        })
    }

    fn header(&self) -> Vec<String> {
        let varied = self.grid.axes.iter().map(|axis| format!("{VARIED}{}", axis.key));
        LEADING
            .map(String::from)
            .into_iter()
            .chain(varied)
            .chain(self.figures.iter().cloned())
            .chain(TRAILING.map(String::from))
            .collect()
    }

    fn scenario_of(&self, run: usize) -> &Scenario {
        &self.scenarios[run / (self.grid.runs / self.scenarios.len())]
    }

    fn run(&self, gpu: &Gpu, index: usize) -> Result<Summary> {
        let (values, seed) = self.grid.run(index);
        let varied = self
            .grid
            .axes
            .iter()
            .zip(values)
            .skip(usize::from(self.scenarios.len() > 1))
            .map(|(axis, (_, value))| (axis.key.clone(), value.clone()));
        let changes: Vec<_> = varied.chain([("seed".into(), seed.into())]).collect();
        let written = self.scenario_of(index);
        let scenario = written.edited(|document| apply(document, &changes, written.catalogue))?;
        let options = RunOptions { steps: self.steps.map(Into::into), ..RunOptions::default() };
        Simulation::new(gpu, &scenario)?.run_observed(&options, |_| super::until_interrupted())
    }

    fn row(&self, index: usize, outcome: Result<Summary>) -> Vec<String> {
        let (values, seed) = self.grid.run(index);
        let mut facts = outcome.map_or_else(
            |error| json!({ "error": error.to_string().lines().next() }),
            |summary| json!(summary),
        );
        let own: [(_, Value); 5] = [
            ("command", format!("throng sweep {}", self.command).into()),
            ("throng", env!("CARGO_PKG_VERSION").into()),
            ("sweep", format!("s{}", self.id).into()),
            ("runs", self.grid.runs.into()),
            ("version", VERSION.into()),
        ];
        own.into_iter().for_each(|(key, value)| facts[key] = value);
        let leading = [index.to_string(), seed.to_string()]
            .into_iter()
            .chain(values.into_iter().map(|(written, _)| inert(written)));
        // Two columns may have the same name, such as the `mean_wait` of a service and of a lift.
        let mut places = figure_columns(self.scenario_of(index));
        let figure = |name: &String| {
            let place =
                places.iter().position(|(other, _)| other == name).map(|at| places.remove(at).1);
            field(place.and_then(|place| facts.pointer(&place)))
        };
        leading
            .chain(self.figures.iter().map(figure))
            .chain(TRAILING.map(|key| field(facts.get(key))))
            .collect()
    }
}
