//! Making the scenario's camera path from views of the window.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::{
    app::App,
    edits::{number, numbers},
    session::Changes,
};
use crate::{
    Error, Result, Scenario,
    input::limits,
    scenario::{
        keys::SHOT,
        staging::{DISTANCE_A_SPAN, Shot},
    },
};

/// Seconds. A new view replaces one that is nearer to it in time.
const SAME_MOMENT: f64 = 0.2;

/// All of its keys, so that it depends on no view before it.
fn table_of(shot: Shot, scenario: &Scenario) -> Value {
    let frame = scenario.world.frame;
    let span = shot.distance / DISTANCE_A_SPAN / frame.stretch;
    let mut table = json!({
        "look_at": numbers(&[frame.written(shot.target.truncate()).into()]),
        "height": number(shot.target.z / frame.rise()),
    });
    match (1.0..=4.0 * limits::WORLD_SIDE).contains(&span) {
        true => table["span"] = number(span),
        false => table["distance"] = number(shot.distance.clamp(1.0, 4.0 * limits::WORLD_SIDE)),
    }
    (table["yaw"], table["pitch"]) =
        (number(shot.yaw.to_degrees()), number(shot.pitch.to_degrees()));
    table
}

/// The changes that give a scenario these views, of which the first is at time 0.
pub fn setting(shots: &[Shot], scenario: &Scenario) -> Changes {
    let first = shots.first().map(|&shot| table_of(shot, scenario)).unwrap_or_default();
    let timed = |shot: &Shot| {
        let mut table = table_of(*shot, scenario).as_object().cloned().unwrap_or_default();
        table.shift_insert(0, "time".into(), number(shot.time));
        Value::from(table)
    };
    let path = (shots.len() > 1).then(|| shots[1..].iter().map(timed).collect::<Value>());
    let keys = SHOT.iter().map(|key| (key.0, first[key.0].clone()));
    keys.chain([("path", path.into())]).map(|(key, value)| (format!("view.{key}"), value)).collect()
}

impl App {
    /// Has the camera pass through its present view at the present time.
    pub(super) fn add_view_to_path(&mut self) -> Result<()> {
        let (scenario, time) = (self.session.scenario(), self.session.simulation.time());
        let mut shot = Shot { time, ..self.camera.shot(self.look.lift) };
        let mut shots = scenario.staging.shots.clone();
        if time < SAME_MOMENT || shots.is_empty() {
            shots.splice(..shots.len().min(1), [Shot { time: 0.0, ..shot }]);
        }
        if time >= SAME_MOMENT {
            shots.retain(|other| (other.time - time).abs() >= SAME_MOMENT);
            let index = shots.partition_point(|other| other.time < time);
            if shots.len() > limits::SHOTS {
                return Err(Error::Other(format!("a path has at most {} views", limits::SHOTS)));
            }
            // It turns the short way from the view before.
            shot.yaw += TAU * ((shots[index - 1].yaw - shot.yaw) / TAU).round();
            shots.insert(index, shot);
        }
        let changes = setting(&shots, scenario);
        self.session.undo.part();
        self.session.set(changes)?;
        let text = format!("The camera path has this view at {time:.1} s. V follows the path.");
        self.say(text, false);
        Ok(())
    }

    /// Whether the user has made the path, which a save then keeps wherever the camera is.
    pub(super) fn has_own_path(&self) -> bool {
        self.session.changes.iter().any(|(key, value)| key == "view.path" && !value.is_null())
    }
}
