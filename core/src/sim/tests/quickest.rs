//! The passes of quickest routing.

use std::{collections::HashMap, f64::consts::PI};

use glam::{DVec2, Vec2};
use proptest::prelude::*;

use super::{Body, Ground, Tick, bodies, read, read_image, start};
use crate::sim::schedule;
use crate::{
    Simulation,
    gpu::Words,
    random::Random,
    route::NONE,
    sim::{
        buffers::{CROWD, DELAYS, NAVIGATION, OFFERS, POLICY, QUICKEST, TRAITS},
        plans::Plans,
        records::{Clock, Link, Node, Quickest},
    },
};

#[derive(Clone, Copy, Debug, Default)]
struct Crowd {
    density: f64,
    stream: DVec2,
    pace: f64,
    counterflow: f64,
}

/// The crowd field as the CPU sees it.
struct Field {
    schedule: Quickest,
    low: DVec2,
    entries: Vec<u32>,
}

impl Field {
    fn of(simulation: &Simulation) -> Self {
        let (schedule, entries) = (read(simulation, QUICKEST, 1)[0], read_image(simulation, CROWD));
        Self { schedule, low: simulation.scenario.world.bounds.low, entries }
    }

    /// What has just been sensed, before it is blended in.
    fn offered(simulation: &Simulation) -> Self {
        let field = Self::of(simulation);
        Self { entries: read(simulation, OFFERS, field.schedule.field_size as usize), ..field }
    }

    /// The entry of a point's cell, and its tag.
    fn place(&self, point: DVec2) -> (usize, u32) {
        let Quickest { field_counts, field_size, .. } = self.schedule;
        let cell = (point - self.low).as_uvec2().min(field_counts - 1);
        let number = cell.y * field_counts.x + cell.x;
        let tag = number / field_size;
        ((number.wrapping_add(tag.wrapping_mul(0x9e37_79b9)) % field_size) as usize, tag)
    }

    fn at(&self, point: DVec2) -> Crowd {
        let (index, tag) = self.place(point);
        let entry =
            Some(self.entries[index]).filter(|entry| entry >> 15 & 0xfff == tag).unwrap_or(0);
        let signed = |shift: u32| f64::from((entry << (28 - shift)) as i32 >> 28) / 7.0;
        Crowd {
            density: f64::from(entry >> 27) * 0.2,
            stream: DVec2::new(signed(0), signed(4)),
            pace: (f64::from(entry >> 8 & 15) / 15.0).powi(2),
            counterflow: f64::from(entry >> 12 & 7) / 14.0,
        }
    }

    fn delay_in(&self, point: DVec2) -> f64 {
        let crowd = self.at(point);
        let fullness = ((crowd.density - 1.0) / 1.6).clamp(0.0, 1.0);
        f64::from(self.schedule.aversion) * fullness * (1.0 / crowd.pace.clamp(0.015, 1.0) - 1.0)
    }

    /// By so many samples, each at the share `phase` of its stretch.
    fn delay_along(&self, from: DVec2, to: DVec2, samples: f64, phase: f64) -> f64 {
        let sample = |k| from.lerp(to, (f64::from(k) + phase) / samples);
        let delays = (0..samples as u32).map(|k| self.delay_in(sample(k)));
        delays.sum::<f64>() * from.distance(to) / samples
    }

    /// The length of a line with its delay, finely sampled.
    fn time_along(&self, points: &[DVec2]) -> f64 {
        let time = |pair: &[DVec2]| {
            pair[0].distance(pair[1]) + self.delay_along(pair[0], pair[1], 400.0, 0.5)
        };
        points.windows(2).map(time).sum()
    }

