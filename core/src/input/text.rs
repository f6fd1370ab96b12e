//! Text from bytes in any usual encoding, with `\n` line ends, and places within it.

use std::fmt::Display;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Source, limits};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub struct Text {
    pub name: String,
    pub content: String,
    /// The first line that was not UTF-8, in a file that was then taken for Windows-1252.
    guessed_from: Option<usize>,
}

impl Text {
    pub fn new(name: impl Display, content: impl Into<String>) -> Self {
        Self { name: name.to_string(), content: content.into(), guessed_from: None }
    }

    /// `declared` is the encoding that the file names for itself. It counts only if the file is not in Unicode.
    pub fn decode(source: &Source, declared: Option<&'static Encoding>) -> Result<Self> {
        let bytes = &source.bytes[..];
        if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
            return Err(source.error("the file is in UTF-32; save it as UTF-8"));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let fits = |page: &&'static Encoding| {
            page.decode_without_bom_handling_and_without_replacement(bytes).is_some()
        };
        let declared = declared.filter(|_| encoding == WINDOWS_1252).filter(fits);
        let guessed_from = (encoding == WINDOWS_1252 && declared.is_none()).then(|| {
            bytes[..Encoding::utf8_valid_up_to(bytes)].split(|&byte| byte == b'\n').count()
        });
        if let Some(line) = guessed_from
            && bytes.utf8_chunks().any(|run| !run.valid().is_ascii())
        {
            let cause = "this line is not in UTF-8, but other parts are; save the file as UTF-8";
            return Err(Error::input(format!("{}:{line}", source.path.display()), cause));
        }
        let (decoded, _) = declared.unwrap_or(encoding).decode_without_bom_handling(&bytes[mark..]);
        // 0x1a is the end-of-file mark of DOS programs.
        let trimmed = decoded.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        if trimmed.contains('\0') {
            return Err(source.error("the file is not text, nor in a binary format that is known"));
        }
        let content = match trimmed.contains('\r') {
            true => trimmed.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"),
            false => trimmed.to_owned(),
        };
        Ok(Self { guessed_from, ..Self::new(source.path.display(), content) })
    }

    /// A character that is cut in two, or a mix of encodings, does not stop it.
    pub(super) fn decode_head(source: &Source) -> Option<Self> {
        let bytes = &source.bytes[..source.bytes.len().min(1 << 16)];
        let head = guess(bytes).decode(bytes).0.replace('\r', "\n");
        let head = head.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        (!head.contains('\0')).then(|| Self::new(source.path.display(), head))
    }

    /// Says so if the encoding was a guess.
    pub fn warning(&self) -> Option<String> {
        self.guessed_from.map(|line| {
            format!(
                "{}:{line}: not UTF-8, so read as Windows-1252; if letters come out wrong, save it as UTF-8",
                self.name
            )
        })
    }

    /// The lines that hold something, trimmed, each with its number.
    pub fn filled_lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.content.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(&self.name, cause)
    }

    pub fn error_on_line(&self, line: usize, cause: impl Display) -> Error {
        Error::input(format!("{}:{line}", self.name), cause)
    }

    /// An error at a byte offset, which shows the line with a mark under the place.
    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        const CONTEXT: usize = 60;
        let (before, after) = self.content.split_at(self.content.floor_char_boundary(offset));
        let line = before.matches('\n').count() + 1;
        let head = before.rsplit('\n').next().unwrap_or_default();
        let column = head.chars().count();
        let tail = after.chars().take_while(|&c| c != '\n').take(CONTEXT);
        let shown: String = head.chars().skip(column.saturating_sub(CONTEXT)).chain(tail).collect();
        let shown = shown.replace(char::is_control, " ");
        let indent = " ".repeat(column.min(CONTEXT));
        Error::input(
            format!("{}:{line}:{}", self.name, column + 1),
            format!("{cause}\n  | {shown}\n  | {indent}^"),
        )
    }

    /// Refuses brackets nested so deeply that a recursive parser would run out of stack.
    pub fn check_nesting(&self) -> Result<()> {
        let (mut depth, mut quoted, mut escaped) = (0_usize, false, false);
        for (offset, byte) in self.content.bytes().enumerate() {
            match byte {
                _ if escaped => escaped = false,
                b'\\' if quoted => escaped = true,
                b'"' => quoted = !quoted,
                b'(' | b'[' | b'{' if !quoted => depth += 1,
                b')' | b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > limits::NESTING {
                let cause = format!("brackets nest deeper than the limit of {}", limits::NESTING);
                return Err(self.error_at(offset, cause));
            }
        }
        Ok(())
    }
}

