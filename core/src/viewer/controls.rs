//! The mouse and fingers over the scene, and the keys.

use egui::{Key, PointerButton};
use glam::DVec2;

use super::{
    aim::Aim,
    app::{App, Request},
    edits, pointer, shortcuts,
    tools::Tool,
};
use crate::{
    render::{Colouring, Effects, camera},
    scenario::builtin,
};

/// What the help panel lists before the model's own keys.
pub const HELP: [(&str, &str); 29] = [
    ("Drag", "Move the view, or use the chosen tool"),
    ("Middle drag", "Move the view, with any tool"),
    ("Right drag", "Orbit"),
    ("Wheel", "Zoom toward the pointer"),
    ("Two fingers", "Pinch to zoom, twist to turn, slide up to tilt"),
    ("Click", "Inspect an agent; Esc lets it go"),
    ("Ctrl+O, or a drop", "Open a scenario, a map or a state"),
    ("Space", "Pause, or go on"),
    ("N", "Take one step"),
    ("R", "Start again"),
    ("Left, Right", "Go back along the timeline, or forward"),
    ("P", "Pin this run, to compare the next with"),
    ("Ctrl+Z, Ctrl+Y", "Undo, and redo"),
    ("Page Up, Page Down", "The previous or the next built-in scenario"),
    ("F", "Fit the scene"),
    ("V", "The scenario's own view and camera path"),
    ("T, O", "Look from the top, or orbit"),
    ("Up, Down", "Show one floor more, or one fewer"),
    ("G", "Follow the inspected agent"),
    ("C", "The next colouring"),
    ("E", "Effects on or off"),
    ("Delete, L", "Remove what is selected, or the leader"),
    ("Ctrl+S", "Save the tuned scenario"),
    ("I, Shift+I", "Save a picture; start or stop a recording"),
    ("K", "Add this view to the camera path"),
    ("W", "The editor of the behaviour's WGSL"),
    ("B", "The benchmark"),
    ("U", "Hide the overlay"),
    ("H, F1", "This help"),
];

/// Between egui's points and the pixels of the scene's frame.
#[derive(Clone, Copy)]
pub struct Screen {
    pub rect: egui::Rect,
    pub pixels_a_point: f64,
}

impl Screen {
    pub fn pixel(self, point: egui::Pos2) -> DVec2 {
        DVec2::new((point.x - self.rect.min.x).into(), (point.y - self.rect.min.y).into())
            * self.pixels_a_point
    }

    pub fn point(self, pixel: DVec2) -> egui::Pos2 {
        self.rect.min + egui::Vec2::from((pixel / self.pixels_a_point).as_vec2().to_array())
    }
}

pub fn mouse(app: &mut App, scene: &egui::Response, screen: Screen) {
    app.push_radius = 0.0;
    let touch = scene.ctx.multi_touch().filter(|touch| screen.rect.contains(touch.start_pos));
    if let Some(touch) = touch {
        app.take_camera();
        app.gesture = None;
        let slide = DVec2::new(
            -f64::from(touch.rotation_delta) / camera::TURN,
            touch.translation_delta.y.into(),
        );
        app.camera.zoom(touch.zoom_delta.into(), screen.pixel(touch.center_pos));
        // From straight above, fingers that only pinch must not tilt it.
        if app.camera.pitch != camera::TOP_DOWN {
            app.camera.orbit(slide);
        }
        return;
    }
    let Some(point) = scene.interact_pointer_pos().or(scene.hover_pos()) else { return };
    let (pixel, last_pixel) = (screen.pixel(point), screen.pixel(point - scene.drag_delta()));
    let (scroll, pinch, pressed_at) = scene.ctx.input(|input| {
        (input.smooth_scroll_delta.y, input.zoom_delta(), input.pointer.press_origin())
    });
    // A tool needs a scene that stands still.
    let is_on_path = app.session.scenario().staging.shots.len() > 1;
    let is_moved =
        scene.dragged() && (app.tool == Tool::Inspect || !scene.dragged_by(PointerButton::Primary));
    if scroll != 0.0 || pinch != 1.0 || is_moved || (app.tool != Tool::Inspect && is_on_path) {
        app.take_camera();
    }
    if scroll != 0.0 || pinch != 1.0 {
        let anchor = if app.follows { app.camera.free.centre() } else { pixel };
        app.camera.zoom(f64::from(pinch * (0.004 * scroll).exp()), anchor);
    }
    let is_left = scene.dragged_by(PointerButton::Primary);
    if scene.dragged_by(PointerButton::Secondary) {
        app.camera.orbit((pixel - last_pixel) / screen.pixels_a_point);
    } else if (scene.dragged_by(PointerButton::Middle) || (is_left && app.tool == Tool::Inspect))
        && let Some(held) = app.camera.ground_at(last_pixel)
    {
        app.camera.drag(held, pixel);
        app.follows = false;
    }
    pointer::use_tool(app, scene, screen, pixel, pressed_at.map(|point| screen.pixel(point)));
}