    /// Puts a disc of four persons/m² on the GPU, who go at (`root` / 15)² of their speed.
    fn jam(simulation: &Simulation, centre: DVec2, radius: f64, root: u32) -> Self {
        let mut field = Self::of(simulation);
        let counts = field.schedule.field_counts;
        for cell in 0..counts.element_product() {
            let point =
                field.low + DVec2::new((cell % counts.x).into(), (cell / counts.x).into()) + 0.5;
            let (index, tag) = field.place(point);
            if point.distance(centre) < radius {
                field.entries[index] = 20 << 27 | tag << 15 | root << 8;
            }
        }
        assert!(simulation.buffers.fill(CROWD.0, bytemuck::cast_slice(&field.entries)));
        field
    }
}

/// Runs only the passes of a name, at the ticks given.
fn run_only(simulation: &mut Simulation, name: &str, ticks: impl Iterator<Item = u32>) {
    let passes = simulation.pipeline.passes.iter().enumerate();
    let named: Vec<_> =
        passes.filter(|(_, pass)| pass.name == name).map(|(index, _)| index).collect();
    let clock = |tick| Clock { tick, salt: tick, ..Clock::default() };
    let ticks: Vec<_> =
        ticks.map(|tick| schedule::Tick { clock: clock(tick), ..Default::default() }).collect();
    simulation.submit(&ticks, named.into_iter(), None).unwrap();
}

/// The links and the nodes, from planning once more.
fn forest(simulation: &Simulation) -> (Vec<Link>, Vec<Node>, Words) {
    let Simulation { scenario, population, scene, .. } = simulation;
    let (Plans { forest, .. }, words) = Plans::new(
        scenario,
        simulation.model(),
        population,
        [&scene.open, &scene.terrain],
        &scene.doors,
    )
    .unwrap();
    (
        words.read(forest.links, forest.link_count),
        words.read(forest.nodes, forest.node_count),
        words,
    )
}

fn sensed(ground: &Ground, all: &[Body], own: &Body, desired_speed: f64) -> Crowd {
    let mut near = ground.neighbours(all, own, 1.2);
    near.push((DVec2::ZERO, *own));
    let weight = |offset: DVec2| 1.0 - offset.length_squared() / 1.44;
    let people: f64 = near.iter().map(|(offset, _)| weight(*offset)).sum();
    let mean = |of: &dyn Fn(&Body) -> DVec2| {
        near.iter().map(|(offset, other)| weight(*offset) * of(other)).sum::<DVec2>() / people
    };
    let stream = mean(&|other| other.aim);
    let [counterflow, progress] = mean(&|other| {
        let cosine = other.aim.dot(stream.normalize());
        DVec2::new((cosine * cosine - cosine) / 2.0, other.aim.dot(other.velocity))
    })
    .to_array();
    let net = progress.min(mean(&|other| other.velocity).length() / stream.length().max(0.5));
    let speed = net + (progress - net) * (4.0 * counterflow).clamp(0.0, 1.0);
    let (pace, counterflow) =
        ((speed / desired_speed).clamp(0.0, 1.0), counterflow.clamp(0.0, 0.5));
    let density = people / (PI * 1.44 / 2.0 * share_between_walls(ground, own));
    Crowd { density, stream, pace, counterflow }
}

/// The kernel is summed over a fine grid.
fn share_between_walls(ground: &Ground, own: &Body) -> f64 {
    let nearest = ground.nearest_wall(own.position);
    let is_across = |(normal, _): &(DVec2, f64)| normal.dot(nearest.normalize()) < -0.9;
    let faces = |[a, b]: &[DVec2; 2]| (b - a).perp_dot(own.position - a) > 0.0;
    let planes = ground.wall_planes(own).into_iter().zip(&ground.walls);
    let across = planes.filter(|(plane, wall)| is_across(plane) && faces(wall));
    let far = across.map(|((_, gap), _)| gap + own.radius).fold(f64::INFINITY, f64::min);
    let sum = |from: f64, to: f64| -> f64 {
        let lines = (-120..120).map(|k| (f64::from(k) + 0.5) / 100.0);
        lines.filter(|x| (from..to).contains(x)).map(|x| (1.44 - x * x).powf(1.5)).sum()
    };
    if nearest.length() + far < 1.2 { sum(-nearest.length(), far) / sum(-2.0, 2.0) } else { 1.0 }
}

