//! The runs of a sweep: every combination of the varied values, for each seed.

use serde_json::Value;

use crate::{Error, Result, scenario::document::parse_value, values::rounded};

pub const MOST_RUNS: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct Axis {
    pub key: String,
    /// Each as written, and as a value.
    pub values: Vec<(String, Value)>,
}

pub struct Grid {
    pub axes: Vec<Axis>,
    pub seeds: u64,
    pub first_seed: u64,
    pub runs: usize,
}

impl Axis {
    /// `A,B,C`, or `FROM:TO:STEP` with both ends included.
    pub fn parse(key: &str, text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::input(format!("--vary {key}={text}"), cause);
        let numbers: Option<Vec<f64>> = text
            .split(':')
            .map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite()))
            .collect();
        let words = match numbers.as_deref() {
            Some(&[from, to, step]) => match ((to - from) / step + 1e-9).floor() {
                steps if steps >= MOST_RUNS as f64 && step != 0.0 => {
                    return Err(refuse(&format!("more values than the limit of {MOST_RUNS}")));
                }
                steps if steps >= 0.0 && step != 0.0 => (0..=steps as u32)
                    .map(|k| rounded(from + f64::from(k) * step, 10).to_string())
                    .collect(),
                _ => return Err(refuse("the step does not lead from FROM to TO")),
            },
            Some([_, _, ..]) => return Err(refuse("a range is FROM:TO:STEP")),
            _ => split_list(text),
        };
        if words.iter().any(String::is_empty) {
            return Err(refuse("a value is empty"));
        }
        let values =
            words.into_iter().map(|word| parse_value(key, &word).map(|value| (word, value)));
        Ok(Self { key: key.into(), values: values.collect::<Result<_>>()? })
    }
}

/// At the commas that are in no brackets or quotes.
fn split_list(text: &str) -> Vec<String> {
    let (mut depth, mut quoted) = (0, false);
    let at_comma = |letter: char| {
        quoted ^= letter == '"';
        depth += i32::from(!quoted)
            * (i32::from("[{(".contains(letter)) - i32::from("]})".contains(letter)));
        letter == ',' && depth == 0 && !quoted
    };
    text.split(at_comma).map(|word| word.trim().to_owned()).collect()
}

impl Grid {
    pub fn new(axes: Vec<Axis>, seeds: u64, first_seed: u64) -> Result<Self> {
        for (index, axis) in axes.iter().enumerate() {
            match () {
                _ if axis.key == "seed" => {
                    return Err(Error::input(
                        "--vary seed",
                        "seeds are given by --seeds N, and start at --seed",
                    ));
                }
                _ if axes[..index].iter().any(|other| other.key == axis.key) => {
                    return Err(Error::input(
                        format!("--vary {}", axis.key),
                        "the key is varied twice",
                    ));
                }
                _ => {}
            }
        }
        let runs =
            axes.iter().fold(seeds as usize, |runs, axis| runs.saturating_mul(axis.values.len()));
        if runs > MOST_RUNS {
            return Err(Error::input(
                "the sweep",
                format!("{runs} runs are over the limit of {MOST_RUNS}"),
            ));
        }
        Ok(Self { axes, seeds, first_seed, runs })
    }

    /// A run's value on each axis, and its seed. The seed changes fastest, and the first axis slowest.
    pub fn run(&self, run: usize) -> (Vec<&(String, Value)>, u64) {
        let (mut rest, mut values) = (run / self.seeds as usize, Vec::new());
        for axis in self.axes.iter().rev() {
            values.insert(0, &axis.values[rest % axis.values.len()]);
            rest /= axis.values.len();
        }
        (values, self.first_seed.wrapping_add(run as u64 % self.seeds))
    }
}
