//! The models `formation` and `tangent`.

use glam::DVec2;

use crate::{
    render::tests::reasoning::Drawn,
    sim::{
        buffers::{COVERAGE, WALL_FOLLOWERS},
        tests::{Body, Ground, Tick, assert_near, bodies, read, start},
    },
};

/// The mean offset and the summed heading of the others within vision.
type Company = [DVec2; 2];

fn one_by_one(ground: &Ground, bodies: &[Body], own: &Body, vision: f64) -> Company {
    let near = ground.neighbours(bodies, own, vision);
    let offsets: DVec2 = near.iter().map(|(offset, _)| *offset).sum();
    [offsets / near.len().max(1) as f64, near.iter().map(|(_, other)| other.heading).sum()]
}

/// As a large fleet sees it, on a square world about zero: a cell counts as if all its agents stood
/// at their centre, and in part if that is within half a cell of the vision's edge.
fn by_cells(ground: &Ground, bodies: &[Body], own: &Body, vision: f64, size: f64) -> Company {
    let side = size / (4.0 * size / vision).floor().min(128.0);
    let stored = |part: DVec2| (part * 127.0).round() / 127.0;
    let cell_of = |body: &Body| ((body.position + size / 2.0) / side).as_ivec2();
    let mut cells = std::collections::HashMap::<_, Vec<&Body>>::new();
    bodies.iter().for_each(|body| cells.entry(cell_of(body)).or_default().push(body));
    let (mut count, mut offsets, mut headings) = (-1.0, DVec2::ZERO, -own.heading);
    for (cell, members) in cells {
        let middle = (cell.as_dvec2() + 0.5) * side - size / 2.0;
        let within: DVec2 =
            members.iter().map(|body| stored((body.position - middle) / side)).sum();
        let centre = middle + side * within / members.len() as f64;
        let offset = ground.offset(own.position, centre);
        let in_part = ((vision - offset.length()) / side + 0.5).clamp(0.0, 1.0);
        let own_middle = (cell_of(own).as_dvec2() + 0.5) * side - size / 2.0;
        let is_searched =
            ground.offset(own_middle, middle).abs().max_element() < vision + 0.99 * side;
        let share = if cell == cell_of(own) { 1.0 } else { in_part * f64::from(is_searched) };
        count += share * members.len() as f64;
        offsets += share * members.len() as f64 * offset;
        headings += share * members.iter().map(|body| stored(body.heading)).sum::<DVec2>();
    }
    if vision == 0.0 { [DVec2::ZERO; 2] } else { [offsets / count, headings] }
}

fn formation(
    count: u32,
    size: f64,
    vision: f64,
    weights: [f64; 4],
    normalise: [bool; 4],
    tolerance: f64,
) {
    let names = ["apart", "align", "gather", "line"];
    let rules: String = (0..4)
        .map(|k| format!("{0} = {1}\nnormalise_{0} = {2}\n", names[k], weights[k], normalise[k]))
        .collect();
    let mut simulation = start(&format!(
        "model = 'formation'\nworld = {{ size = [{size}, {size}], wrap = true }}\n[[groups]]\ncount = {count}\nstart = 'anywhere'
         [formation]\nvision = {vision}\nmax_turn = 400\nmin_speed = 0.5\nmax_speed = 12\ngain = 1\nleader_heading = 30\n{rules}"
    ));
    simulation.advance(2).unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let (before, drawn) = (tick.through("lead"), Drawn::in_tick(&tick));
    let after = tick.through("follow");
    let course = DVec2::from_angle(30_f64.to_radians());
    assert_near(after[0].velocity, course, 1e-3);

    let (rings, line) = (drawn.marks(0, "leader"), drawn.marks(0, "its line"));
    assert!(rings.len() == 1 && drawn.marks(1, "leader").is_empty());
    assert_near(rings[0].position.as_dvec2(), before[0].position, 1e-6);
    assert_near(line[0].vector.as_dvec2().normalize(), course.perp(), 1e-3);

    let error = |(slot, (own, proposed)): (usize, (&Body, &Body))| {
        let near = ground.neighbours(&before, own, vision);
        let nearest =
            near.iter().map(|(offset, _)| *offset).min_by(|a, b| a.length().total_cmp(&b.length()));
        let mut company = one_by_one(&ground, &before, own, vision);
        if count > 512 {
            let blurred = by_cells(&ground, &before, own, vision, size);
            // The blur moves nobody's centre by more than half a cell.
            assert_near(blurred[0], company[0], vision / 8.0);
            company = blurred;
        }
        let [centre, heading] = [company[0], company[1].normalize_or_zero()];
        let rules = [
            nearest.map_or(DVec2::ZERO, |offset| {
                -offset.normalize() * (3.0 - offset.length()).max(0.0)
            }),
            heading
                * own.heading.perp_dot(heading).atan2(own.heading.dot(heading)).abs().to_degrees()
                / 360.0,
            centre,
            course * ground.offset(own.position, before[0].position).dot(course),
        ];
        let arrows = [0, 1, 2, 3].map(|k| {
            let rule = if normalise[k] { rules[k].normalize_or_zero() } else { rules[k] };
            let share = weights[k] / weights.iter().sum::<f64>().max(1e-9);
            (["R1 apart", "R2 align", "R3 gather", "R4 line"][k], share * rule)
        });
        let goal: DVec2 = arrows.iter().map(|(_, vector)| *vector).sum();
        drawn.assert_arrows(slot, &[&arrows[..], &[("mean", goal)]].concat(), tolerance);
        let turn = if goal == DVec2::ZERO {
            0.0
        } else {
            own.heading.angle_to(goal).clamp(-40_f64.to_radians(), 40_f64.to_radians())
        };
        let turned = DVec2::from_angle(turn).rotate(own.heading);
        proposed.velocity.distance(turned * (0.5 + goal.dot(turned).max(0.0)).min(12.0))
    };
    let worst = before.iter().zip(&after).enumerate().skip(1).map(error).fold(0.0, f64::max);
    assert!(worst < tolerance, "{worst} m/s off with the weights {weights:?}");
}