/// Within so many steps of the format.
fn is_like(a: Crowd, b: Crowd, steps: f64) -> bool {
    (a.density - b.density).abs() <= 0.2 * steps
        && (a.stream - b.stream).abs().max_element() <= steps / 7.0
        && (a.pace.sqrt() - b.pace.sqrt()).abs() <= steps / 15.0
        && (a.counterflow - b.counterflow).abs() <= steps / 14.0
}

#[test]
fn each_cell_holds_what_its_densest_agent_senses_and_the_field_is_their_running_mean() {
    for (size, is_hashed) in [("[24, 12]", false), ("[900, 700]", true)] {
        let group = |way: i32| {
            format!(
                "[[groups]]\ncount = 130\nstart.rect = [3, 0, 15, 9]\ngoal.direction = [{way}, 0]\n"
            )
        };
        let walls = "obstacles = [{ rect = [5, 4, 15, 4.05] }, { rect = [5, 5, 15, 5.05] }]";
        let mut simulation =
            start(&format!("world = {{ size = {size}, {walls} }}\n{}{}", group(1), group(-1)));
        simulation.advance(59).unwrap();
        let (ground, before) = (Ground::of(&simulation), Field::of(&simulation));
        let speeds = read(&simulation, TRAITS, 260);
        let mut tick = Tick::begin(&mut simulation);
        let all = tick.through("sense");
        let offers = Field::offered(tick.simulation);
        tick.through("blend");
        let after = Field::of(tick.simulation);
        assert_eq!(offers.schedule.is_hashed(), is_hashed);

        let mut cells = HashMap::<_, (DVec2, Vec<Crowd>)>::new();
        for (own, traits) in all.iter().zip(speeds) {
            let cell =
                cells.entry(offers.place(own.position)).or_insert((own.position, Vec::new()));
            cell.1.push(sensed(&ground, &all, own, traits.speed.into()));
        }
        let mut two_way = 0;
        for (point, sensed) in cells.values() {
            let densest = sensed.iter().map(|crowd| crowd.density).fold(0.0, f64::max);
            let (offer, old) = (offers.at(*point), before.at(*point));
            let could_win =
                |crowd: &Crowd| crowd.density > densest - 0.2 && is_like(*crowd, offer, 0.6);
            let is_right =
                if densest < 0.7 { offer.density == 0.0 } else { sensed.iter().any(could_win) };
            assert!(is_right, "{offer:?} from {sensed:?}");
            two_way += usize::from(offer.counterflow > 0.2);

            let density = 0.75 * old.density + 0.25 * offer.density;
            let share = 0.25 * offer.density / density;
            let mean = Crowd {
                density,
                stream: old.stream.lerp(offer.stream, share).clamp_length_max(1.0),
                pace: old.pace + (offer.pace - old.pace) * share,
                counterflow: old.counterflow + (offer.counterflow - old.counterflow) * share,
            };
            assert!(
                density < 0.2 || is_like(after.at(*point), mean, 1.02),
                "{old:?} and {offer:?}"
            );
        }
        let offered = offers.entries.iter().filter(|&&entry| entry != 0).count();
        assert!(two_way > 5 && offered <= cells.len(), "{two_way} cells are two-way");
        assert!(Field::offered(&simulation).entries.iter().all(|&entry| entry == 0));
    }
}

const BLOCKS: &str = "world = { size = [130, 130], district = 2 }
    [[groups]]\nstart.points = [[3, 3]]\ngoal.choice = [{ rect = [126, 40, 130, 90] }, { point = [4, 126] }]";

