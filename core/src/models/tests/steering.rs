use glam::DVec2;

use crate::{
    models::steering::WANDER_TARGETS,
    render::tests::reasoning::Drawn,
    sim::tests::{Body, Ground, Tick, assert_near, nearest_allowed, read, start, unpack_fractions},
};

/// Some forces, by their labels in the legend.
type Forces = Vec<(&'static str, DVec2)>;

/// Holds each agent's new velocity to the sum of what `forces` gives, where it gives any, as far as the walls
/// allow; and its arrows to each force. It is also told where the agent's wander point lies on its circle.
fn compare(
    settings: &str,
    groups: &str,
    forces: impl Fn(&Ground, &[Body], usize, DVec2) -> Option<Forces>,
) {
    let mut simulation = start(&format!(
        "model = 'steering'\n{settings}\nsteering.agility = 2\nsteering.avoidance = 0\nsteering.side_push = 0\n{groups}"
    ));
    simulation.advance(12).unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let before = tick.through("arrange");
    if groups.contains("target.group") {
        tick.run_through("quarry");
    }
    let (drawn, after) = (Drawn::in_tick(&tick), tick.through("move"));
    let targets = read(tick.simulation, WANDER_TARGETS, before.len());
    let dt = f64::from(tick.world.dt);
    let check = |(slot, own): (usize, &Body)| {
        let forces = forces(&ground, &before, slot, unpack_fractions(targets[slot]))?;
        let sum: DVec2 = forces.iter().map(|(_, force)| *force).sum();
        let arrows =
            ["separation", "cohesion", "alignment", "wander", "target", "walls"].map(|label| {
                forces
                    .iter()
                    .copied()
                    .find(|(own, _)| *own == label)
                    .unwrap_or((label, DVec2::ZERO))
            });
        let tolerance = 0.02 + 1e-3 * sum.length();
        drawn.assert_arrows(slot, &[&arrows[..], &[("sum", sum)]].concat(), tolerance);
        let acceleration = (2.0 * sum).clamp_length_max(20.0);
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
            return Some(Vec::new());
        }
        let centre: DVec2 = near.iter().map(|(offset, _)| *offset).sum();
        let apart = if flee_centre {
            seek(own, -centre)
        } else {
            near.iter().map(|(offset, _)| -offset.normalize() / offset.length()).sum()
        };
        let heading =
            near.iter().map(|(_, other)| other.heading).sum::<DVec2>() / near.len() as f64;
        Some(vec![
            ("separation", separation * apart),
            ("cohesion", cohesion * seek(own, centre)),
            ("alignment", alignment * (heading - own.heading)),
        ])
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
                let force = match mode {
                    "flee" if offset.length() > 8.0 => DVec2::ZERO,
                    "flee" => seek(own, -offset),
                    _ => {
                        offset.normalize() * (offset.length() / lead_time).min(own.speed)
                            - own.velocity
                    }
                };
                Some(vec![("target", force)])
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
        let ahead = offset + velocity * offset.length() / (own.speed + velocity.length());
        Some(vec![("target", seek(own, ahead))])
    });
}

#[test]
fn wander_seeks_a_point_on_the_circle_ahead() {
    let settings = format!("{TORUS}\nsteering.wander_radius = 1.5\nsteering.wander_distance = 2");
    compare(&settings, &boids(50, "mode = 'wander'"), |_, bodies, slot, on_circle| {
        let point = bodies[slot].heading.rotate(1.5 * on_circle + DVec2::new(2.0, 0.0));
        Some(vec![("wander", seek(&bodies[slot], point))])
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
        Some(vec![("target", 0.7 * seek(&bodies[slot], DVec2::new(3.0, 4.0)))])
    });
}

#[test]
fn the_push_of_a_wall_is_drawn() {
    let mut simulation = start(
        "model = 'steering'\nworld.size = [12, 9]\nsteering = { avoidance = 2, side_push = 3, avoidance_range = 3 }
         [[groups]]\ncount = 60\nstart = 'anywhere'\nmode = 'wander'",
    );
    let (ground, mut tick) = (Ground::of(&simulation), Tick::begin(&mut simulation));
    let (bodies, drawn) = (tick.through("arrange"), Drawn::in_tick(&tick));
    for (slot, own) in bodies.iter().enumerate() {
        let wall = ground.nearest_wall(own.position);
        let (gap, side) = (wall.length() - own.radius, wall.perp_dot(own.heading).signum());
        let push = wall.normalize().perp() * side * 3.0 * (1.0 - gap / 3.0).max(0.5)
            - wall.normalize() * 2.0 / (gap + 0.01);
        let push = push * f64::from(gap < 3.0 && wall.dot(own.heading) > 0.0);
        drawn.assert_arrows(slot, &[("walls", push)], 0.01 + 1e-3 * push.length());
    }
}
