//! Which layers are what: as the user names them, as JuPedSim does, or as their names suggest.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::{matches_pattern, suggestion};

/// The keys of `world.layers`, and JuPedSim's names for the same.
pub const KEYS: [&str; 4] = ["ground", "walls", "exits", "starts"];
const JUPEDSIM: [&str; 4] = ["walkablearea", "obstacles", "exits", "distributions"];
/// How a word begins that names what people cannot pass, and one that takes that back.
const WALL_WORDS: &[&str] = &[
    "wall",
    "wand",
    "wänd",
    "waend",
    "mauer",
    "mur",
    "muur",
    "pared",
    "paret",
    "partition",
    "cloison",
    "cols",
    "column",
    "colonn",
    "pillar",
    "poteau",
    "stütz",
    "stuetz",
    "glaz",
    "window",
    "fenster",
    "fenetre",
    "fenêtre",
];
const OTHER_WORDS: &[&str] = &[
    "anno", "dim", "iden", "tag", "text", "txt", "note", "grid", "axis", "cntr", "stem", "foot",
    "fndn", "found", "demo", "above", "below", "ovhd", "head", "door",
];

#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Role {
    Ground,
    /// Lines, which may enclose rooms.
    Walls,
    Exits,
    Starts,
    /// Outlines of what is solid.
    Obstacles,
}

/// For each of `KEYS`, names in which `*` stands for anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Named(pub [Vec<String>; 4]);

pub struct Roles {
    /// By the names that the file has.
    pub of: BTreeMap<String, Role>,
    pub guessed: Vec<String>,
}

/// Without the name of the drawing that it was bound in from.
pub fn own_name(layer: &str) -> &str {
    layer.rsplit(['$', '|']).next().unwrap_or_default()
}

/// The same in lower case.
pub fn short(layer: &str) -> String {
    own_name(layer).to_lowercase()
}

impl Named {
    /// A layer that is named in full is wanted even if the drawing hides it.
    pub fn has_in_full(&self, layer: &str) -> bool {
        self.0.iter().flatten().any(|name| !name.contains('*') && fits(name, layer))
    }

    pub fn roles(&self, layers: &BTreeSet<&str>) -> Result<Roles, String> {
        let (mut of, roles) =
            (BTreeMap::new(), [Role::Ground, Role::Walls, Role::Exits, Role::Starts]);
        for (index, names) in self.0.iter().enumerate() {
            if let Some(name) =
                names.iter().find(|name| !layers.iter().any(|layer| fits(name, layer)))
            {
                let advice = suggestion(name, layers.iter().copied().take(60));
                return Err(format!(
                    "world.layers.{}: nothing is drawn on a layer `{name:.60}`; {advice}",
                    KEYS[index]
                ));
            }
            for &layer in layers {
                let is_named = names.iter().any(|name| fits(name, layer));
                if is_named
                    || (names.is_empty()
                        && is_jupedsims(layer, JUPEDSIM[index])
                        && !of.contains_key(layer))
                {
                    let is_solid = roles[index] == Role::Walls && short(layer).contains("obstacle");
                    of.insert(
                        layer.to_owned(),
                        if is_solid { Role::Obstacles } else { roles[index] },
                    );
                }
            }
        }
        let is_for_jupedsim = layers.iter().any(|layer| is_jupedsims(layer, JUPEDSIM[0]));
        let guessed: Vec<String> = (layers.iter())
            .filter(|layer| {
                self.0[1].is_empty()
                    && !is_for_jupedsim
                    && !of.contains_key(**layer)
                    && sounds_like_walls(layer)
            })
            .map(|&layer| layer.into())
            .collect();
        of.extend(guessed.iter().map(|layer| (layer.clone(), Role::Walls)));
        Ok(Roles { of, guessed })
    }
}

fn fits(pattern: &str, layer: &str) -> bool {
    let pattern = pattern.trim().to_lowercase();
    [layer.to_lowercase(), short(layer)].iter().any(|name| matches_pattern(&pattern, name))
}

/// Only after `jps` may anything follow, as `exits-signs` are no exits.
fn is_jupedsims(layer: &str, name: &str) -> bool {
    let plain = short(layer).replace(['-', '_', ' '], "");
    plain
        .strip_prefix("jps")
        .map_or(plain == name, |rest| rest.starts_with(name.trim_end_matches('s')))
}

fn sounds_like_walls(layer: &str) -> bool {
    let name = short(layer);
    let has = |starts: &[&str]| {
        name.split(|c: char| !c.is_alphabetic())
            .any(|word| starts.iter().any(|start| word.starts_with(start)))
    };
    (has(WALL_WORDS) || ["wall", "wand", "obstacle"].iter().any(|word| name.contains(word)))
        && !has(OTHER_WORDS)
}
