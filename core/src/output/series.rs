//! The measurements as a CSV time series, a row an interval.

use std::path::Path;

use serde_json::Value;

use super::file::{Claims, Output, suffixed};
use crate::{
    Result,
    values::{inert, rounded},
};

pub struct Series {
    output: Output,
    beside: Output,
    writer: csv::Writer<std::fs::File>,
    has_header: bool,
}

impl Series {
    pub fn create(claims: &mut Claims, path: &Path) -> Result<Self> {
        let (output, beside) = (claims.create(path)?, claims.create(&suffixed(path, ".json"))?);
        Ok(Self {
            writer: csv::Writer::from_writer(output.handle()?),
            output,
            beside,
            has_header: false,
        })
    }

    pub fn write(&mut self, columns: &[(String, Option<f64>)]) -> Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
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
