//! The places to which those who wait or stay in a region spread out.

use glam::DVec2;

use super::audience::Audience;
use crate::{
    gpu::Words, map::Area, random::Random, route::NavMesh, scenario::spread_over,
    sim::records::Seating, tuning,
};

/// The pieces of a region that get seats, and the seats of each. More people share them.
const MOST_PIECES: usize = 64;
const MOST_SEATS: usize = 1024;

/// Writes the number of pieces, then a `Seating` for each.
pub fn write_seats(
    core: &Area,
    mesh: &NavMesh,
    people: usize,
    toward: Option<DVec2>,
    random: &mut Random,
    words: &mut Words,
) -> u32 {
    let mut pieces: Vec<_> = core.parts().collect();
    pieces.sort_by(|a, b| b.square_metres().total_cmp(&a.square_metres()));
    let seating = |piece: &Area| {
        let bounds = piece.bounds()?;
        let (seats, seating) = match toward {
            Some(focus) => front_row(piece, focus, people, random),
            None => spread_seats(&seating_room(piece, mesh), people, random),
        };
        let seats: Vec<_> = seats.iter().map(|seat| seat.as_vec2()).collect();
        (!seats.is_empty()).then(|| Seating {
            low: bounds.low.as_vec2(),
            high: bounds.high.as_vec2(),
            first: words.push(&seats),
            count: seats.len() as u32,
            ..seating
        })
    };
    let seatings: Vec<_> = pieces.iter().take(MOST_PIECES).filter_map(seating).collect();
    if seatings.is_empty() {
        return 0;
    }
    let offset = words.push(&[seatings.len() as u32]);
    words.records(&seatings);
    offset
}

fn spread_seats(room: &Area, people: usize, random: &mut Random) -> (Vec<DVec2>, Seating) {
    let seats = spread_over(room, people.clamp(1, MOST_SEATS), random);
    let spacing = (room.square_metres() / seats.len() as f64).sqrt();
    let leeway = if people > MOST_SEATS { spacing as f32 } else { 0.0 };
    (seats, Seating { leeway, ..Seating::default() })
}

/// The seats of an audience are the heads of its files.
fn front_row(
    piece: &Area,
    focus: DVec2,
    people: usize,
    random: &mut Random,
) -> (Vec<DVec2>, Seating) {
    let audience = Audience::new(piece, focus, people);
    let (spread, _) = spread_seats(&audience.ground, people, random);
    let [focus, front, files_meet] =
        [focus, audience.front, audience.files_meet].map(|it| it.as_vec2());
    let seats = spread.into_iter().map(|seat| audience.head_of_file(seat)).collect();
    (seats, Seating { focus, front, files_meet, ..Seating::default() })
}

/// The piece without its rim and its doorways, unless either takes most of it.
fn seating_room(piece: &Area, mesh: &NavMesh) -> Area {
    const THRESHOLD: f64 = 0.05;
    let ways_in = piece.grown(THRESHOLD).within(&mesh.area).minus(&piece.grown(0.2 * THRESHOLD));
    let doorways: Vec<_> = (ways_in.parts().filter_map(|way| way.bounds()))
        .filter(|way| way.size().length() < tuning::WIDEST_DOOR)
        .map(|door| Area::circle(door.centre(), tuning::DOORWAY_DEPTH + door.size().length() / 2.0))
        .collect();
    let if_ample = |room: Area, whole: &Area| {
        if room.square_metres() > 0.5 * whole.square_metres() { room } else { whole.clone() }
    };
    let inner = if_ample(piece.shrunk(tuning::WAITING_RIM), piece);
    if_ample(inner.minus(&Area::union(&doorways)), &inner)
}
