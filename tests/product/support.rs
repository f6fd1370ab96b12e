use std::{
    path::PathBuf,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use throng::{Agent, Scenario, Simulation};

pub use crate::devices::gpu;

/// The first line of a scenario, for each pedestrian model.
pub const MODELS: [&str; 2] = ["model = 'biocrowds'\n", "model = 'social-force'\n"];

/// The same cases each time. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> Config {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|word| word.parse().ok()).unwrap_or(cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

/// From a scenario's text without its version line.
pub fn try_start(text: &str) -> throng::Result<Simulation> {
    Simulation::new(gpu(), &Scenario::from_toml(&format!("version = 1\n{text}"))?)
}

pub fn start(text: &str) -> Simulation {
    try_start(text).unwrap_or_else(|error| panic!("{error}"))
}

/// The error that a scenario is refused with.
#[track_caller]
pub fn refusal(text: &str) -> String {
    try_start(text).err().unwrap_or_else(|| panic!("this was accepted:\n{text}")).to_string()
}

/// Takes some steps, and checks that a state that was saved to a file before them takes the same.
#[track_caller]
pub fn assert_resumes(simulation: &mut Simulation, steps: u64) {
    let folder = Folder::new();
    simulation.save().unwrap().write(folder.path("half.state")).unwrap();
    let mut resumed = Simulation::open(gpu(), folder.path("half.state"), [("", ""); 0]).unwrap();
    resumed.advance(steps).unwrap();
    simulation.advance(steps).unwrap();
    assert_eq!(resumed.state_hash().unwrap(), simulation.state_hash().unwrap());
}

pub fn built_in(name: &str, changes: &[(&str, &str)]) -> Simulation {
    let mut scenario = Scenario::load(name).unwrap();
    changes.iter().for_each(|(key, value)| scenario.set(key, value).unwrap());
    Simulation::new(gpu(), &scenario).unwrap()
}

pub fn run_for(simulation: &mut Simulation, seconds: f64) -> Vec<Agent> {
    simulation
        .advance((seconds / simulation.scenario().parameter("time_step").unwrap()).round() as u64)
        .unwrap();
    simulation.agents().unwrap()
}

/// Fails unless all have arrived within so many seconds.
#[track_caller]
pub fn time_until_all_arrive(simulation: &mut Simulation, limit: f64) -> f64 {
    while simulation.counts().unwrap().arrived < simulation.scenario().agent_count() {
        assert!(
            simulation.time() < limit,
            "{:?} at {limit} s, such as {:?}",
            simulation.counts().unwrap(),
            simulation.agents().unwrap().first()
        );
        simulation.advance(20).unwrap();
    }
    simulation.time()
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Waits for something that another process does. The limit only ends a test that has failed.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(90), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// An empty folder in which the command runs. Its name has a space and an accent.
pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("throng café ").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn try_run(&self, arguments: &str) -> Outcome {
        outcome(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let outcome = self.try_run(arguments);
        assert_eq!(outcome.code, Some(0), "throng {arguments}: {}", outcome.stderr);
        outcome.stdout
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, arguments: &str, words: &str) {
        let Outcome { code, stdout, stderr } = self.try_run(arguments);
        assert!(
            code == Some(2) && stdout.is_empty() && stderr.contains(words),
            "throng {arguments}: exit {code:?}, {stderr}"
        );
    }
}

/// A crash fails the test, with all that the program wrote.
pub fn outcome(command: &mut Command) -> Outcome {
    let output = command
        .env("RUST_BACKTRACE", "1")
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let code = output.status.code();
    assert!(
        !matches!(code, None | Some(101)),
        "{command:?}: {}\n{stdout}\n{stderr}",
        output.status
    );
    Outcome { code, stdout, stderr }
}

/// One that has PedPy.
pub fn python() -> Command {
    Command::new(std::env::var_os("THRONG_PYTHON").unwrap_or("python3".into()))
}

/// The header and the rows.
pub fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|record| record.unwrap().iter().map(str::to_owned).collect()).collect()
}