#[test]
fn a_link_takes_on_the_delay_along_it() {
    let mut simulation = start(BLOCKS);
    let (field, (links, _, words)) =
        (Field::jam(&simulation, DVec2::new(5.0, -8.0), 30.0, 6), forest(&simulation));
    let rounds = links.len().div_ceil(field.schedule.links_a_round as usize) as u32;
    run_only(&mut simulation, "links", 0..rounds * field.schedule.round_ticks);
    let mut delayed = 0;
    for (link, found) in links.iter().zip(read(&simulation, DELAYS, links.len())) {
        let end = link.end + if link.ahead == 0 { field.schedule.ends } else { 0 };
        let [from, to] = [link.start, end].map(|at| words.read::<Vec2>(at, 1)[0].as_dvec2());
        // The samples may fall anywhere within their stretches.
        let samples = (from.distance(to) / 1.5).ceil().clamp(1.0, 32.0);
        let by_phase =
            (0..=100).map(|k| field.delay_along(from, to, samples, f64::from(k) / 100.0));
        let (least, most) = by_phase
            .fold((f64::MAX, 0.0_f64), |(least, most), delay| (least.min(delay), most.max(delay)));
        let measured = f64::from(found / field.schedule.blend);
        assert!(
            (0.999 * least..=1.001 * most).contains(&measured),
            "{measured} is not {least} to {most}"
        );
        delayed += usize::from(found > 0.0);
    }
    assert!(delayed > 50 && delayed < links.len() - 50);
}

proptest! {
    #![proptest_config(crate::tests::seeded(6))]

    #[test]
    fn the_trees_stay_trees_and_become_the_quickest_whatever_the_delays(seed: u64) {
        let mut simulation = start(BLOCKS);
        let ((links, nodes, _), schedule) = (forest(&simulation), read(&simulation, QUICKEST, 1)[0]);
        let random = &mut Random::new(&[seed]);
        // Delays come, move and go, so that each start is from the last one's tree.
        for heaviest in [300.0, 300.0, 0.0] {
            let mut draw = || if random.unit() < 0.3 { random.between(0.0, heaviest) as f32 } else { 0.0 };
            let delays: Vec<_> = links.iter().map(|_| draw()).collect();
            simulation.buffers.write(DELAYS, 0, &delays);
            let cost = |link: usize| f64::from(links[link].length + delays[link]);
            let after = |node: usize, link: usize| node.wrapping_add_signed(links[link].ahead as isize);

            // Bellman and Ford's times, each with the number of its links.
            let mut best = vec![(f64::INFINITY, 0.0); nodes.len()];
            let links_from: Vec<Vec<_>> = (nodes.iter()).map(|node| {
                let is_own = |&link: &usize| links[link].start == node.corner && (links[link].ahead != 0 || link == node.exit as usize);
                (0..links.len()).filter(is_own).collect()
            }).collect();
            for _ in 0..60 {
                for (node, link) in links_from.iter().enumerate().flat_map(|(node, own)| own.iter().map(move |&link| (node, link))) {
                    let (rest, count) = if links[link].ahead == 0 { (0.0, 0.0) } else { best[after(node, link)] };
                    if cost(link) + rest < best[node].0 {
                        best[node] = (cost(link) + rest, count + 1.0);
                    }
                }
            }
            for round in (0..30).rev() {
                let ticks = (1..=schedule.batch_count).map(|batch| batch * schedule.tree_ticks - 1);
                run_only(&mut simulation, "trees", ticks);
                let policy = read(&simulation, POLICY, nodes.len());
                for first in (0..nodes.len()).filter(|&node| nodes[node].link != NONE) {
                    let link_of = |node: usize| policy[node].checked_sub(1).unwrap_or(nodes[node].link) as usize;
                    let onward = |&node: &usize| Some(after(node, link_of(node))).filter(|&next| next != node);
                    let path: Vec<_> = std::iter::successors(Some(first), onward).take(nodes.len() + 1).collect();
                    prop_assert!(path.len() <= nodes.len(), "a circle from node {first}");
                    let (time, (least, count)) = (path.iter().map(|&node| cost(link_of(node))).sum::<f64>(), best[first]);
                    // A link is changed only for a gain of a metre, and the shortest path's has a bonus.
                    prop_assert!(round > 0 || time < least + 1.25 * count + 1e-2, "{time} against {least}");
                }
                prop_assert!(round > 0 || heaviest > 0.0 || policy.iter().all(|&link| link == 0));
            }
        }
    }
}

