//! From the entries of a table to one entry for each member.

use std::collections::HashMap;

use super::formula::Frame;
use super::indices::{Bindings, MOST_MEMBERS, Member, bound};
use super::text::Formula;
use super::{Mistake, Notation, member_name, mistake};
use crate::document::{Entry, Item, Value};
use crate::expr::{Expr, Form};
use crate::model::overlay::merged;

/// The tables in which a list has a value for each member. Elsewhere it is a range or a sweep, which
/// all members share.
pub const OF_VALUES: [&str; 16] = [
    "parameters",
    "initial",
    "define",
    "rates",
    "next",
    "history",
    "noise",
    "integrals",
    "outputs",
    "held",
    "move",
    "inputs",
    "columns",
    "set",
    "observe",
    "statistics",
];

/// What a number, a name or a key counts towards the limit, beside its text.
const BYTES_PER_ITEM: usize = 8;

/// An entry, or one member of it.
pub struct Given {
    pub entry: Entry,
    pub bindings: Bindings,
    /// The array and the subscripts of a member.
    pub array: Option<(String, Vec<Member>)>,
}

/// A key with subscripts.
pub struct Key {
    pub name: String,
    pub subscripts: Vec<Expr>,
    /// The rest of a column's name, or the arguments of a function.
    ending: String,
    formula: Formula,
}

impl Key {
    pub fn parse(entry: &Entry) -> Option<Self> {
        let (_, ending) = entry.name.rsplit_once(']')?;
        let formula = Formula::parse(&entry.name, &entry.place).ok()?;
        let Form::Member {
            name, subscripts, ..
        } = &formula.expr.form
        else {
            return None;
        };
        // N[t + 1] is meant for the state's own key, and gets that hint.
        let reads_time = subscripts.iter().any(|own| own.names().contains(&"t"));
        (!reads_time).then_some(())?;
        Some(Self {
            name: name.clone(),
            subscripts: subscripts.clone(),
            ending: ending.trim().to_owned(),
            formula,
        })
    }
}

/// A member as one entry gives it.
struct Claim {
    given: Given,
    /// The entry's free indices and its members. The least wins.
    rank: (usize, usize),
    /// The entry's place in its table.
    nth: usize,
}

fn bytes(item: &Item) -> usize {
    let entry = |entry: &Entry| entry.name.len() + bytes(&entry.item);
    BYTES_PER_ITEM
        + match &item.value {
            Value::Text(text) => text.len(),
            Value::List(items) => items.iter().map(bytes).sum(),
            Value::Table(table) => table.entries.iter().map(entry).sum(),
            _ => 0,
        }
}

/// The value in nested lists for the members that some indices stand for.
fn pick<'a>(list: &'a Item, key: &str, free: &[(String, Member)]) -> Result<&'a Item, Mistake> {
    let mut item = list;
    for (name, Member { index, at }) in free {
        let (count, size) = (item.list().len(), index.labels.len());
        let (message, hint) = match &item.value {
            Value::List(items) if count == size => {
                item = &items[*at];
                continue;
            }
            Value::List(_) => (
                format!("this list has {count} values, but `{name}` has {size} members"),
                format!("give `{key}` a value for each, or one formula for all"),
            ),
            _ => (
                format!("this must be a list with a value for each `{name}`"),
                format!("give `{key}` a list of rows, as in [[0, 1], [2, 0]]"),
            ),
        };
        return Err(mistake(&item.place, message, hint));
    }
    if let Value::List(_) = item.value {
        let message = format!("`{key}` has too few indices for this list");
        return Err(mistake(&item.place, message, "give each member one value"));
    }
    Ok(item)
}

