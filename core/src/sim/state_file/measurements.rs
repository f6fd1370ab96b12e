//! What the lines and areas of a saved state have measured, and the closest gap between two bodies.

use serde::{Deserialize, Serialize};

use super::sections::Damage;
use crate::{
    Scenario,
    sim::{constants as now, records::Moment},
};

#[derive(Serialize, Deserialize)]
pub struct Measured {
    /// Metres.
    closest_gap: Option<f64>,
    lines: Vec<Line>,
    areas: Vec<Area>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    forward: u64,
    back: u64,
    /// At some moments so far: the ticks taken, the seconds, and the crossings forward and back.
    history: Vec<[f32; 4]>,
}

#[derive(Serialize, Deserialize)]
struct Area {
    /// Sums over the ticks: of the agents in it, and of their speeds in metres a second.
    agents: u64,
    speeds: f64,
}

/// How a release keeps these in its gauges and its moments.
pub struct Layout {
    /// The gauge of the closest gap, which holds `widest_gap` less that gap in units of `gap_step`.
    pub closest: usize,
    pub widest_gap: f64,
    pub gap_step: f64,
    /// The first of two gauges for each line, and then for each area.
    pub probes: usize,
    pub speed_units: f64,
    /// Each doubling of the ticks has 2 to this power of a line's moments.
    pub moment_bits: u32,
}

pub const CURRENT: Layout = Layout {
    closest: now::CLOSEST,
    widest_gap: now::FARTHEST,
    gap_step: now::RADIUS_STEP,
    probes: now::PROBES,
    speed_units: now::SPEED_UNITS,
    moment_bits: now::MOMENT_BITS,
};

impl Layout {
    /// Moments are spaced as floats are.
    fn ticks_at(&self, row: usize) -> f32 {
        f32::from_bits(1_f32.to_bits() + ((row as u32) << (23 - self.moment_bits)))
    }

    fn row_of(&self, ticks: f32) -> usize {
        (ticks.to_bits().saturating_sub(1_f32.to_bits()) >> (23 - self.moment_bits)) as usize
    }

    fn moments_a_line(&self) -> usize {
        32 << self.moment_bits
    }
}

impl Measured {
    /// `None` if there are too few gauges or moments.
    pub fn read(
        gauges: &[u64],
        moments: &[Moment],
        layout: &Layout,
        scenario: &Scenario,
    ) -> Option<Self> {
        let (lines, areas) = (scenario.measure.lines.len(), scenario.measure.areas.len());
        let (probes, _) = gauges.get(layout.probes..)?.get(..2 * (lines + areas))?.as_chunks();
        let line = |(index, &[forward, back]): (usize, &[u64; 2])| {
            let own = moments.chunks_exact(layout.moments_a_line()).nth(index)?.iter().enumerate();
            let noted = own.filter(|(_, moment)| moment.time != 0.0);
            let history =
                noted.map(|(row, it)| [layout.ticks_at(row), it.time, it.forward, it.back]);
            Some(Line { forward, back, history: history.collect() })
        };
        let area = |&[agents, speeds]: &[u64; 2]| Area {
            agents,
            speeds: speeds as f64 / layout.speed_units,
        };
        let closest = Some(gauges[layout.closest]).filter(|&gauge| gauge != 0);
        Some(Self {
            closest_gap: closest.map(|gauge| (layout.widest_gap - gauge as f64) * layout.gap_step),
            lines: probes[..lines].iter().enumerate().map(line).collect::<Option<_>>()?,
            areas: probes[lines..].iter().map(area).collect(),
        })
    }

    /// The contents of `GAUGES` and of `MOMENTS`.
    pub fn to_buffers(&self, scenario: &Scenario) -> Result<(Vec<u64>, Vec<Moment>), Damage> {
        if (self.lines.len(), self.areas.len())
            != (scenario.measure.lines.len(), scenario.measure.areas.len())
        {
            return Err("its measurements do not fit its scenario".into());
        }
        let mut gauges = vec![0; CURRENT.probes];
        gauges[CURRENT.closest] = self
            .closest_gap
            .map_or(0, |gap| (CURRENT.widest_gap - gap / CURRENT.gap_step).round() as u64);
        gauges.extend(self.lines.iter().flat_map(|line| [line.forward, line.back]));
        let sums = |area: &Area| [area.agents, (area.speeds * CURRENT.speed_units).round() as u64];
        gauges.extend(self.areas.iter().flat_map(sums));
        let mut moments = vec![Moment::default(); self.lines.len() * CURRENT.moments_a_line()];
        for (own, line) in moments.chunks_mut(CURRENT.moments_a_line()).zip(&self.lines) {
            for &[ticks, time, forward, back] in &line.history {
                own[CURRENT.row_of(ticks).min(own.len() - 1)] = Moment { time, forward, back };
            }
        }
        Ok((gauges, moments))
    }
}
