//! Trains, which bring people and take them away by a timetable.

use throng::Activity;

use crate::support::{
    Folder, MODELS, assert_resumes, refusal, run_for, start, time_until_all_arrive,
};

const PLATFORM: &str = "world.size = [40, 6]
    places = [{ name = 'street', rect = [0, 0, 2, 6] }]
    [[trains]]\nname = 'tram'\nrect = [4, 6, 40, 9]\ndoors = 3\narrives = { from = 50, every = 40 }\ndwell = 20\n";

#[test]
fn people_wait_along_the_platform_let_others_off_and_take_the_next_train_if_it_is_full() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}{PLATFORM}capacity = 25
             [[groups]]\nname = 'on'\ncount = 45\nstart.rect = [0, 0, 8, 4]\ngoal.train = 'tram'
             [[groups]]\nname = 'off'\nstart.train = 'tram'\nsource = {{ batch = 30, until = 100 }}\ngoal.place = 'street'"
        ));
        let agents = run_for(&mut simulation, 49.0);
        assert!(
            agents.len() == 45
                && agents
                    .iter()
                    .all(|it| it.activity == Activity::AtBarrier && it.position[1] < 5.81),
            "{model}"
        );
        for door in [10.0, 22.0, 34.0] {
            assert!(
                agents.iter().filter(|it| (it.position[0] - door).abs() < 5.0).count() >= 7,
                "{model}{door}"
            );
        }
        let agents = run_for(&mut simulation, 3.0);
        assert!(
            agents.len() == 75 && agents.iter().all(|it| it.group == 1 || it.position[1] < 5.81),
            "{model}"
        );
        assert_resumes(&mut simulation, 201);
        let agents = run_for(&mut simulation, 20.0);
        assert_eq!(agents.iter().filter(|it| it.group == 0).count(), 20, "{model}");
        assert!(agents.iter().all(|it| it.position[1] < 5.81), "{model}");
        time_until_all_arrive(&mut simulation, 160.0);
        let summary = simulation.summary().unwrap();
        let (train, exit) = (&summary.trains[0], &summary.exits[0]);
        assert_eq!((train.boarded, train.left_behind, train.peak_waiting), (45, 20, 45), "{model}");
        assert!(
            exit.name == "tram"
                && exit.arrived == 45
                && exit.first > Some(52.0)
                && exit.last > Some(92.0)
        );
    }
}

#[test]
fn a_train_stays_until_all_have_got_off() {
    let text = PLATFORM.replace("dwell = 20", "dwell = 2").replace("from = 50", "from = 1");
    let mut simulation = start(&format!(
        "{text}[[groups]]\ncount = 150\nparty.sizes = [1, 1, 1]\nstart.train = 'tram'\ngoal.place = 'street'"
    ));
    assert!(run_for(&mut simulation, 10.0).iter().any(|it| it.position[1] > 6.0));
    assert!(run_for(&mut simulation, 29.0).iter().all(|it| it.position[1] < 6.0));
    assert_eq!(simulation.counts().unwrap().entered, 150);
}

#[test]
fn a_demand_table_shares_its_trips_among_the_trains_of_their_time() {
    let with_rows =
        |rows: &str| format!("demand.csv = '''from,to,count,start,end\n{rows}'''\n{PLATFORM}");
    let mut simulation = start(&with_rows(
        "Tram,street,20,0,100\ntram,street,7,100,\nstreet,tram,5,0,10\nTotal,,32,,",
    ));
    let entered = [49.0, 2.0, 40.0, 40.0].map(|seconds| {
        run_for(&mut simulation, seconds);
        simulation.counts().unwrap().entered
    });
    assert_eq!(entered, [5, 15, 25, 32]);
    time_until_all_arrive(&mut simulation, 180.0);
    assert!(
        refusal(&with_rows("tram,street,9,0,45"))
            .contains(":2: from: the train `tram` does not arrive between 0 and 45 s")
    );
}

#[test]
fn trains_that_cannot_work_are_refused_with_the_cause() {
    let whole = format!(
        "{PLATFORM}capacity = 3\n[[groups]]\ncount = 8\nstart.place = 'street'\ngoal.train = 'tram'"
    );
    for (written, wrong, words) in [
        ("goal.train = 'tram'", "goal.train = 'trim'", "`trim` is unknown"),
        ("count = 8", "count = 8\non_arrival = 'stay'", "it can only be a last `goal`"),
        (
            "count = 8",
            "count = 8\nparty = 4",
            "a party of 4 is larger than the train `tram`, which holds 3",
        ),
        (
            "start.place = 'street'",
            "start.train = 'tram'\nsource.rate = 1",
            "come by its timetable",
        ),
        ("[4, 6, 40, 9]", "[4, 7, 40, 9]", "no side of the train lies at its floor's ground"),
        ("[4, 6, 40, 9]", "[4, 2, 40, 4]", "ground on two sides"),
        ("doors = 3", "doors = 40", "40 doors of 1.3 m do not fit"),
        ("doors = 3", "doors = [[5, 9, 6, 9]]", "its door number 1 opens onto a wall"),
        ("dwell = 20", "dwell = 45", "the train of 50 s still stands when that of 90 s arrives"),
    ] {
        let error = refusal(&whole.replacen(written, wrong, 1));
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_lift_and_a_train_are_drawn_where_they_are() {
    let folder = Folder::new();
    folder.write("a.toml", format!(
        "version = 1\nfloors = [{{ name = 'up', height = 12, walkable.rect = [0, 0, 8, 6] }}]
         lifts = [{{ rect = [8, 1, 11, 4], door = [8, 2, 8, 3], floors = ['ground', 'up'], colour = '#ff00ff' }}]
         groups = [{{ start.points = [[6, 2.5]], goal = {{ point = [1, 1], floor = 'up' }} }}]\n{}colour = '#00ff00'",
        PLATFORM.replace("from = 50", "from = 25").replace("every = 40", "every = 400")
    ));
    let mut simulation =
        throng::Simulation::open(crate::support::gpu(), folder.path("a.toml"), [("", ""); 0])
            .unwrap();
    let mut options = throng::PictureOptions::default();
    (options.size, options.effects, options.pitch) = ([320, 200], Some(Vec::new()), Some(15.0));
    // The mean row of the magenta pixels, and the number of the green ones.
    let mut look_after = |seconds| {
        run_for(&mut simulation, seconds);
        let picture = simulation.picture(&options).unwrap();
        let pixels = picture.pixels.as_chunks::<4>().0;
        let rows = (0..)
            .zip(pixels)
            .filter(|(_, it)| it[0].min(it[2]) > 60 && it[1] < 10)
            .map(|(at, _)| at / 320);
        let rows: Vec<u32> = rows.collect();
        (
            rows.iter().sum::<u32>() / rows.len() as u32,
            pixels.iter().filter(|it| it[1] > 60 && it[0].max(it[2]) < 10).count(),
        )
    };
    let [start, moving, top] = [1.0, 13.0, 14.0].map(&mut look_after);
    assert!(start.0 > moving.0 + 10 && moving.0 > top.0 + 10, "{start:?} {moving:?} {top:?}");
    assert!(start.1 == 0 && top.1 > 30, "{start:?} {top:?}");
}
