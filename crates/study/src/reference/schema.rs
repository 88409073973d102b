//! The reference as a JSON schema, for editors that complete and check TOML.
//!
//! Its shape suits Taplo, the usual language server, which validates by any schema but completes from
//! only a part. It offers nothing behind `if`, `allOf` or a reference to the root, and it offers a key
//! once for each branch of an `anyOf`, with the description of that branch.

use limiar_analysis::kinds::KINDS;
use limiar_model::Notation;
use limiar_model::document::{Key, Shape};
use serde_json::{Value as Json, json};

use super::shape_of;
use crate::study::{NOT_IN_SCENARIOS, top_level};

const COLUMN: Key = Key::optional(
    "column",
    Shape::Text,
    "For an array, the column of `file` that holds its values. Without it the file is a grid.",
);

/// A JSON schema (draft 7) of model and study files. It requires no key, because any of them may
/// come from the `model` that a file builds on.
pub fn json_schema() -> String {
    let keys = top_level();
    let mut schema = table(&keys, or_false);
    for name in [
        "parameters",
        "initial",
        "define",
        "rates",
        "next",
        "history",
        "noise",
        "held",
        "integrals",
        "outputs",
        "inputs",
    ] {
        let has_files = ["parameters", "initial", "define"].contains(&name);
        allow_arrays(&mut schema["properties"][name], has_files);
    }
    let rule = &mut schema["properties"]["rules"]["additionalProperties"];
    allow_arrays(&mut rule["properties"]["set"], false);
    let mut scenario = table(&[], or_false);
    for Key { name, .. } in &keys {
        if !NOT_IN_SCENARIOS.contains(name) {
            scenario["properties"][name] = json!({ "$ref": format!("#/properties/{name}") });
        }
    }
    let scenarios = json!({ "type": "object", "additionalProperties": scenario });
    for (name, own) in [("analysis", analysis()), ("scenarios", scenarios)] {
        let described = &mut schema["properties"][name];
        *described = with(described.take(), or_false(own));
    }
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "A Limiar model or study".into();
    format!("{schema:#}")
}

/// Lets the entries of a table of names list a value for each member, or read them from a file.
fn allow_arrays(names: &mut Json, has_files: bool) {
    let allow_list = |value: &mut Json| {
        if !value["type"].is_null() {
            value["type"] = types(value, &json!({ "type": "array" })).into();
        }
    };
    let Some(entry) = names.get_mut("additionalProperties") else {
        return;
    };
    allow_list(entry);
    let Some(Json::Object(settings)) = entry.get_mut("properties") else {
        return;
    };
    if has_files {
        for key in limiar_input::TABLE_KEYS.iter().chain([&COLUMN]) {
            (settings.entry(key.name)).or_insert(described(of(key.shape), key.about));
        }
    }
    for (_, setting) in settings
        .iter_mut()
        .filter(|own| Notation::LISTED.contains(&own.0.as_str()))
    {
        allow_list(setting);
    }
    if let Some(columns) = settings.get_mut("columns") {
        allow_arrays(columns, false);
    }
}

/// The keys of every kind are offered, and a table without `kind`, as in a scenario, may have any of
/// them. One with a `kind` is also held to that kind's own.
fn analysis() -> Json {
    let mut schema = table(&[], or_false);
    let (names, abouts): (Vec<_>, Vec<_>) =
        KINDS.iter().map(|kind| (kind.name, kind.about)).unzip();
    schema["properties"]["kind"] = json!({
        "type": "string",
        "enum": names,
        "description": "The kind of analysis, which decides the other keys.",
        "x-taplo": { "docs": { "enumValues": abouts } },
    });
    for key in KINDS.iter().flat_map(|kind| kind.keys) {
        schema["properties"][key.name] = in_any_kind(key.name);
    }
    let cases = KINDS.iter().map(|kind| {
        let mut own = table(kind.keys, std::convert::identity);
        own["properties"]["kind"] = json!({});
        json!({ "if": { "properties": { "kind": { "const": kind.name } } }, "then": own })
    });
    let cases: Json = cases.collect();
    let by_kind =
        json!({ "if": { "type": "object", "required": ["kind"] }, "then": { "allOf": cases } });
    with(schema, by_kind)
}