/// Every format read here begins in ASCII, so a zero in the first two bytes means UTF-16.
fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// A finite number, with a decimal point or comma, a typographic minus or a Fortran exponent.
pub fn parse_number(word: &str) -> Option<f64> {
    let word = word.trim();
    let respelt = || word.replace(',', ".").replace('−', "-").replace(['d', 'D'], "e").parse();
    word.parse::<f64>().or_else(|_| respelt()).ok().filter(|number| number.is_finite())
}

/// The one of `known` that a word is most likely a misspelling of, if any is near enough.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&word, name);
    known
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|best| likeness(best) > 0.78)
}

/// What to tell someone who wrote `word` where one of `known` belongs.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    match closest(word, known.iter().copied()) {
        Some(best) => format!("did you mean `{best}`?"),
        None if known.is_empty() => "there is none to choose from".into(),
        None => format!("expected one of: {}", known.join(", ")),
    }
}

/// In the pattern, `*` stands for any letters.
pub fn matches_pattern(pattern: &str, name: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(rest) = parts.next().and_then(|first| name.strip_prefix(first)) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    let between = |rest| parts.try_fold(rest, |rest: &str, part| Some(rest.split_once(part)?.1));
    rest.strip_suffix(last).and_then(between).is_some()
}

/// Keys and names are the same in any letter case, and with `-` or `_`.
pub fn plain(word: &str) -> String {
    word.trim().to_lowercase().replace(['-', ' '], "_")
}

/// Which of some names a program's or a command's argument is.
pub fn index_among<'a>(
    argument: &str,
    name: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<usize> {
    let names: Vec<_> = names.into_iter().collect();
    let exact = names.iter().position(|known| *known == name);
    let found = exact.or_else(|| names.iter().position(|known| plain(known) == plain(name)));
    found.ok_or_else(|| {
        Error::input(argument, format!("`{name}` is unknown; {}", suggestion(name, names)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: impl Into<Vec<u8>>) -> String {
        Source::new("file", bytes).unwrap().text().unwrap().content
    }

    #[test]
    fn every_usual_encoding_and_line_end_gives_the_same_text() {
        let clean = "name = \"Café\"\nx = 1\n";
        let units = |text: &str| text.encode_utf16().collect::<Vec<_>>().into_iter();
        let marked = format!("\u{feff}{clean}");
        assert_eq!(decoded(marked.clone()), clean);
        assert_eq!(decoded(units(&marked).flat_map(u16::to_le_bytes).collect::<Vec<_>>()), clean);
        assert_eq!(decoded(units(clean).flat_map(u16::to_be_bytes).collect::<Vec<_>>()), clean);
        assert_eq!(decoded(WINDOWS_1252.encode(clean).0), clean);
        assert_eq!(decoded(clean.replace('\n', "\r\n")), clean);
        assert_eq!(decoded(clean.replace('\n', "\r")), clean);
    }

    #[test]
    fn only_a_guess_at_the_encoding_is_warned_of() {
        let warning = |bytes: &[u8]| Source::new("file", bytes).unwrap().text().unwrap().warning();
        assert!(
            warning(b"a\nCaf\xe9").unwrap().starts_with("file:2: not UTF-8, so read as Windows")
        );
        assert_eq!(warning("a\nCafé".as_bytes()), None);
    }

    #[test]
    fn a_mix_of_encodings_is_refused_with_its_line() {
        let mixed = ["a = 'é'\nb = '".as_bytes(), b"\xe9'"].concat();
        let error = Source::new("file", mixed).unwrap().text().unwrap_err().to_string();
        assert!(error.contains("file:2") && error.contains("UTF-8"), "{error}");
    }

    #[test]
    fn numbers_are_read_as_people_write_them_and_must_be_finite() {
        for word in ["-1.5", " -1,5 ", "−1.5", "-0.15D1"] {
            assert_eq!(parse_number(word), Some(-1.5), "{word}");
        }
        for word in ["nan", "inf", "1e999", "1,2,3", ""] {
            assert_eq!(parse_number(word), None, "{word}");
        }
    }
}
