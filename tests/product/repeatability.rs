//! The same scenario and seed give the same bits, however the run is watched.

use throng::{Gpu, Scenario, Simulation, wgpu};

use crate::support::{Folder, built_in, start};

#[test]
fn every_built_in_scenario_repeats_whether_stepped_singly_or_in_batches() {
    for name in Scenario::built_in() {
        let agents = Scenario::load(name).unwrap().agent_count().min(1500).to_string();
        let [mut batched, mut single, mut other] =
            ["1", "1", "2"].map(|seed| built_in(name, &[("agents", &agents), ("seed", seed)]));
        batched.advance(120).and(other.advance(120)).unwrap();
        for _ in 0..120 {
            single.step().and_then(|()| single.counts()).unwrap();
        }
        assert_eq!(batched.agents().unwrap(), single.agents().unwrap(), "{name}");
        assert_eq!(batched.state_hash().unwrap(), single.state_hash().unwrap(), "{name}");
        assert_ne!(batched.state_hash().unwrap(), other.state_hash().unwrap(), "{name}");
    }
}

#[test]
fn a_hundred_thousand_boids_in_one_spot_go_on_and_repeat() {
    let hash = || {
        let mut simulation = start(
            "model = 'steering'\nworld.size = [300, 300]\n[[groups]]\ncount = '100k'\nstart.circle = [150, 150, 0.3]",
        );
        simulation.advance(4).unwrap();
        assert!(
            simulation
                .agents()
                .unwrap()
                .iter()
                .filter(|agent| agent.position[0].is_finite())
                .count()
                == 100_000
        );
        simulation.state_hash().unwrap()
    };
    assert_eq!(hash(), hash());
}

#[test]
fn outputs_and_pictures_change_nothing() {
    let (folder, run) = (Folder::new(), "run obstacles --steps 90");
    let mut simulation = built_in("obstacles", &[]);
    simulation.advance(90).unwrap();
    let watched = "--out a.txt --fps 7 --series s.csv --gif a.gif --size 96x54 --layers markers,trails,heat --colour density --set measure.closest=true";
    for summary in [folder.json(run), folder.json(&format!("{run} {watched}"))] {
        assert_eq!(summary["state_hash"], format!("{:016x}", simulation.state_hash().unwrap()));
    }
}

#[test]
fn a_result_holds_what_runs_it_again() {
    let folder = Folder::new();
    let first = folder.json("run station --model biocrowds --seed 9 --agents 300 --duration 12 --set biocrowds.radius=0.9");
    folder.write("again.toml", first["scenario"].as_str().unwrap());
    assert_eq!(folder.json("run again.toml")["state_hash"], first["state_hash"]);
}

#[test]
fn it_runs_on_a_callers_device_with_webgpus_default_limits() {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let gpu = Gpu::from_device(device, queue);
    for name in ["station", "predator", "formation", "tour"] {
        let mut simulation = Simulation::new(&gpu, &Scenario::load(name).unwrap()).unwrap();
        simulation.advance(20).unwrap();
        assert!(
            simulation.agents().unwrap().iter().any(|agent| agent.velocity != [0.0; 2]),
            "{name}"
        );
    }
    let mut scenario = Scenario::load("crossing").unwrap();
    scenario.set("agents", "20M").unwrap();
    let refusal = Simulation::new(&gpu, &scenario).err().unwrap().to_string();
    assert!(refusal.contains("at most 11184810"), "{refusal}");
}

#[test]
fn a_parameter_acts_on_the_next_step_and_a_count_starts_anew() {
    let [mut changed, mut unchanged] = [0; 2].map(|_| built_in("lines", &[]));
    changed.advance(50).and(unchanged.advance(50)).unwrap();
    changed.set("biocrowds.radius", 1.5).and(changed.set("time_step", 0.02)).unwrap();
    assert_eq!(changed.agents().unwrap(), unchanged.agents().unwrap());
    assert!(changed.set("biocrowds.radius", -1).is_err());
    changed.step().and(unchanged.step()).unwrap();
    assert!(
        changed.state_hash().unwrap() != unchanged.state_hash().unwrap()
            && (changed.time() - 2.52).abs() < 1e-9
    );
    changed.set("agents", 10).unwrap();
    assert_eq!((changed.steps(), changed.counts().unwrap().present), (0, 10));
}
