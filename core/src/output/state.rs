//! A saved state, written to its file.

use std::{io::BufWriter, path::Path};

use super::file::{Claims, Output};
use crate::{Result, State};

impl State {
    /// Writes a file that [`read`](Self::read) and `throng run` take, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        // It may replace the state that the run came from.
        let inputs = self
            .scenario
            .inputs()
            .into_iter()
            .filter(|input| !crate::input::Source::is_state_at(input));
        self.write_to(Claims::new(inputs).create(path.as_ref())?)
    }

    pub(crate) fn write_to(&self, output: Output) -> Result<()> {
        self.encode(BufWriter::new(output.handle()?)).map_err(|error| output.error(error))?;
        output.finish()
    }
}
