//! Arrays: which there are, and what their members are called.

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::{Given, Key};
use super::indices::{Index, Member};
use super::{DECLARING, Mistake, Notation, mistake, problem};
use crate::Caption;
use crate::document::{Entry, Place, Table, suggest};
use crate::expr::{Form, is_name};

/// What results put before and after the name of a quantity, as in `mean_N_final`.
const AFFIXES: [&str; 16] = [
    "", "final", "min", "max", "mean", "sd", "se", "before", "count", "first", "last", "q05",
    "q25", "q50", "q75", "q95",
];

/// The most members that a hint lists.
const LISTED: usize = 6;

/// The states, parameters, definitions or other entries that share a name and have subscripts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Array {
    /// The name before the subscripts.
    pub name: String,
    /// The table that declares it, such as `initial`.
    pub table: &'static str,
    /// The index of each subscript, or `i` where only single members are given.
    pub indices: Vec<String>,
    /// The full name of each member, such as `L_1`, with the last subscript changing fastest.
    pub members: Vec<String>,
    /// The subscripts of each member.
    pub subscripts: Vec<Vec<String>>,
    /// How the whole is shown.
    pub caption: Caption,
    /// For each subscript whose members are names, their list.
    named: Vec<Option<Arc<Index>>>,
    /// The size of each of `indices`, which are the widest that any entry has.
    widths: Vec<usize>,
    is_joined: bool,
}

impl Array {
    /// Whether the members along a subscript are names, and not numbers.
    pub fn is_named(&self, subscript: usize) -> bool {
        self.named[subscript].is_some()
    }

    /// The array as a formula writes it, such as `L[i]`.
    pub fn key(&self) -> String {
        format!("{}[{}]", self.name, self.indices.join(", "))
    }

    /// What sorts its members.
    pub(super) fn order(&self, members: &[Member]) -> Vec<usize> {
        let value = |(member, named): (&Member, &Option<Arc<Index>>)| match named {
            Some(index) => index.value_of(member.label()).unwrap_or(usize::MAX),
            None => member.value(),
        };
        members.iter().zip(&self.named).map(value).collect()
    }

    fn listing(&self) -> String {
        let names = Vec::from_iter(self.subscripts.iter().map(|own| own.join(", ")));
        let shown = |own: &String| format!("{}[{own}]", self.name);
        match &names[..] {
            [] => "it has no members".into(),
            [first, .., last] if names.len() > LISTED => {
                format!("it runs from {} to {}", shown(first), shown(last))
            }
            all => format!(
                "it has {}",
                Vec::from_iter(all.iter().map(shown)).join(", ")
            ),
        }
    }
}

/// A key with its subscripts as a name has them: `M[north, south]` gives `M_north_south`.
pub fn member_name(key: &str) -> String {
    let kept = key.chars().filter(|c| !c.is_whitespace() && *c != ']');
    String::from_iter(kept).replace(['[', ','], "_")
}

impl Notation {
    /// The array that a name alone stands for.
    pub(super) fn array(&self, name: &str) -> Option<&Array> {
        let at = self.by_name.get(name)?;
        (!self.plain.contains(name)).then(|| &self.arrays[*at])
    }

