//! The panel's section for building a scene: its tools, the chosen group, and the selected item.

use egui::{ComboBox, DragValue, Ui};
use serde_json::{Value, json};

use super::edit;
use crate::{
    Scenario,
    input::limits,
    render::{Colouring, look::group_colour},
    scenario::Distribution,
    viewer::{
        app::{App, Request},
        edits::number,
        items::{Item, Kind},
        session::Changes,
        tools::Tool,
    },
};

pub fn show(app: &mut App, ui: &mut Ui) {
    edit::tools(app, ui, &Tool::FOR_BUILDING);
    if let Some((.., help)) = Tool::FOR_BUILDING.iter().find(|(tool, ..)| *tool == app.tool) {
        ui.weak(*help);
    }
    let mut form = Form { scenario: app.session.scenario(), changes: Changes::new() };
    let is_coloured = form.group(ui, &mut app.group);
    let deletes = app.item.as_ref().is_some_and(|item| form.item(ui, item));
    form.ground(ui);
    let changes = form.changes;
    app.requests.extend((!changes.is_empty()).then_some(Request::Set(changes)));
    app.requests.extend(deletes.then_some(Request::Delete));
    if is_coloured {
        app.look.colouring = Colouring::Group;
    }
    if app.is_building() {
        edit::history(app, ui);
    }
}

struct Form<'a> {
    scenario: &'a Scenario,
    changes: Changes,
}

/// A field for a number. It gives a new value only once it is let go, because most of these restart the run.
fn field(ui: &mut Ui, label: &str, now: f64, [low, high]: [f64; 2], unit: &str) -> Option<f64> {
    ui.label(label);
    let (id, is_whole) = (ui.next_auto_id().with("dragged"), unit.is_empty());
    let mut value = ui.data(|data| data.get_temp(id)).unwrap_or(now);
    let widget = DragValue::new(&mut value)
        .range(low..=high)
        .clamp_existing_to_range(false)
        .update_while_editing(false)
        .speed(0.01 * now.max(1.0))
        .max_decimals(if is_whole { 0 } else { 2 })
        .suffix(unit);
    if ui.add(widget).is_pointer_button_down_on() {
        ui.data_mut(|data| data.insert_temp(id, value));
        return None;
    }
    ui.data_mut(|data| data.remove::<f64>(id));
    (value != now).then(|| if is_whole { value.round() } else { value })
}

