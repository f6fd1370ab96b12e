//! A DXF file as records of group codes.
//!
//! This takes no library: `dxf` drops hatches, frozen layers and the entities that it does not know
//! without a word, so that nothing could be said of what is missing.

use std::collections::{HashMap, HashSet};

use glam::{DVec2, DVec3};

use crate::{
    Result,
    input::{Text, parse_number},
    map::check_vertex_count,
};

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub code: u16,
    line: u32,
    pub value: &'a str,
}

/// Some pairs in a row. Those of an entity begin with its kind.
#[derive(Clone, Copy)]
pub struct Record<'a>(pub &'a [Pair<'a>]);

#[derive(Default)]
pub struct Drawing<'a> {
    header: &'a [Pair<'a>],
    /// By their names in lower case.
    pub frozen: HashSet<String>,
    pub switched_off: HashSet<String>,
    /// Each begins with its own record.
    pub blocks: HashMap<String, Vec<Record<'a>>>,
    pub entities: Vec<Record<'a>>,
    /// The boundaries that clip block references, by the handles of those.
    pub clips: HashMap<&'a str, Record<'a>>,
}

pub fn pairs(text: &Text) -> Result<Vec<Pair<'_>>> {
    let (mut lines, mut pairs) = ((1..).zip(text.content.lines().map(str::trim)), Vec::new());
    let mut weight = 0;
    while let Some(((number, code), (line, value))) =
        lines.find(|(_, code)| !code.is_empty()).zip(lines.next())
    {
        let code = code.parse().map_err(|_| {
            text.error_on_line(
                number as usize,
                format!("broken DXF: `{code:.40}` is not a group code"),
            )
        })?;
        if code == 0 && value.eq_ignore_ascii_case("EOF") {
            return Ok(pairs);
        }
        // This bounds the memory: a corner may take a record and a point, or 32 other pairs.
        weight += if matches!(code, 0 | 10) { 16 } else { 1 };
        check_vertex_count(weight / 32).map_err(|cause| text.error(cause))?;
        pairs.push(Pair { code, line, value });
    }
    Err(text.error("broken DXF: the file ends before its EOF mark"))
}

impl Pair<'_> {
    /// `Record::check` has found it to be one.
    pub fn number(self) -> f64 {
        parse_number(self.value).unwrap_or_default()
    }
}

impl<'a> Record<'a> {
    pub fn kind(self) -> String {
        self.text(0).to_uppercase()
    }

    pub fn text(self, code: u16) -> &'a str {
        self.0.iter().find(|pair| pair.code == code).map_or("", |pair| pair.value)
    }

    pub fn numbers(self, code: u16) -> impl Iterator<Item = f64> {
        self.0.iter().filter(move |pair| pair.code == code).map(|pair| pair.number())
    }

    pub fn number_or(self, code: u16, default: f64) -> f64 {
        self.numbers(code).next().unwrap_or(default)
    }

    pub fn number(self, code: u16) -> f64 {
        self.number_or(code, 0.0)
    }

    pub fn has_flag(self, code: u16, bits: u32) -> bool {
        self.number(code) as u32 & bits != 0
    }

    /// `code` is that of x.
    pub fn point(self, code: u16) -> DVec2 {
        DVec2::new(self.number(code), self.number(code + 10))
    }

    pub fn point_in_space(self, code: u16) -> DVec3 {
        self.point(code).extend(self.number(code + 20))
    }

    /// A record from each pair with that code up to the next.
    pub fn split_at(self, code: u16) -> impl Iterator<Item = Self> {
        let runs = self.0.chunk_by(move |_, next| next.code != code);
        runs.filter(move |run| run[0].code == code).map(Self)
    }

    /// The line and the cause, if a value that must be a number is none.
    pub fn check(self) -> Result<(), (usize, String)> {
        let is_broken = |pair: &&Pair| {
            matches!(pair.code, 10..=99 | 210..=239) && parse_number(pair.value).is_none()
        };
        self.0.iter().find(is_broken).map_or(Ok(()), |pair| {
            Err((pair.line as usize, format!("broken DXF: `{:.40}` is not a number", pair.value)))
        })
    }

    pub fn line(self) -> usize {
        self.0.first().map_or(0, |pair| pair.line as usize)
    }
}

impl<'a> Drawing<'a> {
    pub fn new(pairs: &'a [Pair<'a>]) -> Self {
        let (mut drawing, mut section, mut block) = (Self::default(), String::new(), String::new());
        let (mut owners, mut filters) = (HashMap::new(), Vec::new());
        for record in Record(pairs).split_at(0) {
            let name = || record.text(2).to_lowercase();
            match (&section[..], &record.kind()[..]) {
                (_, "SECTION") => {
                    section = name();
                    drawing.header = if section == "header" { record.0 } else { drawing.header };
                }
                ("tables", "LAYER") => {
                    drawing.frozen.extend(record.has_flag(70, 1).then(name));
                    drawing.switched_off.extend((record.number(62) < 0.0).then(name));
                }
                (_, "ENDSEC" | "ENDBLK") => {}
                ("blocks", "BLOCK") => {
                    block = name();
                    drawing.blocks.insert(block.clone(), vec![record]);
                }
                ("blocks", _) => {
                    drawing.blocks.get_mut(&block).into_iter().for_each(|all| all.push(record))
                }
                ("entities", _) => drawing.entities.push(record),
                ("objects", "DICTIONARY") => owners.extend([(record.text(5), record.text(330))]),
                ("objects", "SPATIAL_FILTER") => filters.push(record),
                _ => {}
            }
        }
        // A filter lies in a dictionary within the extension dictionary of its block reference.
        let with_reference =
            |filter: Record<'a>| Some((*owners.get(owners.get(filter.text(330))?)?, filter));
        drawing.clips = filters
            .into_iter()
            .filter_map(with_reference)
            .filter(|(handle, _)| !handle.is_empty())
            .collect();
        drawing
    }

    /// A whole number of the header.
    pub fn variable(&self, name: &str) -> Option<u32> {
        let found =
            Record(self.header).split_at(9).find(|one| one.text(9).eq_ignore_ascii_case(name));
        found?.numbers(70).next().map(|number| number as u32)
    }
}
