//! Runs on a driver that loses its device or runs out of memory.

use std::{
    process::{Command, Stdio},
    sync::LazyLock,
};

use crate::support::{Folder, csv_rows, outcome, wait_until};

/// A command that runs on the driver of faulty_driver.rs.
pub fn faulty(folder: &Folder, arguments: &str) -> Command {
    static LIBRARIES: LazyLock<String> = LazyLock::new(|| {
        let libraries = format!("{}/faulty-driver", env!("CARGO_TARGET_TMPDIR"));
        std::fs::create_dir_all(&libraries).unwrap();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/product/faulty_driver.rs");
        let library = format!("{libraries}/libvulkan.so.1");
        let arguments = ["--edition=2024", "--crate-type=cdylib", source, "-o", &library];
        let compiled = outcome(Command::new("rustc").args(arguments));
        assert_eq!(compiled.code, Some(0), "{}", compiled.stderr);
        libraries
    });
    let mut command = folder.command(arguments);
    command.env("LD_LIBRARY_PATH", &*LIBRARIES);
    command
}

#[test]
fn a_run_whose_device_is_lost_finishes_its_files() {
    let folder = Folder::new();
    let arguments = "run flock --agents 500 --duration 100000 --out a.csv --series b.csv";
    let child = faulty(&folder, arguments).stderr(Stdio::piped()).spawn().unwrap();
    let is_growing =
        |name: &String| folder.path(name).metadata().is_ok_and(|file| file.len() > 1 << 20);
    wait_until("the run writes", || folder.names().iter().any(is_growing));
    folder.write("lose-device", "");
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let is_clear = said.contains("device was lost")
        && said.contains("complete up to")
        && !said.contains("panic");
    assert!(output.status.code() == Some(1) && is_clear, "{}: {said}", output.status);
    let [rows, series] = ["a.csv", "b.csv"].map(|name| csv_rows(&folder.read(name)).len() - 1);
    assert!(rows > 10_000 && rows % 500 == 0 && series > 0, "{rows} and {series} rows");
}

#[test]
fn bench_names_the_count_that_is_too_large_and_times_the_rest() {
    let folder = Folder::new();
    let mut command =
        faulty(&folder, "bench --model steering --agents 300,4M,600,5M --budget 100000 --json");
    let outcome = outcome(command.env("DEVICE_MEBIBYTES", "400"));
    assert!(
        outcome.code == Some(0) && outcome.stderr.contains("5000000 agents: too large"),
        "{}",
        outcome.stderr
    );
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let counts: Vec<_> =
        report["rows"].as_array().unwrap().iter().map(|row| &row["agents"]).collect();
    assert!(counts == [300, 600] && report["too_large"] == 4_000_000, "{report}");
}

#[test]
fn passes_are_still_timed_where_every_timestamp_is_zero() {
    let folder = Folder::new();
    let ran = outcome(faulty(&folder, "bench --agents 500 --json").env("ZERO_TIMESTAMPS", "1"));
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    let passes = &report["rows"][0]["pass_ms"];
    assert!(["move", "biocrowds"].iter().all(|name| passes[name].as_f64() > Some(0.0)), "{passes}");
}

#[test]
fn a_driver_that_keeps_files_in_the_runtime_folder_works_outside_any_desktop_session() {
    let folder = Folder::new();
    let ran = outcome(faulty(&folder, "run lines --steps 1").env_remove("XDG_RUNTIME_DIR"));
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
}