#[test]
fn each_formation_rule_and_their_mean_match_brute_force() {
    for weights in [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
        [0.9, 0.4, 0.1, 1.0],
        [0.0; 4],
    ] {
        for normalise in [[false; 4], [true; 4]] {
            formation(40, 33.0, 9.0, weights, normalise, 0.03);
        }
    }
    formation(10, 71.0, 50.0, [0.9, 0.0, 0.1, 1.0], [true, true, true, false], 1e-3);
}

#[test]
fn a_large_fleet_sums_over_cells_to_nearly_the_same() {
    formation(1500, 300.0, 50.0, [0.9, 0.3, 0.5, 0.1], [false; 4], 0.03);
    formation(1500, 300.0, 0.0, [0.0, 1.0, 1.0, 1.0], [false; 4], 0.01);
}

#[test]
fn the_scan_counts_each_cell_within_its_radius() {
    let mut simulation = start(
        "model = 'formation'\nworld = { size = [20, 14], wrap = true }\n[[groups]]\ncount = 6\nstart = 'anywhere'",
    );
    let (ground, low) = (Ground::of(&simulation), simulation.scenario().world.bounds.low);
    let bodies = Tick::begin(&mut simulation).through("ground scan");
    let counts = read(&simulation, COVERAGE, 5 + 40 * 28);
    for (cell, &count) in counts[5..].iter().enumerate() {
        let centre = low + (DVec2::new((cell % 40) as f64, (cell / 40) as f64) + 0.5) / 2.0;
        assert_eq!(
            count as usize,
            bodies
                .iter()
                .filter(|body| ground.offset(body.position, centre).length() <= 3.0)
                .count()
        );
    }
    let covered = counts[5..].iter().filter(|&&count| count > 0).count() as f64 / (40.0 * 28.0);
    assert_eq!(simulation.request_snapshot().wait().unwrap().covered, Some(covered));
    simulation.clear_maps().unwrap();
    simulation.set("formation.scan", false).unwrap();
    simulation.advance(30).unwrap();
    assert_eq!(simulation.request_snapshot().wait().unwrap().covered, Some(0.0));
}

