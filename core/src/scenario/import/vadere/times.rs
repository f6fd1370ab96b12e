//! Vadere's distributions of times, for waits and for the intervals of sources.

use serde_json::{Value, json};

use super::class;
use crate::scenario::{import::foreign::tabulated, node::SECONDS};

pub struct Times<'a> {
    /// In lower case, such as `constant`.
    pub kind: String,
    /// A table. Early releases have a list.
    parameters: &'a Value,
}

impl<'a> Times<'a> {
    pub fn new(kind: &Value, parameters: &'a Value) -> Self {
        let kind =
            class(kind.as_str().unwrap_or("constant")).to_lowercase().replace("distribution", "");
        Self { kind, parameters }
    }

    /// In seconds, if it is within the limits.
    pub fn parameter(&self, key: &str, index: usize) -> Option<f64> {
        self.parameters[key]
            .as_f64()
            .or(self.parameters[index].as_f64())
            .filter(|it| SECONDS.contains(it))
    }

    pub fn mean(&self) -> Option<f64> {
        match &self.kind[..] {
            "constant"
                if self.parameters["updateFrequency"].is_null() && self.parameters[0].is_null() =>
            {
                Some(1.0)
            }
            "constant" => self.parameter("updateFrequency", 0),
            "poisson" => self
                .parameter("numberPedsPerSecond", 0)
                .map(f64::recip)
                .filter(|it| SECONDS.contains(it)),
            "normal" | "negativeexponential" | "exponential" => self.parameter("mean", 0),
            _ => None,
        }
    }

    /// As the value of a key such as `wait`.
    pub fn draw(&self) -> Option<Value> {
        let mean = self.mean()?;
        Some(match &self.kind[..] {
            "constant" => mean.into(),
            "normal" => json!({ "mean": mean, "sd": self.parameter("sd", 1)? }),
            _ => tabulated(|share| -mean * (1.0 - share).ln()),
        })
    }

    /// Of a time series: when each interval begins, and its releases a second. The last one goes on.
    pub fn rates(&self) -> Option<Vec<[f64; 2]>> {
        let length = self
            .parameter("intervalLength", 0)
            .filter(|&length| self.kind == "timeseries" && length > 0.0)?;
        let counts = self.parameters["spawnsPerInterval"].as_array()?;
        (0_u32..)
            .zip(counts)
            .map(|(index, count)| Some([f64::from(index) * length, count.as_f64()? / length]))
            .collect()
    }
}
