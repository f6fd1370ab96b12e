//! Fruin's (1971) levels of service.

use glam::Vec3;

/// Level F is split at 5 persons/m², the usual limit for a standing crowd; anything denser is a crush.
pub const LEVELS: [&str; 7] = ["A", "B", "C", "D", "E", "F", "crush"];

/// People put up with less room on stairs than on a walkway, and with less still while they wait.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Walkway,
    Stairs,
    Queue,
}

impl Scale {
    pub const ALL: [Self; 3] = [Self::Walkway, Self::Stairs, Self::Queue];
    pub const NAMES: [&str; 3] = ["walkway", "stairs", "queue"];

    /// The least m² a person at each level from A to F. Level E of a queue reaches to a crush.
    pub const fn spaces(self) -> [f32; 6] {
        match self {
            Self::Walkway => [3.25, 2.32, 1.39, 0.93, 0.46, 0.2],
            Self::Stairs => [1.86, 1.39, 0.93, 0.65, 0.37, 0.2],
            Self::Queue => [1.21, 0.93, 0.65, 0.28, 0.2, 0.2],
        }
    }

    /// The same as persons/m², for the shaders.
    pub const fn densities(self) -> [Vec3; 2] {
        let [a, b, c, d, e, f] = self.spaces();
        [Vec3::new(1.0 / a, 1.0 / b, 1.0 / c), Vec3::new(1.0 / d, 1.0 / e, 1.0 / f)]
    }

    pub fn level_at(self, density: f64) -> &'static str {
        LEVELS[self.spaces().iter().filter(|&&space| density * f64::from(space) > 1.0).count()]
    }
}
