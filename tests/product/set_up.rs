//! `scripts/run` on machines with other versions of Rust, which stand-in programs imitate.

use std::{os::unix::fs::PermissionsExt, process::Command};

use crate::support::{Folder, Outcome, outcome};

const OLD_RUSTC: &str = r#"echo "rustc ${RUSTUP_TOOLCHAIN:-1.75}.0 (stand-in)""#;
const CARGO: &str = r#"echo "building with $(rustc --version)"; exit 7"#;

/// Runs the script with these programs, each a path and a line of shell, and no other Rust.
fn run_with(programs: &[(&str, &str)]) -> Outcome {
    let folder = Folder::new();
    for (path, line) in programs {
        std::fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
        folder.write(path, format!("#!/bin/sh\n{line}\n"));
        std::fs::set_permissions(folder.path(path), PermissionsExt::from_mode(0o755)).unwrap();
    }
    for tool in ["bash", "cut", "dirname", "grep", "sed", "cc"] {
        let path = std::env::var_os("PATH").unwrap();
        let mut found = std::env::split_paths(&path).map(|it| it.join(tool));
        let real = found.find(|path| path.exists()).unwrap();
        std::os::unix::fs::symlink(real, folder.path("bin").join(tool)).unwrap();
    }
    let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/run"));
    outcome(script.env_clear().env("PATH", folder.path("bin")).env("HOME", folder.path("")))
}

#[test]
fn an_old_compiler_is_named_before_anything_is_built() {
    let ran = run_with(&[("bin/rustc", OLD_RUSTC), ("bin/cargo", CARGO)]);
    let wanted = format!("needs Rust {} or later", env!("CARGO_PKG_RUST_VERSION"));
    assert!(ran.stderr.contains(&wanted) && ran.stderr.contains("has 1.75.0"), "{}", ran.stderr);
    assert_eq!((ran.code, ran.stdout), (Some(1), String::new()));
}

#[test]
fn a_newer_compiler_from_rustup_is_preferred_to_an_old_one() {
    let system = [("bin/rustc", OLD_RUSTC), ("bin/cargo", CARGO)];
    let installed = (".cargo/bin/rustc", "echo rustc 1.100.0-nightly");
    let ran = run_with(&[system[0], system[1], installed]);
    assert!(ran.stdout.contains("building with rustc 1.100"), "{}", ran.stderr);

    let ran = run_with(&[system[0], system[1], ("bin/rustup", "true")]);
    assert!(ran.stdout.contains(env!("CARGO_PKG_RUST_VERSION")), "{}", ran.stderr);
}
