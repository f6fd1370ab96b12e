//! A value in a document that knows where it stands, so that each check can name the place.

use std::{collections::HashSet, fmt::Display, ops::RangeInclusive};

use serde_json::Value;

use super::document::{Document, plain};
use crate::{
    Error, Result,
    input::{limits, suggestion},
};

#[derive(Clone)]
pub struct Node<'a> {
    pub document: &'a Document,
    pub value: &'a Value,
    pub path: String,
}

pub const COORDINATES: RangeInclusive<f64> = -limits::COORDINATE..=limits::COORDINATE;
pub const SECONDS: RangeInclusive<f64> = 0.0..=limits::DURATION;

impl<'a> Node<'a> {
    pub fn root(document: &'a Document) -> Self {
        Self { document, value: &document.root, path: String::new() }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.document.error(&self.path, cause)
    }

    pub fn expected(&self, what: impl Display) -> Error {
        self.error(format!("expected {what}, found {:.60}", self.value.to_string()))
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        let path = if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) };
        Some(Self { document: self.document, value: self.value.get(key)?, path })
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// Reads a key that may be absent.
    pub fn maybe<T>(&self, key: &str, read: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Reads each entry of a list that may be absent.
    pub fn each<T>(
        &self,
        key: &str,
        most: usize,
        read: impl FnMut(Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.maybe(key, |list| list.items(most))?.into_iter().flatten().map(read).collect()
    }

    /// The one of `keys` that this table has.
    pub fn one_of<'k>(&self, keys: &[&'k str]) -> Result<(&'k str, Self)> {
        let mut present = keys.iter().filter_map(|&key| Some((key, self.get(key)?)));
        match (present.next(), present.next()) {
            (Some(only), None) => Ok(only),
            (Some((first, _)), Some((second, _))) => {
                Err(self.error(format!("give `{first}` or `{second}`, not both")))
            }
            (None, _) => Err(self.error(format!("needs one of: {}", keys.join(", ")))),
        }
    }

    pub fn items(&self, most: usize) -> Result<Vec<Self>> {
        let items = self.value.as_array().ok_or_else(|| self.expected("a list"))?;
        if items.len() > most {
            return Err(self.error(format!("{} entries are over the limit of {most}", items.len())));
        }
        let item = |(index, value)| Self {
            document: self.document,
            value,
            path: format!("{}[{index}]", self.path),
        };
        Ok(items.iter().enumerate().map(item).collect())
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.value.as_f64().ok_or_else(|| self.expected("a number"))?;
        if !range.contains(&number) {
            return Err(self.error(format!(
                "{} is not between {} and {}",
                self.value,
                range.start(),
                range.end()
            )));
        }
        Ok(number)
    }

    pub fn number_or(&self, key: &str, range: RangeInclusive<f64>, default: f64) -> Result<f64> {
        Ok(self.maybe(key, |node| node.number(range))?.unwrap_or(default))
    }

    /// A whole number, also as `"250k"` or `"1M"`.
    pub fn count(&self, most: u32) -> Result<u32> {
        let count = match self.value.as_str() {
            Some(word) => f64::from(parse_count(word).map_err(|cause| self.error(cause))?),
            None => self.number(0.0..=f64::from(most))?,
        };
        match count.fract() == 0.0 && count <= f64::from(most) {
            true => Ok(count as u32),
            false => Err(self.expected(format!("a whole number up to {most}"))),
        }
    }

    /// `form` names the numbers, as in `[x, y, r]`.
    pub fn numbers<const N: usize>(&self, form: &str) -> Result<[f64; N]> {
        let items = self.items(N).ok().filter(|items| items.len() == N);
        let items = items.ok_or_else(|| self.expected(form))?;
        let mut numbers = [0.0; N];
        for (number, item) in numbers.iter_mut().zip(items) {
            *number = item.number(COORDINATES)?;
        }
        Ok(numbers)
    }

    /// A list of weights, scaled so that their sum is 1.
    pub fn shares(&self, most: usize) -> Result<Vec<f64>> {
        let weight = |item: &Self| match item.value.as_f64() {
            Some(..0.0) => {
                Err(item.error(format!("a share cannot be negative, as {} is", item.value)))
            }
            _ => item.number(0.0..=1e9),
        };
        let weights = self.items(most)?.iter().map(weight).collect::<Result<Vec<_>>>()?;
        match weights.iter().sum::<f64>() {
            0.0 => Err(self.error("at least one share must be above 0")),
            total => Ok(weights.into_iter().map(|weight| weight / total).collect()),
        }
    }

    /// The entries of a list, or else the value itself.
    pub fn one_or_more(&self, most: usize) -> Result<Vec<Self>> {
        if self.value.is_array() { self.items(most) } else { Ok(vec![self.clone()]) }
    }

    pub fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn text(&self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn colour(&self) -> Result<[u8; 3]> {
        let digits = self.value.as_str().and_then(|text| text.strip_prefix('#'));
        let digits =
            digits.filter(|hex| hex.len() == 6 && hex.bytes().all(|c| c.is_ascii_hexdigit()));
        let number = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok());
        let [_, rgb @ ..] =
            number.ok_or_else(|| self.expected("a colour such as \"#c0392b\""))?.to_be_bytes();
        Ok(rgb)
    }

    /// The index of the word among `known`.
    pub fn choice(&self, known: &[&str]) -> Result<usize> {
        let word = self.text()?;
        let found = known
            .iter()
            .position(|&name| name == word)
            .or(known.iter().position(|name| plain(name) == plain(word)));
        found.ok_or_else(|| {
            self.error(format!(
                "`{word:.60}` is unknown; {}",
                suggestion(word, known.iter().copied())
            ))
        })
    }
}

/// A number of agents as people write it: `2500`, `250k`, `1.5M`.
pub fn parse_count(word: &str) -> std::result::Result<u32, String> {
    let plain = word.trim().to_lowercase().replace('_', "");
    let (digits, factor) = match (plain.strip_suffix('k'), plain.strip_suffix('m')) {
        (Some(digits), _) => (digits, 1e3),
        (_, Some(digits)) => (digits, 1e6),
        _ => (&plain[..], 1.0),
    };
    match digits.parse::<f64>().map(|number| number * factor) {
        Ok(count) if count > f64::from(limits::AGENTS) => {
            Err(format!("{word} is over the limit of {} agents", limits::AGENTS))
        }
        Ok(count) if count >= 0.0 && (count - count.round()).abs() < 1e-6 => {
            Ok(count.round() as u32)
        }
        _ => Err(format!("`{word}` is not a count such as 500, 250k or 1M")),
    }
}

/// Each table's `name`, or else its kind and number.
pub fn unique_names(nodes: &[Node], kind: &str) -> Result<Vec<String>> {
    let mut taken = HashSet::new();
    let name = |(index, node): (usize, &Node)| {
        let name = node
            .maybe("name", |name| name.text())?
            .map_or_else(|| format!("{kind} {index}"), str::to_owned);
        if taken.insert(name.clone()) {
            Ok(name)
        } else {
            Err(node.error(format!("the name `{name}` is taken by an earlier {kind}")))
        }
    };
    nodes.iter().enumerate().map(name).collect()
}
