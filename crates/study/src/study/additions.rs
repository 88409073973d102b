//! Entries that a study adds to its model. One that has no effect is a slip for an override.

use std::collections::HashSet;
use std::rc::Rc;

use limiar_model::document::{Entry, Item, Problems, Table, Value, suggest};

use super::arrays::{members, stem};

/// Each new entry with its section, and the names that the section had before.
#[derive(Default)]
pub struct Additions(Vec<(&'static str, Entry, Rc<[String]>)>);

impl Additions {
    pub fn note(&mut self, base: &Table, over: &Table) {
        for section in ["parameters", "rules"] {
            let written = base.entries_of(section).iter().map(|entry| &*entry.name);
            let mut is_known: HashSet<&str> = written.map(stem).collect();
            let is_new = |known: &HashSet<&str>, entry: &Entry| !known.contains(stem(&entry.name));
            let entries = over.entries_of(section).iter();
            if !entries.clone().any(|entry| is_new(&is_known, entry)) {
                continue;
            }
            let members = members(base);
            let names = members.entries_of(section).iter().map(|entry| &entry.name);
            is_known.extend(names.clone().map(String::as_str));
            let known: Rc<[String]> = names.cloned().collect();
            let added = entries.filter(|entry| is_new(&is_known, entry));
            self.0
                .extend(added.map(|entry| (section, entry.clone(), known.clone())));
        }
    }

    pub fn check<'a>(&self, scenarios: impl Iterator<Item = &'a Table>, problems: &mut Problems) {
        let mentioned = words(scenarios);
        // A formula may read one member by its full name.
        let is_mentioned = |key: &str| match key.split_once('[') {
            Some((array, _)) => (mentioned.iter()).any(|word| {
                (word.strip_prefix(array.trim()))
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
            }),
            None => mentioned.contains(key),
        };
        for (section, Entry { name, place, item }, known) in &self.0 {
            let known = known.iter().map(String::as_str);
            if *section == "parameters" && !is_mentioned(name) {
                (problems.add(
                    place,
                    format!("the model has no parameter `{name}`, and no formula uses one"),
                ))
                .suggest(name, known);
            } else if *section == "rules"
                && item.table().is_some_and(|rule| rule.get("set").is_none())
                && let Some(near) = suggest(name, known)
            {
                (problems.add(
                    place,
                    format!("the model has no rule `{name}`, and this one sets nothing"),
                ))
                .hint(format!("did you mean `{near}`?"));
            }
        }
    }
}

/// Every word in a formula or a setting of the scenarios.
fn words<'a>(scenarios: impl Iterator<Item = &'a Table>) -> HashSet<&'a str> {
    let is_prose =
        |entry: &&Entry| ["about", "label", "unit", "title"].contains(&entry.name.as_str());
    let inside = |table: &'a Table| {
        table
            .entries
            .iter()
            .filter(|entry| !is_prose(entry))
            .map(|entry| &entry.item)
    };
    let mut words = HashSet::from(["seed"]);
    let top = scenarios.flat_map(|whole| &whole.entries);
    let mut pending: Vec<&Item> = top.map(|entry| &entry.item).collect();
    while let Some(item) = pending.pop() {
        match &item.value {
            Value::Text(text) => {
                words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_'))
            }
            Value::List(items) => pending.extend(items),
            Value::Table(table) => pending.extend(inside(table)),
            _ => {}
        }
    }
    words
}
