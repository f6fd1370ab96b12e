//! The groups' settings as the model's shaders read them: `settings_of(group)` gives a `Settings`.
//!
//! | A setting `name` that is | has the fields |
//! |---|---|
//! | a number | `name: f32` |
//! | a flag, or a word | `name: u32`: 1 or 0, or the word's index |
//! | points | `name: u32` and `name_length: u32`; point k is `point_at(name + 2u * k)` |
//! | a target | `name_kind: u32`, `name_group: u32` and `name_point: vec2f` |

use crate::{
    gpu::{Words, record_loader},
    scenario::{Setting, SettingKind, SettingValue, Settings, Target},
    sim::constants::{AT_GROUP, AT_POINT, AT_POINTER, NO_TARGET},
};

/// The WGSL of `Settings` and `settings_of`.
pub fn declare_settings(settings: &[Setting]) -> String {
    let fields = |Setting { name, kind, .. }: &Setting| match kind {
        SettingKind::Number { .. } => format!("{name}: f32,\n"),
        SettingKind::Flag | SettingKind::Word { .. } => format!("{name}: u32,\n"),
        SettingKind::Points => format!("{name}: u32,\n{name}_length: u32,\n"),
        SettingKind::Target => {
            format!("{name}_kind: u32,\n{name}_group: u32,\n{name}_point: vec2f,\n")
        }
    };
    let record =
        format!("struct Settings {{\n{}}}", settings.iter().map(fields).collect::<String>());
    format!(
        "{record}\n{}\nfn settings_of(group: u32) -> Settings {{ \
         return load_Settings(world.settings + group * Settings_WORDS); }}",
        record_loader("Settings", &record)
    )
}

/// Gives the offset of the first group's.
pub fn write_settings(groups: &[Settings], words: &mut Words) -> u32 {
    let mut records = Vec::new();
    for settings in groups {
        for (_, value) in &settings.0 {
            match value {
                SettingValue::Number(number) => records.push((*number as f32).to_bits()),
                SettingValue::Flag(is_on) => records.push((*is_on).into()),
                SettingValue::Word(index) => records.push(*index as u32),
                SettingValue::Points(points) => {
                    let points: Vec<_> = points.iter().map(|point| point.as_vec2()).collect();
                    records.extend([words.push(&points), points.len() as u32]);
                }
                SettingValue::Target(target) => records.extend(match *target {
                    None => [NO_TARGET, 0, 0, 0],
                    Some(Target::Mouse) => [AT_POINTER, 0, 0, 0],
                    Some(Target::Group(group)) => [AT_GROUP, group as u32, 0, 0],
                    Some(Target::Point(point)) => {
                        let [x, y] = point.as_vec2().to_array().map(f32::to_bits);
                        [AT_POINT, 0, x, y]
                    }
                }),
            }
        }
        records.resize(records.len().next_multiple_of(4), 0);
    }
    words.push(&records)
}
