//! Values as USD's text format writes them.

use std::{
    fmt::{self, Display, Write as _},
    io::{self, Write},
};

use crate::output::trajectory::four_decimals;

/// Any text as a string literal.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_char('"')?;
        for letter in self.0.chars() {
            match letter {
                '"' | '\\' => write!(out, "\\{letter}")?,
                // USD's strings end at a zero.
                '\0' => out.write_char(char::REPLACEMENT_CHARACTER)?,
                _ if letter.is_ascii_control() => write!(out, "\\{:03o}", u32::from(letter))?,
                _ => out.write_char(letter)?,
            }
        }
        out.write_char('"')
    }
}

/// The name of a prim for one of several things that the user has named. The number keeps it unique.
pub fn prim_name(kind: &str, index: usize, name: &str) -> String {
    let letters = name.chars().take(40).map(|it| if it.is_ascii_alphanumeric() { it } else { '_' });
    format!("{kind}_{index}_{}", letters.collect::<String>())
}

/// Writes `[a, b, c]`, and ends no line.
pub fn write_list<T>(
    out: &mut impl Write,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Vec<u8>, T),
) -> io::Result<()> {
    let mut text = vec![b'['];
    for item in items {
        text.extend(if text.len() > 1 { &b", "[..] } else { b"" });
        write(&mut text, item);
    }
    text.push(b']');
    out.write_all(&text)
}

pub fn integer(text: &mut Vec<u8>, number: impl itoa::Integer) {
    text.extend(itoa::Buffer::new().format(number).bytes());
}

pub fn tuple<const N: usize>(text: &mut Vec<u8>, numbers: [f64; N]) {
    for (index, number) in numbers.into_iter().enumerate() {
        text.extend(if index == 0 { &b"("[..] } else { b", " });
        if number == 0.0 { text.push(b'0') } else { four_decimals(text, number) }
    }
    text.push(b')');
}
