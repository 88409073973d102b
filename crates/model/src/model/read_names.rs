//! Declares a model's names, and reads its definitions.

use std::collections::HashMap;
use std::sync::Arc;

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
                let name = &entry.name;
                if !expr::is_name(name) || name == "t" {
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
                let checked = sound.next_if(|sound| sound.name == *name);
                self.declare(section, entry, checked, &mut formulas);
            }
        }
        // A state that [initial] lacks is reported at its equation, and not again at each use.
        for entry in ["rates", "next"].iter().flat_map(|s| written.entries_of(s)) {
            if sections.insert(&entry.name, "define").is_none() {
                self.declare("define", entry, None, &mut formulas);
            }
        }
        self.definitions(&formulas);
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
        match section {
            "initial" => self.model.states.push(State {
                name,
                initial: self.unknown,
                file: setting("file").cloned(),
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
                    record: setting("record").and_then(Item::flag).unwrap_or(false),
                    caption,
                });
            }
        }
    }

    /// Reads each definition after those that it uses, by a depth-first search.
    fn definitions(&mut self, formulas: &[Formula]) {
        let names: Vec<String> = self
            .model
            .definitions
            .iter()
            .map(|d| d.name.clone())
            .collect();
        let index = self.model.index.clone();
        let uses = |i: usize| -> Vec<usize> {
            let parsed = formulas[i].and_then(|(item, _)| expr::parse(item.text()?).ok());
            let names = parsed.as_ref().map(|expr| expr.names()).unwrap_or_default();
            names
                .iter()
                .filter_map(|name| index.definitions.get(*name).copied())
                .collect()
        };
        let mut entered = vec![false; names.len()];
        for first in 0..names.len() {
            if std::mem::replace(&mut entered[first], true) {
                continue;
            }
            let mut path = vec![(first, uses(first))];
            while let Some((current, pending)) = path.last_mut() {
                let (current, next) = (*current, pending.pop());
                let Some(next) = next else {
                    if let Some((item, scope)) = formulas[current] {
                        self.model.definitions[current].value = self.formula(item, scope);
                    }
                    path.pop();
                    continue;
                };
                if !std::mem::replace(&mut entered[next], true) {
                    path.push((next, uses(next)));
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
