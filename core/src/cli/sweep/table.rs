//! A sweep's results: a row a run. Each row names its sweep, so parts can be told apart and joined.

use std::{collections::BTreeMap, path::Path};

use serde_json::Value;

use crate::{
    Error, Result, Scenario,
    input::{Text, suggestion},
    output::{
        file::Output,
        plot::{Curve, Plot},
    },
    values::inert,
};

pub const VERSION: &str = "1";
/// The columns before the varied keys, and after the figures.
pub const LEADING: [&str; 2] = ["run", "seed"];
pub const TRAILING: [&str; 10] = [
    "error",
    "state_hash",
    "model",
    "parameters",
    "command",
    "throng",
    "adapter",
    "sweep",
    "runs",
    "version",
];
/// A varied key can have the name of a figure, as `agents` has.
pub const VARIED: &str = "vary.";

#[derive(Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// The figures of a summary that get a column: each name, and where it is in the summary's JSON.
pub fn figure_columns(scenario: &Scenario) -> Vec<(String, String)> {
    let whole = [
        "agents",
        "arrived",
        "present",
        "backlog",
        "steps",
        "time",
        "cleared_at",
        "mean_speed",
        "polarisation",
        "closest_gap",
        "stuck",
        "covered",
    ];
    let mut columns: Vec<_> =
        whole.into_iter().map(|key| (key.to_owned(), format!("/{key}"))).collect();
    let mut add = |list: &str, names: Vec<&String>, keys: &[&str]| {
        for (index, name) in names.into_iter().enumerate() {
            columns.extend(keys.iter().map(|key| {
                (
                    inert(&format!("{name}.{}", key.replace('/', "_"))),
                    format!("/{list}/{index}/{key}"),
                )
            }));
        }
    };
    let travel =
        ["arrived", "travel_time/mean", "travel_time/p5", "travel_time/p50", "travel_time/p95"];
    add("groups", scenario.groups.iter().map(|group| &group.name).collect(), &travel);
    add(
        "lines",
        scenario.measure.lines.iter().map(|(name, _)| name).collect(),
        &["flow", "steady_flow", "steady_flow_forward", "steady_flow_back"],
    );
    add(
        "areas",
        scenario.measure.areas.iter().map(|(name, _)| name).collect(),
        &["density", "speed", "cleared_at"],
    );
    add(
        "services",
        scenario.services.iter().map(|service| &service.name).collect(),
        &["served", "mean_wait", "longest_wait", "longest_queue", "peak_queuing"],
    );
    let (world, exits) = (&scenario.world, scenario.distinct_exits());
    let (lifts, trains) = world.carriers.all.split_at(world.carriers.lifts().count());
    for (list, carriers) in [("lifts", lifts), ("trains", trains)] {
        add(
            list,
            carriers.iter().map(|it| &it.name).collect(),
            &["boarded", "left_behind", "mean_wait", "peak_waiting"],
        );
    }
    let exits: Vec<_> =
        exits.iter().filter(|_| exits.len() > 1).map(|name| format!("exit {name}")).collect();
    add("exits", exits.iter().collect(), &["arrived"]);
    let floors = world.atlas.charts[..world.floors.len()].iter().filter(|_| world.has_floors());
    let floors: Vec<_> = floors.map(|floor| format!("floor {}", floor.name)).collect();
    add("floors", floors.iter().collect(), &["cleared_at"]);
    columns
}

pub fn field(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => inert(text),
        Some(other) => other.to_string(),
    }
}

pub fn line(fields: &[String]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(fields).ok().and_then(|()| writer.into_inner().ok()).unwrap_or_default()
}

impl Table {
    /// Also tells whether rows were cut short, as the last is when a process is killed.
    pub fn read(path: &Path) -> Result<(Self, bool)> {
        let bytes = std::fs::read(path)
            .map_err(|error| Error::input(path.display(), format!("cannot be read: {error}")))?;
        let text: Text = crate::input::Source { path: path.into(), bytes }.text()?;
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .from_reader(text.content.as_bytes());
        let records = reader.records().map(|record| {
            Ok(record.map_err(|error| text.error(error))?.iter().map(str::to_owned).collect())
        });
        let mut rows: Vec<Vec<String>> = records.collect::<Result<_>>()?;
        rows.retain(|row| row.iter().any(|field| !field.trim().is_empty()));
        if rows.first().is_none_or(|header| {
            header.len() < LEADING.len() + TRAILING.len()
                || !header.iter().rev().zip(TRAILING.iter().rev()).all(|(a, b)| a == b)
        }) {
            return Err(text.error("not the result of a sweep, as `throng sweep` wrote it"));
        }
        let (header, count) = (rows.remove(0), rows.len());
        rows.retain(|row| {
            row.len() == header.len()
                && !row[header.len() - 1].is_empty()
                && row[0].parse::<usize>().is_ok()
        });
        if let Some(row) = rows.iter().find(|row| row[header.len() - 1] != VERSION) {
            return Err(text.error(format!(
                "the format's version is {}; this throng reads {VERSION}",
                row[header.len() - 1]
            )));
        }
        let is_cut = rows.len() < count;
        Ok((Self { header, rows }, is_cut))
    }

