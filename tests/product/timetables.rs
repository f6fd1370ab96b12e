//! What goes by the clock: waits, sources and doors with timetables, and events.

use throng::{Activity, Agent, Simulation};

use crate::support::{assert_resumes, refusal, run_for, start, time_until_all_arrive};

const HALL: &str = "world.size = [30, 10]\n";

fn doing(agents: &[Agent], activity: Activity) -> usize {
    agents.iter().filter(|agent| agent.activity == activity).count()
}

fn entered_at(simulation: &mut Simulation, time: f64) -> u64 {
    run_for(simulation, time - simulation.time());
    simulation.counts().unwrap().entered
}

#[test]
fn people_wait_for_the_next_time_of_a_timetable_and_not_after_the_last() {
    let mut simulation = start(&format!(
        "{HALL}[[groups]]\ncount = 3\nspeed = 1\nstart.points = [[1, 5]]\nsource = {{ batch = 1, at = [0, 10, 22] }}
         via = [{{ rect = [3, 0, 8, 10], wait.until = {{ from = 8, every = 12, until = 21 }} }}]\ngoal.rect = [29, 0, 30, 10]"
    ));
    for (time, waiting) in [(7.6, 1), (8.4, 0), (19.6, 1), (20.4, 0), (26.0, 0)] {
        let seconds = time - simulation.time();
        assert_eq!(
            doing(&run_for(&mut simulation, seconds), Activity::Waiting),
            waiting,
            "{time} s"
        );
    }
    assert!(simulation.agents().unwrap()[2].position[0] > 4.0);
}

#[test]
fn a_source_follows_its_table_of_rates_and_its_people_draw_from_tables() {
    let mut simulation = start(&format!(
        "{HALL}[[groups]]\nstart.rect = [0, 0, 6, 10]\ngoal.direction = [1, 0]
         source = {{ rate = [[0, 4], [5, 0], [8, 10]], every = 10, from = 2, until = 21 }}
         speed = {{ values = [0.7, 1.1, 1.9], weights = [1, 3, 0] }}"
    ));
    let counts = [1.0, 4.0, 9.0, 12.0, 19.0, 30.0].map(|time| entered_at(&mut simulation, time));
    assert_eq!(counts, [0, 8, 20, 40, 60, 70]);
    let agents = simulation.agents().unwrap();
    let [slow, quick] = [0.7, 1.1].map(|speed| {
        agents.iter().filter(|agent| (agent.desired_speed - speed).abs() < 1e-6).count()
    });
    assert!(slow + quick == 70 && (10..=26).contains(&slow), "{slow} and {quick}");
}

#[test]
fn a_repeating_door_keeps_its_timetable_when_a_program_overrules_it_once() {
    let mut simulation = start(&format!(
        "{HALL}doors = [{{ name = 'gate', rect = [10, 0, 10.2, 10], opens = {{ from = 10, every = 20 }}, closes = {{ from = 15, every = 20 }} }}]
         groups = [{{ count = 1, speed = 1.4, start.points = [[8, 5]], goal.rect = [12, 0, 13, 10] }}]"
    ));
    run_for(&mut simulation, 10.0);
    simulation.set_door("gate", false).unwrap();
    let time = time_until_all_arrive(&mut simulation, 40.0);
    assert!((31.0..35.0).contains(&time), "{time}");
}

#[test]
fn an_event_sends_a_group_elsewhere_after_its_delay_and_another_sets_a_parameter() {
    let mut simulation = start(&format!(
        "{HALL}places = [{{ name = 'West', rect = [0, 0, 1, 10] }}]
         groups = [{{ name = 'a', count = 5, speed = 1, start.rect = [10, 0, 12, 5], via = [{{ rect = [10, 0, 14, 5], wait = 999 }}], goal.point = [29, 2] }},
                   {{ name = 'b', count = 1, speed = 1, start.points = [[2, 9]], goal.point = [29, 9] }}]
         events = [{{ time = 4, send = {{ group = 'a', goal.place = 'west', delay = 2 }} }}, {{ time = 5, set.pace = 2 }}]"
    ));
    assert_eq!(doing(&run_for(&mut simulation, 3.9), Activity::Waiting), 5);
    assert_eq!(doing(&run_for(&mut simulation, 1.8), Activity::Premovement), 5);
    assert_resumes(&mut simulation, 46);
    let agents = simulation.agents().unwrap();
    assert!(agents[..5].iter().all(|agent| agent.velocity[0] < -1.0), "{agents:?}");
    assert!((agents[5].velocity[0] - 2.0).abs() < 0.1, "{:?}", agents[5]);
    // What the results say ran is the scenario as it began, and a later change wins over the event.
    assert_eq!(simulation.scenario().parameter("pace"), Some(1.0));
    simulation.set("pace", 0.5).unwrap();
    assert!((run_for(&mut simulation, 1.5)[5].velocity[0] - 0.5).abs() < 0.05);
}

