//! Live plots, in a strip under the scene.

use egui::{Color32, ComboBox, Ui};
use egui_plot::{AxisHints, Bar, BarChart, Line, Plot, Points, VLine};

use super::{ACCENT, colour, pins::badge, spoken};
use crate::{render::look::GROUPS, viewer::app::App};

/// A strip of fewer points across has two plots, and not five.
const NARROW: f32 = 540.0;

/// A plot that the pointer cannot move.
pub fn still(plot: Plot) -> Plot {
    (plot.allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false))
        .show_background(false)
        .custom_x_axes(vec![AxisHints::new_x().label_spacing(22.0..=30.0)])
        .custom_y_axes(vec![AxisHints::new_y().label_spacing(10.0..=16.0)])
}

fn titled<'a>(ui: &mut Ui, title: &str) -> Plot<'a> {
    ui.add_sized([ui.available_width(), 22.0], egui::Label::new(title).truncate());
    still(Plot::new(title)).include_y(0.0)
}

pub fn show(app: &mut App, ui: &mut Ui) {
    ui.add_space(4.0);
    if ui.available_width() < NARROW {
        return ui.columns_const(|[left, right]| {
            over_time(app, left, 0);
            over_time(app, right, 1);
        });
    }
    ui.columns_const(|[first, second, third, diagram, times]| {
        for (index, column) in [first, second, third].into_iter().enumerate() {
            over_time(app, column, index);
        }
        fundamental_diagram(app, diagram);
        passes(app, times);
    });
}

/// A figure of the user's choice, for this run and the pinned ones.
fn over_time(app: &mut App, ui: &mut Ui, index: usize) {
    let (chosen, series) = (&mut app.plotted[index], &app.session.sampler.series);
    let chooser = ComboBox::from_id_salt(("figure", index)).width(ui.available_width() - 8.0);
    chooser.truncate().selected_text(spoken(chosen)).show_ui(ui, |ui| {
        series.names().for_each(|name| _ = ui.selectable_value(chosen, name.into(), spoken(name)));
    });
    let now = app.session.simulation.time();
    let plot = still(Plot::new(("over time", index))).include_y(0.0).include_y(1.0).include_x(0.0);
    plot.show(ui, |plot| {
        for (pin, record) in app.pins.records.iter().enumerate() {
            let (name, colour) = badge(pin);
            plot.line(
                Line::new(name, record.series.curve(chosen).to_vec()).color(colour).width(2.0),
            );
        }
        plot.line(Line::new("now", series.curve(chosen).to_vec()).color(ACCENT).width(2.0));
        if app.session.checkpoints.end() > now {
            plot.vline(VLine::new("", now).color(Color32::GRAY));
        }
    });
}

fn fundamental_diagram(app: &App, ui: &mut Ui) {
    let weidmann =
        |density: f64| [density, 1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())];
    let plot = titled(ui, "speed against persons/m²").include_x(0.0).include_x(4.0).include_y(1.5);
    plot.show(ui, |plot| {
        let samples = Points::new("agents", app.readings.speeds.clone());
        plot.points(samples.radius(1.5).color(ACCENT.gamma_multiply(0.6)));
        let curve: Vec<_> = (1..=54).map(|tenths| weidmann(f64::from(tenths) / 10.0)).collect();
        plot.line(Line::new("Weidmann", curve).color(Color32::LIGHT_GRAY));
    });
}

fn passes(app: &App, ui: &mut Ui) {
    if !app.session.simulation.view().gpu().can_time_passes() {
        ui.weak("This browser cannot time the passes; `throng bench` does.");
        return;
    }
    let rows = || (0..).map(|row| -f64::from(row)).zip(&app.readings.passes);
    titled(ui, "ms for each pass").show_axes([true, false]).show_grid([true, false]).show(
        ui,
        |plot| {
            let bars = rows().map(|(row, (name, ms))| Bar::new(row, *ms).name(name).width(0.85));
            plot.bar_chart(BarChart::new("", bars.collect()).horizontal().color(colour(GROUPS[6])));
            for (row, (name, _)) in rows() {
                let text = egui_plot::Text::new("", [0.0, row].into(), format!(" {name}"));
                plot.text(text.anchor(egui::Align2::LEFT_CENTER).color(Color32::WHITE));
            }
        },
    );
}
