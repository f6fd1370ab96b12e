//! Lifts and trains: the cars, which the shaders move, and the lifts' shafts.

use glam::DVec2;

use super::{
    look::Rgb,
    scenery::{Canvas, DOOR, strokes},
};
use crate::{
    map::{Area, Solid, SolidKind},
    scenario::{World, carrier::Carrier},
};

const STEEL: Rgb = [86, 96, 108];
const DOORWAY: Rgb = [38, 42, 50];
const CAR: Rgb = [58, 134, 200];
/// Metres: the height of a train, of its doors, of a lift's car and of its sides; and the thickness of its parts.
const TRAIN_HEIGHT: f64 = 3.2;
const DOOR_HEIGHT: f64 = 2.1;
const CAR_HEIGHT: f64 = 2.3;
const SIDE_HEIGHT: f64 = 0.9;
const PANEL: f64 = 0.05;

impl Canvas {
    /// A post at each corner of a shaft, and a line at each door.
    pub(super) fn landings(&mut self, world: &World) {
        let (carriers, charts) = (&world.carriers, &world.atlas.charts);
        for landing in &carriers.landings {
            self.strokes.extend(strokes(
                &landing.door.map(|end| end + charts[landing.chart].shift),
                DOOR,
                0.9,
                2.5,
            ));
        }
        for (lift, _) in carriers.lifts() {
            let [lowest, highest] = [lift.landings.start, lift.landings.end - 1]
                .map(|at| &charts[carriers.landings[at].chart]);
            let top = highest.slope.lowest() - lowest.slope.lowest() + CAR_HEIGHT + 0.3;
            let corners: Vec<_> = lift.car.rings().flatten().collect();
            for corner in corners.iter().step_by(corners.len().div_ceil(6)) {
                let square =
                    [DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::ONE, DVec2::new(-1.0, 1.0)];
                self.block(
                    &square.map(|way| corner + lowest.shift + way * PANEL),
                    [0.0, top],
                    STEEL,
                );
            }
        }
    }

    /// Each where it first stands. The alpha of its corners is its number.
    pub(super) fn cars(&mut self, world: &World) {
        for (number, carrier) in (0..).zip(&world.carriers.all) {
            let (first, home) =
                (self.solids.len(), carrier.lift.as_ref().map_or(0, |lift| lift.home));
            let chart =
                &world.atlas.charts[world.carriers.landings[carrier.landings.start + home].chart];
            let area = chart.placed(&carrier.car);
            match carrier.lift {
                Some(_) => self.lift_car(carrier, world, &area, chart.shift),
                None => self.train_car(carrier, world, area, chart.shift),
            }
            self.solids[first..]
                .iter_mut()
                .for_each(|corner| corner.colour = corner.colour & 0xff_ffff | number << 24);
        }
    }

    fn train_car(&mut self, train: &Carrier, world: &World, area: Area, shift: DVec2) {
        self.train(&Solid {
            colour: train.colour,
            kind: Some(SolidKind::Train),
            ..Solid::new(area, TRAIN_HEIGHT)
        });
        for landing in &world.carriers.landings[train.landings.clone()] {
            let [a, b] = landing.door.map(|end| end + shift);
            let out = (b - a).normalize().perp() * PANEL;
            self.block(
                &[a - 6.0 * out, b - 6.0 * out, b + 0.4 * out, a + 0.4 * out],
                [0.0, DOOR_HEIGHT],
                DOORWAY,
            );
        }
    }

    /// It has low sides and no roof, so that its riders show.
    fn lift_car(&mut self, lift: &Carrier, world: &World, area: &Area, shift: DVec2) {
        let (rgb, doors) =
            (lift.colour.unwrap_or(CAR), &world.carriers.landings[lift.landings.clone()]);
        area.rings().for_each(|ring| self.block(&ring, [-0.25, -0.01], rgb));
        for [a, b] in area.edges() {
            let inward = (b - a).normalize_or_zero().perp() * PANEL;
            let has_door = doors
                .iter()
                .any(|it| inward.dot(it.door[0].midpoint(it.door[1]) + shift - a).abs() < 1e-4);
            let ring = [a, b, b + inward, a + inward];
            self.block(&ring, [CAR_HEIGHT - 2.0 * PANEL, CAR_HEIGHT], rgb);
            if !has_door {
                self.block(&ring, [0.0, SIDE_HEIGHT], rgb);
            }
        }
    }
}
