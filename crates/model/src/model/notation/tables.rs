//! Writes out whole tables, whatever they hold.

use super::entries::{Given, Key, OF_VALUES};
use super::formula::Frame;
use super::indices::{Bindings, bound};
use super::text::{Formula, Text};
use super::{Mistake, Notation};
use crate::document::{Entry, Item, Table, Value};

/// The tables whose keys are the user's names, besides [`OF_VALUES`].
const OF_NAMES: [&str; 9] = [
    "rules", "sweep", "over", "vary", "box", "estimate", "controls", "select", "starts",
];

/// The settings that are never about the model's names.
const PROSE: [&str; 16] = [
    "title",
    "about",
    "label",
    "unit",
    "panel_titles",
    "kind",
    "name",
    "table",
    "mark",
    "log",
    "colours",
    "preset",
    "method",
    "scale",
    "errors",
    "edge",
];

/// The settings that hold paths, or the names in a data file.
const WORDS: [&str; 13] = [
    "file", "sheet", "data", "cases", "rows", "time", "column", "columns", "observe", "group",
    "values", "between", "select",
];

/// What the texts in a value are.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Formulas,
    /// Formulas that may read the columns of results.
    Outputs,
    /// The same, where a list may stand, so that one text may become several.
    Lists,
    /// Not formulas. An index, alone or in square brackets, stands for its member's name.
    Words,
}

impl Notation {
    /// Writes out a table of a model. Its entries are `declared` if they have been spread.
    pub(super) fn write_section(
        &mut self,
        name: &str,
        table: &mut Table,
        declared: Option<Vec<Given>>,
    ) {
        let content = match name {
            "outputs" => Content::Outputs,
            _ => Content::Formulas,
        };
        match declared {
            Some(given) => table.entries = self.write_given(given, content),
            None => self.write_table(Some(name), table, &Vec::new(), content),
        }
    }

    /// Writes out a top-level entry of a study.
    pub(super) fn write_setting(&mut self, entry: &mut Entry) {
        self.write_item(
            Some(&entry.name),
            &mut entry.item,
            &Vec::new(),
            Content::Lists,
        );
    }

    fn write_given(&mut self, given: Vec<Given>, content: Content) -> Vec<Entry> {
        let write = |mut given: Given| {
            self.write_item(None, &mut given.entry.item, &given.bindings, content);
            given.entry
        };
        given.into_iter().map(write).collect()
    }

    /// `setting` is the table's key, unless that is a name of the user's.
    fn write_table(
        &mut self,
        setting: Option<&str>,
        table: &mut Table,
        bindings: &Bindings,
        content: Content,
    ) {
        let Some(name) = setting.filter(|key| OF_VALUES.contains(key) || OF_NAMES.contains(key))
        else {
            for Entry { name, item, .. } in &mut table.entries {
                self.write_item(Some(name), item, bindings, content);
            }
            return;
        };
        let cases = matches!(name, "sweep" | "over").then(|| table.get("cases").cloned());
        for entry in table.entries.iter_mut().filter(|_| name == "observe") {
            self.write_key(entry, bindings);
        }
        let given = self.spread(name, &table.entries, bindings, false);
        table.entries = self.write_given(given, content);
        if let (Some(Some(path)), Some(item)) = (cases, table.get_mut("cases")) {
            *item = path;
        }
    }

    /// Writes out a key that is a formula.
    fn write_key(&mut self, entry: &mut Entry, bindings: &Bindings) {
        if Key::parse(entry).is_none() && self.array(&entry.name).is_none() {
            let (place, value) = (entry.place.clone(), Value::Text(entry.name.clone()));
            let mut key = Item { place, value };
            self.write_item(None, &mut key, bindings, Content::Formulas);
            if let Value::Text(text) = key.value {
                (entry.name, entry.place) = (text, key.place);
            }
        }
    }

    fn write_item(
        &mut self,
        setting: Option<&str>,
        item: &mut Item,
        bindings: &Bindings,
        content: Content,
    ) {
        let content = match setting {
            Some(key) if PROSE.contains(&key) || key.ends_with("_label") => return,
            Some(key) if WORDS.contains(&key) => Content::Words,
            Some("at") if content != Content::Words => Content::Lists,
            _ => content,
        };
        if !bindings.is_empty() {
            item.place = item.place.repeated();
        }
        match &mut item.value {
            Value::Table(table) => self.write_table(setting, table, bindings, content),
            Value::List(items) => {
                let mut all = Vec::new();
                for mut item in items.drain(..) {
                    let was_text = item.text().is_some();
                    self.write_item(None, &mut item, bindings, content);
                    match item.value {
                        Value::List(members) if was_text => all.extend(members),
                        _ => all.push(item),
                    }
                }
                *items = all;
            }
            Value::Text(text) if content == Content::Words => {
                if let Some(member) = bound(bindings, text) {
                    *text = member.label().to_owned();
                }
                for (index, member) in bindings.iter().rev() {
                    *text = text.replace(&format!("[{index}]"), &format!("_{}", member.label()));
                }
            }
            // A study may well have a column of labels with the name of an index.
            Value::Text(text)
                if self.is_closed && bindings.is_empty() && self.indices.contains_key(text) => {}
            Value::Text(text) => {
                // Whoever reads it reports what is no formula.
                let Ok(formula) = Formula::parse(text, &item.place) else {
                    return;
                };
                let written = self.write_formula(&formula, item, bindings, content);
                // The stand-in causes no further mistake.
                let stand_in = Item {
                    place: item.place.repeated(),
                    value: Value::Number(1.0),
                };
                *item = self.tell(written).unwrap_or(stand_in);
            }
            _ => {}
        }
    }

    fn write_formula(
        &mut self,
        formula: &Formula,
        item: &Item,
        bindings: &Bindings,
        content: Content,
    ) -> Result<Item, Mistake> {
        let list = |items: Vec<Item>| Item {
            place: item.place.clone(),
            value: Value::List(items),
        };
        let members = (content == Content::Lists).then(|| self.all_members(formula.text.trim()));
        if let Some(members) = members.flatten() {
            self.spend(members.iter().map(String::len).sum(), &item.place)?;
            let member = |name| Item {
                place: item.place.repeated(),
                value: Value::Text(name),
            };
            return Ok(list(members.into_iter().map(member).collect()));
        }
        let mut out = Text::default();
        let frame = Frame {
            reads_results: content != Content::Formulas,
            ..Frame::new(formula, bindings)
        };
        match self.write(&formula.expr, &frame, &mut out) {
            Ok(()) if out.text == formula.text[formula.expr.span.clone()] => Ok(item.clone()),
            Ok(()) => Ok(out.into_item(&item.place)),
            Err(Mistake::Unbound(name, _))
                if content == Content::Lists && bound(bindings, &name).is_none() =>
            {
                let (index, mut all) = (self.indices[&name].clone(), Vec::new());
                for at in 0..index.labels.len() {
                    self.spend(size_of::<Item>(), &item.place)?;
                    let inner = [&bindings[..], &[(name.clone(), index.member(at))]].concat();
                    let written = self.write_formula(formula, item, &inner, content)?;
                    all.extend_from_slice(written.list());
                }
                Ok(list(all))
            }
            Err(found) => Err(found),
        }
    }
}
