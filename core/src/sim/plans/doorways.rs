//! The sides of the doors that are closed or have opened, and the kerbs of signals, in the table of plans.
//! shaders/shared/doorways.wgsl says what people do there.

use glam::{DVec2, Vec2};

use super::{barriers::write_grid, beliefs::seen_bits};
use crate::{
    Scenario,
    gpu::Words,
    map::Area,
    route::NONE,
    scenario::{Door, DoorState, World, carrier::Landing},
    sim::{
        constants::{FAR, IS_CLOSED, IS_KERB, IS_ONE_SIDED, IS_WAY_IN, IS_WAY_OUT},
        records::Doorway,
    },
    tuning::{
        BARRIER_SIGHT, KERB_DISTANCE, LANE_SHARE, LONGEST_LETTING_OUT, NARROWEST_LANE, WIDEST_LANE,
    },
};

/// Metres: the depth of the strip of ground along a door by which its sides are found.
const THRESHOLD: f64 = 0.01;
/// The share of its width by which a side may bulge, and still have a lane.
const BULGE: f64 = 0.4;

pub fn plans_doorways(scenario: &Scenario) -> bool {
    scenario.uses_routes()
        && (scenario.doors.iter().any(Door::ever_closes) || !scenario.signals.is_empty())
}

/// Where the ground touches a door or a signal.
struct Side {
    /// With the ground on the left.
    ends: [DVec2; 2],
    /// It runs roughly from end to end, and not round the door.
    is_straight: bool,
    /// The inside of a door is the side where this is less: whether the room there has a stair, and its area.
    openness: (bool, f64),
}

/// Gives the offset of their grid, or 0 if the scenario never needs one.
pub fn write_doorways(scenario: &Scenario, states: &[DoorState], words: &mut Words) -> u32 {
    if !plans_doorways(scenario) {
        return 0;
    }
    let (world, own) = (&*scenario.world, [door_sides(scenario, states), kerbs(scenario)].concat());
    let copies = |lap: DVec2| {
        own.iter().map(move |&it| Doorway {
            a: it.a + lap.as_vec2(),
            b: it.b + lap.as_vec2(),
            ..it
        })
    };
    let doorways: Vec<_> = world.laps().into_iter().flat_map(copies).collect();
    let reach = |it: &Doorway| ([it.a, it.b].map(|end| end.as_dvec2()), BARRIER_SIGHT);
    let (reaches, first): (Vec<_>, _) =
        (doorways.iter().map(reach).collect(), words.records(&doorways));
    write_grid(&reaches, [first, Words::stride::<Doorway>()], world.bounds, words)
}

fn door_sides(scenario: &Scenario, states: &[DoorState]) -> Vec<Doorway> {
    let closable = scenario.doors.iter().filter(|door| door.ever_closes());
    let rooms = Rooms::new(&scenario.world, &Area::union(closable.map(|door| &door.area)));
    let (bits, mut doorways) = (seen_bits(scenario, states), Vec::new());
    for (index, (door, state)) in scenario.doors.iter().zip(states).enumerate() {
        let lets_out_until = match (state.is_open, state.since) {
            (false, _) => FAR,
            (true, Some(opened)) => (opened + LONGEST_LETTING_OUT) as f32,
            (true, None) => continue,
        };
        let sides = rooms.sides_of(&door.area);
        for side in &sides {
            let role = match () {
                _ if sides.iter().any(|other| other.openness > side.openness) => IS_WAY_OUT,
                _ if sides.iter().any(|other| other.openness < side.openness) => IS_WAY_IN,
                _ => 0,
            };
            let doorway = rooms.doorway(side, role);
            doorways.push(Doorway {
                door: index as u32,
                flags: doorway.flags | if state.is_open { 0 } else { IS_CLOSED },
                seen_bit: bits[index],
                lets_out_until,
                ..doorway
            });
        }
    }
    doorways
}

fn kerbs(scenario: &Scenario) -> Vec<Doorway> {
    if scenario.signals.is_empty() {
        return Vec::new();
    }
    let rooms =
        Rooms::new(&scenario.world, &Area::union(scenario.signals.iter().map(|it| &it.area)));
    let sides = scenario.signals.iter().flat_map(|signal| rooms.sides_of(&signal.area));
    let kerb = |side| Doorway { door: NONE, lets_out_until: FAR, ..rooms.doorway(&side, IS_KERB) };
    sides.map(kerb).collect()
}

