//! The result of a benchmark: what `throng bench --json` prints, and `--compare` reads.

use serde::{Deserialize, Serialize};

use super::timing::{Drawing, Intervals, Measurement};
use crate::{
    Gpu, Result, Scenario,
    input::Source,
    values::{grouped, rounded, three_digits},
};

const VERSION: u32 = 1;
/// Frames a second.
pub const FLUID: f64 = 60.0;

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Report {
    version: u32,
    pub throng: String,
    pub adapter: String,
    pub model: String,
    seed: u64,
    pub parameters: serde_json::Map<String, serde_json::Value>,
    /// Absent from the results of releases in which agents did everything in every step.
    pub intervals: Option<Intervals>,
    /// The size and the effects of the frames that were timed, unless those were plain ones.
    pub picture: Option<String>,
    /// By rising count.
    pub rows: Vec<Measurement>,
    /// The smallest count for which the memory ran out.
    pub too_large: Option<u32>,
}

/// Milliseconds against agents.
pub struct Curve {
    pub name: &'static str,
    pub points: Vec<[f64; 2]>,
}

impl Report {
    pub(super) fn new(gpu: &Gpu, scenario: &Scenario, drawing: &Drawing) -> Self {
        let frame = drawing.frame(scenario, 0.0).ok().flatten();
        let picture =
            frame.filter(|_| matches!(drawing, Drawing::Picture(_))).map(|(camera, look)| {
                format!(
                    "{} x {} pixels, effects: {}",
                    camera.pixels.x,
                    camera.pixels.y,
                    look.effects.names().join(", ")
                )
            });
        Self {
            picture,
            version: VERSION,
            throng: env!("CARGO_PKG_VERSION").into(),
            adapter: gpu.name(),
            model: scenario.model().into(),
            seed: scenario.seed,
            parameters: scenario.resolved_parameters(),
            ..Self::default()
        }
    }

    pub fn read(source: &Source) -> Result<Self> {
        let text = source.text()?;
        let refuse = |error: serde_json::Error| {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            text.error_on_line(
                error.line(),
                format!("{cause}; expected what `throng bench --json` prints"),
            )
        };
        let whole: serde_json::Value = serde_json::from_str(&text.content).map_err(refuse)?;
        if whole["version"].as_u64().is_some_and(|version| version > VERSION.into()) {
            return Err(text.error("it is of a later version, and needs a later throng"));
        }
        let mut report: Self = serde_json::from_str(&text.content).map_err(refuse)?;
        let is_sound = |row: &Measurement| {
            let is_time = |ms: f64| (1e-9..1e12).contains(&ms);
            row.agents > 0 && is_time(row.step_ms) && row.frame_ms.is_none_or(is_time)
        };
        if report.rows.is_empty() || !report.rows.iter().all(is_sound) {
            return Err(text.error("it needs `rows`, each with a count and times above 0"));
        }
        report.rows.sort_by_key(|row| row.agents);
        Ok(report)
    }

    pub(super) fn add(&mut self, row: Measurement, intervals: Intervals) {
        self.intervals = Some(intervals);
        self.rows.insert(self.rows.partition_point(|other| other.agents <= row.agents), row);
    }

    /// Without drawing, and with it if frames were timed.
    pub fn curves(&self) -> Vec<Curve> {
        let curve = |name, time: fn(&Measurement) -> Option<f64>| {
            let points = self.rows.iter().filter_map(|row| Some([row.agents.into(), time(row)?]));
            Curve { name, points: points.collect() }
        };
        let both = [
            curve("without drawing", |row| Some(row.step_ms)),
            curve("with drawing", Measurement::drawn_ms),
        ];
        both.into_iter().filter(|curve| !curve.points.is_empty()).collect()
    }

    /// A sentence that names the largest crowd at 60 frames a second, or the frame rate of a single picture.
    pub fn verdict(&self) -> String {
        if let ([row], Some(_)) = (&self.rows[..], &self.picture) {
            let rate = 1000.0 / row.drawn_ms().unwrap_or(row.step_ms);
            return format!("It runs at {} frames a second, a step to each.", three_digits(rate));
        }
        let part =
            |curve: &Curve| format!("{} {}", curve.largest_crowd(1000.0 / FLUID), curve.name);
        let parts: Vec<_> = self.curves().iter().rev().map(part).collect();
        format!(
            "The largest crowd at {FLUID} frames a second, a step to each: {}.",
            parts.join(", and ")
        )
    }

    /// Sentences on the intervals, once a count has been timed, and on the picture.
    pub fn conditions(&self) -> String {
        let picture = self.picture.as_ref().map(|picture| format!(" A frame has {picture}."));
        self.intervals.map_or(String::new(), |it| it.to_string()) + &picture.unwrap_or_default()
    }

    /// A heading and the rows.
    pub fn cells(&self) -> Vec<[String; 5]> {
        let row = |row: &Measurement| {
            [
                grouped(row.agents.into()),
                three_digits(row.step_ms),
                row.drawn_ms().map_or("-".into(), three_digits),
                three_digits(row.agent_steps_per_second / 1e6),
                three_digits(row.gpu_bytes as f64 / 1_048_576.0),
            ]
        };
        let heading = ["Agents", "ms a step", "with drawing", "M agent-steps/s", "MiB"];
        [heading.map(Into::into)].into_iter().chain(self.rows.iter().map(row)).collect()
    }

    pub fn markdown(&self) -> String {
        let mut lines: Vec<_> =
            self.cells().iter().map(|row| format!("| {} |", row.join(" | "))).collect();
        lines.insert(1, format!("|{}", "---:|".repeat(5)));
        // In a code span, no driver's name is taken for markup.
        let Self { throng, model, adapter, .. } = self;
        let adapter = adapter.replace(['`', '\n'], " ");
        format!(
            "throng {throng}, {model}, on `{adapter}`\n\n{}\n\n{}\n{}\n",
            lines.join("\n"),
            self.conditions(),
            self.verdict()
        )
    }
}

impl Curve {
    /// Time is close to linear in the count, so between two counts it lies on their straight line.
    fn largest_crowd(&self, most_ms: f64) -> String {
        let shown = |agents: f64| grouped(agents as u64);
        let Some(last) = self.points.iter().rposition(|&[_, ms]| ms <= most_ms) else {
            return format!("under {}", shown(self.points[0][0]));
        };
        match (self.points[last], self.points.get(last + 1)) {
            ([agents, _], None) => format!("at least {}", shown(agents)),
            ([fast, fast_ms], Some([slow, slow_ms])) => {
                let agents = fast + (slow - fast) * (most_ms - fast_ms) / (slow_ms - fast_ms);
                format!(
                    "about {}",
                    shown(rounded(agents, 1 - agents.log10().floor() as i32).round())
                )
            }
        }
    }
}

#[test]
fn the_largest_crowd_lies_between_the_counts_that_were_timed() {
    // 2 ms, and 1 ms for each 10,000.
    let points = [1e3, 1e5, 1e6].map(|agents| [agents, 2.0 + agents / 1e4]).to_vec();
    let found = [1.0, 7.0, 1000.0 / FLUID, 200.0]
        .map(|ms| Curve { name: "", points: points.clone() }.largest_crowd(ms));
    assert_eq!(found, ["under 1,000", "about 50,000", "about 150,000", "at least 1,000,000"]);
}
