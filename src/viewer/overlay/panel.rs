//! The panel: the scenario, the run, the view and the tools.

use egui::{CollapsingHeader, ComboBox, RichText, Slider, Ui};

use super::{ACCENT, parameters};
use crate::{
    render::{Colouring, Layer, Renderer, camera, look::lift_apart},
    scenario::builtin,
    sim::largest_crowd,
    viewer::{
        app::{App, Request, SCENE_FORMAT},
        tools::{self, Tool},
    },
};

pub fn show(app: &mut App, ui: &mut Ui) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new("throng").size(22.0).color(ACCENT));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.toggle_value(&mut app.shows_help, "Help");
            ui.toggle_value(&mut app.shows_plots, "Plots");
        });
    });
    egui::Grid::new("run").num_columns(2).min_col_width(62.0).show(ui, |ui| scenario(app, ui));
    transport(app, ui);
    ui.separator();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let mut section = |title, is_open, contents: fn(&mut App, &mut Ui)| {
            CollapsingHeader::new(RichText::new(title).strong())
                .default_open(is_open)
                .show_unindented(ui, |ui| contents(app, ui));
        };
        section("Model", true, parameters::model);
        section("View", true, view);
        section("Edit", true, edit);
        section("General", false, parameters::general);
        section("Measurements", false, measurements);
    });
}

fn scenario(app: &mut App, ui: &mut Ui) {
    let (name, scenario) = (app.session.name(), app.session.scenario());
    let (model, catalogue, description) =
        (scenario.model.name, scenario.catalogue, scenario.description().to_owned());
    ui.label("Scenario");
    let chooser = ComboBox::from_id_salt("scenario")
        .width(235.0)
        .height(500.0)
        .truncate()
        .selected_text(&name)
        .show_ui(ui, |ui| {
            for other in builtin::names() {
                if ui.selectable_label(other == name, other).clicked() {
                    app.requests.push(Request::Open(other.into()));
                }
            }
        });
    if !description.is_empty() {
        chooser.response.on_hover_text(description);
    }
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

fn transport(app: &mut App, ui: &mut Ui) {
    ui.horizontal(|ui| {
        let button = |ui: &mut Ui, text, tip| {
            ui.add_sized([66.0, 22.0], egui::Button::new(text)).on_hover_text(tip).clicked()
        };
        app.pace.paused ^= button(ui, if app.pace.paused { "Play" } else { "Pause" }, "Space");
        if button(ui, "Step", "N") {
            app.requests.push(Request::Step);
        }
        if button(ui, "Reset", "R") {
            app.requests.push(Request::Restart);
        }
        ui.checkbox(&mut app.repeats, "Repeat").on_hover_text("Start again when nobody is left");
    });
}

fn view(app: &mut App, ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.label("Colour");
        Colouring::ALL.into_iter().for_each(|colouring| {
            _ = ui.selectable_value(&mut app.look.colouring, colouring, colouring.name())
        });
    });
    ui.horizontal(|ui| {
        ui.label("Camera");
        let is_top = app.camera.pitch == camera::TOP_DOWN;
        if ui.selectable_label(!is_top, "orbit").clicked() {
            app.camera.pitch = camera::slant_for(&app.session.scenario().world);
        }
        if ui.selectable_label(is_top, "top").clicked() {
            (app.camera.pitch, app.camera.yaw) = (camera::TOP_DOWN, 0.0);
        }
        ui.add_enabled_ui(app.look.selected.is_some(), |ui| {
            ui.toggle_value(&mut app.follows, "follow")
                .on_disabled_hover_text("Click an agent first")
        });
        if ui.button("fit").clicked() {
            (app.needs_fit, app.follows) = (true, false);
        }
    });
    if app.session.scenario().world.has_floors() {
        ui.horizontal(|ui| floors(app, ui));
    }
    ui.horizontal_wrapped(|ui| {
        for layer in Layer::under(app.session.simulation.view().model()) {
            let (name, help) = layer.described();
            let mut on = app.look.layers.has(layer);
            if ui.checkbox(&mut on, name).on_hover_text(help).changed() {
                app.show_layer(layer, on);
            }
        }
        if ui
            .checkbox(&mut app.anti_aliasing, "anti-aliasing")
            .on_hover_text("Four samples a pixel")
            .changed()
        {
            app.look.effects =
                app.look.effects.with(crate::render::Effect::AntiAliasing, app.anti_aliasing);
        }
        if app.look.layers.has(Layer::Heat) && ui.button("Clear heat").clicked() {
            app.requests.push(Request::ClearMaps);
        }
    });
}

fn floors(app: &mut App, ui: &mut Ui) {
    let (world, mut floor) = (app.session.scenario().world.clone(), app.look.floor);
    let name = |floor: Option<usize>| floor.map_or("all", |floor| &world.atlas.charts[floor].name);
    ui.label("Floor");
    let chooser = ComboBox::from_id_salt("floor").width(90.0).truncate().selected_text(name(floor));
    let chooser = chooser.show_ui(ui, |ui| {
        for other in [None].into_iter().chain(world.floors_by_height().into_iter().rev().map(Some))
        {
            ui.selectable_value(&mut floor, other, name(other));
        }
    });
    chooser.response.on_hover_text("Hides the floors above it; the tools work on it (Up, Down)");
    if floor != app.look.floor {
        app.show_floor(floor);
    }
    ui.label("Lift");
    let most = 1.5 * lift_apart(&world, camera::SIDELONG).max(2.0);
    let lift = ui.add(Slider::new(&mut app.look.lift, 1.0..=most).show_value(false));
    app.needs_fit |= lift.on_hover_text("Draws the floors farther apart").changed();
}

fn edit(app: &mut App, ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (tool, name, help) in Tool::ALL {
            if ui.selectable_value(&mut app.tool, tool, name).on_hover_text(help).changed() {
                app.select(None);
            }
        }
    });
    let simulation = &app.session.simulation;
    if matches!(app.tool, Tool::Paint | Tool::Erase) {
        ui.horizontal(|ui| {
            ui.label("Brush");
            ui.add(Slider::new(&mut app.brush, 5.0..=120.0).show_value(false));
            let groups = &simulation.scenario().groups;
            if app.tool == Tool::Paint && app.paint_group < groups.len() {
                ComboBox::from_id_salt("painted").truncate().show_index(
                    ui,
                    &mut app.paint_group,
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
                app.requests.push(Request::Set(tools::work_door(simulation, index, open)));
            }
        }
    });
    ui.horizontal(|ui| {
        if ui
            .button("Save as")
            .on_hover_text("A scenario file with all the tuning, for `throng run` (Ctrl+S)")
            .clicked()
        {
            app.requests.push(Request::Save);
        }
        ui.add(egui::TextEdit::singleline(&mut app.host.save_as).desired_width(f32::INFINITY));
    });
}

fn measurements(app: &mut App, ui: &mut Ui) {
    let Some((latest, earlier)) = app.history.latest().zip(app.history.earlier(5.0)) else {
        return;
    };
    ui.weak("Flows, densities and speeds in areas are over the last 5 s.");
    egui::Grid::new("figures").striped(true).min_col_width(140.0).max_col_width(210.0).show(
        ui,
        |ui| {
            for (name, value) in
                latest.figures(earlier, app.session.scenario()).into_iter().take(200)
            {
                ui.label(name.replace('_', " ").replace('.', ": "));
                ui.monospace(value.map_or("-".into(), |value| {
                    format!("{value:.*}", if value.fract() == 0.0 { 0 } else { 3 })
                }));
                ui.end_row();
            }
        },
    );
}
