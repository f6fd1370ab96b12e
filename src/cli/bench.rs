//! `throng bench`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::options::{Changes, between};
use crate::{
    Error, Gpu, Result, Scenario,
    gpu::is_out_of_memory,
    output::{
        file::Claims,
        fit::Search,
        plot::{Curve, Plot},
        timing::{self, Measurement},
        values::{inert, three_digits},
    },
    scenario::parse_count,
    sim::largest_crowd,
};

const EXAMPLES: &str = "\
Examples:
  throng bench                                  BioCrowds on an open field, 1k to 10M
  throng bench --model steering --agents 100k,1M --plot steering.svg
  throng bench city --draw
  throng bench --fit 60                         the largest crowd at 60 steps per second";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A scenario, stretched to keep its density [default: an open field at 1 agent a square metre]
    scenario: Option<PathBuf>,
    /// The counts to time
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse_count, default_value = "1k,10k,100k,1M,10M")]
    agents: Vec<u32>,
    /// Seconds to spend in all; counts that would take longer are skipped
    #[arg(long, value_name = "S", default_value = "120", value_parser = between(1.0, 1e6))]
    budget: f64,
    /// Also draw a 1280 x 720 frame of the whole scene after each step
    #[arg(long)]
    draw: bool,
    /// Find the largest crowd that runs at this many steps per second
    #[arg(long, value_name = "RATE", value_parser = between(0.01, 1e6), conflicts_with = "agents")]
    fit: Option<f64>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Plot the step time against the count, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
}

struct Bench {
    /// `None` after it ran out of memory.
    gpu: Option<Gpu>,
    adapter: String,
    largest_crowd: u32,
    scenario: Scenario,
    draw: bool,
    deadline: std::time::Instant,
    rows: Vec<Measurement>,
    /// The smallest count for which the memory ran out.
    too_large: Option<u32>,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let changes = arguments.changes.pairs()?;
    let scenario = match &arguments.scenario {
        Some(path) => Scenario::load_with(path, &changes)?,
        None => timing::open_field()?.changed(&changes)?,
    };
    let plot = arguments
        .plot
        .map(|path| Plot::claim(&mut Claims::new(scenario.inputs()), &path))
        .transpose()?;
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs_f64(arguments.budget);
    let gpu = super::open_gpu()?;
    let mut bench = Bench {
        adapter: gpu.name(),
        largest_crowd: largest_crowd(&gpu.device.limits()),
        gpu: Some(gpu),
        scenario,
        draw: arguments.draw,
        deadline,
        rows: Vec::new(),
        too_large: None,
    };
    let fitted = match arguments.fit {
        Some(rate) => Some(bench.fit(rate)?),
        None => bench.sweep(&arguments.agents).map(|()| None)?,
    };
    bench.rows.sort_by_key(|row| row.agents);

    if let Some(output) = plot {
        let points: Vec<_> =
            bench.rows.iter().map(|row| (f64::from(row.agents), row.step_ms)).collect();
        let (title, axes) = (
            format!("{} on {}", bench.scenario.model(), bench.adapter),
            ["agents".into(), "ms a step".into()],
        );
        Plot {
            title,
            axes,
            is_logarithmic: true,
            curves: vec![Curve { line: points.clone(), dots: points, ..Curve::default() }],
            ..Plot::default()
        }
        .write(output)?;
    }
    let mut report = json!({
        "version": 1, "throng": env!("CARGO_PKG_VERSION"), "adapter": bench.adapter, "model": bench.scenario.model(),
        "seed": bench.scenario.seed, "parameters": bench.scenario.resolved_parameters(), "rows": bench.rows,
        "too_large": bench.too_large,
    });
    if let Some((rate, agents)) = arguments.fit.zip(fitted) {
        report["fit"] = json!({ "steps_per_second": rate, "agents": agents });
    }
    match () {
        _ if arguments.json => super::print(format_args!("{report}\n")),
        _ if arguments.csv => {
            super::print(as_csv(&report).map_err(|error| Error::Other(error.to_string()))?)
        }
        _ => bench.print_table(arguments.fit.zip(fitted)),
    }
}

impl Bench {
    /// The milliseconds of a step and its frame, or `None` if the memory does not hold that crowd.
    fn measure(&mut self, agents: u32) -> Result<Option<f64>> {
        if self.too_large.is_some_and(|too_large| agents >= too_large) {
            return Ok(None);
        }
        let scenario = self.scenario.edited(|document| {
            document.set("elastic", true.into()).and(document.set("agents", agents.into()))
        })?;
        let gpu = self.gpu.take().map_or_else(Gpu::new, Ok)?;
        let measured = gpu.guard(|| timing::measure(&gpu, &scenario, self.draw));
        if measured.as_ref().is_err_and(is_out_of_memory) {
            self.too_large = Some(agents);
            return Ok(None);
        }
        self.gpu = Some(gpu);
        let row = measured?;
        let milliseconds = row.step_ms + row.frame_ms.unwrap_or(0.0);
        self.rows.push(row);
        Ok(Some(milliseconds))
    }

