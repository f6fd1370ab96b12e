//! A scenario as a tree of values: parsed from TOML, changed by key, and written back as TOML.
//!
//! `--set`, sweeps and the overlay all edit this tree, and the scenario is then read from it anew.

use std::{
    fmt::{Display, Write},
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde_json::{Map, Value};
use toml_edit::Item;

pub use crate::input::plain;
use crate::{
    Error, Result,
    input::{Source, Text, limits},
};

#[derive(Clone, Debug)]
pub struct Document {
    pub root: Value,
    /// What the tree was parsed from, for showing the line of an error.
    text: Arc<Text>,
    /// The keys changed since, whose lines in `text` no longer tell the truth.
    changed: Vec<String>,
    /// Where the document came from, if from a file.
    pub path: Option<PathBuf>,
    /// Maps that were handed over as bytes, and may have no file to read them from.
    pub attached: Vec<Arc<Source>>,
    /// The file that `behaviour.file` names, as it was read. Other changes do not read it again.
    pub code_file: Option<SideFile>,
    /// The same for the file of `demand`.
    pub demand_file: Option<SideFile>,
}

/// A file that a scenario names, and its text.
pub type SideFile = (PathBuf, Arc<Text>);

fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).filter(|step| !step.is_empty())
}

impl Document {
    pub fn parse(source: &Source) -> Result<Self> {
        source.check_size(limits::SCENARIO_BYTES)?;
        let text = source.text()?;
        let parsed = toml_edit::Document::parse(text.content.as_str()).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let comma = text.content[text.content.floor_char_boundary(offset)..].starts_with(',');
            let hint = if comma { "; a decimal takes a point, not a comma" } else { "" };
            text.error_at(offset, format!("{}{hint}", error.message()))
        })?;
        let root =
            convert(parsed.as_item()).map_err(|(offset, cause)| text.error_at(offset, cause))?;
        Ok(Self {
            root,
            text: Arc::new(text),
            changed: Vec::new(),
            path: None,
            attached: Vec::new(),
            code_file: None,
            demand_file: None,
        })
    }

    /// A document that was made, not parsed. Errors name it, and the key.
    pub fn generated(name: &Path, root: Value) -> Self {
        let text = Text::new(name.display(), "");
        Self {
            root,
            text: Arc::new(text),
            changed: Vec::new(),
            path: Some(name.into()),
            attached: Vec::new(),
            code_file: None,
            demand_file: None,
        }
    }

    pub fn name(&self) -> &str {
        &self.text.name
    }

    pub fn warning(&self) -> Option<String> {
        self.text.warning()
    }

    /// A path in the document is relative to the document's file.
    pub fn resolve(&self, path: &str) -> PathBuf {
        let folder = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let as_given = folder.join(path);
        if as_given.exists() { as_given } else { folder.join(path.replace('\\', "/")) }
    }

    /// Sets a key such as `groups[0].speed` or `groups.east.speed`. `Value::Null` removes it.
    pub fn set(&mut self, key: &str, value: Value) -> Result<()> {
        let refuse = |cause: String| Error::input(format!("{}: {key}", self.text.name), cause);
        let steps: Vec<_> = steps(key).map(plain).collect();
        if steps.is_empty() || steps.len() > limits::NESTING {
            return Err(refuse("expected a key such as `biocrowds.radius`".into()));
        }
        let (mut node, mut path) = (&mut self.root, String::new());
        for (depth, step) in steps.iter().enumerate() {
            let remove = value.is_null() && depth + 1 == steps.len();
            if path == "demand" && node.is_string() {
                *node = serde_json::json!({ "file": node.take() });
            } else if !node.is_array() && !node.is_object() {
                *node = Value::Object(Map::new());
            }
            node = match node {
                Value::Array(items) => {
                    let named = items.iter().position(|item| {
                        item["name"].as_str().is_some_and(|name| plain(name) == *step)
                    });
                    let index = step.parse().ok().filter(|&index| index < items.len()).or(named);
                    let index = index.ok_or_else(|| {
                        refuse(format!(
                            "`{path}` has {} entries, counted from 0, and none is `{step}`",
                            items.len()
                        ))
                    })?;
                    path = format!("{path}[{index}]");
                    if remove {
                        items.remove(index);
                        break;
                    }
                    &mut items[index]
                }
                table => {
                    path = if depth == 0 { step.clone() } else { format!("{path}.{step}") };
                    if remove {
                        table.as_object_mut().map(|entries| entries.shift_remove(step));
                        break;
                    }
                    &mut table[step]
                }
            };
            if depth + 1 == steps.len() {
                *node = value.clone();
            }
        }
        if ["behaviour", "behaviour.file"].contains(&path.as_str()) {
            self.code_file = None;
        } else if ["demand", "demand.file"].contains(&path.as_str()) {
            self.demand_file = None;
        }
        if !self.changed.contains(&path) {
            self.changed.push(path);
        }
        Ok(())
    }

    pub fn get(&self, key: &str) -> &Value {
        steps(key).fold(&self.root, |node, step| {
            step.parse::<usize>().map_or(&node[plain(step)], |index| &node[index])
        })
    }

    /// Adds an entry to a list, which need not exist yet.
    pub fn push(&mut self, key: &str, entry: Value) -> Result<()> {
        let mut entries = self.get(key).as_array().cloned().unwrap_or_default();
        entries.push(entry);
        self.set(key, entries.into())
    }

    /// An error about the value at `path`, with its line if it has one.
    pub fn error(&self, path: &str, cause: impl Display) -> Error {
        let cause = if path.is_empty() { cause.to_string() } else { format!("{path}: {cause}") };
        match self.spans_of(path).and_then(|[key, _]| key) {
            Some(key) => self.text.error_at(key.start, cause),
            None => self.text.error(cause),
        }
    }

    /// The file's text, and the part of it that is the value at `path`.
    pub fn written(&self, path: &str) -> Option<(&Text, Range<usize>)> {
        let [_, value] = self.spans_of(path)?;
        Some((&self.text, value?))
    }

    /// Where the file has a key and its value, unless that has been changed since.
    fn spans_of(&self, path: &str) -> Option<[Option<Range<usize>>; 2]> {
        let related = |key: &String| {
            steps(key).zip(steps(path)).all(|(a, b)| a == b)
                && steps(key).count() <= steps(path).count()
        };
        if self.changed.iter().any(related) {
            return None;
        }
        let parsed = toml_edit::Document::parse(self.text.content.as_str()).ok()?;
        let (mut item, mut span) = (parsed.as_item(), None);
        for step in steps(path) {
            match item.as_table_like() {
                Some(table) => {
                    let (key, found) =
                        table.get_key_value(table.iter().find(|(key, _)| plain(key) == step)?.0)?;
                    (item, span) = (found, key.span());
                }
                None => {
                    item = item.get(step.parse::<usize>().ok()?)?;
                    span = item.span();
                }
            }
        }
        Some([span, item.span()])
    }

    pub fn to_toml(&self) -> String {
        let mut text = String::new();
        write_table(&mut text, "", &self.root, false);
        text
    }

    /// For people to read: each table of a list has a line of its own.
    pub fn to_readable_toml(&self) -> String {
        let mut text = String::new();
        write_table(&mut text, "", &self.root, true);
        text
    }
}

