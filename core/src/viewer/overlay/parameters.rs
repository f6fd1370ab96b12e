//! A slider for each declared parameter, and the controls that the model declares.

use egui::{ComboBox, Slider, Ui};
use serde_json::Value;

use crate::{
    Scenario,
    scenario::{Param, Routing, SettingKind, SettingValue},
    sim::presentation::Action,
    viewer::{
        app::{App, Request},
        controls,
    },
};

/// A parameter with its key, its value and its default.
struct Row {
    key: String,
    param: &'static Param,
    value: f64,
    default: f64,
    /// Why it has no effect in this scenario.
    why_unused: Option<&'static str>,
    /// Its place among the sliders that are always shown, if it is one of them.
    rank: Option<usize>,
}

/// The behaviour's parameters, the model's, and then the general ones.
fn rows(scenario: &Scenario) -> Vec<Row> {
    let mut rows = Vec::new();
    for (table, values) in scenario.parameter_tables().into_iter().rev() {
        for ((param, value), &default) in values.iter().zip(&values.defaults) {
            let (key, why_unused) = (format!("{table}{}", param.name), param.why_unused(scenario));
            let named = &scenario.staging.sliders;
            let rank = named
                .iter()
                .position(|name| *name == param.name)
                .or(param.is_key.then_some(named.len()));
            rows.extend((!param.is_retired).then_some(Row {
                key,
                param,
                value,
                default,
                why_unused,
                rank,
            }));
        }
    }
    rows
}

/// All but the key parameters. Those without effect come last, disabled, under the reason.
pub fn others(app: &mut App, ui: &mut Ui) {
    let (mut unused, mut acting): (Vec<_>, Vec<_>) =
        rows(app.session.scenario()).into_iter().partition(|row| row.why_unused.is_some());
    acting.retain(|row| row.rank.is_none());
    sliders(app, ui, &acting);
    routing_and_seed(app, ui);
    unused.sort_by_key(|row| row.why_unused);
    for same in unused.chunk_by(|a, b| a.why_unused == b.why_unused) {
        ui.weak(format!("No effect, because {}:", same[0].why_unused.unwrap_or_default()));
        sliders(app, ui, same);
    }
}

fn routing_and_seed(app: &mut App, ui: &mut Ui) {
    let scenario = app.session.scenario();
    let (routing, why_unused, mut seed) =
        (scenario.routing.name(), scenario.why_routing_is_unused(), scenario.seed);
    ui.horizontal(|ui| {
        sized(ui, 98.0, |ui| ui.label("routing")).on_hover_text("For the groups that give none");
        if let Some(reason) = why_unused {
            ui.weak(reason);
            return;
        }
        for name in Routing::NAMES {
            if ui.selectable_label(name == routing, name).clicked() {
                app.set("routing", name);
            }
        }
    });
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

/// The presets, the parameters that the scenario names, and the few that matter most in its model.
pub fn key(app: &mut App, ui: &mut Ui) {
    let scenario = app.session.scenario();
    let (model, chosen) = (scenario.model, scenario.preset.name);
    ui.horizontal_wrapped(|ui| {
        ui.label("Preset");
        for preset in std::iter::once(&model.defaults).chain(model.presets) {
            if ui
                .selectable_label(preset.name == chosen, preset.name)
                .on_hover_text(preset.help)
                .clicked()
            {
                app.requests
                    .push(Request::Set(app.session.scenario().choosing_preset(preset.name)));
            }
        }
    });
    let mut shown = rows(app.session.scenario());
    shown.retain(|row| row.rank.is_some() && row.why_unused.is_none());
    shown.sort_by_key(|row| row.rank);
    sliders(app, ui, &shown);
    group_settings(app, ui);
    buttons(app, ui);
}

fn sliders(app: &mut App, ui: &mut Ui, rows: &[Row]) {
    let grid = egui::Grid::new(rows.first().map(|row| &row.key)).num_columns(3);
    grid.min_col_width(0.0).spacing([4.0, 3.0]).show(ui, |ui| {
        for &Row { ref key, param, mut value, default, why_unused, .. } in rows {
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
                    let checkbox =
                        ui.add_enabled(why_unused.is_none(), egui::Checkbox::without_text(&mut on));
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
                    ui.add_enabled(
                        why_unused.is_none(),
                        slider
                            .max_decimals(3)
                            .suffix(format!(" {}", param.unit))
                            .clamping(egui::SliderClamping::Edits)
                            .update_while_editing(false),
                    )
                }
            });
            if control.on_hover_text(&help).changed() {
                app.set(key, param.to_json(value.clamp(param.low, param.high)));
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

/// A control for each word and each number that the first groups can set.
fn group_settings(app: &mut App, ui: &mut Ui) {
    const MOST_GROUPS: usize = 12;
    let mut changes = Vec::new();
    for group in app.session.scenario().groups.iter().take(MOST_GROUPS) {
        for (setting, value) in &group.settings.0 {
            let key = format!("{}.{}", group.path, setting.name);
            let mut row = |control: &mut dyn FnMut(&mut Ui) -> Option<Value>| {
                ui.horizontal(|ui| {
                    sized(ui, 98.0, |ui| ui.add(egui::Label::new(&group.name).truncate()))
                        .on_hover_text(format!("{}\n\n{key}", setting.help));
                    changes.extend(control(ui).map(|value| (key.clone(), value)));
                });
            };
            match (&setting.kind, value) {
                (SettingKind::Word { words, .. }, &SettingValue::Word(mut chosen)) => {
                    row(&mut |ui| {
                        let list = ComboBox::from_id_salt(&key).width(180.0).height(300.0);
                        let entry = |index: usize| format!("{}  {}", index + 1, words[index]);
                        let response = list.show_index(ui, &mut chosen, words.len(), entry);
                        response.changed().then(|| words[chosen].into())
                    })
                }
                (&SettingKind::Number { low, high, .. }, &SettingValue::Number(mut number)) => {
                    row(&mut |ui| {
                        let slider = Slider::new(&mut number, low..=high).text(setting.name);
                        ui.add(slider).changed().then(|| number.into())
                    });
                }
                _ => {}
            }
        }
    }
    app.requests.extend((!changes.is_empty()).then_some(Request::Set(changes)));
}

fn buttons(app: &mut App, ui: &mut Ui) {
    let buttons = app.session.simulation.view().model().presentation().buttons;
    let covered = app.readings.counters.as_ref().and_then(|latest| latest.covered);
    if buttons.is_empty() && covered.is_none() {
        return;
    }
    ui.horizontal(|ui| {
        for button in buttons {
            if ui.button(button.label).on_hover_text(button.help).clicked() {
                match button.action {
                    Action::RemoveLeader => controls::remove_leader(app),
                    Action::ClearMaps => app.requests.push(Request::ClearMaps),
                }
            }
        }
        if let Some(covered) = covered {
            ui.label(format!("{:.1} % covered", 100.0 * covered));
        }
    });
}
