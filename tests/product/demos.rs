//! Signals, camera paths, maps of crowding, and the demos that are made of them.

use crate::support::{Folder, MODELS, built_in, run_for, start, time_until_all_arrive};

#[test]
fn nobody_steps_far_onto_the_road_on_red_and_all_cross_in_the_end() {
    // A plain road with a crowd on each side, and one that bends round those who wait.
    let layouts = [
        (
            "rect = [14, 0, 22, 8]",
            "{ count = 50, start.rect = [26, 0, 36, 8], goal.rect = [0, 0, 1, 8] }",
        ),
        (
            "wkt = 'POLYGON ((14 0, 22 0, 22 8, 10 8, 10 7, 14 7, 14 0))'",
            "{ count = 5, start.rect = [16, 2, 20, 6], goal.point = [35, 1] }",
        ),
    ];
    for (model, (road, others)) in
        MODELS.into_iter().flat_map(|model| layouts.map(|it| (model, it)))
    {
        let mut simulation = start(&format!(
            "{model}world.size = [36, 8]\nsignals = [{{ {road}, cycle = 40, green = 15, offset = 20 }}]
             groups = [{{ count = 110, start.rect = [0, 0, 9, 8], goal.rect = [35, 0, 36, 8] }}, {others}]"
        ));
        let agents = run_for(&mut simulation, 19.9);
        let first = || agents.iter().filter(|agent| agent.group == 0);
        assert!(
            agents.iter().all(|agent| !(15.5..20.5).contains(&agent.position[0])),
            "{model}{road}"
        );
        assert!(
            first().all(|agent| agent.position[0] < 15.5)
                && first().any(|agent| agent.position[0] > 13.2)
        );
        let standing = first().filter(|agent| agent.velocity[0].hypot(agent.velocity[1]) < 0.1);
        assert!(5 * standing.count() > 4 * first().count(), "{model}{road}");
        assert!(time_until_all_arrive(&mut simulation, 140.0) > 35.0);
    }
}

#[test]
fn a_small_stadium_and_a_small_scramble_empty() {
    time_until_all_arrive(&mut built_in("stadium", &[("agents", "800")]), 400.0);
    time_until_all_arrive(&mut built_in("scramble", &[("agents", "200")]), 400.0);
}

#[test]
fn pictures_follow_the_camera_path_unless_the_camera_is_placed() {
    let folder = Folder::new();
    folder.write(
        "path.toml",
        "version = 1\nworld = { size = [30, 30], obstacles = [{ rect = [4, 4, 9, 12] }] }
         groups = [{ start.points = [[25, 25]], speed = 0 }]
         view = { look_at = [8, 8], span = 20, path = [{ time = 1, yaw = 90 }] }",
    );
    let picture = |arguments: &str| {
        folder.run(&format!("run path.toml --png a.png --size 160x100 --effects none {arguments}"));
        let file = std::io::BufReader::new(std::fs::File::open(folder.path("a.png")).unwrap());
        let (mut reader, mut pixels) =
            (png::Decoder::new(file).read_info().unwrap(), vec![0; 160 * 100 * 3]);
        reader.next_frame(&mut pixels).unwrap();
        pixels
    };
    let ended = picture("--duration 2");
    assert!(ended != picture("--duration 0.5"));
    assert!(ended == picture("--duration 0.5 --set view.path=[] --set view.yaw=90"));
    assert!(picture("--duration 2 --zoom 2") == picture("--duration 0.5 --zoom 2"));
}

#[test]
fn the_classic_preset_clears_the_lines_and_the_circle() {
    for (name, agents) in [("lines", "240"), ("circle", "60"), ("circle", "250")] {
        let mut simulation = built_in(name, &[("biocrowds.preset", "classic"), ("agents", agents)]);
        time_until_all_arrive(&mut simulation, 90.0);
    }
}

#[test]
fn lanes_emerge_in_counterflow_and_are_not_two_halves() {
    let (mut simulation, mut sums) = (built_in("counterflow", &[]), [0.0; 4]);
    run_for(&mut simulation, 55.0);
    for _ in 0..8 {
        let agents = run_for(&mut simulation, 5.0);
        for own in agents.iter().filter(|own| (15.0..35.0).contains(&own.position[0])) {
            let is_in_line = |other: &&throng::Agent| {
                let [x, y] = [0, 1].map(|axis| (other.position[axis] - own.position[axis]).abs());
                other.id != own.id && x < 4.0 && y < 0.3
            };
            for other in agents.iter().filter(is_in_line) {
                sums[0] += f64::from(other.group == own.group);
                sums[1] += 1.0;
            }
            sums[2] += f64::from((own.position[1] < 7.0) == (own.group == 0));
            sums[3] += 1.0;
        }
    }
    // In a mixed crowd both shares are a half. With a half of the corridor for each stream, both are 1.
    let [in_own_lane, on_the_right] = [sums[0] / sums[1], sums[2] / sums[3]];
    assert!(in_own_lane > 0.72 && on_the_right < 0.68, "{in_own_lane} {on_the_right}");
}

#[test]
fn the_command_of_each_lesson_draws_its_picture() {
    let lines = include_str!("../../docs/lessons.md").lines();
    let commands: Vec<_> = lines.filter_map(|line| line.strip_prefix("throng view ")).collect();
    assert!(commands.len() >= 5);
    for command in commands {
        let folder = Folder::new();
        folder.run(&format!("run {command} --steps 2 --size 64x64 --png a.png"));
        assert!(folder.path("a.png").exists(), "{command}");
    }
}
