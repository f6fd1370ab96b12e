//! How people move close up: in queues, in aisles, beside vehicles, and in any direction.

use throng::{Agent, Simulation};

use crate::support::{MODELS, distance, run_for, start, time_until_all_arrive};

fn closest_gap(agents: &[Agent]) -> f64 {
    let pairs =
        agents.iter().enumerate().flat_map(|(k, a)| agents[..k].iter().map(move |b| (a, b)));
    pairs
        .map(|(a, b)| distance(a.position, b.position) - a.radius - b.radius)
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn those_who_cannot_go_on_stand_still_and_face_their_way() {
    let door = "world = { size = [16, 10], obstacles = [{ rect = [9, 0, 9.3, 4] }, { rect = [9, 5.5, 9.3, 10] }] }
                doors = [{ rect = [9, 4, 9.3, 5.5], opens = 60 }]
                [[groups]]\ncount = 30\nstart.rect = [0, 0, 7, 10]\ngoal.rect = [15, 0, 16, 10]
                [[groups]]\ncount = 30\nstart.rect = [0, 0, 7, 10]\ngoal.point = [12, 8]";
    let dead_end = "world.size = [10, 3]\n[[groups]]\ncount = 30\nstart.rect = [0, 0, 7, 3]\ngoal.direction = [1, 0]";
    for (model, scene) in MODELS.iter().flat_map(|model| [(model, door), (model, dead_end)]) {
        let mut simulation = start(&format!("{model}{scene}"));
        let (mut last, mut walked) = (run_for(&mut simulation, 40.0), 0.0);
        for _ in 0..150 {
            let now = run_for(&mut simulation, 0.1);
            walked +=
                last.iter().zip(&now).map(|(a, b)| distance(a.position, b.position)).sum::<f64>();
            last = now;
        }
        let turned_away = last.iter().filter(|agent| agent.heading[0] < -0.5).count();
        assert!(
            walked < 0.25 * last.len() as f64 && turned_away == 0,
            "{model}{walked} m, {turned_away}"
        );
        if scene == door {
            time_until_all_arrive(&mut simulation, 100.0);
        }
    }
}

#[test]
fn of_two_who_meet_in_an_aisle_one_backs_out() {
    for (model, width) in
        MODELS.iter().flat_map(|model| [0.5, 0.62, 0.75].map(|width| (model, width)))
    {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [5, 14], obstacles = [{{ rect = [0, 4, 2, 10] }}, {{ rect = [{}, 4, 5, 10] }}] }}
             [[groups]]\nstart.points = [[2.3, 2]]\ngoal.rect = [0, 13, 5, 14]
             [[groups]]\nstart.points = [[2.3, 12]]\ngoal.rect = [0, 0, 5, 1]",
            2.0 + width
        ));
        time_until_all_arrive(&mut simulation, 35.0);
    }
}

#[test]
fn a_fast_walker_overtakes_a_slow_one_and_does_not_push_it() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [3, 60]
             [[groups]]\nstart.points = [[1.5, 4]]\nspeed = 0.6\ngoal.direction = [0, 1]
             [[groups]]\nstart.points = [[1.5, 1]]\nspeed = 1.4\ngoal.direction = [0, 1]"
        ));
        let [slow, fast] = run_for(&mut simulation, 20.0)[..] else { panic!() };
        assert!(slow.position[1] < 16.1 && fast.position[1] > 24.0, "{model}{slow:?} {fast:?}");
    }
}

