//! A program written against throng 0.2, which uses every public item.

use std::{
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use throng::{
    Agent, AgentArrays, AreaSummary, Counts, Ending, Error, Event, GoalOptions, Gpu, GroupSummary,
    LineSummary, Measurements, Parameter, Picture, PictureOptions, Polygon, Result, RunOptions,
    Scenario, ServiceSummary, Simulation, State, Summary, TravelTime, wgpu,
};

const HALL: &str = "version = 1
    world = { size = [20, 10], obstacles = [{ rect = [9, 7, 11, 9] }] }
    doors = [{ name = 'gate', rect = [15, 0, 15.2, 3] }]
    services = [{ name = 'desk', points = [[12, 5]], time = 0.5, queue = [[11, 5], [6, 5]] }]
    measure.lines = [{ name = 'exit', line = [17, 0, 17, 10] }]
    measure.areas = [{ name = 'west', rect = [0, 0, 10, 10] }]
    [[groups]]
    name = 'visitors'
    count = 6
    start.rect = [1, 1, 5, 9]
    via = [{ service = 'desk' }]
    goal.rect = [19, 0, 20, 10]";

type Figures = Vec<(String, Option<f64>)>;

fn describe(error: &Error) -> String {
    match error {
        Error::Input { place, cause, .. } => [String::clone(place), String::clone(cause)].join(" "),
        Error::NoAdapter => "no adapter".into(),
        Error::Gpu(text) | Error::Other(text) => String::clone(text),
        Error::Output { path, source, .. } => format!("{} {:?}", path.display(), source.kind()),
        _ => error.to_string(),
    }
}

fn scenarios() -> Result<Scenario> {
    let names: Vec<&'static str> = Scenario::built_in().collect();
    assert!(names.contains(&"stadium") && Scenario::load(Path::new("lines")).is_ok());
    let empty: Scenario = Scenario::from_keys([("world.size", "[4, 3]")])?;
    assert_eq!(empty.agent_count(), 0_u64);

    let mut scenario = Scenario::from_toml(&Scenario::from_toml(HALL)?.to_toml())?.clone();
    scenario.set("duration", 120)?;
    scenario.set_all([("pace", 1.25), ("biocrowds.radius", 1.125)])?;
    assert!(describe(&scenario.set("pace", -1).unwrap_err()).contains("pace"));
    let (model, warnings): (&str, &[String]) = (scenario.model(), scenario.warnings());
    assert_eq!((model, warnings.len(), scenario.duration()), ("biocrowds", 0, 120_f64));
    let names: [Vec<&str>; 3] =
        [scenario.floors().collect(), scenario.groups().collect(), scenario.doors().collect()];
    assert_eq!(names, [["ground"], ["visitors"], ["gate"]]);

    let parameters: Vec<Parameter> = scenario.parameters();
    let pace = parameters.iter().find(|parameter| parameter.key == "pace").unwrap();
    let Parameter { key, value, default, low, high, unit, is_switch, help, .. } = pace.clone();
    let texts: (String, &'static str, &'static str) = (key, unit, help);
    assert_eq!((scenario.parameter(&texts.0), default, is_switch), (Some(value), 1_f64, false));
    assert!(low < value && value < high && !texts.2.is_empty() && *pace != parameters[0]);

    let pieces: Vec<Polygon> = scenario.walkable_area("ground")?;
    let Polygon { outline, holes, .. } = pieces[0].clone();
    let rings: (Vec<[f64; 2]>, Vec<Vec<[f64; 2]>>) = (outline, holes);
    assert!(rings.0.contains(&[20.0, 10.0]) && rings.1[0].contains(&[9.0, 7.0]));
    assert!(pieces[0] == pieces[0].clone() && format!("{pieces:?}{pace:?}").contains("Polygon"));
    Ok(scenario)
}

fn read_agents(simulation: &Simulation) -> Result<()> {
    let agents: Vec<Agent> = simulation.agents()?;
    let Agent {
        id, group, position, floor, height, velocity, heading, radius, desired_speed, ..
    } = agents[0];
    let arrays: AgentArrays = simulation.agent_arrays()?;
    let indices: [&Vec<u32>; 3] = [&arrays.id, &arrays.group, &arrays.floor];
    let vectors: [&Vec<[f64; 2]>; 3] = [&arrays.position, &arrays.velocity, &arrays.heading];
    let numbers: [&Vec<f64>; 3] = [&arrays.height, &arrays.radius, &arrays.desired_speed];
    let (group, floor): (usize, usize) = (group, floor);
    assert_eq!(indices.map(|array| array[0]), [id, group as u32, floor as u32]);
    assert_eq!(vectors.map(|array| array[0]), [position, velocity, heading]);
    assert_eq!(numbers.map(|array| array[0]), [height, radius, desired_speed]);
    let mut gathered = AgentArrays::default();
    gathered.extend(&agents);
    assert_eq!(gathered, arrays.clone());
    Ok(())
}

fn steer(simulation: &mut Simulation) -> Result<()> {
    simulation.advance(9_u64)?;
    simulation.set("pace", 1)?;
    simulation.set_all([("give_way", "0.25")])?;
    simulation.set_door("gate", false)?;
    simulation.step()?;
    simulation.wait()?;
    assert_eq!((simulation.steps(), simulation.time()), (10_u64, 0.5_f64));
    assert_eq!(simulation.scenario().parameter("give_way"), Some(0.25));

    let earlier: Measurements = simulation.measurements()?.clone();
    let ids: Vec<u32> =
        simulation.add("visitors", &[[7.0, 1.0], [7.0, 2.0], [7.0, 9.0]], Some("ground"))?;
    let warnings: &[String] = simulation.warnings();
    assert!(ids == [6, 7, 8] && warnings.is_empty());
    simulation.remove(&ids[2..])?;
    simulation.set_speed(&ids[..2], &[1.0, 1.5])?;
    let mut options = GoalOptions::default();
    (options.floor, options.stay) = (Some("ground"), Some(false));
    simulation.set_goal(&ids[..1], &[[18.0, 1.0]], options)?;
    simulation.set_goal(&ids[1..2], &[[18.0, 2.0]], options)?;
    simulation.advance(10)?;

    let Counts { entered, present, arrived, left, removed, backlog, .. } = simulation.counts()?;
    assert_eq!([entered, present, arrived, left, removed, backlog], [9_u64, 8, 0, 0, 1, 0]);
    let now = simulation.measurements()?;
    let (whole, recent): (Figures, Figures) = (now.figures(), now.since(&earlier)?);
    assert!(whole.contains(&("present".into(), Some(8.0))) && recent.len() == whole.len());
    assert!(format!("{now:?}{options:?}").contains("GoalOptions"));
    read_agents(simulation)
}

fn states(gpu: &Gpu, simulation: &mut Simulation, folder: &Path) -> Result<()> {
    let (state, path): (State, _) = (simulation.save()?.clone(), folder.join("a.state"));
    assert_eq!((state.steps(), state.time()), (20_u64, 1_f64));
    state.write(&path)?;
    simulation.advance(5)?;
    let hash: u64 = simulation.state_hash()?;
    simulation.restore(&State::read(&path)?)?;
    let mut opened = Simulation::open(gpu, &path, [("duration", 120)])?;
    for resumed in [simulation, &mut opened] {
        resumed.advance(5)?;
        assert_eq!(resumed.state_hash()?, hash);
    }
    Ok(())
}

fn picture_options() -> PictureOptions {
    let mut options = PictureOptions::default();
    options.size = [160_u32, 120];
    options.from_top = Some(false);
    (options.zoom, options.yaw, options.pitch) = (Some(1.5_f64), Some(10_f64), Some(50_f64));
    (options.look_at, options.lift, options.follow) =
        (Some([9_f64, 5.0]), Some(1_f64), Some(0_u32));
    (options.floor, options.colour) = (Some(String::from("ground")), Some(String::from("speed")));
    (options.layers, options.effects) = (Some(vec![String::from("goals")]), Some(Vec::new()));
    options.clone()
}

fn pictures(simulation: &mut Simulation, folder: &Path) -> Result<()> {
    let picture: Picture = simulation.picture(&picture_options())?.clone();
    let (size, pixels): ([u32; 2], &Vec<u8>) = (picture.size, &picture.pixels);
    assert_eq!((size, pixels.len()), ([160, 120], 160 * 120 * 4));
    picture.write(folder.join("a.png"))?;
    let png: Vec<u8> = picture.to_png()?;
    assert_eq!(std::fs::read(folder.join("a.png")).unwrap(), png);
    Ok(())
}

fn run_to_the_end(simulation: &mut Simulation, folder: &Path) -> Result<Summary> {
    let mut options = RunOptions::default();
    (options.steps, options.duration) = (Some(30_u64), Some(100_f64));
    (options.fps, options.playback, options.targets) = (5_f64, 2_f64, true);
    let names = ["paths.csv", "series.csv", "last.png", "heat.png", "run.gif"];
    let paths: [Option<PathBuf>; 5] = names.map(|name| Some(folder.join(name)));
    [options.trajectories, options.series, options.png, options.heatmap, options.gif] = paths;
    (options.video, options.picture) = (None::<PathBuf>, picture_options());
    assert!(format!("{:?}", options.clone()).contains("RunOptions"));
    assert_eq!(simulation.run(&options)?.ended, Ending::Steps);
    assert!(names.iter().all(|name| folder.join(name).exists()));

    let mut options = RunOptions::default();
    options.reports_frames = true;
    let stopped = simulation.run_observed(&options, |_| ControlFlow::Break(()))?;
    assert!(stopped.ended == Ending::Interrupted && stopped.ended != Ending::Duration);
    let mut heard = [false; 3];
    let summary = simulation.run_observed(&options, |event: Event<'_>| {
        match event {
            Event::Progress { steps, end, counts, .. } => {
                let progress: (u64, u64, Counts) = (steps, end, counts);
                heard[0] |= progress.0 < progress.1 && progress.2 != Counts::default();
            }
            Event::Frame { number, agents, .. } => {
                let frame: (u64, &[Agent]) = (number, agents);
                heard[1] |= frame.0 > 0 && !frame.1.is_empty();
            }
            Event::Figures(figures) => heard[2] |= Figures::from(figures)[0].0 == "time",
            Event::Warning(text) => assert!(!str::is_empty(text), "{event:?}"),
            _ => {}
        }
        ControlFlow::Continue(())
    })?;
    assert_eq!((heard, simulation.summary()?.arrived), ([true; 3], summary.arrived));
    Ok(summary)
}

