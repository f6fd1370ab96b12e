//! Trajectories, series and pictures, and what happens to them when things go wrong.

use std::process::Command;

use crate::support::{Folder, built_in, csv_rows, outcome, python, start};

const AWKWARD: &str = "=SUM(1,\"2\"); DROP TABLE metadata; -- it's in cm";

fn two_groups(folder: &Folder) {
    let group = |name: &str, more: &str| {
        format!("[[groups]]\nname = '''{name}'''\n{more}\ngoal.rect = [9, 0, 10, 6]\nspeed = 1\n")
    };
    let groups = group(AWKWARD, "start.points = [[1, 1], [5, 5]]")
        + &group("late", "start.points = [[1, 3]]\nsource = { batch = 1, from = 2 }");
    folder.write("two.toml", format!("version = 1\nworld.size = [10, 6]\nmeasure.lines = [{{ line = [7, 0, 7, 6] }}]\n{groups}"));
}

#[test]
fn the_three_trajectory_formats_hold_the_same_rows_and_keep_names_as_text() {
    let folder = Folder::new();
    two_groups(&folder);
    ["txt", "csv", "sqlite"]
        .iter()
        .for_each(|kind| _ = folder.run(&format!("run two.toml --fps 3 --out paths.{kind}")));
    let text = folder.read("paths.txt");
    assert!(
        text.starts_with("# framerate: 3\n")
            && text.contains("# id frame x/m y/m\n0 0 1.0000 1.0000\n1 0 5.0000 5.0000\n0 1 ")
    );
    let rows: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(rows.contains(&"2 6 1.0000 3.0000") && !rows.iter().any(|row| row.starts_with("2 5 ")));
    // A third of a second is no whole number of steps, yet the walker's frames are evenly spaced.
    let xs: Vec<f64> = rows
        .iter()
        .filter(|row| row.starts_with("0 "))
        .map(|row| row.split(' ').nth(2).unwrap().parse().unwrap())
        .collect();
    assert!(xs[4..].windows(2).all(|pair| (pair[1] - pair[0] - 1.0 / 3.0).abs() < 0.008), "{xs:?}");

    let table = csv_rows(&folder.read("paths.csv"));
    assert!(
        table[1..]
            .iter()
            .map(|row| format!("{} {} {} {}", row[0], row[1], row[3], row[4]))
            .eq(rows.iter().copied())
    );
    assert!(
        table[1][7] == format!("'{AWKWARD}")
            && folder.read("paths.csv.json").contains("\"seed\": 1")
    );

    let database = rusqlite::Connection::open(folder.path("paths.sqlite")).unwrap();
    let texts = |query: &str| {
        database
            .prepare(query)
            .unwrap()
            .query_map([], |row| row.get(0))
            .unwrap()
            .collect::<Result<Vec<String>, _>>()
            .unwrap()
    };
    assert_eq!(
        texts("SELECT printf('%d %d %.4f %.4f', id, frame, pos_x, pos_y) FROM trajectory_data"),
        rows
    );
    assert_eq!(
        texts("SELECT value FROM metadata WHERE key IN ('version', 'fps', 'xmax') ORDER BY key"),
        ["3", "2", "10"]
    );
    assert!(texts("SELECT value FROM metadata WHERE key = 'throng'")[0].contains("DROP TABLE"));
}

#[test]
fn the_series_has_a_row_an_interval_and_ends_as_the_summary_does() {
    let folder = Folder::new();
    two_groups(&folder);
    let summary = folder.json("run two.toml --series series.csv");
    let table = csv_rows(&folder.read("series.csv"));
    let column = |name: &str| {
        table[1..]
            .iter()
            .map(|row| {
                row[table[0].iter().position(|other| other == name).unwrap()].parse().unwrap_or(0.0)
            })
            .collect::<Vec<f64>>()
    };
    assert_eq!(
        (&column("time")[..3], column("time").pop()),
        (&[0.0, 1.0, 2.0][..], summary["time"].as_f64())
    );
    assert_eq!(
        (column("line 0.flow").iter().sum::<f64>(), column(&format!("'{AWKWARD}.arrived")).pop()),
        (3.0, Some(2.0))
    );
    assert_eq!(summary["lines"][0]["forward"], 3);
}