#[test]
fn a_new_wait_acts_on_those_who_wait_and_a_restart_is_announced() {
    let mut simulation = start(&format!(
        "{HALL}groups = [{{ count = 4, start.rect = [1, 1, 5, 9], via = [{{ rect = [0, 0, 6, 10], wait = 100 }}], goal.point = [29, 5] }}]"
    ));
    let waiting_after = |simulation: &mut Simulation, seconds| {
        doing(&run_for(simulation, seconds), Activity::Waiting)
    };
    assert_eq!(waiting_after(&mut simulation, 3.0), 4);
    simulation.set("groups.0.via.0.wait", 5).unwrap();
    assert_eq!([1.5, 1.0].map(|seconds| waiting_after(&mut simulation, seconds)), [4, 0]);
    assert!(simulation.warnings().is_empty());

    simulation.set_all([("seed", "2"), ("groups.0.via.0.wait", "100")]).unwrap();
    assert!(simulation.warnings()[0].contains("restarted the run, which was at 5.5 s"));
    assert_eq!(waiting_after(&mut simulation, 3.0), 4);
    simulation.set("groups.0.via.0.wait", 0).unwrap();
    assert!(run_for(&mut simulation, 2.0).iter().all(|agent| agent.velocity[0] > 0.5));
}

#[test]
fn a_gate_passes_its_capacity_and_the_peak_of_all_its_queues_is_reported() {
    let mut simulation = start(&format!(
        "{HALL}services = [{{ name = 'gates', capacity = 33, points = [[20, 3], [20, 7]], queue = [[[19.2, 3], [8, 3]], [[19.2, 7], [8, 7]]] }}]
         groups = [{{ count = 70, start.rect = [0, 0, 12, 10], via = [{{ service = 'gates' }}], goal.rect = [24, 0, 25, 10] }}]"
    ));
    let [before, after] = [20.0, 40.0].map(|seconds| {
        run_for(&mut simulation, seconds);
        simulation.summary().unwrap().services.remove(0)
    });
    assert!((43..=45).contains(&(after.served - before.served)), "{before:?} {after:?}");
    assert!(
        (after.longest_queue + 10..=2 * after.longest_queue).contains(&after.peak_queuing),
        "{after:?}"
    );
}

#[test]
fn faulty_timetables_and_events_are_refused_with_their_place() {
    let group = "[[groups]]\nname = 'a'\ncount = 1\nstart = 'anywhere'\ngoal.point = [1, 1]\n";
    for (text, words) in [
        ("source.rate = [[5, 1], [2, 1]]", "rate[1]: the times must"),
        ("source.rate = [[0, -1]]", "rate[0]: the rate -1"),
        ("source = { rate = [[0, 1], [20, 0]], every = 10 }", "past the 10 s"),
        ("via = [{ point = [2, 2], wait = { until = [] } }]", "at least one time"),
        ("via = [{ point = [2, 2], wait = { until = 5, max = 3 } }]", "not both"),
        ("via = [{ place = 'hall' }]", "`hall` is unknown"),
        ("[[doors]]\nrect = [4, 0, 5, 10]\nopens = [{ every = 0.01 }]", "may hold 10000"),
        ("[[doors]]\nrect = [4, 0, 5, 10]\nopens = [{ evry = 9 }]", "did you mean `every`"),
        ("[[events]]\ntime = 1\nsend = { group = 'b', goal.point = [2, 2] }", "`b` is unknown"),
        ("[[events]]\ntime = 1\nsend.goal.point = [50, 2]", "events[0].send.goal: unreachable"),
        ("[[events]]\ntime = 1\nset.pase = 2", "did you mean `pace`"),
        ("[[events]]\ntime = 1\nset.time_step = 0.1", "cannot change during a run"),
        ("[[events]]\ntime = 1\nset.biocrowds.radius = -1", "is not between"),
    ] {
        let error = refusal(&format!("{HALL}{group}{text}"));
        assert!(error.contains(words), "{text}: {error}");
    }
}
