//! The scenario format as a JSON Schema.

use serde_json::{Map, Value, json};

use super::{BEHAVIOUR, Form, Form::*, Key, TOP, group_keys};
use crate::scenario::{ModelInfo, Param, behaviour::BUILT_IN, params::GENERAL};

/// For editors that complete and check TOML, such as Taplo.
pub fn json_schema(models: &[&ModelInfo]) -> Value {
    let mut schema = schema_of(&Table(&[TOP]));
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "throng scenario, version 1".into();
    schema["required"] = json!(["version", "world"]);
    schema["properties"]["model"]["enum"] = models.iter().map(|model| model.name).collect();
    schema["properties"]["groups"]["items"] = table_schema(group_keys(models));
    for param in &GENERAL {
        schema["properties"][param.name] = param_schema(param);
    }
    for model in models {
        let mut table = schema_of(&Table(&[]));
        table["description"] = model.defaults.help.into();
        table["properties"]["preset"] = json!({ "enum": model.preset_names() });
        for param in model.params {
            table["properties"][param.name] = param_schema(param);
        }
        schema["properties"][model.name] = table;
    }
    schema
}

fn param_schema(param: &Param) -> Value {
    let unit = if param.unit.is_empty() { String::new() } else { format!(" ({})", param.unit) };
    let description = format!("{}{unit}", param.help);
    match param.is_switch {
        true => json!({ "type": "boolean", "description": description }),
        false => {
            json!({ "type": "number", "minimum": param.low, "maximum": param.high, "description": description })
        }
    }
}

fn schema_of(form: &Form) -> Value {
    match form {
        Number => json!({ "type": "number" }),
        Text => json!({ "type": "string" }),
        Flag => json!({ "type": "boolean" }),
        Numbers(count) => {
            json!({ "type": "array", "items": { "type": "number" }, "minItems": count, "maxItems": count })
        }
        Word(words) => json!({ "enum": words }),
        List(inner) => json!({ "type": "array", "items": schema_of(inner) }),
        Either(forms) => json!({ "anyOf": forms.iter().map(schema_of).collect::<Vec<_>>() }),
        Table(keys) => table_schema(keys.concat()),
        Groups => json!({ "type": "array" }),
        Behaviour => {
            let mut table = table_schema(BEHAVIOUR.to_vec());
            table["additionalProperties"] = schema_of(&Number);
            for param in &BUILT_IN {
                table["properties"][param.name] = param_schema(param);
            }
            table
        }
        Named(inner) => json!({ "type": "object", "additionalProperties": schema_of(inner) }),
    }
}

fn table_schema(keys: Vec<Key>) -> Value {
    let described = |Key(name, form, help): Key| {
        let mut schema = schema_of(&form);
        schema["description"] = help.into();
        (name.to_owned(), schema)
    };
    let properties: Map<_, _> = keys.into_iter().map(described).collect();
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}
