//! The benchmark's window: its controls, its plot and its table.

use egui::{Align2, Button, Color32, Ui};
use egui_plot::{GridMark, HLine, Legend, Line, Plot, Points};

use super::{ACCENT, colour};
use crate::{
    bench::{FLUID, LADDER, Report},
    render::look::GROUPS,
    values::grouped,
    viewer::{
        app::{App, Request},
        benchmark::{Job, Task},
    },
};

pub fn show(app: &mut App, ui: &Ui, scene: egui::Rect) {
    let (mut is_shown, screen) = (app.benchmark.is_shown, ui.ctx().content_rect());
    let width = (screen.width() - 30.0).min(460.0);
    let window = egui::Window::new("Benchmark")
        .open(&mut is_shown)
        .collapsible(false)
        .resizable(false)
        .vscroll(super::is_phone(ui));
    let top = if scene.width() > width { scene.center_top() } else { screen.center_top() };
    window.pivot(Align2::CENTER_TOP).default_pos(top + egui::vec2(0.0, 10.0)).show(
        ui.ctx(),
        |ui| {
            ui.set_width(width);
            controls(app, ui);
            let progress = &app.benchmark.progress;
            plot(&progress.report, ui);
            if !progress.report.rows.is_empty() {
                egui::Grid::new("ladder").striped(true).spacing([20.0, 2.0]).show(ui, |ui| {
                    for row in progress.report.cells() {
                        row.into_iter().for_each(|cell| _ = ui.label(cell));
                        ui.end_row();
                    }
                });
                ui.colored_label(ACCENT, progress.report.verdict());
                ui.weak(format!("{} on {}", progress.report.model, progress.report.adapter));
                ui.weak(progress.report.conditions());
            }
            progress.notes.iter().for_each(|note| _ = ui.weak(note));
        },
    );
    if !is_shown && app.benchmark.timing().is_some() {
        app.benchmark.cancel();
    }
    app.benchmark.is_shown = is_shown;
}

fn controls(app: &mut App, ui: &mut Ui) {
    let (model, timing) = (app.session.scenario().model.name, app.benchmark.timing());
    ui.horizontal(|ui| {
        let button = Button::new(if timing.is_some() { "Cancel" } else { "Run" });
        match (ui.add_sized([66.0, 22.0], button).clicked(), timing) {
            (true, None) if app.benchmark.is_of_scene => app.requests.push(Request::BenchmarkScene),
            (true, None) => {
                let job = Job { task: Task::OpenField(model.into()), state: Vec::new() };
                app.benchmark.start(job, LADDER[0])
            }
            (true, Some(_)) => app.benchmark.cancel(),
            _ => {}
        }
        let report = &app.benchmark.progress.report;
        if ui.add_enabled(!report.rows.is_empty(), Button::new("Copy as Markdown")).clicked() {
            app.requests.push(Request::Copy(report.markdown()));
        }
        if let Some(agents) = timing {
            ui.spinner();
            ui.label(format!("{} agents", grouped(agents.into())));
        }
    });
    ui.horizontal(|ui| {
        ui.label("Time");
        ui.selectable_value(&mut app.benchmark.is_of_scene, false, "an open field");
        ui.selectable_value(&mut app.benchmark.is_of_scene, true, "this scene");
    });
    ui.weak(match app.benchmark.is_of_scene {
        true => "Times the run from this moment, and a frame with this view and these effects. The scene waits meanwhile.".into(),
        false => format!(
            "Times {model} with up to ten million agents, with and without a plain 1280 × 720 frame. It takes up to two \
             minutes, and the scene waits meanwhile."
        ),
    });
}

/// Both axes are logarithmic.
fn plot(report: &Report, ui: &mut Ui) {
    let decades = |input: egui_plot::GridInput| {
        let powers = input.bounds.0.ceil() as i32..=input.bounds.1.floor() as i32;
        powers.map(|power| GridMark { value: power.into(), step_size: 1.0 }).collect()
    };
    let plot = super::plots::still(Plot::new("ladder plot"))
        .height(170.0)
        .legend(Legend::default().position(egui_plot::Corner::RightBottom))
        .x_grid_spacer(decades)
        .y_grid_spacer(decades)
        .x_axis_formatter(|mark, _| grouped(10_f64.powf(mark.value).round() as u64))
        .y_axis_formatter(|mark, _| format!("{} ms", 10_f32.powi(mark.value as i32)))
        .show_x(false)
        .show_y(false);
    plot.include_x(2.8).include_x(7.2).include_y(0.0).include_y(2.0).show(ui, |plot| {
        let limit = HLine::new(format!("{FLUID} frames a second"), (1000.0 / FLUID).log10());
        plot.hline(limit.color(Color32::GRAY));
        for (curve, own) in report.curves().into_iter().zip([colour(GROUPS[1]), ACCENT]) {
            let points: Vec<_> = curve.points.iter().map(|point| point.map(f64::log10)).collect();
            plot.line(Line::new(curve.name, points.clone()).color(own));
            plot.points(Points::new(curve.name, points).radius(3.5).color(own));
        }
    });
}
