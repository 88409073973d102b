//! The reference as a JSON schema, for editors that complete and check TOML.

use std::collections::BTreeSet;

use limiar_analysis::kinds::KINDS;
use limiar_model::document::{Key, Shape};
use serde_json::{Value as Json, json};

use super::shape_of;
use crate::study::top_level;

/// A JSON schema (draft 7) of model and study files. It requires no key, because any of them may
/// come from the `model` that a file builds on.
pub fn json_schema() -> String {
    let mut schema = table(&top_level());
    let names: Vec<&str> = KINDS.iter().map(|kind| kind.name).collect();
    let settings = KINDS.iter().map(|kind| {
        let mut own = table(kind.keys);
        own["properties"]["kind"] = json!({ "description": kind.about });
        json!({ "if": { "properties": { "kind": { "const": kind.name } }, "required": ["kind"] }, "then": own })
    });
    let properties = &mut schema["properties"];
    properties["analysis"]["properties"] = json!({ "kind": { "enum": names } });
    // A scenario need not repeat `kind`. Its keys can then only be held against those of every kind.
    let keys = KINDS.iter().flat_map(|kind| kind.keys).map(|key| key.name);
    let keys: BTreeSet<&str> = keys.chain(["kind"]).collect();
    properties["analysis"]["propertyNames"] = json!({ "enum": keys });
    properties["analysis"]["allOf"] = settings.collect();
    properties["scenarios"]["additionalProperties"] = json!({ "$ref": "#" });
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "A Limiar model or study".into();
    format!("{schema:#}")
}

fn table(keys: &[Key]) -> Json {
    let mut table = json!({ "type": "object", "properties": {}, "additionalProperties": false });
    for key in keys {
        let mut value = of(shape_of(key));
        value["description"] = key.about.into();
        match key.name.starts_with('<') {
            true => table["additionalProperties"] = value,
            false => table["properties"][key.name] = value,
        }
    }
    table
}

/// Every numeric shape takes a formula as text too, and `false` takes an entry out of a model.
fn of(shape: Shape) -> Json {
    let numeric = ["number", "string"];
    let values = match shape {
        Shape::Flag => return json!({ "type": "boolean" }),
        Shape::Text => return json!({ "type": "string" }),
        Shape::Choice(words) => return json!({ "enum": words }),
        Shape::Number | Shape::Formula => vec![json!({ "type": numeric })],
        Shape::Positive => vec![json!({ "type": numeric, "exclusiveMinimum": 0 })],
        Shape::Count(low, high) => {
            vec![json!({ "type": numeric, "minimum": low, "maximum": high })]
        }
        Shape::Range => vec![
            json!({ "type": "array", "items": { "type": numeric }, "minItems": 2, "maxItems": 2 }),
        ],
        Shape::List(each) => vec![of(*each), json!({ "type": "array", "items": of(*each) })],
        Shape::Map(each) => vec![json!({ "type": "object", "additionalProperties": of(*each) })],
        Shape::Table(keys) => vec![table(keys)],
        Shape::OrTable(plain, keys) => vec![of(*plain), table(keys)],
        _ => return json!({}),
    };
    json!({ "anyOf": values.into_iter().chain([json!({ "const": false })]).collect::<Json>() })
}
