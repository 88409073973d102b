//! Arrays whose values come from a data file.

use super::Notation;
use super::entries::Key;
use super::indices::MOST_MEMBERS;
use crate::document::{Entry, Item, Place, Problems, Table, Value};
use crate::model::keys::is_own_setting;

/// One index of an array that is read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axis {
    /// The name of the index.
    pub index: String,
    /// Its members: names or numbers.
    pub members: Vec<String>,
}

/// Gives an array's values, with the last axis changing fastest, or records a problem. It is passed
/// the entry with the array's name, and with `file`, `column` and the settings of the table.
pub type ReadArray<'a> = &'a mut dyn FnMut(&Entry, &[Axis], &mut Problems) -> Option<Vec<f64>>;

fn nested(values: &[f64], axes: &[Axis], place: &Place) -> Item {
    let value = match axes.split_first() {
        None => Value::Number(values[0]),
        Some((first, others)) => {
            let rows = values.chunks(values.len() / first.members.len());
            Value::List(rows.map(|row| nested(row, others, place)).collect())
        }
    };
    let place = place.clone();
    Item { place, value }
}

impl Notation {
    /// Puts the values of each array's `file` in its place.
    pub(super) fn read_files(&mut self, file: &mut Table, mut read: Option<ReadArray<'_>>) {
        let is_lattice = file.get("space").is_some();
        for section in &mut file.entries {
            let (name @ ("parameters" | "initial" | "define"), Value::Table(table)) =
                (section.name.as_str(), &mut section.item.value)
            else {
                continue;
            };
            for entry in &mut table.entries {
                let settings = entry.item.table().filter(|own| own.get("file").is_some());
                let is_field =
                    |own: &&Table| is_lattice && name == "initial" && own.get("column").is_none();
                if let Some(settings) = settings.filter(|own| !is_field(own))
                    && let Some(key) = Key::parse(entry)
                {
                    let settings = settings.clone();
                    entry.item.value = self.read_file(key, settings, &entry.place, &mut read);
                }
            }
        }
    }

    fn read_file(
        &mut self,
        key: Key,
        mut settings: Table,
        place: &Place,
        read: &mut Option<ReadArray<'_>>,
    ) -> Value {
        let axis = |index: String| Axis {
            members: self.indices[&index].labels.clone(),
            index,
        };
        let axes = Vec::from_iter(self.free_indices(&key, &Vec::new()).into_iter().map(axis));
        let count = (axes.iter()).fold(1, |n: usize, axis| n.saturating_mul(axis.members.len()));
        let (at, mut source) = (settings.place_of("file").clone(), settings.clone());
        (settings.entries, source.entries) =
            (source.entries.into_iter()).partition(|entry| is_own_setting(&entry.name));
        if let Some(inner) = source.table("file").cloned() {
            source.remove("file");
            source.entries.extend(inner.entries);
        }
        let entry = Entry {
            name: key.name,
            place: place.clone(),
            item: Item {
                place: at.clone(),
                value: Value::Table(source),
            },
        };
        let values = match read {
            _ if !(1..=MOST_MEMBERS).contains(&count) => None,
            _ if settings.get("value").is_some() => {
                (self
                    .problems
                    .add(&at, "this has both a `value` and a `file`"))
                .hint("keep one");
                None
            }
            Some(read) => read(&entry, &axes, &mut self.problems),
            None => {
                (self
                    .problems
                    .add(&at, "a model that is given as text cannot read a file"))
                .hint("list the values, or load the model as a study does");
                None
            }
        };
        let values = values.filter(|values| values.len() == count);
        let value = values.map_or(Value::Number(1.0), |all| nested(&all, &axes, &at).value);
        settings.set(&["value"], value, &at);
        Value::Table(settings)
    }
}
