//! Checks the tables of a file against their keys, and works out constant formulas on the way.

use crate::document::{Item, Key, Problems, Shape, Table, Value, suggest};
use crate::expr;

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
            misspelt.extend(suggest(&entry.name, names.clone()));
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
