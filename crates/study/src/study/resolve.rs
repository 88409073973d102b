//! From a file, its model, its scenarios and `--set` to one complete set of tables for each scenario.

use limiar_model::document::{Entry, Item, Place, Problems, Shape, Table, Value, suggest};
use limiar_model::{extend, overlay};

use super::keys::{PRESENTATION, top_level};
use super::limits::MAX_SCENARIOS;
use super::source::{Inputs, Source};
use crate::analysis::kinds;
use crate::driver::DRIVERS;

/// A study with nothing left to look up but its data files.
pub struct Resolved {
    /// The keys of [`PRESENTATION`].
    pub presentation: Table,
    /// Each scenario's name and tables. A study without scenarios has one, without a name.
    pub scenarios: Vec<(Option<String>, Table)>,
}

impl Resolved {
    pub fn new(
        source: &Source,
        sets: &[String],
        inputs: &mut Inputs,
        problems: &mut Problems,
    ) -> Option<Self> {
        let keys = top_level();
        let is_known = |entry: &Entry| keys.iter().any(|key| key.name == entry.name);
        let known_only = |table: &mut Table, problems: &mut Problems| {
            let mut unknown = table.clone();
            unknown.entries.retain(|entry| !is_known(entry));
            drop(unknown.checked(&keys, problems));
            table.entries.retain(is_known);
        };
        let mut file = Table::parse(&source.label, &source.text, problems)?;
        known_only(&mut file, problems);
        let sets: Vec<Entry> = sets
            .iter()
            .filter_map(|set| assignment(set, problems))
            .collect();
        let is_shown = |name: &str| PRESENTATION.contains(&name.split('.').next().unwrap_or(name));

        let mut presentation = file.clone();
        presentation.entries.retain(|entry| is_shown(&entry.name));
        file.entries.retain(|entry| !is_shown(&entry.name));
        let (shown, sets): (Vec<Entry>, Vec<Entry>) =
            sets.into_iter().partition(|set| is_shown(&set.name));
        shown.into_iter().for_each(|set| presentation.insert(set));

        let mut additions = Additions::default();
        let mut scenarios = Vec::new();
        for (name, mut layer) in layers(file.remove("scenarios"), problems) {
            known_only(&mut layer, problems);
            for key in ["scenarios", "figure", "preset", "parquet"] {
                if let Some(entry) = layer.remove(key) {
                    (problems.add(&entry.place, format!("a scenario cannot have `{key}`")))
                        .hint("give it once, at the top of the study");
                }
            }
            let mut top = file.clone();
            let mut parent = Table {
                place: file.place.clone(),
                entries: Vec::new(),
            };
            let chosen = sets.iter().rfind(|set| set.name == "model").cloned();
            parent
                .entries
                .extend(chosen.or(layer.remove("model")).or(top.remove("model")));
            top.remove("model");
            layer.remove("model");
            let has_model = !parent.entries.is_empty();
            let mut whole = extend(
                &parent,
                &mut |item, problems| inputs.model(item, problems),
                problems,
            )?;
            for (table, builds_on_another) in [(&top, has_model), (&layer, true)] {
                if builds_on_another {
                    additions.note(&whole, table);
                }
                if DRIVERS
                    .iter()
                    .any(|driver| table.get(driver.name).is_some())
                {
                    let is_rival =
                        |name| table.get(name).is_none() && DRIVERS.iter().any(|d| d.name == name);
                    whole.entries = whole
                        .entries
                        .iter()
                        .filter(|e| !is_rival(e.name.as_str()))
                        .cloned()
                        .collect();
                }
                overlay(&mut whole, table);
            }
            scenarios.push((name, whole));
        }
        for set in sets.iter().filter(|set| set.name != "model") {
            let applied = scenarios.iter_mut().map(|(_, whole)| apply(set, whole));
            if applied.filter(|&applied| applied).count() == 0 {
                let parameters = scenarios
                    .iter()
                    .flat_map(|(_, whole)| whole.entries_of("parameters"));
                (problems.add(
                    &set.place,
                    format!("`{}` is not a parameter, a state or a setting", set.name),
                ))
                .suggest(&set.name, parameters.map(|entry| entry.name.as_str()));
            }
        }
        scenarios
            .iter_mut()
            .for_each(|(_, whole)| declare_varied(whole));
        additions.check(&scenarios, problems);
        Some(Resolved {
            presentation,
            scenarios,
        })
    }

