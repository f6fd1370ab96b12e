//! Sweeps: whole, in shards, resumed, and as a job script.

use crate::support::{Folder, csv_rows};

const SWEEP: &str =
    "sweep lines --agents 10 --vary model=biocrowds,social-force --vary pace=2:4:1 --seeds 2";

#[test]
fn three_shards_merged_equal_the_whole_and_gaps_or_doubles_are_reported() {
    let folder = Folder::new();
    folder.run(&format!("{SWEEP} --out whole.csv --plot whole.svg"));
    (1..=3)
        .for_each(|part| _ = folder.run(&format!("{SWEEP} --shard {part}/3 --out part{part}.csv")));
    assert_eq!(folder.run("merge part3.csv part1.csv part2.csv"), folder.read("whole.csv"));

    let table = csv_rows(&folder.read("whole.csv"));
    assert_eq!(
        (table.len(), &table[0][..4]),
        (13, &["run", "seed", "vary.model", "vary.pace"].map(String::from)[..])
    );
    assert_eq!(table[12][..6], ["11", "2", "social-force", "4", "10", "10"]);
    assert!(folder.read("whole.svg").contains("pace = 3"));
    folder.assert_refused(
        "merge part1.csv part3.csv part3.csv",
        "4 runs are missing: 1, 4, 7, 10; 4 runs are doubled: 2, 5, 8, 11",
    );
    folder.run("sweep lines --agents 10 --steps 1 --out other.csv");
    folder.assert_refused("merge part1.csv other.csv", "another sweep");
}

#[test]
fn a_sweep_resumes_from_what_a_killed_one_left() {
    let folder = Folder::new();
    let whole = folder.run(SWEEP);
    // Five whole rows and half of the sixth. The mark shows that they are not run again.
    let rows: Vec<_> = whole.lines().collect();
    folder.write(
        "out.csv.partial",
        format!("{}\n{}", rows[..6].join("\n").replacen("biocrowds", "marked", 1), &rows[6][..30]),
    );
    let resumed = folder.try_run(&format!("{SWEEP} --out out.csv"));
    assert!(resumed.stderr.contains("5 of 12 runs are done already"), "{}", resumed.stderr);
    assert_eq!(
        (folder.read("out.csv"), folder.names()),
        (whole.replacen("biocrowds", "marked", 1), vec!["out.csv".into()])
    );
}

#[test]
fn one_failed_run_does_not_end_a_sweep_but_a_misspelt_key_is_refused() {
    let folder = Folder::new();
    let table = csv_rows(&folder.run("sweep bottleneck --steps 2 --vary agents=5,9000,7"));
    let error = table[0].iter().position(|name| name == "error").unwrap();
    assert!(
        table[2][error].contains("do not fit") && table[1][error].is_empty() && table[3][3] == "7"
    );
    folder.assert_refused("sweep lines --vary biocrowds.radus=1,2", "did you mean `radius`?");
    folder.assert_refused("sweep lines --vary pace=2:1:0.5", "does not lead");
}

#[cfg(unix)]
#[test]
fn the_job_script_runs_every_shard_and_keeps_names_as_text() {
    use crate::support::outcome;

    let folder = Folder::new();
    let sweep = |more: &str| {
        let mut command =
            folder.command(&format!("sweep lines --agents 6 --steps 5 --seeds 3 {more}"));
        outcome(command.args([
            "--set",
            "groups.0.name==a,\"b\" '$(touch pwned)'\n`touch pwned`",
            "--vary",
            "groups.1.name=@x y,-z",
        ]))
    };
    assert_eq!(sweep("--slurm job.sh --shards 2 --out all.csv").code, Some(0));
    assert!(folder.read("job.sh").contains("#SBATCH --array=1-2\n"));
    for (task, word) in [("1", ""), ("2", ""), ("", "merge")] {
        let done = outcome(
            std::process::Command::new("bash")
                .arg(folder.path("job.sh"))
                .arg(word)
                .env("SLURM_ARRAY_TASK_ID", task),
        );
        assert_eq!(done.code, Some(0), "{}", done.stderr);
    }
    let merged = folder.read("all.csv");
    assert!(merged == sweep("").stdout && !folder.path("pwned").exists());
    assert!(csv_rows(&merged).iter().flatten().all(|field| !field.starts_with(['=', '@'])));
}

#[test]
fn a_slurm_job_that_could_not_run_is_warned_of_or_refused() {
    let (folder, sweep) = (Folder::new(), "sweep lines --seeds 1200 --slurm job.sh");
    let warns = |shards| {
        folder.try_run(&format!("{sweep} --shards {shards}")).stderr.contains("MaxArraySize")
    };
    assert!(!warns(1000) && warns(1001) && folder.names() == ["job.sh"]);
    folder.assert_refused(&format!("{sweep} --out nowhere/a.csv"), "cannot be written");
}
