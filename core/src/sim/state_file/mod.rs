//! A saved state as a file. docs/outputs.md describes the format.
//!
//! The agents, the counters and the measurements are stored by their meaning, so the engine may pack them differently in
//! the next release. A buffer that is stored as it is must keep its layout for as long as its name.

mod agents;
mod counters;
mod measurements;
mod sections;
mod sent;
mod version_1;

use std::{
    io::{self, Write},
    ops::Range,
    sync::Arc,
};

use agents::SavedAgent;
use counters::Counters;
use measurements::Measured;
use sections::{Damage, Sections, Writer};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    activity::Activity,
    buffers::{GAUGES, MOMENTS, STATES, TALLIES},
    population::{Block, Interventions, Population},
    scene::Basis,
    simulation::Elapsed,
    state::State,
};
use crate::{
    Result, Scenario,
    input::{Source, limits},
    scenario::Catalogue,
};

const VERSION: u32 = 2;
/// The names of the sections. The last three are followed by a number, or by a buffer's name.
const MANIFEST: &str = "manifest";
const COUNTERS: &str = "counters";
const MEASUREMENTS: &str = "measurements";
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
    doors_open: Vec<bool>,
    wall_reach: f64,
    /// Format 1 has none of the following.
    #[serde(default)]
    route_numbering: u64,
    #[serde(default)]
    sent_goals: sent::SavedGoals,
    /// The name of each number in the agents' column `activity`.
    #[serde(default)]
    activities: Vec<String>,
}

impl State {
    pub(crate) fn encode(&self, out: impl Write) -> io::Result<()> {
        let (scenario, blocks) = (&self.scenario, &self.population.blocks);
        let maps = scenario.map_sources();
        let sent = &self.population.interventions.sent;
        let manifest = serde_json::to_vec(&Manifest {
            throng: self.release.clone(),
            adapter: self.adapter.clone(),
            scenario: scenario.portable(true).map_err(io::Error::other)?.root,
            maps: maps.iter().map(|(path, _)| path.clone()).collect(),
            origin: scenario.world.frame.origin.into(),
            elapsed: self.elapsed.clone(),
            blocks: blocks.iter().map(|block| (block.slots.clone(), block.first_id)).collect(),
            interventions: self.population.interventions.clone(),
            sent_goals: sent::SavedGoals::of(sent),
            doors_open: self.basis.doors_open.clone(),
            wall_reach: self.basis.wall_reach,
            route_numbering: self.numbering,
            activities: Activity::ALL.iter().map(|activity| activity.name().into()).collect(),
        })?;
        let (gauges, moments) =
            (sections::items(&self.contents[GAUGES.0]), sections::items(&self.contents[MOMENTS.0]));
        let measured = Measured::read(&gauges, &moments, &measurements::CURRENT, scenario);
        let tallies = sections::items(&self.contents[TALLIES.0]);
        let counters = Counters::read(&tallies, &counters::CURRENT, scenario);

        let mut out = Writer::new(out, VERSION)?;
        out.add(MANIFEST, &manifest)?;
        out.add(COUNTERS, &serde_json::to_vec(&counters)?)?;
        out.add(MEASUREMENTS, &serde_json::to_vec(&measured)?)?;
        let slots = self.population.slots();
        let saved = agents::from_buffers(&self.contents, slots, scenario);
        agents::write_columns(&saved, &mut out)?;
        if scenario.has_states() {
            agents::write_states(&saved, &self.contents, &mut out)?;
        }
        sent::write_points(sent, &scenario.world.atlas, &mut out)?;
        for (index, (_, map)) in maps.iter().enumerate() {
            out.add(&format!("{MAP}{index}"), &map.bytes)?;
        }
        for (index, block) in blocks.iter().enumerate() {
            out.add(&format!("{STARTS}{index}"), &block.starts)?;
        }
        let is_stored = |name: &str| {
            [TALLIES.0, GAUGES.0, MOMENTS.0, STATES.0].contains(&name)
                || agents::BUFFERS.contains(&name)
        };
        for (name, bytes) in self.contents.iter().filter(|(name, _)| !is_stored(name)) {
            out.add(&format!("{BUFFER}{name}"), bytes)?;
        }
        out.finish()
    }

