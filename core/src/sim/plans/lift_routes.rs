//! For each group, the routes to the lifts, and the quickest rides between any two landings, with changes of lift.

use std::collections::HashMap;

use rayon::prelude::*;

use super::goals::GoalTable;
use crate::{
    Result, Scenario,
    gpu::Words,
    route::{CLOSED_DOOR, Destination, ShortestPathMap},
    scenario::{Place, Terrain},
    sim::{constants::FAR, records},
    tuning::USUAL_SPEED,
};

/// The offsets of the records that have been written, by the class of body and the lifts that are used.
#[derive(Default)]
pub struct LiftRoutes(HashMap<(usize, Vec<usize>), u32>);

impl LiftRoutes {
    /// Gives the offset of a group's record, or 0 if it uses no lift.
    pub fn write(
        &mut self,
        scenario: &Scenario,
        group: usize,
        table: &mut GoalTable,
        words: &mut Words,
    ) -> Result<u32> {
        let (world, meshes) = (&scenario.world, table.meshes.clone());
        let key = (meshes.open.classes[group], meshes.open.lifts[group].clone());
        if key.1.is_empty() || self.0.contains_key(&key) {
            return Ok(self.0.get(&key).copied().unwrap_or(0));
        }
        let count = world.carriers.lifts().map(|(lift, _)| lift.landings.len()).sum();
        let places: Vec<_> =
            (0..count).map(|landing| Place::Point(world.landing_point(landing))).collect();
        let places: Vec<_> = places.iter().map(|place| (place, None)).collect();
        let mut goals = table.goals(scenario, group, &places, 0, words)?;
        (1..).zip(&mut goals).for_each(|(landing, goal)| goal.landing = landing);
        let record = records::LiftRoutes {
            usable: key.1.iter().map(|lift| 1 << lift).sum(),
            goals: words.records(&goals),
            rides: words.push(&quickest_rides(scenario, &meshes.terrain, group, count)),
            landing_count: count as u32,
        };
        let offset = words.records(&[record]);
        self.0.insert(key, offset);
        Ok(offset)
    }
}

/// Row by row from each landing to each: the seconds from boarding there to getting off here, and the landing at
/// which to leave the first lift. It is Floyd and Warshall's algorithm.
fn quickest_rides(
    scenario: &Scenario,
    terrain: &Terrain,
    group: usize,
    count: usize,
) -> Vec<records::Connection> {
    let (world, carriers, lifts) =
        (&scenario.world, &scenario.world.carriers, &terrain.lifts[group]);
    let height =
        |landing: usize| world.atlas.charts[carriers.landings[landing].chart].slope.lowest();
    // Node i is boarding at landing i, and node count + i is having got off there.
    let mut ways = vec![vec![(f64::INFINITY, 0); 2 * count]; 2 * count];
    let mut waits = vec![f64::INFINITY; count];
    for (carrier, lift) in
        carriers.lifts().enumerate().filter(|it| lifts.contains(&it.0)).map(|it| it.1)
    {
        let (own, doors) = (carrier.landings.clone(), 2.0 * lift.door_time + carrier.dwell);
        waits[own.clone()].fill(lift.travel_time(height(own.end - 1) - height(own.start)) + doors);
        for (from, to) in own
            .clone()
            .flat_map(|from| own.clone().map(move |to| (from, to)))
            .filter(|(a, b)| a != b)
        {
            ways[from][count + to] =
                (lift.travel_time((height(to) - height(from)).abs()) + doors, to as u32);
        }
    }
    let mesh = terrain.route_mesh(group);
    let near =
        |landing: usize| terrain.points_near(group, world.landing_point(landing), mesh.clearance);
    let walks_to = |to: usize| {
        let map = ShortestPathMap::lawful(mesh, &Destination::Points(near(to)));
        let walk = |from: usize| {
            map.distance(mesh, near(from).pop()?).filter(|&metres| metres < CLOSED_DOOR)
        };
        (0..count)
            .map(|from| walk(from).map_or(f64::INFINITY, |metres| metres / USUAL_SPEED + waits[to]))
            .collect()
    };
    let changes: Vec<Vec<_>> =
        (0..count).into_par_iter().filter(|_| lifts.len() > 1).map(walks_to).collect();
    for (to, walks) in changes.iter().enumerate() {
        (0..count).for_each(|from| ways[count + from][to].0 = walks[from]);
    }
    for via in 0..2 * count {
        let onward = ways[via].clone();
        for row in ways.iter_mut().filter(|row| row[via].0.is_finite()) {
            let (before, first_exit) = row[via];
            for (way, (rest, _)) in
                row.iter_mut().zip(&onward).filter(|(way, rest)| before + rest.0 < way.0)
            {
                *way = (before + rest, first_exit);
            }
        }
    }
    let connection = |&(seconds, first_exit): &(f64, u32)| records::Connection {
        seconds: (seconds as f32).min(FAR),
        first_exit,
    };
    ways[..count].iter().flat_map(|row| row[count..].iter().map(connection)).collect()
}
