//! From a file, its model, its scenarios and `--set` to one complete set of tables for each scenario.

use limiar_analysis::drivers::{DRIVERS, first_value};
use limiar_analysis::{Variant, value_of};
use limiar_model::document::{Entry, Item, Problems, Shape, Table, Value, suggest};
use limiar_model::{expr, extend, overlay};

use super::additions::Additions;
use super::arrays::members;
use super::keys::{NOT_IN_SCENARIOS, PRESENTATION, top_level};

use super::set::{apply, assignment};

use crate::source::{NamedFiles, Source};

const MAX_SCENARIOS: usize = 1_000;

/// A study with nothing left to look up but its data files.
pub struct Resolved {
    /// The keys of [`PRESENTATION`].
    pub presentation: Table,
    /// A study without `[scenarios]` has one, without a name.
    pub scenarios: Vec<Variant>,
}

impl Resolved {
    pub fn new(
        source: &Source,
        sets: &[String],
        files: &mut NamedFiles,
        problems: &mut Problems,
    ) -> Option<Self> {
        let mut file = Table::parse(&source.label, &source.text, problems)?;
        if file.entries.is_empty() && sets.is_empty() {
            (problems.add(&file.place, "the file is empty"))
                .hint("was it saved? `limiar list` shows files to start from");
            return None;
        }
        if !source.is_saved {
            keep_known(&mut file, problems);
        }
        let sets = sets.iter().filter_map(|set| assignment(set, problems));

        let is_shown = |entry: &Entry| {
            PRESENTATION.contains(&entry.name.split('.').next().unwrap_or_default())
        };
        let (shown, sets): (Vec<Entry>, Vec<Entry>) = sets.partition(is_shown);
        let mut presentation = file.clone();
        presentation.entries.retain(is_shown);
        file.entries.retain(|entry| !is_shown(entry));
        shown.into_iter().for_each(|set| presentation.insert(set));

        let (mut additions, mut scenarios) = (Additions::default(), Vec::new());
        let (layers, model) = (file.remove("scenarios"), file.remove("model"));
        let chosen = sets.iter().rfind(|set| set.name == "model");
        for (name, mut layer) in read_layers(layers, problems) {
            if !source.is_saved {
                keep_known(&mut layer, problems);
            }
            let model = chosen.cloned().or(layer.remove("model")).or(model.clone());
            let has_model = model.is_some();
            let mut whole = inherited(model, &file, files, problems)?;
            if has_model {
                additions.note(&whole, &file);
            }
            lay(&mut whole, &file);
            additions.note(&whole, &layer);
            let fixed = fixed_by(&layer, &whole);
            lay(&mut whole, &layer);
            scenarios.push(Variant { name, whole, fixed });
        }

        let written: Vec<Table> = scenarios.iter().map(|one| one.whole.clone()).collect();
        for set in sets.iter().filter(|set| set.name != "model") {
            apply(set, &mut scenarios, problems);
        }
        for (written, Variant { whole, .. }) in written.iter().zip(&mut scenarios) {
            additions.note(written, whole);
            declare_varied(whole);
        }

        additions.check(scenarios.iter().map(|one| &one.whole), problems);
        Some(Resolved {
            presentation,
            scenarios,
        })
    }

