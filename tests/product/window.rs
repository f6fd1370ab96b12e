//! The real window, under Xvfb, driven by xdotool. The points are those of the overlay's layout.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    time::Duration,
};

use crate::{
    faults::faulty,
    support::{Folder, outcome, wait_until},
};

const SCENARIO_CHOOSER: [i32; 2] = [190, 46];
const SECOND_SCENARIO: [i32; 2] = [183, 75];
const FIRST_SLIDER_RIGHT: [i32; 2] = [195, 208];
const TIMELINE: [[i32; 2]; 2] = [[1100, 803], [600, 803]];
const BENCHMARK_RUN: [i32; 2] = [650, 62];
const BENCHMARK_COPY: [i32; 2] = [745, 62];
const SAVE_STATE: [i32; 2] = [178, 711];
const NEW: [i32; 2] = [290, 47];
const DOOR_TOOL: [i32; 2] = [235, 184];
const START_TOOL: [i32; 2] = [272, 184];
const GOAL_TOOL: [i32; 2] = [75, 209];
const THIS_SCENE: [i32; 2] = [790, 88];
const SCENE: [i32; 2] = [850, 420];

struct Screen {
    display: String,
    window: String,
    /// The viewer, then the server.
    processes: Vec<Child>,
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.processes
            .iter_mut()
            .for_each(|process| _ = process.kill().and_then(|()| process.wait()));
    }
}

impl Screen {
    fn open(mut viewer: Command, scale: &str) -> Self {
        let mut command = Command::new("Xvfb");
        let mut server = command
            .args("-displayfd 1 -nolisten tcp -noreset -screen 0 1400x860x24".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let display = format!(
            ":{}",
            BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap()
        );
        let viewer = viewer
            .env("DISPLAY", &display)
            .env_remove("WAYLAND_DISPLAY")
            .env("WINIT_X11_SCALE_FACTOR", scale)
            .spawn()
            .unwrap();
        let mut screen = Self { display, window: String::new(), processes: vec![viewer, server] };
        wait_until("the window opens", || {
            screen.window = screen.xdotool("search --name throng:");
            !screen.window.is_empty()
        });
        screen.on_window("windowmove {} 0 0 windowfocus {}");
        screen
    }

    fn xdotool(&self, arguments: &str) -> String {
        outcome(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display))
            .stdout
            .trim()
            .into()
    }

    fn on_window(&self, arguments: &str) -> String {
        self.xdotool(&arguments.replace("{}", &self.window))
    }

    /// Waits for some frames, however slow the machine is: each toggle of the pause takes one.
    fn settle(&self) {
        for _ in 0..2 {
            let title = self.title();
            self.xdotool("key space");
            wait_until("the pause is toggled", || {
                self.title().ends_with("paused") != title.ends_with("paused")
            });
        }
    }

