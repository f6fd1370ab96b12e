//! The key `demand`: an origin-destination table, from which a group is made for each kind of trip.

use std::{collections::HashMap, sync::Arc};

use csv::StringRecord;
use serde_json::{Value, json};
use unicode_normalization::UnicodeNormalization;

use super::{
    carrier::arrivals_of,
    curve::Curve,
    document::SideFile,
    node::Node,
    places::named,
    release::{Release, Size},
};
use crate::{
    Error, Result,
    input::{Source, Table, Text, limits, parse_number, plain, suggestion},
};

/// Each column's names. The first two and the count are required.
const COLUMNS: [[&str; 2]; 6] = [
    ["from", "origin"],
    ["to", "destination"],
    ["count", "trips"],
    ["start", "begin"],
    ["end", "until"],
    ["via", "through"],
];

#[derive(Default)]
pub(super) struct Demand {
    /// Each as a `[[groups]]` table without a count.
    pub groups: Vec<Value>,
    pub sizes: Vec<Size>,
    /// Unless the scenario holds the table itself.
    pub file: Option<SideFile>,
    pub warnings: Vec<String>,
}

/// Something that a row can name: the key by which a group refers to it, and its name.
type Named<'a> = (&'static str, &'a str);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Trip<'a> {
    from: Named<'a>,
    to: Named<'a>,
    via: Vec<Named<'a>>,
}

struct Row<'a> {
    line: usize,
    trip: Trip<'a>,
    count: f64,
    /// The start and the end, in seconds.
    times: [f64; 2],
}

struct Reader<'a> {
    text: &'a Text,
    separator: u8,
    columns: [Option<usize>; 6],
    /// What can be an end of a trip, and what can be passed on the way.
    ends: Vec<Named<'a>>,
    waypoints: Vec<Named<'a>>,
    /// Whether the times so far were times of day.
    has_clock_times: Option<bool>,
}

impl Demand {
    pub fn read(root: &Node, duration: f64) -> Result<Self> {
        let Some(node) = root.get("demand") else { return Ok(Self::default()) };
        let (text, file) = read_text(&node)?;
        let mut warnings = Vec::from_iter(text.warning());
        let rows = read_rows(root, &text, &mut warnings)?;
        let (mut trips, mut indices) = (Vec::<(&Trip, Vec<_>)>::new(), HashMap::new());
        let trains = named(root, "trains", limits::TRAINS)?;
        let train_times =
            trains.iter().map(|(name, train)| Ok((*name, arrivals_of(train, duration)?)));
        let train_times = train_times.collect::<Result<HashMap<_, _>>>()?;
        for row in &rows {
            let index = *indices.entry(&row.trip).or_insert(trips.len());
            trips.resize(trips.len().max(index + 1), (&row.trip, Vec::new()));
            match row.trip.from {
                ("train", name) => {
                    trips[index].1.extend(row.shared_among(&train_times[name], &text)?)
                }
                _ => trips[index].1.push((row.count, row.times)),
            }
        }
        if trips.len() > limits::GROUPS {
            let (count, most) = (trips.len(), limits::GROUPS);
            return Err(
                text.error(format!("it has {count} different trips, over the limit of {most}"))
            );
        }
        warnings.extend(rows.iter().find(|row| row.times[1] > duration).map(|row| {
            format!("{}:{}: people still set out after the run's {duration} s", text.name, row.line)
        }));
        let size = |(_, amounts): &(_, Vec<_>)| {
            let total = Curve::total_of(amounts.iter().copied());
            Size::released(&node, Release::Tabulated(total.clone()), total.last())
        };
        Ok(Self {
            groups: trips.iter().map(|(trip, _)| trip.group(node.value)).collect(),
            sizes: trips.iter().map(size).collect::<Result<_>>()?,
            file,
            warnings,
        })
    }
}

impl Row<'_> {
    /// Evenly among the trains that arrive from its start until before its end. Without an end, the next brings all.
    fn shared_among(&self, arrivals: &[f64], text: &Text) -> Result<Vec<(f64, [f64; 2])>> {
        let [start, end] = self.times;
        let later = &arrivals[arrivals.partition_point(|&time| time < start)..];
        let own = &later[..if end > start {
            later.partition_point(|&time| time < end)
        } else {
            later.len().min(1)
        }];
        if own.is_empty() {
            let when = if end > start {
                format!("between {start} and {end} s")
            } else {
                format!("after {start} s")
            };
            return Err(text.error_on_line(
                self.line,
                format!("from: the train `{}` does not arrive {when}", self.trip.from.1),
            ));
        }
        Ok(own.iter().map(|&time| (self.count / own.len() as f64, [time; 2])).collect())
    }
}

