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
