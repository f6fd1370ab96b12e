//! The parameters of a behaviour: two that each has, and those that it declares.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
};

use crate::{
    Result,
    input::limits,
    scenario::{Condition, ModelInfo, Param, Setup, keys, node::Node},
};

/// The default of `speed_limit` in m/s under the model `custom`. Under the others it is lower, because with
/// faster agents BioCrowds has to sort them twice as often.
const CUSTOM_SPEED_LIMIT: f64 = 5.0;
/// The range of a parameter's values, and the characters of its name, unit and help.
const LARGEST: f64 = 1e30;
const LONGEST_TEXT: usize = 400;

const READS_NEIGHBOURS: Condition<dyn Setup> = Condition {
    holds: |scenario| scenario.behaviour().is_some_and(|it| it.translation.reads_neighbours()),
    otherwise: "the behaviour asks for no neighbours",
};
const STEERS: Condition<dyn Setup> = Condition {
    holds: |scenario| scenario.behaviour().is_some_and(|it| it.translation.steer.is_some()),
    otherwise: "the behaviour has no `steer`",
};

const RADIUS: Param =
    Param::number("radius", 2.0, [0.1, 10.0], "m", "How far the behaviour sees neighbours")
        .only_if(READS_NEIGHBOURS);
const SPEED_LIMIT: Param = Param::number(
    "speed_limit",
    2.4,
    [0.0, limits::SPEED],
    "m/s",
    "The highest speed that `steer` can ask for, unless the model's own top speed is higher. Under `custom` the default is 5",
)
.only_if(STEERS);
pub static BUILT_IN: [Param; 2] = [RADIUS, SPEED_LIMIT];

struct Declaration<'a> {
    name: &'a str,
    value: f64,
    range: [f64; 2],
    unit: &'a str,
    help: &'a str,
}

/// The built-in ones, and then the table's.
///
/// Parameters are `'static`, as the public [`Parameter`](crate::Parameter) promises of their texts. So each
/// different list is made once, and kept until the program ends.
pub(super) fn declared(table: &Node, model: &ModelInfo) -> Result<&'static [Param]> {
    static KNOWN: Mutex<BTreeMap<(bool, String), &[Param]>> = Mutex::new(BTreeMap::new());
    let list = table.get("parameters");
    let declarations = list.as_ref().map_or(Ok(Vec::new()), read_all)?;
    let is_custom = model.name == "custom";
    let make = || {
        let kept = |text: &str| &*text.to_owned().leak();
        let own = declarations.iter().map(|it| {
            Param::number(kept(it.name), it.value, it.range, kept(it.unit), kept(it.help)).key()
        });
        let default = if is_custom { CUSTOM_SPEED_LIMIT } else { SPEED_LIMIT.default };
        &*[RADIUS, Param { default, ..SPEED_LIMIT }]
            .into_iter()
            .chain(own)
            .collect::<Vec<_>>()
            .leak()
    };
    let key = (is_custom, list.as_ref().map(|list| list.value.to_string()).unwrap_or_default());
    Ok(KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(make))
}

fn read_all<'a>(list: &Node<'a>) -> Result<Vec<Declaration<'a>>> {
    let entries = list.value.as_object().ok_or_else(|| list.expected("a table of parameters"))?;
    if entries.len() > limits::BEHAVIOUR_PARAMETERS {
        let (count, most) = (entries.len(), limits::BEHAVIOUR_PARAMETERS);
        return Err(list.error(format!("{count} parameters are over the limit of {most}")));
    }
    entries.keys().map(|name| read(name, &list.require(name)?)).collect()
}

fn read<'a>(name: &'a str, table: &Node<'a>) -> Result<Declaration<'a>> {
    check_name(name).map_err(|cause| table.error(cause))?;
    if !table.value.is_object() {
        return Err(table.expected("a table such as { value = 1, min = 0, max = 2 }"));
    }
    keys::check_parameter(table)?;
    let low = table.require("min")?.number(-LARGEST..=LARGEST)?;
    let high = table.require("max")?.number(-LARGEST..=LARGEST)?;
    if low >= high {
        return Err(table.error(format!("`min` is {low}, and must be less than `max`, {high}")));
    }
    let text = |key| {
        let text = table.maybe(key, |node| match node.text()? {
            text if text.chars().count() <= LONGEST_TEXT => Ok(text),
            _ => Err(node.error(format!("it is over the limit of {LONGEST_TEXT} characters"))),
        });
        text.map(Option::unwrap_or_default)
    };
    let value = table.require("value")?.number(low..=high)?;
    Ok(Declaration { name, value, range: [low, high], unit: text("unit")?, help: text("help")? })
}

fn check_name(name: &str) -> Result<(), String> {
    let is_word = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && name.len() <= LONGEST_TEXT;
    let mut taken =
        keys::BEHAVIOUR.iter().map(|key| key.0).chain(BUILT_IN.iter().map(|it| it.name));
    if !is_word {
        Err("a parameter's name begins with a letter, and has only letters, digits and `_`".into())
    } else if taken.any(|key| key == name) {
        Err(format!("`{name}` is a key of [behaviour] itself; choose another name"))
    } else if naga::keywords::wgsl::RESERVED.contains(&name) {
        Err(format!("`{name}` is a reserved word of WGSL; choose another name"))
    } else {
        Ok(())
    }
}
