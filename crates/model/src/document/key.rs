//! The definition of a file's keys. Checks, the reference and the JSON schema all come from it.

use super::{Item, Problems, Table, Value};
use crate::expr;

/// What a value must look like.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// `true` or `false`.
    Flag,
    /// A finite number. Here and in every other numeric shape, a formula without names, such as
    /// `"8/3"`, is replaced by its value.
    Number,
    /// A finite number above 0.
    Positive,
    /// A whole number between two bounds, both included.
    Count(u64, u64),
    /// `[low, high]` with low ≤ high. Either end may be infinite.
    Range,
    /// Any text.
    Text,
    /// One of some words.
    Choice(&'static [&'static str]),
    /// A number, or an expression as text.
    Formula,
    /// A list. One value alone counts as a list of one.
    List(&'static Shape),
    /// A table whose names are the user's.
    Map(&'static Shape),
    /// A table with fixed keys.
    Table(&'static [Key]),
    /// A plain value, or a table with fixed keys.
    OrTable(&'static Shape, &'static [Key]),
    /// Anything: whoever reads it checks it.
    Any,
}

/// A key of a table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    /// The key as it is typed.
    pub name: &'static str,
    /// What its value must look like.
    pub shape: Shape,
    /// Whether it must be given.
    pub required: bool,
    /// One or two sentences for the reference, with the default if there is one.
    pub about: &'static str,
}

impl Key {
    /// A key that may be left out.
    pub const fn optional(name: &'static str, shape: Shape, about: &'static str) -> Self {
        Self {
            name,
            shape,
            required: false,
            about,
        }
    }

    /// A key that must be given.
    pub const fn required(name: &'static str, shape: Shape, about: &'static str) -> Self {
        Self {
            required: true,
            ..Self::optional(name, shape, about)
        }
    }
}

impl Shape {
    /// The shape in words, as in "`until` must be a number".
    pub fn describe(&self) -> String {
        match self {
            Shape::Flag => "true or false".into(),
            Shape::Number => "a number".into(),
            Shape::Positive => "a number above 0".into(),
            Shape::Count(low, high) => format!("a whole number from {low} to {high}"),
            Shape::Range => "a range [low, high]".into(),
            Shape::Text => "text in quotes".into(),
            Shape::Choice(words) => format!("one of `{}`", words.join("`, `")),
            Shape::Formula => "a number or a formula in quotes".into(),
            Shape::List(inner) => format!("{}, or a list of them", inner.describe()),
            Shape::Map(inner) => format!("a table of names, each {}", inner.describe()),
            Shape::Table(_) => "a table".into(),
            Shape::OrTable(plain, _) => format!("{}, or a table", plain.describe()),
            Shape::Any => "any value".into(),
        }
    }
}

impl Table {
    /// Reports unknown, missing and ill-shaped keys, and returns the entries that are sound. So a
    /// required key can be absent from the result, but then a problem has been recorded.
    #[must_use]
    pub fn checked(&self, keys: &[Key], problems: &mut Problems) -> Table {
        let mut sound = self.clone();
        let mut misspelt = Vec::new();
        sound.entries.retain_mut(|entry| {
            if let Some(key) = keys.iter().find(|key| key.name == entry.name) {
                return entry.item.conform(&entry.name, key.shape, problems);
            }
            let names = keys.iter().map(|key| key.name);
            misspelt.extend(super::suggest(&entry.name, names.clone()));
            problems
                .add(&entry.place, format!("unknown key `{}`", entry.name))
                .suggest(&entry.name, names);
            false
        });
        for key in keys.iter().filter(|key| key.required) {
            if self.get(key.name).is_none() && !misspelt.contains(&key.name) {
                problems
                    .add(&self.place, format!("`{}` is missing", key.name))
                    .hint(format!("add `{}`: {}", key.name, key.about));
            }
        }
        sound
    }
}

impl Item {
    /// Checks the value called `name` against a shape, turning constant formulas into numbers
    /// and dropping the unsound entries of tables. Returns whether it can be used.
    pub fn conform(&mut self, name: &str, shape: Shape, problems: &mut Problems) -> bool {
        if matches!(shape, Shape::Number | Shape::Positive | Shape::Count(..)) {
            self.fold();
        }
        let fits = match (shape, &mut self.value) {
            (Shape::Table(keys) | Shape::OrTable(_, keys), Value::Table(table)) => {
                *table = table.checked(keys, problems);
                true
            }
            (Shape::Map(inner), Value::Table(table)) => {
                let entries = &mut table.entries;
                entries.retain_mut(|e| e.item.conform(&e.name, *inner, problems));
                true
            }
            (Shape::List(inner), Value::List(items)) => {
                let before = problems.len();
                items.retain_mut(|item| item.conform(name, *inner, problems));
                return problems.len() == before || !items.is_empty();
            }
            (Shape::OrTable(inner, _) | Shape::List(inner), _) => {
                return self.conform(name, *inner, problems);
            }
            (Shape::Range, Value::List(ends)) => {
                ends.iter_mut().for_each(Item::fold);
                match self.range() {
                    Some((low, high)) if low > high => {
                        problems
                            .add(
                                &self.place,
                                format!("the range of `{name}` is in the wrong order"),
                            )
                            .hint(format!("write the low end first: [{high}, {low}]"));
                        return false;
                    }
                    range => range.is_some_and(|(low, high)| low <= high),
                }
            }
            (Shape::Choice(words), Value::Text(word)) if !words.contains(&word.as_str()) => {
                problems
                    .add(&self.place, format!("`{name}` cannot be `{word}`"))
                    .suggest(word, words.iter().copied());
                return false;
            }
            (Shape::Number | Shape::Formula, Value::Number(x)) => x.is_finite(),
            (Shape::Positive, Value::Number(x)) => x.is_finite() && *x > 0.0,
            (Shape::Count(low, high), Value::Number(x)) => {
                x.fract() == 0.0 && (low as f64..=high as f64).contains(x)
            }
            (Shape::Text | Shape::Formula | Shape::Choice(_), Value::Text(_))
            | (Shape::Flag, Value::Flag(_))
            | (Shape::Any, _) => true,
            _ => false,
        };
        if !fits {
            let found: String = self.value.to_string().chars().take(60).collect();
            problems
                .add(&self.place, format!("`{name}` cannot be {found}"))
                .hint(format!("it must be {}", shape.describe()));
        }
        fits
    }

    fn fold(&mut self) {
        if let Some(value) = self.text().and_then(expr::constant) {
            self.value = Value::Number(value);
        }
    }
}
