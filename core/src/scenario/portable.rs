//! A scenario as a document again, which runs from any folder.

use std::{collections::BTreeMap, path::PathBuf, sync::Arc};

use serde_json::Value;

use super::{GENERAL, Scenario, document::Document, embedded_map};
use crate::{
    Result,
    input::{Source, limits},
};

impl Scenario {
    /// The files that the scenario was read from, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let maps = self.maps().map(|(_, path, _)| path);
        let companions = self.world.floors.iter().flat_map(|floor| floor.map.companions.clone());
        let code = self.behaviour.as_ref().and_then(|behaviour| behaviour.code.file.clone());
        let demand = self.document.demand_file.as_ref().map(|(path, _)| path.clone());
        let own = self.document.path.iter().cloned();
        own.chain(maps).chain(companions).chain(code).chain(demand).collect()
    }

    /// The key, the whole path and the contents of each floor's map.
    fn maps(&self) -> impl Iterator<Item = (String, PathBuf, &Arc<Source>)> {
        self.world.floors.iter().filter_map(|floor| {
            let key = format!("{}.map", floor.path);
            let path = self.document.resolve(self.document.get(&key).as_str()?);
            Some((key, std::path::absolute(&path).unwrap_or(path), floor.source.as_ref()?))
        })
    }

    /// Each map once, with the path that the portable document gives it.
    pub(crate) fn map_sources(&self) -> Vec<(String, &Arc<Source>)> {
        let maps = self.maps().map(|(_, path, source)| (path.to_string_lossy().into(), source));
        maps.collect::<BTreeMap<_, _>>().into_iter().collect()
    }

    /// Every parameter in force, by its key.
    pub(crate) fn resolved_parameters(&self) -> serde_json::Map<String, Value> {
        let mut resolved = serde_json::Map::new();
        for (table, values) in self.parameter_tables() {
            for (param, value) in values.iter() {
                resolved.insert(format!("{table}{}", param.name), param.to_json(value));
            }
            resolved.entry("routing").or_insert(self.routing.name().into());
        }
        resolved
    }

    pub(crate) fn to_portable_toml(&self, resolved: bool) -> Result<String> {
        self.portable(resolved).map(|document| document.to_toml())
    }

    /// As a document that runs from any folder, and holds the behaviour's code and the demand table. With `resolved` it spells out the defaults too, so
    /// that it means the same to a later version.
    pub(crate) fn portable(&self, resolved: bool) -> Result<Document> {
        let mut document = self.document.clone();
        for (key, map, _) in self.maps() {
            document.set(&key, map.to_string_lossy().into())?;
        }
        if document.code_file.is_some() {
            document.set("behaviour.file", Value::Null)?;
            document.set("behaviour.wgsl", self.code().into())?;
        }
        if let Some((_, table)) = &self.document.demand_file {
            document.set("demand.file", Value::Null)?;
            document.set("demand.csv", table.content.as_str().into())?;
        }
        if resolved {
            // Sources without an end go by the duration that is written, and not by the default.
            let is_implied = self.has_open_ended_source() && document.get("duration").is_null();
            let run = [
                ("model", self.model.name.into()),
                ("seed", self.seed.into()),
                ("duration", (!is_implied).then_some(self.duration).into()),
            ];
            for (key, value) in run
                .map(|(key, value)| (key.to_owned(), value))
                .into_iter()
                .chain(self.resolved_parameters())
                .filter(|(key, _)| {
                    !GENERAL.iter().any(|param| param.is_retired && param.name == key)
                })
            {
                document.set(&key, value)?;
            }
        }
        Ok(document)
    }

    /// As a file that opens from any folder, and holds those of its maps that have no file. Also
    /// gives a warning if they are too large for that.
    pub(crate) fn to_saved_toml(&self) -> Result<(String, Option<String>)> {
        let mut document = self.portable(false)?;
        let without_maps = document.to_readable_toml();
        for (key, path, source) in self.maps().filter(|(_, path, _)| !path.exists()) {
            document.set(&key, embedded_map::table(&path, source)?)?;
        }
        let whole = document.to_readable_toml();
        if whole.len() as u64 <= limits::SCENARIO_BYTES || whole == without_maps {
            return Ok((whole, None));
        }
        let warning = "Its map is too large to go into it, so keep the map's file where the scenario names it. \
                       Save state holds the map too, and opens in a browser.";
        Ok((without_maps, Some(warning.into())))
    }
}
