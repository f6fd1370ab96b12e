//! Refuses code that is too large for the WGSL parser to see.
//!
//! The parser recurses over expressions and `else` branches, and copies a constant wherever it is used. So a
//! short text could exhaust its stack or its memory, before any other check has run.

use std::collections::HashMap;

use super::{
    diagnostic::Diagnostic,
    tokens::{Token, tokens},
};
use crate::input::limits::CODE_BYTES;

/// In one statement.
const MOST_OPERATORS: usize = 200;
/// Of each of these in the whole code.
const COUNTED_WORDS: [&str; 4] = ["else", "const", "alias", "struct"];
const MOST_OF_A_WORD: usize = 128;
/// With each constant written out wherever it is used.
const MOST_TOKENS: usize = 100_000;

pub(super) fn check(code: &str) -> Result<(), Diagnostic> {
    if code.len() > CODE_BYTES {
        let message = format!("the code is longer than the limit of {} KiB", CODE_BYTES >> 10);
        return Err(Diagnostic::new(0, message));
    }
    let tokens = tokens(code);
    for word in COUNTED_WORDS {
        let mut uses = tokens.iter().filter(|(_, text)| *text == word);
        if let Some(&(offset, _)) = uses.nth(MOST_OF_A_WORD) {
            let message = format!("the code may have `{word}` at most {MOST_OF_A_WORD} times");
            return Err(Diagnostic::new(offset, message));
        }
    }
    let statements: Vec<_> = tokens.split(|(_, text)| [";", "{", "}"].contains(text)).collect();
    let (sizes, mut total) = (sizes_of_constants(&statements), 0);
    for statement in statements {
        let is_operator = |(_, text): &&Token| text.starts_with(|c| "+-*/%&|^<>!~.[(".contains(c));
        if let Some(&(offset, _)) = statement.iter().filter(is_operator).nth(MOST_OPERATORS) {
            let message = format!(
                "this statement has more than {MOST_OPERATORS} operators and brackets; split it"
            );
            return Err(Diagnostic::new(offset, message));
        }
        total += size_of(statement, &sizes);
        if total > MOST_TOKENS {
            let message = format!(
                "with its constants written out, the code is over the limit of {MOST_TOKENS} words"
            );
            return Err(Diagnostic::new(statement[0].0, message));
        }
    }
    Ok(())
}

/// Constants may be used before they are declared, so each pass over them settles at least one more.
fn sizes_of_constants<'a>(statements: &[&[Token<'a>]]) -> HashMap<&'a str, usize> {
    let declared = |statement: &[Token<'a>]| {
        let keyword = statement.iter().position(|(_, text)| *text == "const")?;
        Some((statement.get(keyword + 1)?.1, statement[keyword + 2..].to_vec()))
    };
    let constants: Vec<_> = statements.iter().filter_map(|it| declared(it)).collect();
    let mut sizes = HashMap::new();
    for (name, value) in constants.iter().cycle().take(constants.len().pow(2)) {
        let size = size_of(value, &sizes).max(sizes.get(name).copied().unwrap_or(0));
        sizes.insert(*name, size);
    }
    sizes
}

fn size_of(tokens: &[Token], sizes: &HashMap<&str, usize>) -> usize {
    let each = tokens.iter().map(|(_, text)| sizes.get(text).copied().unwrap_or(1));
    each.fold(0, |sum, size| (sum + size).min(MOST_TOKENS + 1))
}
