//! The rules that the two pedestrian models share, by brute force.

use glam::DVec2;

use crate::{scenario::Values, sim::tests::Body};

/// What an agent has in front of it.
pub struct Ahead<'a> {
    own: &'a Body,
    params: &'a Values,
    /// Those in front, each with its offset, as their neighbour records show them.
    others: Vec<(DVec2, Body)>,
}

impl<'a> Ahead<'a> {
    pub fn new(own: &'a Body, near: &[(DVec2, Body)], params: &'a Values) -> Self {
        let shown = |&(offset, other): &(DVec2, Body)| {
            (offset, Body { aim: (other.aim * 127.0).round() / 127.0, ..other })
        };
        let others = near.iter().filter(|(offset, _)| own.aim.dot(*offset) > 0.0).map(shown);
        Self { own, params, others: others.collect() }
    }

    fn going_its_way(&self, does: bool) -> impl Iterator<Item = &(DVec2, Body)> {
        self.others.iter().filter(move |(_, other)| (self.own.aim.dot(other.aim) > 0.3) == does)
    }

    fn gap(&self, (offset, other): &(DVec2, Body)) -> f64 {
        offset.length() - self.own.radius - other.radius
    }

    /// Its aim, turned for the nearest who comes toward it within `range`.
    pub fn direction(&self, range: f64) -> DVec2 {
        let aim = self.own.aim;
        let oncoming = (self.others.iter()).filter(|(offset, other)| {
            aim.perp_dot(*offset).abs() < 0.5 && aim.dot(other.aim) < -0.3
        });
        let urgency =
            oncoming.map(|(offset, _)| 1.0 - aim.dot(*offset) / range).fold(0.0, f64::max);
        DVec2::from_angle(-self.params["keep_right"] * urgency).rotate(aim)
    }

    pub fn opposition(&self) -> f64 {
        let closeness = |other| (2.0 - self.gap(other) / 0.2).min(1.0);
        self.going_its_way(false).map(closeness).fold(0.0, f64::max)
    }

    pub fn urged(&self, speed: f64) -> f64 {
        let weighted = |(offset, other): &(DVec2, Body)| {
            (1.0 - offset.distance_squared(self.own.aim)).max(0.0)
                * DVec2::new(other.velocity.dot(other.aim), 1.0)
        };
        let [speeds, weights] = self.going_its_way(true).map(weighted).sum::<DVec2>().to_array();
        let faster = ((speeds / weights.max(1e-6)).min(self.own.speed) - speed).max(0.0);
        (speed + self.params["keep_up"] * weights.min(1.0) * faster)
            .max(self.params["squeeze"] * self.opposition() * self.own.speed)
    }

    pub fn behind_leader(&self, velocity: DVec2) -> DVec2 {
        let (aim, time_gap) = (self.own.aim, self.params["time_gap"]);
        let headway = |seen @ (offset, other): &(DVec2, Body)| {
            let aside = aim.perp_dot(*offset).abs() / (self.own.radius + other.radius);
            let in_line = ((0.65 - aside) / 0.25).min(1.0);
            let opening = other.velocity.dot(other.aim) * aim.dot(other.aim) * time_gap;
            let usable =
                self.gap(seen) + self.params["keep_up"] * (opening - self.gap(seen)).max(0.0);
            (in_line > 0.0 && (aim + other.aim).dot(*offset) > 0.0 && time_gap > 0.0)
                .then(|| (offset.normalize(), usable.max(0.0) / in_line))
        };
        let leader =
            self.going_its_way(true).filter_map(headway).min_by(|a, b| a.1.total_cmp(&b.1));
        leader.map_or(velocity, |(toward, headway)| {
            velocity - toward * (velocity.dot(toward) - headway / time_gap).max(0.0)
        })
    }
}
