//! The shapes of agents. x is ahead and y to the left, in radii; z is up, in body heights. `figure` has
//! the people, in metres.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use wgpu::util::DeviceExt;

use super::names::Pose;
use crate::gpu::{Gpu, Owned};

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct Corner {
    pub place: Vec3,
    pub normal: Vec3,
    /// How it moves with a foot; see shaders/render/figures.wgsl.
    pub motion: [f32; 4],
    /// What it is part of; or for a shape that is no figure, how much paler it is, in hundredths.
    pub part: u32,
}

pub const CORNER_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Corner>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Uint32],
};

pub const POSE_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Pose>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![4 => Float32x3, 5 => Uint32, 6 => Uint32x4, 7 => Uint32x4, 8 => Uint32],
};

pub struct Shape {
    pub corners: Owned<wgpu::Buffer>,
    pub indices: Owned<wgpu::Buffer>,
    pub index_count: u32,
}

impl Shape {
    pub fn bind(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.corners.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
    }
}

#[derive(Default)]
pub(super) struct Builder {
    pub corners: Vec<Corner>,
    pub indices: Vec<u16>,
}

/// One ring of a tube: its middle, and its radii along x and y.
pub(super) type Section = (Corner, Vec2);

impl Builder {
    /// A tube through the sections, from the bottom up, with a lid.
    pub fn tube(&mut self, sides: u16, sections: &[Section]) {
        let first = self.corners.len() as u16;
        for (level, &(middle, radii)) in sections.iter().enumerate() {
            let (below, above) = (sections[level.saturating_sub(1)], sections.get(level + 1));
            let rise = above.map_or(0.9, |above| {
                0.5 * (below.1 - above.1).element_sum() / (above.0.place.z - below.0.place.z)
            });
            for side in 0..sides {
                let outward = Vec2::from_angle(TAU * (f32::from(side) + 0.5) / f32::from(sides));
                self.corners.push(Corner {
                    place: middle.place + (outward * radii).extend(0.0),
                    normal: outward.extend(rise).normalize(),
                    ..middle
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

    fn facet(&mut self, places: [[f32; 3]; 3], normal: [f32; 3], part: u32) {
        for place in places {
            self.indices.push(self.corners.len() as u16);
            self.corners.push(Corner {
                place: place.into(),
                normal: Vec3::from(normal).normalize(),
                motion: [0.0; 4],
                part,
            });
        }
    }

    pub fn finish(self, gpu: &Gpu) -> Shape {
        let buffer = |contents, usage| {
            Owned::new(gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: Some("agent shape"),
                contents,
                usage,
            }))
        };
        Shape {
            corners: buffer(bytemuck::cast_slice(&self.corners), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&self.indices), wgpu::BufferUsages::INDEX),
            index_count: self.indices.len() as u32,
        }
    }
}

/// A person with neither limbs nor a pose: narrow feet, wide shoulders and a paler head.
pub(super) fn pawn() -> Builder {
    let mut mesh = Builder::default();
    let rings = [(0.0, [0.5, 0.65], 0), (0.8, [0.85, 1.35], 0), (1.0, [0.45, 0.4], 25)];
    let section = |(z, radii, part)| {
        (Corner { place: Vec3::Z * z, part, ..Corner::default() }, Vec2::from(radii))
    };
    mesh.tube(4, &rings.map(section));
    mesh
}

pub(super) fn dart() -> Builder {
    let mut mesh = Builder::default();
    let (nose, spine) = ([2.8, 0.0, 0.3], [-1.2, 0.0, 0.45]);
    mesh.facet([nose, [-2.0, 1.5, 0.3], spine], [0.0, 0.25, 1.0], 12);
    mesh.facet([nose, spine, [-2.0, -1.5, 0.3]], [0.0, -0.25, 1.0], 12);
    mesh
}
