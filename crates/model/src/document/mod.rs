//! TOML files as trees that remember where each value was written, so that every mistake can be
//! shown in its place. A table is checked against its [`Key`]s once; after that its getters need
//! no error handling.

mod key;
mod parse;
mod problem;
mod write;

pub use key::{Key, Shape};
pub use problem::{Place, Problem, Problems, suggest};

/// A value in a file.
#[derive(Clone, Debug)]
pub enum Value {
    /// `true` or `false`.
    Flag(bool),
    /// An integer or a float.
    Number(f64),
    /// A string, or a date as it was written.
    Text(String),
    /// An array.
    List(Vec<Item>),
    /// A table, inline or not.
    Table(Table),
}

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Item {
    /// Where the value stands.
    pub place: Place,
    /// The value.
    pub value: Value,
}

/// One `name = value` of a table.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The key.
    pub name: String,
    /// Where the key stands.
    pub place: Place,
    /// The value.
    pub item: Item,
}

/// Entries in the order of the file.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Where the table starts.
    pub place: Place,
    /// The entries. Their names differ.
    pub entries: Vec<Entry>,
}

impl Item {
    /// The value, if it is a flag.
    pub fn flag(&self) -> Option<bool> {
        match self.value {
            Value::Flag(flag) => Some(flag),
            _ => None,
        }
    }

    /// The value, if it is a number.
    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The value, if it is text.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The value, if it is a table.
    pub fn table(&self) -> Option<&Table> {
        match &self.value {
            Value::Table(table) => Some(table),
            _ => None,
        }
    }

    /// The items of a list. Any other value counts as a list of one.
    pub fn list(&self) -> &[Item] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The ends of a `[low, high]` pair.
    pub fn range(&self) -> Option<(f64, f64)> {
        match self.list() {
            [low, high] => low.number().zip(high.number()),
            _ => None,
        }
    }
}

impl Table {
    /// The entry called `name`.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    /// The value called `name`.
    pub fn get(&self, name: &str) -> Option<&Item> {
        self.entry(name).map(|entry| &entry.item)
    }

    /// The value called `name`, to change it.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Item> {
        let entry = self.entries.iter_mut().find(|entry| entry.name == name)?;
        Some(&mut entry.item)
    }

    /// The flag called `name`.
    pub fn flag(&self, name: &str) -> Option<bool> {
        self.get(name)?.flag()
    }

    /// The number called `name`.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.number()
    }

    /// The number called `name`, which was checked as a [`Shape::Count`].
    pub fn count(&self, name: &str) -> Option<usize> {
        self.number(name).map(|number| number as usize)
    }

    /// The text called `name`.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.text()
    }

    /// The table called `name`.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.get(name)?.table()
    }

    /// The items of the list called `name`; none if it is absent.
    pub fn list(&self, name: &str) -> &[Item] {
        self.get(name).map_or(&[], Item::list)
    }

    /// The entries of the table called `name`; none if it is absent.
    pub fn entries_of(&self, name: &str) -> &[Entry] {
        self.table(name).map_or(&[], |table| &table.entries)
    }

    /// The place of the value called `name`, or of the table if it is absent.
    pub fn place_of(&self, name: &str) -> &Place {
        self.get(name).map_or(&self.place, |item| &item.place)
    }

    /// Replaces the entry of the same name where it stands, or adds it at the end.
    pub fn insert(&mut self, entry: Entry) {
        match self.entries.iter_mut().find(|old| old.name == entry.name) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
    }

    /// Sets the value at a path of keys, making the tables on the way.
    pub fn set(&mut self, path: &[&str], value: Value, place: &Place) {
        let value = match path {
            [] => return,
            [_] => value,
            [name, rest @ ..] => {
                let mut inner = match self.get_mut(name).map(|item| &mut item.value) {
                    Some(Value::Table(inner)) => std::mem::take(inner),
                    _ => Table {
                        place: place.clone(),
                        entries: Vec::new(),
                    },
                };
                inner.set(rest, value, place);
                Value::Table(inner)
            }
        };
        self.insert(Entry {
            name: path[0].to_owned(),
            place: place.clone(),
            item: Item {
                place: place.clone(),
                value,
            },
        });
    }

    /// Takes out the entry called `name`.
    pub fn remove(&mut self, name: &str) -> Option<Entry> {
        let index = self.entries.iter().position(|entry| entry.name == name)?;
        Some(self.entries.remove(index))
    }
}