/// What an entry's value is for one member.
fn share(entry: &Entry, has_lists: bool, free: &[(String, Member)]) -> Result<Item, Mistake> {
    let is_list =
        |item: &Item| has_lists && !free.is_empty() && matches!(item.value, Value::List(_));
    let Some(table) = entry.item.table() else {
        return match is_list(&entry.item) {
            true => pick(&entry.item, &entry.name, free).cloned(),
            false => Ok(entry.item.clone()),
        };
    };
    let labels = Vec::from_iter(free.iter().map(|(_, member)| member.label()));
    let setting = |Entry { name, place, item }: &Entry| {
        let mut item = match is_list(item) && Notation::LISTED.contains(&name.as_str()) {
            true => {
                return Ok((
                    name.clone(),
                    place.clone(),
                    pick(item, &entry.name, free)?.clone(),
                ));
            }
            false => item.clone(),
        };
        match (name.as_str(), &mut item.value) {
            _ if free.is_empty() => {}
            ("about", Value::Text(about)) => *about = format!("{about}, {}", labels.join(" ")),
            ("label", Value::Text(label)) => {
                *label = match label.strip_suffix('}').filter(|open| !open.contains('^')) {
                    Some(open) => format!("{open},{}}}", labels.join(",")),
                    None => format!("{label}_{{{}}}", labels.join(",")),
                }
            }
            _ => {}
        }
        Ok((name.clone(), place.clone(), item))
    };
    let entries = (table.entries.iter().map(setting))
        .map(|own| own.map(|(name, place, item)| Entry { name, place, item }));
    let table = crate::document::Table {
        place: table.place.clone(),
        entries: entries.collect::<Result<_, Mistake>>()?,
    };
    Ok(Item {
        place: entry.item.place.clone(),
        value: Value::Table(table),
    })
}

impl Notation {
    /// The settings of an array's entry that may list a value for each member.
    pub const LISTED: [&str; 10] = [
        "value", "start", "every", "min", "max", "label", "unit", "about", "file", "column",
    ];

    /// The indices of a key that `outer` gives no member.
    pub(super) fn free_indices(&self, key: &Key, outer: &Bindings) -> Vec<String> {
        let mut free: Vec<String> = Vec::new();
        for name in key.subscripts.iter().flat_map(Expr::names) {
            let is_new = bound(outer, name).is_none() && !free.iter().any(|own| own == name);
            free.extend((is_new && self.indices.contains_key(name)).then(|| name.to_owned()));
        }
        free
    }

    /// The entries of the table called `table`. The members of an array stand together, where its
    /// first entry does. Unless the table `declares` them, a name alone stands for all members.
    pub(super) fn spread(
        &mut self,
        table: &str,
        entries: &[Entry],
        outer: &Bindings,
        declares: bool,
    ) -> Vec<Given> {
        let mut members: Vec<Vec<Claim>> = Vec::new();
        let mut places: HashMap<String, usize> = HashMap::new();
        for (nth, entry) in entries.iter().enumerate() {
            let claims = self.claims(table, entry, nth, outer, declares);
            let Some(claims) = self.tell(claims) else {
                // Whatever reads its members would seem wrong.
                self.problems.tell_no_more();
                continue;
            };
            for claim in claims {
                let name = &claim.given.entry.name;
                let is_function = claim.given.array.is_some() && name.contains('(');
                let name = name
                    .split('(')
                    .next()
                    .filter(|_| is_function)
                    .unwrap_or(name);
                let at = *places.entry(name.to_owned()).or_insert(members.len());
                members.resize_with(members.len().max(at + 1), Vec::new);
                members[at].push(claim);
            }
        }
        let mut firsts: HashMap<String, usize> = HashMap::new();
        let mut all = Vec::new();
        for (position, claims) in members.into_iter().enumerate() {
            let Some(given) = self.settle(table, claims, entries, declares) else {
                continue;
            };
            let order = given.array.as_ref().map(|(name, members)| {
                let array = self.by_name.get(name).map(|&at| &self.arrays[at]);
                let first = *firsts.entry(name.clone()).or_insert(position);
                (first, array.map_or(Vec::new(), |own| own.order(members)))
            });
            all.push((order.unwrap_or((position, Vec::new())), given));
        }
        all.sort_by(|a, b| a.0.cmp(&b.0));
        all.into_iter().map(|(_, given)| given).collect()
    }