fn read_summary(summary: &Summary) {
    let Summary { agents, arrived, present, removed, backlog, steps, time, ended, .. } = *summary;
    assert_eq!([agents, arrived, present, removed, backlog], [9_u64, 8, 0, 1, 0]);
    assert_eq!((ended, summary.cleared_at), (Ending::Empty, Some(time)));
    assert!(steps > 30_u64 && summary.wall_seconds > 0_f64);
    let unmeasured: [Option<f64>; 4] =
        [summary.mean_speed, summary.polarisation, summary.closest_gap, summary.covered];
    assert_eq!((unmeasured, summary.stuck), ([None; 4], None::<u64>));
    let json = serde_json::to_value(summary.clone()).unwrap();
    assert!(json["state_hash"] == String::clone(&summary.state_hash) && json["ended"] == "empty");
    assert!(summary.to_string().contains("arrived") && format!("{summary:?}").contains("Summary"));

    let GroupSummary { name, agents, arrived, backlog, travel_time, .. } =
        summary.groups[0].clone();
    assert_eq!((name, [agents, arrived, backlog]), (String::from("visitors"), [9_u64, 8, 0]));
    let TravelTime { mean, min, p5, p50, p95, max, .. } = travel_time.unwrap();
    assert!([0_f64, min, p5, p50, p95, max].is_sorted() && min < mean && mean < max);

    let line: LineSummary = summary.lines[0].clone();
    assert_eq!((line.name, line.forward - line.back), (String::from("exit"), 8_u64));
    let flows: [Option<f64>; 4] =
        [line.flow, line.steady_flow, line.steady_flow_forward, line.steady_flow_back];
    assert!(flows[0] > Some(0.0));
    let AreaSummary { name, density, speed, .. } = summary.areas[0].clone();
    assert!(String::as_str(&name) == "west" && density > Some(0_f64) && speed > Some(0_f64));
    let ServiceSummary { name, served, queuing, longest_queue, mean_wait, longest_wait, .. } =
        summary.services[0].clone();
    assert_eq!((name, served, queuing), (String::from("desk"), 6_u64, 0_u64));
    assert!(longest_queue > 0_u64 && mean_wait >= Some(0_f64) && longest_wait >= mean_wait);
    let parts = (&summary.groups, &summary.lines, &summary.areas, &summary.services);
    assert!(serde_json::to_string(&(parts, travel_time, ended)).unwrap().contains("p95"));
}

pub fn main() -> Result<()> {
    fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Gpu, Scenario, Simulation, State, Measurements, Error)>();
    crosses_threads::<(Agent, AgentArrays, Counts, Parameter, Polygon, Picture, Summary)>();
    crosses_threads::<(GoalOptions, PictureOptions, RunOptions, Event, Ending)>();

    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let (gpu, own) = (Gpu::new()?.clone(), Gpu::from_device(device, queue));
    let (name, is_software): (String, bool) = (own.name(), own.is_software());
    assert!(name.contains(&adapter.get_info().name));
    assert_eq!(is_software, adapter.get_info().device_type == wgpu::DeviceType::Cpu);

    let (folder, mut simulation) =
        (tempfile::tempdir().unwrap(), Simulation::new(&gpu, &scenarios()?)?);
    steer(&mut simulation)?;
    states(&gpu, &mut simulation, folder.path())?;
    pictures(&mut simulation, folder.path())?;
    read_summary(&run_to_the_end(&mut simulation, folder.path())?);
    Ok(())
}