    /// At once, since on a busy machine a press that lasts some frames is too long to be a click.
    fn click(&self, [x, y]: [i32; 2]) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.settle();
        self.xdotool("click 1");
        self.settle();
    }

    fn press(&self, [x, y]: [i32; 2]) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.settle();
        for action in ["mousedown 1", "mouseup 1"] {
            self.xdotool(action);
            self.settle();
        }
    }

    fn drag(&self, [x, y]: [i32; 2], [to_x, to_y]: [i32; 2]) {
        let actions = [
            &format!("mousemove {x} {y}"),
            "mousedown 1",
            &format!("mousemove {to_x} {to_y}"),
            "mouseup 1",
        ];
        for action in actions {
            self.xdotool(action);
            self.settle();
        }
    }

    /// Of a paused run.
    fn time(&self) -> f64 {
        self.title()
            .split(", at ")
            .nth(1)
            .and_then(|rest| rest.split(' ').next()?.parse().ok())
            .unwrap_or(f64::NAN)
    }

    fn title(&self) -> String {
        self.on_window("getwindowname {}")
    }

    fn wait_for_title(&self, words: &str) {
        wait_until(&format!("the title has `{words}`"), || self.title().contains(words));
    }

    /// Blue, green and red of some rows of the screen, within some columns.
    fn pixels(&self, [left, right]: [usize; 2], [top, bottom]: [usize; 2]) -> Vec<[u8; 3]> {
        let dump = Command::new("xwd")
            .args(["-root", "-silent", "-display", &self.display])
            .output()
            .unwrap()
            .stdout;
        let rows = dump[dump.len() - 1400 * 860 * 4..].as_chunks::<4>().0.chunks(1400);
        rows.take(bottom)
            .skip(top)
            .flat_map(|row| &row[left..right])
            .map(|&[blue, green, red, _]| [blue, green, red])
            .collect()
    }

    fn scene(&self) -> Vec<[u8; 3]> {
        self.pixels([340, 1360], [120, 740])
    }

    /// The pixels of an error's text.
    fn alarm(&self) -> usize {
        let pixels = self.pixels([660, 1360], [200, 820]);
        pixels.iter().filter(|&&pixel| pixel == [110, 150, 255]).count()
    }

    fn saved(&self, folder: &Folder, words: &str) -> String {
        self.xdotool("key ctrl+s");
        wait_until(&format!("`{words}` is saved"), || {
            std::fs::read_to_string(folder.path("tuned.toml"))
                .is_ok_and(|text| text.contains(words))
        });
        folder.read("tuned.toml")
    }
}

/// Soft shadows that overlap are blended in any order, which rounding can tell and no eye.
fn differ(before: &[[u8; 3]], after: &[[u8; 3]]) -> bool {
    before.as_flattened().iter().zip(after.as_flattened()).any(|(a, b)| a.abs_diff(*b) > 2)
}