    /// The study as one file that names no model.
    pub fn document(&self) -> Table {
        let mut document = self.presentation.clone();
        for Variant { name, whole, .. } in &self.scenarios {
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

/// Reports the top-level keys that mean nothing, and takes them out.
pub fn keep_known(table: &mut Table, problems: &mut Problems) {
    let keys = top_level();
    let is_known = |entry: &Entry| keys.iter().any(|key| key.name == entry.name);
    let mut unknown = table.clone();
    unknown.entries.retain(|entry| !is_known(entry));
    drop(unknown.checked(&keys, problems));
    table.entries.retain(is_known);
}

/// A model's file may hold notes of its own, such as an author, which get a warning. But a misspelt
/// table is a mistake, since the study would run without it.
fn report_strays(model: &Table, notes: &mut Vec<String>, problems: &mut Problems) {
    let names = Vec::from_iter(top_level().iter().map(|key| key.name));
    for Entry { name, item, place } in &model.entries {
        let near = suggest(name, names.iter().copied());
        match near.filter(|near| near.chars().next() == name.to_lowercase().chars().next()) {
            _ if names.contains(&name.as_str()) => {}
            Some(near) if item.table().is_some() => {
                problems
                    .add(place, format!("unknown key `{name}`"))
                    .suggest(name, [near]);
            }
            _ => notes.push(format!(
                "{place:?}: the model's `{name}` is not a key of Limiar's, and has no effect"
            )),
        }
    }
}

/// The tables that `file` gets from its model.
fn inherited(
    model: Option<Entry>,
    file: &Table,
    files: &mut NamedFiles,
    problems: &mut Problems,
) -> Option<Table> {
    let heir = Table {
        place: file.place.clone(),
        entries: model.into_iter().collect(),
    };
    let mut load = |name: &Item, problems: &mut Problems| {
        let model = files.model(name, problems)?;
        report_strays(&model, &mut files.notes, problems);
        Some(model)
    };
    let mut whole = extend(&heir, &mut load, problems)?;
    // Left in, they would take effect only when the manifest is read as a study.
    for key in ["scenarios", "figure", "preset"] {
        let note = |_| format!("the model's `{key}` is not used; give it in the study");
        files.notes.extend(whole.remove(key).map(note));
    }
    Some(whole)
}

/// Like `overlay`, and a driver that is new to `whole` takes the place of its rivals, unless `over`
/// names them too. `[sweep]` is a rival of two that it can hold, as studies of the first release expect.
fn lay(whole: &mut Table, over: &Table) {
    const RIVALS: [[&str; 3]; 2] = [
        ["uncertainty", "optimise", "find"],
        ["uncertainty", "optimise", "sweep"],
    ];
    let is_given = |name: &str| over.table(name).is_some();
    let is_new = |name: &&str| is_given(name) && whole.get(name).is_none();
    let displaced = Vec::from_iter(
        RIVALS
            .iter()
            .filter(|rivals| rivals.iter().any(is_new))
            .flatten(),
    );
    (whole.entries).retain(|entry| is_given(&entry.name) || !displaced.contains(&&&*entry.name));
    overlay(whole, over);
}

/// The entries that name a parameter which a driver or a fit varies.
fn varied(tables: &Table) -> Vec<Entry> {
    let estimated = tables
        .table("analysis")
        .and_then(|own| own.table("estimate"));
    let all = DRIVERS
        .iter()
        .map(|driver| driver.varied(tables))
        .chain([estimated]);
    all.flatten()
        .flat_map(|table| table.entries.clone())
        .collect()
}

/// The parameters of `base` to which a scenario gives a new value, and which it does not vary.
fn fixed_by(layer: &Table, base: &Table) -> Vec<String> {
    let (known, varied) = (base.entries_of("parameters"), varied(layer));
    let is_among = |entries: &[Entry], name: &str| entries.iter().any(|entry| entry.name == name);
    (layer.entries_of("parameters").iter())
        .filter(|entry| value_of(&entry.item).is_some())
        .map(|entry| entry.name.clone())
        .filter(|name| is_among(known, name) && !is_among(&varied, name))
        .collect()
}

/// Each scenario's name and overrides.
fn read_layers(scenarios: Option<Entry>, problems: &mut Problems) -> Vec<(Option<String>, Table)> {
    let mut layers = Vec::new();
    if let Some(Entry {
        mut item, place, ..
    }) = scenarios
    {
        item.conform("scenarios", Shape::Map(&Shape::Any), problems);
        let entries = item.table().map_or(&[][..], |table| &table.entries);
        if entries.len() > MAX_SCENARIOS {
            let message = format!("the study passes the limit of {MAX_SCENARIOS} scenarios");
            (problems.passed_limit(&place, message))
                .hint("to try many values of parameters, list them in the `cases` of [sweep]");
            return vec![(None, Table::default())];
        }
        for entry in entries {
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
    for (_, layer) in &mut layers {
        for key in NOT_IN_SCENARIOS {
            if let Some(entry) = layer.remove(key) {
                (problems.add(&entry.place, format!("a scenario cannot have `{key}`")))
                    .hint("give it once, at the top of the study");
            }
        }
    }
    if layers.is_empty() {
        layers.push((None, Table::default()));
    }
    layers
}

/// Makes a parameter of `seed` where it can matter, and of a varied parameter that is a formula.
fn declare_varied(whole: &mut Table) {
    let members = members(whole);
    let varied = varied(&members);
    let declared = |name: &str| {
        members
            .table("parameters")
            .and_then(|table| table.get(name))
    };
    // A member such as "0.1*i" is a number once it is written out, and keeps that value.
    let is_formula = |name: &str, value: &Item| {
        let is_member = whole
            .table("parameters")
            .and_then(|own| own.get(name))
            .is_none();
        (value.text()).is_some_and(|text| !is_member || expr::constant(text).is_none())
    };
    let mut layer = Table::default();
    let uses_seed = whole.get("space").is_some() || varied.iter().any(|entry| entry.name == "seed");
    if uses_seed && declared("seed").is_none() {
        layer.set(&["parameters", "seed"], Value::Number(1.0), &whole.place);
    }
    for Entry { name, item, .. } in &varied {
        let value = declared(name).and_then(value_of);
        let first = first_value(item);
        if let Some(first) = first.filter(|_| value.is_some_and(|value| is_formula(name, value))) {
            layer.set(&["parameters", name], first, &item.place);
        }
    }
    overlay(whole, &layer);
}
