//! `throng run`

use std::path::PathBuf;

use clap::Args;

use super::options::{Pictures, Resized, among, by_its_flag};
use crate::{
    Ending, Error, Event, Result, RunOptions, Scenario,
    input::Source,
    load::Opened,
    output::{
        file::Claims,
        request::{FILM_RATES, FRAME_RATES, PLAYBACKS},
    },
};

const EXAMPLES: &str = "\
Examples:
  throng run bottleneck --out paths.txt --series flow.csv
  throng run crossing --agents 1M --steps 20 --json
  throng run circle --duration 18 --png circle.png --colour speed
  throng run plan.dxf --agents 200 --model social-force --gif plan.gif --size 640x360";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A built-in name, a scenario file, a map, a saved state, or a file of Vadere, JuPedSim or PALM
    scenario: PathBuf,
    /// Stop after this many steps; the scenario's own duration then no longer counts
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// Trajectories: .txt (PedPy), .csv, .sqlite (JuPedSim), or .usda (with the scene, for Blender and engines)
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Frames a second of the trajectories
    #[arg(long, value_name = "F", default_value = "10", value_parser = among(FRAME_RATES), allow_negative_numbers = true)]
    fps: f64,
    /// Adds to a .csv of trajectories the point that each agent is bound for
    #[arg(long, requires = "out")]
    targets: bool,
    /// The measurements as a CSV time series
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// A CSV with a row for each person: when they set out and arrived, where, and how long they queued
    #[arg(long, value_name = "FILE")]
    people: Option<PathBuf>,
    /// A CSV with the mean and the peak density in each cell of the ground
    #[arg(long, value_name = "FILE")]
    density: Option<PathBuf>,
    /// A PNG of the last frame
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    /// A PNG of the mean density over the run, or of `--layers service` or `exposure`
    #[arg(long, value_name = "FILE")]
    heatmap: Option<PathBuf>,
    /// The whole run as a GIF
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,
    /// The whole run as a video, through ffmpeg
    #[arg(long, value_name = "FILE")]
    video: Option<PathBuf>,
    /// How many times faster than life a GIF or a video plays
    #[arg(long, value_name = "FACTOR", default_value = "4", value_parser = among(PLAYBACKS))]
    playback: f64,
    /// Frames a second of a GIF or a video
    #[arg(long, value_name = "F", default_value = "25", value_parser = among(FILM_RATES))]
    frame_rate: f64,
    /// The state at the end, which `run` and `view` take in place of a scenario
    #[arg(long, value_name = "FILE")]
    save_state: Option<PathBuf>,
    #[command(flatten)]
    options: Resized,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let (opened, longer) = open(&arguments)?;
    let options = RunOptions {
        steps: arguments.steps.map(Into::into),
        duration: arguments.options.changes.duration,
        fps: arguments.fps,
        reports_frames: false,
        trajectories: arguments.out,
        targets: arguments.targets,
        series: arguments.series,
        people: arguments.people,
        density: arguments.density,
        png: arguments.png,
        heatmap: arguments.heatmap,
        gif: arguments.gif,
        video: arguments.video,
        playback: arguments.playback,
        frame_rate: arguments.frame_rate,
        picture: arguments.pictures.options(),
    };
    let claims = &mut Claims::new(opened.scenario.inputs());
    let resumed = opened.state.as_ref().map(|_| arguments.scenario.as_path());
    let saved = arguments.save_state.map(|path| claims.create_over(&path, resumed)).transpose()?;
    super::catch_interruption();
    // A large crowd takes a while to place, so a wrong path is found first.
    let extras = options.open(&opened.scenario, claims).map_err(by_its_flag)?.extras();
    let mut simulation = opened.start(&super::open_gpu()?, extras)?;
    super::warn_all(simulation.warnings());

    let bar = super::progress_bar(0, "steps");
    let summary = simulation.run_observed(&options, |event| {
        match event {
            Event::Progress { steps, end, counts } => {
                bar.set_length(end);
                bar.set_position(steps);
                bar.set_message(format!("{} present, {} arrived", counts.present, counts.arrived));
            }
            Event::Warning(warning) => bar.suspend(|| super::say("warning", warning)),
            _ => {}
        }
        super::until_interrupted()
    });
    bar.finish_and_clear();
    let summary = summary?;
    if let Some(saved) = saved {
        let mut state = simulation.save()?;
        state.scenario = longer.unwrap_or(state.scenario);
        state.write_to(saved)?;
    }
    match arguments.json {
        true => super::print(format_args!("{}\n", serde_json::json!(summary)))?,
        false => super::print(&summary)?,
    }
    match summary.ended {
        Ending::Interrupted => Err(Error::Other(format!(
            "interrupted at {} s; the files are complete up to then",
            summary.time
        ))),
        _ => Ok(()),
    }
}

/// Also gives the scenario that a saved state is to hold. Where a run is cut in two, `--duration` only
/// says where this part stops: the next goes on to the scenario's own, and has the same sources.
fn open(arguments: &Arguments) -> Result<(Opened, Option<Scenario>)> {
    let Arguments { scenario: path, options, save_state, steps, .. } = arguments;
    if save_state.is_none() && !Source::is_state_at(path) {
        return Ok((options.open(path)?, None));
    }
    let (mut changes, duration) = (options.pairs()?, options.changes.duration);
    changes.retain(|(key, _)| key != "duration" || duration.is_none());
    let (mut opened, mut longer) = (Opened::load(path, &changes)?, None);
    super::warn_all(opened.scenario.warnings());
    if let Some(duration) = duration {
        let asked = opened.scenario.changed(&[("duration".into(), duration.into())])?;
        let own = opened.scenario.duration;
        longer = (own > duration).then(|| opened.scenario.clone());
        if !asked.has_open_ended_source() || (duration > own && opened.state.is_none()) {
            opened.scenario = asked;
        } else if duration > own {
            super::say("warning", format!("its sources end at {own} s, as when it was saved"));
        }
    }
    let Some(state) = &opened.state else { return Ok((opened, longer)) };
    let (time, end) = (state.time(), duration.unwrap_or(opened.scenario.duration));
    let is_past = steps.map_or(end < time - state.scenario.general["time_step"], |steps| {
        u64::from(steps) < state.steps()
    });
    match is_past {
        true => Err(Error::input(
            path.display(),
            format!(
                "it is at {time:.2} s and step {}, past the end asked for; --steps and --duration count from time 0",
                state.steps()
            ),
        )),
        false => Ok((opened, longer)),
    }
}
