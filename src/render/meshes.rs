//! The shapes of agents. x is ahead and y to the left, in radii; z is up, in body heights.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use wgpu::util::DeviceExt;

use crate::gpu::Gpu;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Corner {
    place: Vec3,
    normal: Vec3,
    swing: f32,
    tint: f32,
}

pub const CORNER_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Corner>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2],
};

pub struct Shape {
    pub corners: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub index_count: u32,
}

#[derive(Default)]
struct Builder {
    corners: Vec<Corner>,
    indices: Vec<u16>,
}

/// One ring of a limb: its height, its radii along x and y, and how far it swings.
type Section = (f32, [f32; 2], f32);

impl Builder {
    /// A tube through the sections, from the bottom up, with a lid.
    fn limb(&mut self, sides: u16, centre: Vec2, tint: f32, sections: &[Section]) {
        let first = self.corners.len() as u16;
        for (level, &(z, radii, swing)) in sections.iter().enumerate() {
            let rise = if level + 1 == sections.len() { 0.9 } else { 0.0 };
            for side in 0..sides {
                let outward = Vec2::from_angle(TAU * (f32::from(side) + 0.5) / f32::from(sides));
                self.corners.push(Corner {
                    place: (centre + outward * Vec2::from(radii)).extend(z),
                    normal: outward.extend(rise).normalize(),
                    swing,
                    tint,
                });
            }
        }
        let levels = sections.len() as u16 - 1;
        for (level, side) in (0..levels).flat_map(|level| (0..sides).map(move |side| (level, side)))
        {
            let [a, b] = [side, (side + 1) % sides].map(|side| first + level * sides + side);
            self.indices.extend([a, b, b + sides, a, b + sides, a + sides]);
        }
        let top = first + levels * sides;
        self.indices.extend((1..sides - 1).flat_map(|side| [top, top + side, top + side + 1]));
    }

    fn facet(&mut self, places: [[f32; 3]; 3], normal: [f32; 3], tint: f32) {
        for place in places {
            self.indices.push(self.corners.len() as u16);
            self.corners.push(Corner {
                place: place.into(),
                normal: Vec3::from(normal).normalize(),
                swing: 0.0,
                tint,
            });
        }
    }

    fn finish(self, gpu: &Gpu) -> Shape {
        let buffer = |contents, usage| {
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: Some("agent shape"),
                contents,
                usage,
            })
        };
        Shape {
            corners: buffer(bytemuck::cast_slice(&self.corners), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&self.indices), wgpu::BufferUsages::INDEX),
            index_count: self.indices.len() as u32,
        }
    }
}

pub fn figure(gpu: &Gpu) -> Shape {
    let mut mesh = Builder::default();
    for side in [-1.0, 1.0] {
        mesh.limb(
            4,
            Vec2::new(0.0, 0.4 * side),
            -0.45,
            &[(0.0, [0.36, 0.3], 1.5 * side), (0.5, [0.55, 0.5], 0.0)],
        );
        mesh.limb(
            3,
            Vec2::new(0.0, 1.05 * side),
            -0.1,
            &[(0.45, [0.24, 0.2], -side), (0.81, [0.34, 0.3], 0.0)],
        );
    }
    mesh.limb(6, Vec2::ZERO, 0.0, &[(0.47, [0.62, 0.75], 0.0), (0.83, [0.66, 0.98], 0.0)]);
    mesh.limb(
        6,
        Vec2::new(0.1, 0.0),
        0.55,
        &[(0.84, [0.33, 0.3], 0.0), (0.93, [0.58, 0.52], 0.0), (1.0, [0.33, 0.3], 0.0)],
    );
    mesh.finish(gpu)
}

/// A wedge on the lid shows the heading.
pub fn cylinder(gpu: &Gpu) -> Shape {
    let mut mesh = Builder::default();
    mesh.limb(7, Vec2::ZERO, 0.0, &[(0.0, [1.0; 2], 0.0), (0.9, [1.0; 2], 0.0)]);
    mesh.facet([[1.0, 0.0, 0.92], [-0.2, 0.5, 0.92], [-0.2, -0.5, 0.92]], [0.0, 0.0, 1.0], 0.75);
    mesh.finish(gpu)
}

pub fn dart(gpu: &Gpu) -> Shape {
    let mut mesh = Builder::default();
    let (nose, spine) = ([2.8, 0.0, 0.3], [-1.2, 0.0, 0.45]);
    mesh.facet([nose, [-2.0, 1.5, 0.3], spine], [0.0, 0.25, 1.0], 0.12);
    mesh.facet([nose, spine, [-2.0, -1.5, 0.3]], [0.0, -0.25, 1.0], 0.12);
    mesh.finish(gpu)
}