    /// The members that an entry gives, or else the entry itself.
    fn claims(
        &mut self,
        table: &str,
        entry: &Entry,
        nth: usize,
        outer: &Bindings,
        declares: bool,
    ) -> Result<Vec<Claim>, Mistake> {
        // Swept one by one, the members would multiply the points.
        let takes_all = !declares && !matches!(table, "sweep" | "over" | "statistics");
        if let Some(array) = self.array(&entry.name).filter(|_| takes_all) {
            let (members, mut claims) = (array.members.clone(), Vec::new());
            let index = super::indices::Index::numbered(1..=members.len());
            for (at, name) in members.into_iter().enumerate() {
                let free = [(entry.name.clone(), index.member(at))];
                let given = self.given(table, entry, name, &free, outer.clone())?;
                let rank = (usize::MAX, 0);
                claims.push(Claim { given, rank, nth });
            }
            return Ok(claims);
        }
        let Some(key) = Key::parse(entry) else {
            let given = Given {
                entry: entry.clone(),
                bindings: outer.clone(),
                array: None,
            };
            let rank = (0, 0);
            return Ok(vec![Claim { given, rank, nth }]);
        };
        let free = self.free_indices(&key, outer);
        let indices = Vec::from_iter(free.iter().map(|name| self.indices[name].clone()));
        let count = (indices.iter()).fold(1, |n: usize, own| n.saturating_mul(own.labels.len()));
        if count > MOST_MEMBERS {
            let message = format!(
                "`{}` passes the limit of {MOST_MEMBERS} members",
                entry.name
            );
            let hint = "take fewer, or write its formula where it is used";
            return Err(mistake(&entry.place, message, hint));
        }
        let claim = |position: usize| {
            let (mut bindings, mut stride) = (outer.clone(), count);
            for (name, index) in free.iter().zip(&indices) {
                stride /= index.labels.len();
                let at = position / stride % index.labels.len();
                bindings.push((name.clone(), index.member(at)));
            }
            let frame = Frame::new(&key.formula, &bindings);
            let subscripts = self.subscripts(&key.subscripts, &frame)?;
            let must_exist = !declares && !matches!(table, "statistics" | "inputs");
            let (name, members) = self.locate(&key.name, subscripts, must_exist, &entry.place)?;
            let free = bindings[outer.len()..].to_vec();
            let mut given = self.given(table, entry, name + &key.ending, &free, bindings)?;
            given.array = Some((key.name.clone(), members));
            let rank = (free.len(), count);
            Ok(Claim { given, rank, nth })
        };
        (0..count).map(claim).collect()
    }

    fn given(
        &mut self,
        table: &str,
        entry: &Entry,
        name: String,
        free: &[(String, Member)],
        bindings: Bindings,
    ) -> Result<Given, Mistake> {
        let item = share(entry, OF_VALUES.contains(&table), free)?;
        self.spend(name.len() + bytes(&item), &entry.place)?;
        let place = entry.place.repeated();
        Ok(Given {
            entry: Entry { name, place, item },
            bindings,
            array: None,
        })
    }

    /// What the entries for one member come to. That for the fewest members wins, and where the
    /// table `declares` it, keeps the bounds and labels of the others.
    fn settle(
        &mut self,
        table: &str,
        mut claims: Vec<Claim>,
        entries: &[Entry],
        declares: bool,
    ) -> Option<Given> {
        claims.sort_by_key(|claim| std::cmp::Reverse(claim.rank));
        if let [.., a, b] = &claims[..] {
            let [first, second] = [a, b].map(|claim| &entries[claim.nth].name);
            let [one, other] = [a, b].map(|claim| {
                let (name, members) = claim.given.array.as_ref()?;
                Some((name, Vec::from_iter(members.iter().map(Member::label))))
            });
            let are_strangers = one.zip(other).is_some_and(|(one, other)| one != other);
            if a.rank == b.rank || are_strangers || member_name(first) == *second {
                let Entry { name, place, .. } = &b.given.entry;
                let message = format!("`{name}` is given by both `{first}` and `{second}`");
                (self.problems.add(place, message))
                    .hint("keep one, or give that member an entry of its own");
            }
        }
        let over = |mut old: Given, mut new: Given| {
            if declares {
                new.entry.item = merged(table, &old.entry.item, &new.entry.item);
            }
            old.bindings.append(&mut new.bindings);
            (old.entry, old.array) = (new.entry, new.array.or(old.array));
            old
        };
        let is_overridden = claims.len() > 1;
        let given = claims.into_iter().map(|claim| claim.given).reduce(over)?;
        (!is_overridden || given.entry.item.flag() != Some(false)).then_some(given)
    }
}
