//! Services, and the queues before them.

use throng::{Activity, Agent, Simulation};

use crate::support::{
    Folder, MODELS, csv_rows, distance, run_for, start, time_until_all_arrive, try_start,
};

/// One desk at (25, 6) that takes 5 s, and its queue.
fn hall(obstacles: &str, queue: &str, group: &str) -> String {
    format!(
        "world = {{ size = [30, 12], obstacles = [{obstacles}] }}
         [[services]]\nname = 'desk'\npoints = [[25, 6]]\ntime = 5\nqueue = {queue}
         [[groups]]\nvia = [{{ service = 'desk' }}]\ngoal.rect = [29, 0, 30, 12]\n{group}\n"
    )
}

/// The ids in the order in which they stood at a point.
fn order_at(desk: [f64; 2], simulation: &mut Simulation, limit: f64) -> Vec<u32> {
    let mut order = Vec::new();
    while simulation.counts().unwrap().arrived < simulation.scenario().agent_count() {
        let is_served = |agent: &&Agent| {
            distance(agent.position, desk) < 0.35 && distance(agent.velocity, [0.0; 2]) < 0.05
        };
        order.extend(run_for(simulation, 1.0).iter().filter(is_served).map(|agent| agent.id));
        assert!(simulation.time() < limit, "{:?}", simulation.agents());
    }
    order.dedup();
    order
}

#[test]
fn the_first_to_come_is_the_first_to_be_served() {
    let group = "count = 12\nsource.rate = 0.5\nstart.points = [[10, 1]]\nspeed = 1.3";
    for model in MODELS {
        let mut simulation = start(&format!("{model}{}", hall("", "[[24, 6], [16, 6]]", group)));
        assert_eq!(order_at([25.0, 6.0], &mut simulation, 110.0), (0..12).collect::<Vec<_>>());
        assert!(simulation.time() > 12.0 * 5.0 + 14.0);
    }
}

#[test]
fn people_stand_in_line_and_the_line_grows_past_its_end_and_along_a_wall() {
    for model in MODELS {
        let text = hall(
            "{ rect = [17, 3, 18, 12] }",
            "[[24, 6], [22, 6]]",
            "count = 16\nstart.rect = [0, 0, 12, 3]",
        );
        let mut simulation = start(&format!("{model}{}", text.replace("time = 5", "time = 100")));
        let mut agents = run_for(&mut simulation, 60.0);
        let (mut last, mut bent) = ([24.65, 6.0], 0);
        agents.retain(|agent| distance(agent.position, [25.0, 6.0]) > 0.4);
        assert_eq!(agents.len(), 15);
        while !agents.is_empty() {
            agents
                .sort_by(|a, b| distance(b.position, last).total_cmp(&distance(a.position, last)));
            let next = agents.pop().unwrap();
            let ahead =
                [0, 1].map(|k| next.position[k] + next.heading[k] * distance(next.position, last));
            assert!(
                distance(next.position, last) < 1.15 && distance(ahead, last) < 0.5,
                "{model}{next:?} behind {last:?}"
            );
            assert!(distance(next.velocity, [0.0; 2]) < 0.05, "{model}{next:?}");
            (last, bent) =
                (next.position, bent + usize::from((next.position[1] - 6.0).abs() > 0.4));
        }
        assert!((4..=7).contains(&bent), "{model}{bent}");
    }
}

#[test]
fn a_queue_winds_between_barriers() {
    let barriers = "{ rect = [14, 6.5, 24, 6.6] }, { rect = [15, 5.4, 24.1, 5.5] }, { rect = [13.9, 4.3, 14, 6.6] },
        { rect = [14, 4.3, 23, 4.4] }, { rect = [24, 3.2, 24.1, 5.4] }, { rect = [14, 3.2, 24, 3.3] }";
    let queue = "[[24, 6], [14.5, 6], [14.5, 4.9], [23.5, 4.9], [23.5, 3.8], [14.5, 3.8]]";
    for model in MODELS {
        let text = hall(
            barriers,
            queue,
            "count = 45\nsource.rate = 1\nstart.points = [[2, 3.8]]\nspeed = 1.3",
        );
        let mut simulation = start(&format!("{model}{}", text.replace("time = 5", "time = 3")));
        let mut order = order_at([25.0, 6.0], &mut simulation, 260.0);
        order.sort_unstable();
        assert_eq!(order, (0..45).collect::<Vec<_>>());
    }
}

#[test]
fn one_who_is_removed_holds_nobody_up() {
    let text = hall("", "[[24, 6], [16, 6]]", "count = 8\nstart.line = [20, 6, 13, 6]");
    let events = "[[events]]\ntime = 8\nremove = 0\n[[events]]\ntime = 8\nremove = 1\n[[events]]\ntime = 8\nremove = 4";
    let mut simulation = start(&format!("{text}{events}"));
    run_for(&mut simulation, 8.0 + 5.0 * 6.5 + 5.0);
    let counts = simulation.counts().unwrap();
    assert_eq!((counts.removed, counts.arrived), (3, 5));
}

