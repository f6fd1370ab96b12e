use std::collections::HashMap;

use glam::DVec2;

use super::{read, start};
use crate::{Agent, sim::buffers::HEAT};

#[test]
fn the_gpu_measures_what_the_trajectories_show() {
    let mut simulation = start(
        "world.size = [20, 8]
         [[groups]]\ncount = 60\nstart.rect = [1, 0, 7, 8]\ngoal.rect = [19, 0, 20, 8]\nradius = { min = 0.15, max = 0.25 }
         [[groups]]\nstart.rect = [15, 0, 18, 8]\ngoal.rect = [0, 0, 1, 8]\nsource = { rate = 3, until = 16 }
         [measure]\nclosest = true\nheatmap = 2\nlines = [{ line = [10, 1, 10, 6] }]
         areas = [{ rect = [8, 2, 12, 6] }, { wkt = 'POLYGON ((8 0, 14 0, 8 6, 8 0))' }]",
    );
    let (mut crossings, mut areas, mut closest, mut heat) =
        ([0; 2], [[0.0; 2]; 2], f64::INFINITY, vec![0; 40]);
    let (mut last, mut entered, mut times) = (HashMap::new(), HashMap::new(), Vec::new());
    let speed = |agent: &Agent| DVec2::from(agent.velocity).length();
    for step in 0..460 {
        let before = simulation.agents().unwrap();
        simulation.step().unwrap();
        let agents = simulation.agents().unwrap();
        for agent in &before {
            let since = *entered.entry(agent.id).or_insert(step);
            times.extend(
                (agent.group == 0 && agents.iter().all(|other| other.id != agent.id))
                    .then(|| f64::from(step - since) * 0.05),
            );
            let others = before.iter().filter(|other| other.id < agent.id);
            closest = others
                .map(|other| {
                    DVec2::from(other.position).distance(agent.position.into())
                        - other.radius
                        - agent.radius
                })
                .fold(closest, f64::min);
        }
        for agent in &agents {
            let [x, y] = agent.position;
            if let Some([x0, y0]) =
                last.insert(agent.id, [x, y]).filter(|[x0, _]| (*x0 < 10.0) != (x < 10.0))
            {
                crossings[usize::from(x < 10.0)] +=
                    u64::from((1.0..=6.0).contains(&(y0 + (y - y0) * (10.0 - x0) / (x - x0))));
            }
            let inside =
                [(8.0..=12.0).contains(&x) && (2.0..=6.0).contains(&y), x >= 8.0 && x + y <= 14.0];
            (0..2)
                .filter(|&k| inside[k])
                .for_each(|k| areas[k] = [areas[k][0] + 1.0, areas[k][1] + speed(agent)]);
            heat[(y / 2.0) as usize * 10 + (x / 2.0) as usize] += u32::from(step % 10 == 0);
        }
    }

    let (snapshot, agents) =
        (simulation.request_snapshot().wait().unwrap(), simulation.agents().unwrap());
    assert!(
        crossings[0] > 20 && crossings[1] > 0 && times.len() > 20 && !agents.is_empty(),
        "{crossings:?}, {}",
        times.len()
    );
    assert_eq!(snapshot.lines, [crossings]);
    for (found, [count, speeds]) in snapshot.areas.iter().zip(areas) {
        assert_eq!(found[0] as f64, count);
        assert!((found[1] as f64 / 1000.0 / speeds - 1.0).abs() < 1e-3);
    }
    assert!((snapshot.closest.unwrap() - closest).abs() < 2e-4);
    assert_eq!(read(&simulation, HEAT, 45)[5..], heat);
    let count = agents.len() as f64;
    assert!((snapshot.mean_speed - agents.iter().map(speed).sum::<f64>() / count).abs() < 1e-3);
    assert!(
        (snapshot.polarisation
            - agents.iter().map(|agent| DVec2::from(agent.heading)).sum::<DVec2>().length()
                / count)
            .abs()
            < 1e-3
    );

    times.sort_by(f64::total_cmp);
    let (tally, [median]) = (snapshot.groups[0], simulation.travel_percentiles([0.5]).unwrap()[0]);
    assert_eq!(tally.arrived as usize, times.len());
    assert!(
        (tally.travel_sum - times.iter().sum::<f64>()).abs() < 1e-6
            && (tally.shortest - times[0]).abs() < 1e-6
    );
    assert!((median / times[(times.len() - 1) / 2] - 1.0).abs() < 0.005);
}

