//! Crowds that press, and audiences.

use throng::Agent;

use crate::support::{MODELS, distance, run_for, start, try_start};

fn density_within(agents: &[Agent], [x0, y0, x1, y1]: [f64; 4]) -> f64 {
    let is_inside = |[x, y]: [f64; 2]| (x0..x1).contains(&x) && (y0..y1).contains(&y);
    agents.iter().filter(|agent| is_inside(agent.position)).count() as f64 / ((x1 - x0) * (y1 - y0))
}

#[test]
fn cores_never_overlap_and_bodies_stay_out_of_walls_however_hard_people_press() {
    const URGENCIES: [f64; 3] = [0.0, 0.5, 1.0];
    let group = |urgency| {
        format!(
            "[[groups]]\ncount = 40\nstart.rect = [0, 0, 9, 8]\ngoal.rect = [11, 0, 12, 8]
            radius = {{ min = 0.17, max = 0.24 }}\nurgency = {urgency:?}\n"
        )
    };
    let core = |agent: &Agent| agent.radius * (1.0 - 0.2 * URGENCIES[agent.group]);
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [12, 8], obstacles = [{{ rect = [10, 0, 10.3, 3.6] }}, {{ rect = [10, 4.4, 10.3, 8] }}] }}\n{}",
            URGENCIES.map(group).concat()
        ));
        let mut deepest = 0.0_f64;
        for _ in 0..60 {
            let agents = run_for(&mut simulation, 0.35);
            for (index, a) in agents.iter().enumerate() {
                let [x, y] = a.position;
                assert!(
                    (y - 4.0).abs() < 0.4 || (x - 10.15).abs() > 0.149 + a.radius,
                    "{model}{a:?}"
                );
                for b in &agents[..index] {
                    let apart = distance(a.position, b.position);
                    assert!(apart > core(a) + core(b) - 1e-3, "{model}{a:?} {b:?}");
                    deepest = deepest.max(a.radius + b.radius - apart);
                }
            }
        }
        assert!(deepest > 0.06, "{model}bodies were compressed by only {deepest} m");
    }
}

#[test]
fn an_audience_fills_its_region_from_the_front_and_faces_the_focus() {
    for model in MODELS {
        let [calm, eager] = [0, 1].map(|urgency| {
            let mut simulation = start(&format!(
                "{model}world.size = [30, 30]
                [[groups]]\ncount = 330\nstart.rect = [18, 0, 30, 30]\nurgency = {urgency}\non_arrival = 'stay'
                goal = {{ rect = [3, 9, 17, 21], toward = [1, 15] }}"
            ));
            let agents = run_for(&mut simulation, 70.0);
            let faces = |agent: &&Agent| {
                let ([x, y], [dx, dy]) = (agent.position, agent.heading);
                (1.0 - x) * dx + (15.0 - y) * dy > 0.95 * distance(agent.position, [1.0, 15.0])
            };
            let facing = agents.iter().filter(faces).count();
            assert!(facing > 300 && simulation.counts().unwrap().arrived == 330, "{model}{facing}");
            [3.0, 14.0].map(|x| density_within(&agents, [x, 11.0, x + 3.0, 19.0]))
        });
        let holds = calm[0] > 2.7 && calm[0] > 2.0 * calm[1] && eager[0] > 1.2 * calm[0];
        assert!(holds, "{model}{calm:?} {eager:?}");
    }
}

#[test]
fn an_audience_forms_round_a_focus_within_its_region_and_leaves_when_its_wait_is_over() {
    let mut simulation = start(
        "world.size = [30, 30]
        [[groups]]\ncount = 150\nstart.ring = [15, 15, 14]\ngoal.rect = [0, 0, 30, 0.5]
        via = [{ rect = [5, 5, 25, 25], wait = 50, toward = [15, 15] }]",
    );
    let agents = run_for(&mut simulation, 40.0);
    assert!(agents.len() == 150 && agents.iter().all(|it| distance(it.position, [15.0; 2]) < 6.0));
    assert!(run_for(&mut simulation, 70.0).is_empty());
}

#[test]
fn urgency_and_toward_are_checked() {
    let group = "world.size = [9, 9]\n[[groups]]\ncount = 1\nstart.rect = [0, 0, 2, 2]\n";
    for (keys, words) in [
        ("urgency = 1.5", "groups[0].urgency"),
        ("informed = -1", "groups[0].informed"),
        ("goal = { point = [5, 5], toward = [1, 1] }", "only a region"),
    ] {
        let error = try_start(&format!("{group}{keys}")).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
    let passing = start(&format!("{group}goal = {{ rect = [5, 5, 8, 8], toward = [1, 1] }}"));
    assert!(passing.scenario().warnings().iter().any(|it| it.contains("toward` has no effect")));
}