#[test]
fn people_choose_the_shortest_queue_and_results_tell_the_waits() {
    let lane = |name: &str, y: u32, time: u32| {
        format!(
            "[[services]]\nname = '{name}'\npoints = [[25, {y}]]\ntime = {time}\nqueue = [[24.3, {y}], [20, {y}]]\n"
        )
    };
    let text = format!(
        "version = 1\nworld.size = [30, 12]\n{}{}{}
         [[groups]]\ncount = 60\nsource.rate = 1\nstart.rect = [0, 0, 3, 4]\nvia = [{{ service = ['a', 'b', 'slow'] }}]\ngoal.rect = [29, 0, 30, 12]
         [measure]\nstuck = 5",
        lane("a", 3, 4), lane("b", 5, 4), lane("slow", 7, 14)
    );
    let folder = Folder::new();
    folder.write("lanes.toml", text);
    for model in ["biocrowds", "social-force"] {
        let summary = folder.json(&format!("run lanes.toml --model {model} --series lanes.csv"));
        let of =
            |key: &str| [0, 1, 2].map(|index| summary["services"][index][key].as_f64().unwrap());
        let [a, b, slow] = of("served");
        assert!(
            a + b + slow == 60.0 && (a - b).abs() <= 2.0 && (7.0..=11.0).contains(&slow),
            "{model}: {:?}",
            of("served")
        );

        // By Little's law the area under the queue's length is the sum of the waits.
        let rows = csv_rows(&folder.read("lanes.csv"));
        let column = |name: &str| {
            let index = rows[0].iter().position(|known| known == name).unwrap();
            rows[1..].iter().map(move |row| row[index].parse::<f64>().unwrap_or(0.0))
        };
        let waits = a * of("mean_wait")[0];
        assert!(waits > 200.0 && (column("a.queuing").sum::<f64>() / waits - 1.0).abs() < 0.03);
        assert!((column("a.queuing").fold(0.0, f64::max) - of("longest_queue")[0]).abs() <= 1.0);
        assert!((column("a.wait").fold(0.0, f64::max) - of("longest_wait")[0]).abs() < 0.02);
        assert_eq!(column("stuck").sum::<f64>(), 0.0);
    }
}

#[test]
fn passers_by_cross_a_queue_and_a_crowd_gets_through_turnstiles() {
    let posts: Vec<_> = (0..5)
        .map(|k| {
            format!(
                "{{ rect = [20, {}, 21.5, {}] }}",
                if k == 0 { 0.0 } else { 3.8 + f64::from(k) },
                if k == 4 { 12.0 } else { 4.1 + f64::from(k) }
            )
        })
        .collect();
    let lanes = [4.45, 5.45, 6.45, 7.45];
    let text = format!(
        "world = {{ size = [30, 12], obstacles = [{}] }}
         [[services]]\nname = 'gates'\npoints = {:?}\ntime = {{ min = 1, max = 3 }}\nqueue = {:?}
         [[groups]]\ncount = 120\nstart.rect = [0, 0, 8, 12]\nvia = [{{ service = 'gates' }}]\ngoal.rect = [29, 0, 30, 12]
         [[groups]]\ncount = 10\nsource = {{ rate = 0.5, from = 20 }}\nstart.points = [[17, 1]]\ngoal.point = [17, 11]",
        posts.join(", "), lanes.map(|y| [20.5, y]), lanes.map(|y| [[19.7, y], [17.0, y]]),
    );
    for model in MODELS {
        let mut simulation = start(&format!("{model}{text}"));
        assert!(run_for(&mut simulation, 60.0).iter().all(|agent| agent.group == 0), "{model}");
        time_until_all_arrive(&mut simulation, 135.0);
    }
}

#[test]
fn a_service_that_cannot_work_is_refused_with_the_place_and_the_cause() {
    let text = hall(
        "{ rect = [10, 4, 11, 8] }",
        "[[24, 6], [16, 6]]",
        "count = 3\nstart.rect = [0, 0, 3, 3]",
    );
    let cases = [
        (
            "[16, 6]]",
            "[6, 6]]",
            "services[0].queue: the queue runs through a wall, or off its floor, at (10.5, 6)",
        ),
        ("[[24, 6], [16, 6]]", "[[24, 6]]", "a queue needs two points"),
        (
            "[[24, 6], [16, 6]]",
            "[[[24, 6], [16, 6]], [[24, 7], [16, 7]]]",
            "2 lines do not fit 1 points",
        ),
        ("[[25, 6]]", "[[10.5, 6]]", "services[0].points: (10.5, 6) lies in a wall"),
        ("service = 'desk'", "service = 'desks'", "via[0].service: `desks` is unknown"),
        ("service = 'desk'", "service = 'desk', wait = 3", "give `service` or `wait`, not both"),
        ("[10, 4, 11, 8]", "[10, 0, 11, 12]", "services[0].queue: unreachable"),
        ("time = 5\n", "", "services[0]: needs `time`"),
    ];
    for (old, new, words) in cases {
        let error = try_start(&text.replacen(old, new, 1)).err().map(|error| error.to_string());
        assert!(error.as_ref().is_some_and(|error| error.contains(words)), "{new}: {error:?}");
    }
}

