//! The `[[places]]` tables: regions with a name, which starts, goals and the demand table refer to.

use super::{
    World,
    frame::REGION_KEYS,
    node::{Node, unique_names},
};
use crate::{Result, input::limits};

/// Each table with its name.
pub(super) fn named<'a>(
    root: &Node<'a>,
    key: &str,
    most: usize,
) -> Result<Vec<(&'a str, Node<'a>)>> {
    root.each(key, most, |table| Ok((table.require("name")?.text()?, table)))
}

/// The table of the place that a start or a goal names, or else its own.
pub(super) fn resolved<'a>(table: &Node<'a>) -> Result<Node<'a>> {
    let Some(name) = table.get("place") else { return Ok(table.clone()) };
    let others = ["point", "points", "line", "ring", "offset", "opposite", "direction", "floor"];
    table.one_of(&[&["place"], &REGION_KEYS[..], &others].concat())?;
    let mut places = named(&Node::root(table.document), "places", limits::PLACES)?;
    let names: Vec<_> = places.iter().map(|(name, _)| *name).collect();
    Ok(places.swap_remove(name.choice(&names)?).1)
}

/// Finds the faults of all places, also of those that nothing refers to.
pub(super) fn check(root: &Node, world: &World) -> Result<()> {
    let tables: Vec<_> =
        named(root, "places", limits::PLACES)?.into_iter().map(|it| it.1).collect();
    unique_names(&tables, "place")?;
    tables.iter().try_for_each(|table| {
        world.charts_of(table)?;
        world.frame.region(table, &mut Vec::new()).map(drop)
    })
}
