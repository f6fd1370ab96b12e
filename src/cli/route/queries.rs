//! A file of route queries, as people and spreadsheets save it.

use glam::DVec2;

use crate::{
    Result,
    input::{Text, parse_number},
    map::check_coordinate,
};

pub const COLUMNS: [&str; 4] = ["sx", "sy", "gx", "gy"];
/// Lines of title that may stand above the header.
const MOST_TITLE_LINES: usize = 20;

pub fn read(text: &Text) -> Result<Vec<[DVec2; 2]>> {
    let candidates = text
        .filled_lines()
        .take(MOST_TITLE_LINES)
        .flat_map(|line| [b',', b';', b'\t', b'|', b' '].map(|separator| (line, separator)));
    let mut headers = candidates.filter_map(|((number, _), separator)| {
        let line = text.content.split('\n').nth(number - 1)?;
        let names: Vec<_> =
            reader(line, separator).records().next()?.ok()?.iter().map(str::to_lowercase).collect();
        let places: Option<Vec<_>> =
            COLUMNS.iter().map(|wanted| names.iter().position(|name| name == wanted)).collect();
        Some((number, separator, places?, names))
    });
    let (header_line, separator, places, names) =
        headers.next().ok_or_else(|| text.error("no header with the columns sx, sy, gx and gy"))?;
    if let Some(doubled) =
        COLUMNS.iter().find(|wanted| names.iter().filter(|name| name == wanted).count() > 1)
    {
        return Err(text.error_on_line(header_line, format!("the column {doubled} stands twice")));
    }

    let body = text.content.splitn(header_line + 1, '\n').nth(header_line).unwrap_or_default();
    let mut queries = Vec::new();
    for record in reader(body, separator).records() {
        let record = record.map_err(|error| text.error(error))?;
        // The reader counts from where it stood, which may be before some blank lines.
        let (line, byte) =
            record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = body.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let refuse = |cause: String| text.error_on_line(header_line + line + blank_lines, cause);
        if record.iter().all(str::is_empty) || is_comment(&record[0]) {
            continue;
        } else if record.iter().skip(names.len()).any(|field| !field.is_empty()) {
            return Err(refuse(format!(
                "{} fields under {} columns; with decimal commas, separate by semicolons",
                record.len(),
                names.len()
            )));
        }
        let number = |column: usize| {
            let field = record.get(places[column]).unwrap_or_default();
            let could_be_thousands =
                separator == b',' && field.rsplit_once(',').is_some_and(|(_, end)| end.len() == 3);
            match parse_number(field) {
                Some(_) if could_be_thousands => Err(refuse(format!(
                    "{}: the comma in `{field}` may mark decimals or thousands; use a point",
                    COLUMNS[column]
                ))),
                found => found.ok_or_else(|| {
                    refuse(format!("{}: `{field:.40}` is not a number", COLUMNS[column]))
                }),
            }
        };
        let end = |first| {
            check_coordinate(DVec2::new(number(first)?, number(first + 1)?)).map_err(refuse)
        };
        queries.push([end(0)?, end(2)?]);
    }
    Ok(queries)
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
