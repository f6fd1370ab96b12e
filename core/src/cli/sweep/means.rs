//! The mean of each figure over the seeds, with its confidence interval, as a table to read.

use super::table::{LEADING, TRAILING, Table, VARIED};

/// Combinations side by side.
const MOST_COLUMNS: usize = 4;

/// The 97.5th percentile of Student's t distribution. From 6 degrees of freedom, it is Fisher's expansion, which is
/// good to 0.1 %.
fn student_t(degrees: usize) -> f64 {
    let n = degrees as f64;
    let expansion = 1.959_964 + 2.372_271 / n + 2.822_499 / n.powi(2) + 2.555_85 / n.powi(3);
    [12.706, 4.303, 3.182, 2.776, 2.571].get(degrees - 1).copied().unwrap_or(expansion)
}

/// The mean, and the half width of its 95 % confidence interval if there are two values or more.
fn mean_and_margin(values: &[f64]) -> (f64, Option<f64>) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (mean, (values.len() > 1).then(|| student_t(values.len() - 1) * (variance / count).sqrt()))
}

/// A figure that only some of the runs have says of how many it is the mean.
fn cell(rows: &[Vec<String>], column: usize) -> String {
    let values: Vec<f64> = rows.iter().filter_map(|row| row[column].parse().ok()).collect();
    if values.is_empty() {
        return "-".into();
    }
    let (mean, margin) = mean_and_margin(&values);
    let decimals = if mean.abs() >= 10.0 { 1 } else { 2 };
    let margin = margin.map(|margin| format!(" ± {margin:.decimals$}")).unwrap_or_default();
    let count =
        if values.len() < rows.len() { format!(" ({} runs)", values.len()) } else { String::new() };
    format!("{mean:.decimals$}{margin}{count}")
}

/// A line for each figure, or for `only` that column, and a column for each combination of the varied values.
pub fn describe(table: &Table, only: Option<usize>) -> String {
    let varied = LEADING.len()
        ..LEADING.len() + table.header.iter().filter(|name| name.starts_with(VARIED)).count();
    let combinations: Vec<_> =
        table.rows.chunk_by(|a, b| a[varied.clone()] == b[varied.clone()]).collect();
    let is_shown = |&column: &usize| {
        only.map_or(table.rows.iter().any(|row| !row[column].is_empty()), |only| only == column)
    };
    let figures: Vec<_> =
        (varied.end..table.header.len() - TRAILING.len()).filter(is_shown).collect();
    let mut text = String::from("Means over the seeds, ± half of the 95 % confidence interval\n");
    for block in combinations.chunks(MOST_COLUMNS) {
        let line = |name: &str, field: &dyn Fn(&[Vec<String>]) -> String| {
            std::iter::once(name.to_owned())
                .chain(block.iter().map(|rows| field(rows)))
                .collect::<Vec<_>>()
        };
        let heads = varied.clone().map(|column| {
            line(&table.header[column][VARIED.len()..], &|rows| rows[0][column].clone())
        });
        let lines: Vec<_> = heads
            .chain([line("runs", &|rows| rows.len().to_string())])
            .chain(
                figures
                    .iter()
                    .map(|&column| line(&table.header[column], &|rows| cell(rows, column))),
            )
            .collect();
        let widest = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..=block.len()).map(widest).collect();
        for line in &lines {
            let fields: Vec<_> =
                line.iter().zip(&widths).map(|(field, width)| format!("{field:width$}")).collect();
            text += &format!("\n{}", fields.join("   ").trim_end());
        }
        text += "\n";
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_those_of_the_printed_tables() {
        for (degrees, printed) in [(1, 12.706), (6, 2.447), (10, 2.228), (29, 2.045), (120, 1.980)]
        {
            assert!((student_t(degrees) / printed - 1.0).abs() < 1e-3, "{degrees}");
        }
        // The standard deviation is √2.5.
        let (mean, margin) = mean_and_margin(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert!(mean == 3.0 && (margin.unwrap() - 1.963).abs() < 1e-3);
        assert_eq!(mean_and_margin(&[7.0]), (7.0, None));
    }
}