fn orange(pixels: &[[u8; 3]]) -> usize {
    pixels.iter().filter(|[blue, _, red]| *red > 140 && *blue < 60).count()
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_switches_scenario_takes_sliders_and_keys_and_saves() {
    let folder = Folder::new();
    let screen = Screen::open(folder.command("view crossing --agents 400"), "1");
    wait_until("agents are drawn", || orange(&screen.scene()) > 200);
    let first = screen.scene();
    wait_until("agents move", || differ(&first, &screen.scene()));

    screen.click(SCENARIO_CHOOSER);
    screen.click(SECOND_SCENARIO);
    screen.wait_for_title("lines, biocrowds, 240 agents");
    screen.press(FIRST_SLIDER_RIGHT);
    screen.saved(&folder, "[biocrowds]");
    let tuned = folder.json("run tuned.toml --steps 5");
    assert!(
        tuned["agents"] == 240 && tuned["parameters"]["biocrowds.radius"].as_f64() > Some(1.5),
        "{tuned}"
    );

    screen.xdotool(&format!("mousemove {} {} key space", SCENE[0], SCENE[1]));
    screen.wait_for_title("paused");
    let is_still = || {
        let before = screen.scene();
        std::thread::sleep(Duration::from_millis(700));
        !differ(&before, &screen.scene())
    };
    wait_until("the paused scene stands still", is_still);
    for keys in ["key n", "key t", "key c", "click 4", "key h", "key r"] {
        let before = screen.scene();
        screen.xdotool(keys);
        wait_until(&format!("`{keys}` shows"), || differ(&before, &screen.scene()) && is_still());
    }

    screen.xdotool("key Prior key Prior key Prior key Prior key Prior key Prior");
    screen.wait_for_title("steering");
    screen.xdotool("key 8 keydown x");
    screen.settle();
    screen.xdotool("key plus");
    screen.settle();
    screen.xdotool("keyup x");
    assert!(screen.saved(&folder, "separation = 0.48").contains("mode = \"wander\""));
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_reloads_an_edited_file_and_survives_a_broken_one_resizing_and_hidpi() {
    let folder = Folder::new();
    let text = folder.run("show lines").replace("goal =", "on_arrival = \"return\"\ngoal =");
    folder.write("mine.toml", &text);
    let screen = Screen::open(folder.command("mine.toml"), "2");
    screen.on_window("windowsize {} 1360 820");
    folder.write("mine.toml", text.replace("120", "30"));
    screen.wait_for_title("mine.toml, biocrowds, 60 agents");

    folder.write("mine.toml", text.replace("size", "siez"));
    wait_until("the error shows", || screen.alarm() > 50);
    for change in [
        "windowsize {} 1 1",
        "windowsize {} 300 900",
        "windowunmap {}",
        "windowmap {}",
        "windowsize {} 1360 820",
    ] {
        screen.on_window(change);
        std::thread::sleep(Duration::from_millis(400));
    }
    screen.on_window("windowfocus {} key Escape key u");
    screen.settle();
    wait_until("the last good scene goes on", || {
        orange(&screen.scene()) > 200 && screen.title().contains("60 agents")
    });
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_goes_on_with_its_tuning_when_the_device_is_lost() {
    let folder = Folder::new();
    let screen = Screen::open(faulty(&folder, "view lines"), "1");
    screen.press(FIRST_SLIDER_RIGHT);
    let tuned = screen.saved(&folder, "[biocrowds]");
    std::fs::remove_file(folder.path("tuned.toml")).unwrap();
    folder.write("lose-device", "");
    wait_until("the loss is told of", || screen.alarm() > 50);
    wait_until("agents are drawn", || orange(&screen.scene()) > 200);
    assert_eq!(screen.saved(&folder, "[biocrowds]"), tuned);
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_rewinds_pins_undoes_and_saves_a_state() {
    let folder = Folder::new();
    let screen = Screen::open(folder.command("view bottleneck --agents 100"), "1");
    wait_until("six seconds have passed", || {
        screen.xdotool("key space");
        screen.wait_for_title("paused");
        screen.time() > 6.0 || {
            screen.xdotool("key space");
            std::thread::sleep(Duration::from_secs(2));
            wait_until("it goes on", || !screen.title().contains("paused"));
            false
        }
    });
    let end = screen.time();
    screen.xdotool("key p");
    let [[from, y], [to, _]] = TIMELINE;
    screen.xdotool(&format!(
        "mousemove {from} {y} sleep 0.5 mousedown 1 sleep 0.5 mousemove {to} {y}"
    ));
    wait_until("the time has gone back", || screen.time() < 0.3 * end);
    screen.xdotool("mouseup 1");

    // Going on from there forgets the later part of this run's curves, and not of the pinned one's.
    let pinned =
        || screen.pixels([340, 530], [650, 770]).iter().filter(|&&it| it == [233, 180, 86]).count();
    screen.press(FIRST_SLIDER_RIGHT);
    wait_until("the pinned curve shows", || pinned() > 30);
    screen.saved(&folder, "[biocrowds]");
    std::fs::remove_file(folder.path("tuned.toml")).unwrap();
    screen.xdotool("key ctrl+z");
    screen.settle();
    assert!(!screen.saved(&folder, "[world]").contains("[biocrowds]"));

    let time = screen.time();
    screen.xdotool(&format!("mousemove {} {} sleep 0.5 click 1", SAVE_STATE[0], SAVE_STATE[1]));
    wait_until("the state is saved", || folder.path("tuned.state").exists());
    assert!(folder.try_run("check tuned.state").stderr.contains(&format!("saved at {time:.2} s")));
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_runs_a_benchmark_cancels_it_and_copies_its_table() {
    let folder = Folder::new();
    let screen = Screen::open(folder.command("view lines"), "1");
    screen.xdotool("key b");
    screen.settle();
    let click = |[x, y]: [i32; 2]| screen.xdotool(&format!("mousemove {x} {y} sleep 0.5 click 1"));
    click(BENCHMARK_RUN);
    screen.wait_for_title("timing 10000");
    click(BENCHMARK_RUN);
    wait_until("it is cancelled", || !screen.title().contains("timing"));
    screen.click(BENCHMARK_COPY);
    let mut paste = Command::new("xclip");
    let table =
        outcome(paste.args(["-o", "-selection", "clipboard", "-display", &screen.display])).stdout;
    assert!(table.contains("| 1,000 | ") && !table.contains("| 1,000,000 |"), "{table}");
    assert!(table.contains(&crate::support::gpu().name()) && table.contains("60 frames a second"));
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn code_is_edited_broken_and_mended_in_the_window_while_the_run_goes_on() {
    let folder = Folder::new();
    let screen = Screen::open(folder.command("view crossing --agents 300"), "1");
    let scene = || screen.pixels([340, 850], [120, 740]);
    let count = |is_so: fn(&[u8; 3]) -> bool| scene().iter().filter(|pixel| is_so(pixel)).count();
    let green = || count(|&[blue, green, red]| green > 130 && blue.max(red) < 50);
    let magenta = || count(|&[blue, green, red]| green < 50 && blue.min(red) > 130);
    screen.xdotool("key w");
    screen.settle();
    screen.xdotool("key space");
    screen.wait_for_title("paused");
    let before = screen.time();
    screen.xdotool("key space");
    let mut clipboard = Command::new("xclip");
    clipboard
        .args(["-quiet", "-selection", "clipboard", "-display", &screen.display])
        .arg(folder.path("code"));
    folder.write("code", "fn colour(agent: Agent) -> vec3f {\n    return vec3f(0.0, 1.0, 0.0); }");
    let mut clipboard = clipboard.stderr(Stdio::null()).spawn().unwrap();
    screen.xdotool("mousemove 1100 400 sleep 0.5 click 1 sleep 0.5");
    wait_until("the pasted code runs", || {
        screen.xdotool("key ctrl+a ctrl+v sleep 1");
        green() > 100
    });
    _ = clipboard.kill().and_then(|()| clipboard.wait());

    screen.xdotool(&format!("key{}", " BackSpace".repeat(17)));
    screen.xdotool("type 1.0,0.0,1.0+oops);}");
    wait_until("the error shows under its line", || {
        screen.pixels([880, 1360], [60, 130]).iter().filter(|&&pixel| pixel == [22, 24, 58]).count()
            > 500
    });
    let first = scene();
    wait_until("the last good code goes on", || green() > 100 && differ(&first, &scene()));

    screen.xdotool(&format!("key{}", " BackSpace".repeat(8)));
    screen.xdotool("type );}");
    wait_until("the mended code runs", || magenta() > 100 && green() == 0);
    assert!(screen.saved(&folder, "[behaviour]").contains("vec3f(1.0,0.0,1.0);}"));
    screen.xdotool("key Escape sleep 0.5 key space");
    screen.wait_for_title("paused");
    assert!(screen.time() > before);
}

#[test]
#[ignore = "needs Xvfb and the package throng-embed; scripts/test runs it"]
fn the_embedding_example_draws_its_own_moving_crowd_and_then_ours() {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_throng")).with_file_name("throng-embed");
    let screen = Screen::open(Command::new(program), "1");
    let window = || screen.pixels([0, 800], [0, 600]);
    let red =
        || window().iter().filter(|&&[blue, green, red]| red > 120 && blue.max(green) < 80).count();
    wait_until("pawns are drawn", || red() > 500);
    let first = window();
    wait_until("they move", || differ(&first, &window()));
    screen.xdotool("mousemove 100 100 key Tab");
    wait_until("our picture shows", || red() < 50 && orange(&window()) > 100);
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn two_rooms_and_a_crowd_are_built_from_nothing_and_run_from_the_command_line() {
    let folder = Folder::new();
    let screen = Screen::open(folder.command("view lines"), "1");
    screen.click(NEW);
    screen.wait_for_title("empty");
    screen.drag([850, 60], [850, 740]);
    screen.click(DOOR_TOOL);
    screen.click([850, 393]);
    screen.click(START_TOOL);
    screen.drag([570, 310], [710, 480]);
    screen.wait_for_title("30 agents");
    screen.click(GOAL_TOOL);
    screen.drag([1210, 310], [1300, 480]);
    let saved = screen.saved(&folder, "goal = ");
    assert!(saved.contains("{ line = [15, 20, 15, 0] }") && saved.lines().count() < 25, "{saved}");

    let summary =
        folder.json("run tuned.toml --set measure.lines=[{line=[15,9,15,11]}] --out paths.csv");
    assert_eq!(summary["arrived"], 30, "{summary}");
    let rows = crate::support::csv_rows(&folder.read("paths.csv"));
    let column = |name| rows[0].iter().position(|own| own == name).unwrap();
    let points = rows[1..]
        .iter()
        .map(|row| ["x", "y"].map(|name| row[column(name)].parse::<f64>().unwrap()));
    let in_wall: Vec<_> = points.filter(|[x, _]| (x - 15.0).abs() < 0.1).collect();
    assert!(in_wall.len() > 20 && in_wall.iter().all(|[_, y]| (y - 10.0).abs() < 0.5));
}

#[test]
#[ignore = "needs Xvfb; scripts/test runs it"]
fn the_window_takes_picture_flags_keeps_shots_and_times_its_scene() {
    let folder = Folder::new();
    let flags = "--size 900x500 --camera top --zoom 2 --colour speed --layers grid --effects sky --light sunset --no-caption";
    let screen = Screen::open(
        folder.command(&format!("view lines --paused --frame-rate 10 --playback 2 {flags}")),
        "1",
    );
    screen.wait_for_title("paused");
    screen.xdotool("key i");
    wait_until("the screenshot is saved", || folder.path("lines.png").exists());
    folder.run(&format!("run lines --steps 0 --png run.png {flags}"));
    let [shot, run] = ["lines.png", "run.png"].map(|name| {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg
            .arg("-i")
            .arg(folder.path(name))
            .args("-f rawvideo -pix_fmt rgb24 -".split(' '))
            .output()
            .unwrap()
            .stdout
    });
    assert!(shot.len() == 900 * 500 * 3 && !differ(shot.as_chunks().0, run.as_chunks().0));

    screen.xdotool("key shift+i");
    screen.wait_for_title("recording");
    screen.xdotool("key space sleep 3 key space sleep 1 key shift+i");
    wait_until("the film is saved", || folder.path("lines.mp4").exists());
    screen.wait_for_title("paused");
    let mut probe = Command::new("ffprobe");
    probe.args("-v error -show_entries stream=r_frame_rate,nb_frames -of csv=p=0".split(' '));
    let facts = outcome(probe.arg(folder.path("lines.mp4"))).stdout;
    let frames: f64 = facts.trim().strip_prefix("10/1,").unwrap().parse().unwrap();
    // Each frame while it ran moved on by a fifth of a second, however slow the machine is.
    assert!(
        screen.time() > 0.1 && screen.time() <= 0.2 * (frames + 1.0),
        "{facts} {}",
        screen.time()
    );

    screen.xdotool("key b");
    screen.settle();
    let shifted = |[x, y]: [i32; 2]| [x - 60, y];
    screen.click(shifted(THIS_SCENE));
    let [x, y] = shifted(BENCHMARK_RUN);
    screen.xdotool(&format!("mousemove {x} {y} sleep 0.5 click 1"));
    screen.wait_for_title("timing 240");
    wait_until("it has ended", || !screen.title().contains("timing"));
    screen.click(shifted(BENCHMARK_COPY));
    let mut paste = Command::new("xclip");
    let table =
        outcome(paste.args(["-o", "-selection", "clipboard", "-display", &screen.display])).stdout;
    assert!(
        table.contains("| 240 | ") && table.contains("900 x 500 pixels, effects: sky."),
        "{table}"
    );
}
