//! The panel's section for screenshots, recordings and the camera path.

use egui::{Button, DragValue, Ui};
use serde_json::Value;

use crate::viewer::{
    app::{App, Request},
    host::Film,
};

pub fn show(app: &mut App, ui: &mut Ui) {
    let is_recording = app.capture.recorded().is_some();
    ui.horizontal_wrapped(|ui| {
        let screenshot = ui.button("Screenshot").on_hover_text("Saves the scene as a PNG (I)");
        app.capture.wants_screenshot |= screenshot.clicked();
        let record =
            Button::new(if is_recording { "Stop" } else { "Record" }).selected(is_recording);
        if ui.add(record).on_hover_text("Saves the scene as a video (Shift+I)").clicked() {
            app.requests.push(Request::Record);
        }
        // A browser draws no caption, and records at the rate at which it draws.
        if !Film::KEEPS_REAL_TIME {
            let rate = DragValue::new(&mut app.capture.frame_rate).range(1.0..=120.0);
            ui.add_enabled(!is_recording, rate.max_decimals(0).suffix(" /s"))
                .on_hover_text("The video's frames a second");
            ui.checkbox(&mut app.capture.has_caption, "caption")
                .on_hover_text("A strip with the scale bar and the legend");
        }
    });
    ui.horizontal_wrapped(|ui| {
        let add = ui.button("Add this view to the path");
        if add.on_hover_text("The camera will pass through this view at this time (K)").clicked() {
            app.requests.push(Request::AddView);
        }
        let views = app.session.scenario().staging.shots.len();
        if views > 1 {
            ui.weak(format!("{views} views"));
            if ui.button("Clear").on_hover_text("Keeps only the first view").clicked() {
                app.set("view.path", Value::Null);
            }
        }
    });
}
