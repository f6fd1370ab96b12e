//! The command line: one file a subcommand.
//!
//! Results go to standard output; progress and warnings go to standard error.

mod bench;
mod check;
mod info;
mod options;
pub mod route;
mod run;
mod sweep;
mod view;

use std::{
    ffi::OsString,
    fmt::Display,
    io::{ErrorKind, Write},
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
};

use clap::{Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    Error, Gpu, Result,
    output::file::{Claims, Output, misleading_name},
};

/// Set by Ctrl-C.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

const EXAMPLES: &str = "\
Examples:
  throng                                   watch the default demo
  throng view city --agents 50k            a built-in scenario, at another size
  throng view district.geojson             a map, with a default crowd
  throng run bottleneck --out paths.txt    no window: a summary, and trajectories
  throng show lines > mine.toml            a scenario file to start from

Exit codes: 0 success, 2 bad input or usage, 1 any other failure.";

/// A crowd simulator that runs on any GPU
#[derive(Parser)]
#[command(name = "throng", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Open the window (the default)
    View(view::Arguments),
    /// Run without a window, and print a summary
    Run(Box<run::Arguments>),
    /// Time a step against the number of agents
    Bench(bench::Arguments),
    /// Find shortest paths on a map
    Route(route::Arguments),
    /// Run a grid of parameters and seeds
    Sweep(sweep::Arguments),
    /// Join the shards of a sweep, and report missing or doubled runs
    Merge(sweep::merge::Arguments),
    /// Validate and describe a scenario or a map; needs no GPU
    Check(check::Arguments),
    /// List the built-in scenarios
    List,
    /// Print a built-in scenario's file
    Show {
        /// A name from `throng list`
        name: String,
    },
    /// List the graphics adapters
    Adapters,
    /// Print the JSON Schema of the scenario format, for editors
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs a command line, and gives its exit code. `program` is what starts throng again, where the
/// process is not throng's own.
pub fn main(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    let cli = Cli::parse_from(arguments);
    crate::gpu::hush_panics_after_faults();
    let outcome = match cli.command.unwrap_or(Command::View(cli.view)) {
        Command::View(arguments) => view::execute(arguments),
        Command::Run(arguments) => run::execute(*arguments),
        Command::Bench(arguments) => bench::execute(arguments),
        Command::Route(arguments) => route::execute(arguments),
        Command::Sweep(arguments) => sweep::execute(arguments, program),
        Command::Merge(arguments) => sweep::merge::execute(arguments),
        Command::Check(arguments) => check::execute(arguments),
        Command::List => info::list(),
        Command::Show { name } => info::show(&name),
        Command::Adapters => info::adapters(),
        Command::Schema => info::schema(),
        Command::Completions { shell } => info::completions(shell),
    };
    outcome.map_or_else(
        |error| {
            say("error", &error);
            if matches!(error, Error::Input { .. }) { 2 } else { 1 }
        },
        |()| 0,
    )
}

/// A reader that has gone away, as `head` does, is no failure.
fn print(text: impl Display) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(source) if source.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Output { path: "standard output".into(), source })
        }
        _ => Ok(()),
    }
}

fn say(kind: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

fn warn_all(warnings: &[String]) {
    const MOST: usize = 12;
    warnings.iter().take(MOST).for_each(|warning| say("warning", warning));
    if warnings.len() > MOST {
        say("warning", format!("and {} more", warnings.len() - MOST));
    }
}

/// Claims an output whose format does not depend on its name, and warns if the name says otherwise.
fn create_as(endings: &[&str], claims: &mut Claims, path: &Path) -> Result<Output> {
    claims.create(path).inspect(|_| warn_all(misleading_name(path, endings).as_slice()))
}

fn open_gpu() -> Result<Gpu> {
    Gpu::new()
        .inspect(|gpu| gpu.software_notice().into_iter().for_each(|notice| say("note", notice)))
}

/// It shows only on a terminal.
fn progress_bar(length: u64, unit: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{pos}}/{{len}} {unit}  {{msg}}  {{eta}} left");
    ProgressBar::new(length).with_style(
        ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
}

fn until_interrupted() -> ControlFlow<()> {
    if INTERRUPTED.load(Ordering::Relaxed) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

/// The first Ctrl-C ends the work in good order, and a later one ends it at once. Those within a
/// second count as one: `timeout` and job schedulers signal both a process and its group.
fn catch_interruption() {
    let mut first = None;
    let caught = ctrlc::set_handler(move || {
        INTERRUPTED.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
            std::process::exit(1);
        }
    });
    if let Err(error) = caught {
        say("warning", format!("Ctrl-C will not finish the output files: {error}"));
    }
}
