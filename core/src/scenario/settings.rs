//! What a model lets each group set for itself. A setting is declared once: the file format, the
//! JSON Schema, the reference page, the shader's `Settings` and the overlay come from that.

use glam::DVec2;

use super::{Condition, frame::Frame, node::Node};
use crate::{Result, input::limits};

#[derive(Debug, PartialEq)]
pub struct Setting {
    /// Its key in a `[[groups]]` table.
    pub name: &'static str,
    pub kind: SettingKind,
    /// What it needs in order to have any effect.
    pub condition: Option<Condition<Settings>>,
    pub help: &'static str,
}

#[derive(Debug, PartialEq)]
pub enum SettingKind {
    #[cfg_attr(not(test), expect(dead_code, reason = "so far only the example model has one"))]
    Number { default: f64, low: f64, high: f64 },
    /// Off by default.
    Flag,
    /// One of the words; `default` is an index into them.
    Word { words: &'static [&'static str], default: usize },
    /// Points on the ground; none by default.
    Points,
    /// A point, a group or the mouse; none by default.
    Target,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SettingValue {
    Number(f64),
    Flag(bool),
    Word(usize),
    Points(Vec<DVec2>),
    Target(Option<Target>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Point(DVec2),
    Mouse,
    Group(usize),
}

/// A group's value for each of a model's settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings(pub Vec<(&'static Setting, SettingValue)>);

impl Settings {
    pub(super) fn read(
        settings: &'static [Setting],
        group: &Node,
        frame: Frame,
        group_names: &[&str],
    ) -> Result<Self> {
        let read = |setting: &'static Setting| {
            let name = setting.name;
            let value = match setting.kind {
                SettingKind::Number { default, low, high } => {
                    SettingValue::Number(group.number_or(name, low..=high, default)?)
                }
                SettingKind::Flag => {
                    SettingValue::Flag(group.maybe(name, |flag| flag.flag())?.unwrap_or(false))
                }
                SettingKind::Word { words, default } => SettingValue::Word(
                    group.maybe(name, |word| word.choice(words))?.unwrap_or(default),
                ),
                SettingKind::Points => SettingValue::Points(
                    group
                        .maybe(name, |points| frame.points(points, limits::VERTICES))?
                        .unwrap_or_default(),
                ),
                SettingKind::Target => SettingValue::Target(
                    group.maybe(name, |target| read_target(&target, frame, group_names))?,
                ),
            };
            Ok((setting, value))
        };
        settings.iter().map(read).collect::<Result<_>>().map(Self)
    }

    pub fn get(&self, setting: &Setting) -> Option<&SettingValue> {
        self.0.iter().find(|(known, _)| known.name == setting.name).map(|(_, value)| value)
    }

    pub fn set(&mut self, setting: &Setting, value: SettingValue) {
        if let Some(entry) = self.0.iter_mut().find(|(known, _)| known.name == setting.name) {
            entry.1 = value;
        }
    }

    pub fn is_on(&self, setting: &Setting) -> bool {
        self.get(setting) == Some(&SettingValue::Flag(true))
    }

    pub fn word(&self, setting: &Setting) -> Option<usize> {
        match self.get(setting)? {
            SettingValue::Word(index) => Some(*index),
            _ => None,
        }
    }

    pub fn points(&self, setting: &Setting) -> &[DVec2] {
        match self.get(setting) {
            Some(SettingValue::Points(points)) => points,
            _ => &[],
        }
    }

    pub fn target(&self, setting: &Setting) -> Option<Target> {
        match self.get(setting)? {
            SettingValue::Target(target) => *target,
            _ => None,
        }
    }
}

fn read_target(target: &Node, frame: Frame, group_names: &[&str]) -> Result<Target> {
    if !target.value.is_object() {
        return target.choice(&["mouse"]).map(|_| Target::Mouse);
    }
    match target.one_of(&["point", "group"])? {
        ("point", point) => frame.point(point).map(Target::Point),
        (_, name) => name.choice(group_names).map(Target::Group),
    }
}
