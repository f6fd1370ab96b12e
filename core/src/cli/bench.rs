//! `throng bench`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::options::{Changes, Pictures, between, by_its_flag};
use crate::{
    Error, Result,
    bench::{self, BUDGET, Bench, Drawing, FLUID, LADDER, Progress, Report},
    input::Source,
    load::Opened,
    output::{
        file::Claims,
        plot::{Curve, Plot},
    },
    scenario::parse_count,
    values::{inert, rounded, three_digits},
};

const EXAMPLES: &str = "\
Examples:
  throng bench                                  BioCrowds on an open field, 1k to 10M
  throng bench --model steering --agents 100k,1M --plot steering.svg
  throng bench city --draw
  throng bench stadium --picture --light night  the scenario as it opens, with its effects
  throng bench --json > before.json && throng bench --compare before.json
  throng bench --fit 60                         the largest crowd at 60 steps per second";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A scenario, stretched to keep its density, or a saved state [default: an open field at 1 agent a square metre]
    scenario: Option<PathBuf>,
    /// The counts to time [default: 1k,10k,100k,1M,10M, those of --compare, or with --picture the scenario's own]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse_count)]
    agents: Option<Vec<u32>>,
    /// Seconds to spend in all; counts that would take longer are skipped
    #[arg(long, value_name = "S", default_value_t = BUDGET, value_parser = between(1.0, 1e6))]
    budget: f64,
    /// Also time a plain 1280 x 720 frame of the whole scene
    #[arg(long)]
    draw: bool,
    /// Time the picture that `run --png` draws, with the scenario's view and effects. Any picture option implies this
    #[arg(long, conflicts_with = "draw")]
    picture: bool,
    /// Find the largest crowd that runs at this many steps per second
    #[arg(long, value_name = "RATE", value_parser = between(0.01, 1e6), conflicts_with = "agents")]
    fit: Option<f64>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Print a Markdown table, as the window's benchmark copies it
    #[arg(long, conflicts_with_all = ["json", "csv", "compare"])]
    markdown: bool,
    /// Set the run beside one that --json printed
    #[arg(long, value_name = "FILE", conflicts_with_all = ["csv", "fit"])]
    compare: Option<PathBuf>,
    /// Plot the time against the count, with and without drawing, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let saved =
        arguments.compare.as_ref().map(|path| Report::read(&Source::read(path)?)).transpose()?;
    let changes = arguments.changes.pairs()?;
    let field = bench::open_field()?;
    let opened = match &arguments.scenario {
        Some(path) => Opened::load(path, &changes)?,
        None => Opened { scenario: field.changed(&changes)?, state: None },
    };
    let (scenario, is_picture) =
        (&opened.scenario, arguments.picture || arguments.pictures != Pictures::default());
    if opened.state.is_some() && (arguments.agents.is_some() || arguments.fit.is_some()) {
        return Err(Error::input(
            "--agents, --fit",
            "a saved state can only be timed with the agents that it has",
        ));
    }
    // The open field has settings for several models, which are not the user's concern.
    let is_news =
        |warning: &&String| arguments.scenario.is_some() || !field.warnings().contains(warning);
    super::warn_all(&scenario.warnings().iter().filter(is_news).cloned().collect::<Vec<_>>());
    let mut claims = Claims::new(scenario.inputs().into_iter().chain(arguments.compare));
    let plot = arguments.plot.map(|path| Plot::claim(&mut claims, &path)).transpose()?;
    let saved_rows = || saved.iter().flat_map(|saved| &saved.rows);
    let usual = match () {
        _ if saved.is_some() && opened.state.is_none() => {
            saved_rows().map(|row| row.agents).collect()
        }
        _ if is_picture || opened.state.is_some() => vec![scenario.agent_count() as u32],
        _ => LADDER.to_vec(),
    };
    let counts = arguments.agents.unwrap_or(usual);
    // What a search finds depends on whether it draws, so only --draw may decide that.
    let draw = arguments.draw
        || saved_rows().any(|row| row.frame_ms.is_some())
        || ((plot.is_some() || arguments.markdown) && arguments.fit.is_none());
    let drawing = match (is_picture, draw) {
        (true, _) => Drawing::Picture(arguments.pictures.options().into()),
        (_, true) => Drawing::Plain,
        _ => Drawing::Nothing,
    };
    drawing.frame(scenario, 0.0).map_err(by_its_flag)?;

    let (bar, mut told) = (super::progress_bar(counts.len() as u64, "counts"), 0);
    let watcher = &mut |progress: &Progress| {
        for note in &progress.notes[std::mem::replace(&mut told, progress.notes.len())..] {
            bar.suspend(|| super::say("note", note.replace("time budget", "time --budget")));
        }
        bar.set_position((progress.report.rows.len() + told) as u64);
        Ok(())
    };
    let mut bench = Bench::new(super::open_gpu()?, &opened, drawing, arguments.budget, watcher);
    let fitted = match arguments.fit {
        Some(rate) => pollster::block_on(bench.fit(rate)).map(|agents| Some((rate, agents))),
        None => pollster::block_on(bench.climb(&counts)).map(|()| None),
    };
    bar.finish_and_clear();
    let (fitted, report) = (fitted?, bench.progress.report);

    plot.map_or(Ok(()), |output| as_plot(&report, saved.as_ref()).write(output))?;
    let mut json = json!(report);
    if let Some((rate, agents)) = fitted {
        json["fit"] = json!({ "steps_per_second": rate, "agents": agents });
    }
    if let Some(saved) = &saved {
        json["compare"] = comparison(&report, saved);
        let differs = |(key, value): &(&String, &Value)| {
            saved.parameters.get(*key).is_some_and(|was| was != *value)
        };
        let changed: Vec<_> =
            report.parameters.iter().filter(differs).map(|(key, _)| &key[..]).collect();
        match () {
            _ if saved.model != report.model => {
                super::say("warning", format!("the saved run is of the model {}", saved.model))
            }
            _ if saved.picture != report.picture => {
                super::say("warning", "the saved run drew another picture")
            }
            _ if !changed.is_empty() => {
                super::say("warning", format!("the saved run differs in {}", changed.join(", ")))
            }
            _ => {}
        }
    }
    match () {
        _ if arguments.json => super::print(format_args!("{json}\n")),
        _ if arguments.csv => {
            super::print(as_csv(&json).map_err(|error| Error::Other(error.to_string()))?)
        }
        _ if arguments.markdown => super::print(report.markdown()),
        _ => super::print(as_table(&report, fitted) + &beside(&json["compare"])),
    }
}