#[test]
fn solid_bodies_of_any_sizes_stay_apart() {
    let crowds = [
        ("size = [24, 16]", "0.2", "2.5"),
        ("size = [24, 16], wrap = true", "{ min = 0.05, max = 0.3 }", "{ min = 0.3, max = 2 }"),
        ("size = [3000, 3000]", "0.08", "3"),
    ];
    for (model, (world, small, large)) in
        MODELS.iter().flat_map(|model| crowds.map(|crowd| (model, crowd)))
    {
        let mut simulation = start(&format!(
            "{model}world = {{ {world} }}
             [[groups]]\ncount = 500\nstart.rect = [0, 0, 11, 16]\nradius = {small}\ngoal.point = [16, 8]
             [[groups]]\nstart.points = [[16, 8], [20.5, 12.5]]\nradius = {large}\nspeed = 0.4\ngoal.direction = [-1, 0]"
        ));
        let gaps = (0..30).map(|_| closest_gap(&run_for(&mut simulation, 0.5)));
        let least = gaps.fold(f64::INFINITY, f64::min);
        assert!((-0.002..0.05).contains(&least), "{model}{world}: {least}");
    }
}

#[test]
fn a_knot_that_is_pressed_for_minutes_does_not_creep_into_overlap() {
    let mut simulation = start(
        "model = 'steering'\nsolid = true\ngive_way = 0\nworld.size = [20, 20]
         [[groups]]\ncount = 80\nstart = 'anywhere'\nmode = 'seek'\ntarget.point = [10, 10]",
    );
    let least = closest_gap(&run_for(&mut simulation, 400.0));
    assert!((-0.002..0.001).contains(&least), "{least}");
}

/// The seconds in which the middle 100 of 140 pass a door, in a room that is turned by an angle.
fn seconds_through_door(degrees: f64, seed: u32) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let polygon = |corners: &[[f64; 2]]| {
        let turned = |[x, y]: &[f64; 2]| format!("{} {}", x * cos - y * sin, x * sin + y * cos);
        let ring: Vec<_> = corners.iter().chain(&corners[..1]).map(turned).collect();
        format!("wkt = 'POLYGON (({}))'", ring.join(", "))
    };
    let half = [[-9.0, 5.0], [0.0, 5.0], [0.0, 0.6], [2.0, 0.6], [2.0, 3.0], [6.0, 3.0]];
    let room: Vec<_> =
        half.into_iter().chain(half.into_iter().rev().map(|[x, y]| [x, -y])).collect();
    let band = |x0, x1| polygon(&[[x0, -5.0], [x1, -5.0], [x1, 5.0], [x0, 5.0]]);
    let mut simulation = start(&format!(
        "seed = {seed}\nworld.walkable.{}\n[[groups]]\ncount = 140\nstart.{}\ngoal.{}",
        polygon(&room),
        band(-8.0, -1.0),
        band(5.0, 6.0)
    ));
    let time_at = |simulation: &mut Simulation, arrived| {
        while simulation.counts().unwrap().arrived < arrived && simulation.time() < 200.0 {
            simulation.advance(4).unwrap();
        }
        simulation.time()
    };
    let first = time_at(&mut simulation, 20);
    time_at(&mut simulation, 120) - first
}

#[test]
fn turning_a_scenario_changes_its_flow_by_under_three_percent() {
    let [east, aslant, north] = [0.0, 37.0, 90.0]
        .map(|degrees| (1..=48).map(|seed| seconds_through_door(degrees, seed)).sum::<f64>());
    assert!(
        [aslant, north].iter().all(|other| (other / east - 1.0).abs() < 0.03),
        "{east} {aslant} {north}"
    );
}

#[test]
fn markers_alone_keep_point_agents_apart() {
    let least_distance = |model: &str| {
        let mut simulation = start(&format!(
            "{model}\nsolid = false\nworld.size = [20, 6]
             [[groups]]\ncount = 40\nradius = 0.05\nstart.line = [1, 1, 1, 5]\ngoal.rect = [19, 0, 20, 6]
             [[groups]]\ncount = 40\nradius = 0.05\nstart.line = [19, 1, 19, 5]\ngoal.rect = [0, 0, 1, 6]"
        ));
        let gaps = (0..400).map(|_| closest_gap(&run_for(&mut simulation, 0.05)));
        gaps.fold(f64::INFINITY, f64::min) + 0.1
    };
    let (markers, blind) =
        (least_distance("biocrowds.preset = 'published'"), least_distance("model = 'tangent'"));
    assert!(markers > 0.05 && blind < 0.05, "{markers} against {blind}");
}