/// The value of `--set KEY=VALUE`: as in TOML, or else a bare word.
pub fn parse_value(key: &str, text: &str) -> Result<Value> {
    match text.trim().parse::<toml_edit::Value>() {
        Ok(value) => convert(&Item::Value(value))
            .map_err(|(_, cause)| Error::input(format!("{key}={text:.80}"), cause)),
        Err(_) => Ok(text.trim().into()),
    }
}

/// The same for several keys.
pub fn parse_values(
    keys: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
) -> Result<Vec<(String, Value)>> {
    let parse = |key: &str, text: String| Ok((key.into(), parse_value(key, &text)?));
    keys.into_iter().map(|(key, value)| parse(key.as_ref(), value.to_string())).collect()
}

type Converted = std::result::Result<Value, (usize, String)>;

fn convert(item: &Item) -> Converted {
    match item {
        Item::None => Ok(Value::Null),
        Item::Value(value) => convert_value(value),
        Item::Table(table) => convert_table(table),
        Item::ArrayOfTables(tables) => tables.iter().map(|table| convert_table(table)).collect(),
    }
}

fn convert_table(table: &dyn toml_edit::TableLike) -> Converted {
    let mut entries = Map::new();
    for (key, item) in table.iter() {
        if entries.insert(plain(key), convert(item)?).is_some() {
            let offset = table.key(key).and_then(toml_edit::Key::span).map_or(0, |span| span.start);
            return Err((offset, format!("the key `{key}` stands twice, in different spellings")));
        }
    }
    Ok(entries.into())
}

fn convert_value(value: &toml_edit::Value) -> Converted {
    use toml_edit::Value::*;
    match value {
        String(text) => Ok(text.value().as_str().into()),
        Integer(number) => Ok((*number.value()).into()),
        Float(number) if number.value().is_finite() => Ok((*number.value()).into()),
        Float(number) => Err((
            value.span().map_or(0, |span| span.start),
            format!("{} is not a finite number", number.value()),
        )),
        Boolean(flag) => Ok((*flag.value()).into()),
        Datetime(date) => Ok(date.value().to_string().into()),
        Array(items) => items.iter().map(convert_value).collect(),
        InlineTable(table) => convert_table(table),
    }
}

/// Tables, and lists of tables, get headings at the top level; deeper ones are written inline.
fn write_table(text: &mut String, heading: &str, table: &Value, breaks_lists: bool) {
    let has_heading =
        |value: &Value| heading.is_empty() && (value.is_object() || value[0].is_object());
    let entries = table.as_object().into_iter().flatten();
    let (sections, values): (Vec<_>, Vec<_>) = entries.partition(|(_, value)| has_heading(value));
    text.push_str(heading);
    for (key, value) in values {
        let _ = match value
            .as_array()
            .filter(|list| breaks_lists && list.len() > 1 && list[0].is_object())
        {
            Some(list) => {
                let lines: String =
                    list.iter().map(|entry| format!("    {},\n", inline(entry))).collect();
                writeln!(text, "{key} = [\n{lines}]")
            }
            None => writeln!(text, "{key} = {}", inline(value)),
        };
    }
    for (key, section) in sections {
        let key = key.replace('_', "-");
        match section.as_array() {
            Some(tables) => tables.iter().for_each(|table| {
                write_table(text, &format!("\n[[{key}]]\n"), table, breaks_lists)
            }),
            None => write_table(text, &format!("\n[{key}]\n"), section, breaks_lists),
        }
    }
}

pub fn inline(value: &Value) -> toml_edit::Value {
    match value {
        Value::Null => "".into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => {
            number.as_i64().map_or_else(|| number.as_f64().unwrap_or_default().into(), Into::into)
        }
        Value::String(text) => text.into(),
        Value::Array(items) => items.iter().map(inline).collect(),
        Value::Object(entries) => entries.iter().map(|(key, value)| (key, inline(value))).collect(),
    }
}
