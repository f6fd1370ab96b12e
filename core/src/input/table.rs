//! CSV as people and spreadsheets save it: any usual separator, titles, comments and blank rows.

use csv::StringRecord;

use super::Text;
use crate::Result;

/// Lines of title that may stand above the header.
const MOST_TITLE_LINES: usize = 20;

pub struct Table<'a> {
    text: &'a Text,
    pub header_line: usize,
    pub separator: u8,
    /// In lower case.
    pub names: Vec<String>,
}

impl<'a> Table<'a> {
    /// From the first line and separator that give names which `is_header` takes.
    pub fn find(text: &'a Text, is_header: impl Fn(&[String]) -> bool) -> Option<Self> {
        let candidates = (text.filled_lines().take(MOST_TITLE_LINES))
            .flat_map(|(number, _)| [b',', b';', b'\t', b'|', b' '].map(|mark| (number, mark)));
        let mut tables = candidates.filter_map(|(header_line, separator)| {
            let line = text.content.split('\n').nth(header_line - 1)?;
            let names = reader(line, separator).records().next()?.ok()?;
            let names = names.iter().map(str::to_lowercase).collect();
            Some(Self { text, header_line, separator, names })
        });
        tables.find(|table| is_header(&table.names))
    }

    /// The place of a column, which must not stand twice.
    pub fn column(&self, wanted: &str) -> Result<Option<usize>> {
        let mut places = (0..self.names.len()).filter(|&place| self.names[place] == wanted);
        match (places.next(), places.next()) {
            (only, None) => Ok(only),
            _ => Err((self.text)
                .error_on_line(self.header_line, format!("the column {wanted} stands twice"))),
        }
    }

    /// Each with the number of its line. `surplus` says what to do about one with too many fields.
    pub fn rows(&self, surplus: &str) -> impl Iterator<Item = Result<(usize, StringRecord)>> {
        let (text, header_line, columns) = (self.text, self.header_line, self.names.len());
        let body = text.content.splitn(header_line + 1, '\n').nth(header_line).unwrap_or_default();
        let is_filled = |row: &StringRecord| !row.iter().all(str::is_empty) && !is_comment(&row[0]);
        let rows = reader(body, self.separator).into_records();
        rows.filter(move |row| row.as_ref().map_or(true, is_filled)).map(move |row| {
            let row = row.map_err(|error| text.error(error))?;
            // The reader counts from where it stood, which may be before some blank lines.
            let (line, byte) =
                row.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let blank = body.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
            let line = header_line + line + blank;
            if row.iter().skip(columns).any(|field| !field.is_empty()) {
                let cause = format!("{} fields under {columns} columns; {surplus}", row.len());
                return Err(text.error_on_line(line, cause));
            }
            Ok((line, row))
        })
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// A spreadsheet's errors begin with `#` too, and must not drop their row unseen.
fn is_comment(field: &str) -> bool {
    field.starts_with('#') && field != "#N/A" && !field.ends_with(['!', '?'])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_spreadsheet_error_is_no_comment() {
        assert!(super::is_comment("# measured in May") && super::is_comment("#1"));
        assert!(!["#N/A", "#DIV/0!", "#NAME?", "1"].into_iter().any(super::is_comment));
    }
}
