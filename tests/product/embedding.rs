//! Stepping and drawing within another program's device and command encoders.

use std::process::Command;

use throng::{
    Gpu, Instance, InstanceBuffer, PictureOptions, Scenario, SceneRenderer, Simulation, wgpu,
};

use crate::support::{distance, outcome};

/// A device with WebGPU's default limits, on which any misuse panics.
struct Host {
    device: wgpu::Device,
    queue: wgpu::Queue,
    gpu: Gpu,
}

impl Host {
    fn new() -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        let (device, queue) =
            pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        Self { gpu: Gpu::from_device(device.clone(), queue.clone()), device, queue }
    }

    fn start(&self, text: &str) -> Simulation {
        Simulation::new(&self.gpu, &Scenario::from_toml(&format!("version = 1\n{text}")).unwrap())
            .unwrap()
    }

    /// Submits one encoder, and gives what its commands have copied into a buffer of so many bytes.
    fn frame(
        &self,
        size: u64,
        record: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Vec<u8> {
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let copy = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder, &copy);
        self.queue.submit([encoder.finish()]);
        copy.map_async(wgpu::MapMode::Read, .., |mapped| mapped.unwrap());
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        copy.get_mapped_range(..).unwrap().to_vec()
    }
}

const BUILDING: &str = "world.walkable.rect = [1000, 0, 1012, 4]
    floors = [{ name = 'upper', height = 3, walkable.rect = [1010, 0, 1020, 4] }]
    stairs = [{ from.line = [1005, 0, 1005, 2], to = { floor = 'upper', line = [1010, 0, 1010, 2] } }]
    doors = [{ rect = [1003, 0, 1003.2, 4], opens = 1.5 }]
    events = [{ time = 3, remove = 2 }]
    groups = [
        { count = 8, start.rect = [1000, 0, 1002.5, 4], goal = { floor = 'upper', point = [1019, 2] } },
        { count = 8, source.rate = 0.5, start.rect = [1000, 0, 1002, 4], goal.rect = [1011, 2, 1012, 4], radius = 0.25 },
    ]";

#[test]
fn recorded_steps_give_the_same_bits_and_stop_at_doors_and_events() {
    let host = Host::new();
    let (mut recorded, mut plain, mut stretches) =
        (host.start(BUILDING), host.start(BUILDING), Vec::new());
    while recorded.steps() < 400 {
        let due = 400 - recorded.steps();
        host.frame(4, |encoder, _| stretches.push(recorded.record(encoder, due).unwrap()));
    }
    plain.advance(400).unwrap();
    assert_eq!(stretches, [30, 30, 340]);
    assert_eq!(recorded.state_hash().unwrap(), plain.state_hash().unwrap());

    // Until the encoder is submitted, nothing has moved.
    let (mut simulation, mut encoder) =
        (host.start(BUILDING), host.device.create_command_encoder(&Default::default()));
    let before = simulation.agents().unwrap();
    simulation.record(&mut encoder, 10).unwrap();
    assert!(
        simulation.agents().unwrap().iter().zip(&before).all(|(a, b)| a.position == b.position)
    );
}

