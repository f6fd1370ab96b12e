//! The measurements as a CSV time series, a row an interval.

use super::csv_file::CsvFile;
use crate::{
    Result,
    values::{inert, rounded},
};

pub struct Series {
    pub file: CsvFile,
    has_header: bool,
}

impl Series {
    pub fn new(file: CsvFile) -> Self {
        Self { file, has_header: false }
    }

    pub fn write(&mut self, columns: &[(String, Option<f64>)]) -> Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            self.file.write(columns.iter().map(|(name, _)| inert(name)))?;
        }
        self.file.write(
            columns.iter().map(|(_, value)| {
                value.map_or(String::new(), |value| rounded(value, 6).to_string())
            }),
        )
    }
}
