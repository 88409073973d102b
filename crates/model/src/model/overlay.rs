//! How one file's tables override another's.

use super::keys::is_own_setting;
use super::{MODEL_KEYS, member_name};
use crate::builtin;
use crate::document::{Entry, Item, Problems, Table, Value};

const MAX_ANCESTORS: usize = 16;

/// Lays the tables of `over` on those of `base`.
///
/// A table gains or replaces entries one by one. A new value for a parameter, state or definition
/// keeps its bounds and labels. A rule or held value changes only the keys that are given; `every`
/// and `at` replace each other, and `false` takes out a key, or a whole rule, movement or table.
pub fn overlay(base: &mut Table, over: &Table) {
    let indices = [&*base, over].map(|file| file.entries_of("indices"));
    let indices = Vec::from_iter(
        indices
            .iter()
            .copied()
            .flatten()
            .map(|entry| entry.name.clone()),
    );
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
        let is_marked = |entry: &Entry| entry.name.contains(['[', '(']);
        let has_marks = (name == "define" || !indices.is_empty())
            && old.entries.iter().chain(&new.entries).any(is_marked);
        for mut entry in new.entries.iter().cloned() {
            if has_marks {
                align(old, &mut entry, &indices);
            }
            if let Some(earlier) = old.get(&entry.name) {
                entry.item = merged(name, earlier, &entry.item);
            }
            match name {
                "rules" | "held" | "inputs" | "move" | "sweep" | "noise" | "history" => {
                    replace(old, &entry)
                }
                _ if is_marked(&entry) => replace(old, &entry),
                _ => old.insert(entry),
            }
        }
    }
}

fn replace(table: &mut Table, entry: &Entry) {
    if entry.item.flag() != Some(false) || table.remove(&entry.name).is_none() {
        table.insert(entry.clone());
    }
}

/// What the entry `old` of a section becomes when `new` is laid on it.
pub(super) fn merged(section: &str, old: &Item, new: &Item) -> Item {
    let as_table = |item: &Item| {
        item.table().cloned().unwrap_or_else(|| {
            let mut table = Table::default();
            table.set(&["value"], item.value.clone(), &item.place);
            table
        })
    };
    let keys = match (section, old.table(), new.table()) {
        _ if new.flag() == Some(false) => return new.clone(),
        ("rules" | "held" | "inputs", Some(old), Some(new)) => {
            with_keys(old.clone(), new, ["every", "at"])
        }
        ("parameters" | "initial" | "define" | "integrals" | "outputs", a, b)
            if a.or(b).is_some() =>
        {
            let (mut old, new) = (as_table(old), as_table(new));
            if old.get("file").and(new.get("value")).is_some() {
                old.entries.retain(|entry| is_own_setting(&entry.name));
            }
            with_keys(old, &new, ["value", "file"])
        }
        _ => return new.clone(),
    };
    Item {
        place: new.place.clone(),
        value: Value::Table(keys),
    }
}

/// Gives `entry` and the one of `table` that it means the same key, however each is spelt. A name
/// alone means a whole array, and takes the place of its members' own entries too.
fn align(table: &mut Table, entry: &mut Entry, indices: &[String]) {
    let head = |key: &str| member_name(key.split('(').next().unwrap_or(key));
    let array = |key: &str| Some(key.split_once('[')?.0.trim().to_owned());
    let is_general = |key: &str| {
        let subscripts = key.split(['[', ']']).nth(1).unwrap_or_default();
        (subscripts.split(',')).all(|own| indices.iter().any(|index| index == own.trim()))
    };
    if table.get(&entry.name).is_some() {
        return;
    }
    let is_member = |old: &Entry| array(&old.name).as_ref() == Some(&entry.name);
    let general = (table.entries.iter()).find(|old| is_member(old) && is_general(&old.name));
    if let Some(key) = general.map(|old| old.name.clone()) {
        (table.entries).retain(|old| !is_member(old) || old.name == key);
        entry.name = key;
        return;
    }
    let (own, whole) = (
        head(&entry.name),
        array(&entry.name).filter(|_| is_general(&entry.name)),
    );
    let is_meant = |old: &&mut Entry| head(&old.name) == own || Some(&old.name) == whole.as_ref();
    if let Some(old) = table.entries.iter_mut().find(is_meant) {
        old.name.clone_from(&entry.name);
    }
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
