//! A `[[signals]]` table: a region, such as a carriageway, that people enter only on green.

use super::{
    World,
    node::{Node, SECONDS},
};
use crate::{Result, input::limits, map::Area};

#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    pub area: Area,
    /// Seconds: from one green to the next, how long each lasts, and when one begins.
    pub cycle: f64,
    pub green: f64,
    pub offset: f64,
}

impl Signal {
    pub(super) fn read_all(
        root: &Node,
        world: &World,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        root.each("signals", limits::SIGNALS, |node| {
            let area = world.region_under(&node, warnings)?;
            if area.within(&world.walkable).is_empty() {
                return Err(node.error("the signal's region holds no walkable ground"));
            }
            let cycle = node.require("cycle")?.number(1.0..=limits::DURATION)?;
            let green = node.require("green")?.number(0.5..=cycle)?;
            // A wider road takes longer to cross.
            let [cycle, green] = [cycle, green].map(|seconds| seconds * world.frame.stretch);
            Ok(Self { area, cycle, green, offset: node.number_or("offset", SECONDS, 0.0)? })
        })
    }

    pub fn is_green_at(&self, time: f64) -> bool {
        (time - self.offset).rem_euclid(self.cycle) < self.green
    }
}