#[test]
fn pictures_have_their_size_and_carry_the_run() {
    let folder = Folder::new();
    folder.run("run lines --duration 4 --png a.png --heatmap heat.png --gif a.gif --playback 5 --size 200x120 --camera top");
    let [picture, heat] = ["a.png", "heat.png"].map(|name| {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(std::fs::read(folder.path(name)).unwrap()))
                .read_info()
                .unwrap();
        assert!(
            reader.info().size() == (200, 120)
                && reader.info().utf8_text[0].get_text().unwrap().contains("\"seed\":1")
        );
        let mut pixels = vec![0; 200 * 120 * 3];
        reader.next_frame(&mut pixels).unwrap();
        pixels
    });
    let count = |pixels: &[u8], test: fn(&[u8]) -> bool| {
        pixels.chunks(3).filter(|pixel| test(pixel)).count()
    };
    assert!(
        count(&picture, |rgb| rgb[0] > 150 && rgb[2] < 80) > 100
            && count(&heat, |rgb| rgb[2] > 70 && rgb[1] < 40) > 200
    );
    let frames = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(folder.path("a.gif")).unwrap())
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .count();
    assert_eq!(frames, 21);
}

#[test]
fn an_output_that_cannot_be_written_fails_before_the_run_and_no_input_is_replaced() {
    let folder = Folder::new();
    folder.write("plan.txt", "POLYGON ((0 0, 9 0, 9 9, 0 0))");
    folder.write("mine.toml", "version = 1\nworld.map = 'plan.txt'");
    folder.assert_refused(
        "run crossing --steps 4000000000 --out ok.txt --png nowhere/a.png",
        "nowhere/a.png: cannot be written",
    );
    folder.assert_refused("run mine.toml --out ./plan.txt", "it is an input");
    folder.assert_refused("run mine.toml --series mine.toml", "it is an input");
    folder.assert_refused("run mine.toml --out a.csv --series a.csv", "two outputs");
    assert_eq!(folder.names(), ["mine.toml", "plan.txt"]);
}

#[cfg(unix)]
mod signals {
    use std::process::{Child, Command, Stdio};

    use crate::support::{Folder, outcome, wait_until};

    fn long_run(folder: &Folder, out: &str) -> Child {
        let mut command =
            folder.command(&format!("run flock --agents 500 --duration 100000 --out {out}"));
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let is_growing = |name: &String| {
            name.contains(".part.")
                && folder.path(name).metadata().is_ok_and(|file| file.len() > 100_000)
        };
        wait_until("the run writes", || folder.names().iter().any(is_growing));
        child
    }

    #[test]
    fn ctrl_c_leaves_whole_frames_even_if_it_comes_twice() {
        let folder = Folder::new();
        for out in ["a.txt", "a.sqlite"] {
            let mut child = long_run(&folder, out);
            assert!(
                Command::new("sh")
                    .args(["-c", &format!("kill -INT {0}; sleep 0.001; kill -INT {0}", child.id())])
                    .status()
                    .unwrap()
                    .success()
            );
            assert_eq!(child.wait().unwrap().code(), Some(1));
        }
        let rows = folder
            .read("a.txt")
            .lines()
            .filter(|line| !line.starts_with('#'))
            .inspect(|line| assert_eq!(line.split(' ').count(), 4))
            .count();
        let database = rusqlite::Connection::open(folder.path("a.sqlite")).unwrap();
        let stored: i64 = database
            .query_row("SELECT count(*) FROM trajectory_data, geometry", [], |row| row.get(0))
            .unwrap();
        assert!(
            rows > 0
                && rows % 500 == 0
                && stored > 0
                && stored % 500 == 0
                && folder.names() == ["a.sqlite", "a.txt"]
        );
    }

    #[test]
    fn a_killed_process_or_a_full_disk_leaves_the_earlier_result() {
        let folder = Folder::new();
        folder.write("a.txt", "earlier");
        // A limit on file size makes writes fail as they do on a full disk.
        let script = "trap '' XFSZ; ulimit -f 64; exec \"$0\" run flock --agents 500 --out a.txt";
        let mut limited = Command::new("sh");
        let full = outcome(
            limited
                .args(["-c", script, env!("CARGO_BIN_EXE_throng")])
                .env("MESA_SHADER_CACHE_DISABLE", "true")
                .current_dir(folder.path("")),
        );
        assert!(
            full.code == Some(1)
                && full.stderr.contains("cannot write a.txt")
                && folder.names() == ["a.txt"],
            "{}",
            full.stderr
        );

        let mut child = long_run(&folder, "a.txt");
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(folder.read("a.txt"), "earlier");
    }
}

