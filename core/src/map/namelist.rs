//! Fortran namelists, as in PALM's `_p3d` files: `&group key = value, value ... /`.

use std::collections::BTreeMap;

use crate::{
    Error, Result,
    input::{Text, limits, parse_number},
};

pub struct Namelist {
    text: Text,
    groups: BTreeMap<String, BTreeMap<String, Entry>>,
}

/// The values of one key. A place in an array that was never set is `None`.
struct Entry {
    offset: usize,
    values: Vec<Option<String>>,
}

/// One `&group` of a namelist, which need not be in the file.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    text: &'a Text,
    entries: Option<&'a BTreeMap<String, Entry>>,
}

impl Namelist {
    pub fn parse(text: Text) -> Result<Self> {
        let mut groups = BTreeMap::new();
        let mut scanner = Scanner { text: &text, at: 0, values: 0 };
        while let Some(name) = scanner.next_group() {
            let entries = scanner.entries(&name)?;
            // Fortran reads the first group of a name.
            groups.entry(name).or_insert(entries);
        }
        if groups.is_empty() {
            return Err(text.error("no namelist group, such as `&initialization_parameters`"));
        }
        Ok(Self { text, groups })
    }

    /// The first of the group's `names` that is in the file.
    pub fn group(&self, names: &[&str]) -> Group<'_> {
        Group { text: &self.text, entries: names.iter().find_map(|name| self.groups.get(*name)) }
    }
}

impl<'a> Group<'a> {
    pub fn exists(self) -> bool {
        self.entries.is_some()
    }

    pub fn keys(self) -> impl Iterator<Item = &'a str> {
        self.entries.into_iter().flat_map(|entries| entries.keys().map(String::as_str))
    }

    pub fn error(self, key: &str, cause: impl std::fmt::Display) -> Error {
        match self.entry(key) {
            Some(entry) => self.text.error_at(entry.offset, format!("{key}: {cause}")),
            None => self.text.error(format!("{key}: {cause}")),
        }
    }

    fn entry(self, key: &str) -> Option<&'a Entry> {
        self.entries?.get(key)
    }

    pub fn numbers(self, key: &str) -> Result<Vec<Option<f64>>> {
        let number = |word: &String| {
            parse_number(word)
                .ok_or_else(|| self.error(key, format!("`{word}` is not a finite number")))
        };
        let values = self.entry(key).into_iter().flat_map(|entry| &entry.values);
        values.map(|word| word.as_ref().map(number).transpose()).collect()
    }

    pub fn number(self, key: &str) -> Result<Option<f64>> {
        match self.numbers(key)?[..] {
            [] => Ok(None),
            [only] => Ok(only),
            _ => Err(self.error(key, "takes one number; a namelist needs a decimal point, since a comma separates values")),
        }
    }

    pub fn word(self, key: &str) -> Option<String> {
        Some(self.entry(key)?.values.first()?.as_ref()?.to_lowercase())
    }

    pub fn flag(self, key: &str) -> Result<Option<bool>> {
        Ok(self.flags(key)?.first().copied().flatten())
    }

    pub fn flags(self, key: &str) -> Result<Vec<Option<bool>>> {
        let flag = |word: &String| match word.to_lowercase().trim_start_matches('.').chars().next()
        {
            Some('t') => Ok(true),
            Some('f') => Ok(false),
            _ => Err(self.error(key, "expected .TRUE. or .FALSE.")),
        };
        let values = self.entry(key).into_iter().flat_map(|entry| &entry.values);
        values.map(|word| word.as_ref().map(flag).transpose()).collect()
    }
}

struct Scanner<'a> {
    text: &'a Text,
    at: usize,
    /// How many values have been stored, repeats included.
    values: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text.content[self.at..]
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_blanks(&mut self) {
        self.take_while(char::is_whitespace);
        while self.take("!") {
            self.take_while(|c| c != '\n');
            self.take_while(char::is_whitespace);
        }
    }

    fn name(&mut self) -> String {
        self.take_while(|c| c.is_ascii_alphanumeric() || c == '_' || c == '%').to_lowercase()
    }

    /// Anything between groups is comment.
    fn next_group(&mut self) -> Option<String> {
        loop {
            self.skip_blanks();
            if self.take("&") {
                return Some(self.name());
            } else if self.take_while(|c| c != '\n').is_empty() {
                return None;
            }
        }
    }

    /// A key with its first index, if that is what comes next.
    fn key(&mut self) -> Option<(String, usize)> {
        let start = self.at;
        let name = self.name();
        self.take_while(|c| c == ' ');
        let mut index = 0;
        if self.take("(") {
            let first = self
                .take_while(|c| c != ')' && c != '\n')
                .split([':', ','])
                .next()
                .unwrap_or_default();
            index = first.trim().parse::<usize>().map_or(0, |first| first.saturating_sub(1));
            self.take(")");
        }
        self.take_while(char::is_whitespace);
        if name.starts_with(|c: char| c.is_ascii_alphabetic()) && self.take("=") {
            return Some((name, index));
        }
        self.at = start;
        None
    }

    /// A value and how often it stands, as in `3*0.5`.
    fn value(&mut self) -> Result<(String, usize)> {
        let start = self.at;
        let repeats =
            self.take_while(|c| c.is_ascii_digit()).parse().ok().filter(|_| self.take("*"));
        if repeats.is_none() {
            self.at = start;
        }
        let word = match ["'", "\""].into_iter().find(|quote| self.take(quote)) {
            Some(quote) => {
                let word = self.take_while(|c| !quote.contains(c) && c != '\n');
                self.take(quote)
                    .then_some(word)
                    .ok_or_else(|| self.text.error_at(start, "this quote is never closed"))?
            }
            None => self.take_while(|c| !c.is_whitespace() && !",;/!".contains(c)),
        };
        Ok((word.to_owned(), repeats.unwrap_or(1)))
    }

    fn entries(&mut self, group: &str) -> Result<BTreeMap<String, Entry>> {
        let (mut entries, opened) = (BTreeMap::<String, Entry>::new(), self.at);
        // The key being filled, the next index in it, and whether a comma now would skip a place.
        let (mut key, mut index, mut after_comma) = (None, 0_usize, false);
        loop {
            self.skip_blanks();
            let offset = self.at;
            if self.take("/") || self.take("&end") || self.take("&END") {
                return Ok(entries);
            } else if self.rest().is_empty() || self.rest().starts_with('&') {
                return Err(self
                    .text
                    .error_at(opened, format!("the group &{group} is not closed by `/`")));
            } else if self.take(",") || self.take(";") {
                index = index.saturating_add(usize::from(after_comma));
                after_comma = true;
            } else if let Some((name, first)) = self.key() {
                entries.entry(name.clone()).or_insert(Entry { offset, values: Vec::new() });
                (key, index, after_comma) = (Some(name), first, true);
            } else {
                let entry = key.as_ref().and_then(|key| entries.get_mut(key));
                let entry =
                    entry.ok_or_else(|| self.text.error_at(offset, "expected `key = value`"))?;
                let (word, repeats) = self.value()?;
                let end = index.saturating_add(repeats);
                let size = repeats.saturating_mul(1 + word.len() / 64);
                self.values =
                    self.values.saturating_add(size.max(end.saturating_sub(entry.values.len())));
                if self.values > limits::VERTICES {
                    return Err(self.text.error_at(
                        offset,
                        format!("more values than the limit of {}", limits::VERTICES),
                    ));
                }
                entry.values.resize(end.max(entry.values.len()), None);
                entry.values[index..end].fill(Some(word));
                (index, after_comma) = (end, false);
            }
        }
    }
}