#[test]
fn the_instances_are_the_agents_and_their_gait_follows_the_distance_walked() {
    let host = Host::new();
    let (mut simulation, mut instances) =
        (host.start(BUILDING), InstanceBuffer::new(&host.gpu).unwrap());
    instances.set_origin([1000.0, 0.0]).unwrap();
    let (mut last, mut cycles, mut walked, mut highest) = (None::<Instance>, 0.0, 0.0, 0.0_f32);
    for _ in 0..150 {
        let bytes = host.frame(16 * 40, |encoder, copy| {
            simulation.record(encoder, 2).unwrap();
            instances.record(encoder, &simulation, 0.02).unwrap();
            encoder.copy_buffer_to_buffer(
                instances.buffer(),
                0,
                copy,
                0,
                u64::from(instances.count()) * 40,
            );
        });
        let (all, agents) =
            (bytemuck::pod_collect_to_vec::<u8, Instance>(&bytes), simulation.agents().unwrap());
        let (present, vacant): (Vec<Instance>, Vec<_>) =
            all.iter().partition(|it| it.id != Instance::VACANT);
        assert!(present.len() == agents.len() && vacant.iter().all(|it| it.radius == 0.0));
        for (instance, agent) in present.iter().zip(&agents) {
            let place = [0, 1].map(|axis| {
                agent.position[axis] - [1000.0, 0.0][axis] - 0.02 * agent.velocity[axis]
            });
            let errors = [
                distance(instance.position.map(f64::from), place),
                distance(instance.heading.map(f64::from), agent.heading),
                f64::from(instance.speed) - distance(agent.velocity, [0.0; 2]),
                f64::from(instance.radius) - agent.radius,
                (f64::from(instance.height) - agent.height) / 20.0,
            ];
            assert!(errors.iter().all(|error| error.abs() < 1e-3), "{instance:?} {agent:?}");
            assert_eq!((instance.id, instance.group as usize), (agent.id, agent.group));
            highest = highest.max(instance.height);
        }
        if let Some(last) = last.replace(all[0]).filter(|_| all[0].speed > 0.5) {
            cycles += f64::from((all[0].gait_phase - last.gait_phase).rem_euclid(1.0));
            walked += distance(all[0].position.map(f64::from), last.position.map(f64::from));
        }
    }
    assert!(
        highest == 3.0 && walked > 4.0 && (0.7..1.5).contains(&(walked / cycles)),
        "{walked} m in {cycles} cycles"
    );
}

#[test]
fn our_picture_is_drawn_into_the_programs_texture_in_any_colour_format() {
    let host = Host::new();
    let (mut simulation, mut options) = (host.start(BUILDING), PictureOptions::default());
    (options.size, options.effects) = ([256, 128], Some(vec!["none".into()]));
    options.layers = Some(vec!["trails".into()]);
    let mut renderer = SceneRenderer::new(&mut simulation, &options).unwrap();
    let size = wgpu::Extent3d { width: 256, height: 128, depth_or_array_layers: 1 };
    let texture = |format, usage| {
        let dimension = wgpu::TextureDimension::D2;
        host.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension,
            format,
            usage,
            view_formats: &[],
        })
    };
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Rgba8UnormSrgb] {
        let target =
            texture(format, wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC);
        let pixels = host.frame(256 * 128 * 4, |encoder, buffer| {
            simulation.record(encoder, 30).unwrap();
            renderer.record(encoder, &simulation, &target).unwrap();
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(1024), ..Default::default() };
            encoder.copy_texture_to_buffer(
                target.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                size,
            );
        });
        // A picture of this size has no legend. Only the feet may differ, which go by the frames before.
        let ours = simulation.picture(&options).unwrap().pixels;
        let differing = pixels.iter().zip(&ours).filter(|(a, b)| a.abs_diff(**b) > 2).count();
        assert!(
            differing < 200
                && pixels.chunks(4).filter(|pixel| pixel[0] > 140 && pixel[2] < 60).count() > 30,
            "{differing}"
        );
    }
    let unfit = texture(wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::COPY_SRC);
    let refusal = renderer.record(
        &mut host.device.create_command_encoder(&Default::default()),
        &simulation,
        &unfit,
    );
    assert!(refusal.unwrap_err().to_string().contains("RENDER_ATTACHMENT"));
}

#[test]
fn the_core_alone_needs_none_of_the_heavy_crates_and_throng_without_features_keeps_them() {
    let needed = |arguments: &str| {
        let mut tree = Command::new(env!("CARGO"));
        tree.args("tree --locked --edges normal --prefix none --format {lib}".split(' '))
            .args(arguments.split(' '));
        outcome(tree.current_dir(env!("CARGO_MANIFEST_DIR"))).stdout
    };
    let (lean, plain) =
        (needed("--package throng-embed"), needed("--package throng --no-default-features"));
    let has = |tree: &str, name| tree.lines().any(|line| line.split(' ').next() == Some(name));
    for name in
        ["rusqlite", "netcdf_reader", "clap", "osmpbf", "geojson", "image", "zip", "plotters"]
    {
        assert!(!has(&lean, name) && has(&plain, name), "{name}");
    }
    assert!(has(&lean, "wgpu") && !has(&lean, "egui") && !has(&plain, "winit"));
}
