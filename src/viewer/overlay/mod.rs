//! The overlay: a panel of controls beside the scene, and a few things drawn over it.

mod hud;
mod panel;
mod parameters;
mod plots;

use egui::{Color32, Sense};
use glam::DVec2;

use super::{
    app::App,
    controls::{self, Screen},
};
use crate::{map::Bounds, render::look::Rgb};

const ACCENT: Color32 = Color32::from_rgb(240, 170, 20);
const PANEL_WIDTH: f32 = 330.0;
/// The scene is drawn with at most this many pixels a side, and stretched beyond.
const LARGEST_SCENE: f64 = 4096.0;

fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn set_style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.visuals.panel_fill = Color32::from_rgb(26, 29, 35);
        style.visuals.window_fill = Color32::from_rgb(26, 29, 35);
        style.visuals.selection.bg_fill = Color32::from_rgb(38, 104, 150);
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(210);
        style.spacing.item_spacing = egui::vec2(6.0, 4.0);
        style.spacing.button_padding = egui::vec2(5.0, 3.0);
        style.spacing.slider_width = 104.0;
        style.interaction.selectable_labels = false;
    });
}

/// Lays out one frame. `scene` is the texture that the renderer then fills.
pub fn show(app: &mut App, ui: &mut egui::Ui, scene: egui::TextureId) {
    controls::keys(app, ui.ctx());
    if app.shows_overlay {
        egui::Panel::left("controls")
            .exact_size(PANEL_WIDTH)
            .resizable(false)
            .show(ui, |ui| panel::show(app, ui));
        if app.shows_plots {
            egui::Panel::bottom("plots")
                .exact_size(170.0)
                .resizable(false)
                .show(ui, |ui| plots::show(app, ui));
        }
    }
    egui::CentralPanel::no_frame().show(ui, |ui| {
        let (rect, response) = ui.allocate_exact_size(
            ui.available_size().max(egui::Vec2::splat(16.0)),
            Sense::CLICK | Sense::DRAG,
        );
        let points = DVec2::new(rect.width().into(), rect.height().into());
        let screen = Screen {
            rect,
            pixels_a_point: f64::from(ui.pixels_per_point())
                .min(LARGEST_SCENE / points.max_element()),
        };
        app.camera.pixels = (points * screen.pixels_a_point).round().max(DVec2::ONE);
        app.camera.free = Bounds { low: DVec2::ZERO, high: app.camera.pixels };
        if std::mem::take(&mut app.needs_fit) {
            app.camera.fit(&app.session.scenario().world, &app.look);
        }
        ui.painter().image(
            scene,
            rect,
            egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        controls::mouse(app, &response, screen);
        hud::show(app, ui, &response, screen);
    });
    // A widget that kept the focus would take Space and the arrow keys for itself.
    if !ui.ctx().text_edit_focused() && ui.input(|input| input.pointer.any_released()) {
        ui.memory_mut(|memory| memory.stop_text_input());
    }
}