impl Trip<'_> {
    /// `shared` is the value of `demand`, whose other keys hold for all trips.
    fn group(&self, shared: &Value) -> Value {
        let mut keys = shared.as_object().cloned().unwrap_or_default();
        keys.retain(|key, _| key != "file" && key != "csv");
        let table = |&(key, name): &Named| json!({ key: name });
        let through: String = self.via.iter().map(|(_, name)| format!(" via {name}")).collect();
        keys.extend([
            ("name".into(), format!("{} to {}{through}", self.from.1, self.to.1).into()),
            ("start".into(), table(&self.from)),
            ("via".into(), self.via.iter().map(table).collect()),
            ("goal".into(), table(&self.to)),
        ]);
        keys.into()
    }
}

fn read_text(node: &Node) -> Result<(Arc<Text>, Option<SideFile>)> {
    let name = match node.value.is_object() {
        true => match node.one_of(&["file", "csv"])? {
            ("csv", csv) => return Ok((Text::new(&csv.path, csv.text()?).into(), None)),
            (_, file) => file,
        },
        false => node.clone(),
    };
    if let Some(file) = &node.document.demand_file {
        return Ok((file.1.clone(), Some(file.clone())));
    } else if cfg!(target_arch = "wasm32") {
        return Err(
            name.error("a browser cannot open a second file; put the table into `demand.csv`")
        );
    }
    let path = node.document.resolve(name.text()?);
    let source = Source::read(&path).map_err(|error| name.error(error))?;
    source.check_size(limits::DEMAND_BYTES)?;
    let text = Arc::new(source.text()?);
    Ok((text.clone(), Some((path, text))))
}

fn read_rows<'a>(
    root: &Node<'a>,
    text: &'a Text,
    warnings: &mut Vec<String>,
) -> Result<Vec<Row<'a>>> {
    let has =
        |names: &[String], column: &[&str; 2]| names.iter().any(|it| column.contains(&&it[..]));
    let table = Table::find(text, |names| COLUMNS[..3].iter().all(|column| has(names, column)))
        .ok_or_else(|| {
            text.error("no line has the columns from, to and count; it needs a row for each trip")
        })?;
    let mut columns = [None; 6];
    for (column, [name, other]) in columns.iter_mut().zip(COLUMNS) {
        *column = match (table.column(name)?, table.column(other)?) {
            (Some(_), Some(_)) => {
                let cause = format!("the columns {name} and {other} mean the same; remove one");
                return Err(text.error_on_line(table.header_line, cause));
            }
            (first, second) => first.or(second),
        };
    }
    let unknown = table
        .names
        .iter()
        .filter(|it| !it.is_empty() && !COLUMNS.as_flattened().contains(&&it[..]));
    warnings.extend(unknown.map(|name| {
        let hint = suggestion(name, COLUMNS.map(|names| names[0]));
        format!("{}: the column `{name}` is not used; {hint}", text.name)
    }));
    let listed = |list, key, most| {
        let tables = root.each(list, most, Ok)?.into_iter();
        let names = tables.filter_map(|table| table.value["name"].as_str());
        Ok::<Vec<Named>, Error>(names.map(|name| (key, name)).collect())
    };
    named(root, "places", limits::PLACES)?;
    let places = listed("places", "place", limits::PLACES)?;
    let mut reader = Reader {
        text,
        separator: table.separator,
        columns,
        ends: [places.clone(), listed("trains", "train", limits::TRAINS)?].concat(),
        waypoints: [places, listed("services", "service", limits::QUEUES)?].concat(),
        has_clock_times: None,
    };
    let mut rows = Vec::new();
    for row in table.rows("put a name or a number that holds the separator in quotes") {
        let (line, fields) = row?;
        rows.extend(reader.row(line, &fields)?);
    }
    if rows.is_empty() {
        return Err(text.error("it has no trips"));
    } else if reader.has_clock_times == Some(true) {
        let zero = rows.iter().map(|row| row.times[0]).fold(f64::INFINITY, f64::min);
        rows.iter_mut().for_each(|row| row.times = row.times.map(|time| time - zero));
        let [hours, minutes, seconds] =
            [zero / 3600.0, zero / 60.0 % 60.0, zero % 60.0].map(f64::floor);
        warnings.push(format!(
            "{}: its times are read as hours and minutes, and the run begins at {hours}:{minutes:02}:{seconds:02}",
            text.name
        ));
    }
    Ok(rows)
}

