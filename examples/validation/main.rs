//! Makes the plots and prints the tables of docs/validation.md.
//!
//!     cargo run --release --example validation

mod experiments;

use std::path::Path;

use experiments::{Lab, MODELS, RIMEA};
use throng::{
    Gpu, Result,
    unstable::{Series, plot},
};

/// Persons/m² against metres a second, in the Jülich corridor experiments.
const CORRIDOR: [(f64, f64); 4] = [(0.5, 1.34), (1.0, 1.22), (2.0, 0.7), (3.0, 0.34)];
/// Metres of width against persons per second; docs/validation.md names the studies.
const BOTTLENECKS: [(f64, f64); 3] = [(0.8, 1.35), (1.2, 2.27), (3.0, 7.18)];

fn main() -> Result<()> {
    let gpu = Gpu::new()?;
    let (labs, images) = (
        MODELS.map(|model| Lab { gpu: &gpu, model }),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images"),
    );
    println!("On {}\n", gpu.name());

    let densities = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0];
    let mut speeds = compare(&labs, "Persons/m²", &densities, &CORRIDOR, Lab::speed_at)?;
    let weidmann = (2..=45)
        .map(|tenths| f64::from(tenths) / 10.0)
        .map(|rho| (rho, 1.34 * (1.0 - (-1.913 * (1.0 / rho - 1.0 / 5.4)).exp())));
    speeds.push(("Weidmann's curve".into(), weidmann.collect(), Vec::new()));
    plot(
        &images.join("speed-density.svg"),
        "Speed against density",
        ["persons/m²", "m/s"],
        speeds,
    )?;

    let flows = compare(
        &labs,
        "Width, m",
        &[0.8, 1.0, 1.2, 1.6, 2.0, 2.5, 3.0],
        &BOTTLENECKS,
        |lab, width| lab.flow_through(width, 0.05),
    )?;
    plot(
        &images.join("flow-width.svg"),
        "Flow against width",
        ["width, m", "persons per second"],
        flows,
    )?;
    for lab in &labs {
        let (whole, half) = (lab.flow_through(1.2, 0.05)?, lab.flow_through(1.2, 0.025)?);
        println!(
            "{}: halving the time step changes the flow at 1.2 m by {:+.1} %",
            lab.model,
            100.0 * (half / whole - 1.0)
        );
    }

    println!("\n| Test | {} |\n|---|---|---|", MODELS.join(" | "));
    for (name, test) in RIMEA {
        let findings = labs.iter().map(|lab| {
            test(lab).map(|(text, holds)| if holds { text } else { format!("**fails**: {text}") })
        });
        println!("| {name} | {} |", findings.collect::<Result<Vec<_>>>()?.join(" | "));
    }
    Ok(())
}

/// Prints a table of both models beside the measured values, and gives the same as curves.
fn compare<'a>(
    labs: &[Lab<'a>],
    heading: &str,
    inputs: &[f64],
    measured: &[(f64, f64)],
    experiment: impl Fn(&Lab<'a>, f64) -> Result<f64>,
) -> Result<Vec<Series>> {
    let row = |name: &str, points: &[(f64, f64)]| {
        let cell = |input: &f64| {
            points
                .iter()
                .find(|(x, _)| x == input)
                .map_or(String::new(), |(_, y)| format!("{y:.2}"))
        };
        println!("| {name} | {} |", inputs.iter().map(cell).collect::<Vec<_>>().join(" | "));
    };
    println!(
        "| {heading} | {} |\n|---|{}",
        inputs.iter().map(f64::to_string).collect::<Vec<_>>().join(" | "),
        "---|".repeat(inputs.len())
    );
    let mut curves = Vec::new();
    for lab in labs {
        let points = inputs
            .iter()
            .map(|&input| Ok((input, experiment(lab, input)?)))
            .collect::<Result<Vec<_>>>()?;
        row(lab.model, &points);
        curves.push((lab.model.to_owned(), points.clone(), points));
    }
    row("measured", measured);
    println!();
    curves.push(("measured".into(), Vec::new(), measured.to_vec()));
    Ok(curves)
}
