//! Live plots, in a strip under the scene.

use egui::Ui;
use egui_plot::{AxisHints, Bar, BarChart, Line, Plot, PlotUi, Points};

use super::{ACCENT, colour};
use crate::{render::look::GROUPS, sim::Snapshot, viewer::app::App};

fn chart<'a>(
    ui: &mut Ui,
    title: &str,
    adjust: impl FnOnce(Plot<'a>) -> Plot<'a>,
    contents: impl FnOnce(&mut PlotUi<'a>) + 'a,
) {
    ui.add(egui::Label::new(title).truncate());
    let plot = Plot::new(title)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .include_y(0.0)
        .show_background(false);
    let plot = plot
        .custom_x_axes(vec![AxisHints::new_x().label_spacing(22.0..=30.0)])
        .custom_y_axes(vec![AxisHints::new_y().label_spacing(10.0..=16.0)]);
    adjust(plot).show(ui, contents);
}

pub fn show(app: &App, ui: &mut Ui) {
    let (history, blue) = (&app.history, colour(GROUPS[1]));
    let over_time = |ui: &mut Ui, title, figure: fn(&Snapshot) -> f64| {
        let points: Vec<_> =
            history.snapshots.iter().map(|snapshot| [snapshot.time, figure(snapshot)]).collect();
        chart(
            ui,
            title,
            |plot| plot.include_y(1.0),
            |plot| plot.line(Line::new(title, points).color(ACCENT)),
        );
    };
    ui.add_space(4.0);
    ui.columns_const(|[passes, speed, arrivals, polarisation, diagram]| {
        if !app.can_time_passes() {
            passes.weak("This browser cannot time the passes; `throng bench` does.");
        } else {
            let rows = || (0..).map(|row| -f64::from(row)).zip(&history.passes);
            chart(
                passes,
                "ms for each pass",
                |plot| plot.show_axes([true, false]).show_grid([true, false]),
                |plot| {
                    let bars = rows()
                        .map(|(row, (name, ms))| Bar::new(row, *ms).name(name).width(0.85))
                        .collect();
                    plot.bar_chart(BarChart::new("", bars).horizontal().color(blue));
                    for (row, (name, _)) in rows() {
                        plot.text(
                            egui_plot::Text::new("", [0.0, row].into(), format!(" {name}"))
                                .anchor(egui::Align2::LEFT_CENTER)
                                .color(egui::Color32::WHITE),
                        );
                    }
                },
            );
        }
        over_time(speed, "Mean speed, m/s", |snapshot| snapshot.mean_speed);
        over_time(arrivals, "Arrivals", |snapshot| snapshot.counts.arrived as f64);
        over_time(polarisation, "Polarisation", |snapshot| snapshot.polarisation);
        chart(
            diagram,
            "Speed against people a m²",
            |plot| plot.include_x(0.0).include_x(4.0).include_y(1.5),
            |plot| {
                plot.points(
                    Points::new("agents", history.samples.clone())
                        .radius(1.5)
                        .color(blue.gamma_multiply(0.6)),
                );
                let weidmann = |density: f64| {
                    [density, 1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())]
                };
                plot.line(
                    Line::new(
                        "Weidmann",
                        (1..=54)
                            .map(|tenths| weidmann(f64::from(tenths) / 10.0))
                            .collect::<Vec<_>>(),
                    )
                    .color(ACCENT),
                );
            },
        );
    });
}
