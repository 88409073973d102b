//! Writes out `sum` and `prod`.

use super::formula::Frame;
use super::text::Text;
use super::{Mistake, Notation, mistake};
use crate::expr::{Expr, Form};

/// The terms of a sum that are added in a row. More are grouped, as a formula's depth is limited.
const IN_A_ROW: usize = 100;

impl Notation {
    /// A `sum` or a `prod` over some indices.
    pub(super) fn total(
        &mut self,
        function: &str,
        indices: &[Expr],
        term: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let Some((first, others)) = indices.split_first() else {
            return self.bracketed(term, frame, out);
        };
        let name = &frame.formula.text[first.span.clone()];
        let index = self.indices.get(name).filter(|_| indices.len() <= IN_A_ROW);
        let Some(index) = index.cloned() else {
            let hint = format!("write {function}(i, x[i]), with `i` under [indices]");
            return Err(mistake(
                &frame.place(first),
                format!("`{name}` is not an index"),
                hint,
            ));
        };
        let (sign, none) = if function == "sum" {
            (" + ", "0")
        } else {
            ("*", "1")
        };
        let (count, place) = (index.labels.len(), frame.place(term));
        let [open, close] = if count > IN_A_ROW {
            ["((", "))"]
        } else {
            ["(", ")"]
        };
        self.put(open, place.clone(), out)?;
        let mut bindings = frame.bindings.to_vec();
        for at in 0..count {
            self.spend(sign.len(), &place)?;
            match at {
                0 => {}
                _ if at % IN_A_ROW == 0 => out.text += &format!("){sign}("),
                _ => out.text += sign,
            }
            bindings.push((name.to_owned(), index.member(at)));
            let inner = Frame {
                bindings: &bindings,
                ..*frame
            };
            self.total(function, others, term, &inner, out)?;
            bindings.pop();
        }
        out.text += if count == 0 { none } else { "" };
        self.put(close, place, out)
    }

    /// What the sums in a formula take at least, so that too many terms are refused at once.
    pub(super) fn least_bytes(&self, expr: &Expr) -> usize {
        let members = |index: &Expr| match &index.form {
            Form::Name(name) => self.indices.get(name).map_or(1, |own| own.labels.len()),
            _ => 1,
        };
        match &expr.form {
            Form::Call(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("sum" | "prod", [indices @ .., term]) => (indices.iter().map(members)).fold(
                    self.least_bytes(term).saturating_add(3),
                    usize::saturating_mul,
                ),
                _ => 1,
            },
            form => (form.operands().into_iter()).fold(1, |sum, operand| {
                sum.saturating_add(self.least_bytes(operand))
            }),
        }
    }
}
