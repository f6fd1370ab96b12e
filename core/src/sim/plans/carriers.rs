//! The lifts, the trains and their landings, as shaders/sim/carriers/carrier.wgsl reads them.

use glam::DVec2;

use super::{
    doorways::landing_doorways,
    values::{write_curve, write_polygon},
};
use crate::{
    Scenario,
    gpu::Words,
    map::{Area, Bounds},
    scenario::{Curve, carrier::Carrier},
    sim::{
        constants::{FAR, SPOTS_A_CAR},
        records,
    },
};

/// Metres between a rider's spot and the wall: a body's radius and a little more.
const WALL_GAP: f64 = 0.25;

/// Gives the offsets of the carriers' records and of the landings'.
pub fn write_carriers(scenario: &Scenario, words: &mut Words) -> [u32; 2] {
    let (world, carriers) = (&*scenario.world, &scenario.world.carriers);
    if carriers.all.is_empty() {
        return [0; 2];
    }
    let doorways = words.records(&landing_doorways(world));
    let landings: Vec<_> = (carriers.landings.iter().enumerate())
        .map(|(index, landing)| records::Landing {
            point: world.landing_point(index).as_vec2(),
            shift: world.atlas.charts[landing.chart].shift.as_vec2(),
            carrier: landing.carrier as u32,
            height: world.atlas.charts[landing.chart].slope.lowest() as f32,
            doorway: doorways + index as u32 * Words::stride::<records::Doorway>(),
        })
        .collect();
    let mut timetables = scenario.train_times.iter();
    let mut record = |carrier: &Carrier| {
        let (low, high, edges) = write_polygon(&carrier.car, words);
        let mut own = records::Carrier {
            low,
            high,
            edges,
            first_landing: carrier.landings.start as u32,
            landing_count: carrier.landings.len() as u32,
            capacity: carrier.capacity,
            dwell: carrier.dwell as f32,
            ..Default::default()
        };
        if let Some(lift) = &carrier.lift {
            let door = carriers.landings[carrier.landings.start + lift.home].point();
            let spots: Vec<_> = spots_in(&carrier.car, carrier.capacity, door)
                .iter()
                .map(|it| it.as_vec2())
                .collect();
            (own.spots, own.spot_count) = (words.push(&spots), spots.len() as u32);
            (own.speed, own.acceleration) = (lift.speed as f32, lift.acceleration as f32);
            (own.door_time, own.area) = (lift.door_time as f32, carrier.car.square_metres() as f32);
            own.home = (carrier.landings.start + lift.home) as u32;
        } else {
            let times = timetables.next().into_iter().flatten().copied().chain([f64::from(FAR)]);
            own.timetable = write_curve(
                &Curve::through((0..).map(f64::from).zip(times).map(Into::into)),
                words,
            );
        }
        own
    };
    let all: Vec<_> = carriers.all.iter().map(&mut record).collect();
    [words.records(&all), words.records(&landings)]
}

/// Where riders stand, from the back of the car to its door: the grid with enough points that are farthest apart.
fn spots_in(car: &Area, capacity: u32, door: DVec2) -> Vec<DVec2> {
    let (room, wanted) = (car.shrunk(WALL_GAP), capacity.min(SPOTS_A_CAR) as usize);
    let Some(Bounds { low, high }) = room.bounds() else {
        return Vec::from_iter(car.inner_point());
    };
    let (size, roomier) = (high - low, room.grown(1e-3));
    let grid = |counts: [u32; 2]| {
        let share = |index: u32, count: u32| {
            if count == 1 { 0.5 } else { f64::from(index) / f64::from(count - 1) }
        };
        let cells = (0..counts[0]).flat_map(|x| (0..counts[1]).map(move |y| [x, y]));
        let points =
            cells.map(|[x, y]| low + size * DVec2::new(share(x, counts[0]), share(y, counts[1])));
        points.filter(|&point| roomier.contains(point)).collect::<Vec<_>>()
    };
    let spacing = |counts: &[u32; 2]| {
        (size / (DVec2::from(counts.map(f64::from)) - 1.0).max(DVec2::splat(1e-3))).min_element()
    };
    let mut shapes: Vec<_> =
        (1..=SPOTS_A_CAR).flat_map(|x| (1..=SPOTS_A_CAR).map(move |y| [x, y])).collect();
    shapes.sort_by(|a, b| spacing(b).total_cmp(&spacing(a)));
    let mut spots = shapes
        .into_iter()
        .map(grid)
        .find(|spots| spots.len() >= wanted)
        .unwrap_or(vec![low.midpoint(high)]);
    spots.sort_by(|a, b| b.distance(door).total_cmp(&a.distance(door)));
    spots.truncate(wanted);
    spots
}
