//! What each render pass draws, in order.

use super::{
    birds,
    effects::Effect,
    figure,
    frame::Frame,
    layers::Layer,
    meshes::{self, Shape},
    names::{
        DOTS_DRAW, DRAW_WORDS, DRAWS, FAR_LIST, FLOORS, HIGHLIGHT, LIST, MARKS_DRAW, MIDDLE_LIST,
        MOVING, NEAR_LIST, POSES, Pose, SHADOWS, STROKES,
    },
    pipelines::{Painter, Surface},
    scenery::Scenery,
    sun::Light,
};
use crate::{
    Result,
    gpu::{Gpu, Shader},
    shaders::shader,
};

pub struct Shapes {
    fine: Shape,
    coarse: Shape,
    pawn: Shape,
    dart: Shape,
    bird: Shape,
}

impl Shapes {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            fine: figure::fine().finish(gpu),
            coarse: figure::coarse().finish(gpu),
            pawn: meshes::pawn().finish(gpu),
            dart: meshes::dart().finish(gpu),
            bird: birds::mesh().finish(gpu),
        }
    }

    /// For the near, the middle and the far list. Without a mesh, it is drawn as sprites.
    pub fn of(&self, frame: &Frame) -> [Option<(&Shape, Surface)>; 3] {
        let [fine, coarse] = [&self.fine, &self.coarse].map(|shape| Some((shape, Surface::Figure)));
        match () {
            _ if frame.has_birds() => [Some((&self.bird, Surface::Sheet)); 3],
            _ if frame.has_darts() => [Some((&self.dart, Surface::Mesh)); 3],
            _ if frame.has(Effect::People) => [fine, coarse, None],
            _ => [coarse, Some((&self.pawn, Surface::Mesh)), None],
        }
    }
}

pub struct Draws<'a> {
    pub frame: Frame<'a>,
    pub shapes: &'a Shapes,
    pub scenery: &'a Scenery,
    /// The lines in `HIGHLIGHT`.
    pub highlights: u32,
    pub pose_room: u32,
}

