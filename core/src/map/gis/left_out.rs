//! The warnings that account for the features of a district which are neither used nor known to be irrelevant.

use std::collections::BTreeMap;

use super::{Layer, indoor, part::Part, role::Role};
use crate::map::{Options, listed};

pub fn warnings(layer: &Layer, parts: &[Part], options: &Options) -> Vec<String> {
    let (mut known, mut unknown) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    for part in parts {
        match part.role {
            Role::LeftOut(name) => *known.entry(name).or_default() += 1,
            Role::Ground if part.shape.is_area() => {
                *known.entry("parks and other land use").or_default() += 1
            }
            Role::Unknown => {
                *unknown.entry(part.feature.tags.subject().unwrap_or("no tags")).or_default() += 1
            }
            _ => {}
        }
    }
    for _ in layer.features.iter().filter(|feature| feature.shapes.is_empty()) {
        *known.entry("features without a shape").or_default() += 1;
    }

    let mut warnings = Vec::new();
    if let Some(count) = known.remove(indoor::NOT_READ) {
        warnings.push(format!(
            "left out {count} {}; `world.level` reads those of one level: {}",
            indoor::NOT_READ,
            indoor::levels_of(parts)
        ));
    }
    if !known.is_empty() {
        let can_block =
            known.keys().any(|name| ["trees", "railways"].contains(name) || name.contains("roads"));
        let hint = if can_block { "; `world.blocked` chooses what else blocks" } else { "" };
        let counts: Vec<_> =
            known.iter().map(|(name, count)| format!("{name} ({count})")).collect();
        warnings.push(format!("left out: {}{hint}", counts.join(", ")));
    }
    if !unknown.is_empty() {
        warnings.push(format!(
            "left out what is not known to block, by its key: {}; `world.blocked` takes a tag such as `KEY=*`",
            listed(unknown.into_iter(), 12)
        ));
    }
    for (key, selectors) in [("open", &options.opened), ("blocked", &options.blocked.selectors)] {
        let unmatched = selectors
            .iter()
            .filter(|it| !layer.features.iter().any(|feature| it.picks(&feature.tags)));
        warnings.extend(
            unmatched.map(|selector| {
                format!("world.{key}: no feature has the id or the tag `{selector}`")
            }),
        );
    }
    warnings
}
