//! The user's functions: entries of `[define]` with a key such as `f(x, y)`.

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::Given;
use super::formula::Frame;
use super::indices::{Bindings, Member};
use super::text::{Formula, Text};
use super::{Mistake, Notation, mistake};
use crate::document::{Entry, Place, Shape};
use crate::expr::{Expr, Form};
use crate::model::keys::OUTPUT;
use crate::model::read::value_of;

pub struct Function {
    /// Its name without subscripts.
    name: String,
    arguments: Vec<String>,
    body: Formula,
    bindings: Bindings,
}

/// What a call passes for one argument.
pub struct Argument {
    pub name: String,
    pub text: Text,
    pub member: Option<Member>,
}

/// The names that a formula calls, and where.
fn calls(formula: &Formula) -> Vec<(&str, Place)> {
    let (mut calls, mut pending) = (Vec::new(), vec![&formula.expr]);
    while let Some(expr) = pending.pop() {
        if let Some((name, _)) = expr.form.called() {
            calls.push((name, formula.place(&expr.span)));
        }
        pending.extend(expr.form.operands());
    }
    calls
}

impl Notation {
    /// Takes the functions out of the definitions.
    pub(super) fn declare_functions(&mut self, definitions: &mut Vec<Given>) {
        let mut all: HashMap<String, Vec<Arc<Function>>> = HashMap::new();
        let mut order = Vec::new();
        for given in definitions.extract_if(.., |given| given.entry.name.contains('(')) {
            let (key, function) = (&given.entry.name, self.function(&given));
            let name = key.split('(').next().unwrap_or(key).trim();
            let function = self.tell(function).map(Arc::new);
            if let Some(function) = &function {
                order.push(function.name.clone());
                (all.entry(function.name.clone()).or_default()).push(function.clone());
            }
            if self.functions.insert(name.to_owned(), function).is_some() {
                let message = format!("the function `{name}` is defined twice");
                (self.problems.add(&given.entry.place, message)).hint("keep one of them");
            }
        }
        self.refuse_circles(&order, &all);
    }

    fn function(&mut self, given: &Given) -> Result<Function, Mistake> {
        let mut entry: Entry = given.entry.clone();
        let shape = Shape::OrTable(&Shape::Formula, OUTPUT);
        let is_sound = entry.item.conform(&entry.name, shape, &mut self.problems);
        let key = Formula::parse(&entry.name, &entry.place)?;
        let refuse = |message: String, hint| Err(mistake(&entry.place, message, hint));
        let example = "write a function as \"f(x, y)\" = \"x*y\"";
        let Form::Call(name, written) = &key.expr.form else {
            return refuse(format!("`{}` cannot be a name", entry.name), example);
        };
        if self.plain.contains(name) || self.indices.contains_key(name) || name == "if" {
            let message = format!("`{name}` cannot name a function, as it is taken");
            return refuse(message, "give the function another name");
        }
        let mut arguments = Vec::new();
        for argument in written {
            match &argument.form {
                Form::Name(name) if !arguments.contains(name) => arguments.push(name.clone()),
                _ => {
                    let message = format!("each argument of `{name}` must be a name of its own");
                    return refuse(message, example);
                }
            }
        }
        let body = value_of(&entry).filter(|_| is_sound);
        Ok(Function {
            name: given.array.as_ref().map_or(name, |array| &array.0).clone(),
            arguments,
            body: Formula::of(body.ok_or(Mistake::Told)?)?,
            bindings: given.bindings.clone(),
        })
    }

    /// Reports the functions that call themselves, by a depth-first search, and forgets them.
    fn refuse_circles(&mut self, order: &[String], all: &HashMap<String, Vec<Arc<Function>>>) {
        let callees = |name: &str| {
            let calls = all[name].iter().flat_map(|function| calls(&function.body));
            Vec::from_iter(calls.filter(|call| all.contains_key(call.0)))
        };
        // Whether each function that has been entered is still on the path.
        let mut is_open: HashMap<&str, bool> = HashMap::new();
        let mut circular = Vec::new();
        for first in order {
            let mut path = Vec::new();
            if !is_open.contains_key(first.as_str()) {
                is_open.insert(first, true);
                path.push((first.as_str(), callees(first)));
            }
            while let Some((current, pending)) = path.last_mut() {
                let Some((next, place)) = pending.pop() else {
                    is_open.insert(current, false);
                    path.pop();
                    continue;
                };
                match is_open.get(next) {
                    None => {
                        is_open.insert(next, true);
                        path.push((next, callees(next)));
                    }
                    Some(true) if !circular.contains(&next) => {
                        let names = path.iter().map(|step| step.0);
                        let circle = names.skip_while(|&name| name != next).take(20);
                        let circle = Vec::from_iter(circle.chain([next])).join(" → ");
                        let message = format!("the function `{next}` calls itself: {circle}");
                        (self.problems.add(&place, message))
                            .hint("write it without itself; an array may read its earlier members");
                        circular.push(next);
                    }
                    Some(_) => {}
                }
            }
        }
        for function in self.functions.values_mut() {
            function.take_if(|function| circular.contains(&function.name.as_str()));
        }
    }

    /// Writes out a call as the function's body.
    pub(super) fn apply(
        &mut self,
        name: &str,
        passed: &[Expr],
        call: &Expr,
        frame: &Frame<'_>,
        out: &mut Text,
    ) -> Result<(), Mistake> {
        let function = self.functions[name].clone().ok_or(Mistake::Told)?;
        if passed.len() != function.arguments.len() {
            let (name, usage) = (&function.name, function.arguments.join(", "));
            return Err(mistake(
                &frame.place(call),
                format!("`{name}` cannot take {} arguments", passed.len()),
                format!("write {name}({usage}), with decimal points in numbers"),
            ));
        }
        let argument = |(name, expr): (&String, &Expr)| {
            Ok(Argument {
                name: name.clone(),
                text: self.argument(expr, frame)?,
                member: self.member_in(expr, frame),
            })
        };
        let arguments = function.arguments.iter().zip(passed).map(argument);
        let arguments: Vec<Argument> = arguments.collect::<Result<_, Mistake>>()?;
        let inner = Frame {
            arguments: &arguments,
            reads_results: frame.reads_results,
            ..Frame::new(&function.body, &function.bindings)
        };
        self.bracketed(&function.body.expr, &inner, out)
    }

    fn argument(&mut self, expr: &Expr, frame: &Frame<'_>) -> Result<Text, Mistake> {
        let mut text = Text::default();
        match &expr.form {
            // The body may give it subscripts.
            Form::Name(name) if self.array(name).is_some() && frame.argument(name).is_none() => {
                text.variables += 1;
                self.put(name, frame.place(expr), &mut text)?;
            }
            _ => self.bracketed(expr, frame, &mut text)?,
        }
        if text.draws == 0 {
            return Ok(text);
        }
        // However often the body reads it, it is drawn once.
        self.shared += 1;
        let mut shared = Text::default();
        self.put(
            &format!("#{}(", self.shared),
            frame.place(expr),
            &mut shared,
        )?;
        shared.append(&text);
        shared.text.push(')');
        Ok(shared)
    }
}
