//! The JSON schema takes every file that we ship, and refuses a misspelt key.

use std::fs;

use limiar::model::builtin;
use limiar::model::document::Value;
use serde_json::Value as Json;

use super::manual::{blocks, pages, parse};
use crate::harness::Desk;

fn json(value: &Value) -> Json {
    match value {
        Value::Flag(flag) => (*flag).into(),
        Value::Number(x) => x.clamp(f64::MIN, f64::MAX).into(),
        Value::Text(text) => text.as_str().into(),
        Value::List(items) => items.iter().map(|item| json(&item.value)).collect(),
        Value::Table(table) => (table.entries.iter())
            .map(|entry| (entry.name.clone(), json(&entry.item.value)))
            .collect(),
    }
}

/// Validates by draft 7, for the keywords that the schema uses.
fn fits(value: &Json, schema: &Json, root: &Json) -> bool {
    let Some(keywords) = schema.as_object() else {
        return *schema != false;
    };
    let kind = match value {
        Json::Bool(_) => "boolean",
        Json::String(_) => "string",
        Json::Array(_) => "array",
        Json::Object(_) => "object",
        _ => "number",
    };
    let (number, length) = (
        value.as_f64(),
        value.as_array().map(|items| items.len() as f64),
    );
    let entries = || value.as_object().into_iter().flatten();
    keywords.iter().all(|(keyword, given)| {
        let mut each = given.as_array().into_iter().flatten();
        let bound = given.as_f64().unwrap_or_default();
        match keyword.as_str() {
            "$schema" | "title" | "description" | "then" | "x-taplo" => true,
            "$ref" => fits(
                value,
                root.pointer(&given.as_str().unwrap()[1..]).unwrap(),
                root,
            ),
            "not" => !fits(value, given, root),
            "type" => given == kind || each.any(|name| name == kind),
            "const" => given == value,
            "enum" => each.any(|one| one == value),
            "anyOf" => each.any(|one| fits(value, one, root)),
            "allOf" => each.all(|one| fits(value, one, root)),
            "if" => !fits(value, given, root) || fits(value, &schema["then"], root),
            "minimum" => number.is_none_or(|x| x >= bound),
            "exclusiveMinimum" => number.is_none_or(|x| x > bound),
            "maximum" => number.is_none_or(|x| x <= bound),
            "minItems" => length.is_none_or(|n| n >= bound),
            "maxItems" => length.is_none_or(|n| n <= bound),
            "items" => value
                .as_array()
                .into_iter()
                .flatten()
                .all(|item| fits(item, given, root)),
            "required" => kind != "object" || each.all(|key| entries().any(|entry| key == entry.0)),
            "properties" => entries().all(|(key, item)| fits(item, &given[key], root)),
            "additionalProperties" => entries().all(|(key, item)| {
                schema["properties"].get(key).is_some() || fits(item, given, root)
            }),
            _ => panic!("the test does not know the keyword `{keyword}`"),
        }
    })
}

fn validator() -> impl Fn(&str) -> bool {
    let schema: Json =
        serde_json::from_str(&Desk::new().limiar(&["schema"]).exits(0).stdout).unwrap();
    move |text| fits(&json(&Value::Table(parse("file", text))), &schema, &schema)
}

#[test]
fn it_takes_every_bundled_file_and_every_example_of_the_manual() {
    let takes = validator();
    for name in limiar::bundled::studies()
        .map(|study| study.1)
        .chain(builtin::names())
    {
        assert!(
            takes(limiar::bundled::source(name).unwrap().contents()),
            "{name}"
        );
    }
    for page in pages() {
        for block in blocks(&fs::read_to_string(page).unwrap(), "toml") {
            // Some show only a few lines of an [analysis].
            assert!(
                takes(block) || takes(&format!("[analysis]\n{block}")),
                "{block}"
            );
        }
    }
}

#[test]
fn it_refuses_a_misspelt_key_in_any_table() {
    let takes = validator();
    // The key or word before the ~ is misspelt by a letter in its place.
    for text in [
        "title~ = 'x'",
        "parameters.r = { value = 1, min~ = 0 }",
        "rules.spray.every~ = 1",
        "rules.spray.sample.share~ = 0.1",
        "held.on.every~ = 1",
        "solver.step~ = 0.1",
        "solver.method = 'rk4~'",
        "space.size~ = [5, 5]",
        "move.f.spread~ = 0.5",
        "analysis.kind~ = 'values'",
        "analysis.kind = 'values~'",
        "analysis = { kind = 'trajectory', until~ = 1 }",
        "scenarios.late.analysis.until~ = 1",
        "sweep.r = { from = 0, to = 1, points~ = 5 }",
        "uncertainty.samples~ = 64",
        "optimise.minimise~ = 'cost'",
        "figure = [{ x_label~ = 'x' }]",
    ] {
        assert!(takes(&text.replace('~', "")), "{text}");
        assert!(!takes(&text.replace('~', "z")), "{text}");
    }
}

#[test]
fn it_refuses_a_value_of_the_wrong_shape() {
    let takes = validator();
    for (text, right, wrong) in [
        (
            "analysis = { kind = '~', until = 1 }",
            "trajectory",
            "values",
        ),
        ("analysis = { kind = 'lattice', steps = ~ }", "1", "-1"),
        ("analysis.until = ~", "'2*T'", "[1]"),
        ("analysis.box.n = ~", "[0, 1]", "[0, 1, 2]"),
        ("analysis.probes = ~", "[[1, 2]]", "[[[1, 2]]]"),
        ("indices.i = ~", "['a', 'b']", "{ first = 1 }"),
        ("initial.'N[i]' = ~", "[1, 'K']", "true"),
        (
            "parameters.'K[i]' = { file = 'k.csv', ~ = 'K' }",
            "column",
            "colum",
        ),
        ("rules.spray = ~", "false", "true"),
        ("rules.spray.at = ~", "[1, 'T']", "[{}]"),
        ("figure.log = ~", "['x', 'y']", "['x', 'w']"),
        ("scenarios.late = ~", "{}", "1"),
        ("scenarios.late.~ = false", "analysis", "figure"),
    ] {
        assert!(takes(&text.replace('~', right)), "{text}: {right}");
        assert!(!takes(&text.replace('~', wrong)), "{text}: {wrong}");
    }
}
