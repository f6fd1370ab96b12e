//! What the readers of other simulators' scenarios share.

use serde_json::{Value, json};

use crate::{
    Result,
    input::{Source, Text, limits},
    map::{Area, check_vertex_count, gis::wkt},
    scenario::{VERSION, document::Document, node::Node},
};

/// Persons/m² up to which all can start at once. More enter as room comes free.
const ROOMY: f64 = 3.0;
const MOST_LISTED: usize = 100;

/// A JSON file as a document, so that errors name its keys. A null is as good as absent.
pub fn parse(source: &Source) -> Result<Document> {
    fn drop_nulls(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(drop_nulls),
            Value::Object(entries) => {
                entries.retain(|_, entry| !entry.is_null());
                entries.values_mut().for_each(drop_nulls);
            }
            _ => {}
        }
    }
    let text = source.text()?;
    text.check_nesting()?;
    check_vertex_count(text.content.matches(',').count() / 2).map_err(|cause| text.error(cause))?;
    let mut root = serde_json::from_str(&text.content)
        .map_err(|error| text.error_on_line(error.line(), format!("broken JSON: {error}")))?;
    drop_nulls(&mut root);
    Ok(Document::generated(&source.path, root))
}

/// The number at the end of some keys, if they are all there.
pub fn number_at(table: &Node, keys: &[&str]) -> Result<Option<f64>> {
    let found = keys.iter().try_fold(table.clone(), |node, key| node.get(key));
    found.map(|node| node.number(f64::MIN..=f64::MAX)).transpose()
}

pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> String {
    let corners: Vec<_> = corners.into_iter().map(|[x, y]| format!("{x} {y}")).collect();
    let closing = corners.first().filter(|&first| Some(first) != corners.last());
    format!(
        "POLYGON (({}))",
        corners.iter().chain(closing).map(String::as_str).collect::<Vec<_>>().join(", ")
    )
}

/// Of the WKT that stands for a `shape` of the file.
pub fn area_of(shape: &Node, text: &str) -> Result<Area> {
    let parsed = wkt::parse(&Text::new("", text));
    parsed.map(|(area, _)| area).map_err(|_| shape.error("the shape has no area"))
}

/// A draw that has no key of its own, as a table of equally likely values. `quantile` takes a share from 0 to 1.
pub fn tabulated(quantile: impl Fn(f64) -> f64) -> Value {
    const ROWS: u32 = 200;
    let value = |row| match quantile((f64::from(row) + 0.5) / f64::from(ROWS)) {
        undefined if undefined.is_nan() => 0.0,
        value => value.clamp(0.0, limits::DURATION),
    };
    json!({ "values": (0..ROWS).map(|row| (100.0 * value(row)).round() / 100.0).collect::<Vec<_>>() })
}

/// Whether a value does something: it is not false, zero or empty, nor a table of only such values.
fn is_set(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(flag) => *flag,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(entries) => entries.values().any(is_set),
    }
}

/// Our scenario as it grows, and the parts of theirs that have no place in it.
pub struct Translation {
    pub root: Value,
    unused: Vec<String>,
}

impl Translation {
    pub fn new(world: Value) -> Self {
        Self {
            root: json!({ "version": VERSION, "world": world, "groups": [] }),
            unused: Vec::new(),
        }
    }

    pub fn leave_out(&mut self, what: impl Into<String>) {
        let what = what.into();
        if !self.unused.contains(&what) && self.unused.len() < MOST_LISTED {
            self.unused.push(what);
        }
    }

    /// Names each key of a table that is set, except for those that are `known`. Those are parted by blanks, and
    /// are either read or have no bearing on how people walk.
    pub fn leave_out_others(&mut self, table: &Node, known: &str) {
        for (key, value) in table.value.as_object().into_iter().flatten() {
            if is_set(value) && !known.split_whitespace().any(|name| name == key) {
                let count = value.as_array().map(|items| format!(" ({})", items.len()));
                self.leave_out(format!("{key:.60}{}", count.unwrap_or_default()));
            }
        }
    }

    /// All at one time, on ground of so many m².
    pub fn add_at_once(&mut self, mut group: Value, count: u32, time: f64, square_metres: f64) {
        group["count"] = count.into();
        if time > 0.0 || f64::from(count) > ROOMY * square_metres {
            group["source"] = json!({ "batch": count, "from": time });
        }
        if count > 0 {
            self.add(group);
        }
    }

    pub fn add(&mut self, group: Value) {
        if let Value::Array(groups) = &mut self.root["groups"] {
            groups.push(group);
        }
    }

    /// So that a reader can stop before it has made many more groups than a scenario may have.
    pub fn check_group_count(&self, place: &Node) -> Result<()> {
        match self.root["groups"].as_array().is_some_and(|groups| groups.len() > limits::GROUPS) {
            true => {
                Err(place
                    .error(format!("it needs more groups than the limit of {}", limits::GROUPS)))
            }
            false => Ok(()),
        }
    }

    /// With a warning that lists what was not used.
    pub fn finish(self, source: &Source) -> (Document, Vec<String>) {
        let unused = (!self.unused.is_empty())
            .then(|| format!("{}: not used: {}", source.path.display(), self.unused.join("; ")));
        (
            Document::generated(&source.path, self.root),
            unused.into_iter().chain(source.encoding_warning()).collect(),
        )
    }
}
