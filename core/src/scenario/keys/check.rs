//! The check for unknown keys, and for lists where tables belong.

use serde_json::Value;

use super::{BEHAVIOUR, Form, Form::*, GOAL_TABLE, Key, PARAMETER, TOP, group_keys};
use crate::{
    Error, Result,
    input::suggestion,
    scenario::{ModelInfo, document::plain, node::Node, params::GENERAL},
};

/// Refuses any key that is not declared. Values are checked where they are read.
pub fn check(root: &Node, models: &[&ModelInfo]) -> Result<()> {
    let tables: Vec<_> = models.iter().map(|model| plain(model.name)).collect();
    let others = GENERAL.iter().map(|param| param.name).chain(tables.iter().map(String::as_str));
    check_table(root, &[TOP], others.collect())?;
    let group_keys = group_keys(models);
    root.each("groups", usize::MAX, |group| check_table(&group, &[&group_keys], Vec::new()))?;
    for (model, table) in models.iter().zip(&tables) {
        let names = model.params.iter().map(|param| param.name).chain(["preset"]);
        root.maybe(table, |table| check_table(&table, &[], names.collect()))?;
    }
    Ok(())
}

/// The same for a table that stands for a group's `goal`.
pub fn check_goal(goal: &Node) -> Result<()> {
    check_form(goal, &GOAL_TABLE)
}

/// The same for `[behaviour]`, once the names of its parameters are known.
pub fn check_behaviour(table: &Node, parameters: &[&str]) -> Result<()> {
    check_table(table, &[BEHAVIOUR], parameters.to_vec())
}

/// The same for the declaration of one of those.
pub fn check_parameter(table: &Node) -> Result<()> {
    check_table(table, &[PARAMETER], Vec::new())
}

fn check_table(table: &Node, keys: &[&[Key]], others: Vec<&str>) -> Result<()> {
    let keys = keys.concat();
    for name in table.value.as_object().ok_or_else(|| not_a_table(table, &keys))?.keys() {
        let entry = table.require(name)?;
        if let Some(Key(_, form, _)) = keys.iter().find(|key| key.0 == name) {
            check_form(&entry, form)?;
        } else if !others.contains(&name.as_str()) {
            let on_top = GENERAL
                .iter()
                .map(|param| param.name)
                .chain(TOP.iter().map(|key| key.0))
                .any(|top| top == name);
            let known = keys.iter().map(|key| key.0).chain(others.iter().copied());
            let hint = if on_top {
                "it belongs at the top, before any table".into()
            } else {
                suggestion(name, known)
            };
            return Err(entry.error(format!("unknown key; {hint}")));
        }
    }
    Ok(())
}

fn check_form(node: &Node, form: &Form) -> Result<()> {
    match form {
        Table(keys) => check_table(node, keys, Vec::new()),
        Either([Number, list @ List(Either(_)), _]) if node.value.is_array() => {
            check_form(node, list)
        }
        List(inner @ (Table(_) | Either([Number, Table(_)]))) => {
            node.items(usize::MAX)?.iter().try_for_each(|item| check_form(item, inner))
        }
        Either(forms) if node.value.is_object() => {
            let mut tables = forms.iter().filter(|form| matches!(form, Table(_)));
            tables.try_for_each(|form| check_form(node, form))
        }
        Either([Number | Word(_), .., table @ Table(_)]) if node.value.is_array() => {
            check_form(node, table)
        }
        _ => Ok(()),
    }
}

/// Shows a bare list within the table that it most likely belongs in.
fn not_a_table(node: &Node, keys: &[Key]) -> Error {
    let has = |name: &str| keys.iter().any(|key| key.0 == name);
    if let Some(name) = node.value.as_str().filter(|_| has("place")) {
        return node.error(format!("to name a place, write {{ place = \"{name:.60}\" }}"));
    }
    let items = node.value.as_array().map_or(&[][..], Vec::as_slice);
    let list = format!("{:.60}", node.value.to_string().replace(',', ", "));
    let table = match items {
        [Value::Array(_), ..] if has("points") => format!("points = {list}"),
        [Value::Array(_), ..] if has("tour") => format!("tour = {list}"),
        [min, max] if has("min") => format!("min = {min}, max = {max} }} or {{ mean = M, sd = S"),
        [_, _] if has("point") => format!("point = {list}"),
        [_, _] if has("points") => format!("points = [{list}]"),
        [_, _, _] if has("circle") => format!("circle = {list}"),
        [_, _, _, _] if has("rect") => format!("rect = {list}"),
        [_, _, _, _] if has("line") => format!("line = {list}"),
        _ if keys.is_empty() => return node.expected("a table"),
        _ => {
            let names: Vec<_> = keys.iter().map(|key| key.0).collect();
            return node.expected(format!("a table with keys from: {}", names.join(", ")));
        }
    };
    node.error(format!("a bare list does not say what it is; write {{ {table} }}"))
}
