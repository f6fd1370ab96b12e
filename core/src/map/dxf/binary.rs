//! Binary DXF, written out as the text that it stands for. Strings keep their bytes.

use crate::input::limits;

pub const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// As far as the bytes make sense. A file that is cut short then lacks its end mark.
pub fn as_text(mut bytes: &[u8]) -> Vec<u8> {
    // Before release 13, a code is one byte.
    let (has_wide_codes, mut text) = (bytes.starts_with(&[0, 0]), Vec::new());
    while let Some((code, value)) =
        pair(&mut bytes, has_wide_codes).filter(|_| text.len() as u64 <= 4 * limits::FILE_BYTES)
    {
        text.extend(format!("{code}\n").bytes().chain(value).chain([b'\n']));
    }
    text
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn pair(bytes: &mut &[u8], has_wide_codes: bool) -> Option<(u16, Vec<u8>)> {
    let code = match if has_wide_codes { [u8::MAX] } else { take(bytes)? } {
        [u8::MAX] => u16::from_le_bytes(take(bytes)?),
        [code] => code.into(),
    };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            format!("{:e}", f64::from_le_bytes(take(bytes)?))
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(bytes)?).to_string()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(bytes)?).to_string(),
        160..=169 => i64::from_le_bytes(take(bytes)?).to_string(),
        290..=299 => u8::from_le_bytes(take(bytes)?).to_string(),
        310..=319 | 1004 => {
            let [length] = take(bytes)?;
            bytes.split_off(..usize::from(length)).map(|_| String::new())?
        }
        _ => {
            let length = bytes.iter().position(|&byte| byte == 0)?;
            let string = &bytes.split_off(..=length)?[..length];
            let on_one_line = |&byte: &u8| if b"\n\r".contains(&byte) { b' ' } else { byte };
            return Some((code, string.iter().map(on_one_line).collect()));
        }
    };
    Some((code, value.into_bytes()))
}
