//! Trajectories, a frame at a time: PedPy's text, CSV, JuPedSim's SQLite, or a USD stage.

use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use super::{
    file::{Claims, Output, extension, suffixed},
    sqlite::Database,
    usd::Stage,
};
use crate::{
    Agent, Error, Result, Scenario,
    values::{inert, rounded},
};

pub struct Trajectories {
    output: Output,
    form: Form,
    fps: f64,
    /// Each row also says where the agent is bound for.
    has_targets: bool,
    has_parties: bool,
    /// In a world with floors, each one's name as a field; and the only one that is written.
    floors: Vec<Vec<u8>>,
    only: Option<usize>,
}

enum Form {
    Text,
    /// Each group's name as a field, and the file beside it that says how to run it again.
    Csv(Vec<Vec<u8>>, Box<Output>),
    Sqlite(Box<Database>),
    Usd(Box<Stage>),
}

impl Trajectories {
    pub fn create(
        claims: &mut Claims,
        path: &Path,
        fps: f64,
        scenario: &Scenario,
        only: Option<usize>,
    ) -> Result<Self> {
        let kind = extension(path);
        if !["txt", "csv", "sqlite", "sqlite3", "db", "usda", "usd"].contains(&kind.as_str()) {
            return Err(Error::input(
                path.display(),
                "the extension picks the format: .txt (PedPy), .csv, .sqlite (JuPedSim) or .usda (Blender and engines)",
            ));
        }
        let output = claims.create(path)?;
        let form = match kind.as_str() {
            "txt" => Form::Text,
            "csv" => Form::Csv(
                scenario.groups.iter().map(|group| csv_field(&group.name)).collect(),
                claims.create(&suffixed(path, ".json"))?.into(),
            ),
            "usda" | "usd" => {
                let folder = output.draft_path().parent().unwrap_or(Path::new("."));
                Form::Usd(
                    Stage::new(folder, scenario, fps, only)
                        .map_err(|error| output.error(error))?
                        .into(),
                )
            }
            _ => Form::Sqlite(
                Database::create(output.draft_path(), scenario, only)
                    .map_err(|error| output.error(error))?
                    .into(),
            ),
        };
        let floors =
            scenario.floors().filter(|_| scenario.world.has_floors()).map(csv_field).collect();
        let has_parties = scenario.has_parties() && matches!(form, Form::Csv(..));
        Ok(Self { output, form, fps, has_targets: false, has_parties, floors, only })
    }

    pub fn with_targets(self) -> Result<Self> {
        match self.form {
            Form::Csv(..) => Ok(Self { has_targets: true, ..self }),
            _ => Err(Error::input("targets", "only a .csv file has columns for them")),
        }
    }

    pub fn begin(&mut self, provenance: &Value) -> Result<()> {
        let with_floors = |columns| if self.floors.is_empty() { "" } else { columns };
        let (z, z_and_floor) = (with_floors(" z/m"), with_floors(",z,floor"));
        match &mut self.form {
            Form::Text => self.output.write(
                format!(
                    "# framerate: {}\n# throng: {}\n# id frame x/m y/m{z}\n",
                    self.fps,
                    harmless_to_pedpy(provenance)
                )
                .as_bytes(),
            ),
            Form::Csv(_, beside) => {
                let more = if self.has_targets { ",target_x,target_y" } else { "" };
                let party = if self.has_parties { ",party" } else { "" };
                beside.write(format!("{provenance:#}\n").as_bytes())?;
                self.output.write(
                    format!("id,frame,time,x,y,vx,vy,group{z_and_floor}{more}{party}\n").as_bytes(),
                )
            }
            Form::Sqlite(database) => {
                database.describe(self.fps, provenance).map_err(|error| self.output.error(error))
            }
            Form::Usd(stage) => {
                stage.describe(provenance);
                Ok(())
            }
        }
    }

