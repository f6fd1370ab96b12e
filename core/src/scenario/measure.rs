//! The `[measure]` table.

use glam::DVec2;

use super::{World, node::Node, node::unique_names};
use crate::{
    Result,
    input::limits,
    map::{Area, shape::clip},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// Seconds a row of the time series.
    pub interval: f64,
    pub lines: Vec<(String, [DVec2; 2])>,
    pub areas: Vec<(String, Area)>,
    pub closest: bool,
    /// Seconds without progress after which an agent is stuck.
    pub stuck: Option<f64>,
    /// Metres a cell.
    pub heatmap: Option<f64>,
    /// Persons/m² above which the layer `exposure` counts the time.
    pub critical_density: f64,
}

/// About where Fruin's level of service F begins.
const CRITICAL_DENSITY: f64 = 2.0;

impl Measure {
    pub(super) fn read(root: &Node, world: &World, warnings: &mut Vec<String>) -> Result<Self> {
        let Some(table) = root.get("measure") else {
            return Ok(Self {
                interval: 1.0,
                lines: Vec::new(),
                areas: Vec::new(),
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
        Ok(Self {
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