    /// The study as one file that names no model.
    pub fn document(&self) -> Table {
        let mut document = self.presentation.clone();
        for (name, whole) in &self.scenarios {
            match name {
                Some(name) => document.set(
                    &["scenarios", name],
                    Value::Table(whole.clone()),
                    &whole.place,
                ),
                None => {
                    let own = whole
                        .entries
                        .iter()
                        .filter(|e| self.presentation.get(&e.name).is_none());
                    document.entries.extend(own.cloned());
                }
            }
        }
        document
    }
}

fn layers(scenarios: Option<Entry>, problems: &mut Problems) -> Vec<(Option<String>, Table)> {
    let mut layers = Vec::new();
    if let Some(Entry {
        mut item, place, ..
    }) = scenarios
    {
        item.conform("scenarios", Shape::Map(&Shape::Any), problems);
        let entries = item.table().map_or(&[][..], |table| &table.entries);
        if entries.len() > MAX_SCENARIOS {
            problems.add(
                &place,
                format!("the study passes the limit of {MAX_SCENARIOS} scenarios"),
            );
        }
        for entry in entries.iter().take(MAX_SCENARIOS) {
            match entry.item.table().filter(|_| !entry.name.trim().is_empty()) {
                Some(table) => layers.push((Some(entry.name.clone()), table.clone())),
                None => {
                    _ = (problems.add(&entry.place, "a scenario must be a table with a name")).hint(
                        "write [scenarios.NAME], and below it lines such as parameters = { a = 8 }",
                    )
                }
            }
        }
    }
    if layers.is_empty() {
        layers.push((None, Table::default()));
    }
    layers
}

/// Reads `NAME=VALUE`. A value that is not TOML is text, so that formulas and words need no quotes.
pub fn assignment(text: &str, problems: &mut Problems) -> Option<Entry> {
    let place = Place::whole("--set", text);
    let Some((name, value)) = text
        .split_once('=')
        .filter(|(name, _)| name.split('.').count() < 16)
    else {
        problems
            .add(&place, "`--set` needs NAME=VALUE")
            .hint("for example --set rho=0.5");
        return None;
    };
    let parsed = Table::parse(
        "--set",
        &format!("value = {value}"),
        &mut Problems::default(),
    );
    let mut item = parsed
        .and_then(|table| table.get("value").cloned())
        .unwrap_or_else(|| Item {
            place: place.clone(),
            value: Value::Text(value.trim().to_owned()),
        });
    item.place = place.at(name.len() + 1..text.len());
    Some(Entry {
        name: name.trim().to_owned(),
        place: place.at(0..name.len()),
        item,
    })
}

/// Applies one `--set`, and says whether the scenario has what it names.
fn apply(set: &Entry, whole: &mut Table) -> bool {
    let (name, place) = (set.name.as_str(), &set.item.place);
    let has = |section| {
        whole
            .table(section)
            .is_some_and(|table| table.get(name).is_some())
    };
    let kind = whole
        .table("analysis")
        .and_then(|analysis| analysis.text("kind"));
    let mut settings = kinds()
        .filter(|known| Some(known.name) == kind)
        .flat_map(|kind| kind.keys);
    let is_range = matches!(set.item.value, Value::List(_) | Value::Table(_));
    let path: Vec<&str> = match name {
        _ if name.contains('.') => name.split('.').collect(),
        _ if has("parameters") || name == "seed" => {
            vec![if is_range { "sweep" } else { "parameters" }, name]
        }
        _ if has("initial") => vec!["initial", name],
        _ if settings.any(|key| key.name == name) => vec!["analysis", name],
        _ if top_level().iter().any(|key| key.name == name) => vec![name],
        _ => return false,
    };
    let mut layer = Table::default();
    match path[..] {
        ["parameters", name]
            if name != "seed"
                && whole
                    .table("parameters")
                    .and_then(|t| t.get(name))
                    .is_none() =>
        {
            return false;
        }
        [_, _] | ["rules" | "held", _, _] => layer.set(&path, set.item.value.clone(), place),
        _ => whole.set(&path, set.item.value.clone(), place),
    }
    if let (
        ["parameters", name],
        Some(Item {
            value: Value::Table(sweep),
            ..
        }),
    ) = (&path[..], whole.get_mut("sweep"))
    {
        sweep.remove(name);
    }
    for driver in ["uncertainty", "optimise"] {
        let vary = whole.table(driver).and_then(|table| table.table("vary"));
        if let (["parameters", name], Some(mut vary)) = (&path[..], vary.cloned())
            && vary.remove(name).is_some()
        {
            whole.set(&[driver, "vary"], Value::Table(vary), place);
        }
    }
    overlay(whole, &layer);
    true
}

