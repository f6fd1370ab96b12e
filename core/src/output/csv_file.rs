//! A CSV file, with a file beside it that says how to run it again.

use std::path::Path;

use serde_json::Value;

use super::file::{Claims, Output, suffixed};
use crate::Result;

pub struct CsvFile {
    output: Output,
    beside: Output,
    writer: csv::Writer<std::fs::File>,
}

impl CsvFile {
    pub fn create(claims: &mut Claims, path: &Path) -> Result<Self> {
        let (output, beside) = (claims.create(path)?, claims.create(&suffixed(path, ".json"))?);
        Ok(Self { writer: csv::Writer::from_writer(output.handle()?), output, beside })
    }

    pub fn write(&mut self, fields: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<()> {
        self.writer.write_record(fields).map_err(|error| self.output.error(error))
    }

    pub fn finish(mut self, provenance: &Value) -> Result<()> {
        self.writer.flush().map_err(|error| self.output.error(error))?;
        self.beside.finish_with(format!("{provenance:#}\n").as_bytes())?;
        self.output.finish()
    }
}
