//! The table that sets the pinned runs beside this one.

use egui::{Align2, Color32, RichText, Ui};

use super::{ACCENT, colour, is_phone, number, shows_panel, spoken};
use crate::{
    render::look::GROUPS,
    viewer::{
        app::{App, Request},
        pins::MOST_PINS,
    },
};

const MOST_DIFFERENCES: usize = 10;

/// A pinned run's name and colour.
pub fn badge(index: usize) -> (&'static str, Color32) {
    let badges: [_; MOST_PINS] = [("A", GROUPS[1]), ("B", GROUPS[2]), ("C", GROUPS[4])];
    (badges[index].0, colour(badges[index].1))
}

pub fn show(app: &mut App, ui: &Ui, scene: egui::Rect) {
    if app.pins.records.is_empty() || (is_phone(ui) && shows_panel(app, ui)) {
        return;
    }
    let window = egui::Window::new("Pinned runs")
        .resizable(false)
        .default_width(200.0)
        .constrain_to(scene)
        .vscroll(is_phone(ui));
    let window =
        window.pivot(Align2::RIGHT_BOTTOM).default_pos(scene.right_bottom() - egui::vec2(8.0, 8.0));
    window.show(ui.ctx(), |ui| {
        egui::Grid::new("runs").striped(true).spacing([14.0, 1.0]).show(ui, |ui| table(app, ui));
        let more = app.pins.differences.len().saturating_sub(MOST_DIFFERENCES);
        match app.pins.differences.len() {
            0 => _ = ui.weak("No setting differs yet."),
            _ if more > 0 => _ = ui.weak(format!("{more} more settings differ.")),
            _ => {}
        }
    });
}

fn table(app: &mut App, ui: &mut Ui) {
    let App { pins, requests, session, .. } = app;
    ui.label("");
    for index in 0..pins.records.len() {
        let (name, colour) = badge(index);
        if ui
            .button(RichText::new(format!("{name} ×")).color(colour))
            .on_hover_text("Unpin")
            .clicked()
        {
            requests.push(Request::Unpin(index));
        }
    }
    ui.colored_label(ACCENT, "now");
    ui.end_row();

    for (key, values) in pins.differences.iter().take(MOST_DIFFERENCES) {
        ui.strong(format!("{key:.28}"));
        values.iter().for_each(|value| _ = ui.strong(format!("{value:.14}")).on_hover_text(value));
        ui.end_row();
    }
    let (time, runs) = pins.figures(session);
    ui.weak(format!("up to {time:.1} s"))
        .on_hover_text("The latest time that all the runs have reached");
    ui.end_row();
    let mut names: Vec<&String> = Vec::new();
    for (name, _) in runs.iter().flatten() {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    for name in names {
        ui.label(format!("{:.28}", spoken(name)))
            .on_hover_text("From the start of each run; in metres and seconds");
        for run in &runs {
            ui.monospace(number(
                run.iter().find(|(own, _)| own == name).and_then(|(_, value)| *value),
            ));
        }
        ui.end_row();
    }
}
