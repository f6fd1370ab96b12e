use glam::DVec2;

use super::{Ground, Tick, assert_near, start};

/// The nearest allowed step is the wanted one, its foot on a plane's edge, or where two edges meet.
pub fn nearest_allowed(planes: &[(DVec2, f64)], wanted: DVec2) -> DVec2 {
    let feet = planes.iter().map(|&(normal, limit)| wanted - normal * (wanted.dot(normal) - limit));
    let pairs = planes
        .iter()
        .flat_map(|a| planes.iter().map(move |b| (a, b)))
        .filter(|(a, b)| a.0.perp_dot(b.0) > 1e-9);
    let meetings = pairs.map(|(a, b)| (b.1 * a.0.perp() - a.1 * b.0.perp()) / a.0.perp_dot(b.0));
    let allowed = [wanted, DVec2::ZERO]
        .into_iter()
        .chain(feet)
        .chain(meetings)
        .filter(|step| planes.iter().all(|(normal, limit)| step.dot(*normal) <= limit + 1e-9));
    allowed.min_by(|a, b| a.distance(wanted).total_cmp(&b.distance(wanted))).unwrap()
}

#[test]
fn each_step_is_the_nearest_that_the_half_planes_allow() {
    check_steps(160, "");
}

#[test]
fn so_is_each_step_beside_large_bodies() {
    check_steps(
        110,
        "[[groups]]\nstart.points = [[5, 2], [4, 6.5]]\nradius = 1.5\ngoal.direction = [1, 0]
         [[groups]]\ncount = 4\nstart.rect = [0, 0, 8, 9]\nradius = 0.6\ngoal.direction = [1, 0]",
    );
}

fn check_steps(count: u32, more_groups: &str) {
    let mut simulation = start(&format!(
        "give_way = 0\nsocial-force = {{ anticipation = 0, crowding = 0, max_acceleration = 0, wall_strength = 0 }}\nmodel = 'social-force'
         world = {{ size = [14, 9], obstacles = [{{ circle = [9, 4, 1] }}, {{ wkt = 'POLYGON ((14 9, 10 9, 14 3, 14 9))' }}] }}
         {more_groups}
         [[groups]]\ncount = {count}\nstart.rect = [0, 0, 8, 9]\ngoal.direction = [1, -0.3]\nradius = {{ min = 0.16, max = 0.24 }}
         [[groups]]\ncount = 40\nstart.rect = [0, 0, 8, 9]\ngoal.direction = [1, 0.2]"
    ));
    // The grid is then as old as it gets.
    simulation.advance(123).unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::as_scheduled(&mut simulation);
    assert!(tick.clock.drift > 0.2);
    let (before, after) = (tick.proposals_of("social-force"), tick.through("commit"));
    let mut held_back = 0;
    for (own, moved) in before.iter().zip(after) {
        let bodies = before.iter().filter(|other| {
            (1e-9..own.radius + other.radius + 0.5).contains(&other.position.distance(own.position))
        });
        let bodies = bodies.map(|other| (other.position - own.position, own.radius + other.radius));
        let planes: Vec<_> = bodies
            .map(|(offset, radii)| (offset.normalize(), 0.5 * (offset.length() - radii).max(0.0)))
            .chain(ground.wall_planes(own))
            .collect();
        // One who stands does not drift.
        let wanted =
            own.velocity * 0.05 * f64::from(own.speed > 0.0 || own.velocity.length() > 0.3);
        let step = nearest_allowed(&planes, wanted);
        let made = moved.position - own.position;
        assert!(planes.iter().all(|(normal, limit)| made.dot(*normal) < limit + 1e-5));
        // A large body can have more neighbours than the constraint holds, and then takes a shorter step.
        let reach = wanted.length() + 1e-3;
        if own.radius < 0.5 || planes.iter().filter(|(_, limit)| *limit < reach).count() <= 8 {
            assert_near(made, step, 6e-4);
        }
        held_back += usize::from(step.distance(wanted) > 2e-3);
    }
    assert!(held_back > 50, "only {held_back} agents were constrained");
}