#[test]
fn the_original_tangent_model_has_the_published_pushes() {
    let mut simulation = start(
        "model = 'tangent'\narrival_radius = 0.05\ntangent.preset = 'original'\ntangent.slow_radius = 9
         world = { size = [40, 30], obstacles = [{ circle = [14, 15, 3] }, { rect = [26, 8, 30, 22] }] }
         [[groups]]\ncount = 300\nstart = 'anywhere'\ngoal.point = [21, 15]",
    );
    simulation.step().unwrap();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let (before, drawn) = (tick.through("arrange"), Drawn::in_tick(&tick));
    let (after, mut sides) = (tick.through("tangent"), [0; 2]);
    for (slot, (own, proposed)) in before.iter().zip(after).enumerate() {
        let to_target = DVec2::new(1.0, 0.0) - own.position;
        let (wall, seek) = (
            ground.nearest_wall(own.position),
            to_target.normalize() * own.speed * (to_target.length() / 9.0).min(1.0),
        );
        let gap = wall.length() - own.radius;
        let seek = seek + 0.2 * to_target.normalize() * f64::from(gap < 3.0);
        let push = |side: f64| {
            let along = side * wall.normalize().perp() * 10.0 * (1.0 - gap / 3.0).max(0.5);
            (along - wall.normalize() * 2.0 / (gap + 0.01)) * f64::from(gap < 3.0)
        };
        let with_side = |side: f64| (seek + push(side)).clamp_length(0.1, own.speed);
        let side = usize::from(
            proposed.velocity.distance(with_side(1.0))
                < proposed.velocity.distance(with_side(-1.0)),
        );
        assert_near(proposed.velocity, with_side([-1.0, 1.0][side]), 0.01);
        let sign = [-1.0, 1.0][side];
        let arrows = [
            ("seek", seek),
            ("push", push(sign)),
            ("side taken", 2.0 * sign * wall.normalize().perp()),
        ];
        drawn.assert_arrows(
            slot,
            &arrows[..2 + usize::from(gap < 3.0)],
            0.01 + 1e-3 * push(sign).length(),
        );
        sides[side] += usize::from(gap < 3.0);
    }
    assert!(sides.iter().all(|&count| count > 40), "the sides are not drawn evenly: {sides:?}");
}

#[test]
fn a_tangent_agent_remembers_its_side_as_far_as_the_range_for_that() {
    for ranges in [1.2, 2.5] {
        let mut simulation = start(&format!(
            "model = 'tangent'\ntangent = {{ preset = 'original', forget_range = {ranges} }}
             world = {{ size = [80, 60], obstacles = [{{ circle = [30, 30, 3] }}] }}
             [[groups]]\ncount = 200\nstart.rect = [14, 28, 26, 32]\ngoal.point = [68, 30]"
        ));
        let (ground, mut farthest) = (Ground::of(&simulation), 0.0_f64);
        for _ in 0..20 {
            simulation.advance(10).unwrap();
            let followers = read(&simulation, WALL_FOLLOWERS, 200);
            for (own, follower) in bodies(&simulation).iter().zip(followers) {
                let gap = ground.nearest_wall(own.position).length() - own.radius;
                farthest = farthest.max(f64::from(follower.state != 0) * gap / 3.0);
            }
        }
        assert!((farthest - ranges).abs() < 0.1, "{farthest} for {ranges}");
    }
}

#[test]
fn a_tour_is_drawn_in_the_order_in_which_it_is_then_walked() {
    let targets: Vec<_> = (1..=12).map(|k| [3 * k, 4 + 7 * (k % 3)]).collect();
    let mut simulation = start(&format!(
        "model = 'tangent'\nworld.size = [40, 24]
         [[groups]]\nstart.points = [[2, 2], [38, 22]]\ngoal = {{ tour = {targets:?}, visits = 11 }}"
    ));
    let origin = simulation.scenario().world.frame.origin;
    let mut tick = Tick::begin(&mut simulation);
    let (starts, drawn) = (tick.through("arrange"), Drawn::in_tick(&tick));
    let mut walked = [Vec::new(), Vec::new()];
    while simulation.counts().unwrap().present > 0 {
        for agent in simulation.agents().unwrap() {
            walked[agent.id as usize].extend(agent.target.map(|at| DVec2::from(at) - origin));
        }
        simulation.advance(5).unwrap();
    }
    for (slot, walked) in walked.iter_mut().enumerate() {
        walked.dedup_by(|a, b| a.distance(*b) < 0.01);
        let marks = [drawn.marks(slot, "targets in order"), drawn.marks(slot, "home")].concat();
        assert_eq!([walked.len(), marks.len(), drawn.marks(slot, "legs").len()], [12; 3]);
        for (index, (mark, target)) in marks.iter().zip(walked).enumerate() {
            assert_near(mark.position.as_dvec2(), *target, 0.01);
            assert!(index == 11 || mark.value == index as f32 + 1.0);
        }
        assert_near(marks[11].position.as_dvec2(), starts[slot].position, 0.01);
    }
}
