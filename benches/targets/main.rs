//! The project's speed targets, each as a ratio taken in one run, so that a noisy machine cancels.
//!
//!     cargo bench --bench targets [-- routing | maps | floors | scale | bodies | layout | drawing | results | behaviours | people]
//!
//! It exits with 1 if any is missed.

mod behaviours;
mod floors;
mod layout;
mod maps;
mod people;
mod routing;

use std::{
    process::ExitCode,
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use throng::{
    Gpu, Scenario, Simulation,
    unstable::{open_field, painter, write_frames},
};

const MODELS: [&str; 3] = ["biocrowds", "social-force", "steering"];

fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

/// The median seconds of each piece of work, when they take turns.
fn in_turn<const N: usize>(rounds: usize, mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let times: Vec<_> = (0..=rounds).map(|_| works.each_mut().map(seconds)).skip(1).collect();
    std::array::from_fn(|index| {
        let mut own: Vec<_> = times.iter().map(|round| round[index]).collect();
        own.sort_by(f64::total_cmp);
        own[rounds / 2]
    })
}

/// The steps in which every pass runs at least once, with the default intervals.
const CYCLE: u64 = 20;

/// Takes so many steps at each call.
fn stepper(gpu: &Gpu, scenario: &Scenario, steps: u64) -> impl FnMut() + use<> {
    stepper_of(Simulation::new(gpu, scenario).unwrap(), steps)
}

fn stepper_of(mut simulation: Simulation, steps: u64) -> impl FnMut() {
    move || simulation.advance(steps).and_then(|()| simulation.wait()).unwrap()
}

fn changed(mut scenario: Scenario, changes: &[(&str, &str)]) -> Scenario {
    changes.iter().for_each(|(key, value)| scenario.set(key, value).unwrap());
    scenario
}

fn field(model: &str, agents: &str) -> Scenario {
    changed(open_field().unwrap(), &[("model", model), ("agents", agents)])
}

static HAS_MISSED: AtomicBool = AtomicBool::new(false);

fn report(is_met: bool, line: String) {
    HAS_MISSED.fetch_or(!is_met, Ordering::Relaxed);
    println!("{} {line}", if is_met { "ok  " } else { "MISS" });
}

fn at_most(what: &str, found: f64, target: f64) {
    report(found <= target, format!("{what}: {found:.2}, at most {target}"));
}

fn at_least(what: &str, found: f64, target: f64) {
    report(found >= target, format!("{what}: {found:.2}, at least {target}"));
}

fn scale(gpu: &Gpu) {
    for model in MODELS {
        let [small, large, huge] =
            &mut ["100k", "1M", "10M"].map(|agents| stepper(gpu, &field(model, agents), CYCLE));
        let [small, large, huge] = in_turn(3, [small, large, huge]);
        at_most(
            &format!("{model}, an agent's cost at 1M over that at 100k"),
            large / 10.0 / small,
            1.25,
        );
        at_most(
            &format!("{model}, an agent's cost at 10M over that at 100k"),
            huge / 100.0 / small,
            1.25,
        );
        let [tiny] = in_turn(5, [&mut stepper(gpu, &field(model, "200"), 200)]);
        at_least(&format!("{model}, steps per second of 200 agents"), 200.0 / tiny, 2000.0);
    }
    let launch = seconds(|| {
        stepper(
            &Gpu::new().unwrap(),
            &changed(Scenario::load("crossing").unwrap(), &[("agents", "1M")]),
            1,
        )()
    });
    at_most("seconds from nothing to the first step of 1M", launch, 3.0);

    let flock = field("steering", "100k");
    let collapsed = changed(
        flock.clone(),
        &[
            ("groups.0.start", "{ circle = [50, 50, 0.1] }"),
            ("steering.separation", "0"),
            ("steering.cohesion", "1"),
        ],
    );
    let [usual, collapsed] =
        in_turn(5, [&mut stepper(gpu, &flock, 4), &mut stepper(gpu, &collapsed, 4)]);
    at_most("a step of 100,000 boids in one spot over the usual", collapsed / usual, 10.0);
}

fn bodies(gpu: &Gpu) {
    let crowd = |more: &str| {
        let text = format!(
            "version = 1\nworld.size = [330, 320]
             [[groups]]\ncount = '100k'\nstart.rect = [0, 0, 320, 320]\ngoal.direction = [1, 0]\n{more}"
        );
        Scenario::from_toml(&text).unwrap()
    };
    let vehicle = "[[groups]]\nstart.points = [[160, 160]]\nradius = 3\ngoal.direction = [0, 1]";
    let [without, with] = in_turn(
        9,
        [&mut stepper(gpu, &crowd(""), CYCLE), &mut stepper(gpu, &crowd(vehicle), CYCLE)],
    );
    at_most("a step of 100,000 with a vehicle among them over one without", with / without, 1.5);
}

fn drawing(gpu: &Gpu) {
    let scenario = field("biocrowds", "1M");
    let mut shown = Simulation::new(gpu, &scenario).unwrap();
    shown.advance(5).unwrap();
    let [whole, middling, close] = &mut [None, Some(120.0), Some(25.0)]
        .map(|distance| painter(&shown, distance.map(|metres| ([500.0, 500.0], metres))));
    let works: [&mut dyn FnMut(); 4] = [
        &mut stepper(gpu, &scenario, CYCLE),
        &mut || whole(&shown).unwrap(),
        &mut || middling(&shown).unwrap(),
        &mut || close(&shown).unwrap(),
    ];
    let [cycle, whole, middling, close] = in_turn(5, works);
    let step = cycle / CYCLE as f64;
    at_most("a frame of all of 1M, in steps", whole / step, 2.0);
    at_most("a frame of them from 25 m, in steps", close / step, 1.0);
    println!("     a frame of them from 120 m, in steps: {:.2}", middling / step);
}

fn results(gpu: &Gpu) {
    let plain = field("biocrowds", "100k");
    let measure = "{ closest = true, stuck = 10, heatmap = 1, lines = [{ line = [50, 0, 50, 100] }], areas = [{ rect = [20, 20, 40, 40] }] }";
    let [without, with] = in_turn(
        25,
        [
            &mut stepper(gpu, &plain, CYCLE),
            &mut stepper(gpu, &changed(plain.clone(), &[("measure", measure)]), CYCLE),
        ],
    );
    at_most(
        "per cent that every kind of measurement together adds to a step",
        100.0 * (with / without - 1.0),
        10.0,
    );

    let (agents, folder) =
        (Simulation::new(gpu, &plain).unwrap().agents().unwrap(), tempfile::tempdir().unwrap());
    let rate = |name: &str| {
        3.0 / seconds(|| write_frames(&folder.path().join(name), &plain, &agents, 30).unwrap())
    };
    at_least("million rows a second as text", rate("paths.txt"), 2.0);
    println!("     as CSV: {:.2}; as SQLite: {:.2}", rate("paths.csv"), rate("paths.sqlite"));
}

fn main() -> ExitCode {
    let (gpu, wanted) =
        (Gpu::new().unwrap(), std::env::args().skip(1).find(|word| !word.starts_with('-')));
    println!("On {}", gpu.name());
    let parts = [
        ("routing", routing::targets as fn(&Gpu)),
        ("maps", maps::targets),
        ("floors", floors::targets),
        ("scale", scale),
        ("bodies", bodies),
        ("layout", layout::targets),
        ("drawing", drawing),
        ("results", results),
        ("behaviours", behaviours::targets),
        ("people", people::targets),
    ];
    parts
        .iter()
        .filter(|(name, _)| wanted.as_deref().is_none_or(|wanted| wanted == *name))
        .for_each(|(_, part)| part(&gpu));
    ExitCode::from(u8::from(HAS_MISSED.load(Ordering::Relaxed)))
}
