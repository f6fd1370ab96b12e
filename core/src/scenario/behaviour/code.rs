//! Where a behaviour's code comes from, and the way back from a place in it to the user's file.

use std::{path::PathBuf, sync::Arc};

use super::diagnostic::Diagnostic;
use crate::{
    Error, Result,
    input::{Source, Text},
    scenario::{
        document::{Document, SideFile},
        node::Node,
    },
};

const INLINE_KEY: &str = "behaviour.wgsl";

#[derive(Clone, Debug)]
pub struct Code {
    text: Arc<Text>,
    /// `None` if the scenario holds it.
    pub file: Option<PathBuf>,
}

impl Code {
    /// Reads it without checking it. A document that has none gives an empty one.
    pub fn read(document: &Document) -> Result<Self> {
        let inline = |text: &str| Self { text: Text::new(INLINE_KEY, text).into(), file: None };
        let table = Node::root(document).get("behaviour");
        let Some(table) = table.filter(|it| it.get("wgsl").or(it.get("file")).is_some()) else {
            return Ok(inline(""));
        };
        match table.one_of(&["wgsl", "file"])? {
            ("wgsl", node) => Ok(inline(&node.text()?.replace("\r\n", "\n"))),
            (_, node) => {
                let (path, text) =
                    document.code_file.clone().map_or_else(|| read_file(&node), Ok)?;
                Ok(Self { text, file: Some(path) })
            }
        }
    }

    /// For a document to keep.
    pub fn as_file(&self) -> Option<SideFile> {
        Some((self.file.clone()?, self.text.clone()))
    }

    pub fn text(&self) -> &str {
        &self.text.content
    }

    /// Says so if the file's encoding was a guess.
    pub fn warning(&self) -> Option<String> {
        self.text.warning()
    }

    /// An error that cites the line and the column of the file that the user wrote.
    pub fn error(&self, document: &Document, diagnostic: &Diagnostic) -> Error {
        let Diagnostic { offset, message } = diagnostic;
        match document.written(INLINE_KEY).filter(|_| self.file.is_none()) {
            Some((file, span)) => {
                let within = offset_in_literal(&file.content[span.clone()], *offset);
                file.error_at(span.start + within, message)
            }
            None => self.text.error_at(*offset, message),
        }
    }
}

fn read_file(name: &Node) -> Result<SideFile> {
    if cfg!(target_arch = "wasm32") {
        return Err(name.error("a browser cannot open a second file; put the code into `wgsl`"));
    }
    let path = name.document.resolve(name.text()?);
    let text = Source::read(&path).map_err(|error| name.error(error))?.text()?;
    Ok((path, text.into()))
}

/// The place in a TOML string, with its quotes and escapes, of a byte of the text that it stands for.
fn offset_in_literal(literal: &str, offset: usize) -> usize {
    let has_escapes = literal.starts_with('"');
    let mut rest = match ["\"\"\"", "'''"].iter().find_map(|quotes| literal.strip_prefix(quotes)) {
        Some(lines) => lines.strip_prefix('\n').unwrap_or(lines),
        None => literal.get(1..).unwrap_or_default(),
    };
    let mut passed = 0;
    while let Some(first) = rest.chars().next() {
        let (written, meant) = match rest.strip_prefix('\\').filter(|_| has_escapes) {
            Some(escape) => lengths_of_escape(escape),
            None => (first.len_utf8(), first.len_utf8()),
        };
        passed += meant;
        if passed > offset {
            break;
        }
        rest = rest.get(written..).unwrap_or_default();
    }
    literal.len() - rest.len()
}

/// The bytes that an escape takes with its backslash, and those that it stands for. `text` begins after the
/// backslash.
fn lengths_of_escape(text: &str) -> (usize, usize) {
    let digits = match text.chars().next() {
        Some('x') => 2,
        Some('u') => 4,
        Some('U') => 8,
        // At the end of a line, it takes out all the white space that follows.
        Some(' ' | '\t' | '\n') => return (1 + text.len() - text.trim_ascii_start().len(), 0),
        _ => return (2, 1),
    };
    let number = text.get(1..=digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    (2 + digits, number.and_then(char::from_u32).map_or(1, char::len_utf8))
}