#[test]
fn when_a_door_shuts_one_of_two_booths_its_queue_moves_to_the_other() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [14, 20], obstacles = [{{ rect = [6.9, 12, 7.1, 20] }}] }}
             doors = [{{ rect = [0, 17.2, 6.9, 17.4], closes = [20] }}]
             services = [{{ name = 'booths', points = [[3, 18], [11, 18]], time = 3, queue = [[[3, 16.5], [3, 12]], [[11, 16.5], [11, 12]]] }}]
             groups = [{{ count = 16, start.rect = [0, 0, 14, 5], via = [{{ service = 'booths' }}], goal.point = [7, 1] }}]"
        ));
        let is_queuing_west =
            |agent: &Agent| agent.activity == Activity::Queuing && agent.position[0] < 7.0;
        assert!(run_for(&mut simulation, 19.0).iter().any(is_queuing_west), "{model}");
        assert!(!run_for(&mut simulation, 3.0).iter().any(is_queuing_west), "{model}");
        // Whoever was at the west desk is shut in.
        let left = run_for(&mut simulation, 100.0);
        assert!(
            left.len() <= 2 && left.iter().all(|agent| agent.position[1] > 17.3),
            "{model}{left:?}"
        );
    }
}

#[test]
fn the_first_in_line_is_called_only_to_a_desk_that_it_fits() {
    let mut simulation = start(
        "world = { size = [20, 8], obstacles = [{ rect = [12, 0, 14, 3.4] }, { rect = [12, 4, 14, 5] }, { rect = [12, 6.4, 14, 8] }] }
         services = [{ name = 'gates', points = [[13, 3.7], [13, 5.7]], time = 1, queue = [[10.5, 4], [6, 4]] }]
         groups = [{ count = 3, radius = 0.45, start.rect = [0, 0, 4, 8], via = [{ service = 'gates' }], goal.rect = [19, 0, 20, 8] }]",
    );
    time_until_all_arrive(&mut simulation, 50.0);
}

#[test]
fn people_who_come_from_the_front_of_a_railed_queue_walk_round_to_its_tail() {
    let rails = "{ rect = [16, 6.6, 24, 6.7] }, { rect = [16, 5.3, 24, 5.4] }";
    for model in MODELS {
        let text = hall(rails, "[[23.8, 6], [16, 6]]", "count = 6\nstart.rect = [26, 2, 29, 10]");
        let mut simulation = start(&format!("{model}{}", text.replace("time = 5", "time = 1")));
        let mut entered = Vec::new();
        while simulation.counts().unwrap().arrived < 6 {
            for agent in run_for(&mut simulation, 0.2) {
                let [x, y] = agent.position;
                if (16.0..23.8).contains(&x)
                    && (5.4..6.6).contains(&y)
                    && !entered.contains(&agent.id)
                {
                    assert!(x < 17.0, "{model}{agent:?}");
                    entered.push(agent.id);
                }
            }
            assert!(simulation.time() < 80.0, "{model}");
        }
        assert_eq!(entered.len(), 6);
    }
}

#[test]
fn a_slanting_queue_is_accepted_in_a_large_world_unless_it_does_cross_a_wall() {
    let text = hall(
        "{ rect = [18, 2, 18.01, 4] }",
        "[[24, 6], [11, LAST]]",
        "count = 2\nstart.rect = [0, 0, 4, 4]",
    );
    let text = text.replace("size = [30, 12]", "size = [9000, 9000]");
    assert!(try_start(&text.replace("LAST", "9.3")).is_ok());
    let error = try_start(&text.replace("LAST", "0.5")).err().unwrap().to_string();
    assert!(error.contains("runs through a wall"), "{error}");
}

#[test]
fn on_a_wrapped_world_nobody_heads_for_a_queue_through_a_wall_at_the_seam() {
    let text = hall(
        "{ rect = [0, 0, 0.3, 12] }",
        "[[24, 6], [20, 6]]",
        "count = 2\nstart.rect = [1, 4, 3, 8]",
    );
    time_until_all_arrive(&mut start(&text.replace("size =", "wrap = 'x', size =")), 60.0);
}