impl Form<'_> {
    /// For a key that holds a number, or else has a default.
    fn number(&mut self, ui: &mut Ui, key: String, usual: f64, range: [f64; 2], unit: &str) {
        let now = self.scenario.document.get(&key).as_f64().unwrap_or(usual);
        let label = key.rsplit('.').next().unwrap_or_default();
        let value = field(ui, label, now, range, unit);
        self.changes.extend(value.map(|value| (key, number(value))));
    }

    /// Tells whether its colour was changed.
    fn group(&mut self, ui: &mut Ui, chosen: &mut usize) -> bool {
        let (scenario, index) = (self.scenario, *chosen);
        // The groups of a demand table come last, and are changed in that table.
        let written = scenario.document.get("groups").as_array().map_or(0, Vec::len);
        let Some(group) = scenario.groups[..written].get(index) else { return false };
        let key = |name: &str| format!("{}.{name}", group.path);
        let mut rgb = group_colour(scenario, index);
        let colour = ui.horizontal(|ui| {
            ui.label("Group");
            let list = ComboBox::from_id_salt("group").width(160.0).truncate();
            list.show_index(ui, chosen, written, |index| &scenario.groups[index].name);
            ui.color_edit_button_srgb(&mut rgb).on_hover_text("Its colour").changed()
        });
        if colour.inner {
            let [red, green, blue] = rgb;
            self.changes.push((key("colour"), format!("#{red:02x}{green:02x}{blue:02x}").into()));
        }
        ui.horizontal_wrapped(|ui| {
            let source = scenario.document.get(&key("source"));
            if source["rate"].is_number() {
                self.number(ui, key("source.rate"), 1.0, [0.01, 1e4], " /s");
                self.number(
                    ui,
                    key("source.until"),
                    scenario.duration,
                    [1.0, limits::DURATION],
                    " s",
                );
            } else if let Some(count) =
                field(ui, "count", group.entry.count.into(), [1.0, limits::AGENTS.into()], "")
            {
                self.set_count(index, count);
            }
            let mean = group.entry.speed.quantile(0.5);
            if let Some(speed) = field(ui, "speed", mean, [0.1, 20.0], " m/s") {
                self.changes.push((key("speed"), scaled(&group.entry.speed, speed)));
            }
        });
        colour.inner
    }

    /// `agents` scales the counts that are written, so with it they are all written as they are to be.
    fn set_count(&mut self, changed: usize, count: f64) {
        let (groups, document) = (self.scenario.groups.iter().enumerate(), &self.scenario.document);
        let is_scaled =
            !document.get("agents").is_null() && !self.scenario.groups[changed].has_fixed_count;
        let counts: Vec<_> = groups
            .filter(|(index, group)| *index == changed || (is_scaled && !group.has_fixed_count))
            .map(|(index, group)| {
                (group, if index == changed { count } else { group.entry.count.into() })
            })
            .collect();
        let total: f64 = counts.iter().map(|(_, count)| count).sum();
        // The written counts of an elastic layout decide its size, so they keep their sum.
        let stretch = self.scenario.world.frame.stretch;
        let factor = if is_scaled { stretch.powi(-2) } else { 1.0 };
        for (group, count) in counts {
            self.changes
                .push((format!("{}.count", group.path), number((count * factor).round().max(1.0))));
        }
        self.changes.extend(is_scaled.then(|| ("agents".into(), number(total))));
    }

    /// Tells whether it is to be deleted.
    fn item(&mut self, ui: &mut Ui, item: &Item) -> bool {
        let (scenario, key) = (self.scenario, |name: &str| format!("{}.{name}", item.keys[0]));
        let row = ui.horizontal_wrapped(|ui| {
            ui.strong(match item.kind {
                Kind::Obstacle => "Obstacle",
                Kind::Start(_) => "The group's start",
                Kind::Goal(_) => "Goal",
                Kind::Door(index) => &scenario.doors[index].name,
                Kind::Signal(_) => "Signal",
                Kind::Probe => "Measurement",
            });
            match item.kind {
                Kind::Obstacle => {
                    self.number(ui, key("height"), crate::map::WALL_HEIGHT, [0.0, 1000.0], " m")
                }
                Kind::Signal(index) => {
                    let (signal, stretch) =
                        (&scenario.signals[index], scenario.world.frame.stretch);
                    self.number(
                        ui,
                        key("cycle"),
                        0.0,
                        [(signal.green / stretch).max(1.0), 3600.0],
                        " s",
                    );
                    self.number(ui, key("green"), 0.0, [0.5, signal.cycle / stretch], " s");
                }
                _ => {}
            }
            ui.button("Delete").on_hover_text("The key Delete does the same").clicked()
        });
        row.inner
    }

    fn ground(&mut self, ui: &mut Ui) {
        let size = self.scenario.document.get("world.size");
        let Some((width, depth)) = size[0].as_f64().zip(size[1].as_f64()) else { return };
        ui.horizontal(|ui| {
            let range = [1.0, limits::WORLD_SIDE];
            let new =
                [field(ui, "Ground", width, range, " m"), field(ui, "by", depth, range, " m")];
            if new != [None; 2] {
                let size = [new[0].unwrap_or(width), new[1].unwrap_or(depth)].map(number);
                self.changes.push(("world.size".into(), json!(size)));
            }
        });
    }
}

/// A draw with another mean, and the same spread in proportion.
fn scaled(draw: &Distribution, wanted: f64) -> Value {
    let factor = wanted / draw.quantile(0.5).max(1e-9);
    match draw {
        _ if draw.quantile(0.0) == draw.highest() => number(wanted),
        Distribution::Normal { sd, .. } => {
            json!({ "mean": number(wanted), "sd": number(sd * factor) })
        }
        Distribution::Quantiles(_) => {
            let values =
                (0..20).map(|k| number(draw.quantile((f64::from(k) + 0.5) / 20.0) * factor));
            json!({ "values": values.collect::<Value>() })
        }
        Distribution::Uniform { .. } => {
            json!({ "min": number(draw.quantile(0.0) * factor), "max": number(draw.highest() * factor) })
        }
    }
}