    /// Of a column that every table has.
    pub fn get<'a>(&self, row: &'a [String], name: &str) -> &'a str {
        self.header.iter().rposition(|column| column == name).map_or("", |column| &row[column])
    }

    /// A row under another header. Later releases add columns, which stay empty.
    pub fn under(&self, header: &[String], row: &[String]) -> Vec<String> {
        let mut fields: Vec<_> = self.header.iter().zip(row).collect();
        let mut take = |name| {
            let place = fields.iter().position(|(other, _)| *other == name)?;
            Some(fields.remove(place).1.clone())
        };
        header.iter().map(|name| take(name).unwrap_or_default()).collect()
    }

    /// A warning if the rows are not all from one release.
    pub fn mixed_releases(&self) -> Option<String> {
        let releases: Vec<_> = self.rows.iter().map(|row| self.get(row, "throng")).collect();
        let first = releases.first()?;
        let count = releases.iter().filter(|release| *release == first).count();
        (count < releases.len()).then(|| {
            format!(
                "{count} of {} runs are from throng {first}, whose figures may differ from the \
                 others'; the column `throng` tells which",
                releases.len()
            )
        })
    }

    pub fn run_of(row: &[String]) -> usize {
        row[0].parse().unwrap_or_default()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        std::iter::once(&self.header).chain(&self.rows).flat_map(|fields| line(fields)).collect()
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        let unknown = || {
            Error::input(
                "--metric",
                format!(
                    "no column `{name}`; {}",
                    suggestion(name, self.header.iter().map(String::as_str))
                ),
            )
        };
        self.header.iter().position(|column| column == name).ok_or_else(unknown)
    }

    /// A figure against the first varied key, with a curve for each combination of the others.
    /// The line joins the means over the seeds.
    pub fn plot(&self, metric: Option<&str>, output: Output) -> Result<()> {
        let is_filled = |name: &&str| self.rows.iter().any(|row| !self.get(row, name).is_empty());
        let metric = metric.unwrap_or(
            ["cleared_at", "mean_speed"].into_iter().find(is_filled).unwrap_or("arrived"),
        );
        let (column, varied) = (
            self.column(metric)?,
            self.header.iter().filter_map(|name| name.strip_prefix(VARIED)).collect::<Vec<_>>(),
        );
        let x_column = if varied.is_empty() { 1 } else { LEADING.len() };
        let is_numeric = self.rows.iter().all(|row| row[x_column].parse::<f64>().is_ok());
        let mut plot = Plot {
            axes: [varied.first().unwrap_or(&"seed").to_string(), metric.into()],
            ..Plot::default()
        };
        let mut curves = BTreeMap::<String, Vec<(f64, f64)>>::new();
        for row in &self.rows {
            if !is_numeric && !plot.categories.contains(&row[x_column]) {
                plot.categories.push(row[x_column].clone());
            }
            let x = plot
                .categories
                .iter()
                .position(|name| *name == row[x_column])
                .map(|index| index as f64)
                .or(row[x_column].parse().ok());
            let name: Vec<_> = varied
                .iter()
                .zip(&row[LEADING.len()..])
                .skip(1)
                .map(|(key, value)| format!("{key} = {value}"))
                .collect();
            curves.entry(name.join(", ")).or_default().extend(
                x.zip(row[column].parse().ok()).filter(|(x, y): &(f64, f64)| (x + y).is_finite()),
            );
        }
        for (name, mut dots) in curves {
            dots.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mean = |same: &[(f64, f64)]| {
                (same[0].0, same.iter().map(|dot| dot.1).sum::<f64>() / same.len() as f64)
            };
            plot.curves.push(Curve {
                name,
                line: dots.chunk_by(|a, b| a.0 == b.0).map(mean).collect(),
                dots,
            });
        }
        plot.write(output)
    }
}
