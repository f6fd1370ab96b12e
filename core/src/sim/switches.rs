//! What every shader of a simulation may test, to leave out what the scenario does not use.

use super::constants::SHARED;
use crate::{gpu::Shader, tuning};

/// Shaders know each field as a constant, in capitals.
macro_rules! switches {
    ($($(#[$doc:meta])+ $name:ident,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub struct Switches { $($(#[$doc])+ pub $name: bool,)* }

        impl Switches {
            fn apply(self, shader: Shader) -> Shader {
                shader$(.defining(&stringify!($name).to_uppercase(), &self.$name))*
            }
        }
    };
}

switches! {
    /// The east edge joins the west.
    wrap_x,
    /// The north edge joins the south.
    wrap_y,
    /// The agents' grid is a spatial hash.
    hashed,
    /// Some solid bodies are much larger than the rest, and have a grid of their own.
    large_bodies,
    /// Bodies cannot overlap.
    solid,
    /// The model decides on a velocity, which the engine approaches from tick to tick.
    relaxes,
    /// Each agent has a list of its nearest neighbours.
    listed,
    /// Agents who stand among others who stand are left out of deciding and moving.
    sleeps,
    /// Any number of agents can end up in one cell.
    clumps,
    /// There are walls.
    walled,
    /// The only walls are the sides of a rectangle.
    boxed,
    /// A wall can stand between two agents.
    occluded,
    /// There are floors or flights besides the ground.
    floors,
    /// Some ground is slow, or one-way.
    zones,
    /// The navigation mesh is a layered one: it has floors, zones or tolls.
    layered,
    /// There are lifts or trains.
    carriers,
    /// There are lifts.
    lifts,
    /// Some stage is a service.
    services,
    /// Some draw, wait or source is given by a table.
    tabulated,
    /// There are barriers: signals, one-way zones, escalators, or flights and doors that a group avoids.
    barriers,
    /// There are routes, and a signal or a door that is closed at some time.
    doorways,
    /// Some agents may not know that a door has closed.
    uninformed,
    /// Some bodies are compressed in a crowd.
    urgent,
    /// Some people walk in parties.
    parties,
    /// Some region is filled toward a point.
    audiences,
    /// Some group has a journey.
    goals,
    /// Some journey is more than one stage with one goal.
    journeys,
    /// Some goal is the agent's own: it depends on its start, or a program gave it.
    own_goals,
    /// Some goal is a region other than a box.
    polygon_goals,
    /// Some agents stand at times: before they set out, at a waypoint, or at their goal.
    standers,
    /// Some goal has a planned route.
    routed,
    /// Some group heeds the crowd when it chooses its way.
    guided,
    /// The crowd field is a spatial hash.
    field_hashed,
    /// The model gives some group its direction.
    steered,
    /// Some agents go by sight, and follow the walls that are in their way.
    wall_following,
    /// They pass on a side drawn at random.
    random_side,
    /// The tag in a priority is the group, and not the id.
    tags_group,
    /// Neighbour records hold the velocity.
    shows_velocity,
    /// Neighbour records hold the heading, and not the direction of the intent.
    shows_heading,
}

/// All that the shaders of one simulation are given.
#[derive(Clone, PartialEq)]
pub struct Specialisation {
    pub switches: Switches,
    /// The declaration of the model's `params`.
    pub params: String,
    /// The declaration of `settings_of(group)`.
    pub settings: String,
}

impl Specialisation {
    pub fn apply(&self, shader: Shader) -> Shader {
        let tuned =
            tuning::ALL.iter().fold(shader, |shader, (name, value)| shader.defining(name, value));
        (self.switches.apply(tuned).sharing(SHARED))
            .declaring("drift", "fn drift() -> f32 { return clock.drift; }".into())
            .declaring("params", self.params.clone())
            .declaring("settings_of", self.settings.clone())
    }
}