#[test]
#[ignore = "needs ffmpeg; scripts/test runs it"]
fn a_video_has_every_frame() {
    let folder = Folder::new();
    folder.run("run lines --duration 4 --playback 5 --size 161x91 --video a.mp4");
    let arguments =
        "-v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split(' ');
    assert_eq!(
        outcome(Command::new("ffprobe").args(arguments).arg(folder.path("a.mp4"))).stdout.trim(),
        "21"
    );
}

#[test]
#[ignore = "needs ffmpeg; scripts/test runs it"]
fn a_video_says_what_its_colours_are_and_decodes_to_those_of_the_picture() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "version = 1\nworld = { size = [9, 9], obstacles = [{ rect = [1, 1, 8, 8], colour = '#20d040' }] }",
    );
    let tool = |name: &str, arguments: String| {
        Command::new(name)
            .args(arguments.split(' '))
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .stdout
    };
    let centre = |file: &str| {
        tool(
            "ffmpeg",
            format!("-v error -i {file} -vf format=rgb24,crop=1:1:80:50 -frames 1 -f rawvideo -"),
        )
    };
    for video in ["a.mp4", "a.webm"] {
        folder.run(&format!(
            "run a.toml --steps 4 --camera top --size 160x120 --png a.png --video {video}"
        ));
        let entries = "stream=color_range,color_space,color_transfer,color_primaries";
        let tags = tool("ffprobe", format!("-v error -show_entries {entries} -of csv=p=0 {video}"));
        assert_eq!(String::from_utf8_lossy(&tags).trim(), "tv,bt709,iec61966-2-1,bt709");
        let (decoded, drawn) = (centre(video), centre("a.png"));
        let is_same = (0..3).all(|k| decoded[k].abs_diff(drawn[k]) <= 5);
        assert!(is_same && drawn[1] / 2 > drawn[0], "{decoded:?} for {drawn:?}");
    }
}

#[test]
#[ignore = "needs PedPy; scripts/test runs it"]
fn pedpy_loads_both_formats_and_agrees_on_flow_and_density() {
    let folder = Folder::new();
    for out in ["paths.txt", "paths.sqlite"] {
        let ours = folder.json(&format!("run bottleneck --out {out}"));
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/python/measure_with_pedpy.py");
        let pedpy = outcome(python().arg(script).arg(folder.path(out)));
        let theirs: serde_json::Value =
            serde_json::from_str(&pedpy.stdout).unwrap_or_else(|_| panic!("{}", pedpy.stderr));
        for (key, own) in [
            ("crossings", &ours["lines"][0]["forward"]),
            ("steady_flow", &ours["lines"][0]["steady_flow"]),
            ("density", &ours["areas"][0]["density"]),
        ] {
            assert!(
                (own.as_f64().unwrap() / theirs[key].as_f64().unwrap() - 1.0).abs() < 0.02,
                "{out}, {key}: {own} against {}",
                theirs[key]
            );
        }
        assert!(
            out == "paths.txt" || (theirs["walkable_area"].as_f64().unwrap() - 231.6).abs() < 1e-3
        );
    }
}

#[test]
fn a_line_that_is_crossed_both_ways_has_a_steady_flow_for_each() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "version = 1\nworld.size = [12, 12]\nmeasure.lines = [{ line = [6, 0, 6, 12] }]
         [[groups]]\nsource = { rate = 1, until = 60 }\nstart.rect = [0, 0, 2, 5]\ngoal.rect = [11, 0, 12, 5]
         [[groups]]\nsource = { rate = 0.75, until = 60 }\nstart.rect = [10, 7, 12, 12]\ngoal.rect = [0, 7, 1, 12]",
    );
    let line = &folder.json("run a.toml")["lines"][0];
    // The middle lasts 36 s, so one crossing more or fewer is 0.03 a second. The net flow has two such.
    let rates = [
        ("steady_flow_forward", 1.0, 0.06),
        ("steady_flow_back", 0.75, 0.06),
        ("steady_flow", 0.25, 0.12),
    ];
    for (key, rate, slack) in rates {
        assert!((line[key].as_f64().unwrap() - rate).abs() < slack, "{key} of {line}");
    }
}