    /// Judged by the largest count so far.
    fn has_time_for(&self, agents: u32) -> bool {
        let seconds = |row: &Measurement| {
            row.step_ms / 1000.0 * f64::from(agents) / f64::from(row.agents) * timing::FEWEST_STEPS
        };
        let needed = self.rows.iter().max_by_key(|row| row.agents).map(seconds);
        needed.is_none_or(|needed| {
            std::time::Instant::now() + std::time::Duration::from_secs_f64(needed) < self.deadline
        })
    }

    fn sweep(&mut self, counts: &[u32]) -> Result<()> {
        let (most, bar) = (self.largest_crowd, super::progress_bar(counts.len() as u64, "counts"));
        let mut refusal = None;
        for &agents in counts {
            let skipped = match () {
                _ if agents == 0 => Some("there is nothing to time".to_owned()),
                _ if agents > most => Some(format!("the adapter holds at most {most}")),
                _ if !self.has_time_for(agents) => {
                    Some("it would not fit the time --budget".to_owned())
                }
                _ => match self.measure(agents) {
                    Err(error @ Error::Input { .. }) => Some(error.to_string()),
                    other => other?.is_none().then(|| "too large for the GPU's memory".into()),
                },
            };
            if let Some(why) = skipped {
                bar.suspend(|| super::say("note", format!("skipped {agents} agents: {why}")));
                refusal = Some(why);
            }
            bar.inc(1);
        }
        bar.finish_and_clear();
        refusal
            .filter(|_| self.rows.is_empty())
            .map_or(Ok(()), |why| Err(Error::input("--agents", why)))
    }

    fn fit(&mut self, rate: f64) -> Result<u32> {
        let mut search = Search::up_to(self.largest_crowd);
        while let Some(agents) = search.next_count() {
            if !self.has_time_for(agents) {
                super::say("note", "the time --budget ran out; a larger crowd may fit");
                break;
            }
            let milliseconds = match self.measure(agents) {
                // A smaller crowd ran, so what is refused is the size.
                Err(Error::Input { .. }) if !self.rows.is_empty() => None,
                other => other?,
            };
            search.note(milliseconds.map(|milliseconds| 1000.0 / rate / milliseconds));
        }
        Ok(search.largest())
    }

    fn print_table(&self, fitted: Option<(f64, u32)>) -> Result<()> {
        let mut text = format!("{} on {}\n\n", self.scenario.model(), self.adapter);
        text += "   agents    ms a step (10 % to 90 %)  agent-steps/s  x real time     MiB  B/agent  per m²  neighbours";
        text += if self.draw { "  ms a frame\n" } else { "\n" };
        for row in &self.rows {
            let spread = format!(
                "({} to {})",
                three_digits(row.step_ms_low),
                three_digits(row.step_ms_high)
            );
            let frame =
                row.frame_ms.map_or(String::new(), |ms| format!("{:>12}", three_digits(ms)));
            text += &format!(
                "{:>9} {:>8} {spread:<20} {:>11} M {:>12} {:>7.1} {:>8.0} {:>7.2} {:>11.1}{frame}\n",
                row.agents,
                three_digits(row.step_ms),
                three_digits(row.agent_steps_per_second / 1e6),
                three_digits(row.real_time_multiple),
                row.gpu_bytes as f64 / 1_048_576.0,
                row.gpu_bytes as f64 / f64::from(row.agents),
                row.density,
                row.neighbours,
            );
        }
        text += "\nms for each pass:\n";
        for row in &self.rows {
            let passes: Vec<_> = row
                .pass_ms
                .iter()
                .map(|(name, ms)| {
                    format!("{name} {}", three_digits(ms.as_f64().unwrap_or_default()))
                })
                .collect();
            text += &format!("{:>9}  {}\n", row.agents, passes.join(", "));
        }
        text.extend(
            self.too_large
                .map(|agents| format!("\n{agents} agents are too large for the GPU's memory\n")),
        );
        text.extend(fitted.map(|(rate, agents)| {
            format!("\nThe largest crowd at {rate} steps per second: {agents} agents\n")
        }));
        super::print(text)
    }
}

fn as_csv(report: &Value) -> std::result::Result<String, Box<dyn std::error::Error>> {
    let flat = |row: &Value| -> Vec<(String, String)> {
        let shown = |value: &Value| {
            value.as_str().map_or_else(
                || if value.is_null() { String::new() } else { value.to_string() },
                inert,
            )
        };
        let own = row
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, _)| *key != "pass_ms")
            .map(|(key, value)| (key.clone(), shown(value)));
        let passes = row["pass_ms"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, ms)| (format!("{name}_ms"), shown(ms)));
        own.chain(passes)
            .chain(
                ["model", "seed", "parameters", "adapter", "throng", "version"]
                    .map(|key| (key.to_owned(), shown(&report[key]))),
            )
            .collect()
    };
    let rows: Vec<_> = report["rows"].as_array().into_iter().flatten().map(flat).collect();
    let header: Vec<_> = rows
        .iter()
        .max_by_key(|row| row.len())
        .into_iter()
        .flatten()
        .map(|(name, _)| name)
        .collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&header)?;
    for row in &rows {
        writer.write_record(
            header.iter().map(|name| {
                row.iter().find(|(key, _)| key == *name).map_or("", |(_, value)| value)
            }),
        )?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