    /// The longest array within a name such as `N_final`, and what stands before and after it.
    pub(super) fn split<'n>(&self, name: &'n str) -> Option<(&'n str, usize, &'n str)> {
        let cuts = || name.match_indices('_').take(LISTED).map(|(at, _)| at);
        let spans = (cuts().map(|at| at + 1).chain([0]))
            .flat_map(|start| cuts().chain([name.len()]).map(move |end| (start, end)));
        let found = spans.filter_map(|(start, end)| {
            let array = self.by_name.get(name.get(start..end)?)?;
            Some((&name[..start], *array, &name[end..]))
        });
        found.min_by_key(|(before, _, after)| (before.len() + after.len(), before.len()))
    }

    /// The members that a name such as `L` or `L_final` stands for in a list.
    pub(super) fn all_members(&self, name: &str) -> Option<Vec<String>> {
        let is_own = self.plain.contains(name) || self.by_member.contains_key(name);
        let (before, array, after) = self.split(name).filter(|_| !is_own)?;
        let mut affixes = before.split('_').chain(after.split('_'));
        let members = self.arrays[array].members.iter();
        (affixes.all(|affix| AFFIXES.contains(&affix)))
            .then(|| Vec::from_iter(members.map(|member| format!("{before}{member}{after}"))))
    }

    /// The full name of a member, and its subscripts with names in place of their numbers. Unless
    /// it `must_exist`, it is being declared. A plain name such as `x_0` or `x0` serves as `x[0]`.
    pub(super) fn locate(
        &self,
        name: &str,
        subscripts: Vec<Result<Member, f64>>,
        must_exist: bool,
        place: &Place,
    ) -> Result<(String, Vec<Member>), Mistake> {
        if let ([Ok(member)], false) = (&subscripts[..], self.by_name.contains_key(name))
            && let Some(plain) = (["_", ""].iter())
                .map(|gap| format!("{name}{gap}{}", member.label()))
                .find(|plain| must_exist && self.plain.contains(plain))
        {
            return Ok((plain, vec![member.clone()]));
        }
        let found = self.split(name);
        let found = found.filter(|&(_, at, _)| must_exist || self.arrays[at].name == name);
        let array = found.map(|(_, at, _)| &self.arrays[at]);
        if let Some(array) = array.filter(|array| array.indices.len() != subscripts.len()) {
            let message = format!("`{name}` cannot take {} subscripts", subscripts.len());
            return Err(mistake(place, message, format!("write {}", array.key())));
        }
        let by_name = |(nth, subscript): (usize, Result<Member, f64>)| {
            let member = subscript?;
            match array.and_then(|array| array.named[nth].as_ref()) {
                Some(index) if !member.index.is_named() => (member.value().checked_sub(1))
                    .filter(|&at| at < index.labels.len())
                    .map(|at| index.member(at))
                    .ok_or(member.value() as f64),
                _ => Ok(member),
            }
        };
        let subscripts = Vec::from_iter(subscripts.into_iter().enumerate().map(by_name));
        let labels = Vec::from_iter(subscripts.iter().map(|subscript| match subscript {
            Ok(member) => member.label().to_owned(),
            Err(number) => number.to_string(),
        }));
        let stem = array.map_or(name, |array| &array.name);
        let gap = if array.is_some_and(|array| array.is_joined) {
            ""
        } else {
            "_"
        };
        let member = format!("{stem}{gap}{}", labels.join("_"));
        let exists = found.is_none_or(|(_, at, _)| self.by_member.get(&member) == Some(&at));
        match subscripts.into_iter().collect() {
            Ok(members) if exists || self.plain.contains(&member) || !must_exist => {
                let (before, _, after) = found.unwrap_or(("", 0, ""));
                Ok((format!("{before}{member}{after}"), members))
            }
            _ => {
                let message = format!("there is no member {stem}[{}]", labels.join(", "));
                let listing = array.filter(|_| must_exist).map(Array::listing);
                let hint = listing.map_or("members are whole numbers from 0".into(), |listing| {
                    format!(
                        "{listing}. Give an end of a chain an entry of its own, or write as in \
                         if(i > 1, x[i - 1], 0)"
                    )
                });
                Err(Mistake::OutOfRange(problem(place, message, hint)))
            }
        }
    }

    pub(super) fn not_an_array(&self, name: &str, place: &Place) -> Mistake {
        let names = self.arrays.iter().map(|array| array.name.as_str());
        let hint = match suggest(name, names) {
            Some(near) if !self.plain.contains(name) => format!("did you mean `{near}`?"),
            _ => format!("declare it with a key such as \"{name}[i]\"; group with round brackets"),
        };
        mistake(place, format!("`{name}` has no members"), hint)
    }

    pub(super) fn declare_plain(&mut self, file: &Table) {
        let columns = super::super::inputs::columns(file).map(|(_, column)| ("inputs", column));
        let sections = DECLARING[..5].iter().flat_map(|&section| {
            (file.entries_of(section).iter()).map(move |entry| (section, entry))
        });
        for (section, entry) in sections.chain(columns).filter(|own| is_name(&own.1.name)) {
            self.plain.insert(entry.name.clone());
            if matches!(section, "parameters" | "define") {
                self.declare_constant(entry, &Vec::new());
            }
        }
    }

    /// The entries of the tables that declare names, with one for each member.
    pub(super) fn declare_arrays(&mut self, file: &Table) -> HashMap<&'static str, Vec<Given>> {
        let mut declared = HashMap::new();
        for section in DECLARING {
            let entries = file.entries_of(section);
            if section != "inputs" {
                declared.insert(
                    section,
                    self.declare(section, section, entries, &Vec::new()),
                );
                continue;
            }
            for source in self.spread(section, entries, &Vec::new(), true) {
                let columns = source.entry.item.table();
                let columns = columns.map_or(&[][..], |table| table.entries_of("columns"));
                self.declare(section, "columns", columns, &source.bindings);
            }
        }
        declared
    }

    fn declare(
        &mut self,
        section: &'static str,
        table: &str,
        entries: &[Entry],
        bindings: &Vec<(String, Member)>,
    ) -> Vec<Given> {
        for entry in entries {
            let declared = self.declare_array(section, entry);
            self.tell(declared);
        }
        let given = self.spread(table, entries, bindings, true);
        for Given {
            entry,
            bindings,
            array,
        } in &given
        {
            let Some((name, members)) = array else {
                continue;
            };
            if matches!(section, "parameters" | "define") {
                self.declare_constant(entry, bindings);
            }
            let member = entry.name.split('(').next().unwrap_or_default();
            if let Some(&at) = self.by_name.get(name)
                && self.arrays[at].table == section
                && self.by_member.insert(member.to_owned(), at).is_none()
            {
                let labels = members.iter().map(|member| member.label().to_owned());
                self.arrays[at].subscripts.push(labels.collect());
                self.arrays[at].members.push(member.to_owned());
            }
        }
        given
    }

    /// Notes an entry's array, and what its key says of the subscripts.
    fn declare_array(&mut self, table: &'static str, entry: &Entry) -> Result<(), Mistake> {
        let Some(key) = Key::parse(entry) else {
            return Ok(());
        };
        let (name, count) = (&key.name, key.subscripts.len());
        let other = self.by_name.get(name).map(|&at| self.arrays[at].table);
        if other.is_some_and(|other| other != table) || self.plain.contains(name) {
            let hint = "give one of them another name";
            let message = match other.filter(|&other| other != table) {
                _ if matches!(table, "rules" | "outputs") => return Ok(()),
                Some(other) => format!("`{name}` is in both [{other}] and [{table}]"),
                None => format!("`{name}` is declared both with subscripts and without"),
            };
            self.problems.add(&entry.place, message).hint(hint);
            self.problems.tell_no_more();
            return Err(Mistake::Told);
        }
        let at = *self.by_name.entry(name.clone()).or_insert_with(|| {
            self.arrays.push(Array {
                name: name.clone(),
                table,
                indices: vec!["i".into(); count],
                members: Vec::new(),
                subscripts: Vec::new(),
                caption: Caption::default(),
                named: vec![None; count],
                widths: vec![0; count],
                is_joined: false,
            });
            self.arrays.len() - 1
        });
        let array = &mut self.arrays[at];
        for (nth, subscript) in key.subscripts.iter().enumerate().take(array.named.len()) {
            let Form::Name(name) = &subscript.form else {
                continue;
            };
            let member = self.named.get(name).map(|member| &member.index);
            match self.indices.get(name) {
                Some(index) if index.labels.len() > array.widths[nth] => {
                    array.widths[nth] = index.labels.len();
                    array.is_joined |= index.is_joined;
                    array.indices[nth] = name.clone();
                    array.named[nth] = index.is_named().then(|| index.clone());
                    array.caption = Caption::of(&entry.item);
                }
                None if array.named[nth].is_none() => array.named[nth] = member.cloned(),
                _ => {}
            }
        }
        Ok(())
    }
}