/// Makes a parameter of `seed` where it can matter, and of a varied parameter that is a formula.
fn declare_varied(whole: &mut Table) {
    let vary = |driver| {
        whole
            .table(driver)
            .map_or(&[][..], |table| table.entries_of("vary"))
    };
    let varied = [
        whole.entries_of("sweep"),
        vary("uncertainty"),
        vary("optimise"),
        whole
            .table("analysis")
            .map_or(&[][..], |table| table.entries_of("estimate")),
    ]
    .concat();
    let declared = |name: &str| whole.table("parameters").and_then(|table| table.get(name));
    let mut layer = Table::default();
    let uses_seed = whole.get("space").is_some() || varied.iter().any(|entry| entry.name == "seed");
    if uses_seed && declared("seed").is_none() {
        layer.set(&["parameters", "seed"], Value::Number(1.0), &whole.place);
    }
    for Entry { name, item, .. } in &varied {
        let value = declared(name)
            .and_then(|old| old.table().map_or(Some(old), |table| table.get("value")));
        let first = item
            .table()
            .map_or(item.list().first(), |range| range.get("from"));
        if let Some(first) = first.filter(|_| value.is_some_and(|value| value.text().is_some())) {
            layer.set(&["parameters", name], first.value.clone(), &first.place);
        }
    }
    overlay(whole, &layer);
}

/// Entries that a study adds to its model. One that has no effect is a slip for an override.
#[derive(Default)]
struct Additions(Vec<(&'static str, Entry, Vec<String>)>);

impl Additions {
    fn note(&mut self, base: &Table, over: &Table) {
        for section in ["parameters", "rules"] {
            let known: Vec<String> = base
                .entries_of(section)
                .iter()
                .map(|e| e.name.clone())
                .collect();
            let added = over
                .entries_of(section)
                .iter()
                .filter(|entry| !known.contains(&entry.name));
            self.0
                .extend(added.map(|entry| (section, entry.clone(), known.clone())));
        }
    }

    fn check(&self, scenarios: &[(Option<String>, Table)], problems: &mut Problems) {
        let mut mentioned = std::collections::HashSet::from(["seed"]);
        let mut pending: Vec<&Item> = scenarios
            .iter()
            .flat_map(|s| &s.1.entries)
            .map(|e| &e.item)
            .collect();
        while let Some(item) = pending.pop() {
            match &item.value {
                Value::Text(text) => {
                    mentioned.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_'))
                }
                Value::List(items) => pending.extend(items),
                Value::Table(table) => {
                    let is_prose =
                        |e: &&Entry| ["about", "label", "unit", "title"].contains(&e.name.as_str());
                    pending.extend(
                        table
                            .entries
                            .iter()
                            .filter(|e| !is_prose(e))
                            .map(|e| &e.item),
                    );
                }
                _ => {}
            }
        }
        for (section, Entry { name, place, item }, known) in &self.0 {
            let known = known.iter().map(String::as_str);
            if *section == "parameters" && !mentioned.contains(name.as_str()) {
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
