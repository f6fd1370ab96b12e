//! What a frame's colours mean, for the overlay and for saved pictures.

use super::{
    layers::Layer,
    look::{Colouring, GROUPS, HEAT, Look, Rgb, SERVICE, SPACES},
};
use crate::sim::View;

/// Of the legend in a saved picture that is 720 pixels high.
pub const STRIP_HEIGHT: f32 = 22.0;

/// The pixels that it covers at the foot of a picture. A small picture has none.
pub fn strip_height([width, height]: [u32; 2]) -> f32 {
    let is_large = width >= 320 && height >= 180;
    if is_large { (STRIP_HEIGHT * (height as f32 / 720.0).max(1.0)).round() } else { 0.0 }
}

pub enum Entry {
    Words(String),
    Swatch(Rgb),
}

/// A line for the agents' colours and one for the ground's, where they mean something.
pub fn of(look: &Look, view: View) -> Vec<Vec<Entry>> {
    let (scenario, colouring) = (view.scenario(), look.colouring);
    let agents = match colouring.ramp_top(scenario) {
        _ if !look.shows_agents => None,
        Some(top) => Some(ramp(colouring.name(), colouring.palette(), top)),
        None if colouring == Colouring::Group && scenario.groups.len() > 1 => {
            Some(named(scenario.groups.iter().map(|group| &group.name[..]).zip(GROUPS)).collect())
        }
        None if colouring == Colouring::Service => Some(levels()),
        None => None,
    };
    let ground = look.ground_map(view).and_then(|(layer, top)| match layer {
        Layer::Heat => Some(ramp("mean density", HEAT, (top, "/m²"))),
        Layer::Service => (colouring != Colouring::Service || agents.is_none()).then(levels),
        Layer::Exposure => {
            let name = format!("time above {} /m²", scenario.measure.critical_density);
            Some(ramp(&name, HEAT, (top, "s")))
        }
        _ => Some(ramp("expected time", HEAT, (top, "s"))),
    });
    ground.into_iter().chain(agents).collect()
}

fn levels() -> Vec<Entry> {
    let level = |(k, letter): (usize, char)| {
        let bound = SPACES.get(k).map_or(String::new(), |space| format!(" {space}"));
        [Entry::Swatch(SERVICE[k]), Entry::Words(format!(" {letter} {bound}  "))]
    };
    let [before, after] = ["level of service  ", "m² each"].map(|words| Entry::Words(words.into()));
    [before].into_iter().chain(('A'..='F').enumerate().flat_map(level)).chain([after]).collect()
}

fn ramp(name: &str, colours: [Rgb; 8], (top, unit): (f64, &str)) -> Vec<Entry> {
    let [low, high] = [format!("{name}  0 "), format!(" {top} {unit}")].map(Entry::Words);
    [low].into_iter().chain(colours.map(Entry::Swatch)).chain([high]).collect()
}

fn named<'a>(colours: impl Iterator<Item = (&'a str, Rgb)>) -> impl Iterator<Item = Entry> {
    colours.flat_map(|(name, rgb)| [Entry::Swatch(rgb), Entry::Words(format!(" {name:.24}   "))])
}
