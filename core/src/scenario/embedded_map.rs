//! A map that a scenario holds within itself, because there is no file for it to name. That is so
//! in a browser, and for a saved state whose map has gone.

use std::{io::Write, path::Path};

use base64::{Engine, engine::general_purpose::STANDARD};
use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};

use super::node::Node;
use crate::{Error, Result, input::Source};

/// From a table `{ name, base64 }`.
pub(super) fn read(table: &Node) -> Result<Source> {
    let (name, contents) = (table.require("name")?.text()?, table.require("base64")?);
    let text: String = contents.text()?.split_whitespace().collect();
    let bytes = STANDARD
        .decode(text)
        .map_err(|error| contents.error(format!("this is not base64: {error}")))?;
    Source::new(name, bytes)
}

/// The other way round.
pub(super) fn table(path: &Path, source: &Source) -> Result<Value> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(&source.bytes).and_then(|()| packer.finish());
    let packed = packed.map_err(|error| Error::Other(error.to_string()))?;
    Ok(
        json!({ "name": path.file_name().unwrap_or_default().to_string_lossy(), "base64": STANDARD.encode(packed) }),
    )
}
