//! Writes out conditions. Those that the indices decide are dropped, with what they rule out.

use super::formula::Frame;
use super::text::Text;
use super::{Mistake, Notation};
use crate::expr::{Expr, Form, Operator};

impl Notation {
    /// An `if`, of which only one branch is written if the indices decide it.
    pub(super) fn choice(
        &mut self,
        condition: &Expr,
        branches: [&Expr; 2],
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let start = out.mark();
        self.copy(expr.span.start..condition.span.start, frame, out)?;
        let opened = out.mark();
        self.write(condition, frame, out)?;
        let text = out.since(opened).to_owned();
        let fixed = out.is_fixed_since(opened).then(|| self.number(&text));
        let value = match fixed.flatten() {
            Some(value) => value,
            // Other parameters stay free to vary, unless a member hangs on them.
            None => match self.around(condition.span.end..expr.span.end, branches, frame, out) {
                Err(found @ Mistake::OutOfRange(_)) => self.number(&text).ok_or(found)?,
                written => return written,
            },
        };
        out.go_back(start);
        self.bracketed(branches[usize::from(value == 0.0)], frame, out)
    }

    pub(super) fn infix(
        &mut self,
        operator: Operator,
        [a, b]: [&Expr; 2],
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let (start, mut rest) = (out.mark(), expr.span.clone());
        match (operator, &b.form) {
            // In a < b < c the two comparisons share their middle.
            (Operator::And, Form::Infix(_, _, last)) if b.span.start < a.span.end => {
                return self.around(rest, [a, &**last], frame, out);
            }
            (Operator::And | Operator::Or, _) => {}
            _ => {
                let Some(text) = self.compared(operator, [a, b], frame) else {
                    return self.around(rest, [a, b], frame, out);
                };
                return self.put(&text, frame.place(expr), out);
            }
        }
        for side in [a, b] {
            self.copy(rest.start..side.span.start, frame, out)?;
            let before = out.mark();
            self.write(side, frame, out)?;
            rest.start = side.span.end;
            let is_fixed = out.is_fixed_since(before);
            let value = is_fixed.then(|| self.number(out.since(before))).flatten();
            if value.is_some_and(|value| (value != 0.0) == (operator == Operator::Or)) {
                out.go_back(start);
                let decided = if operator == Operator::Or { "1" } else { "0" };
                return self.put(decided, frame.place(expr), out);
            }
        }
        self.copy(rest, frame, out)
    }

    /// A comparison of named members, as one of their places in the same list.
    fn compared(&self, operator: Operator, [a, b]: [&Expr; 2], frame: &Frame) -> Option<String> {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        if matches!(operator, Add | Subtract | Multiply | Divide | Power) {
            return None;
        }
        let is_value = |side: &&Expr| match (&side.form, frame.arguments) {
            (Form::Name(name), arguments) => {
                let passed = arguments.iter().find(|own| own.name == *name);
                self.plain
                    .contains(passed.map_or(name, |own| &own.text.text))
            }
            _ => true,
        };
        let (left, right) = (self.member_in(a, frame)?, self.member_in(b, frame)?);
        // Parameters may have the names of members.
        if [a, b].iter().all(is_value) || !left.index.is_named() || !right.index.is_named() {
            return None;
        }
        let sign = frame.formula.text[a.span.end..b.span.start].replace(['(', ')'], "");
        let other = left.index.value_of(right.label()).unwrap_or(0);
        Some(format!("{}{sign}{other}", left.value()))
    }
}
