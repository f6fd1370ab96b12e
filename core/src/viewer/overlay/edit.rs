//! The panel's section of tools and files.

use egui::{Button, ComboBox, Slider, TextEdit, Ui};

use crate::viewer::{
    app::{App, Request},
    tools::Tool,
};

pub fn tools(app: &mut App, ui: &mut Ui, tools: &[(Tool, &str, &str)]) {
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (1.0, 4.0);
        for &(tool, name, help) in tools {
            if ui.selectable_label(app.tool == tool, name).on_hover_text(help).clicked() {
                app.choose_tool(tool);
            }
        }
    });
}

pub fn show(app: &mut App, ui: &mut Ui) {
    tools(app, ui, &Tool::FOR_RUNS);
    let simulation = &app.session.simulation;
    if app.tool.brush_scale().is_some() {
        ui.horizontal(|ui| {
            ui.label("Brush");
            ui.add(Slider::new(&mut app.brush, 5.0..=120.0).show_value(false));
            let groups = &simulation.scenario().groups;
            if app.tool == Tool::Paint && app.group < groups.len() {
                ComboBox::from_id_salt("painted").truncate().show_index(
                    ui,
                    &mut app.group,
                    groups.len(),
                    |index| &groups[index].name,
                );
            }
        });
    }
    ui.horizontal_wrapped(|ui| {
        for (index, (door, &is_open)) in
            simulation.scenario().doors.iter().zip(simulation.view().doors_open()).enumerate()
        {
            let mut open = is_open;
            if ui.checkbox(&mut open, format!("{} open", door.name)).changed() {
                app.requests.push(Request::Set(simulation.scenario().working_door(
                    index,
                    simulation.time(),
                    open,
                )));
            }
        }
    });
    if !app.is_building() {
        history(app, ui);
    }
}

/// Undoing and saving.
pub fn history(app: &mut App, ui: &mut Ui) {
    let undo = &app.session.undo;
    let buttons = [
        ("Undo", "Ctrl+Z", undo.can_undo(), Request::Undo),
        ("Redo", "Ctrl+Y", undo.can_redo(), Request::Redo),
        (
            "Save",
            "A scenario file with all the tuning and the view, for `throng run` (Ctrl+S)",
            true,
            Request::Save,
        ),
        (
            "Save state",
            "The run as it is now, in a file beside that, to go on from later",
            true,
            Request::SaveState,
        ),
    ];
    ui.horizontal(|ui| {
        for (label, help, is_enabled, request) in buttons {
            if ui.add_enabled(is_enabled, Button::new(label)).on_hover_text(help).clicked() {
                app.requests.push(request);
            }
        }
        ui.add(TextEdit::singleline(&mut app.host.save_as).desired_width(f32::INFINITY));
    });
}

/// In the place of a file dialog, where the system has none.
pub fn ask_for_path(app: &mut App, ui: &mut Ui) {
    let Some(path) = &mut app.typed_path else { return };
    let modal = egui::Modal::new(ui.scope_id().with("path")).show(ui.ctx(), |ui| {
        ui.label("The path of a scenario, a map or a saved state");
        let field = ui.add(TextEdit::singleline(path).desired_width(360.0));
        let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
        field.request_focus();
        ui.weak("To browse instead, install xdg-desktop-portal or zenity.");
        ui.horizontal(|ui| {
            (ui.button("Open").clicked() || is_entered, ui.button("Cancel").clicked())
        })
        .inner
    });
    let (opens, cancels) = modal.inner;
    if opens {
        app.requests.push(Request::Open(path.trim().into()));
    }
    if opens || cancels || modal.should_close() {
        app.typed_path = None;
    }
}
