//! What stands still, laid out on the CPU: the floor, buildings, doors, goals and the route graph.

use std::ops::Range;

use glam::DVec2;

use super::{
    building::paving,
    effects::{Effect, Effects},
    frame::Frame,
    layers::Layer,
    look::{Look, Rgb, group_colour},
    names::{DETAILS, Detail, FLOOR_CORNERS, MASONRY, PAINTED, Painted, STROKES, Stroke},
    surroundings::Apron,
    theme::Theme,
};
use crate::{
    Result,
    gpu::Buffers,
    map::{Area, Solid, WALL_HEIGHT},
    route::{Graph, triangulate},
    scenario::{Group, Place},
    sim::{View, presentation::Mark},
};

pub(super) const DOOR: Rgb = [226, 104, 20];
pub(super) const WHITE: Rgb = [235, 238, 242];
/// A signal at red, and at green.
pub(super) const LAMPS: [Rgb; 2] = [[240, 50, 40], [40, 220, 130]];
/// More would hide the ground, and outgrow a buffer.
const MOST_LINKS: usize = 1_000_000;

/// Vertex ranges in the buffers `floor_corners`, `painted` and `strokes`.
#[derive(Clone, Default)]
pub struct Scenery {
    pub floor: Range<u32>,
    pub surfaces: Range<u32>,
    pub solids: Range<u32>,
    /// Where among those the props begin.
    pub first_prop: u32,
    pub surroundings: Range<u32>,
    /// The lifts and the trains.
    pub cars: Range<u32>,
    pub decals: Range<u32>,
    pub apron: Apron,
    pub strokes: u32,
    /// How many of the solids can fade.
    pub solid_count: u32,
    of: Option<Subject>,
}

/// All that the scenery follows from.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    revision: u64,
    effects: Effects,
    /// The model decides the theme.
    has_darts: bool,
    /// Whether it shows the goals, and the graph.
    layers: [bool; 2],
}

pub(super) struct Canvas {
    pub theme: &'static Theme,
    pub decals: Vec<Painted>,
    pub solids: Vec<Painted>,
    /// Beside each of those, where they are needed.
    pub details: Option<Vec<Detail>>,
    pub strokes: Vec<Stroke>,
    pub solid_count: u32,
    /// The number of the solid that is being drawn, or 0.
    pub fading: u32,
    /// What the faces that are being drawn are made of.
    pub material: u32,
    /// Whether to draw what the effect `details` adds.
    pub is_detailed: bool,
}

pub(super) fn colour([red, green, blue]: Rgb, light: f64, alpha: f64) -> u32 {
    let lit = |channel: u8| (f64::from(channel) * light) as u8;
    u32::from_le_bytes([lit(red), lit(green), lit(blue), (255.0 * alpha) as u8])
}

pub(super) fn painted(point: DVec2, z: f64, colour: u32) -> Painted {
    Painted { x: point.x as f32, y: point.y as f32, z: z as f32, colour }
}

pub fn strokes(
    points: &[DVec2],
    rgb: Rgb,
    alpha: f64,
    width: f32,
) -> impl Iterator<Item = Stroke> + '_ {
    points.windows(2).map(move |pair| Stroke {
        a: pair[0].as_vec2(),
        b: pair[1].as_vec2(),
        colour: colour(rgb, 1.0, alpha),
        width,
    })
}

/// The lines that change from frame to frame: the signals, and the look's own.
pub fn highlights(view: View, look: &Look) -> Vec<Stroke> {
    let mut all: Vec<_> = strokes(&look.highlight, [255; 3], 0.95, 2.5).collect();
    // Where signals have lights, their outlines belong to the layer `goals`.
    let shows_signals = look.layers.has(Layer::Goals) || !look.effects.has(Effect::Details);
    for signal in view.scenario().signals.iter().filter(|_| look.shows_agents && shows_signals) {
        let lamp = LAMPS[usize::from(signal.is_green_at(view.time() - look.lag))];
        signal.area.edges().for_each(|edge| all.extend(strokes(&edge, lamp, 0.9, 3.0)));
    }
    all
}

impl Scenery {
    /// Lays it out again if need be, and tells whether it did.
    pub fn update(&mut self, view: View, look: &Look, buffers: &mut Buffers) -> Result<bool> {
        let layers = [Layer::Goals, Layer::Graph].map(|layer| look.layers.has(layer));
        let of = Some(Subject {
            revision: view.revision(),
            effects: look.effects,
            has_darts: Frame { view, look }.has_darts(),
            layers,
        });
        if self.of == of {
            return Ok(false);
        }
        *self = Self { of, ..Self::new(view, look, buffers)? };
        Ok(true)
    }

