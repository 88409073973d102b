//! Writes out one formula. It is copied as it stands, but for members, indices, sums, calls of the
//! user's functions, and conditions that the indices decide.

use std::ops::Range;

use super::functions::Argument;
use super::indices::{Member, bound, whole};
use super::text::{Formula, Text};
use super::{Mistake, Notation, mistake, problem};
use crate::Law;
use crate::document::Place;
use crate::expr::{Expr, Form, Operator, is_name};

/// How deep the writing may go, through a formula and the functions that it calls. It is above the
/// depth of any one formula, and keeps the recursion inside a thread's stack.
const MOST_DEPTH: usize = 600;

/// The terms of a sum that are added in a row. More are grouped, as a formula's depth is limited.
const IN_A_ROW: usize = 100;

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
    fn resolved(&self, name: &'a str, expr: &Expr) -> Result<&'a str, Mistake> {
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

    fn copy(&mut self, span: Range<usize>, frame: &Frame, out: &mut Text) -> Result<(), Mistake> {
        if span.is_empty() {
            return Ok(());
        }
        let origin = frame.formula.place(&span);
        self.put(&frame.formula.text[span], origin, out)
    }

    /// Copies a stretch of a formula, and writes out the operands in it.
    fn around<'e>(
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

    /// The member that an expression stands for, if it is an index, the name of a member, or an
    /// argument that was given one.
    pub(super) fn member_in(&self, expr: &Expr, frame: &Frame<'_>) -> Option<Member> {
        let Form::Name(name) = &expr.form else {
            return None;
        };
        match (bound(frame.bindings, name), frame.argument(name)) {
            (Some(member), _) => Some(member.clone()),
            (_, Some(argument)) => argument.member.clone(),
            _ if self.indices.contains_key(name) => None,
            _ => self.named.get(name).cloned(),
        }
    }

    /// The members that some subscripts come to, or else numbers that no member can have.
    pub(super) fn subscripts(
        &mut self,
        subscripts: &[Expr],
        frame: &Frame<'_>,
    ) -> Result<Vec<Result<Member, f64>>, Mistake> {
        let one = |subscript: &Expr| {
            if let Some(member) = self.member_in(subscript, frame) {
                self.spend(member.label().len(), &frame.place(subscript))?;
                return Ok(Ok(member));
            }
            let mut out = Text::default();
            self.write(subscript, frame, &mut out)?;
            match self.number(&out.text) {
                Some(number) => Ok(whole(number).map(Member::number).ok_or(number)),
                None => Err(self.not_a_subscript(subscript, frame)),
            }
        };
        subscripts.iter().map(one).collect()
    }

    fn not_a_subscript(&self, subscript: &Expr, frame: &Frame<'_>) -> Mistake {
        let typed = &frame.formula.text[subscript.span.clone()];
        let mut found = problem(
            &frame.place(subscript),
            format!("`{typed}` cannot be a subscript"),
            match self.is_closed {
                _ if subscript.names().contains(&"t") => "a delay is written N(t - tau)",
                true => "outside the model, write a member, or a formula of indices and sizes",
                false => "write a member, or a formula of parameters and of indices from [indices]",
            },
        );
        if is_name(typed) && typed != "t" && !self.plain.contains(typed) {
            let mut known = Vec::from_iter(self.indices.keys().chain(self.named.keys()));
            known.sort_by_key(|&name| (self.named.contains_key(name), name));
            found.suggest(typed, known.into_iter().map(String::as_str));
        }
        Mistake::Other(found)
    }

    fn member(&mut self, expr: &Expr, frame: &Frame<'_>, out: &mut Text) -> Result<(), Mistake> {
        let Form::Member {
            name,
            subscripts,
            suffix,
            arguments,
        } = &expr.form
        else {
            return Ok(());
        };
        let (name, place) = (frame.resolved(name, expr)?, frame.place(expr));
        let subscripts = self.subscripts(subscripts, frame);
        let is_known = frame.reads_results || self.split(name).is_some();
        let member = match subscripts {
            Ok(subscripts) => Some(self.locate(name, subscripts, true, &place)?.0 + suffix),
            Err(found) if is_known => return Err(found),
            Err(_) => None,
        };
        let is_declared =
            |member: &String| self.by_member.contains_key(member) || self.plain.contains(member);
        let Some(member) = member.filter(|member| frame.reads_results || is_declared(member))
        else {
            return Err(self.not_an_array(&format!("{name}{suffix}"), &place));
        };
        let Some(arguments) = arguments else {
            out.variables += usize::from(!self.sizes.contains(&member));
            return self.put(&member, place, out);
        };
        if self.functions.contains_key(&member) {
            return self.apply(&member, arguments, expr, frame, out);
        }
        out.variables += 1;
        self.put(&(member + "("), place.clone(), out)?;
        for (nth, argument) in arguments.iter().enumerate() {
            self.put(if nth == 0 { "" } else { ", " }, place.clone(), out)?;
            self.write(argument, frame, out)?;
        }
        self.put(")", place, out)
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

    /// An `if`, of which only one branch is written if the indices decide it.
    fn choice(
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

    fn infix(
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

    /// A `sum` or a `prod` over some indices.
    fn total(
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
    fn least_bytes(&self, expr: &Expr) -> usize {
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
