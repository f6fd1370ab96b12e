//! A saved state as a file: a signature, the format's version, named sections in one deflate
//! stream, and a CRC-32 of all that. A section is its name and its bytes, each after its length.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
    ops::Range,
    sync::Arc,
};

use bytemuck::Pod;
use flate2::{Compression, CrcWriter, read::DeflateDecoder, write::DeflateEncoder};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    plans::Redirections,
    population::{Block, Interventions, Population},
    scene::Basis,
    simulation::Elapsed,
    state::State,
};
use crate::{
    Result, Scenario,
    gpu::Words,
    input::{STATE_SIGNATURE, Source, limits},
    scenario::Catalogue,
};

const VERSION: u32 = 1;
/// The names of the sections. The last three are followed by a number, or by a buffer's name.
const MANIFEST: &str = "manifest";
const WHEREABOUTS: &str = "whereabouts";
const REDIRECTIONS: &str = "redirections";
const MAP: &str = "map ";
const STARTS: &str = "starts ";
const BUFFER: &str = "buffer ";

#[derive(Serialize, Deserialize)]
struct Manifest {
    throng: String,
    adapter: String,
    /// With every parameter spelt out.
    scenario: Value,
    /// The paths by which it names the maps that the file holds.
    maps: Vec<String>,
    /// The zero of the positions.
    origin: [f64; 2],
    elapsed: Elapsed,
    /// Each group's slots, and its first id.
    blocks: Vec<(Range<u32>, u32)>,
    interventions: Interventions,
    /// Of the redirected agents' routes: their offset and their tidy length, and their maps.
    redirections: [u32; 2],
    redirection_maps: Vec<((u32, u64), u32)>,
    have_waypoints: bool,
    doors_open: Vec<bool>,
    wall_reach: f64,
    fingerprint: u32,
}

impl State {
    pub(crate) fn encode(&self, out: impl Write) -> io::Result<()> {
        let (scenario, blocks) = (&self.scenario, &self.population.blocks);
        let maps = scenario.map_sources();
        let Redirections { words, maps: routes, tidy_length, have_waypoints } =
            &*self.basis.redirections;
        let manifest = serde_json::to_vec(&Manifest {
            throng: self.release.clone(),
            adapter: self.adapter.clone(),
            scenario: scenario.portable(true).map_err(io::Error::other)?.root,
            maps: maps.iter().map(|(path, _)| path.clone()).collect(),
            origin: scenario.world.frame.origin.into(),
            elapsed: self.elapsed.clone(),
            blocks: blocks.iter().map(|block| (block.slots.clone(), block.first_id)).collect(),
            interventions: self.population.interventions.clone(),
            redirections: [words.start(), *tidy_length],
            redirection_maps: routes.clone().into_iter().collect(),
            have_waypoints: *have_waypoints,
            doors_open: self.basis.doors_open.clone(),
            wall_reach: self.basis.wall_reach,
            fingerprint: self.fingerprint,
        })?;
        let mut out = CrcWriter::new(out);
        out.write_all(&[STATE_SIGNATURE, &VERSION.to_le_bytes()].concat())?;
        let mut body = DeflateEncoder::new(out, Compression::fast());
        let mut section = |name: &str, bytes: &[u8]| {
            [name.as_bytes(), bytes].into_iter().try_for_each(|part| {
                body.write_all(&(part.len() as u64).to_le_bytes())
                    .and_then(|()| body.write_all(part))
            })
        };
        section(MANIFEST, &manifest)?;
        section(WHEREABOUTS, bytemuck::cast_slice(&self.basis.whereabouts))?;
        section(REDIRECTIONS, bytemuck::cast_slice(words.from(words.start())))?;
        for (index, (_, map)) in maps.iter().enumerate() {
            section(&format!("{MAP}{index}"), &map.bytes)?;
        }
        for (index, block) in blocks.iter().enumerate() {
            section(&format!("{STARTS}{index}"), bytemuck::cast_slice(&block.starts))?;
        }
        for (name, bytes) in self.contents.iter() {
            section(&format!("{BUFFER}{name}"), bytes)?;
        }
        let out = body.finish()?;
        let sum = out.crc().sum();
        let mut out = out.into_inner();
        out.write_all(&sum.to_le_bytes()).and_then(|()| out.flush())
    }

