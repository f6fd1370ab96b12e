//! The overlay: a panel of controls beside the scene, and a few things drawn over it.

mod benchmark;
mod build;
mod code;
mod edit;
mod film;
mod help;
mod hud;
mod panel;
mod parameters;
mod pins;
mod plots;
mod sketch;
#[cfg(test)]
mod tests;
mod touch;
mod transport;
mod view;

use egui::{Color32, Sense};
use glam::DVec2;
pub use touch::TouchFilter;

use super::{
    app::{App, Request},
    controls::{self, Screen},
};
use crate::{map::Bounds, render::look::Rgb, values::three_digits};

const ACCENT: Color32 = Color32::from_rgb(240, 170, 20);
const ALARM: Color32 = Color32::from_rgb(255, 150, 110);
const PANEL_WIDTH: f32 = 340.0;
const BAR_HEIGHT: f32 = 34.0;
/// The points that the usual overlay adds to the scene's width and height.
pub const AROUND_SCENE: [f32; 2] = [PANEL_WIDTH, BAR_HEIGHT];
const EDITOR_WIDTH: f32 = 520.0;
/// A window of fewer points across, or from top to bottom, is laid out for a phone.
const PHONE: egui::Vec2 = egui::vec2(700.0, 480.0);
/// A phone's own are finer than the eye, and cost as much as a large screen's.
const MOST_PIXELS_A_POINT: f32 = 2.0;
/// The scene is drawn with at most this many pixels a side, and stretched beyond.
const LARGEST_SCENE: f64 = 4096.0;

fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// A figure's name as people read it.
fn spoken(name: &str) -> String {
    name.replace('_', " ").replace('.', ": ")
}

fn number(value: Option<f64>) -> String {
    value.map_or("-".into(), |it| if it.fract() == 0.0 { it.to_string() } else { three_digits(it) })
}

/// What is drawn over the scene has this behind it.
fn card_frame() -> egui::Frame {
    let fill = Color32::from_rgba_unmultiplied(16, 18, 23, 225);
    egui::Frame::new().fill(fill).corner_radius(5.0).inner_margin(8.0)
}

/// Held either way.
fn is_phone(ui: &egui::Ui) -> bool {
    let size = ui.ctx().content_rect().size();
    size.x < PHONE.x || size.y < PHONE.y
}

/// A phone that is held upright, with no room for the panel beside the scene.
fn is_upright(ui: &egui::Ui) -> bool {
    let size = ui.ctx().content_rect().size();
    size.x < PHONE.x && size.x < size.y.max(1.6 * PANEL_WIDTH)
}

fn shows_panel(app: &App, ui: &egui::Ui) -> bool {
    app.shows_panel.unwrap_or(!is_phone(ui))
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
        // A floating bar hides until it is pointed at, and then nothing shows that there is more.
        style.spacing.scroll = egui::style::ScrollStyle {
            foreground_color: true,
            ..egui::style::ScrollStyle::solid()
        };
        style.interaction.selectable_labels = false;
    });
}

/// Lays out one frame. `scene` is the texture that the renderer then fills.
pub fn show(app: &mut App, ui: &mut egui::Ui, scene: egui::TextureId) {
    controls::keys(app, ui.ctx());
    match ui.input(|input| (input.pointer.any_pressed(), input.pointer.any_down())) {
        (true, _) => app.session.undo.part(),
        (_, true) => app.session.undo.hold(),
        _ => {}
    }
    app.touch.panel = None;
    if app.shows_overlay {
        panels(app, ui);
    }
    egui::CentralPanel::no_frame().show(ui, |ui| {
        let (rect, response) = ui.allocate_exact_size(
            ui.available_size().max(egui::Vec2::splat(16.0)),
            Sense::CLICK | Sense::DRAG,
        );
        let points = DVec2::new(rect.width().into(), rect.height().into());
        let screen = Screen {
            rect,
            pixels_a_point: f64::from(ui.pixels_per_point().min(MOST_PIXELS_A_POINT))
                .min(LARGEST_SCENE / points.max_element()),
        };
        app.camera.pixels = (points * screen.pixels_a_point).round().max(DVec2::ONE);
        app.camera.free = Bounds { low: DVec2::ZERO, high: app.camera.pixels };
        ui.painter().image(
            scene,
            rect,
            egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        controls::mouse(app, &response, screen);
        // Beside a phone's panel there is no room for the inspector or the pinned runs.
        let needs_room = |request: &Request| {
            matches!(request, Request::Pick(_) | Request::Pin | Request::PinPrevious)
        };
        if is_phone(ui) && app.requests.iter().any(needs_room) {
            app.shows_panel = Some(false);
        }
        hud::show(app, ui, &response, screen);
        if app.shows_overlay {
            pins::show(app, ui, rect);
        }
        benchmark::show(app, ui, rect);
        if app.shows_help {
            help::show(app, ui);
        }
        edit::ask_for_path(app, ui);
    });
    // A widget that kept the focus would take Space and the arrow keys for itself.
    if !ui.ctx().text_edit_focused() && ui.input(|input| input.pointer.any_released()) {
        ui.memory_mut(|memory| memory.stop_text_input());
    }
}

/// On a phone the bar spans the screen, and only one of the editor, the panel and the plots shows. Held upright,
/// the panel comes up from the bottom.
fn panels(app: &mut App, ui: &mut egui::Ui) {
    let (is_phone, height) = (is_phone(ui), ui.available_height());
    let fixed = |panel: egui::Panel, size| panel.exact_size(size).resizable(false);
    let bar = |app: &mut App, ui: &mut egui::Ui, height| {
        fixed(egui::Panel::bottom("transport"), height).show(ui, |ui| transport::show(app, ui));
    };
    if is_phone {
        bar(app, ui, 46.0);
    }
    if app.editor.is_shown {
        let room = ui.available_width() - if is_phone { 0.0 } else { PANEL_WIDTH };
        let panel = match is_upright(ui) {
            true => fixed(egui::Panel::bottom("code sheet"), 0.5 * height),
            false => egui::Panel::right("code").default_size(EDITOR_WIDTH).max_size(0.6 * room),
        };
        panel.show(ui, |ui| code::show(app, ui));
    }
    if shows_panel(app, ui) && !(is_phone && app.editor.is_shown) {
        let panel = match is_upright(ui) {
            true => fixed(egui::Panel::bottom("sheet"), 0.5 * height),
            false => fixed(egui::Panel::left("controls"), PANEL_WIDTH),
        };
        app.touch.panel = Some(panel.show(ui, |ui| panel::show(app, ui)).response.rect);
    }
    if !is_phone {
        bar(app, ui, BAR_HEIGHT);
    }
    if app.shows_plots && !(is_phone && (shows_panel(app, ui) || app.editor.is_shown)) {
        fixed(egui::Panel::bottom("plots"), (0.4 * height).min(170.0))
            .show(ui, |ui| plots::show(app, ui));
    }
}
