//! The bar under the scene: play, the timeline, and pinning.

use egui::{Button, Slider, Ui};

use super::{is_phone, shows_panel};
use crate::viewer::app::{App, Request};

/// A bar of fewer points across has only the main buttons.
const NARROW: f32 = 540.0;

pub fn show(app: &mut App, ui: &mut Ui) {
    let (is_narrow, shows_panel) = (ui.available_width() < NARROW, shows_panel(app, ui));
    let size = if is_phone(ui) { [54.0, 36.0] } else { [50.0, 22.0] };
    let button =
        |ui: &mut Ui, button: Button, tip| ui.add_sized(size, button).on_hover_text(tip).clicked();
    ui.horizontal_centered(|ui| {
        if button(ui, Button::new("Panel").selected(shows_panel), "Folds the panel away, or out") {
            app.shows_panel = Some(!shows_panel);
        }
        app.pace.paused ^=
            button(ui, Button::new(if app.pace.paused { "Play" } else { "Pause" }), "Space");
        if !is_narrow && button(ui, Button::new("Step"), "N") {
            app.requests.push(Request::Step);
        }
        if button(
            ui,
            Button::new("Reset"),
            "Starts again, without the removals and the doors worked by hand (R)",
        ) {
            app.requests.push(Request::Reset);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if button(
                ui,
                Button::new("Pin"),
                "Keeps this run's curves and figures, to compare with (P)",
            ) {
                app.requests.push(Request::Pin);
            }
            if !is_narrow {
                let last = ui.add_enabled(app.pins.previous.is_some(), Button::new("Pin last"));
                if last.on_hover_text("Pins the run before this one").clicked() {
                    app.requests.push(Request::PinPrevious);
                }
                ui.checkbox(&mut app.repeats, "Repeat")
                    .on_hover_text("Start again when nobody is left");
            }
            timeline(app, ui);
        });
    });
}

fn timeline(app: &mut App, ui: &mut Ui) {
    let (simulation, checkpoints) = (&app.session.simulation, &app.session.checkpoints);
    let mut time = simulation.time();
    let first = checkpoints.states().first().map_or(0.0, |state| state.time());
    let range = first..=checkpoints.end().max(time).max(first + 1e-3);
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let slider = Slider::new(&mut time, range)
        .show_value(false)
        .clamping(egui::SliderClamping::Edits)
        .smart_aim(false);
    let slider = (ui.add_enabled(checkpoints.can_hold(simulation), slider))
        .on_hover_text("Drag back, change something, and play on from there (Left, Right)")
        .on_disabled_hover_text("This crowd is too large for the timeline's memory");
    if slider.changed() && slider.is_pointer_button_down_on() {
        app.requests.retain(|request| !matches!(request, Request::Rewind(_)));
        app.requests.push(Request::Rewind(time));
    }
}
