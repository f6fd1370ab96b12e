//! The panel's section on what is drawn, and from where.

use egui::{ComboBox, Slider, Ui};

use crate::{
    render::{Colouring, Effect, Layer, Light, camera, look::lift_apart},
    viewer::{
        aim::Aim,
        app::{App, Request},
        controls,
    },
};

pub fn show(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        ui.label("Colour");
        Colouring::offered_by(app.session.scenario()).for_each(|colouring| {
            _ = ui.selectable_value(&mut app.look.colouring, colouring, colouring.name())
        });
    });
    ui.horizontal(|ui| {
        ui.label("Camera");
        let is_top = app.camera.pitch == camera::TOP_DOWN;
        for (name, from_top) in [("orbit", false), ("top", true)] {
            if ui.selectable_label(is_top == from_top, name).clicked() {
                controls::look_from(app, from_top);
            }
        }
        ui.add_enabled_ui(app.look.selected.is_some(), |ui| {
            ui.toggle_value(&mut app.follows, "follow")
                .on_disabled_hover_text("Click an agent first")
        });
        if ui.button("fit").clicked() {
            app.set_aim(Aim::Whole);
        }
        if !app.session.scenario().staging.shots.is_empty()
            && (ui.selectable_label(app.aim == Aim::Opening, "path"))
                .on_hover_text("The scenario's own view and camera path (V)")
                .clicked()
        {
            app.set_aim(Aim::Opening);
        }
    });
    if app.session.scenario().world.has_floors() {
        ui.horizontal(|ui| floors(app, ui));
    }
    ui.horizontal_wrapped(|ui| {
        ui.label("Layers");
        for layer in Layer::under(app.session.simulation.view().model()) {
            let (name, help) = layer.described();
            let mut on = app.look.layers.has(layer);
            if ui.checkbox(&mut on, name).on_hover_text(help).changed() {
                app.show_layer(layer, on);
            }
        }
        let extras = app.look.extras();
        if (extras.heat || extras.crowding) && ui.button("Clear the map").clicked() {
            app.requests.push(Request::ClearMaps);
        }
    });
    if app.look.layers.has(Layer::Exposure) {
        let mut density = app.session.scenario().measure.critical_density;
        let slider = Slider::new(&mut density, 0.1..=6.0).max_decimals(1).suffix(" /m²");
        if ui.add(slider.clamping(egui::SliderClamping::Edits).text("critical density")).changed() {
            app.set("measure.critical_density", density);
            app.requests.push(Request::ClearMaps);
        }
    }
    ui.horizontal_wrapped(|ui| {
        ui.label("Effects");
        for (effect, name, help) in Effect::ALL {
            let mut on = app.look.effects.has(effect);
            if ui.checkbox(&mut on, name).on_hover_text(help).changed() {
                app.choose_effects(app.look.effects.with(effect, on));
            }
        }
    });
    if app.look.effects.has(Effect::Sky) {
        ui.horizontal(|ui| {
            ui.label("Light");
            for light in Light::ALL {
                ui.selectable_value(&mut app.look.light, light, light.name());
            }
        });
    }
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
    if lift.on_hover_text("Draws the floors farther apart").changed() {
        app.set_aim(Aim::Whole);
    }
}