#[test]
fn a_veer_is_a_good_way_round_a_jam_and_nobody_veers_without_one() {
    let mut simulation = start(
        "world.size = [120, 60]\n[[groups]]\ncount = 200\nstart.rect = [10, 5, 40, 55]\ngoal.direction = [1, 0]",
    );
    let field = Field::jam(&simulation, DVec2::new(-12.0, 0.0), 5.0, 5);
    run_only(&mut simulation, "decide", 0..20);
    let (mut clear, mut blocked) = (0, 0);
    for (own, navigation) in bodies(&simulation).iter().zip(read(&simulation, NAVIGATION, 200)) {
        let veer = f64::from(navigation.veer);
        let loss_by = |angle: f64| {
            let by = |reach: f64| {
                let via = own.position + reach * DVec2::from_angle(angle);
                field.time_along(&[own.position, via, DVec2::new(own.position.x + 42.0, via.y)])
                    - 42.0
            };
            by(3.0).min(by(7.5)).min(by(19.0))
        };
        if loss_by(0.0) < 1e-9 {
            clear += 1;
            assert_eq!(veer, 0.0, "{own:?}");
        } else if own.position.y.abs() < 3.0 {
            blocked += 1;
            assert!(
                loss_by(veer) < 0.25 * loss_by(0.0),
                "{veer} loses {} of {}",
                loss_by(veer),
                loss_by(0.0)
            );
        }
    }
    assert!(clear > 100 && blocked > 10);
}

#[test]
fn the_other_door_is_taken_by_those_for_whom_it_is_clearly_quicker_and_by_no_others() {
    let (mut stayed, mut switched) = (0, 0);
    for root in [14, 12, 8, 5] {
        let mut simulation = start(
            "world = { size = [60, 60], obstacles = [{ rect = [30, 0, 30.2, 19] }, { rect = [30, 21, 30.2, 49] }, { rect = [30, 51, 30.2, 60] }] }
             [[groups]]\ncount = 60\nstart.rect = [1, 10, 20, 32]\ngoal.point = [55, 10]",
        );
        let field = Field::jam(&simulation, DVec2::new(0.0, -10.0), 4.0, root);
        run_only(&mut simulation, "links", (0..200).map(|round| 10 * round + 9));
        run_only(&mut simulation, "trees", 0..100);
        (0..3).for_each(|turn| run_only(&mut simulation, "decide", 250 * turn..250 * (turn + 1)));
        let (_, nodes, words) = forest(&simulation);
        for (own, navigation) in bodies(&simulation).iter().zip(read(&simulation, NAVIGATION, 60)) {
            let by = |y: f64| {
                field.time_along(&[own.position, DVec2::new(0.1, y), DVec2::new(25.0, -20.0)])
            };
            let (near, far) = (by(-10.6), by(19.2));
            let corner =
                nodes.get(navigation.detour.wrapping_sub(1) as usize).map(|node| node.corner);
            let goes_far = corner.is_some_and(|at| words.read::<Vec2>(at, 1)[0].y > 0.0);
            assert!(
                if goes_far { far < near } else { near < 1.5 * far },
                "{near} against {far}: {own:?}"
            );
            (stayed, switched) =
                (stayed + usize::from(!goes_far), switched + usize::from(goes_far));
        }
    }
    assert!(stayed > 60 && switched > 60, "{stayed} and {switched}");
}
