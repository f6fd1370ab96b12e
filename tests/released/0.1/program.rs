//! A program written against throng 0.1, which uses every public item.

use std::path::Path;

use throng::{Agent, Counts, Error, Gpu, Result, Scenario, Simulation, wgpu};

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
    assert!(names.contains(&"lines") && Scenario::load(Path::new("lines")).is_ok());
    let mut scenario: Scenario = Scenario::from_toml(&Scenario::load("lines")?.to_toml())?.clone();
    scenario.set("agents", 20)?;
    scenario.set("duration", "30")?;
    let (model, warnings): (&str, &[String]) = (scenario.model(), scenario.warnings());
    assert_eq!((model, scenario.agent_count(), scenario.duration()), ("biocrowds", 20_u64, 30_f64));
    assert!(warnings.is_empty() && format!("{scenario:?}").contains("Scenario"));
    assert_eq!(scenario.parameter("time_step"), Some(0.05_f64));

    let error: Error = scenario.set("pace", -1.0).unwrap_err();
    assert!(describe(&error).contains("pace") && format!("{error:?}").contains("Input"));
    let _: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
    assert_eq!(describe(&Error::Other("why".into())), describe(&Error::Gpu("why".into())));
    Ok(scenario)
}

fn run(gpu: &Gpu, scenario: &Scenario) -> Result<u64> {
    let mut simulation = Simulation::new(gpu, scenario)?;
    simulation.advance(9_u64)?;
    simulation.set("biocrowds.radius", 1.25)?;
    simulation.step()?;
    assert_eq!((simulation.steps(), simulation.time()), (10_u64, 0.5_f64));
    assert_eq!(simulation.scenario().parameter("biocrowds.radius"), Some(1.25));
    let warnings: &[String] = simulation.warnings();
    assert!(warnings.is_empty());

    let counts: Counts = simulation.counts()?;
    let Counts { entered, present, arrived, left, removed, backlog, .. } = counts;
    assert_eq!([entered, present, arrived, left, removed, backlog], [20_u64, 20, 0, 0, 0, 0]);
    assert_ne!(counts, Counts::default());

    let agents: Vec<Agent> = simulation.agents()?;
    let Agent { id, group, position, velocity, heading, radius, desired_speed, .. } = agents[19];
    let vectors: [[f64; 2]; 3] = [position, velocity, heading];
    assert!(vectors.iter().all(|vector| *vector != [0.0; 2]));
    assert!((id, group) == (19_u32, 1_usize) && radius > 0.1_f64 && desired_speed > 0.5_f64);
    assert_ne!(agents[0], agents[1]);
    simulation.state_hash()
}

pub fn main() -> Result<()> {
    fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Gpu, Scenario, Simulation, Agent, Counts)>();

    let (gpu, scenario) = (Gpu::new()?.clone(), scenarios()?);
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let own = Gpu::from_device(device, queue);
    let (name, is_software): (String, bool) = (own.name(), own.is_software());
    assert!(name.contains(&adapter.get_info().name));
    assert_eq!(is_software, adapter.get_info().device_type == wgpu::DeviceType::Cpu);
    assert_eq!(run(&gpu, &scenario)?, run(&gpu, &scenario)?);
    run(&own, &scenario).map(drop)
}
