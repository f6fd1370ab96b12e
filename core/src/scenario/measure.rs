//! The `[measure]` table.

use glam::DVec2;

use super::{World, level_of_service::Scale, node::Node, node::unique_names};
use crate::{
    Result,
    input::limits,
    map::{Area, shape::clip},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// Seconds between two rows of the time series.
    pub interval: f64,
    pub lines: Vec<(String, [DVec2; 2])>,
    pub areas: Vec<(String, Area)>,
    /// The scale of each area's level of service.
    pub scales: Vec<Scale>,
    pub closest: bool,
    /// Seconds without progress after which an agent is stuck.
    pub stuck: Option<f64>,
    /// Metres a cell.
    pub heatmap: Option<f64>,
    /// Persons/m² above which the layer `exposure` counts the time.
    pub critical_density: f64,
    /// The seconds from which and until which the maps of density are sampled.
    pub window: [f64; 2],
}

/// About where Fruin's level of service F begins.
const CRITICAL_DENSITY: f64 = 2.0;

const ALWAYS: [f64; 2] = [0.0, 1e12];

impl Measure {
    pub(super) fn read(root: &Node, world: &World, warnings: &mut Vec<String>) -> Result<Self> {
        let Some(table) = root.get("measure") else {
            return Ok(Self {
                interval: 1.0,
                lines: Vec::new(),
                areas: Vec::new(),
                scales: Vec::new(),
                window: ALWAYS,
                closest: false,
                stuck: None,
                heatmap: None,
                critical_density: CRITICAL_DENSITY,
            });
        };
        let names = |key, kind| unique_names(&table.each(key, limits::PROBES, Ok)?, kind);
        let lines = table.each("lines", limits::PROBES, |probe| {
            let drawn = probe.require("line")?;
            let in_plan @ [from, to] = world.frame.segment(&drawn)?;
            if from.distance(to) < 1e-3 {
                return Err(probe.error("the line has no length"));
            }
            let frame = world.frame_under(&probe, &Area::strip(in_plan, 1e-3))?;
            let line = frame.segment(&drawn)?;
            (frame.room.map_or(Some(line), |room| clip(line, &room.ring())))
                .ok_or_else(|| drawn.error("it lies far outside its floor; `floor` names another"))
        })?;
        let areas = table.each("areas", limits::PROBES, |probe| {
            match world.region_under(&probe, warnings)? {
                area if area.within(&world.walkable).is_empty() => {
                    Err(probe.error("the area holds no walkable ground"))
                }
                area => Ok(area),
            }
        })?;
        let scale = |(probe, area): (&Node, &Area)| {
            let chart = area.inner_point().map_or(0, |point| world.atlas.index_at(point));
            let usual =
                if world.flight_of(chart).is_some() { Scale::Stairs } else { Scale::Walkway };
            Ok(probe
                .maybe("kind", |kind| kind.choice(&Scale::NAMES))?
                .map_or(usual, |index| Scale::ALL[index]))
        };
        let window = table.maybe("window", |window| match window.numbers("[from, until]")? {
            times @ [from, until] if 0.0 <= from && from < until => Ok(times),
            _ => Err(window.error("it must begin at 0 or later, and end after it begins")),
        })?;
        Ok(Self {
            scales: table
                .each("areas", limits::PROBES, Ok)?
                .iter()
                .zip(&areas)
                .map(scale)
                .collect::<Result<_>>()?,
            window: window.unwrap_or(ALWAYS),
            interval: table.number_or("interval", 1e-3..=limits::DURATION, 1.0)?,
            lines: names("lines", "line")?.into_iter().zip(lines).collect(),
            areas: names("areas", "area")?.into_iter().zip(areas).collect(),
            closest: table.maybe("closest", |flag| flag.flag())?.unwrap_or(false),
            stuck: table.maybe("stuck", |seconds| seconds.number(1.0..=limits::DURATION))?,
            heatmap: table.maybe("heatmap", |metres| metres.number(0.05..=1000.0))?,
            critical_density: table.number_or("critical_density", 0.1..=10.0, CRITICAL_DENSITY)?,
        })
    }
}
