//! A rough division of WGSL into tokens, for the checks that come before the parser.

/// A word, a number or one other character, with its offset.
pub type Token<'a> = (usize, &'a str);

/// Comments and white space are left out.
pub fn tokens(code: &str) -> Vec<Token<'_>> {
    const LINE_ENDS: [char; 7] = ['\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
    let is_space = |c: char| c.is_whitespace() || ['\u{200e}', '\u{200f}'].contains(&c);
    let is_in_word = |c: char| c == '_' || !(c.is_ascii_punctuation() || is_space(c));
    let (mut tokens, mut rest, mut open_comments) = (Vec::new(), code, 0);
    while let Some(first) = rest.chars().next() {
        let end_at = |is_end: &dyn Fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
        let length = if rest.starts_with("/*") {
            open_comments += 1;
            2
        } else if open_comments > 0 && rest.starts_with("*/") {
            open_comments -= 1;
            2
        } else if open_comments > 0 || is_space(first) {
            first.len_utf8()
        } else if rest.starts_with("//") {
            end_at(&|c| LINE_ENDS.contains(&c))
        } else {
            let length = match first {
                '0'..='9' => end_at(&|c| !is_in_word(c) && c != '.').min(32),
                _ => end_at(&|c| !is_in_word(c)).max(1),
            };
            let length = rest.ceil_char_boundary(length);
            tokens.push((code.len() - rest.len(), &rest[..length]));
            length
        };
        rest = &rest[length..];
    }
    tokens
}
