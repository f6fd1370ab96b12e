//! The samples of the `PointInstancer`.
//!
//! Its arrays must keep their length, or importers stop the animation. So each agent gets an instance for as long as
//! it is present, and instances without an agent are invisible. A later agent of the same group takes a free one, so
//! the arrays are only as long as the largest crowd at one time.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufReader, BufWriter, Read, Seek, Write},
    path::Path,
};

use bytemuck::{Pod, Zeroable};
use glam::DVec2;

use super::syntax::{integer, tuple, write_list};
use crate::{Agent, render::export::BODY_RADIUS};

/// One instance in one frame.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Sample {
    position: [f32; 3],
    /// Radians from east.
    heading: f32,
    radius: f32,
    /// `NOBODY` while it is invisible.
    id: i32,
}

const NOBODY: i32 = -1;

pub struct Crowd {
    /// Each frame as its number, the number of its samples, and those.
    spool: BufWriter<File>,
    frames: Option<[u64; 2]>,
    origin: DVec2,
    /// For each instance: its latest sample, its first, and its group.
    latest: Vec<Sample>,
    first: Vec<Sample>,
    groups: Vec<usize>,
    /// The instance of each agent of the last frame, by id; and each group's free ones.
    taken: BTreeMap<u32, usize>,
    free: Vec<Vec<usize>>,
    /// Some instance has stood for agents of different sizes.
    has_changed_size: bool,
}

impl Crowd {
    pub fn new(folder: &Path, groups: usize, origin: DVec2) -> io::Result<Self> {
        Ok(Self {
            spool: BufWriter::new(tempfile::tempfile_in(folder)?),
            frames: None,
            origin,
            latest: Vec::new(),
            first: Vec::new(),
            groups: Vec::new(),
            taken: BTreeMap::new(),
            free: vec![Vec::new(); groups],
            has_changed_size: false,
        })
    }

    /// The first and the last.
    pub fn frames(&self) -> [u64; 2] {
        self.frames.unwrap_or_default()
    }

    /// Nobody is present in the frames that are left out.
    pub fn add_frame<'a>(
        &mut self,
        frame: u64,
        agents: impl Iterator<Item = &'a Agent>,
    ) -> io::Result<()> {
        match self.frames {
            Some([_, last]) if last + 1 < frame => self.add(last + 1, &mut std::iter::empty())?,
            _ => {}
        }
        self.add(frame, &mut { agents })
    }

    fn add(&mut self, frame: u64, agents: &mut dyn Iterator<Item = &Agent>) -> io::Result<()> {
        let mut earlier = std::mem::take(&mut self.taken);
        for agent in agents {
            let [x, y] = (DVec2::from(agent.position) - self.origin).as_vec2().to_array();
            let sample = Sample {
                position: [x, y, agent.height as f32],
                heading: DVec2::from(agent.heading).to_angle() as f32,
                radius: agent.radius as f32,
                id: agent.id.cast_signed(),
            };
            let known = earlier.remove(&agent.id).or_else(|| self.free[agent.group].pop());
            let instance = known.unwrap_or_else(|| {
                self.latest.push(sample);
                self.first.push(Sample { id: NOBODY, ..sample });
                self.groups.push(agent.group);
                self.groups.len() - 1
            });
            self.has_changed_size |= self.latest[instance].radius != sample.radius;
            self.latest[instance] = sample;
            self.taken.insert(agent.id, instance);
        }
        // These stay where they were for this frame, so that nothing visible is interpolated toward the next agent.
        for instance in earlier.into_values() {
            self.latest[instance].id = NOBODY;
            self.free[self.groups[instance]].push(instance);
        }
        self.frames = Some([self.frames.map_or(frame, |[first, _]| first), frame]);
        self.spool.write_all(bytemuck::bytes_of(&[frame, self.latest.len() as u64]))?;
        self.spool.write_all(bytemuck::cast_slice(&self.latest))
    }

    /// Writes the attributes.
    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let Self { spool, first, groups, has_changed_size, .. } = self;
        let mut spool = Spool { file: spool.into_inner()?, first: &first };
        write!(out, "        int[] protoIndices = ")?;
        write_list(out, groups, integer)?;
        spool.write_samples(out, "point3f[] positions", |text, samples| {
            write_list(text, samples, |text, it| tuple(text, it.position.map(f64::from)))
        })?;
        spool.write_samples(out, "quath[] orientations", |text, samples| {
            write_list(text, samples, |text, it| {
                let (sin, cos) = (f64::from(it.heading) / 2.0).sin_cos();
                tuple(text, [cos, 0.0, 0.0, sin]);
            })
        })?;
        let scales = |text: &mut Vec<u8>, samples: &[Sample]| {
            write_list(text, samples, |text, it| {
                let width = f64::from(it.radius) / BODY_RADIUS;
                tuple(text, [width, width, width.sqrt()]);
            })
        };
        if has_changed_size {
            spool.write_samples(out, "float3[] scales", scales)?;
        } else {
            let mut text = b"\n        float3[] scales = ".to_vec();
            scales(&mut text, &first).and_then(|()| out.write_all(&text))?;
        }
        spool.write_samples(out, "int64[] invisibleIds", |text, samples| {
            let hidden = samples.iter().enumerate().filter(|(_, it)| it.id == NOBODY);
            write_list(text, hidden.map(|(instance, _)| instance), integer)
        })?;
        write!(out, "\n        int[] primvars:agent_id (interpolation = \"vertex\")")?;
        spool.write_samples(out, "int[] primvars:agent_id", |text, samples| {
            write_list(text, samples.iter().map(|it| it.id), integer)
        })?;
        writeln!(out)
    }
}

struct Spool<'a> {
    file: File,
    /// What an instance holds in the frames before its first agent.
    first: &'a [Sample],
}

impl Spool<'_> {
    /// Whole numbers are not interpolated, so of those only the samples that differ from the last are written.
    fn write_samples(
        &mut self,
        out: &mut impl Write,
        attribute: &str,
        write: impl Fn(&mut Vec<u8>, &[Sample]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.file.rewind()?;
        let (mut frames, mut samples) = (BufReader::new(&self.file), self.first.to_vec());
        let (mut header, mut text, mut last) = ([0_u64; 2], Vec::new(), Vec::new());
        writeln!(out, "\n        {attribute}.timeSamples = {{")?;
        while !io::BufRead::fill_buf(&mut frames)?.is_empty() {
            frames.read_exact(bytemuck::bytes_of_mut(&mut header))?;
            let [frame, count] = header;
            frames.read_exact(bytemuck::cast_slice_mut(&mut samples[..count as usize]))?;
            text.clear();
            write(&mut text, &samples)?;
            if !attribute.starts_with("int") || text != last {
                write!(out, "            {frame}: ")?;
                out.write_all(&text).and_then(|()| out.write_all(b",\n"))?;
                std::mem::swap(&mut text, &mut last);
            }
        }
        write!(out, "        }}")
    }
}
