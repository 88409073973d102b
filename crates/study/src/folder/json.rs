//! A study's tables as the JSON of a manifest, and back.

use limiar_model::document::{Entry, Item, Place, Table, Value};
use serde_json::Value as Json;

pub fn table_to_json(table: &Table) -> Json {
    Json::Object(
        table
            .entries
            .iter()
            .map(|e| (e.name.clone(), to_json(&e.item.value)))
            .collect(),
    )
}

fn to_json(value: &Value) -> Json {
    match value {
        Value::Flag(flag) => Json::from(*flag),
        // JSON has no infinity. These formulas read back as it.
        Value::Number(x) if x.is_infinite() => Json::from(format!("{}/0", x.signum())),
        Value::Number(x) if x.fract() == 0.0 && x.abs() < 1e15 => Json::from(*x as i64),
        Value::Number(x) => Json::from(*x),
        Value::Text(text) => Json::from(text.as_str()),
        Value::List(items) => items.iter().map(|item| to_json(&item.value)).collect(),
        Value::Table(table) => table_to_json(table),
    }
}

pub fn from_json(json: &Json) -> Item {
    let place = Place::default();
    let value = match json {
        Json::Bool(flag) => Value::Flag(*flag),
        Json::Null | Json::Number(_) => Value::Number(json.as_f64().unwrap_or(f64::NAN)),
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(from_json).collect()),
        Json::Object(pairs) => {
            let entry = |(name, json): (&String, &Json)| Entry {
                name: name.clone(),
                place: place.clone(),
                item: from_json(json),
            };
            let entries = pairs.iter().map(entry).collect();
            Value::Table(Table {
                place: place.clone(),
                entries,
            })
        }
    };
    Item { place, value }
}
