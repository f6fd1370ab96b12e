//! Moving AI grid maps. The cell in column x of text row y is the square from (x, y) to (x+1, y+1).

use glam::DVec2;

use super::{
    Map, Options,
    raster::{Raster, check_size},
};
use crate::{Result, input::Source};

const HEIGHT: f32 = 3.0;

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let text = source.text()?;
    let mut lines = text.filled_lines();
    let (mut columns, mut rows) = (None, None);
    for (number, line) in lines.by_ref() {
        let size = |word: &str| {
            word.parse::<usize>().map_err(|_| {
                text.error_on_line(number, format!("`{word}` is not a number of cells"))
            })
        };
        match line.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["map"] => break,
            ["type", _] => {}
            ["width", word] => columns = Some(size(word)?),
            ["height", word] => rows = Some(size(word)?),
            _ => {
                return Err(
                    text.error_on_line(number, "expected `type`, `height`, `width` or `map`")
                );
            }
        }
    }
    let (columns, rows) =
        columns.zip(rows).ok_or_else(|| text.error("the header needs `height` and `width`"))?;
    check_size(columns, rows).map_err(|cause| text.error(cause))?;
    let mut heights = Vec::new();
    for (number, line) in lines {
        for (column, symbol) in (1..).zip(line.chars()) {
            heights.push(match symbol.to_ascii_uppercase() {
                '.' | 'G' | 'S' => 0.0,
                '@' | 'O' | 'T' | 'W' => HEIGHT,
                _ => {
                    return Err(text.error_on_line(
                        number,
                        format!("column {column}: {symbol:?} is none of . G S @ O T W"),
                    ));
                }
            });
        }
        if line.len() != columns {
            return Err(text.error_on_line(
                number,
                format!("the row has {} cells, but the width is {columns}", line.len()),
            ));
        } else if heights.len() > columns * rows {
            return Err(text.error_on_line(number, format!("more rows than the height of {rows}")));
        }
    }
    if heights.len() < columns * rows {
        return Err(
            text.error(format!("the file ends after {} of {rows} rows", heights.len() / columns))
        );
    }
    let raster = Raster {
        columns,
        heights,
        cell: DVec2::splat(options.scale.unwrap_or(1.0)),
        origin: DVec2::ZERO,
    };
    raster.into_map("Moving AI", options, true).map_err(|cause| text.error(cause))
}