    pub(crate) fn decode(source: &Source, catalogue: Catalogue) -> Result<Self> {
        let damaged = |how: &dyn std::fmt::Display| {
            source.error(format!("this saved state is damaged: {how}; save it again"))
        };
        let (version, body) = checked(&source.bytes)
            .ok_or_else(|| damaged(&"it is cut short, or some bytes have changed"))?;
        if version != VERSION {
            return Err(source.error(format!(
                "this saved state has version {version}, and this throng reads version {VERSION}; a later version needs a later throng"
            )));
        }
        let mut sections = sections(body).map_err(|error| damaged(&error))?;
        let mut take =
            |name: &str| sections.remove(name).ok_or_else(|| damaged(&format!("it has no {name}")));
        let mut manifest: Manifest =
            serde_json::from_slice(&take(MANIFEST)?).map_err(|error| damaged(&error))?;
        let maps = (manifest.maps.into_iter().enumerate())
            .map(|(index, path)| {
                Ok(Arc::new(Source { path: path.into(), bytes: take(&format!("{MAP}{index}"))? }))
            })
            .collect::<Result<_>>()?;
        let scenario = Scenario::stored(&source.path, manifest.scenario, maps, catalogue)?;
        manifest.elapsed.lines_since.resize(scenario.measure.lines.len(), 0.0);
        let block = |(index, (slots, first_id))| {
            Ok(Block { slots, first_id, starts: items(&take(&format!("{STARTS}{index}"))?) })
        };
        let blocks = manifest.blocks.into_iter().enumerate().map(block).collect::<Result<_>>()?;
        let population = Population { blocks, interventions: manifest.interventions };
        let ([start, tidy_length], routes) = (manifest.redirections, manifest.redirection_maps);
        let (whereabouts, mut words) = (items(&take(WHEREABOUTS)?), Words::after(start));
        words.push(&items::<u32>(&take(REDIRECTIONS)?));
        let redirections = Redirections {
            words,
            maps: routes.into_iter().collect(),
            tidy_length,
            have_waypoints: manifest.have_waypoints,
        };
        let fits = population.fits(&scenario)
            && scenario.world.frame.origin == manifest.origin.into()
            && manifest.doors_open.len() == scenario.doors.len()
            && manifest.elapsed.areas_since.len() == scenario.measure.areas.len()
            && (0.0..=limits::WORLD_SIDE * 4.0).contains(&manifest.wall_reach);
        if !fits {
            return Err(damaged(&"its crowd does not fit its scenario"));
        }
        let buffer = |(name, bytes): (String, _)| Some((name.strip_prefix(BUFFER)?.into(), bytes));
        Ok(Self {
            scenario,
            population,
            elapsed: manifest.elapsed,
            basis: Basis {
                doors_open: manifest.doors_open,
                whereabouts,
                wall_reach: manifest.wall_reach,
                redirections: redirections.into(),
            },
            fingerprint: manifest.fingerprint,
            release: manifest.throng,
            adapter: manifest.adapter,
            contents: Arc::new(sections.into_iter().filter_map(buffer).collect()),
        })
    }
}

/// The version and the packed sections, if the sum is right.
fn checked(file: &[u8]) -> Option<(u32, &[u8])> {
    let ((summed, sum), mut crc) = (file.split_last_chunk()?, flate2::Crc::new());
    crc.update(summed);
    let (version, body) = summed.strip_prefix(STATE_SIGNATURE)?.split_first_chunk()?;
    (crc.sum().to_le_bytes() == *sum).then_some((u32::from_le_bytes(*version), body))
}

fn sections(packed: &[u8]) -> io::Result<BTreeMap<String, Vec<u8>>> {
    let mut body = DeflateDecoder::new(packed).take(limits::STATE_BYTES);
    let mut part = || {
        let (mut length, mut bytes) = (Vec::new(), Vec::new());
        body.by_ref().take(8).read_to_end(&mut length)?;
        let Ok(length) = length.try_into().map(u64::from_le_bytes) else { return Ok(None) };
        match body.by_ref().take(length).read_to_end(&mut bytes)? as u64 == length {
            true => Ok(Some(bytes)),
            false => Err(io::Error::from(io::ErrorKind::UnexpectedEof)),
        }
    };
    let mut sections = BTreeMap::new();
    while let Some(name) = part()? {
        sections.insert(String::from_utf8_lossy(&name).into(), part()?.unwrap_or_default());
    }
    Ok(sections)
}

fn items<T: Pod>(bytes: &[u8]) -> Arc<[T]> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}
