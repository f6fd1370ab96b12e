//! Makes the plots and prints the tables of docs/validation.md.
//!
//!     cargo run --release --example validation

mod experiments;
mod guidelines;
mod lab;
mod parties;

use std::path::Path;

use experiments::{
    BOTTLENECKS, CORRIDOR, FLOWS, STAIRS, at_entrance, bottleneck_flow, corridor_speed, stair_flow,
    urgent_wide_flow,
};
use guidelines::GUIDELINES;
use lab::{Lab, MODELS, mean, spread};
use rayon::prelude::*;
use throng::{
    Gpu, Result,
    unstable::{Series, plot},
};

const SEEDS: u32 = 5;

fn main() -> Result<()> {
    let gpu = Gpu::new()?;
    let images = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images");
    println!("On {}\n", gpu.name());

    let densities = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0];
    let mut speeds = compare(&gpu, "Persons/m²", &densities, &CORRIDOR, corridor_speed)?;
    let weidmann = (2..=45)
        .map(|tenths| f64::from(tenths) / 10.0)
        .map(|rho| (rho, 1.34 * (1.0 - (-1.913 * (1.0 / rho - 1.0 / 5.4)).exp())));
    speeds.push(("Weidmann's curve".into(), weidmann.collect(), Vec::new()));
    let axes = ["persons/m²", "m/s"];
    plot(&images.join("speed-density.svg"), "Speed against density", axes, speeds)?;

    let widths = [0.8, 1.0, 1.2, 1.6, 2.0, 2.5, 3.0];
    let flow = |lab: &Lab, width| bottleneck_flow(lab, width, 0.05);
    let flows = compare(&gpu, "Width, m", &widths, &BOTTLENECKS, flow)?;
    let axes = ["width, m", "persons per second"];
    plot(&images.join("flow-width.svg"), "Flow against width", axes, flows)?;
    let halved = repeat(&gpu, |lab| bottleneck_flow(lab, 1.2, 0.025))?;
    println!("At 1.2 m, with half the time step: {}\n", cells(&halved));

    heading("Persons per second", "measured");
    for (name, experiment, measured) in FLOWS {
        println!("| {name} | {measured} | {} |", cells(&repeat(&gpu, experiment)?));
    }

    println!();
    heading("Urgency", "Figure");
    for urgency in [0.0, 1.0] {
        let both = repeat(&gpu, |lab| at_entrance(lab, urgency))?;
        for (index, name) in
            ["Persons/m² before 0.5 m", "Persons per second through 0.5 m"].iter().enumerate()
        {
            let figures: Vec<Vec<_>> =
                both.iter().map(|seeds| seeds.iter().map(|it| it[index]).collect()).collect();
            println!("| {urgency} | {name} | {} |", cells(&figures));
        }
        let wide = repeat(&gpu, |lab| urgent_wide_flow(lab, urgency))?;
        println!("| {urgency} | Persons per second through 3 m | {} |", cells(&wide));
    }

    println!();
    heading("Persons per metre and second", "Weidmann");
    for (name, height, measured) in STAIRS {
        println!(
            "| {name} | {measured} | {} |",
            cells(&repeat(&gpu, |lab| stair_flow(lab, height))?)
        );
    }

    println!();
    heading("Figure", "measured");
    let all = repeat(&gpu, parties::figures)?;
    for (index, (name, range)) in parties::MEASURED.iter().enumerate() {
        let figures: Vec<Vec<_>> =
            all.iter().map(|seeds| seeds.iter().map(|it| it[index]).collect()).collect();
        println!("| {name} | {} to {} | {} |", range.start(), range.end(), cells(&figures));
    }

    println!();
    heading("Test", "Figures");
    for (name, meaning, test) in GUIDELINES {
        let findings = repeat(&gpu, test)?;
        let cells: Vec<_> = findings.iter().map(|findings| verdict(findings)).collect();
        println!("| {name} | {meaning} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// For each model, the results of all seeds.
fn repeat<T: Send>(gpu: &Gpu, run: impl Fn(&Lab) -> Result<T> + Sync) -> Result<Vec<Vec<T>>> {
    let seeds = |model| (1..=SEEDS).map(|seed| run(&Lab { gpu, model, seed })).collect();
    MODELS.into_par_iter().map(seeds).collect()
}

fn heading(first: &str, second: &str) {
    println!("| {first} | {second} | {} |\n|---|---|---|---|", MODELS.join(" | "));
}

fn mean_and_spread(values: &[f64]) -> String {
    let digits = if mean(values) < 10.0 { 2 } else { 0 };
    format!("{:.digits$} ± {:.digits$}", mean(values), spread(values))
}

fn cells(results: &[Vec<f64>]) -> String {
    results.iter().map(|values| mean_and_spread(values)).collect::<Vec<_>>().join(" | ")
}

fn verdict(findings: &[guidelines::Finding]) -> String {
    let figure = |index: usize| {
        mean_and_spread(&findings.iter().map(|(figures, _)| figures[index]).collect::<Vec<_>>())
    };
    let figures = (0..findings[0].0.len()).map(figure).collect::<Vec<_>>().join(", ");
    match findings.iter().filter(|(_, holds)| !holds).count() {
        0 => figures,
        failed => format!("{figures}; **fails** for {failed} of {SEEDS} seeds"),
    }
}

/// Prints a table of both models beside the measured values, and gives the same as curves.
fn compare(
    gpu: &Gpu,
    input_name: &str,
    inputs: &[f64],
    measured: &[(f64, f64)],
    experiment: impl Fn(&Lab, f64) -> Result<f64> + Sync,
) -> Result<Vec<Series>> {
    heading(input_name, "measured");
    let mut curves = MODELS.map(|_| Vec::new());
    for &input in inputs {
        let results = repeat(gpu, |lab| experiment(lab, input))?;
        let known = measured.iter().find(|(x, _)| *x == input);
        let known = known.map_or(String::new(), |(_, y)| format!("{y:.2}"));
        println!("| {input} | {known} | {} |", cells(&results));
        for (curve, values) in curves.iter_mut().zip(results) {
            curve.push((input, mean(&values)));
        }
    }
    println!();
    let models = MODELS.into_iter().zip(curves);
    let series = models.map(|(model, points)| (model.to_owned(), points.clone(), points));
    Ok(series.chain([("measured".into(), Vec::new(), measured.to_vec())]).collect())
}
