//! The list of keys and gestures, which fits any window.

use egui::{Align2, Label, RichText, ScrollArea, Ui};

use super::{ACCENT, card_frame};
use crate::viewer::{app::App, controls::HELP, shortcuts};

/// In points.
const COLUMN_WIDTH: f32 = 420.0;
const KEYS_WIDTH: f32 = 122.0;

pub fn show(app: &mut App, ui: &Ui) {
    let own = shortcuts::help(app.session.simulation.view().model().presentation());
    let rows: Vec<_> =
        HELP.into_iter().chain(own.iter().map(|(keys, effect)| (&keys[..], &effect[..]))).collect();
    let window = ui.ctx().content_rect();
    let room = window.size() - egui::vec2(36.0, 76.0);
    let columns = if room.x >= 1.8 * COLUMN_WIDTH { 2 } else { 1 };
    let area =
        egui::Area::new(egui::Id::unique("help")).order(egui::Order::Foreground).fade_in(false);
    area.pivot(Align2::CENTER_CENTER).fixed_pos(window.center()).show(ui.ctx(), |ui| {
        card_frame().fill(ui.visuals().window_fill).stroke(ui.visuals().window_stroke).show(
            ui,
            |ui| {
                ui.set_width(room.x.clamp(100.0, columns as f32 * COLUMN_WIDTH));
                ui.horizontal(|ui| {
                    ui.label(RichText::new("Help").size(17.0).color(ACCENT));
                    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                        app.shows_help &= !ui.button("Close").clicked();
                    });
                });
                let height = room.y.max(40.0);
                ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(
                    ui,
                    |ui| {
                        ui.columns(columns, |cells| {
                            for (ui, rows) in
                                cells.iter_mut().zip(rows.chunks(rows.len().div_ceil(columns)))
                            {
                                rows.iter().for_each(|&(keys, effect)| row(ui, keys, effect));
                            }
                        });
                    },
                );
            },
        );
    });
}

fn row(ui: &mut Ui, keys: &str, effect: &str) {
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(KEYS_WIDTH);
            ui.add(Label::new(RichText::new(keys).color(ACCENT)).wrap());
        });
        ui.vertical(|ui| ui.add(Label::new(effect).wrap()));
    });
}