impl Draws<'_> {
    pub fn scene(&self, painter: &mut Painter) -> Result<()> {
        let (frame, solids) = (&self.frame, &self.scenery.solids);
        if frame.has(Effect::Sky) {
            let sky = frame.specialise(shader!("render/sky"));
            painter.with(&sky, ["vertex", "fragment"], Surface::Backdrop)?.draw(0..3, 0..1);
        }
        self.ground(painter)?;
        self.decals(painter)?;
        self.marks(painter, "line", Surface::Blended)?;
        let (shader, entries) = match frame.look.effects.shade_scenery() {
            true => (self.solids(), ["opaque", "shade"]),
            false => (self.scenery(), ["triangle", "flat"]),
        };
        painter.with(&shader, entries, Surface::Standing)?.draw(solids.clone(), 0..1);
        self.surroundings(painter, shader!("render/solids"), entries)?;
        let cars = if frame.look.effects.shade_scenery() {
            shader!("render/solids")
        } else {
            shader!("render/scenery")
        };
        self.cars(painter, cars, entries)?;
        for list in [NEAR_LIST, MIDDLE_LIST, FAR_LIST] {
            self.bodies(painter, list, "sprite")?;
        }
        if frame.has(Effect::Fade) {
            painter.with(&shader, ["faded", "shade"], Surface::Glass)?.draw(solids.clone(), 0..1);
        }
        self.marks(painter, "symbol", Surface::Label)
    }

    /// They lie outside the atlas, in the coordinates of the plan.
    fn surroundings(
        &self,
        painter: &mut Painter,
        shader: Shader,
        entries: [&'static str; 2],
    ) -> Result<()> {
        let range = self.scenery.surroundings.clone();
        if !range.is_empty() {
            let shader = self.frame.specialise(shader.with(FLOORS, false).with(MOVING, false));
            painter.with(&shader, entries, Surface::Standing)?.draw(range, 0..1);
        }
        Ok(())
    }

    fn cars(
        &self,
        painter: &mut Painter,
        shader: Shader,
        entries: [&'static str; 2],
    ) -> Result<()> {
        let range = self.scenery.cars.clone();
        if !range.is_empty() {
            let shader = self.frame.specialise(shader.with(MOVING, true));
            painter.with(&shader, entries, Surface::Standing)?.draw(range, 0..1);
        }
        Ok(())
    }

    /// `kind` is the vertex function that picks them out.
    fn marks(&self, painter: &mut Painter, kind: &'static str, surface: Surface) -> Result<()> {
        if self.frame.has_marks() {
            let draws = painter.buffers[DRAWS].clone();
            let shader = self.frame.specialise(shader!("render/marks"));
            let pass = painter.with(&shader, [kind, "fragment"], surface)?;
            pass.draw_indirect(&draws, offset_of(MARKS_DRAW));
        }
        Ok(())
    }

    /// What throws a shadow. Agents do so only near the camera.
    pub fn casters(&self, painter: &mut Painter, is_near: bool) -> Result<()> {
        let Scenery { floor, solids, first_prop, .. } = self.scenery;
        // Floodlights hang below the roofs.
        let end = if self.frame.light() == Light::Night { *first_prop } else { solids.end };
        painter.with(&self.scenery(), ["triangle", ""], Surface::Standing)?.draw(0..end, 0..1);
        self.surroundings(painter, shader!("render/scenery"), ["triangle", ""])?;
        self.cars(painter, shader!("render/scenery"), ["triangle", ""])?;
        if self.frame.view.scenario().world.has_floors() {
            let shader = self.frame.specialise(self.frame.ground_shader());
            painter.with(&shader, ["vertex", ""], Surface::Standing)?.draw(floor.clone(), 0..1);
        }
        let mut lists = [NEAR_LIST, MIDDLE_LIST, FAR_LIST].into_iter().filter(|_| is_near);
        lists.try_for_each(|list| self.bodies(painter, list, "sprite_for_shadow"))
    }

    pub fn occluders(&self, painter: &mut Painter) -> Result<()> {
        let pass = painter.with(&self.solids(), ["every", "number"], Surface::Standing)?;
        pass.draw(self.scenery.solids.clone(), 0..1);
        Ok(())
    }

    fn ground(&self, painter: &mut Painter) -> Result<()> {
        let (Frame { view, look }, Scenery { floor, surfaces, .. }) = (self.frame, self.scenery);
        let shader = self.frame.specialise(self.frame.ground_shader());
        painter.with(&shader, ["vertex", "fragment"], Surface::Ground)?.draw(floor.clone(), 0..1);
        if !surfaces.is_empty() && look.ground_map(view).is_none() {
            painter
                .with(&shader, ["vertex", "fragment"], Surface::Cover)?
                .draw(surfaces.clone(), 0..1);
        }
        Ok(())
    }

    /// What is blended onto the ground.
    fn decals(&self, painter: &mut Painter) -> Result<()> {
        use Surface::Blended;
        let (frame @ Frame { view, look }, scenery) = (self.frame, self.scenery());
        let draws = painter.buffers[DRAWS].clone();
        painter
            .with(&scenery, ["triangle", "flat"], Blended)?
            .draw(self.scenery.decals.clone(), 0..1);
        painter.with(&scenery, ["line", "flat"], Blended)?.draw(0..self.scenery.strokes, 0..1);
        if let Some(trails) = view.trails().filter(|_| look.layers.has(Layer::Trails)) {
            let shader = frame.specialise(shader!("render/trails"));
            let pass = painter.with(&shader, ["vertex", "fragment"], Blended)?;
            pass.draw(0..6 * trails.count * trails.length, 0..1);
        }
        for list in [NEAR_LIST, MIDDLE_LIST].into_iter().filter(|_| !frame.has_birds()) {
            let pass = painter.with(&self.agents(list), ["shadow", "soft_patch"], Blended)?;
            pass.draw_indirect(&draws, offset_of(SHADOWS + list));
        }
        if !frame.dot_shaders().is_empty() {
            let pass = painter.with(&scenery, ["dot_corner", "flat"], Blended)?;
            pass.draw_indirect(&draws, offset_of(DOTS_DRAW));
        }
        painter.buffers.substitute(STROKES, HIGHLIGHT);
        painter.with(&scenery, ["line", "flat"], Blended)?.draw(0..6 * self.highlights, 0..1);
        Ok(())
    }

    /// `sprite` is the vertex function for a list that has no mesh.
    fn bodies(&self, painter: &mut Painter, list: usize, sprite: &'static str) -> Result<()> {
        let [draws, poses] = [&painter.buffers[DRAWS], &painter.buffers[POSES]].map(Clone::clone);
        let Some((shape, surface)) = self.shapes.of(&self.frame)[list] else {
            let pass = painter.with(&self.agents(list), [sprite, "flat"], Surface::Standing)?;
            pass.draw_indirect(&draws, offset_of(list));
            return Ok(());
        };
        let pass = if surface == Surface::Figure {
            let is_shaded = list == NEAR_LIST && self.frame.has(Effect::Shadows);
            let entries = if is_shaded { ["unlit", "shade"] } else { ["lit_at_corner", "flat"] };
            let shader = self.frame.specialise(shader!("render/figures"));
            let pass = painter.with(&shader, entries, surface)?;
            let room = u64::from(self.pose_room) * size_of::<Pose>() as u64;
            pass.set_vertex_buffer(1, poses.slice(list as u64 * room..));
            pass
        } else {
            let vertex = if surface == Surface::Sheet { "bird" } else { "shape" };
            painter.with(&self.agents(list), [vertex, "flat"], surface)?
        };
        shape.bind(pass);
        pass.draw_indexed_indirect(&draws, offset_of(list));
        Ok(())
    }

    fn agents(&self, list: usize) -> Shader {
        self.frame.specialise(shader!("render/agents").with(LIST, list))
    }

    fn scenery(&self) -> Shader {
        self.frame.specialise(shader!("render/scenery").with(MOVING, false))
    }

    fn solids(&self) -> Shader {
        self.frame.specialise(shader!("render/solids").with(MOVING, false))
    }
}

fn offset_of(draw: usize) -> u64 {
    (4 * DRAW_WORDS * draw) as u64
}
