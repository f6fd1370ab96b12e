//! A `[[zones]]` table: a region of a floor that slows people, or is one-way.

use glam::DVec2;

use super::{atlas::Atlas, flight::Join, frame::Frame, node::Node};
use crate::{
    Result,
    input::limits,
    map::Area,
    route::{Traffic, Traversal},
};

#[derive(Clone, Debug)]
pub struct Zone {
    pub chart: usize,
    /// In the plan, less what a later zone covers.
    pub area: Area,
    pub traversal: Traversal,
}

/// What zones are laid on.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub frame: Frame,
    pub atlas: &'a Atlas,
    pub joins: &'a [Join],
    /// The charts from this one on are flights.
    pub first_flight: usize,
}

/// Metres that a zone keeps from the ends of flights, so that its corners lie on one floor.
const CLEAR_OF_JOINS: f64 = 0.05;

impl Zone {
    pub(super) fn read_all(
        root: &Node,
        site: Site,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let mut zones =
            root.each("zones", limits::ZONES, |node| Self::read(&node, site, warnings))?;
        for later in (0..zones.len()).rev() {
            let (earlier, [zone, ..]) = zones.split_at_mut(later) else { continue };
            let is_met = |other: &&mut Self| {
                let bounds = other.area.bounds().zip(zone.area.bounds());
                other.chart == zone.chart && bounds.is_some_and(|(a, b)| a.touches(b))
            };
            earlier
                .iter_mut()
                .filter(is_met)
                .for_each(|other| other.area = other.area.minus(&zone.area));
        }
        Ok(zones)
    }

    fn read(node: &Node, site: Site, warnings: &mut Vec<String>) -> Result<Self> {
        let chart = site.atlas.chart_named_in(node, 0)?;
        if chart >= site.first_flight {
            return Err(node.error("a zone lies on a floor; a flight has speeds of its own"));
        } else if node.get("pace").or(node.get("one_way")).is_none() {
            return Err(node.error("needs `pace` or `one_way`, or both"));
        }
        let axis = node.maybe("one_way", |direction| {
            let vector = DVec2::from(direction.numbers("[dx, dy]")?);
            vector.try_normalize().ok_or_else(|| direction.error("a direction cannot be zero"))
        })?;
        let traversal = Traversal {
            axis: axis.unwrap_or_default(),
            paces: [node.number_or("pace", 0.05..=1.0, 1.0)?; 2],
            traffic: if axis.is_some() { Traffic::OneWay } else { Traffic::BothWays },
            toll: None,
        };
        let (area, own) = (site.frame.region(node, warnings)?, &site.atlas.charts[chart]);
        if area.within(&own.ground).is_empty() {
            return Err(node.error("the zone holds no walkable ground"));
        }
        Ok(Self::on(chart, area, traversal, site))
    }

    /// `area` is in the plan. The zone gets the part of it that the chart's mesh can be cut along.
    pub(super) fn on(chart: usize, area: Area, traversal: Traversal, site: Site) -> Self {
        let joins = site.joins.iter().filter(|join| [join.floor, join.flight].contains(&chart));
        let thresholds: Vec<_> =
            joins.map(|join| Area::strip(join.line(), CLEAR_OF_JOINS)).collect();
        let area = area
            .confined_to(Some(site.atlas.charts[chart].bounds))
            .minus(&Area::union(&thresholds));
        Self { chart, area, traversal }
    }

    /// Adds it to zones that do not overlap, and keeps them so. Where it covers one of them, that part
    /// becomes a zone which is walked as `combine` says.
    pub(super) fn lay_over(
        mut self,
        zones: &mut Vec<Self>,
        combine: impl Fn(Traversal) -> Traversal,
    ) {
        let (whole, mut covered) = (self.area.clone(), Vec::new());
        for zone in zones.iter_mut().filter(|zone| zone.chart == self.chart) {
            let shared = whole.within(&zone.area);
            if !shared.is_empty() {
                self.area = self.area.minus(&zone.area);
                zone.area = zone.area.minus(&whole);
                covered.push(Self {
                    chart: zone.chart,
                    area: shared,
                    traversal: combine(zone.traversal),
                });
            }
        }
        zones.extend(covered.into_iter().chain([self]));
        zones.retain(|zone| !zone.area.is_empty());
    }
}
