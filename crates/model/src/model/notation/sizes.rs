//! The values of parameters where they decide which members there are, or which one is read. Such
//! a parameter is a size: it is fixed from then on.

use super::formula::Frame;
use super::indices::{Bindings, Member};
use super::text::{Formula, Text};
use super::{Mistake, Notation};
use crate::Graph;
use crate::document::{Entry, Item, Place, Problems, Value};
use crate::expr;
use crate::model::read::value_of;

/// A parameter or a definition.
pub enum Constant {
    Unread(Item, Bindings),
    /// Its value, and the names that it reads.
    Known(f64, Vec<String>),
    /// It is no formula of parameters, or is being worked out.
    Unknown,
}

impl Notation {
    pub(super) fn declare_constant(&mut self, entry: &Entry, bindings: &Bindings) {
        if let Some(item) = value_of(entry) {
            let unread = || Constant::Unread(item.clone(), bindings.clone());
            (self.constants.entry(entry.name.clone())).or_insert_with(unread);
        }
    }

    /// The value of a formula of indices and parameters, which become sizes.
    pub(super) fn number_in(
        &mut self,
        formula: &Formula,
        bindings: &[(String, Member)],
    ) -> Result<Option<f64>, Mistake> {
        let mut out = Text::default();
        self.write(&formula.expr, &Frame::new(formula, bindings), &mut out)?;
        Ok(self.number(&out.text))
    }

    /// The same for a formula that has been written out.
    pub(super) fn number(&mut self, text: &str) -> Option<f64> {
        let (value, mut pending) = self.evaluate(text)?;
        while let Some(name) = pending.pop() {
            if let Some(Constant::Known(_, reads)) = self.constants.get(&name)
                && self.sizes.insert(name)
            {
                pending.extend(reads.iter().cloned());
            }
        }
        Some(value)
    }

    fn evaluate(&mut self, text: &str) -> Option<(f64, Vec<String>)> {
        if let Ok(number) = text.parse::<u32>() {
            return Some((number.into(), Vec::new()));
        }
        let (formula, mut graph, mut known) = (expr::parse(text).ok()?, Graph::default(), vec![]);
        let mut names = formula.names();
        names.sort_unstable();
        names.dedup();
        for name in names {
            if self.constants.contains_key(name) {
                known.push((name, graph.constant(self.constant(name)?)));
            }
        }
        let (place, value) = (Place::default(), Value::Text(text.to_owned()));
        let (item, mut untold) = (Item { place, value }, Problems::default());
        let node = expr::lower(&item, &mut &known[..], &mut graph, &mut untold)?;
        let reads = known.iter().map(|known| known.0.to_owned());
        Some((graph.value(node)?, reads.collect()))
    }

    fn constant(&mut self, name: &str) -> Option<f64> {
        if self.is_closed && !self.sizes.contains(name) {
            return None;
        }
        let constant = self.constants.get_mut(name)?;
        if let Constant::Known(value, _) = constant {
            return Some(*value);
        }
        let Constant::Unread(item, bindings) = std::mem::replace(constant, Constant::Unknown)
        else {
            return None;
        };
        // A mistake in it is reported where it stands.
        let (formula, mut out) = (Formula::of(&item).ok()?, Text::default());
        (self.write(&formula.expr, &Frame::new(&formula, &bindings), &mut out)).ok()?;
        self.depth += 1;
        let evaluated = self.evaluate(&out.text);
        self.depth -= 1;
        let (value, reads) = evaluated?;
        (self.constants).insert(name.to_owned(), Constant::Known(value, reads));
        Some(value)
    }
}
