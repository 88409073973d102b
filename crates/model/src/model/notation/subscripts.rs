//! Writes out `x[i - 1]` as the name of a member.

use super::formula::Frame;
use super::indices::{Member, bound, whole};
use super::text::Text;
use super::{Mistake, Notation, problem};
use crate::expr::{Expr, Form, is_name};

impl Notation {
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

    pub(super) fn member(
        &mut self,
        expr: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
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
}
