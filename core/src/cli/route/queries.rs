//! A file of route queries, as people and spreadsheets save it.

use glam::DVec2;

use crate::{
    Result,
    input::{Table, Text, parse_number},
    map::check_coordinate,
};

pub const COLUMNS: [&str; 4] = ["sx", "sy", "gx", "gy"];

pub fn read(text: &Text) -> Result<Vec<[DVec2; 2]>> {
    let has_all = |names: &[String]| COLUMNS.iter().all(|wanted| names.iter().any(|n| n == wanted));
    let table = Table::find(text, has_all)
        .ok_or_else(|| text.error("no header with the columns sx, sy, gx and gy"))?;
    let places = COLUMNS.iter().filter_map(|name| table.column(name).transpose());
    let (places, mut queries) = (places.collect::<Result<Vec<_>>>()?, Vec::new());
    for row in table.rows("with decimal commas, separate by semicolons") {
        let (line, record) = row?;
        let refuse = |cause: String| text.error_on_line(line, cause);
        let number = |column: usize| {
            let field = record.get(places[column]).unwrap_or_default();
            let could_be_thousands = table.separator == b','
                && field.rsplit_once(',').is_some_and(|(_, end)| end.len() == 3);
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
