//! Whole steps of 100,000 agents at one a square metre, beside the one-thread baseline.

mod baseline;

use std::time::{Duration, Instant};

use baseline::Crowd;
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use throng::{Gpu, Simulation, unstable::open_field};

const AGENTS: u64 = 100_000;

fn steps(criterion: &mut Criterion) {
    let gpu = Gpu::new().unwrap();
    println!("On {}", gpu.name());
    let mut group = criterion.benchmark_group("step");
    group
        .throughput(Throughput::Elements(AGENTS))
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500));
    for model in ["biocrowds", "social-force", "steering", "formation", "tangent"] {
        let mut scenario = open_field().unwrap();
        scenario.set("model", model).and(scenario.set("agents", AGENTS)).unwrap();
        group.bench_function(model, |bencher| {
            bencher.iter_custom(|steps| {
                let mut simulation = Simulation::new(&gpu, &scenario).unwrap();
                simulation.step().and(simulation.wait()).unwrap();
                let began = Instant::now();
                simulation.advance(steps).and(simulation.wait()).unwrap();
                began.elapsed()
            });
        });
    }
    for (name, step) in [
        ("baseline biocrowds", Crowd::biocrowds as fn(&mut Crowd)),
        ("baseline flocking", Crowd::flock),
    ] {
        let mut crowd = Crowd::new(AGENTS as usize);
        group.bench_function(name, |bencher| {
            bencher.iter(|| step(std::hint::black_box(&mut crowd)))
        });
    }
}

criterion_group!(benches, steps);
criterion_main!(benches);