/// What a key of `[analysis]` can hold in some kind, and what it means in each.
fn in_any_kind(name: &str) -> Json {
    let (mut shapes, mut meanings) = (Vec::new(), Vec::<(&str, Vec<&str>)>::new());
    for kind in KINDS {
        for key in kind.keys.iter().filter(|key| key.name == name) {
            shapes.push(of(shape_of(key)));
            match meanings.iter_mut().find(|meaning| meaning.0 == key.about) {
                Some((_, kinds)) => kinds.push(kind.name),
                None => meanings.push((key.about, vec![kind.name])),
            }
        }
    }
    let common = shapes.into_iter().reduce(|one, other| {
        if one == other {
            one
        } else if one["type"].is_null() || other["type"].is_null() {
            json!({})
        } else {
            json!({ "type": types(&one, &other) })
        }
    });
    let paragraph = |(about, kinds): &(_, Vec<_>)| format!("In `{}`: {about}", kinds.join("`, `"));
    let paragraphs: Vec<String> = meanings.iter().map(paragraph).collect();
    described(common.unwrap_or_default(), &paragraphs.join("\n\n"))
}

/// A table with fixed keys, whose schemas pass through `widen`.
fn table(keys: &[Key], widen: fn(Json) -> Json) -> Json {
    let mut table = json!({ "type": "object", "properties": {}, "additionalProperties": false });
    for key in keys {
        let value = described(widen(of(shape_of(key))), key.about);
        match key.name.starts_with('<') {
            true => table["additionalProperties"] = value,
            false => table["properties"][key.name] = value,
        }
    }
    table
}

/// Every numeric shape takes a formula as text too.
fn of(shape: Shape) -> Json {
    let numeric = ["number", "string"];
    let list = |each: &Shape| json!({ "type": "array", "items": of(*each) });
    match shape {
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Text => json!({ "type": "string" }),
        Shape::Choice(words) => json!({ "type": "string", "enum": words }),
        Shape::Number | Shape::Formula => json!({ "type": numeric }),
        Shape::Positive => json!({ "type": numeric, "exclusiveMinimum": 0 }),
        Shape::Count(low, high) => json!({ "type": numeric, "minimum": low, "maximum": high }),
        Shape::Range => with(
            list(&Shape::Number),
            json!({ "minItems": 2, "maxItems": 2 }),
        ),
        Shape::List(Shape::Any) => json!({}),
        // Taplo offers `[[figure]]` only for a plain array. A range's length is not the list's.
        Shape::List(each @ (Shape::Table(_) | Shape::Range)) => {
            json!({ "anyOf": [of(*each), list(each)] })
        }
        Shape::List(each) => either(of(*each), list(each)),
        Shape::Map(each) => {
            json!({ "type": "object", "additionalProperties": or_false(of(*each)) })
        }
        Shape::Table(keys) => table(keys, or_false),
        Shape::OrTable(plain, keys) => either(of(*plain), table(keys, or_false)),
        _ => json!({}),
    }
}

/// `false` takes an entry out of the model that a file builds on.
fn or_false(schema: Json) -> Json {
    if schema == json!({}) || schema["type"] == "boolean" || schema["type"] == "string" {
        return schema;
    }
    either(
        schema,
        json!({ "type": "boolean", "not": { "const": true } }),
    )
}

/// One schema for values of two types. Most keywords bind only their own type, so no `anyOf` is needed.
fn either(one: Json, other: Json) -> Json {
    if one["type"].is_null() || !one["enum"].is_null() {
        return json!({ "anyOf": [one, other] });
    }
    let types = json!({ "type": types(&one, &other) });
    with(with(one, other), types)
}

fn types(one: &Json, other: &Json) -> Vec<&'static str> {
    let mut types = vec!["number", "string", "boolean", "array", "object"];
    types.retain(|&name| {
        [&one["type"], &other["type"]]
            .iter()
            .any(|&own| own == name || own.as_array().is_some_and(|own| own.contains(&name.into())))
    });
    types
}

/// A schema with further keywords.
fn with(mut schema: Json, more: Json) -> Json {
    if let (Json::Object(keywords), Json::Object(more)) = (&mut schema, more) {
        keywords.extend(more);
    }
    schema
}

fn described(mut schema: Json, about: &str) -> Json {
    if let Some(Json::Array(branches)) = schema.get_mut("anyOf") {
        for branch in branches {
            *branch = described(branch.take(), about);
        }
    }
    with(schema, json!({ "description": about }))
}
