//! `[indices]`: the members over which arrays and sums run.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::text::Formula;
use super::{Mistake, Notation, mistake};
use crate::document::{Entry, Item, Table, Value};
use crate::expr::is_name;
use crate::model::keys::INDEX_RANGE;

/// The most members of an index or an array.
pub const MOST_MEMBERS: usize = 10_000;

/// The greatest number that a member may have.
const GREATEST: f64 = 1e9;

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Each member as it stands in a name.
    pub labels: Vec<String>,
    /// Where each member stands, if they are names.
    positions: HashMap<String, usize>,
    /// Whether its members follow an array's name without a `_`.
    pub is_joined: bool,
}

impl Index {
    pub fn numbered(numbers: impl IntoIterator<Item = usize>) -> Arc<Self> {
        Arc::new(Self {
            labels: Vec::from_iter(numbers.into_iter().map(|number| number.to_string())),
            ..Self::default()
        })
    }

    pub fn is_named(&self) -> bool {
        !self.positions.is_empty()
    }

    pub fn member(self: &Arc<Self>, at: usize) -> Member {
        let index = self.clone();
        Member { index, at }
    }

    /// The value of the member with this name.
    pub fn value_of(&self, name: &str) -> Option<usize> {
        self.positions.get(name).map(|at| at + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Member {
    pub index: Arc<Index>,
    pub at: usize,
}

/// The members that some indices stand for. Of two for one index, the later counts.
pub type Bindings = Vec<(String, Member)>;

pub fn bound<'a>(bindings: &'a [(String, Member)], index: &str) -> Option<&'a Member> {
    Some(&bindings.iter().rfind(|own| own.0 == index)?.1)
}

/// A number that can be a member.
pub fn whole(number: f64) -> Option<usize> {
    (number.fract() == 0.0 && (0.0..=GREATEST).contains(&number)).then_some(number as usize)
}

impl Member {
    pub fn number(number: usize) -> Self {
        Index::numbered([number]).member(0)
    }

    pub fn label(&self) -> &str {
        &self.index.labels[self.at]
    }

    /// What it counts as in a formula: its number, or the place of its name from 1.
    pub fn value(&self) -> usize {
        self.label().parse().unwrap_or(self.at + 1)
    }
}

impl Notation {
    pub(super) fn read_indices(&mut self, file: &Table) {
        let before = self.problems.len();
        if let Some(item) = file.get("indices").filter(|item| item.table().is_none()) {
            (self.problems.add(&item.place, "`indices` must be a table"))
                .hint("write [indices], and below it lines such as i = 20");
        }
        let entries = file.entries_of("indices");
        let names: HashSet<&str> = entries.iter().map(|entry| &*entry.name).collect();
        let is_twin = |entry: &&Entry| entry.item.text().is_some_and(|text| names.contains(text));
        let (twins, own): (Vec<&Entry>, Vec<&Entry>) = entries.iter().partition(is_twin);
        for entry in own.into_iter().chain(twins) {
            if is_twin(&entry) && self.problems.len() > before {
                continue;
            }
            let index = self.index(entry);
            let Some(index) = self.tell(index) else {
                continue;
            };
            for (label, &at) in &index.positions {
                self.named.entry(label.clone()).or_insert(index.member(at));
            }
            self.indices.insert(entry.name.clone(), index);
        }
        // Without its index, every array and sum would seem wrong.
        if self.problems.len() > before {
            self.problems.tell_no_more();
        }
    }

    fn index(&mut self, entry: &Entry) -> Result<Arc<Index>, Mistake> {
        let Entry { name, place, item } = entry;
        if !is_name(name) || name == "t" || self.plain.contains(name) {
            let hint = "give it a name of its own, of letters, digits and _";
            return Err(mistake(
                place,
                format!("`{name}` cannot name an index"),
                hint,
            ));
        } else if let Some(twin) = item.text().and_then(|text| self.indices.get(text)) {
            return Ok(twin.clone());
        }
        let (first, last) = match &item.value {
            Value::List(members) => return self.listed(name, members, item),
            Value::Table(range) => {
                let range = range.checked(INDEX_RANGE, &mut self.problems);
                let mut end = |key| self.whole_number(range.get(key).ok_or(Mistake::Told)?, 0);
                (end("from")?, end("to")?)
            }
            _ => (1, self.whole_number(item, 1)?),
        };
        self.allow_members(name, (last + 1).saturating_sub(first), item)?;
        let mut index = Index::numbered(first..=last);
        if item.table().and_then(|range| range.flag("joined")) == Some(true) {
            Arc::make_mut(&mut index).is_joined = true;
        }
        Ok(index)
    }

    fn allow_members(&mut self, name: &str, count: usize, item: &Item) -> Result<(), Mistake> {
        if count > MOST_MEMBERS {
            let message =
                format!("`{name}` has {count} members, which passes the limit of {MOST_MEMBERS}");
            return Err(mistake(&item.place, message, "lump some of them"));
        }
        self.spend(count * size_of::<String>(), &item.place)
    }

    fn whole_number(&mut self, item: &Item, least: usize) -> Result<usize, Mistake> {
        let Some(number) = self.number_in(&Formula::of(item)?, &[])? else {
            return Err(mistake(
                &item.place,
                format!(
                    "{} is neither a formula of parameters nor an index",
                    item.value
                ),
                "write a size as 20 or \"k\", with k under [parameters], or list the members",
            ));
        };
        whole(number).filter(|&n| n >= least).ok_or_else(|| {
            let message = format!("this comes to {number}, which an index cannot count to");
            let hint = format!("it must be a whole number from {least}, and within the limit of {MOST_MEMBERS} members");
            mistake(&item.place, message, hint)
        })
    }

    fn listed(&mut self, name: &str, members: &[Item], list: &Item) -> Result<Arc<Index>, Mistake> {
        self.allow_members(name, members.len(), list)?;
        let Some(first) = members.first() else {
            let hint = "list them, as in [\"north\", \"south\"]";
            return Err(mistake(
                &list.place,
                format!("`{name}` has no members"),
                hint,
            ));
        };
        let (mut index, is_named) = (Index::default(), first.text().is_some());
        for Item { place, value } in members {
            let label = match value {
                Value::Text(text) if is_named && is_name(text) => Some(text.clone()),
                Value::Number(number) if !is_named => whole(*number).map(|n| n.to_string()),
                _ => None,
            };
            let hint = "list names of letters, digits and _, with a letter first; or whole numbers";
            let label =
                label.ok_or_else(|| mistake(place, format!("{value} cannot be a member"), hint))?;
            let at = index.labels.len();
            if index.positions.insert(label.clone(), at).is_some() {
                let message = format!("`{name}` has `{label}` twice");
                return Err(mistake(place, message, "list each member once"));
            }
            index.labels.push(label);
        }
        if !is_named {
            index.positions.clear();
        }
        Ok(Arc::new(index))
    }
}
