use glam::DVec2;

use super::pedestrian::Ahead;
use crate::{
    Simulation,
    map::shape::nearest_on_segment,
    render::tests::reasoning::Drawn,
    scenario::Values,
    sim::tests::{Body, Ground, Tick, assert_near, gpu, start},
};

/// Karamouzas et al. (2014), as published.
fn anticipation(x: DVec2, u: DVec2, reach: f64, k: f64) -> DVec2 {
    let (a, b) = (u.dot(u), x.dot(u));
    let q = b * b - a * (x.dot(x) - reach * reach);
    let t = (b - q.sqrt()) / a;
    if !(q > 0.0 && t > 0.0) {
        return DVec2::ZERO;
    }
    -k * (-t / 3.0).exp() * (2.0 / t + 1.0 / 3.0) / (a * t * t) * (u - (b * u - a * x) / q.sqrt())
}

fn walls(ground: &Ground, own: &Body, strength: f64) -> DVec2 {
    let offsets =
        ground.walls.iter().map(|&wall| nearest_on_segment(own.position, wall) - own.position);
    offsets.map(|offset| -offset.normalize() * strength * (-offset.length() / 0.1).exp()).sum()
}

/// The sums of the two pushes of each neighbour, and the largest push of one.
fn summed(pushes: impl Iterator<Item = [DVec2; 2]>) -> ([DVec2; 2], f64) {
    pushes.fold(([DVec2::ZERO; 2], 0.0), |(sums, largest), [a, b]| {
        ([sums[0] + a, sums[1] + b], largest.max((a + b).length()))
    })
}

/// Compares each proposed velocity with `expected`, which also gives the forces that must be drawn and the
/// largest single push. Neighbours' velocities travel as half floats, and a grazing collision magnifies that.
fn compare(
    settings: &str,
    expected: impl Fn(&Ground, &[Body], &Body, &Values) -> (DVec2, [DVec2; 6], f64),
) -> Vec<Body> {
    let group = |direction| {
        format!("[[groups]]\ncount = 70\nstart = 'anywhere'\ngoal.direction = [{direction}, 0]\n")
    };
    let mut simulation = start(&format!(
        "model = 'social-force'\nworld.size = [12, 8]\n{settings}\n{}{}",
        group(1),
        group(-1)
    ));
    simulation
        .set("social-force.all_neighbours", true)
        .and(simulation.set("decision_interval", 0))
        .unwrap();
    simulation.advance(40).unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let (before, drawn) = (tick.through("arrange"), Drawn::in_tick(&tick));
    let (after, mut errors) = (tick.proposals_of("social-force"), Vec::new());
    for (slot, (own, proposed)) in before.iter().zip(after).enumerate() {
        let (velocity, forces, strongest) =
            expected(&ground, &before, own, &tick.simulation.scenario().params);
        assert_near(proposed.velocity, velocity, 2e-3 + 5e-3 * strongest);
        let labels = ["drive", "anticipation", "repulsion", "walls", "firmness", "sum"];
        let arrows: Vec<_> = labels.into_iter().zip(forces).collect();
        drawn.assert_arrows(slot, &arrows, 0.02 + 0.05 * strongest);
        errors.push(proposed.velocity.distance(velocity));
    }
    errors.sort_by(f64::total_cmp);
    assert!(errors[errors.len() / 2] < 2e-4, "the median error is {}", errors[errors.len() / 2]);
    before
}

#[test]
fn the_palm_preset_has_the_published_forces() {
    let bodies = compare("social-force.preset = 'palm'", |ground, bodies, own, _| {
        let push = |(x, other): (DVec2, Body)| {
            let b = x.length().sqrt() / 2.0;
            let touch = if x.length() < 0.5 {
                -x.normalize() * 0.125 * 1.5 / (0.3 * b) * (-b / 0.3).exp()
            } else {
                DVec2::ZERO
            };
            [anticipation(x, own.velocity - other.velocity, 0.5, 1.5), touch]
        };
        let ([foreseen, touches], strongest) =
            summed(ground.neighbours(bodies, own, 3.0).into_iter().map(push));
        let (drive, walls) = ((own.speed * own.aim - own.velocity) / 0.5, walls(ground, own, 70.0));
        let force = (drive + foreseen + touches + walls).clamp_length_max(20.0);
        let velocity = (own.velocity + force * 0.02).clamp_length_max(1.3);
        (velocity, [drive, foreseen, touches, walls, DVec2::ZERO, force], strongest)
    });
    let touches = |own: &Body| {
        bodies.iter().any(|other| (1e-9..0.5).contains(&other.position.distance(own.position)))
    };
    assert!(bodies.iter().any(touches), "the touch force went untested");
}

