use glam::DVec2;

use crate::{
    models::steering::WANDER_TARGETS,
    sim::tests::{Body, Ground, Tick, assert_near, nearest_allowed, read, start, unpack_fractions},
};

/// Holds each agent's new velocity to the one that `force` gives, where it gives one, as far as the walls
/// allow. It is also told where the agent's wander point lies on its circle.
fn compare(
    settings: &str,
    groups: &str,
    force: impl Fn(&Ground, &[Body], usize, DVec2) -> Option<DVec2>,
) {
    let mut simulation = start(&format!(
        "model = 'steering'\n{settings}\nsteering.agility = 2\nsteering.avoidance = 0\nsteering.side_push = 0\n{groups}"
    ));
    simulation.advance(12).unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let (before, after) = (tick.through("arrange"), tick.through("move"));
    let targets = read(tick.simulation, WANDER_TARGETS, before.len());
    let dt = f64::from(tick.world.dt);
    let check = |(slot, own): (usize, &Body)| {
        let acceleration = (2.0 * force(&ground, &before, slot, unpack_fractions(targets[slot]))?)
            .clamp_length_max(20.0);
        let proposed = (own.velocity + acceleration * dt).clamp_length_max(own.speed);
        let allowed = nearest_allowed(&ground.wall_planes(own), proposed * dt) / dt;
        // Neighbours' headings have eight bits.
        assert_near(after[slot].velocity, allowed, 2e-3);
        Some(())
    };
    assert!(before.iter().enumerate().filter_map(check).count() > 0);
}

const TORUS: &str = "world = { size = [31, 17], wrap = true }";

fn boids(count: u32, more: &str) -> String {
    format!("[[groups]]\ncount = {count}\nstart = 'anywhere'\n{more}\n")
}

fn seek(own: &Body, offset: DVec2) -> DVec2 {
    offset.normalize() * own.speed - own.velocity
}

fn flocking(
    world: &str,
    count: u32,
    radius: f64,
    [separation, cohesion, alignment]: [f64; 3],
    flee_centre: bool,
) {
    let weights = format!(
        "steering.separation = {separation}\nsteering.cohesion = {cohesion}\nsteering.alignment = {alignment}"
    );
    let settings = format!(
        "{world}\n{weights}\nsteering.wander = 0\nsteering.radius = {radius}\nsteering.flee_centre = {flee_centre}"
    );
    compare(&settings, &boids(count, ""), |ground, bodies, slot, _| {
        let (own, near) = (&bodies[slot], ground.neighbours(bodies, &bodies[slot], radius));
        if near.is_empty() {
            return Some(DVec2::ZERO);
        }
        let centre: DVec2 = near.iter().map(|(offset, _)| *offset).sum();
        let apart = if flee_centre {
            seek(own, -centre)
        } else {
            near.iter().map(|(offset, _)| -offset.normalize() / offset.length()).sum()
        };
        let heading =
            near.iter().map(|(_, other)| other.heading).sum::<DVec2>() / near.len() as f64;
        Some(
            separation * apart + cohesion * seek(own, centre) + alignment * (heading - own.heading),
        )
    });
}

#[test]
fn each_flocking_rule_and_their_sum_match_brute_force() {
    for weights in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.7, 0.3, 1.2], [0.0; 3]] {
        flocking(TORUS, 200, 2.3, weights, false);
    }
    flocking(TORUS, 200, 2.3, [1.0, 0.2, 0.5], true);
}

#[test]
fn a_radius_of_zero_sees_nobody_and_one_beyond_the_world_sees_each_once() {
    flocking(TORUS, 200, 0.0, [1.0; 3], false);
    flocking(TORUS, 25, 150.0, [1.0; 3], false);
    flocking("world = { size = [4, 3], wrap = true }", 15, 2.0, [1.0; 3], false);
}