#[test]
fn a_csv_can_say_where_each_agent_is_bound_for() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "version = 1\nduration = 9\nworld.size = [20, 20]
         [[groups]]\nstart.points = [[2, 2]]\nspeed = 1\nvia = [{ point = [2, 8] }]\ngoal.point = [15, 9]
         [[groups]]\nstart.points = [[10, 15]]\nspeed = 0.5\ngoal.rect = [18, 12, 20, 20]
         [[groups]]\nstart.points = [[10, 1]]\ngoal.direction = [1, 0]",
    );
    folder.run("run a.toml --out a.csv --targets --fps 1");
    let rows = csv_rows(&folder.read("a.csv"));
    let target = |frame: usize, id: usize| &rows[1 + 3 * frame + id][8..];
    assert_eq!(rows[0][8..], ["target_x", "target_y"]);
    assert_eq!([target(0, 0), target(8, 0)], [["2.0000", "8.0000"], ["15.0000", "9.0000"]]);
    assert_eq!([target(0, 1), target(4, 2)], [["18.0000", "15.0000"], ["", ""]]);
    folder.assert_refused("run a.toml --out a.txt --targets", "only a .csv");
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let folder = Folder::new();
    let run = "run lines --agents 4 --steps 1 --size 64x64";
    for (command, name, format) in [
        (&format!("{run} --heatmap")[..], "h.csv", "PNG"),
        (&format!("{run} --png"), "a.jpg", "PNG"),
        (&format!("{run} --gif"), "a.mp4", "GIF"),
        (&format!("{run} --series"), "a.json", "CSV"),
        ("check lines --size 64x64 --png", "a.svg", "PNG"),
        ("route lines --size 64x64 --from 2,2 --to 3,3 --png", "a.pdf", "PNG"),
        ("sweep lines --agents 4 --steps 1 --seeds 1 --out", "a.xlsx", "CSV"),
        ("merge a.xlsx --out", "b.tsv", "CSV"),
    ] {
        let ran = folder.try_run(&format!("{command} {name}"));
        let is_said = ran.stderr.contains(&format!("{name} is written as {format}"));
        assert!(is_said && folder.path(name).exists(), "{command}: {}", ran.stderr);
    }
    let ran = folder.try_run(&format!("{run} --png A.PNG --heatmap pace=1.5 --series s.txt"));
    assert!(ran.code == Some(0) && !ran.stderr.contains("warning"), "{}", ran.stderr);
}

#[test]
fn a_picture_can_drop_its_caption_and_a_film_can_choose_its_rate() {
    let mut simulation =
        built_in("lines", &[("groups.0.colour", "'#ff0000'"), ("view.effects", "[]")]);
    let mut options = throng::PictureOptions::default();
    let strips = [true, false].map(|caption| {
        options.caption = caption;
        let pixels = simulation.picture(&options).unwrap().pixels;
        let is_red = |rgb: &&[u8]| rgb[0] > 150 && rgb[1] < 30;
        assert!(pixels.chunks(4).filter(is_red).count() > 500);
        pixels[4 * 1280 * 700..].chunks(4).filter(is_red).count()
    });
    assert!(strips[0] > 50 && strips[1] == 0, "{strips:?}");

    let folder = Folder::new();
    folder.run("run lines --duration 2 --playback 1 --frame-rate 30 --gif a.gif --size 32x32 --effects none");
    let gif = std::fs::read(folder.path("a.gif")).unwrap();
    let delays: Vec<_> = gif
        .windows(8)
        .filter(|it| it[..3] == [0x21, 0xf9, 4] && it[7] == 0)
        .map(|it| u32::from(it[4]))
        .collect();
    assert_eq!((delays.len(), delays[..60].iter().sum::<u32>()), (61, 200));
    folder.assert_refused("run lines --frame-rate 60 --gif b.gif", "at most 50 frames");
}

#[test]
fn a_measuring_line_points_the_way_that_counts_as_forward() {
    let text = "world.size = [12, 12]\nmeasure.lines = [{ name = 'gate', line = [6, 2, 6, 10] }]";
    let mut options = throng::PictureOptions::default();
    (options.from_top, options.effects, options.caption) = (Some(true), Some(Vec::new()), false);
    let pixels = start(text).picture(&options).unwrap().pixels;
    let is_drawn = |x: usize| (355..365).any(|y| pixels[4 * (1280 * y + x)] > 120);
    assert!(is_drawn(690) && !is_drawn(590));
    let mut eastward =
        start(&format!("{text}\ngroups = [{{ start.points = [[4, 6]], goal.point = [9, 6] }}]"));
    eastward.advance(100).unwrap();
    assert_eq!(serde_json::json!(eastward.summary().unwrap())["lines"][0]["forward"], 1);
}
