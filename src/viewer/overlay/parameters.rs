//! A slider for each declared parameter, and the controls that only one model has.

use egui::{ComboBox, Slider, Ui};
use serde_json::Value;

use crate::{
    scenario::{MODES, Values},
    viewer::{
        app::{App, Request},
        controls,
    },
};

pub fn general(app: &mut App, ui: &mut Ui) {
    let scenario = app.session.scenario();
    let (values, mut seed) = (scenario.general.clone(), scenario.seed);
    sliders(app, ui, "", &values);
    ui.horizontal(|ui| {
        ui.label("seed")
            .on_hover_text("Decides every random draw; changing it starts the run anew");
        if ui
            .add(egui::DragValue::new(&mut seed).range(0..=i64::MAX).update_while_editing(false))
            .changed()
        {
            app.set("seed", seed);
        }
    });
}

pub fn model(app: &mut App, ui: &mut Ui) {
    let scenario = app.session.scenario();
    let (model, chosen, values) = (scenario.model, scenario.preset.name, scenario.params.clone());
    ui.horizontal_wrapped(|ui| {
        ui.label("Preset");
        for preset in std::iter::once(&model.defaults).chain(model.presets) {
            if ui
                .selectable_label(preset.name == chosen, preset.name)
                .on_hover_text(preset.help)
                .clicked()
            {
                // The whole table goes, so that no slider's value hides the preset's.
                app.set(model.name, serde_json::json!({ "preset": preset.name }));
            }
        }
    });
    match model.name {
        "steering" => modes(app, ui),
        "formation" => fleet(app, ui),
        _ => {}
    }
    sliders(app, ui, &format!("{}.", model.name), &values);
}

fn sliders(app: &mut App, ui: &mut Ui, prefix: &str, values: &Values) {
    egui::Grid::new(prefix).num_columns(3).min_col_width(0.0).spacing([4.0, 3.0]).show(ui, |ui| {
        for ((param, mut value), &default) in values.iter().zip(&values.defaults) {
            let key = format!("{prefix}{}", param.name);
            let help = format!(
                "{}\n\n{key}; default {} {}",
                param.help,
                param.to_json(default),
                param.unit
            );
            sized(ui, 100.0, |ui| ui.label(param.name.replace('_', " ")).on_hover_text(&help));
            let control = sized(ui, 182.0, |ui| match param.is_switch {
                true => {
                    let mut on = value != 0.0;
                    let checkbox = ui.checkbox(&mut on, "");
                    value = on.into();
                    checkbox
                }
                false => {
                    let is_wide = param.low >= 0.0
                        && param.high >= 12.0 * param.default.max(param.low)
                        && param.default > 0.0;
                    let slider = Slider::new(&mut value, param.low..=param.high)
                        .logarithmic(is_wide)
                        .smallest_positive(param.high / 1000.0);
                    ui.add(
                        slider
                            .max_decimals(3)
                            .suffix(format!(" {}", param.unit))
                            .clamping(egui::SliderClamping::Edits)
                            .update_while_editing(false),
                    )
                }
            });
            if control.on_hover_text(&help).changed() {
                app.set(&key, param.to_json(value.clamp(param.low, param.high)));
            }
            if ui
                .add_enabled(
                    value != default,
                    egui::Button::new(egui::RichText::new("↺").monospace()).small(),
                )
                .on_hover_text("Back to the default")
                .clicked()
            {
                app.set(key, Value::Null);
            }
            ui.end_row();
        }
    });
}

/// In a cell whose width does not follow its contents, so that the columns stand still.
fn sized<T>(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let cell = ui.horizontal(|ui| {
        ui.set_width(width);
        contents(ui)
    });
    cell.inner
}

fn modes(app: &mut App, ui: &mut Ui) {
    let groups: Vec<_> = app
        .session
        .scenario()
        .groups
        .iter()
        .take(12)
        .map(|group| (group.name.clone(), group.path.clone(), group.steering.mode))
        .collect();
    for (name, path, mut mode) in groups {
        ui.horizontal(|ui| {
            sized(ui, 98.0, |ui| ui.add(egui::Label::new(name).truncate()));
            if ComboBox::from_id_salt(&path)
                .width(180.0)
                .height(300.0)
                .show_index(ui, &mut mode, MODES.len(), |index| {
                    format!("{}  {}", index + 1, MODES[index])
                })
                .changed()
            {
                app.set(format!("{path}.mode"), MODES[mode]);
            }
        });
    }
}

fn fleet(app: &mut App, ui: &mut Ui) {
    ui.horizontal(|ui| {
        if ui
            .button("Remove leader")
            .on_hover_text("The next id leads (L). The Erase tool removes any other")
            .clicked()
        {
            controls::remove_leader(app);
        }
        if ui.button("Clear scan").clicked() {
            app.requests.push(Request::ClearMaps);
        }
        if let Some(covered) = app.history.latest().and_then(|latest| latest.covered) {
            ui.label(format!("{:.1} % scanned", 100.0 * covered));
        }
    });
}