#[test]
fn those_behind_a_shut_door_are_stuck_but_those_who_wait_are_not() {
    let mut simulation = start(
        "world.size = [20, 2]\nmeasure.stuck = 5\ndoors = [{ rect = [10, 0, 10.2, 2], open = false }]
         [[groups]]\nstart.points = [[8, 1]]\ngoal.point = [19, 1]
         [[groups]]\nstart.points = [[1, 1]]\ngoal.point = [19, 1]\ndelay = 100",
    );
    simulation.advance(220).unwrap();
    assert_eq!(simulation.request_snapshot().wait().unwrap().stuck, 1);
}

#[test]
fn a_line_counts_crossings_at_the_seam_of_a_wrapped_world() {
    let mut simulation = start(
        "world = { size = [10, 4], wrap = 'x' }\nmeasure.lines = [{ line = [0, 0, 0, 4] }, { line = [5, 0, 5, 4] }]
         [[groups]]\nstart.points = [[2, 2]]\ngoal.direction = [1, 0]\nspeed = 1",
    );
    simulation.advance(610).unwrap();
    assert_eq!(simulation.request_snapshot().wait().unwrap().lines, [[3, 0], [3, 0]]);
}

#[test]
fn the_closest_gap_is_found_from_afar_whether_bodies_are_solid_or_not() {
    for solid in [true, false] {
        let mut simulation = start(&format!(
            "solid = {solid}\nworld.size = [20, 8]\nmeasure.closest = true
             [[groups]]\nstart.points = [[3, 4], [4.7, 4], [6.6, 4], [15, 4]]\nspeed = 0"
        ));
        simulation.advance(2).unwrap();
        let gap = simulation.request_snapshot().wait().unwrap().closest.unwrap();
        assert!((gap - 1.3).abs() < 1e-3, "{gap} m with solid = {solid}");
    }
}

#[test]
fn crowding_sums_the_density_in_sight_of_each_agent_and_the_time_above_the_critical_one() {
    use glam::DVec2;

    use crate::sim::{Extras, buffers::CROWDING, constants::DENSITY_STEP};
    // A hall, and behind a thin wall a passage 1 m wide. Nobody moves.
    let mut simulation = super::start(
        "world = { size = [12, 8], obstacles = [{ rect = [0, 1, 12, 1.1] }] }\nmeasure.critical_density = 1.5
         groups = [{ count = 24, start.rect = [0, 0, 12, 1], speed = 0 }, { count = 90, start.rect = [0, 1.1, 12, 8], speed = 0 }]",
    );
    simulation.set_extras(Extras { crowding: true, ..Extras::default() }).unwrap();
    simulation.advance(40).unwrap();
    let places: Vec<_> =
        simulation.agents().unwrap().iter().map(|it| DVec2::from(it.position)).collect();
    let density = |own: DVec2| {
        let is_seen =
            |other: DVec2| other.distance(own) < 1.5 && (other.y < 1.05) == (own.y < 1.05);
        let spots =
            (0..240 * 160).map(|k| (DVec2::new((k % 240).into(), (k / 240).into()) + 0.5) * 0.05);
        let ground = spots.filter(|&spot| is_seen(spot) && !(1.0..1.1).contains(&spot.y)).count();
        places.iter().filter(|&&other| is_seen(other)).count() as f64 / (0.0025 * ground as f64)
    };
    let (mut passage, mut critical) = (Vec::new(), 0);
    for (index, cell) in super::read(&simulation, CROWDING, 96).into_iter().enumerate() {
        let is_in = |place: &&DVec2| place.y as usize * 12 + place.x as usize == index;
        let expected: Vec<_> = places.iter().filter(is_in).map(|&place| density(place)).collect();
        let (sum, most) =
            (expected.iter().sum::<f64>(), expected.iter().copied().fold(0.0, f64::max));
        assert_eq!(cell.visits as usize, 4 * expected.len());
        assert!(
            (f64::from(cell.densities) * DENSITY_STEP / 4.0 - sum).abs() <= 0.15 * sum,
            "{cell:?}: {sum}"
        );
        if (most - 1.5).abs() > 0.2 {
            assert_eq!(cell.critical_rounds, if most > 1.5 { 4 } else { 0 }, "{most}");
        }
        critical += cell.critical_rounds;
        passage.extend(expected.into_iter().filter(|_| index < 12));
    }
    assert!(critical > 40 && (passage.iter().sum::<f64>() / 24.0 - 2.0).abs() < 0.3);
}
