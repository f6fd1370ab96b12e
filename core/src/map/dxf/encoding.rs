//! The text of a DXF file. Before release 2007 it is in the code page that its header names, and other characters
//! are written as escapes.

use encoding_rs::Encoding;

use super::binary;
use crate::{
    Result,
    input::{Source, Text},
};

/// Also gives a warning if the encoding had to be guessed.
pub fn text_of(source: &Source) -> Result<(Text, Option<String>)> {
    let unpacked = source.bytes.strip_prefix(binary::SENTINEL);
    let unpacked =
        unpacked.map(|bytes| Source { path: source.path.clone(), bytes: binary::as_text(bytes) });
    let source = unpacked.as_ref().unwrap_or(source);
    let name = code_page_name(source);
    let mut text = Text::decode(source, name.as_deref().and_then(code_page))?;
    if text.content.contains("\\U+") || text.content.contains("\\M+") {
        text.content = unescaped(&text.content);
    }
    let warning = text.warning().map(|_| {
        let cause = name.map_or("it names no code page".into(), |name| format!("its code page `{name:.20}` is unknown or does not fit"));
        format!("{cause}, so it is read as Windows-1252; if names come out wrong, save it as DXF 2007 or later")
    });
    Ok((text, warning))
}

fn code_page_name(source: &Source) -> Option<String> {
    let head = source.head()?;
    let mut lines = head.filled_lines().map(|(_, line)| line);
    lines.find(|line| line.eq_ignore_ascii_case("$DWGCODEPAGE"))?;
    lines.nth(1).map(str::to_uppercase)
}

fn code_page(name: &str) -> Option<&'static Encoding> {
    let label = match name.trim_start_matches("ANSI_").trim_start_matches("DOS") {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        number if number.parse::<u16>().is_ok() => format!("windows-{number}"),
        other => other.replace('_', "-"),
    };
    Encoding::for_label(label.as_bytes()).filter(|page| page.is_ascii_compatible())
}

/// `\U+XXXX` is a Unicode character, and `\M+NXXXX` two bytes of the N-th East Asian code page.
fn unescaped(text: &str) -> String {
    let unicode = |piece: &str| {
        let digits = piece.strip_prefix("U+")?.get(..4)?;
        Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, 6))
    };
    let multibyte = |piece: &str| {
        let digits = piece.strip_prefix("M+")?;
        let page = ["932", "950", "949", "1361", "936"]
            .get(digits.get(..1)?.parse::<usize>().ok()?.checked_sub(1)?)?;
        let bytes = u16::from_str_radix(digits.get(1..5)?, 16).ok()?.to_be_bytes();
        Some((
            code_page(page)?
                .decode_without_bom_handling_and_without_replacement(&bytes)?
                .chars()
                .next()?,
            7,
        ))
    };
    let mut pieces = text.split('\\');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escape =
            unicode(piece).or_else(|| multibyte(piece)).filter(|(letter, _)| !letter.is_control());
        let (letter, length) = escape.unwrap_or(('\\', 0));
        plain.push(letter);
        plain.push_str(&piece[length..]);
    }
    plain
}
