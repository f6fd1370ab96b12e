//! The rows that a sweep has finished so far, on disk, so that it can resume.

use std::{
    collections::BTreeMap,
    io::Write,
    path::{Path, PathBuf},
};

use super::table::{self, Table};
use crate::{
    Error, Result,
    output::file::{Claims, suffixed},
};

pub struct Journal {
    path: PathBuf,
    file: std::fs::File,
    /// Those that succeeded before this start, by their run.
    pub earlier: BTreeMap<usize, Vec<String>>,
}

impl Journal {
    pub fn open(out: &Path, empty: &Table, id: &str, claims: &mut Claims) -> Result<Self> {
        let path = suffixed(out, ".partial");
        let is_ours =
            |table: &Table, row: &[String]| table.get(row, "sweep").strip_prefix('s') == Some(id);
        let [mut finished, unfinished] =
            [out, &path].map(|path| Table::read(path).map(|(table, _)| table).unwrap_or_default());
        if unfinished.rows.iter().any(|row| !is_ours(&unfinished, row)) {
            return Err(Error::input(
                path.display(),
                "it holds the finished runs of another sweep; remove it, or choose another --out",
            ));
        }
        // Whoever runs a finished sweep again after an upgrade wants the new release's results.
        let rows = std::mem::take(&mut finished.rows).into_iter();
        finished.rows =
            rows.filter(|row| finished.get(row, "throng") == env!("CARGO_PKG_VERSION")).collect();
        let usable = |table: &Table| {
            table
                .rows
                .iter()
                .filter(|row| is_ours(table, row) && table.get(row, "error").is_empty())
                .map(|row| table.under(&empty.header, row))
                .collect::<Vec<_>>()
        };
        let earlier: BTreeMap<_, _> = [usable(&finished), usable(&unfinished)]
            .concat()
            .into_iter()
            .map(|row| (Table::run_of(&row), row))
            .collect();
        // Written anew, so that a row that was cut short does not run into the next.
        claims.create(&path)?.finish_with(
            &Table { header: empty.header.clone(), rows: earlier.values().cloned().collect() }
                .to_bytes(),
        )?;
        let file = std::fs::File::options()
            .append(true)
            .open(&path)
            .map_err(|source| Error::Output { path: path.clone(), source })?;
        Ok(Self { path, file, earlier })
    }

    pub fn append(&mut self, row: &[String]) -> Result<()> {
        self.file
            .write_all(&table::line(row))
            .map_err(|source| Error::Output { path: self.path.clone(), source })
    }

    pub fn remove(self) -> Result<()> {
        drop(self.file);
        std::fs::remove_file(&self.path).map_err(|source| Error::Output { path: self.path, source })
    }
}
