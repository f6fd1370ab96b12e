//! The marks that explain a scene: a model's reasoning, and a search for a route.

use glam::DVec2;

use super::{
    frame::Frame,
    layers::Layer,
    names::{
        ARROW_MARK, FIRST_TERM_STYLE, LINE_MARK, MARK_STYLES, MARKS, MOST_MARK_STYLES, MarkRecord,
        MarkStyle, NEXT_CLOCK, NUMBER_MARK, RING_MARK,
    },
    scenery::colour,
};
use crate::{
    Result,
    gpu::{Buffers, CLOCK, Kernel, Timeline},
    route::{NONE, Trace},
    sim::presentation::{Reasoning, Symbol, Term},
};

/// The marks that a frame can hold. A search for a route may take half of them.
const MOST_MARKS: u32 = 1 << 18;
/// The layer `reasoning` shows where a model's reach covers at least this many pixels.
const LEAST_REACH: f64 = 24.0;

/// What a search for a route is drawn with.
pub const SEARCH_TERMS: [Term; FIRST_TERM_STYLE] = [
    Term::new("", "nodes", Term::BLUE, Symbol::Ring(3.5)),
    Term::new("", "expanded by A*", Term::YELLOW, Symbol::Ring(5.5)),
    Term::new("", "its search tree", Term::YELLOW, Symbol::Line),
    Term::new("", "path", Term::RED, Symbol::Arrow("", 1.0)),
    Term::new("", "ends", Term::RED, Symbol::Ring(8.0)),
];

impl Frame<'_> {
    /// The model's, if the frame shows any of it.
    pub(super) fn reasoning(&self) -> Option<&'static Reasoning> {
        let is_asked = self.look.selected.is_some() || self.look.layers.has(Layer::Reasoning);
        let reasoning = self.view.model().presentation().reasoning.as_ref();
        reasoning.filter(|_| is_asked && self.look.shows_agents)
    }

    /// The pixels a metre from which everyone's reasoning is shown, if the layer is on.
    pub(super) fn reasoning_scale(&self) -> Option<f64> {
        let reasoning = self.reasoning().filter(|_| self.look.layers.has(Layer::Reasoning))?;
        Some(LEAST_REACH / reasoning.reach)
    }

    pub(super) fn has_marks(&self) -> bool {
        self.reasoning().is_some() || self.look.search.is_some()
    }

    /// Uploads the styles and the marks of the search, and gives the number of those marks.
    pub(super) fn prepare_marks(&self, buffers: &mut Buffers) -> Result<u32> {
        buffers.ensure(MARKS, if self.has_marks() { MOST_MARKS } else { 0 })?;
        if !self.has_marks() {
            return Ok(0);
        }
        let terms = SEARCH_TERMS.iter().chain(self.reasoning().map_or(&[][..], |it| it.terms));
        let mut styles: Vec<_> = terms.map(style_of).collect();
        styles.resize(MOST_MARK_STYLES, MarkStyle::default());
        buffers.upload(MARK_STYLES, &styles)?;
        buffers.upload(NEXT_CLOCK, &Timeline::bytes_of(&[self.view.next_clock()]))?;
        let marks = self.look.search.as_deref().map(marks_of).unwrap_or_default();
        buffers.write(MARKS, 0, &marks);
        Ok(marks.len() as u32)
    }

    /// The pass that adds the model's reasoning to the marks.
    pub(super) fn reasoning_pass(&self, own: &Buffers) -> Result<Option<Kernel>> {
        let Some(Reasoning { terms, shader, .. }) = self.reasoning() else { return Ok(None) };
        let shader = (0_u32..)
            .zip(*terms)
            .fold(shader(self.view), |shader, (index, term)| shader.defining(term.constant, &index))
            .declaring("drift", "fn drift() -> f32 { return clock.drift; }".into());
        let mut own = own.clone();
        own.substitute(CLOCK, NEXT_CLOCK);
        self.kernel(shader, &own, self.view.slots()).map(Some)
    }
}

fn style_of(term: &Term) -> MarkStyle {
    let (kind, scale, size) = match term.symbol {
        // A sum lies under its parts, and is wider so that it still shows.
        Symbol::Arrow(_, scale) if term.colour == Term::WHITE => (ARROW_MARK, scale as f32, 2.8),
        Symbol::Arrow(_, scale) => (ARROW_MARK, scale as f32, 2.0),
        Symbol::Line => (LINE_MARK, 1.0, 1.3),
        Symbol::Ring(radius) => (RING_MARK, 0.0, radius),
        Symbol::Number => (NUMBER_MARK, 0.0, 9.0),
    };
    MarkStyle { kind, colour: colour(term.colour, 1.0, 1.0), scale, size }
}

/// What is most important comes last, and is never left out.
fn marks_of(search: &Trace) -> Vec<MarkRecord> {
    let [node, expanded, branch, path, end] = [0, 1, 2, 3, 4];
    let mark = |style, from: DVec2, to: DVec2| MarkRecord {
        position: from.as_vec2(),
        vector: (to - from).as_vec2(),
        slot: NONE,
        style,
        value: if style == branch { 0.6 } else { 1.0 },
        height: 0.0,
    };
    let mut marks: Vec<_> = search.nodes.iter().map(|&at| mark(node, at, at)).collect();
    for &[parent, at] in &search.expanded {
        marks.extend([mark(branch, parent, at), mark(expanded, at, at)]);
    }
    marks.extend(search.path.windows(2).map(|leg| mark(path, leg[0], leg[1])));
    marks.extend(search.ends.iter().map(|&at| mark(end, at, at)));
    marks.split_off(marks.len().saturating_sub(MOST_MARKS as usize / 2))
}
