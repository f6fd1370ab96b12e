//! Each pass of each model, for 100,000 agents at one a square metre.

use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use throng::{
    Gpu, Simulation,
    unstable::{open_field, timed_step},
};

const AGENTS: u64 = 100_000;

fn passes(criterion: &mut Criterion) {
    let gpu = Gpu::new().unwrap();
    println!("On {}", gpu.name());
    for model in ["biocrowds", "social-force", "steering", "formation", "tangent"] {
        let mut scenario = open_field().unwrap();
        scenario.set("model", model).and(scenario.set("agents", AGENTS)).unwrap();
        let mut group = criterion.benchmark_group(model);
        group
            .throughput(Throughput::Elements(AGENTS))
            .sample_size(10)
            .warm_up_time(Duration::from_millis(200))
            .measurement_time(Duration::from_secs(2));
        for (pass, _) in timed_step(&mut Simulation::new(&gpu, &scenario).unwrap()).unwrap() {
            group.bench_function(pass, |bencher| {
                bencher.iter_custom(|steps| {
                    // Each sample starts afresh, so that all see the same crowd.
                    let mut simulation = Simulation::new(&gpu, &scenario).unwrap();
                    let times = (0..steps).flat_map(|_| timed_step(&mut simulation).unwrap());
                    times.filter(|(name, _)| *name == pass).map(|(_, time)| time).sum()
                });
            });
        }
    }
}

criterion_group!(benches, passes);
criterion_main!(benches);
