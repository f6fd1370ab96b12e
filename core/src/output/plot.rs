//! Small charts, as SVG.

use std::path::Path;

use plotters::prelude::*;

use super::file::{Claims, Output, extension};
use crate::{Error, Result, values::rounded};

/// Okabe and Ito's colours, for white paper.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

#[derive(Default)]
pub struct Plot {
    pub title: String,
    pub axes: [String; 2],
    /// Both axes are logarithmic.
    pub is_logarithmic: bool,
    /// Names for the x values 0, 1, 2 and so on, where those are no numbers.
    pub categories: Vec<String>,
    pub curves: Vec<Curve>,
}

#[derive(Default)]
pub struct Curve {
    pub name: String,
    pub line: Vec<(f64, f64)>,
    pub dots: Vec<(f64, f64)>,
}

impl Plot {
    pub fn claim(claims: &mut Claims, path: &Path) -> Result<Output> {
        match extension(path).as_str() {
            "svg" => claims.create(path),
            _ => Err(Error::input(path.display(), "a plot is an SVG file, and ends in .svg")),
        }
    }

    pub fn write(&self, output: Output) -> Result<()> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|error| output.error(error.to_string()))?;
        output.finish_with(svg.as_bytes())
    }

    fn draw(&self, svg: &mut String) -> std::result::Result<(), Box<dyn std::error::Error>> {
        let scaled =
            |value: f64| if self.is_logarithmic { value.max(1e-12).log10() } else { value };
        let placed = |&(x, y): &(f64, f64)| (scaled(x), scaled(y));
        let points: Vec<_> = self
            .curves
            .iter()
            .flat_map(|curve| curve.line.iter().chain(&curve.dots))
            .map(placed)
            .collect();
        let range = |values: Vec<f64>| {
            let [low, high] =
                [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
            let margin = ((high - low) * 0.06).max(1e-3 * high.abs()).max(1e-9);
            low - margin..high + margin
        };
        let (xs, ys) = points.into_iter().unzip();
        let paper = SVGBackend::with_string(svg, (720, 440)).into_drawing_area();
        paper.fill(&WHITE)?;
        let mut builder = ChartBuilder::on(&paper);
        builder
            .caption(&self.title, ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(70);
        let mut chart = builder.build_cartesian_2d(range(xs), range(ys))?;
        let number = |value: &f64| match self.is_logarithmic {
            true => rounded(10_f64.powf(*value), 1 - value.floor() as i32).to_string(),
            false => rounded(*value, 6).to_string(),
        };
        let x_label = |value: &f64| match self.categories.get(value.round() as usize) {
            Some(name) if (value - value.round()).abs() < 1e-6 => name.clone(),
            _ if self.categories.is_empty() => number(value),
            _ => String::new(),
        };
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .x_label_formatter(&x_label)
            .y_label_formatter(&number);
        mesh.label_style(("sans-serif", 15))
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for (curve, colour) in self.curves.iter().zip(COLOURS.into_iter().cycle()) {
            chart.draw_series(LineSeries::new(
                curve.line.iter().map(placed),
                colour.stroke_width(2),
            ))?;
            let dots = chart.draw_series(
                curve.dots.iter().map(|point| Circle::new(placed(point), 4, colour.filled())),
            )?;
            if !curve.name.is_empty() {
                dots.label(&curve.name)
                    .legend(move |(x, y)| Circle::new((x + 10, y), 4, colour.filled()));
            }
        }
        // The legend goes in the upper corner that the first curve leaves free.
        let first = self.curves.first().map_or(&[][..], |curve| &curve.line[..]);
        let rises = first.first().zip(first.last()).is_some_and(|(start, end)| end.1 > start.1);
        let corner =
            if rises { SeriesLabelPosition::UpperLeft } else { SeriesLabelPosition::UpperRight };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.8))
            .draw()?;
        Ok(paper.present()?)
    }
}
