//! The panel: the scenario, and the sections under it.

use egui::{CollapsingHeader, ComboBox, RichText, Slider, Ui};

use super::{ACCENT, build, edit, film, is_phone, number, parameters, spoken, view};
use crate::{
    scenario::builtin,
    sim::largest_crowd,
    viewer::{
        app::{App, Request},
        samples::WINDOW,
    },
};

/// A phone scrolls the whole panel, and a larger screen only the sections.
pub fn show(app: &mut App, ui: &mut Ui) {
    let scrolling = egui::ScrollArea::vertical().auto_shrink(false);
    if is_phone(ui) {
        ui.spacing_mut().interact_size.y = 28.0;
        scrolling.show(ui, |ui| {
            heading(app, ui);
            sections(app, ui);
        });
    } else {
        heading(app, ui);
        scrolling.show(ui, |ui| sections(app, ui));
    }
}

fn heading(app: &mut App, ui: &mut Ui) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new("throng").size(22.0).color(ACCENT));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 4.0);
            ui.toggle_value(&mut app.shows_help, "Help");
            if ui.toggle_value(&mut app.shows_plots, "Plots").clicked() && is_phone(ui) {
                app.shows_panel = Some(false);
            }
            ui.toggle_value(&mut app.editor.is_shown, "Code")
                .on_hover_text("Write rules of your own, while the run goes on (W)");
            ui.toggle_value(&mut app.benchmark.is_shown, "Benchmark");
            if ui
                .button("Open")
                .on_hover_text("A scenario, a map or a saved state (Ctrl+O)")
                .clicked()
            {
                app.host.choose_file();
            }
        });
    });
    egui::Grid::new("run").num_columns(2).min_col_width(62.0).show(ui, |ui| scenario(app, ui));
    ui.separator();
}

fn sections(app: &mut App, ui: &mut Ui) {
    let is_building = app.is_building();
    let mut section = |title, is_open, contents: fn(&mut App, &mut Ui)| {
        CollapsingHeader::new(RichText::new(title).strong())
            .id_salt((title, is_open))
            .default_open(is_open)
            .show_unindented(ui, |ui| contents(app, ui));
    };
    if is_building {
        section("Build", true, build::show);
    }
    section("Tuning", true, parameters::key);
    section("More parameters", false, parameters::others);
    section("View", !is_building, view::show);
    section("Tools", true, edit::show);
    if !is_building {
        section("Build", false, build::show);
    }
    section("Film", false, film::show);
    section("Measurements", false, measurements);
}

fn scenario(app: &mut App, ui: &mut Ui) {
    let (name, scenario) = (app.session.name(), app.session.scenario());
    let (model, catalogue) = (scenario.model.name, scenario.catalogue);
    ui.label("Scenario");
    ui.horizontal(|ui| {
        ComboBox::from_id_salt("scenario")
            .width(190.0)
            .height(500.0)
            .truncate()
            .selected_text(&name)
            .show_ui(ui, |ui| {
                // In three columns they all show at once, even on a phone that is held sideways.
                egui::Grid::new("names").min_col_width(76.0).show(ui, |ui| {
                    for (index, other) in builtin::names().enumerate() {
                        if ui.selectable_label(other == name, other).clicked() && other != name {
                            app.requests.push(Request::Open(other.into()));
                        }
                        if index % 3 == 2 {
                            ui.end_row();
                        }
                    }
                });
            });
        if ui.button("New").on_hover_text("Build a scene on an empty ground").clicked() {
            app.requests.push(Request::Open(builtin::EMPTY.0.into()));
        }
    });
    ui.end_row();

    ui.label("Model");
    ComboBox::from_id_salt("model").width(235.0).selected_text(model).show_ui(ui, |ui| {
        for other in catalogue {
            if ui
                .selectable_label(other.name == model, other.name)
                .on_hover_text(other.defaults.help)
                .clicked()
            {
                app.set("model", other.name);
            }
        }
    });
    ui.end_row();

    // A new count starts the run anew, so it takes effect when the slider is let go.
    ui.spacing_mut().slider_width = 160.0;
    ui.label("Agents");
    let (id, scenario) = (ui.scope_id().with("agents"), app.session.scenario());
    let scaled: u32 = scenario
        .groups
        .iter()
        .filter(|group| !group.has_fixed_count)
        .map(|group| group.entry.count)
        .sum();
    let mut count = ui.data(|data| data.get_temp(id)).unwrap_or(scaled);
    let most = largest_crowd(&app.session.simulation.view().gpu().device.limits());
    let slider = ui.add(
        Slider::new(&mut count, 1..=most)
            .logarithmic(true)
            .clamping(egui::SliderClamping::Edits)
            .update_while_editing(false),
    );
    let slider = slider.on_hover_text(format!(
        "This adapter holds up to {most}. An elastic scenario grows with its crowd"
    ));
    if slider.is_pointer_button_down_on() {
        ui.data_mut(|data| data.insert_temp(id, count));
    } else {
        ui.data_mut(|data| data.remove::<u32>(id));
        if count != scaled {
            app.set("agents", count);
        }
    }
    ui.end_row();

    ui.label("Speed");
    let speed = Slider::new(&mut app.pace.wanted, 0.1..=50.0)
        .logarithmic(true)
        .max_decimals(2)
        .suffix(" ×");
    if ui.add(speed).on_hover_text("Simulated seconds a second").changed() {
        app.pace.achieved = app.pace.wanted;
    }
    ui.end_row();
}

fn measurements(app: &mut App, ui: &mut Ui) {
    ui.weak(format!("Flows, densities and speeds in areas are over the last {WINDOW} s."));
    let grid = egui::Grid::new("figures").striped(true).min_col_width(140.0).max_col_width(210.0);
    let Some(counters) = &app.readings.counters else { return };
    grid.show(ui, |ui| {
        for (name, value) in app.session.sampler.series.figures(counters, app.session.scenario()) {
            ui.label(spoken(&name));
            ui.monospace(number(value));
            ui.end_row();
        }
    });
}