pub fn keys(app: &mut App, context: &egui::Context) {
    let is_typing = context.text_edit_focused();
    for event in context.input(|input| input.events.clone()) {
        let egui::Event::Key { key, pressed: true, modifiers, .. } = event else { continue };
        match key {
            Key::S if modifiers.command => app.requests.push(Request::Save),
            _ if is_typing => {}
            Key::O if modifiers.command => app.host.choose_file(),
            Key::Z if modifiers.command && !modifiers.shift => app.requests.push(Request::Undo),
            Key::Z | Key::Y if modifiers.command => app.requests.push(Request::Redo),
            _ if modifiers.command || modifiers.alt => {}
            Key::ArrowLeft | Key::ArrowRight => go_along(app, key == Key::ArrowRight),
            Key::I if modifiers.shift => app.requests.push(Request::Record),
            Key::I => app.capture.wants_screenshot = true,
            Key::K => app.requests.push(Request::AddView),
            Key::P => app.requests.push(Request::Pin),
            Key::W => app.editor.is_shown ^= true,
            Key::B => app.benchmark.is_shown ^= true,
            Key::E if app.look.effects == Effects::NONE => app.choose_effects(Effects::USUAL),
            Key::E => app.choose_effects(Effects::NONE),
            Key::V => app.set_aim(Aim::Opening),
            Key::Space => app.pace.paused ^= true,
            Key::N => app.requests.push(Request::Step),
            Key::R => app.requests.push(Request::Reset),
            Key::PageDown | Key::PageUp => {
                let count = builtin::ALL.len();
                // Presses within one frame add up.
                let shown = match app.requests.pop_if(|last| matches!(last, Request::Open(_))) {
                    Some(Request::Open(path)) => path.display().to_string(),
                    _ => app.session.name(),
                };
                let now = builtin::names().position(|name| name == shown).unwrap_or(count - 1);
                let next = (now + if key == Key::PageDown { 1 } else { count - 1 }) % count;
                app.requests.push(Request::Open(builtin::ALL[next].0.into()));
            }
            Key::F => app.set_aim(Aim::Whole),
            Key::T | Key::O => look_from(app, key == Key::T),
            Key::ArrowUp | Key::ArrowDown => change_floor(app, key == Key::ArrowUp),
            Key::G => app.follows = !app.follows && app.look.selected.is_some(),
            Key::C => {
                let mut offered = Colouring::offered_by(app.session.scenario());
                app.look.colouring =
                    offered.nth(app.look.colouring as usize + 1).unwrap_or(Colouring::ALL[0]);
            }
            Key::U => app.shows_overlay ^= true,
            Key::H | Key::F1 => app.shows_help ^= true,
            Key::Escape => {
                app.select(None);
                (app.shows_help, app.notice, app.gesture, app.item) = (false, None, None, None);
            }
            Key::L => remove_leader(app),
            Key::Enter => pointer::finish(app),
            Key::Delete | Key::Backspace if app.item.is_some() => {
                app.requests.push(Request::Delete)
            }
            Key::Delete | Key::Backspace => remove_inspected(app),
            _ => shortcuts::press(app, key, context),
        }
    }
}

pub fn look_from(app: &mut App, is_top: bool) {
    app.take_camera();
    match is_top {
        true => (app.camera.pitch, app.camera.yaw) = (camera::TOP_DOWN, 0.0),
        false => app.camera.pitch = camera::slant_for(&app.session.scenario().world),
    }
}

/// To the next checkpoint of the timeline, or the one before.
fn go_along(app: &mut App, is_forward: bool) {
    let (now, mut states) =
        (app.session.simulation.steps(), app.session.checkpoints.states().iter());
    let state = match is_forward {
        true => states.find(|state| state.steps() > now),
        false => states.rfind(|state| state.steps() < now),
    };
    app.requests.extend(state.map(|state| Request::Rewind(state.time())));
}

/// Above the highest floor comes the view of them all.
fn change_floor(app: &mut App, is_up: bool) {
    let order = app.session.scenario().world.floors_by_height();
    let now = order.iter().position(|&floor| Some(floor) == app.look.floor).unwrap_or(order.len());
    if order.len() > 1 {
        app.show_floor(order.get(if is_up { now + 1 } else { now.saturating_sub(1) }).copied());
    }
}

pub fn remove_leader(app: &mut App) {
    app.requests.push(Request::Set(edits::remove(&app.session.simulation, "leader".into())));
}

pub fn remove_inspected(app: &mut App) {
    app.requests
        .extend(app.inspected.map(|seen| {
            Request::Set(edits::remove(&app.session.simulation, seen.agent.id.into()))
        }));
}
