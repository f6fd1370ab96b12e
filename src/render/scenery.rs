//! What stands still, laid out on the CPU: the floor, buildings, doors, goals and the route graph.

use std::ops::Range;

use glam::DVec2;

use super::{
    building::paving,
    layers::Layer,
    look::{GROUPS, Look, Rgb},
    names::{FLOOR_CORNERS, PAINTED, Painted, STROKES, Stroke},
};
use crate::{
    Result,
    gpu::Buffers,
    map::{Area, Solid, WALL_HEIGHT, shape::corner_triples},
    route::{Graph, triangulate},
    scenario::{Group, Place},
    sim::{View, presentation::Mark},
};

pub(super) const STONE: Rgb = [128, 138, 154];
const WATER: Rgb = [34, 66, 98];
const DOOR: Rgb = [226, 104, 20];
pub(super) const WHITE: Rgb = [235, 238, 242];
/// More would hide the ground, and outgrow a buffer.
const MOST_LINKS: usize = 1_000_000;

/// Vertex ranges in the buffers `floor_corners`, `painted` and `strokes`.
#[derive(Clone, Default)]
pub struct Scenery {
    pub floor: u32,
    pub decals: Range<u32>,
    pub solids: Range<u32>,
    pub strokes: u32,
}

#[derive(Default)]
pub(super) struct Canvas {
    decals: Vec<Painted>,
    pub solids: Vec<Painted>,
    pub strokes: Vec<Stroke>,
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

impl Scenery {
    pub fn new(view: View, look: &Look, buffers: &mut Buffers) -> Result<Self> {
        let (scenario, layers, mut canvas) = (view.scenario(), &look.layers, Canvas::default());
        let world = &scenario.world;
        let floor = paving(world);
        canvas.building(world);
        canvas.outline(&world.walkable, STONE, 0.8, 1.2);
        world.solids.iter().for_each(|solid| canvas.solid(solid, STONE));
        for (door, &is_open) in scenario.doors.iter().zip(view.doors_open()) {
            canvas.outline(&door.area, DOOR, 0.9, 1.5);
            if !is_open {
                canvas.solid(
                    &Solid { area: door.area.clone(), height: WALL_HEIGHT, colour: None },
                    DOOR,
                );
            }
        }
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
                canvas.errands(
                    view,
                    group,
                    if scenario.groups.len() == 1 { WHITE } else { GROUPS[index % GROUPS.len()] },
                );
                if let Some(area) = view.spawn_area(index) {
                    canvas.outline(
                        &Area::rectangle(area.grown(0.3)),
                        GROUPS[index % GROUPS.len()],
                        0.6,
                        1.2,
                    );
                }
            }
            scenario
                .measure
                .lines
                .iter()
                .for_each(|(_, line)| canvas.strokes.extend(strokes(line, WHITE, 0.6, 1.5)));
            scenario
                .measure
                .areas
                .iter()
                .for_each(|(_, area)| canvas.outline(area, WHITE, 0.35, 1.0));
        }
        let decals = canvas.decals.len() as u32;
        let scenery = Self {
            floor: floor.len() as u32,
            decals: 0..decals,
            solids: decals..decals + canvas.solids.len() as u32,
            strokes: 6 * canvas.strokes.len() as u32,
        };
        buffers.upload(FLOOR_CORNERS, &floor)?;
        buffers.upload(PAINTED, &[canvas.decals, canvas.solids].concat())?;
        buffers.upload(STROKES, &canvas.strokes)?;
        Ok(scenery)
    }
}

impl Canvas {
    fn outline(&mut self, area: &Area, rgb: Rgb, alpha: f64, width: f32) {
        area.edges().for_each(|edge| self.strokes.extend(strokes(&edge, rgb, alpha, width)));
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

    fn solid(&mut self, Solid { area, height, .. }: &Solid, rgb: Rgb) {
        let (lid, into) = match *height > 0.0 {
            true => (colour(rgb, 0.92 + 0.012 * height.min(25.0), 1.0), &mut self.solids),
            false => (colour(WATER, 1.0, 1.0), &mut self.decals),
        };
        into.extend(
            triangulate(area).0.into_iter().flatten().map(|corner| painted(corner, *height, lid)),
        );
        let outward = |from: DVec2, to: DVec2| -(to - from).normalize_or_zero().perp();
        for ring in area.rings().filter(|_| *height > 0.0) {
            // The ground darkens toward the foot of a wall, in a band that goes round the corners.
            let reach = |(before, corner, after)| {
                (outward(before, corner) + outward(corner, after)).normalize_or_zero()
                    * (0.4 * height).min(2.0)
            };
            let reaches: Vec<_> = corner_triples(&ring).map(reach).collect();
            for (k, next) in (0..ring.len()).map(|k| (k, (k + 1) % ring.len())) {
                let (a, b, dark) = (ring[k], ring[next], colour([0; 3], 0.0, 0.3));
                let shade = [
                    painted(b, 0.0, dark),
                    painted(a, 0.0, dark),
                    painted(a + reaches[k], 0.0, 0),
                    painted(b + reaches[next], 0.0, 0),
                ];
                self.decals.extend([0, 1, 2, 0, 2, 3].map(|corner| shade[corner]));
                let light = 0.62 + 0.17 * outward(a, b).dot(DVec2::new(-0.64, -0.77));
                let [foot, top] = [0.8, 1.0].map(|fade| colour(rgb, light * fade, 1.0));
                let wall = [
                    painted(a, 0.0, foot),
                    painted(b, 0.0, foot),
                    painted(b, *height, top),
                    painted(a, *height, top),
                ];
                self.solids.extend([0, 1, 2, 0, 2, 3].map(|corner| wall[corner]));
            }
        }
    }

    fn errands(&mut self, view: View, group: &Group, rgb: Rgb) {
        let (scenario, model) = (view.scenario(), view.model());
        let arrival = scenario.general["arrival_radius"];
        for stop in group.journey.places() {
            match &stop.place {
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
