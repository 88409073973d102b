//! How one file's tables override another's.

use super::MODEL_KEYS;
use crate::builtin;
use crate::document::{Entry, Item, Problems, Table, Value};

const MAX_ANCESTORS: usize = 16;

/// Lays the tables of `over` on those of `base`.
///
/// A table gains or replaces entries one by one. A new value for a parameter, state or definition
/// keeps its bounds and labels. A rule or held value changes only the keys that are given; `every`
/// and `at` replace each other, and `false` takes out a key, or a whole rule, movement or table.
pub fn overlay(base: &mut Table, over: &Table) {
    for section in &over.entries {
        let name = section.name.as_str();
        if section.item.flag() == Some(false) {
            base.remove(name);
            continue;
        }
        let old = base.get_mut(name).map(|item| &mut item.value);
        let (Some(Value::Table(old)), Some(new)) = (old, section.item.table()) else {
            base.insert(section.clone());
            continue;
        };
        // The settings of one method or analysis mean nothing to another.
        let differs = |key| new.text(key).is_some() && new.text(key) != old.text(key);
        if (name == "solver" && differs("method")) || (name == "analysis" && differs("kind")) {
            old.entries.clear();
        }
        old.place = new.place.clone();
        for entry in &new.entries {
            match name {
                "parameters" | "initial" | "define" | "integrals" | "outputs" => {
                    revalue(old, entry)
                }
                "rules" | "held" | "inputs" => amend(old, entry),
                "move" | "sweep" | "noise" | "history" => replace(old, entry),
                _ => old.insert(entry.clone()),
            }
        }
    }
}

fn replace(table: &mut Table, entry: &Entry) {
    if entry.item.flag() != Some(false) || table.remove(&entry.name).is_none() {
        table.insert(entry.clone());
    }
}

fn revalue(section: &mut Table, entry: &Entry) {
    let as_table = |item: &Item| {
        item.table().cloned().unwrap_or_else(|| {
            let mut table = Table::default();
            table.set(&["value"], item.value.clone(), &item.place);
            table
        })
    };
    let mut merged = entry.clone();
    if let Some(old) = section.get(&entry.name)
        && old.table().or(entry.item.table()).is_some()
    {
        let keys = with_keys(as_table(old), &as_table(&entry.item), ["value", "file"]);
        merged.item.value = Value::Table(keys);
    }
    section.insert(merged);
}

fn amend(section: &mut Table, entry: &Entry) {
    let mut merged = entry.clone();
    if let (Some(old), Some(new)) = (section.table(&entry.name), entry.item.table()) {
        merged.item.value = Value::Table(with_keys(old.clone(), new, ["every", "at"]));
    }
    replace(section, &merged);
}

/// `old` with the keys of `new`, which drop the one of `rivals` that they do not give.
fn with_keys(mut old: Table, new: &Table, rivals: [&str; 2]) -> Table {
    for (given, other) in [(rivals[0], rivals[1]), (rivals[1], rivals[0])] {
        if new.get(given).is_some_and(|item| item.flag().is_none()) {
            old.remove(other);
        }
    }
    new.entries
        .iter()
        .for_each(|entry| replace(&mut old, entry));
    old
}

/// Lays a file on the model that its `model` key names, and that one on its own, and so on.
/// `load` reads a name that is not built in. The result has no `model` key.
pub fn extend(
    file: &Table,
    load: &mut dyn FnMut(&Item, &mut Problems) -> Option<Table>,
    problems: &mut Problems,
) -> Option<Table> {
    let mut layers = vec![file.clone()];
    while let Some(Entry { item, .. }) = layers.last_mut()?.remove("model") {
        if layers.len() > MAX_ANCESTORS {
            problems
                .add(
                    &item.place,
                    format!("models build on each other more than {MAX_ANCESTORS} deep"),
                )
                .hint("does a file name itself as its `model`?");
            return None;
        }
        let Some(name) = item.text() else {
            problems.add(&item.place, "`model` must be a name or a path, in quotes");
            return None;
        };
        let mut parent = match builtin::text(name) {
            Some(text) => Table::parse(name, text, problems)?,
            None => load(&item, problems)?,
        };
        if parent.get("analysis").is_some() {
            let is_model_key = |name: &str| MODEL_KEYS.iter().any(|key| key.name == name);
            parent.entries.retain(|entry| is_model_key(&entry.name));
        }
        layers.push(parent);
    }
    let mut whole = layers.pop()?;
    layers
        .iter()
        .rev()
        .for_each(|layer| overlay(&mut whole, layer));
    whole.place = file.place.clone();
    Some(whole)
}