    pub(crate) fn decode(source: &Source, catalogue: Catalogue) -> Result<Self> {
        let damaged = |how: Damage| {
            source.error(format!("this saved state is damaged: {how}; save it again"))
        };
        let (version, body) = sections::checked(&source.bytes)
            .ok_or_else(|| damaged("it is cut short, or some bytes have changed".into()))?;
        if !(1..=VERSION).contains(&version) {
            return Err(source.error(format!(
                "this saved state has version {version}, and this throng reads versions 1 to {VERSION}; a later version needs a later throng"
            )));
        }
        let mut sections = Sections::unpack(body).map_err(|error| damaged(error.to_string()))?;
        let mut manifest: Manifest = json(&mut sections, MANIFEST).map_err(damaged)?;
        let map = |(index, path): (usize, &String)| {
            let bytes = sections.take_bytes(&format!("{MAP}{index}")).map_err(damaged)?;
            Ok(Arc::new(Source { path: path.into(), bytes }))
        };
        let maps = manifest.maps.iter().enumerate().map(map).collect::<Result<_>>()?;
        let scenario = Scenario::stored(&source.path, manifest.scenario.take(), maps, catalogue)?;
        Self::assemble(version, manifest, scenario, sections).map_err(damaged)
    }

    fn assemble(
        version: u32,
        manifest: Manifest,
        scenario: Scenario,
        mut sections: Sections,
    ) -> Result<Self, Damage> {
        let block = |(index, (slots, first_id))| {
            Ok(Block {
                slots,
                first_id,
                starts: sections.take(&format!("{STARTS}{index}"))?.into(),
            })
        };
        let blocks =
            manifest.blocks.into_iter().enumerate().map(block).collect::<Result<_, Damage>>()?;
        let mut population = Population { blocks, interventions: manifest.interventions };
        let mut elapsed = manifest.elapsed;
        elapsed.lines_since.resize(scenario.measure.lines.len(), 0.0);
        let fits = population.fits(&scenario)
            && scenario.world.frame.origin == manifest.origin.into()
            && manifest.doors_open.len() == scenario.doors.len()
            && elapsed.areas_since.len() == scenario.measure.areas.len()
            && (0.0..=limits::WORLD_SIDE * 4.0).contains(&manifest.wall_reach);
        if !fits {
            return Err("its crowd does not fit its scenario".into());
        }

        let (slots, time) =
            (population.slots(), elapsed.time_at(elapsed.steps, scenario.general["time_step"]));
        let ((agents, counters), activities): ((Vec<SavedAgent>, Counters), _) = match version {
            1 => (version_1::migrate(&mut sections, slots, time, &scenario)?, Activity::ALL.into()),
            _ => (
                (agents::read_columns(&mut sections)?, json(&mut sections, COUNTERS)?),
                manifest
                    .activities
                    .iter()
                    .map(|name| activity_named(name))
                    .collect::<Result<Vec<_>, _>>()?,
            ),
        };
        let mut contents = agents::to_buffers(&agents, &activities, slots, &scenario)?;
        if scenario.has_states() {
            contents.insert(STATES.0.into(), agents::read_states(&agents, slots, &mut sections)?);
        }
        contents
            .insert(TALLIES.0.into(), bytemuck::cast_slice(&counters.to_words(&scenario)?).into());

        let measured = match version {
            1 => version_1::measurements(&mut sections, &scenario)?,
            _ => json(&mut sections, MEASUREMENTS)?,
        };
        let (gauges, moments) = measured.to_buffers(&scenario)?;
        contents.insert(GAUGES.0.into(), bytemuck::cast_slice(&gauges).into());
        contents.insert(MOMENTS.0.into(), bytemuck::cast_slice(&moments).into());
        let sent = manifest.sent_goals.read(&mut sections, &agents, &scenario)?;
        population.interventions.redirects |= !sent.list.is_empty();
        population.interventions.sent = sent.into();
        let buffer = |(name, bytes): (String, _)| Some((name.strip_prefix(BUFFER)?.into(), bytes));
        contents.extend(sections.0.into_iter().filter_map(buffer));
        Ok(Self {
            scenario,
            population,
            elapsed,
            basis: Basis { doors_open: manifest.doors_open, wall_reach: manifest.wall_reach },
            numbering: manifest.route_numbering,
            adapter: manifest.adapter,
            release: manifest.throng,
            contents: Arc::new(contents),
        })
    }
}

fn json<T: serde::de::DeserializeOwned>(sections: &mut Sections, name: &str) -> Result<T, Damage> {
    serde_json::from_slice(&sections.take_bytes(name)?).map_err(|error| error.to_string())
}

fn activity_named(name: &str) -> Result<Activity, Damage> {
    let found = Activity::ALL.iter().copied().find(|activity| activity.name() == name);
    found.ok_or_else(|| format!("this release has no activity `{name}`"))
}