#[test]
fn no_rule_acts_through_a_wall() {
    flocking(
        "world = { size = [24, 16], obstacles = [{ rect = [12, 0, 12.1, 13] }, { circle = [5, 8, 2] }] }",
        150,
        3.0,
        [1.0, 0.5, 1.0],
        false,
    );
}

#[test]
fn seek_arrive_and_flee_follow_their_formulas() {
    let target = DVec2::new(3.0, 2.0) - DVec2::new(16.0, 9.0);
    for (mode, lead_time) in [
        ("seek", 0.0),
        ("arrive-slow", 0.9),
        ("arrive-normal", 0.6),
        ("arrive-fast", 0.3),
        ("flee", 0.0),
    ] {
        compare(
            TORUS,
            &boids(150, &format!("mode = '{mode}'\ntarget.point = [3, 2]")),
            |ground, bodies, slot, _| {
                let (own, offset) = (&bodies[slot], ground.offset(bodies[slot].position, target));
                Some(match mode {
                    "flee" if offset.length() > 8.0 => DVec2::ZERO,
                    "flee" => seek(own, -offset),
                    _ => {
                        offset.normalize() * (offset.length() / lead_time).min(own.speed)
                            - own.velocity
                    }
                })
            },
        );
    }
}

#[test]
fn pursuit_seeks_where_the_nearest_quarry_will_be() {
    let groups = boids(30, "mode = 'pursuit'\ntarget.group = 'prey'")
        + &boids(5, "name = 'prey'\nmode = 'wander'\nspeed = 2");
    compare(TORUS, &groups, |ground, bodies, slot, _| {
        let own = bodies.get(slot).filter(|_| slot < 30)?;
        let offsets = bodies[30..]
            .iter()
            .map(|prey| (ground.offset(own.position, prey.position), prey.velocity));
        let (offset, velocity) = offsets.min_by(|a, b| a.0.length().total_cmp(&b.0.length()))?;
        Some(seek(own, offset + velocity * offset.length() / (own.speed + velocity.length())))
    });
}

#[test]
fn wander_seeks_a_point_on_the_circle_ahead() {
    let settings = format!("{TORUS}\nsteering.wander_radius = 1.5\nsteering.wander_distance = 2");
    compare(&settings, &boids(50, "mode = 'wander'"), |_, bodies, slot, on_circle| {
        Some(seek(
            &bodies[slot],
            bodies[slot].heading.rotate(1.5 * on_circle + DVec2::new(2.0, 0.0)),
        ))
    });
}

#[test]
fn the_wander_point_drifts_as_far_in_a_second_whatever_the_time_step() {
    let spread = |time_step: f64| {
        let mut simulation = start(&format!(
            "model = 'steering'\ntime_step = {time_step}\n{TORUS}\nsteering.wander_jitter = 0.5\n{}",
            boids(2000, "mode = 'wander'")
        ));
        simulation.step().unwrap();
        let first = read(&simulation, WANDER_TARGETS, 2000);
        simulation.advance((1.0 / time_step).round() as u64).unwrap();
        let turns = first
            .into_iter()
            .zip(read(&simulation, WANDER_TARGETS, 2000))
            .map(|(a, b)| unpack_fractions(a).angle_to(unpack_fractions(b)).powi(2));
        (turns.sum::<f64>() / 2000.0).sqrt()
    };
    let (coarse, fine) = (spread(0.1), spread(0.0125));
    assert!(coarse > 0.2 && (coarse / fine - 1.0).abs() < 0.1, "{coarse} against {fine}");
}

#[test]
fn a_flock_with_a_goal_also_seeks_it() {
    let settings =
        format!("{TORUS}\nsteering.radius = 0\nsteering.wander = 0\nsteering.goal = 0.7");
    compare(&settings, &boids(20, "goal.direction = [3, 4]"), |_, bodies, slot, _| {
        Some(0.7 * seek(&bodies[slot], DVec2::new(3.0, 4.0)))
    });
}
