//! The panel in which a behaviour's code is edited, and its sliders are declared.

use egui::{Color32, DragValue, Event, Key, Rect, RichText, TextEdit, Ui, text::CCursor, vec2};
use egui_extras::syntax_highlighting::{CodeTheme, highlight};
use serde_json::{Value, json};

use super::{ACCENT, ALARM};
use crate::{
    input::plain,
    scenario::behaviour::{BUILT_IN, Diagnostic},
    sim::behaviour::describe_faults,
    viewer::app::{App, Request},
};

/// Points for the numbers of the lines.
const GUTTER: f32 = 28.0;
const BROKEN_LINE: Color32 = Color32::from_rgba_premultiplied(70, 16, 10, 70);
const ERROR_FILL: Color32 = Color32::from_rgb(58, 24, 22);

const CONTRACT: &str = "\
fn steer(agent: Agent, proposed: vec2f) -> vec2f
fn update(agent: Agent) -> vec4f
fn colour(agent: Agent) -> vec3f

agent: id, group, position, floor, velocity, heading,
  radius, desired_speed, goal_direction, state, time, dt
neighbour_count(agent)
neighbour(agent, i): offset, velocity, radius, group, state
params.NAME, pointer(), random(agent, n)";

pub fn show(app: &mut App, ui: &mut Ui) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new("Behaviour").size(16.0).color(ACCENT));
        ui.menu_button("What it can use", |ui| {
            ui.add(egui::Label::new(RichText::new(CONTRACT).monospace()).extend());
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            app.editor.is_shown &= !ui.button("Close").clicked();
        });
    });
    egui::Panel::bottom("sliders and notes").frame(egui::Frame::NONE.inner_margin(4.0)).show(
        ui,
        |ui| {
            status(app, ui);
            sliders(app, ui);
        },
    );
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| text(app, ui));
}

fn status(app: &App, ui: &mut Ui) {
    let (editor, scenario) = (&app.editor, app.session.scenario());
    match &editor.error {
        _ if editor.is_checking() => _ = ui.weak("Checking"),
        Some(error) => {
            let before = &editor.text[..editor.text.floor_char_boundary(error.offset)];
            let line = before.matches('\n').count() + 1;
            ui.colored_label(
                ALARM,
                format!("Line {line} has an error. The last good code runs on."),
            );
        }
        None if scenario.code().is_empty() => _ = ui.weak("Edit the code, and it runs."),
        None => _ = ui.label("This code is running."),
    }
    let faults = app.readings.counters.as_ref().map_or(0, |latest| latest.behaviour_faults);
    let warnings = scenario.behaviour.iter().flat_map(|it| it.translation.warnings.clone());
    for warning in warnings.chain(describe_faults(faults)) {
        ui.colored_label(ACCENT, format!("Note: {warning}."));
    }
}

/// The sliders themselves are in the main panel, with the other parameters.
fn sliders(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        let (name, [low, high]) = &mut app.editor.new_slider;
        ui.add(TextEdit::singleline(name).hint_text("name").desired_width(90.0));
        ui.add(DragValue::new(low).speed(0.1).prefix("from "));
        ui.add(DragValue::new(high).speed(0.1).prefix("to "));
        let button = ui.add_enabled(!name.trim().is_empty(), egui::Button::new("Add slider"));
        if button.on_hover_text("The code reads it as params.NAME").clicked() {
            let key = format!("behaviour.parameters.{}", plain(&std::mem::take(name)));
            let declaration = json!({ "value": low.midpoint(*high), "min": low, "max": high });
            app.set(key, declaration);
        }
        for name in app.session.scenario().behaviour_parameters().into_iter().skip(BUILT_IN.len()) {
            if ui.button(format!("{name} ×")).on_hover_text("Removes this slider").clicked() {
                let keys = [format!("behaviour.{name}"), format!("behaviour.parameters.{name}")];
                app.requests.push(Request::Set(keys.map(|key| (key, Value::Null)).into()));
            }
        }
    });
}