impl<'a> Reader<'a> {
    /// `None` for a row with a count of 0, and for a spreadsheet's row of totals.
    fn row(&mut self, line: usize, fields: &StringRecord) -> Result<Option<Row<'a>>> {
        let [from, to, count, start, end, via] =
            self.columns.map(|column| column.and_then(|at| fields.get(at)).unwrap_or_default());
        let text = self.text;
        let within = |column: &'static str| {
            move |cause| text.error_on_line(line, format!("{column}: {cause}"))
        };
        if to.is_empty() && ["total", "sum"].contains(&&plain(from)[..]) {
            return Ok(None);
        }
        let via = via.split(['+', '>']).map(str::trim).filter(|name| !name.is_empty());
        let trip = Trip {
            from: find(from, &self.ends).map_err(within("from"))?,
            to: find(to, &self.ends).map_err(within("to"))?,
            via: via
                .map(|name| find(name, &self.waypoints))
                .collect::<Result<_, _>>()
                .map_err(within("via"))?,
        };
        let count = number(count, None, limits::AGENTS.into()).map_err(within("count"))?;
        if count == 0.0 {
            return Ok(None);
        } else if trip.from == trip.to && trip.via.is_empty() {
            return Err(within("to")(format!("the trip ends at `{to}`, where it begins")));
        }
        let first = if self.columns[3].is_some() {
            self.time(start).map_err(within("start"))?
        } else {
            0.0
        };
        let last = if end.is_empty() { first } else { self.time(end).map_err(within("end"))? };
        if last < first {
            return Err(within("end")(format!("{end} is before the start, {start}")));
        }
        Ok(Some(Row { line, trip, count, times: [first, last] }))
    }

    /// Seconds, or a time of day as `8:05` or `8:05:30`.
    fn time(&mut self, word: &str) -> Result<f64, String> {
        let is_clock = word.contains(':');
        if *self.has_clock_times.get_or_insert(is_clock) != is_clock && !word.is_empty() {
            return Err("the table mixes seconds and times of day; use one of the two".into());
        } else if !is_clock {
            let decimal_mark = if self.separator == b';' { ',' } else { '.' };
            return number(word, Some(decimal_mark), limits::DURATION);
        }
        let parts: Option<Vec<u8>> = word.split(':').map(|part| part.parse().ok()).collect();
        match parts.as_deref() {
            Some(&[hours, minutes @ 0..60]) => {
                Ok(f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0)
            }
            Some(&[hours, minutes @ 0..60, seconds @ 0..60]) => {
                Ok(f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + f64::from(seconds))
            }
            _ => Err(format!("`{word:.40}` is no time of day such as 8:05 or 17:30:15")),
        }
    }
}

/// The same however the accents and the spaces of a name are encoded.
fn typed(name: &str) -> String {
    plain(&name.nfkc().collect::<String>())
}

fn find<'a>(name: &str, known: &[Named<'a>]) -> Result<Named<'a>, String> {
    let exact: Vec<_> = known.iter().filter(|it| it.1 == name).collect();
    let found = match exact.is_empty() {
        true => known.iter().filter(|it| typed(it.1) == typed(name)).collect(),
        false => exact,
    };
    match found[..] {
        [&only] => Ok(only),
        [] if name.is_empty() => Err("the field is empty".into()),
        [] => Err(format!(
            "`{name:.60}` is unknown; {}",
            suggestion(name, known.iter().map(|it| it.1))
        )),
        [first, second, ..] => Err(format!(
            "`{name}` could be the {} `{}` or the {} `{}`; rename one of them",
            first.0, first.1, second.0, second.1
        )),
    }
}

/// A mark before three digits could separate thousands, unless it is known to be the `decimal_mark`.
fn number(word: &str, decimal_mark: Option<char>, most: f64) -> Result<f64, String> {
    let is_ambiguous =
        [',', '.'].into_iter().filter(|&mark| Some(mark) != decimal_mark).any(|mark| {
            word.split_once(mark).is_some_and(|(whole, rest)| {
                (1..=3).contains(&whole.len()) && whole != "0" && rest.len() == 3
            })
        });
    match parse_number(word) {
        Some(_) if is_ambiguous => Err(format!(
            "`{word}` could be thousands or a decimal; write it without a separator, or with fewer decimals"
        )),
        Some(number) if (0.0..=most).contains(&number) => Ok(number),
        None if word.is_empty() => Err("the field is empty".into()),
        _ => Err(format!("`{word:.40}` is not a number from 0 to {most}")),
    }
}
