//! A goal that stands by itself, outside any group's journey.

use serde_json::{Value, json};

use super::{
    Goal, Place, Scenario,
    document::Document,
    journey::{Surroundings, read_goals},
    keys::check_goal,
    node::Node,
};
use crate::Result;

/// The goals of a table that is written as a group's `goal`, but is the same for any agent. `source` is
/// what errors call it.
pub fn read_shared_goals(source: &str, table: &Value, scenario: &Scenario) -> Result<Vec<Goal>> {
    let places = scenario.document.get("places").as_array().cloned().unwrap_or_default();
    let document = Document::generated(source.as_ref(), json!({ "goal": table, "places": places }));
    let goal = Node::root(&document).require("goal")?;
    check_goal(&goal)?;
    const OWN: &str = "this depends on where each agent started; give points instead";
    if let Some(own) =
        ["tour", "visits", "offset", "opposite"].into_iter().find_map(|key| goal.get(key))
    {
        return Err(own.error(OWN));
    }
    let around = Surroundings {
        world: &scenario.world,
        seed: 0,
        duration: 0.0,
        radius: 0.0,
        start: None,
        services: &[],
    };
    let goals = read_goals(&goal, around, &mut Vec::new())?;
    match goals.iter().find(|goal| matches!(goal.place, Place::Own { .. })) {
        Some(own) => Err(document.error(&own.path, OWN)),
        None => Ok(goals),
    }
}