/// The door of each landing. People wait beside it as at any way in.
pub fn landing_doorways(world: &World) -> Vec<Doorway> {
    let rooms = Rooms { ground: world.walkable.clone(), pieces: Vec::new() };
    let doorway = |landing: &Landing| {
        let ends = landing.door.map(|end| end + world.atlas.charts[landing.chart].shift);
        let side = Side { ends, is_straight: true, openness: (false, 0.0) };
        Doorway { door: NONE, lets_out_until: FAR, ..rooms.doorway(&side, IS_WAY_IN) }
    };
    world.carriers.landings.iter().map(doorway).collect()
}

/// The pieces into which doors part the ground.
struct Rooms {
    ground: Area,
    /// Each with its `Side::openness`.
    pieces: Vec<(Area, (bool, f64))>,
}

impl Rooms {
    fn new(world: &World, doors: &Area) -> Self {
        let ground = world.walkable.minus(doors);
        let before_stairs = world.joins.iter().flat_map(|join| {
            let shift = world.atlas.charts[join.floor].shift;
            let before = move |&[a, b]: &[DVec2; 2]| {
                a.midpoint(b) + shift - (b - a).normalize_or_zero().perp() * THRESHOLD
            };
            join.openings.iter().map(before)
        });
        let before_stairs: Vec<_> = before_stairs.collect();
        let with_openness = |piece: Area| {
            let has_stair = before_stairs.iter().any(|&point| piece.contains(point));
            let openness = (has_stair, piece.square_metres());
            (piece, openness)
        };
        Self { pieces: ground.parts().map(with_openness).collect(), ground }
    }

    fn sides_of(&self, door: &Area) -> Vec<Side> {
        let side = |strip: Area| {
            let (inner, corners) = (strip.inner_point()?, strip.rings().next()?);
            let farthest_from = |from: DVec2| {
                corners.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))
            };
            let a = farthest_from(corners[0])?;
            let b = farthest_from(a)?;
            let is_left = (b - a).perp_dot(a - door.bounds()?.centre()) > 0.0;
            let (_, openness) = self.pieces.iter().find(|(piece, _)| piece.contains(inner))?;
            let off_line = corners
                .iter()
                .map(|&corner| (b - a).perp_dot(corner - a).abs())
                .fold(0.0, f64::max);
            let is_straight =
                strip.rings().count() == 1 && off_line < BULGE * a.distance_squared(b);
            Some(Side {
                is_straight,
                ends: if is_left { [a, b] } else { [b, a] },
                openness: *openness,
            })
        };
        door.mitred(THRESHOLD).within(&self.ground).parts().filter_map(side).collect()
    }

    /// With its lane. People wait beside a way in if there is room, and right before a way out. Anywhere else
    /// they keep to one side.
    fn doorway(&self, side: &Side, role: u32) -> Doorway {
        let [a, b] = side.ends;
        let (width, along) = (a.distance(b), (b - a).normalize_or_zero());
        let has_room = |end: DVec2, outward: DVec2| {
            let start = end + (along.perp() - outward) * KERB_DISTANCE;
            let line = [start, start + outward * (KERB_DISTANCE + NARROWEST_LANE)];
            role == IS_WAY_IN
                && self.ground.contains(start)
                && self.ground.crossings(line).is_empty()
        };
        let free = (LANE_SHARE * width).min(WIDEST_LANE);
        // For someone who faces the doorway, its first end is on the right.
        let (lane, flags) = match [has_room(a, -along), has_room(b, along)] {
            _ if role == IS_WAY_OUT || !side.is_straight => (Vec2::ZERO, role),
            [false, false] if free < NARROWEST_LANE => (Vec2::ZERO, role),
            [false, false] => (Vec2::new((width - free) as f32, FAR), role | IS_ONE_SIDED),
            [first, second] => (
                Vec2::new(if first { 0.0 } else { -FAR }, if second { width as f32 } else { FAR }),
                role,
            ),
        };
        Doorway { a: a.as_vec2(), b: b.as_vec2(), lane, flags, ..Doorway::default() }
    }
}