fn text(app: &mut App, ui: &mut Ui) {
    let (id, editor) = (egui::Id::unique("behaviour's code"), &mut app.editor);
    keep_indentation(ui, id, &editor.text);
    let theme = CodeTheme::dark(12.0);
    // WGSL has no highlighter of its own, but shares most keywords with Rust.
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let mut job = highlight(ui.ctx(), ui.style(), &theme, text.as_str(), "rs");
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let (room, visible) = (ui.available_size(), ui.clip_rect());
    let margin = egui::Margin { left: GUTTER as i8, ..egui::Margin::same(4) };
    let output = TextEdit::multiline(&mut editor.text)
        .id(id)
        .code_editor()
        .frame(egui::Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(margin))
        .desired_width(room.x)
        .min_size(room)
        .layouter(&mut layouter)
        .show(ui);
    if output.response.changed() {
        editor.note_edit();
    }
    let (painter, origin) = (ui.painter(), output.galley_pos.to_vec2());
    let lines = || output.galley.rows.split_inclusive(|row| row.ends_with_newline);
    for (number, row) in (1..).zip(lines().map(|rows| &rows[0])) {
        let place = row.rect().left_center() + origin - vec2(8.0, 0.0);
        let font = egui::FontId::monospace(10.0);
        painter.text(place, egui::Align2::RIGHT_CENTER, number, font, Color32::from_gray(110));
    }
    if let Some(Diagnostic { offset, message }) =
        editor.error.as_ref().filter(|_| !editor.is_checking())
    {
        let characters = editor.text[..editor.text.floor_char_boundary(*offset)].chars().count();
        let place = output.galley.pos_from_cursor(CCursor::new(characters)).translate(origin);
        let mut bottoms = lines().map(|rows| rows[rows.len() - 1].rect().bottom() + origin.y);
        let bottom = bottoms.find(|&bottom| bottom > place.center().y).unwrap_or(place.bottom());
        mark_error(
            painter,
            Rect::from_x_y_ranges(visible.x_range(), place.top()..=bottom),
            place,
            message,
        );
    }
}

/// Tints the line, marks the place in it, and shows the message under it.
fn mark_error(painter: &egui::Painter, line: Rect, place: Rect, message: &str) {
    painter.rect_filled(line, 0.0, BROKEN_LINE);
    painter.hline(place.left()..=place.left() + 8.0, place.bottom(), (2.0, ALARM));
    let width = (line.width() - GUTTER - 24.0).max(60.0);
    let words = painter.layout(message.into(), egui::FontId::monospace(12.0), ALARM, width);
    let corner = line.left_bottom() + vec2(GUTTER + 4.0, 6.0);
    painter.rect_filled(Rect::from_min_size(corner, words.size()).expand(4.0), 3.0, ERROR_FILL);
    painter.galley(corner, words, ALARM);
}

/// A new line begins as far in as the one before, or one step farther after an opening brace.
fn keep_indentation(ui: &Ui, id: egui::Id, text: &str) {
    let cursor = TextEdit::load_state(ui.ctx(), id).and_then(|state| state.cursor.char_range());
    let Some(cursor) = cursor.filter(|_| ui.memory(|memory| memory.has_focus(id))) else { return };
    let before: String = text.chars().take(cursor.sorted_cursors()[0].index.into()).collect();
    let line = before.rsplit('\n').next().unwrap_or_default();
    let step = if line.trim_end().ends_with('{') { "    " } else { "" };
    let indentation = &line[..line.len() - line.trim_start().len()];
    ui.input_mut(|input| {
        // After another edit in the same frame, the cursor is no longer known.
        let is_edit =
            |event: &&mut Event| matches!(event, Event::Text(_) | Event::Key { pressed: true, .. });
        if let Some(event @ Event::Key { key: Key::Enter, .. }) =
            input.events.iter_mut().find(is_edit)
        {
            *event = Event::Paste(format!("\n{indentation}{step}"));
        }
    });
}
