//! The records, buffers and constants that the renderer's Rust and WGSL share.

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::look::{self, Colouring};
use crate::gpu::{buffer_names, constant_names, records, shared_constants};

records! {
    CameraRecord {
        clip_from_world: Mat4, palette: [Vec4; 8], heat_ramp: [Vec4; 8], eye: Vec3, focal: f32,
        pixels: Vec2, lag: f32, time: f32, ramp_top: f32, selected: u32, reach: f32, grid: f32,
        least_width: f32, least_ink: f32, tick: u32, salt: u32, ceiling: f32, lift: f32, padding: Vec2,
    }
    TimeMap { counts: UVec2, side: f32, top: f32, slot: u32, turn: u32, turns: u32, padding: u32 }
    Instance { slot: u32, colour: u32 }
    Dot { position: Vec2, slot: u32, colour: u32 }
    Painted { x: f32, y: f32, z: f32, colour: u32 }
    Stroke { a: Vec2, b: Vec2, colour: u32, width: f32 }
}

buffer_names! {
    /// The camera and the look of the frame.
    CAMERA: CameraRecord;
    /// For each pixel, the summed red and green of the agents who are too far off to be drawn as shapes.
    INK: [u32; 2];
    /// Their blue and cover. One buffer for all four would outgrow a binding in the largest picture.
    MORE_INK: [u32; 2];
    /// The three lists of the agents who are drawn as shapes, in equal parts.
    INSTANCES: Instance;
    /// The arguments of the indirect draws.
    DRAWS: [u32; DRAW_WORDS];
    /// What a model's layer shows on the ground.
    DOTS: Dot;
    /// The grid of the layer `time`.
    TIME_MAP: TimeMap;
    /// The seconds in each of its cells.
    TIMES: f32;
    /// The triangles of the walkable ground.
    FLOOR_CORNERS: Painted;
    /// The triangles of the scenery, already lit.
    PAINTED: Painted;
    /// Lines on the ground.
    STROKES: Stroke;
    /// The line of `Look::highlight`.
    HIGHLIGHT: Stroke;
}

constant_names! {
    /// What the agents' colours show: one of `BY_GROUP` and the next.
    COLOURING: u32;
    /// Bodies are darts, and not people.
    DARTS: bool;
    /// An agent is being inspected.
    INSPECTING: bool;
    /// The list of instances that a draw takes.
    LIST: usize;
    /// Who gets dots: `EVERYONE`, `VISIBLE`, or else the inspected agent.
    WHOSE: u32;
    /// The ground shows the heat map.
    HEAT: bool;
    /// The ground shows the expected travel time.
    TIME: bool;
    /// The ground shows the agents' grid.
    CELLS: bool;
}

shared_constants! {
    SHARED;
    /// Words in the arguments of a draw.
    DRAW_WORDS: usize = 5;
    /// The list of the nearest agents, and its draw.
    FIGURES: usize = 0;
    /// The same for those at a middle distance.
    CYLINDERS: usize = 1;
    /// The same for those far off.
    SPRITES: usize = 2;
    /// The first of the two draws of shadows, for figures and cylinders.
    SHADOWS: usize = 3;
    /// The draw of the dots.
    DOTS_DRAW: usize = 5;
    /// A colour for each group.
    BY_GROUP: u32 = Colouring::Group as u32;
    /// A ramp of speed.
    BY_SPEED: u32 = Colouring::Speed as u32;
    /// A ramp of density.
    BY_DENSITY: u32 = Colouring::Density as u32;
    /// A wheel of headings.
    BY_HEADING: u32 = Colouring::Heading as u32;
    /// A colour drawn for each agent.
    BY_AGENT: u32 = Colouring::Agent as u32;
    /// All agents get their dots.
    EVERYONE: u32 = 0;
    /// Those who are large enough on the screen do.
    VISIBLE: u32 = 1;
    /// The inspected agent does.
    SELECTED: u32 = 2;
    /// Persons/m² at the top of the heat map's ramp.
    DENSEST: f64 = look::DENSEST;
}