    pub fn write(&mut self, frame: u64, agents: &[Agent]) -> Result<()> {
        const PIECE: usize = 8192;
        let (separator, groups) = match &mut self.form {
            Form::Sqlite(database) => {
                return database.write(frame, agents).map_err(|error| self.output.error(error));
            }
            Form::Usd(stage) => {
                return stage.add_frame(frame, agents).map_err(|error| self.output.error(error));
            }
            Form::Csv(groups, _) => (b',', Some(&*groups)),
            Form::Text => (b' ', None),
        };
        let when = groups.map_or(format!(" {frame}"), |_| {
            format!(",{frame},{}", rounded(frame as f64 / self.fps, 6))
        });
        let rows = |agents: &[Agent]| {
            let mut text = Vec::with_capacity(64 * agents.len());
            let is_written = |agent: &&Agent| self.only.is_none_or(|only| only == agent.floor);
            for agent in agents.iter().filter(is_written) {
                text.extend(itoa::Buffer::new().format(agent.id).bytes().chain(when.bytes()));
                for &number in
                    agent.position.iter().chain(groups.iter().flat_map(|_| &agent.velocity))
                {
                    text.push(separator);
                    four_decimals(&mut text, number);
                }
                if let Some(groups) = groups {
                    text.push(separator);
                    text.extend(&groups[agent.group]);
                }
                if let Some(name) = self.floors.get(agent.floor) {
                    text.push(separator);
                    four_decimals(&mut text, agent.height);
                    text.extend(groups.iter().flat_map(|_| [&separator].into_iter().chain(name)));
                }
                for axis in (0..2).filter(|_| self.has_targets) {
                    text.push(separator);
                    agent.target.iter().for_each(|target| four_decimals(&mut text, target[axis]));
                }
                if self.has_parties {
                    text.push(separator);
                    text.extend(itoa::Buffer::new().format(agent.party).bytes());
                }
                text.push(b'\n');
            }
            text
        };
        agents
            .par_chunks(PIECE)
            .map(rows)
            .collect::<Vec<_>>()
            .iter()
            .try_for_each(|text| self.output.write(text))
    }

    /// May give a warning.
    pub fn finish(self) -> Result<Option<String>> {
        let warning = match self.form {
            Form::Text => None,
            Form::Usd(stage) => stage
                .finish(self.output.handle()?)
                .map(|()| None)
                .map_err(|error| self.output.error(error))?,
            Form::Csv(_, beside) => beside.finish().map(|()| None)?,
            Form::Sqlite(database) => {
                database.finish().map_err(|error| self.output.error(error))?
            }
        };
        self.output.finish().map(|()| warning)
    }
}

/// As `{:.4}`, several times quicker.
pub(super) fn four_decimals(text: &mut Vec<u8>, number: f64) {
    let units = (number.abs() * 1e4 + 0.5) as u64;
    if number < 0.0 && units > 0 {
        text.push(b'-');
    }
    text.extend_from_slice(itoa::Buffer::new().format(units / 10_000).as_bytes());
    text.push(b'.');
    text.extend([1000, 100, 10, 1].map(|place| b'0' + (units / place % 10) as u8));
}

fn csv_field(text: &str) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut field = writer
        .write_record([inert(text)])
        .ok()
        .and_then(|()| writer.into_inner().ok())
        .unwrap_or_default();
    field.pop();
    field
}

/// The same JSON, on one line and with escapes in the words by which PedPy would take any line
/// of the header for a unit or a frame rate.
fn harmless_to_pedpy(provenance: &Value) -> String {
    let json = provenance.to_string();
    let mut safe = String::new();
    for (offset, letter) in json.char_indices() {
        let ends_here = |word: &str| {
            (offset + 1).checked_sub(word.len()).is_some_and(|start| {
                json.as_bytes()[start..=offset].eq_ignore_ascii_case(word.as_bytes())
            })
        };
        match ["in m", "in cm", "x/m", "x/cm", "framerate"].into_iter().any(ends_here) {
            true => safe.push_str(&format!("\\u{:04x}", u32::from(letter))),
            false => safe.push(letter),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_formatter_would() {
        for number in [0.0, 2.15689, -7.00004, 0.99996, 32_500_011.123_44, -0.3] {
            let mut text = Vec::new();
            four_decimals(&mut text, number);
            assert_eq!(String::from_utf8(text).unwrap(), format!("{number:.4}"));
        }
    }

    #[test]
    fn a_name_cannot_pass_for_a_unit_or_a_frame_rate() {
        let provenance =
            serde_json::json!({ "scenario": "queue IN CM,\nframerate 99, x/cm in Mainz" });
        let line = harmless_to_pedpy(&provenance);
        assert!(
            !["in cm", "in m", "x/cm", "framerate", "\n"]
                .iter()
                .any(|word| line.to_lowercase().contains(word))
        );
        assert_eq!(serde_json::from_str::<Value>(&line).unwrap(), provenance);
    }
}
