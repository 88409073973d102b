//! The parts of a model that were run, in sentences for the methods paragraph.

use std::collections::{BTreeSet, HashMap};

use limiar_analysis::features::{Feature, Handling};
use limiar_analysis::{Scenario, value_of};
use limiar_model::document::{Entry, Item, Table as Document, Value};
use limiar_model::{Dynamics, Model, State};
use limiar_table::words;

use super::equations::{DEFINITIONS, is_definition, members, source, start, symbol};
use super::inline;
use super::mathml::{is_word, stem};
use crate::kinds::presentation;

/// The most equations that a sentence can hold. More are left to the section on them.
const MOST: usize = 8;

/// Typesets formulas, and keeps the names in them so that they can be defined.
struct Writer<'a> {
    model: &'a Model,
    names: Vec<String>,
}

pub(super) fn sentences(scenario: &Scenario) -> Vec<String> {
    let (model, kind) = (&scenario.model, scenario.kind);
    let (names, document) = (Vec::new(), model.written());
    let (mut writer, entries) = (Writer { model, names }, |key| {
        document.entries_of(key).iter()
    });
    let mut sentences = Vec::from_iter(writer.equations());
    let indices = Vec::from_iter(entries("indices").map(|entry| writer.index(entry)));
    sentences.extend((!indices.is_empty()).then(|| format!("Here {}.", indices.join("; "))));
    if kind.handling[Feature::Noise as usize] != Handling::LeftOut {
        let noise = writer.assignments(entries("noise"), "with the coefficient");
        sentences.extend(noise.map(|all| format!("Independent white noise (Itô) acted on {all}.")));
    }
    sentences.extend(
        entries("calendar").map(|own| format!("Time counts the days from {}.", start(&own.item))),
    );
    sentences.extend(entries("inputs").filter_map(|entry| writer.inputs(entry)));
    let moves = Vec::from_iter(entries("move").map(|entry| writer.movement(entry)));
    sentences
        .extend((!moves.is_empty()).then(|| format!("The movement was {}.", moves.join("; "))));
    if kind.uses_start {
        let is_kept = |entry: &&Entry| presentation(scenario).chooses(&entry.name).is_none();
        let starts = writer.assignments(entries("initial").filter(is_kept), "=");
        sentences.extend(starts.map(|starts| format!("At the start, {starts}.")));
        let history = writer.assignments(entries("history"), "=");
        sentences.extend(history.map(|history| format!("Before the start, {history}.")));
    }
    if kind.handling[Feature::Rules as usize] != Handling::LeftOut {
        sentences.extend(entries("held").filter_map(|entry| writer.held(entry)));
        sentences.extend(entries("rules").filter_map(|entry| writer.rule(entry)));
    }
    let outputs = writer.assignments(entries("outputs"), "=");
    sentences.extend(outputs.map(|outputs| format!("From the results, {outputs}.")));
    let columns = scenario.summary.columns.iter();
    (writer.names).extend(columns.map(|column| column.name.clone()));
    for formula in presentation(scenario)
        .methods()
        .split('`')
        .skip(1)
        .step_by(2)
    {
        writer.note(formula);
    }
    sentences.extend(writer.definitions());
    sentences
}

