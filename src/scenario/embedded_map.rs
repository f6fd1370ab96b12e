//! A map that a scenario holds within itself, because there is no file for it to name. That is so
//! in a browser, and for a saved state whose map has gone.

use std::io::Write;

use base64::{Engine, engine::general_purpose::STANDARD};
use flate2::{Compression, write::GzEncoder};
use serde_json::json;

use super::{Scenario, node::Node};
use crate::{
    Error, Result,
    input::{Source, limits},
};

/// From a table `{ name, base64 }`.
pub(super) fn read(table: &Node) -> Result<Source> {
    let (name, contents) = (table.require("name")?.text()?, table.require("base64")?);
    let text: String = contents.text()?.split_whitespace().collect();
    let bytes = STANDARD
        .decode(text)
        .map_err(|error| contents.error(format!("this is not base64: {error}")))?;
    Source::new(name, bytes)
}

impl Scenario {
    /// As a file that opens from any folder, and holds those of its maps that have no file. Also
    /// gives a warning if they are too large for that.
    pub(crate) fn to_saved_toml(&self) -> Result<(String, Option<String>)> {
        let mut document = self.portable(false)?;
        let without_maps = document.to_toml();
        for (key, path, source) in self.maps().filter(|(_, path, _)| !path.exists()) {
            let mut packer = GzEncoder::new(Vec::new(), Compression::default());
            let packed = packer.write_all(&source.bytes).and_then(|()| packer.finish());
            let packed = packed.map_err(|error| Error::Other(error.to_string()))?;
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            document.set(&key, json!({ "name": name, "base64": STANDARD.encode(packed) }))?;
        }
        let whole = document.to_toml();
        if whole.len() as u64 <= limits::SCENARIO_BYTES || whole == without_maps {
            return Ok((whole, None));
        }
        let warning = "Its map is too large to go into it, so keep the map's file where the scenario names it. \
                       Save state holds the map too, and opens in a browser.";
        Ok((without_maps, Some(warning.into())))
    }
}