fn as_plot(report: &Report, saved: Option<&Report>) -> Plot {
    let named = |report: &Report, prefix: &'static str| {
        report.curves().into_iter().map(move |curve| {
            let points: Vec<_> = curve.points.into_iter().map(Into::into).collect();
            Curve { name: format!("{prefix}{}", curve.name), line: points.clone(), dots: points }
        })
    };
    let mut curves: Vec<_> = named(report, "").collect();
    curves.extend(saved.into_iter().flat_map(|saved| named(saved, "saved, ")));
    let ends = [report.rows.first(), report.rows.last()].into_iter().flatten();
    let line = ends.map(|row| (row.agents.into(), 1000.0 / FLUID)).collect();
    curves.push(Curve { name: format!("{FLUID} frames a second"), line, ..Curve::default() });
    Plot {
        title: format!("{} on {}", report.model, report.adapter),
        axes: ["agents".into(), "ms a step".into()],
        is_logarithmic: true,
        curves,
        ..Plot::default()
    }
}

/// For each count of both, the saved times, and how many times as long this run took.
fn comparison(report: &Report, saved: &Report) -> Value {
    let rows = report.rows.iter().filter_map(|row| {
        let old = saved.rows.iter().find(|old| old.agents == row.agents)?;
        let ratio = |now: f64, then: f64| rounded(now / then, 3);
        Some(json!({
            "agents": row.agents, "step_ms": old.step_ms, "step_ratio": ratio(row.step_ms, old.step_ms),
            "frame_ms": old.frame_ms, "frame_ratio": row.frame_ms.zip(old.frame_ms).map(|(now, then)| ratio(now, then)),
        }))
    });
    json!({ "throng": saved.throng, "adapter": saved.adapter, "model": saved.model, "rows": rows.collect::<Value>() })
}

fn beside(comparison: &Value) -> String {
    let Some(rows) = comparison["rows"].as_array() else { return String::new() };
    let [throng, model, adapter] =
        ["throng", "model", "adapter"].map(|key| comparison[key].as_str().unwrap_or_default());
    let mut text = format!("\nSaved: throng {throng}, {model} on {adapter}\n\n");
    text += "   agents  ms a step  now / saved  ms a frame  now / saved\n";
    for row in rows {
        let [step, step_ratio, frame, frame_ratio] =
            ["step_ms", "step_ratio", "frame_ms", "frame_ratio"]
                .map(|key| row[key].as_f64().map_or("-".into(), three_digits));
        text += &format!(
            "{:>9} {step:>10} {step_ratio:>12} {frame:>11} {frame_ratio:>12}\n",
            row["agents"].to_string()
        );
    }
    text
}

fn as_table(report: &Report, fitted: Option<(f64, u32)>) -> String {
    let mut text = format!("{} on {}\n{}\n\n", report.model, report.adapter, report.conditions());
    text += "   agents    ms a step (10 % to 90 %)  agent-steps/s  x real time     MiB  B/agent  per m²  neighbours";
    text += if report.curves().len() > 1 { "  ms a frame\n" } else { "\n" };
    for row in &report.rows {
        let spread =
            format!("({} to {})", three_digits(row.step_ms_low), three_digits(row.step_ms_high));
        let frame = row.frame_ms.map_or(String::new(), |ms| format!("{:>12}", three_digits(ms)));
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
    for row in &report.rows {
        let passes: Vec<_> = row
            .pass_ms
            .iter()
            .map(|(name, ms)| format!("{name} {}", three_digits(ms.as_f64().unwrap_or_default())))
            .collect();
        text += &format!("{:>9}  {}\n", row.agents, passes.join(", "));
    }
    text.extend(
        report
            .too_large
            .map(|agents| format!("\n{agents} agents are too large for the GPU's memory\n")),
    );
    text + &match fitted {
        Some((rate, agents)) => {
            format!("\nThe largest crowd at {rate} steps per second: {agents} agents\n")
        }
        None => format!("\n{}\n", report.verdict()),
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
                ["model", "seed", "parameters", "adapter", "throng", "version", "intervals"]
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