impl Writer<'_> {
    fn note(&mut self, formula: &str) {
        self.names
            .extend(inline::tokens(formula).into_iter().map(str::to_owned));
    }

    fn formula(&mut self, item: &Item) -> String {
        if let Some(file) = item.table().and_then(|table| table.text("file")) {
            return format!("the field in {file}");
        }
        if let Some(Value::List(items)) = value_of(item).map(|own| &own.value) {
            return match items.iter().map(|row| row.list().len()).sum() {
                ..=MOST => {
                    let items = Vec::from_iter(items.iter().map(|item| self.formula(item)));
                    format!("({})", items.join(", "))
                }
                count => format!("a list of {count} values"),
            };
        }
        let text = words::written(item);
        self.note(&text);
        inline::formula(self.model, &text)
    }

    fn index(&mut self, entry: &Entry) -> String {
        let item = members(self.model, entry);
        let range = match &item.value {
            Value::List(members) if members.len() > MOST => {
                format!("over {} members", members.len())
            }
            Value::List(members) => {
                format!(
                    "over {}",
                    words::list(&Vec::from_iter(members.iter().map(words::written)))
                )
            }
            Value::Table(range) => self.clauses(range, &[("from", "from"), ("to", "to")]),
            _ => format!("from 1 to {}", self.formula(item)),
        };
        format!("{} runs {}", entry.name, range.trim_start())
    }

    fn inputs(&self, entry: &Entry) -> Option<String> {
        let settings = entry.item.table()?;
        let one = |input: &Entry| {
            format!(
                "{} was {}",
                inline::name(self.model, &input.name),
                source(self.model, input, settings)
            )
        };
        let all = Vec::from_iter(settings.entries_of("columns").iter().map(one));
        Some(format!("The input {}.", words::list(&all)))
    }

    fn assignments<'e>(
        &mut self,
        entries: impl Iterator<Item = &'e Entry>,
        sign: &str,
    ) -> Option<String> {
        let model = self.model;
        let one = |entry: &Entry| {
            let (name, formula) = (inline::name(model, &entry.name), self.formula(&entry.item));
            match formula.contains(['=', '<', '>', '≤', '≥', '≠']) && !formula.starts_with("if(")
            {
                true => format!("{name} {sign} ({formula})"),
                false => format!("{name} {sign} {formula}"),
            }
        };
        let all = Vec::from_iter(entries.map(one));
        (!all.is_empty()).then(|| words::list(&all))
    }

    /// Those of some settings that are given, each after its words.
    fn clauses(&mut self, settings: &Document, keys: &[(&str, &str)]) -> String {
        let mut text = String::new();
        for (key, opening) in keys.iter().filter(|(key, _)| settings.get(key).is_some()) {
            let values = Vec::from_iter(settings.list(key).iter().map(|item| self.formula(item)));
            text += &format!(" {opening} {}", words::list(&values));
        }
        if let Some(sample) = settings.table("sample") {
            let keys = [
                ("share", "a share of"),
                ("block", "in blocks of side"),
                ("quorum", "with a quorum of"),
            ];
            text += &format!(", sampling{}", self.clauses(sample, &keys));
        }
        text
    }

    fn equations(&mut self) -> Option<String> {
        let model = self.model;
        let (kind, table) = match model.dynamics() {
            Dynamics::Flow if model.has_noise() => ("stochastic differential equation", "rates"),
            Dynamics::Flow if !model.delays().is_empty() => {
                ("delay differential equation", "rates")
            }
            Dynamics::Flow => ("ordinary differential equation", "rates"),
            Dynamics::Map => ("difference equation", "next"),
            Dynamics::None => return None,
        };
        let state = |state: &State| {
            let (name, caption) = match model.array_of(&state.name) {
                Some(array) => (array.key(), &array.caption),
                None => (state.name.clone(), &state.caption),
            };
            let about = caption.about.as_ref().map(|about| format!(" ({about})"));
            inline::name(model, &name) + &about.unwrap_or_default()
        };
        let mut states = Vec::from_iter(model.states().iter().map(state));
        states.dedup();
        let equations = model.written().entries_of(table);
        let place = if model.is_lattice() {
            " at each site of a lattice"
        } else {
            ""
        };
        let mut text = format!(
            "The model has {} for {}{place}",
            words::count(model.states().len(), kind),
            words::list(&states)
        );
        if equations.len() <= MOST {
            let equation = |entry: &Entry| {
                let (state, formula) =
                    (inline::name(model, &entry.name), self.formula(&entry.item));
                match model.dynamics() {
                    Dynamics::Flow if is_word(&symbol(model, stem(&entry.name))) => {
                        format!("d({state})/dt = {formula}")
                    }
                    Dynamics::Flow => format!("d{state}/dt = {formula}"),
                    _ => format!("{state} ← {formula}"),
                }
            };
            let equations = Vec::from_iter(equations.iter().map(equation));
            text += &format!(": {}", words::list(&equations));
        }
        Some(text + ".")
    }

    fn movement(&mut self, entry: &Entry) -> String {
        let state = inline::name(self.model, &entry.name);
        let way = |way: &Entry| {
            let values = Vec::from_iter(way.item.list().iter().map(|item| self.formula(item)));
            format!("{} {}", way.name, values.join(", "))
        };
        let ways = entry.item.table().map_or(&[][..], |table| &table.entries);
        let ways = Vec::from_iter(ways.iter().map(way));
        format!("for {state}: {}", words::list(&ways))
    }

    fn held(&mut self, entry: &Entry) -> Option<String> {
        let value = self.assignments([entry].into_iter(), "=")?;
        let when = self.clauses(entry.item.table()?, &[("every", "at intervals of")]);
        Some(format!("The held value {value} was read{when}."))
    }

    fn rule(&mut self, entry: &Entry) -> Option<String> {
        let settings = entry.item.table()?;
        let deed = match self.assignments(settings.entries_of("set").iter(), "←") {
            Some(set) => format!("set {set}"),
            None => "marked an event".into(),
        };
        let keys = [
            ("every", "at intervals of"),
            ("offset", "beginning at t ="),
            ("at", "at t ="),
            ("start", "from t ="),
            ("stop", "until t ="),
            ("when", "when"),
        ];
        Some(format!(
            "The rule “{}” {deed}{}.",
            entry.name,
            self.clauses(settings, &keys)
        ))
    }

    /// What the names so far stand for, and in turn the names in that.
    fn definitions(&mut self) -> Option<String> {
        let (model, mut told) = (self.model, Vec::new());
        let all = Vec::from_iter(DEFINITIONS.iter().flat_map(|key| {
            let entries = model.written().entries_of(key).iter();
            entries.filter(|entry| is_definition(model, key, entry))
        }));
        let mut untold: HashMap<&str, Vec<usize>> = HashMap::new();
        for (nth, entry) in all.iter().enumerate() {
            untold.entry(stem(&entry.name)).or_default().push(nth);
        }
        // Of those that have been named, the first in the file is told next.
        let mut due = BTreeSet::new();
        while let Some(next) = {
            due.extend(
                self.names
                    .drain(..)
                    .filter_map(|name| untold.remove(&*name))
                    .flatten(),
            );
            due.pop_first()
        } {
            told.extend(self.assignments([all[next]].into_iter(), "="));
        }
        match told.len() {
            0 => None,
            count if count <= 2 * MOST => Some(format!("By definition, {}.", words::list(&told))),
            count => Some(format!("The model has {count} further definitions.")),
        }
    }
}