    fn new(view: View, look: &Look, buffers: &mut Buffers) -> Result<Self> {
        let (frame, scenario, layers) = (Frame { view, look }, view.scenario(), &look.layers);
        let (theme, world, is_detailed) =
            (Theme::of(frame), &scenario.world, frame.has(Effect::Details));
        let details = look.effects.shade_scenery().then(Vec::new);
        let mut canvas = Canvas { details, is_detailed, ..Canvas::new(theme) };
        let floor = paving(world, theme, is_detailed);
        let surfaces = canvas.landscape(world, look.effects.has(Effect::Surfaces));
        canvas.building(world);
        // Surfaces go on past the ground's edge, and show better what it is.
        let is_covered =
            !surfaces.is_empty() && frame.has(Effect::Sky) && frame.has(Effect::Surfaces);
        let is_endless = frame.has_sea() && world.wrap == [true; 2];
        if !is_covered && !is_endless {
            canvas.outline(&world.walkable, theme.outline.0, theme.outline.1, 1.2);
        }
        world.solids.iter().for_each(|solid| canvas.solid(solid));
        canvas.landings(world);
        for (door, &is_open) in scenario.doors.iter().zip(view.doors_open()) {
            canvas.outline(&door.area, DOOR, 0.9, 1.5);
            if !is_open {
                canvas.solid(&Solid {
                    colour: Some(DOOR),
                    ..Solid::new(door.area.clone(), WALL_HEIGHT)
                });
            }
        }
        if is_detailed {
            canvas.seats(world);
            canvas.signal_lights(scenario);
        }
        let first_prop = canvas.solids.len() as u32;
        if is_detailed {
            canvas.props(world);
        }
        let solids = canvas.solids.len() as u32;
        let apron = Apron::of(world, theme, frame.has(Effect::Surfaces));
        if frame.has(Effect::Sky) && frame.has(Effect::Horizon) && !frame.has_sea() {
            canvas.surroundings(world, apron);
        }
        let first_car = canvas.solids.len() as u32;
        canvas.cars(world);
        let mesh = look.graph_of.as_ref().or(view.terrain().meshes.first());
        if let Some(mesh) = mesh.filter(|_| layers.has(Layer::Graph)) {
            let graph = Graph::new(mesh);
            let alpha = (40.0 / (graph.segments(mesh).count() as f64).sqrt()).clamp(0.12, 0.6);
            graph.segments(mesh).take(MOST_LINKS).for_each(|link| {
                canvas.strokes.extend(strokes(&link, [110, 200, 220], alpha, 1.0))
            });
        }
        if layers.has(Layer::Goals) {
            canvas.services(scenario);
            for (index, group) in scenario.groups.iter().enumerate() {
                let own = group_colour(scenario, index);
                canvas.errands(view, group, if scenario.groups.len() == 1 { WHITE } else { own });
                if let Some(area) = view.spawn_area(index) {
                    canvas.outline(&Area::rectangle(area.grown(0.3)), own, 0.6, 1.2);
                }
            }
            scenario.measure.lines.iter().for_each(|&(_, line)| canvas.counting_line(line));
            scenario
                .measure
                .areas
                .iter()
                .for_each(|(_, area)| canvas.outline(area, WHITE, 0.35, 1.0));
        }
        let (paved, standing) = (floor.len() as u32, canvas.solids.len() as u32);
        let scenery = Self {
            floor: 0..paved,
            surfaces: paved..paved + surfaces.len() as u32,
            solids: 0..solids,
            first_prop,
            surroundings: solids..first_car,
            cars: first_car..standing,
            decals: standing..standing + canvas.decals.len() as u32,
            apron,
            strokes: 6 * canvas.strokes.len() as u32,
            solid_count: canvas.solid_count,
            of: None,
        };
        buffers.upload(FLOOR_CORNERS, &[floor, surfaces].concat())?;
        buffers.upload(PAINTED, &[canvas.solids, canvas.decals].concat())?;
        buffers.upload(DETAILS, &canvas.details.unwrap_or_default())?;
        buffers.upload(STROKES, &canvas.strokes)?;
        Ok(scenery)
    }
}

impl Canvas {
    pub(super) fn new(theme: &'static Theme) -> Self {
        Self {
            theme,
            decals: Vec::new(),
            solids: Vec::new(),
            details: None,
            strokes: Vec::new(),
            solid_count: 0,
            fading: 0,
            material: MASONRY,
            is_detailed: true,
        }
    }

    fn outline(&mut self, area: &Area, rgb: Rgb, alpha: f64, width: f32) {
        area.edges().for_each(|edge| self.strokes.extend(strokes(&edge, rgb, alpha, width)));
    }

    /// An arrow from its middle shows which crossings count as forward.
    fn counting_line(&mut self, [from, to]: [DVec2; 2]) {
        let size = (0.4 * from.distance(to)).clamp(0.5, 2.0);
        let (middle, forward) = (from.midpoint(to), -(to - from).normalize_or_zero().perp() * size);
        let (tip, barb) = (middle + forward, 0.25 * forward.perp());
        let head = [tip - 0.35 * forward + barb, tip, tip - 0.35 * forward - barb];
        for points in [&[from, to][..], &[middle, tip], &head] {
            self.strokes.extend(strokes(points, WHITE, 0.7, 1.5));
        }
    }

    pub(super) fn patch(&mut self, area: &Area, rgb: Rgb) {
        self.decals.extend(
            triangulate(area)
                .0
                .into_iter()
                .flatten()
                .map(|corner| painted(corner, 0.0, colour(rgb, 1.0, 0.13))),
        );
        self.outline(area, rgb, 0.75, 1.5);
    }

    fn errands(&mut self, view: View, group: &Group, rgb: Rgb) {
        let (scenario, model) = (view.scenario(), view.model());
        let arrival = scenario.general["arrival_radius"];
        for goal in group.journey.places() {
            match &goal.place {
                Place::Point(centre) => self.patch(&Area::circle(*centre, arrival), rgb),
                Place::Disc(centre, radius) => self
                    .patch(&Area::circle(*centre, *radius).within(&scenario.world.walkable), rgb),
                Place::Region(region) => self.patch(&region.within(&scenario.world.walkable), rgb),
                Place::Own { .. } | Place::Direction(_) => {}
            }
        }
        for mark in (model.presentation().marks)(&model.settings(scenario, group)) {
            match mark {
                Mark::Line(points) => self.strokes.extend(strokes(&points, rgb, 0.5, 1.5)),
                Mark::Point(centre) => self.patch(&Area::circle(centre, arrival), rgb),
            }
        }
    }
}
