//! `throng merge`

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;

use super::table::Table;
use crate::{
    Error, Result,
    output::{
        file::{CSV, Claims},
        plot::Plot,
    },
};

#[derive(Args)]
#[command(after_help = "Example:\n  throng merge sweep.shard-*.csv --out sweep.csv", group = clap::ArgGroup::new("shown").multiple(true))]
pub struct Arguments {
    /// The CSV files of the shards
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// Where to write the whole [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write what there is even if runs are missing or doubled; of two rows the first stays
    #[arg(long)]
    force: bool,
    /// Plot a figure against the first varied key, as SVG
    #[arg(long, value_name = "FILE", group = "shown")]
    plot: Option<PathBuf>,
    /// Print each figure's mean over the seeds with its confidence interval, in place of the rows
    #[arg(long, group = "shown")]
    means: bool,
    /// The column to plot [default: cleared_at], and the only one to print the means of
    #[arg(long, value_name = "COLUMN", requires = "shown")]
    metric: Option<String>,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let claims = &mut Claims::new(arguments.shards.clone());
    let out = arguments.out.map(|path| crate::cli::create_as(CSV, claims, &path)).transpose()?;
    let plot = arguments.plot.map(|path| Plot::claim(claims, &path)).transpose()?;
    let read = |path: &PathBuf| {
        let (shard, is_cut) = Table::read(path)?;
        if is_cut {
            let warning = format!("{}: skipped rows that are cut short", path.display());
            crate::cli::say("warning", warning);
        }
        Ok(shard)
    };
    let shards = arguments.shards.iter().map(read).collect::<Result<Vec<_>>>()?;
    // The latest release's has all the columns.
    let header = shards.iter().map(|shard| shard.header.clone()).max_by_key(Vec::len);
    let mut whole = Table { header: header.unwrap_or_default(), rows: Vec::new() };
    let (mut rows, mut doubled) = (BTreeMap::<usize, Vec<String>>::new(), Vec::new());
    for (path, shard) in arguments.shards.iter().zip(&shards) {
        let fits = shard.header.iter().all(|name| whole.header.contains(name));
        for row in shard.rows.iter().map(|row| shard.under(&whole.header, row)) {
            let is_alien = |first: &Vec<_>| whole.get(first, "sweep") != whole.get(&row, "sweep");
            if !fits || rows.values().next().is_some_and(is_alien) {
                return Err(Error::input(
                    path.display(),
                    "it belongs to another sweep than the other files",
                ));
            }
            match rows.entry(Table::run_of(&row)) {
                std::collections::btree_map::Entry::Occupied(earlier) => {
                    doubled.push(*earlier.key())
                }
                place => _ = place.or_insert(row),
            }
        }
    }
    let runs = rows
        .values()
        .next()
        .and_then(|first| whole.get(first, "runs").parse().ok())
        .filter(|&runs| runs <= super::grid::MOST_RUNS);
    let runs: usize = runs.ok_or_else(|| Error::input("the shards", "they hold no runs"))?;
    let missing: Vec<_> = (0..runs).filter(|run| !rows.contains_key(run)).collect();
    let faults: Vec<_> = [("missing", missing), ("doubled", doubled)]
        .into_iter()
        .filter(|(_, runs)| !runs.is_empty())
        .map(list)
        .collect();
    match faults.is_empty() {
        false if arguments.force => crate::cli::warn_all(&faults),
        false => {
            return Err(Error::input(
                "the shards",
                format!("{}; --force writes what there is", faults.join("; ")),
            ));
        }
        true => {}
    }
    whole.rows = rows.into_values().collect();
    super::deliver(&whole, out, plot, arguments.means, arguments.metric.as_deref())
}

fn list((what, runs): (&str, Vec<usize>)) -> String {
    let shown: Vec<_> = runs.iter().take(20).map(usize::to_string).collect();
    format!(
        "{} runs are {what}: {}{}",
        runs.len(),
        shown.join(", "),
        if runs.len() > shown.len() { ", ..." } else { "" }
    )
}
