//! The keys that the chosen model declares.

use egui::Key;

use super::app::{App, Request};
use crate::{
    render::Layer,
    scenario::{Setting, SettingKind},
    sim::presentation::{Presentation, Shortcut},
};

/// The keys, and what they do.
pub fn help(presentation: &Presentation) -> Vec<(String, String)> {
    let layers = (presentation.layers.iter())
        .filter_map(|layer| Some((layer.key?.to_string(), format!("Show the {}", layer.name))));
    let shortcuts = presentation.shortcuts.iter().map(|shortcut| match shortcut {
        Shortcut::Digits(setting) => {
            let words = words_of(setting);
            (format!("1 to {}", words.len()), format!("The {}: {}", setting.name, words.join(", ")))
        }
        Shortcut::PlusMinus { usual, held } => {
            let others = held.iter().map(|(letter, name)| format!("; with {letter} held, {name}"));
            ("+, -".into(), format!("Change {usual}{}", others.collect::<String>()))
        }
    });
    layers.chain(shortcuts).collect()
}

pub fn press(app: &mut App, key: Key, context: &egui::Context) {
    let presentation = app.session.simulation.view().model().presentation();
    for layer in presentation.layers.iter().filter(|layer| layer.key.and_then(key_of) == Some(key))
    {
        app.show_layer(Layer::Model(layer), !app.look.layers.has(Layer::Model(layer)));
    }
    for shortcut in presentation.shortcuts {
        match shortcut {
            Shortcut::Digits(setting) => choose_word(app, setting, key),
            Shortcut::PlusMinus { usual, held }
                if matches!(key, Key::Plus | Key::Equals | Key::Minus) =>
            {
                let is_down = |key| context.input(|input| input.key_down(key));
                let held = held.iter().find(|(letter, _)| key_of(*letter).is_some_and(is_down));
                nudge(
                    app,
                    held.map_or(usual, |(_, name)| name),
                    if key == Key::Minus { -1.0 } else { 1.0 },
                );
            }
            Shortcut::PlusMinus { .. } => {}
        }
    }
}

fn key_of(letter: char) -> Option<Key> {
    Key::from_name(&letter.to_string())
}

fn words_of(setting: &Setting) -> &'static [&'static str] {
    if let SettingKind::Word { words, .. } = setting.kind { words } else { &[] }
}

/// For the inspected agent's group, or else for all.
fn choose_word(app: &mut App, setting: &Setting, key: Key) {
    let digit = key.name().parse::<usize>().ok();
    let Some(&word) = digit.and_then(|digit| words_of(setting).get(digit.checked_sub(1)?)) else {
        return;
    };
    let groups = (app.session.scenario().groups.iter().enumerate())
        .filter(|(index, _)| app.inspected.is_none_or(|seen| seen.agent.group == *index));
    let changes =
        groups.map(|(_, group)| (format!("{}.{}", group.path, setting.name), word.into()));
    app.requests.push(Request::Set(changes.collect()));
    app.say(format!("{} = {word}", setting.name), false);
}

fn nudge(app: &mut App, name: &str, sign: f64) {
    let scenario = app.session.scenario();
    let Some((param, value)) = scenario.params.iter().find(|(param, _)| param.name == name) else {
        return;
    };
    let change = sign * (0.2 * value).max(param.high / 500.0);
    let value = (((value + change) * 1e3).round() / 1e3).clamp(param.low, param.high);
    app.set(format!("{}.{name}", scenario.model()), value);
    app.say(format!("{name} = {value}"), false);
}
