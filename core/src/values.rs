//! Text and numbers as results show them.

/// A user's text as a CSV field that no spreadsheet takes for a formula.
pub fn inert(text: &str) -> String {
    let is_formula =
        text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// Rounded, so that results show no digits that mean nothing.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}

/// With three significant digits, or all that stand before the point.
pub fn three_digits(value: f64) -> String {
    let decimals = if value != 0.0 { 2.0 - (value.abs() * 1.0005).log10().floor() } else { 0.0 };
    format!("{value:.*}", decimals.max(0.0) as usize)
}

/// With a comma between the thousands.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[test]
fn small_and_large_times_keep_three_digits() {
    let shown = [0.0, 0.002_147, -0.5, 9.9996, 31.84, 1234.6].map(three_digits);
    assert_eq!(shown, ["0", "0.00215", "-0.500", "10.0", "31.8", "1235"]);
}
