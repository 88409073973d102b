//! Declares a model's names, and reads its definitions.

use std::collections::HashMap;
use std::sync::Arc;

use super::delays::may_be_delayed;
use super::inputs;
use super::read::{Reader, value_of};
use super::{Caption, Definition, Held, Parameter, Scope, State};
use crate::document::{Entry, Item, Table};
use crate::expr;

/// A definition's formula, if it is sound, and what it may read.
type Formula<'d> = Option<(&'d Item, Scope)>;

fn constant_of(item: &Item) -> Option<f64> {
    item.number().or_else(|| expr::constant(item.text()?))
}

impl Reader<'_> {
    /// Declares every name that was `written`, sound or not, and reads the definitions.
    pub fn names(&mut self, written: &Table, sound: &Table) {
        let mut sections: HashMap<&str, &str> = HashMap::new();
        let mut formulas = Vec::new();
        for section in ["initial", "parameters", "define", "held"] {
            // The sound entries are some of the written ones, in their order.
            let mut sound = sound.entries_of(section).iter().peekable();
            for entry in written.entries_of(section) {
                self.reserve(entry, section, &mut sections);
                let checked = sound.next_if(|sound| sound.name == entry.name);
                self.declare(section, entry, checked, &mut formulas);
            }
        }
        for (table, entry) in inputs::columns(written) {
            self.reserve(entry, "inputs", &mut sections);
            self.declare_input(
                &entry.name,
                Some(table),
                Caption::of(&entry.item),
                &entry.place,
            );
        }
        if let Some(calendar) = written.entry("calendar")
            && !sections.contains_key("day_of_year")
        {
            self.declare_input("day_of_year", None, Caption::default(), &calendar.place);
        }
        // A state that [initial] lacks is reported at its equation, and not again at each use.
        for entry in ["rates", "next"].iter().flat_map(|s| written.entries_of(s)) {
            if sections.insert(&entry.name, "define").is_none() {
                self.declare("define", entry, None, &mut formulas);
            }
        }
        // Dates count from the calendar's start, which may itself be made of definitions.
        let mut entered = vec![false; formulas.len()];
        let start = sound
            .table("calendar")
            .and_then(|table| table.table("start"));
        let parts = start.iter().flat_map(|start| &start.entries);
        let first = Vec::from_iter(parts.flat_map(|part| self.uses(&part.item)));
        self.definitions(&first, &formulas, sound, &mut entered);
        self.calendar(sound);
        self.definitions(
            &Vec::from_iter(0..formulas.len()),
            &formulas,
            sound,
            &mut entered,
        );
    }

    /// Notes the section of an entry's name, unless it is no name or is taken.
    fn reserve<'d>(
        &mut self,
        entry: &'d Entry,
        section: &'d str,
        sections: &mut HashMap<&'d str, &'d str>,
    ) {
        let name = &entry.name;
        // A table of cases sets the start of `N` through the parameter `initial.N`.
        let is_start = section == "parameters" && name.starts_with("initial.");
        if !(is_start || expr::is_name(name)) || name == "t" {
            self.problems.add(&entry.place, format!("`{name}` cannot be a name")).hint(
                "use letters, digits and _, with a letter first; `t`, `and`, `or` and `not` are taken",
            );
        } else if let Some(first) = sections.insert(name, section) {
            self.problems
                .add(
                    &entry.place,
                    format!("`{name}` is in both [{first}] and [{section}]"),
                )
                .hint("give one of them another name");
        }
    }

    /// Adds an entry to the model, and to `formulas` if it is a definition. `checked` is the entry
    /// without its mistakes.
    fn declare<'d>(
        &mut self,
        section: &str,
        entry: &Entry,
        checked: Option<&'d Entry>,
        formulas: &mut Vec<Formula<'d>>,
    ) {
        let name = entry.name.clone();
        let value = checked.and_then(value_of);
        let setting = |key| checked?.item.table()?.get(key);
        let caption = Caption::of(&entry.item);
        if section == "initial" {
            let index = &mut Arc::make_mut(&mut self.model.index).states;
            index.entry(name.clone()).or_insert(self.model.states.len());
        }
        match section {
            "initial" => self.model.states.push(State {
                name,
                initial: self.unknown,
                file: setting("file").cloned(),
                history: None,
                noise: None,
                follows: None,
                caption,
            }),
            "held" => self.model.held.push(Held {
                name,
                value: self.unknown,
                every: self.unknown,
                sample: setting("sample").cloned(),
                place: entry.place.clone(),
            }),
            "parameters" if value.is_none_or(|item| constant_of(item).is_some()) => {
                let bound = |key| setting(key).and_then(Item::number);
                let parameter = Parameter {
                    name,
                    value: value.and_then(constant_of).unwrap_or(f64::NAN),
                    min: bound("min").unwrap_or(f64::NEG_INFINITY),
                    max: bound("max").unwrap_or(f64::INFINITY),
                    is_size: false,
                    caption,
                };
                if let (Some(item), Some(why)) = (value, parameter.refuses(parameter.value)) {
                    self.problems
                        .add(&item.place, why)
                        .hint("change the value, or the bound");
                }
                let index = &mut Arc::make_mut(&mut self.model.index).parameters;
                index.insert(entry.name.clone(), self.model.parameters.len());
                self.model.parameters.push(parameter);
            }
            _ => {
                let scope = match section {
                    "parameters" => Scope::Parameters,
                    _ => Scope::Everything,
                };
                let index = &mut Arc::make_mut(&mut self.model.index).definitions;
                index.entry(name.clone()).or_insert(formulas.len());
                formulas.push(value.map(|item| (item, scope)));
                self.model.definitions.push(Definition {
                    name,
                    value: self.unknown,
                    history: None,
                    record: setting("record").and_then(Item::flag).unwrap_or(false),
                    caption,
                });
            }
        }
    }

    /// The definitions that a formula reads, now or in the past.
    fn uses(&self, item: &Item) -> Vec<usize> {
        let Some(parsed) = item.text().and_then(|text| expr::parse(text).ok()) else {
            return Vec::new();
        };
        let delayed = parsed
            .delayed_names()
            .into_iter()
            .filter(|name| may_be_delayed(name));
        let names = parsed.names().into_iter().chain(delayed);
        Vec::from_iter(names.filter_map(|name| self.model.index.definitions.get(name).copied()))
    }

    /// Reads the definitions that are `wanted`, each after those that it uses, by a depth-first search.
    fn definitions(
        &mut self,
        wanted: &[usize],
        formulas: &[Formula],
        document: &Table,
        entered: &mut [bool],
    ) {
        let names: Vec<String> = self
            .model
            .definitions
            .iter()
            .map(|d| d.name.clone())
            .collect();
        let history = |i: usize| document.table("history")?.get(&names[i]);
        let uses = |reader: &Self, i: usize| {
            let items = formulas[i]
                .map(|formula| formula.0)
                .into_iter()
                .chain(history(i));
            Vec::from_iter(items.flat_map(|item| reader.uses(item)))
        };
        for &first in wanted {
            if std::mem::replace(&mut entered[first], true) {
                continue;
            }
            let mut path = vec![(first, uses(self, first))];
            while let Some((current, pending)) = path.last_mut() {
                let (current, next) = (*current, pending.pop());
                let Some(next) = next else {
                    if let Some((item, scope)) = formulas[current] {
                        self.model.definitions[current].value =
                            self.entry(&format!("define.{}", names[current]), item, scope);
                    }
                    self.model.definitions[current].history =
                        history(current).map(|h| self.past(h));
                    path.pop();
                    continue;
                };
                if !std::mem::replace(&mut entered[next], true) {
                    path.push((next, uses(self, next)));
                } else if let Some(from) = path.iter().position(|step| step.0 == next)
                    && let Some((item, _)) = formulas[current]
                {
                    let circle = path[from..]
                        .iter()
                        .take(20)
                        .map(|step| step.0)
                        .chain([next]);
                    let circle: Vec<&str> = circle.map(|i| names[i].as_str()).collect();
                    self.problems
                        .add(
                            &item.place,
                            format!("circular definition: {}", circle.join(" → ")),
                        )
                        .hint("write one of them without the others");
                }
            }
        }
    }
}
