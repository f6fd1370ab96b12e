//! The mesh of a person 1.7 m tall, in metres: x is ahead, y to the left and z up.
//!
//! Limbs begin inside the trunk, and how a ring moves follows from its height alone. So parts that
//! meet at rest meet in every pose.

use glam::{Vec2, Vec3};

use super::{
    meshes::{Builder, Corner, Section},
    names::{BAG, FOREARM, HAIR, LONG_HAIR, SHIN, SHOE, SKIN, SKIRT, STYLE_SHIFT, TOP, TROUSERS},
};

/// Heights of the joints.
const ANKLE: f32 = 0.07;
const KNEE: f32 = 0.48;
const HIP: f32 = 0.9;
const SHOULDER: f32 = 1.38;

/// A ring: its middle, its two radii, and its part.
type Ring = ([f32; 3], [f32; 2], u32);

#[derive(Clone, Copy)]
enum Limb {
    Trunk,
    Leg,
    Arm,
}

impl Limb {
    /// The shares of its foot's stride and lift that a ring at some height takes, and how far it
    /// comes forward with that lift.
    fn motion_at(self, z: f32) -> Vec3 {
        let down = ((HIP - z) / (HIP - ANKLE)).clamp(0.0, 1.0);
        let hanging = ((SHOULDER - z) / 0.64).max(0.0);
        match self {
            Self::Trunk => Vec3::ZERO,
            Self::Leg => {
                Vec3::new(down, down * down, 1.6 * (1.0 - (z - KNEE).abs() / 0.41).max(0.0))
            }
            Self::Arm => Vec3::new(-0.5 * hanging, 0.0, 0.0),
        }
    }
}

impl Builder {
    /// A leg or an arm is added on both sides.
    fn limb(&mut self, limb: Limb, sides: u16, rings: &[Ring]) {
        for &side in if matches!(limb, Limb::Trunk) { &[1.0][..] } else { &[-1.0, 1.0] } {
            let section = |&([x, y, z], radii, part): &Ring| -> Section {
                let motion = limb.motion_at(z).extend(side).to_array();
                (
                    Corner { place: Vec3::new(x, y * side, z), motion, part, ..Corner::default() },
                    Vec2::from(radii),
                )
            };
            self.tube(sides, &rings.iter().map(section).collect::<Vec<_>>());
        }
    }
}

#[rustfmt::skip]
pub(super) fn coarse() -> Builder {
    let mut mesh = Builder::default();
    mesh.limb(Limb::Leg, 4, &[([0.01, 0.085, 0.0], [0.08, 0.06], SHIN), ([0.0, 0.08, HIP], [0.12, 0.11], TROUSERS)]);
    mesh.limb(Limb::Arm, 3, &[([0.02, 0.235, 0.76], [0.045, 0.04], FOREARM), ([0.0, 0.16, 1.41], [0.08, 0.075], TOP)]);
    mesh.limb(Limb::Trunk, 6, &[([0.0, 0.0, 0.84], [0.125, 0.16], TOP), ([0.0, 0.0, 1.43], [0.125, 0.19], TOP)]);
    mesh.limb(Limb::Trunk, 6, &[
        ([0.02, 0.0, 1.42], [0.06, 0.055], SKIN), ([0.015, 0.0, 1.59], [0.115, 0.095], SKIN),
        ([0.0, 0.0, 1.71], [0.08, 0.07], HAIR),
    ]);
    mesh
}

#[rustfmt::skip]
pub(super) fn fine() -> Builder {
    let (mut mesh, only) = (Builder::default(), |style: u32, part: u32| part | style << STYLE_SHIFT);
    mesh.limb(Limb::Leg, 6, &[([0.045, 0.085, 0.0], [0.14, 0.05], SHOE), ([0.02, 0.085, ANKLE], [0.095, 0.048], SHOE)]);
    mesh.limb(Limb::Leg, 6, &[
        ([-0.01, 0.085, ANKLE], [0.046, 0.04], SHIN), ([-0.012, 0.085, 0.33], [0.068, 0.058], SHIN),
        ([0.005, 0.085, KNEE], [0.062, 0.055], SHIN),
    ]);
    mesh.limb(Limb::Leg, 6, &[([0.005, 0.085, KNEE], [0.07, 0.062], TROUSERS), ([0.0, 0.08, HIP], [0.11, 0.088], TROUSERS)]);
    mesh.limb(Limb::Trunk, 8, &[([0.0, 0.0, 0.8], [0.085, 0.14], TROUSERS), ([0.0, 0.0, 0.95], [0.11, 0.165], TROUSERS)]);
    mesh.limb(Limb::Trunk, 8, &[
        ([0.0, 0.0, 0.89], [0.125, 0.182], TOP), ([0.0, 0.0, 1.08], [0.11, 0.158], TOP),
        ([0.008, 0.0, 1.3], [0.128, 0.182], TOP), ([-0.005, 0.0, 1.41], [0.092, 0.19], TOP),
        ([-0.005, 0.0, 1.465], [0.055, 0.07], TOP),
    ]);
    mesh.limb(Limb::Arm, 5, &[
        ([0.045, 0.222, 0.72], [0.02, 0.012], SKIN), ([0.04, 0.225, 0.79], [0.045, 0.026], SKIN),
        ([0.03, 0.228, 0.86], [0.028, 0.026], SKIN),
    ]);
    mesh.limb(Limb::Arm, 5, &[([0.03, 0.228, 0.85], [0.035, 0.032], FOREARM), ([-0.012, 0.22, 1.12], [0.048, 0.042], FOREARM)]);
    mesh.limb(Limb::Arm, 5, &[
        ([-0.012, 0.22, 1.12], [0.054, 0.048], TOP), ([-0.005, 0.19, SHOULDER - 0.02], [0.064, 0.058], TOP),
        ([-0.005, 0.155, 1.425], [0.04, 0.04], TOP),
    ]);
    mesh.limb(Limb::Trunk, 8, &[
        ([0.0, 0.0, 1.44], [0.048, 0.048], SKIN), ([0.008, 0.0, 1.49], [0.05, 0.046], SKIN),
        ([0.026, 0.0, 1.515], [0.074, 0.058], SKIN), ([0.018, 0.0, 1.6], [0.098, 0.078], SKIN),
        ([0.012, 0.0, 1.67], [0.078, 0.064], SKIN),
    ]);
    mesh.limb(Limb::Trunk, 8, &[
        ([-0.03, 0.0, 1.535], [0.058, 0.062], HAIR), ([-0.004, 0.0, 1.625], [0.1, 0.088], HAIR),
        ([0.012, 0.0, 1.68], [0.092, 0.074], HAIR), ([0.005, 0.0, 1.715], [0.048, 0.04], HAIR),
    ]);
    let [hair, skirt, bag] = [only(LONG_HAIR, HAIR), only(SKIRT, TROUSERS), only(BAG, SHOE)];
    mesh.limb(Limb::Trunk, 6, &[([-0.085, 0.0, 1.34], [0.05, 0.1], hair), ([-0.03, 0.0, 1.63], [0.092, 0.096], hair)]);
    mesh.limb(Limb::Trunk, 8, &[([0.0, 0.0, 0.53], [0.21, 0.215], skirt), ([0.0, 0.0, 0.93], [0.118, 0.174], skirt)]);
    mesh.limb(Limb::Trunk, 6, &[
        ([-0.16, 0.0, 0.98], [0.075, 0.125], bag), ([-0.165, 0.0, 1.27], [0.085, 0.135], bag),
        ([-0.13, 0.0, 1.38], [0.05, 0.09], bag),
    ]);
    mesh
}