#[test]
fn the_default_slows_by_the_density_ahead_and_has_the_shared_rules() {
    let settings = "social-force = { sidestep = 0.2, crowding = 1, creep = 0.1, relaxation = 0.5, anticipation = 0.3, wall_strength = 1 }";
    compare(settings, |ground, bodies, own, params| {
        let near = ground.neighbours(bodies, own, 2.0);
        let ahead = Ahead::new(own, &near, params);
        let in_view = |x: &DVec2| (1.0 - x.distance_squared(own.aim)).max(0.0);
        let density =
            near.iter().map(|(x, _)| in_view(x)).sum::<f64>() / std::f64::consts::FRAC_PI_2;
        let slowing = (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp()).max(0.1);
        let push = |(x, other): &(DVec2, Body)| {
            let closing = own.velocity - other.velocity;
            let foreseen =
                anticipation(*x, closing, 0.4, 0.3).clamp_length_max(closing.length() / 0.2);
            let repulsion = 2.5 * ((0.4 - x.length()) / 0.2).min(0.0).exp();
            [(1.0 - 0.8 * ahead.opposition()) * foreseen, -x.normalize() * repulsion]
        };
        let ([foreseen, repulsion], strongest) = summed(near.iter().map(push));
        let imbalance: f64 =
            near.iter().map(|(x, _)| in_view(x) * (own.aim.perp_dot(*x) - 0.1)).sum();
        let direction =
            DVec2::from_angle((-0.2 * imbalance).clamp(-0.3, 0.3)).rotate(ahead.direction(2.0));
        let (others, walls) = (foreseen + repulsion, walls(ground, own, 10.0));
        let resisted = own.aim * (others.dot(own.aim).max(0.0) + walls.dot(own.aim).min(0.0));
        let drive = (ahead.urged(own.speed * slowing) * direction - own.velocity) / 0.5;
        let force = (drive + others + walls - resisted).clamp_length_max(20.0);
        let velocity = (own.velocity + force * 0.05).clamp_length_max(1.2 * own.speed);
        (
            ahead.behind_leader(velocity),
            [drive, foreseen, repulsion, walls, -resisted, force],
            strongest,
        )
    });
}

/// docs/models.md has these shares. The tests above hold the pass with all neighbours to brute force.
#[test]
fn lists_seldom_change_a_step() {
    for (density, most) in [(1, 0.01), (3, 0.25)] {
        let mut listed = start(&format!(
            "model = 'social-force'\nworld = {{ size = [25, 20], wrap = true }}
             [[groups]]\ncount = {}\nstart = 'anywhere'\ngoal.direction = [1, 0]\nspeed = {{ mean = 1.34, sd = 0.2 }}",
            500 * density
        ));
        listed.advance(102).unwrap();
        let mut complete = Simulation::new(gpu(), listed.scenario()).unwrap();
        complete.restore(&listed.save().unwrap()).unwrap();
        complete.set("social-force.all_neighbours", true).unwrap();
        let [listed, complete] = [listed, complete]
            .map(|mut run| Tick::as_scheduled(&mut run).proposals_of("social-force"));
        let differs = |(a, b): &(&Body, &Body)| a.velocity.distance(b.velocity) * 0.05 > 1e-3;
        let share =
            listed.iter().zip(&complete).filter(differs).count() as f64 / listed.len() as f64;
        assert!(share <= most, "{share} at {density} persons/m²");
    }
}
