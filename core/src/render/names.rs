//! The records, buffers and constants that the renderer's Rust and WGSL share.

use glam::{Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

use super::{look::Colouring, sun::Light};
use crate::gpu::{buffer_names, constant_names, image_names, records, shared_constants};

records! {
    InstanceOptions { offset: Vec2, lag: f32, time: f32 }
    CameraRecord {
        clip_from_world: Mat4, ray_from_pixel: Mat4, sun_from_world: [Mat4; 2],
        palette: [Vec4; 8], ground_ramp: [Vec4; 8], eye: Vec3, focal: f32,
        pixels: Vec2, lag: f32, elapsed: f32, ramp_top: f32, selected: u32, reach: f32, grid: f32,
        least_width: f32, padding: f32, tick: u32, salt: u32, ceiling: f32, lift: f32,
        sun_texels: Vec2, haze: Vec2, land: f32, ground_top: f32, pose_room: u32, easing: f32, time: f32,
        reasoning_reach: f32, reasoning_scale: f32, flight_height: f32, apron: u32, apron_width: f32,
        site: Vec4, greens: [UVec4; 2],
    }
    Pose { x: f32, y: f32, z: f32, top: u32, heading: u32, size: u32, left: u32, right: u32, lifts: u32, trousers: u32, skin: u32, hair: u32, posture: u32 }
    Gait { place: u32, stride: u32, phase: f32 }
    Detail { normal: u32, facade: u32, solid: u32 }
    TimeMap { counts: UVec2, side: f32, slot: u32, turn: u32, turns: u32 }
    Instance { slot: u32, colour: u32 }
    Dot { position: Vec2, slot: u32, colour: u32 }
    MarkRecord { position: Vec2, vector: Vec2, slot: u32, style: u32, value: f32, height: f32 }
    MarkStyle { kind: u32, colour: u32, scale: f32, size: f32 }
    Painted { x: f32, y: f32, z: f32, colour: u32 }
    Stroke { a: Vec2, b: Vec2, colour: u32, width: f32 }
}

buffer_names! {
    /// Where and when the instances for another program are taken.
    INSTANCE_OPTIONS: InstanceOptions;
    /// The camera and the look of the frame.
    CAMERA: CameraRecord;
    /// The same with the sun's eye: for the near shadows, and the far ones.
    NEAR_SUN: CameraRecord;
    /// See `NEAR_SUN`.
    FAR_SUN: CameraRecord;
    /// For each pixel, the summed red and green of the agents who are too far off to be drawn as shapes.
    INK: [u32; 2];
    /// Their blue and cover. One buffer for all four would outgrow a binding in the largest picture.
    MORE_INK: [u32; 2];
    /// The three lists of the agents who are drawn as shapes, in equal parts.
    INSTANCES: Instance;
    /// Those of the first two lists who are drawn as people, in equal parts.
    POSES: Pose;
    /// For each slot, how it was last seen to walk.
    GAITS: Gait;
    /// The arguments of the indirect draws.
    DRAWS: [u32; DRAW_WORDS];
    /// The colour of each group.
    GROUP_COLOURS: u32;
    /// What a model's layer shows on the ground.
    DOTS: Dot;
    /// The arrows, lines, rings and numbers over the scene: the look's own, and then the model's reasoning.
    MARKS: MarkRecord;
    /// How each kind of them is drawn.
    MARK_STYLES: MarkStyle;
    /// The clock of the simulation's next tick, with room after it.
    NEXT_CLOCK: u8;
    /// The grid of the layer `time`.
    TIME_MAP: TimeMap;
    /// The seconds in each of its cells.
    TIMES: f32;
    /// The triangles of the walkable ground.
    FLOOR_CORNERS: Painted;
    /// The triangles of the scenery: what stands, and then what lies.
    PAINTED: Painted;
    /// Beside each corner of what stands, what effects need to know of it.
    DETAILS: Detail;
    /// How many agents are on the screen, and then how many of them each solid hides.
    HIDING: u32;
    /// How far each solid has faded, from 0 to 1.
    FADES: f32;
    /// Lines on the ground.
    STROKES: Stroke;
    /// The lines that change with each frame.
    HIGHLIGHT: Stroke;
}

image_names! {
    /// For each slot, the colour that the behaviour gives its agent.
    BEHAVIOUR_COLOURS: u32;
    /// The two cascades of depths from the sun, side by side.
    SHADOW_MAP;
    /// A small picture of which solid is nearest to the eye, and its depth.
    OCCLUDERS;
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
    /// What the ground's colours show: one of `NO_MAP` and the next.
    MAP: u32;
    /// The effect `sky`.
    SKY: bool;
    /// The effect `shadows`.
    SHADOWED: bool;
    /// The effect `surfaces`.
    SURFACES: bool;
    /// The effect `people`.
    PEOPLE: bool;
    /// The effect `fade`.
    FADING: bool;
    /// The effect `contact`, on people.
    CONTACT: bool;
    /// The effect `idling`, on people.
    IDLING: bool;
    /// The effect `birds`, on darts.
    BIRDS: bool;
    /// The effect `horizon`.
    HORIZON: bool;
    /// The effect `details`.
    DETAILED: bool;
    /// The ground is drawn as the sea.
    SEA: bool;
    /// The time of day: `DAY`, `SUNSET` or `NIGHT`.
    LIGHT: u32;
    /// The way to the sun, or at night to the floodlights.
    SUN: Vec3;
    /// Positions are in the atlas of a building. The simulation gives it, and the surroundings turn it off.
    FLOORS: bool;
    /// The scenery that is being drawn is the lifts and the trains.
    MOVING: bool;
    /// The ground shows the agents' grid.
    CELLS: bool;
}

shared_constants! {
    SHARED;
    /// Words in the arguments of a draw.
    DRAW_WORDS: usize = 5;
    /// The list of the nearest agents, and its draw.
    NEAR_LIST: usize = 0;
    /// The same for those at a middle distance.
    MIDDLE_LIST: usize = 1;
    /// The same for those far off.
    FAR_LIST: usize = 2;
    /// The first of the two draws of the dark patches under bodies, for the first two lists.
    SHADOWS: usize = 3;
    /// The draw of the dots.
    DOTS_DRAW: usize = 5;
    /// The draw of the marks.
    MARKS_DRAW: usize = 6;
    /// A mark is an arrow.
    ARROW_MARK: u32 = 0;
    /// It is a thin line.
    LINE_MARK: u32 = 1;
    /// It is a ring.
    RING_MARK: u32 = 2;
    /// It is a number in a disc.
    NUMBER_MARK: u32 = 3;
    /// The styles of the model's terms follow those of the route search.
    FIRST_TERM_STYLE: usize = 5;
    /// The size of `MARK_STYLES`.
    MOST_MARK_STYLES: usize = 16;
    /// The size of `GROUP_COLOURS`.
    MOST_GROUPS: usize = crate::input::limits::GROUPS;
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
    /// What the behaviour's `colour` returns.
    BY_BEHAVIOUR: u32 = Colouring::Behaviour as u32;
    /// Fruin's levels of service.
    BY_SERVICE: u32 = Colouring::Service as u32;
    /// Everyday colours.
    BY_CLOTHES: u32 = Colouring::Clothes as u32;
    /// The ground has its own colours.
    NO_MAP: u32 = 0;
    /// It shows the mean density.
    HEAT_MAP: u32 = 1;
    /// It shows the level of service while it was used.
    SERVICE_MAP: u32 = 2;
    /// It shows the time above the critical density.
    EXPOSURE_MAP: u32 = 3;
    /// It shows the expected travel time.
    TIME_TO_GO: u32 = 4;
    /// A high sun.
    DAY: u32 = Light::Day as u32;
    /// A low, warm one.
    SUNSET: u32 = Light::Sunset as u32;
    /// Floodlights.
    NIGHT: u32 = Light::Night as u32;
    /// What a face of the scenery is made of: its colour, with windows if it has bays and storeys.
    MASONRY: u32 = 0;
    /// The outside of a grandstand. This and the next two have `Detail.facade` in decimetres.
    FINS: u32 = 1;
    /// The side of a railway carriage.
    CARRIAGE: u32 = 2;
    /// A row of seats.
    SEATING: u32 = 3;
    /// It shines at night.
    LAMP: u32 = 4;
    /// It shines while its signal is red. `Detail.facade` holds the signal's number.
    RED_LAMP: u32 = 5;
    /// The same for green.
    GREEN_LAMP: u32 = 6;
    /// The low bits of `Instance.slot`, which hold the slot. The others tell how far the agent has sat down.
    SLOT_BITS: u32 = 27;
    /// Texels along a side of a cascade.
    SHADOW_SIDE: u32 = 2048;
    /// Pixels of the frame along a side of one of `OCCLUDERS`.
    OCCLUDER_PIXELS: u32 = 4;
    /// The agents, at most, whom it is asked of whether a solid hides them.
    HIDING_SAMPLE: u32 = 1 << 16;
    /// A part of a figure: the shirt or the coat.
    TOP: u32 = 0;
    /// Trousers, or a skirt.
    TROUSERS: u32 = 1;
    /// The face and the hands.
    SKIN: u32 = 2;
    /// Hair, or a cap.
    HAIR: u32 = 3;
    /// Shoes, and a bag.
    SHOE: u32 = 4;
    /// As the top, or bare.
    FOREARM: u32 = 5;
    /// As the trousers, or bare.
    SHIN: u32 = 6;
    /// Above this bit a part holds the styles without which it is left out.
    STYLE_SHIFT: u32 = 8;
    /// The first bit of a style: hair to the shoulders.
    LONG_HAIR: u32 = 1;
    /// A skirt, over the trousers.
    SKIRT: u32 = 2;
    /// A bag on the back.
    BAG: u32 = 4;
    /// The forearms are bare.
    SHORT_SLEEVES: u32 = 8;
    /// The legs are bare below the knees.
    BARE_SHINS: u32 = 16;
    /// All agents get their dots.
    EVERYONE: u32 = 0;
    /// Those who are large enough on the screen do.
    VISIBLE: u32 = 1;
    /// The inspected agent does.
    SELECTED: u32 = 2;
}
