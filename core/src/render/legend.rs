//! What a frame's colours mean, for the overlay and for saved pictures.

use super::{
    camera::Camera,
    frame::Frame,
    layers::Layer,
    look::{Colouring, GROUPS, HEAT, Look, Rgb, SERVICE, group_colour},
    marks::SEARCH_TERMS,
};
use crate::{
    route::Trace,
    scenario::level_of_service::{LEVELS, Scale},
    sim::{View, presentation::Symbol},
};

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

/// A line each for the marks, the ground's colours and the agents', where they mean something.
pub fn of(look: &Look, view: View, camera: &Camera) -> Vec<Vec<Entry>> {
    let (scenario, colouring) = (view.scenario(), look.colouring);
    let agents = match colouring.ramp_top(scenario) {
        _ if !look.shows_agents => None,
        Some(top) => Some(ramp(colouring.name(), colouring.palette(), top)),
        None if colouring == Colouring::Group && scenario.groups.len() > 1 => {
            let groups = scenario.groups.iter().enumerate().take(GROUPS.len());
            Some(
                named(groups.map(|(index, it)| (&it.name[..], group_colour(scenario, index))))
                    .collect(),
            )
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
    let search = look.search.as_deref().map(search);
    let lines = [reasoning(Frame { view, look }, camera), search, ground, agents];
    lines.into_iter().flatten().collect()
}

fn reasoning(frame: Frame, camera: &Camera) -> Option<Vec<Entry>> {
    let terms = frame.reasoning()?.terms;
    let is_too_far = frame.reasoning_scale().is_some_and(|least| camera.pixels_a_metre() < least);
    if is_too_far && frame.look.selected.is_none() {
        return Some(vec![Entry::Words("zoom in to see the reasoning".into())]);
    }
    let scale = terms.iter().find_map(|term| match term.symbol {
        Symbol::Arrow(unit, scale) if scale != 1.0 || unit != "m" => {
            Some(Entry::Words(format!("1 {unit} is drawn as {scale} m")))
        }
        _ => None,
    });
    Some(named(terms.iter().map(|term| (term.label, term.colour))).chain(scale).collect())
}

fn search(trace: &Trace) -> Vec<Entry> {
    let [nodes, expanded, tree, path, _] = SEARCH_TERMS;
    let length = trace.length.map_or("none".into(), |metres| format!("{metres:.2} m"));
    let labels = [
        format!("{} {}", trace.nodes.len(), nodes.label),
        format!("{} {}", trace.expanded.len(), expanded.label),
        format!("{}: {length}", path.label),
    ];
    let shown = if trace.ends.len() == 2 { labels.len() } else { 1 };
    let colours = [nodes.colour, tree.colour, path.colour];
    named(labels.iter().map(String::as_str).zip(colours).take(shown)).collect()
}

fn levels() -> Vec<Entry> {
    let level = |(k, letter): (usize, &str)| {
        let bound =
            Scale::Walkway.spaces().get(k).map_or(String::new(), |space| format!(" {space}"));
        [Entry::Swatch(SERVICE[k]), Entry::Words(format!(" {letter} {bound}  "))]
    };
    let [before, after] =
        ["level of service  ", "m² each on a walkway"].map(|words| Entry::Words(words.into()));
    [before]
        .into_iter()
        .chain(LEVELS.into_iter().enumerate().flat_map(level))
        .chain([after])
        .collect()
}

fn ramp(name: &str, colours: [Rgb; 8], (top, unit): (f64, &str)) -> Vec<Entry> {
    let [low, high] = [format!("{name}  0 "), format!(" {top} {unit}")].map(Entry::Words);
    [low].into_iter().chain(colours.map(Entry::Swatch)).chain([high]).collect()
}

fn named<'a>(colours: impl Iterator<Item = (&'a str, Rgb)>) -> impl Iterator<Item = Entry> {
    colours.flat_map(|(name, rgb)| [Entry::Swatch(rgb), Entry::Words(format!(" {name:.24}   "))])
}
