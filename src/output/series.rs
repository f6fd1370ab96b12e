//! The measurements as a CSV time series, a row an interval.

use std::path::Path;

use serde_json::Value;

use super::file::{Claims, Output, suffixed};
use crate::{
    Result, Scenario,
    sim::Snapshot,
    values::{inert, rounded},
};

pub struct Series {
    output: Output,
    beside: Output,
    writer: csv::Writer<std::fs::File>,
    last: Option<Snapshot>,
}

impl Series {
    pub fn create(claims: &mut Claims, path: &Path) -> Result<Self> {
        let (output, beside) = (claims.create(path)?, claims.create(&suffixed(path, ".json"))?);
        Ok(Self { writer: csv::Writer::from_writer(output.handle()?), output, beside, last: None })
    }

    pub fn write(&mut self, scenario: &Scenario, now: &Snapshot) -> Result<()> {
        if self.last.as_ref().is_some_and(|last| now.time <= last.time) {
            return Ok(());
        }
        let columns = now.figures(self.last.as_ref().unwrap_or(now), scenario);
        if self.last.replace(now.clone()).is_none() {
            self.writer
                .write_record(columns.iter().map(|(name, _)| inert(name)))
                .map_err(|error| self.output.error(error))?;
        }
        let fields = columns
            .iter()
            .map(|(_, value)| value.map_or(String::new(), |value| rounded(value, 6).to_string()));
        self.writer.write_record(fields).map_err(|error| self.output.error(error))
    }

    pub fn finish(mut self, provenance: &Value) -> Result<()> {
        self.writer.flush().map_err(|error| self.output.error(error))?;
        self.beside.finish_with(format!("{provenance:#}\n").as_bytes())?;
        self.output.finish()
    }
}
