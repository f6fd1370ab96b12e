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
