//! Writes out one formula. It is copied as it stands, but for members, indices, sums, calls of the
//! user's functions, and conditions that the indices decide.

use std::ops::Range;

use super::functions::Argument;
use super::indices::{Member, bound};
use super::text::{Formula, Text};
use super::{Mistake, Notation, mistake, problem};
use crate::Law;
use crate::document::Place;
use crate::expr::{Expr, Form, is_name};

/// How deep the writing may go, through a formula and the functions that it calls. It is above the
/// depth of any one formula, and keeps the recursion inside a thread's stack.
const MOST_DEPTH: usize = 600;

/// A formula, and what its indices and arguments stand for.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub formula: &'a Formula,
    pub bindings: &'a [(String, Member)],
    pub arguments: &'a [Argument],
    /// Whether it may read the columns of results, whose names are not known yet.
    pub reads_results: bool,
}

impl<'a> Frame<'a> {
    pub fn new(formula: &'a Formula, bindings: &'a [(String, Member)]) -> Self {
        Self {
            formula,
            bindings,
            arguments: &[],
            reads_results: false,
        }
    }

    pub fn place(&self, expr: &Expr) -> Place {
        self.formula.place(&expr.span)
    }

    pub fn argument(&self, name: &str) -> Option<&'a Argument> {
        self.arguments.iter().find(|own| own.name == name)
    }

    /// A name that has subscripts or is called, or the one that was passed for it.
    pub fn resolved(&self, name: &'a str, expr: &Expr) -> Result<&'a str, Mistake> {
        match self.argument(name).map(|argument| &argument.text.text) {
            None => Ok(name),
            Some(passed) if is_name(passed) => Ok(passed),
            Some(_) => Err(mistake(
                &self.place(expr),
                format!("`{name}` has subscripts or a delay here, but is given a formula"),
                "name that formula under [define], and pass its name",
            )),
        }
    }
}

impl Notation {
    pub(super) fn write(
        &mut self,
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        if self.depth >= MOST_DEPTH {
            return Err(mistake(
                &frame.place(expr),
                format!("written out, the formula passes the limit of {MOST_DEPTH} levels"),
                "give parts of it names under [define]",
            ));
        }
        self.depth += 1;
        let written = match &expr.form {
            Form::Name(name) => self.name(name, expr, frame, out),
            Form::Member { .. } => self.member(expr, frame, out),
            Form::Call(name, arguments) => self.call(name, arguments, expr, frame, out),
            Form::Infix(operator, a, b) => self.infix(*operator, [a, b], expr, frame, out),
            form => self.around(expr.span.clone(), form.operands(), frame, out),
        };
        self.depth -= 1;
        written
    }

    pub(super) fn put(&mut self, text: &str, origin: Place, out: &mut Text) -> Result<(), Mistake> {
        self.spend(text.len(), &origin)?;
        out.push(text, origin);
        Ok(())
    }

    pub(super) fn copy(
        &mut self,
        span: Range<usize>,
        frame: &Frame,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        if span.is_empty() {
            return Ok(());
        }
        let origin = frame.formula.place(&span);
        self.put(&frame.formula.text[span], origin, out)
    }

    /// Copies a stretch of a formula, and writes out the operands in it.
    pub(super) fn around<'e>(
        &mut self,
        mut rest: Range<usize>,
        operands: impl IntoIterator<Item = &'e Expr>,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        for operand in operands {
            self.copy(rest.start..operand.span.start, frame, out)?;
            self.write(operand, frame, out)?;
            rest.start = operand.span.end;
        }
        self.copy(rest, frame, out)
    }

    /// Writes what can stand as any operand.
    pub(super) fn bracketed(
        &mut self,
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        if !matches!(expr.form, Form::Infix(..) | Form::Negate(_) | Form::Not(_)) {
            return self.write(expr, frame, out);
        }
        self.spend(2, &frame.place(expr))?;
        out.text.push('(');
        self.write(expr, frame, out)?;
        out.text.push(')');
        Ok(())
    }

    fn name(
        &mut self,
        name: &str,
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let place = frame.place(expr);
        if let Some(member) = bound(frame.bindings, name) {
            return self.put(&member.value().to_string(), place, out);
        } else if let Some(argument) = frame.argument(name) {
            self.spend(argument.text.text.len(), &place)?;
            out.append(&argument.text);
            return Ok(());
        } else if self.indices.contains_key(name) {
            let message = format!("the index `{name}` stands for no one member here");
            let hint = format!("put [{name}] in the entry's key, or add up with sum({name}, …)");
            return Err(Mistake::Unbound(
                name.into(),
                problem(&place, message, hint),
            ));
        } else if let Some(array) = self.array(name) {
            let (key, indices) = (array.key(), array.indices.join(", "));
            let hint = format!("write {key} for one of them, or sum({indices}, {key}) for all");
            return Err(mistake(&place, format!("`{name}` has members"), hint));
        } else if self.functions.contains_key(name) && !self.plain.contains(name) {
            let hint = format!("give it its arguments: {name}(…)");
            return Err(mistake(&place, format!("`{name}` is a function"), hint));
        }
        out.variables += usize::from(!self.sizes.contains(name));
        self.put(name, place, out)
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Expr],
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let after = expr.span.start + name.len();
        // An argument may share its name with a function that the body calls.
        let reads_time = matches!(arguments, [time] if time.names().contains(&"t"));
        let name = match reads_time && !crate::expr::is_function(name) {
            true => frame.resolved(name, expr)?,
            false => name,
        };
        match (name, arguments) {
            _ if self.functions.contains_key(name) => self.apply(name, arguments, expr, frame, out),
            ("if", [condition, a, b]) => self.choice(condition, [a, b], expr, frame, out),
            ("sum" | "prod", [indices @ .., term]) if !indices.is_empty() => {
                let least = self.least_bytes(expr);
                self.afford(least, &frame.place(expr))?;
                self.total(name, indices, term, frame, out)
            }
            _ if self.array(name).is_some() && !crate::expr::is_function(name) => {
                let key = self
                    .array(name)
                    .map(|array| array.key())
                    .unwrap_or_default();
                let hint = format!("write {key} for one of them, and {key}(t - tau) for its past");
                Err(mistake(
                    &frame.place(expr),
                    format!("`{name}` has members"),
                    hint,
                ))
            }
            _ => {
                out.draws += usize::from(Law::ALL.iter().any(|law| law.name() == name));
                self.put(name, frame.place(expr), out)?;
                self.around(after..expr.span.end, arguments, frame, out)
            }
        }
    }
}
