//! Calls: the file's own functions, delays, tables, sums and shifts.

use std::collections::BTreeSet;

use limiar_model::document::{Item, Value};
use limiar_model::{Graph, Node, expr};

use super::{Arguments, Expander, Kept, Scope, drawn_twice, hidden};
use crate::error::{Error, quoted};
use crate::xppaut::formula::Formula;
use crate::xppaut::functions::built_in;
use crate::xppaut::refusal;
use crate::xppaut::statement::Kind;
use crate::xppaut::syntax::Expr;

/// Terms in one bracket of a sum, well below the most operations in a row that a model takes.
const TERMS: usize = 200;

impl Expander<'_> {
    /// The past of the state with this index.
    fn delay(
        &mut self,
        index: usize,
        lag: &Expr,
        arguments: &Arguments<'_>,
    ) -> Result<Formula, Error> {
        let state = &self.symbols.all[index];
        if self.formals.contains(&state.name) {
            return Err(hidden());
        } else if state.kind != Kind::State {
            return Err(refusal("a delay of anything but a state", &state.name));
        }
        self.delayed.entry(index).or_insert(self.line);
        let then = self
            .name("t", &[])?
            .infix("-", self.expand(lag, arguments)?);
        Ok(Formula::call(&state.name, &[then]))
    }

    /// A table from a file, which is an input and so can only be read over time.
    fn table(&mut self, name: &str, values: &[Formula]) -> Result<Formula, Error> {
        let reads_time = !self.formals.iter().any(|formal| formal == "t");
        match values {
            [now] if reads_time && now.text == "t" => Ok(Formula::name(name)),
            [then] if reads_time && then.sides().0.text == "t" => Ok(Formula::call(name, values)),
            _ => Err(
                refusal("a table from a file at anything but t or t-delay", name)
                    .hint("write it as a formula, as in table f % 11 0 1 t^2"),
            ),
        }
    }

    /// Translates a function by itself, once. Gives the symbols that it reads if it can be kept.
    fn keep(&mut self, name: &str) -> Option<BTreeSet<usize>> {
        let symbols = self.symbols;
        let function = &symbols.functions[name];
        let (own, formals) = (function.name, function.arguments);
        let are_names = |(nth, formal): (usize, &String)| {
            expr::is_name(formal) && !formals[..nth].contains(formal)
        };
        if !self.kept.contains_key(name) {
            // So one that calls itself is written out, and meets the limit on that.
            self.kept.insert(name.into(), None);
            if symbols.is_taken(own) || !formals.iter().enumerate().all(are_names) {
                return None;
            }
            let outer = (self.scope, self.index, self.depth, self.formals);
            let read = std::mem::take(&mut self.read);
            (self.scope, self.index, self.formals) = (Scope::Everything, None, formals);
            let arguments = Vec::from_iter(formals.iter().map(|own| (own, Formula::name(own))));
            let body = self.expand(function.body, &arguments);
            (self.scope, self.index, self.depth, self.formals) = outer;
            let read = std::mem::replace(&mut self.read, read);
            let kept = body.ok().map(|body| Kept {
                line: function.line,
                key: format!("{own}({})", formals.join(", ")),
                body,
                read,
            });
            self.kept.insert(name.into(), kept);
        }
        Some(self.kept[name].as_ref()?.read.clone())
    }

    pub(super) fn call(
        &mut self,
        name: &str,
        given: &[Expr],
        arguments: &Arguments<'_>,
    ) -> Result<Formula, Error> {
        match (name, given) {
            ("not", [operand]) => self.note_denial(operand),
            ("sum", [from, to, term]) => return self.sum(from, to, term, arguments),
            ("shift", [first, offset]) => {
                let index = self.shifted(first, offset, arguments)?;
                if self.formals.contains(&self.symbols.all[index].name) {
                    return Err(hidden());
                }
                return self.symbol(index);
            }
            ("delay", [Expr::Name(state), lag]) => {
                return self.delay(self.find(state)?, lag, arguments);
            }
            ("delay", [_, _]) => return Err(Error::new("`delay` needs the name of a state first")),
            ("del_shft", [first, offset, lag]) => {
                let index = self.shifted(first, offset, arguments)?;
                return self.delay(index, lag, arguments);
            }
            _ => {}
        }
        let values = given
            .iter()
            .map(|expr| self.expand(expr, arguments))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some((table, ..)) = self.symbols.tables.get(name) {
            return self.table(table, &values);
        }
        let Some(function) = self.symbols.functions.get(name) else {
            return built_in(name, values);
        };
        if function.arguments.len() != values.len() {
            return Err(Error::new(format!(
                "{} takes {} arguments, not {}",
                quoted(name),
                function.arguments.len(),
                values.len()
            )));
        }
        if self.keeps_functions
            && matches!(self.scope, Scope::Everything | Scope::Fixed(_))
            && let Some(read) = self.keep(name)
        {
            self.work += read.len();
            read.into_iter()
                .try_for_each(|index| self.symbol(index).map(drop))?;
            return Ok(Formula::call(function.name, &values));
        } else if values.iter().any(Formula::has_draw) {
            return Err(drawn_twice(name));
        }
        self.expand(
            function.body,
            &function.arguments.iter().zip(values).collect::<Vec<_>>(),
        )
    }

    fn sum(
        &mut self,
        from: &Expr,
        to: &Expr,
        term: &Expr,
        arguments: &Arguments<'_>,
    ) -> Result<Formula, Error> {
        let range =
            self.whole_number(from, "sum", arguments)?..=self.whole_number(to, "sum", arguments)?;
        let outer = self.index;
        let mut terms = Vec::new();
        for index in range {
            self.index = Some(index);
            terms.push(self.expand(term, arguments)?);
        }
        self.index = outer;
        let add = |a: Formula, b| a.infix("+", b);
        let groups = terms
            .chunks(TERMS)
            .filter_map(|group| group.iter().cloned().reduce(add));
        Ok(groups.reduce(add).unwrap_or_else(|| Formula::number(0.0)))
    }

    /// The quantity that was declared `offset` places after `first`.
    fn shifted(
        &mut self,
        first: &Expr,
        offset: &Expr,
        arguments: &Arguments<'_>,
    ) -> Result<usize, Error> {
        let Expr::Name(name) = first else {
            return Err(Error::new("`shift` needs a name first"));
        };
        let first = self.find(name)?;
        let offset = self.whole_number(offset, "shift", arguments)?;
        let all = &self.symbols.all;
        let target = first.checked_add_signed(offset as isize).filter(|&target| {
            all.get(target)
                .is_some_and(|symbol| symbol.kind == all[first].kind)
        });
        target.ok_or_else(|| {
            Error::new(format!(
                "shifting {} by {offset} leads past the quantities of its kind",
                quoted(name)
            ))
        })
    }

    /// The integer part of a formula that reads only numbers and parameters, which are then pinned.
    fn whole_number(
        &mut self,
        expr: &Expr,
        function: &str,
        arguments: &Arguments<'_>,
    ) -> Result<i64, Error> {
        let keeps_functions = std::mem::take(&mut self.keeps_functions);
        let expanded = self.expand(expr, arguments);
        self.keeps_functions = keeps_functions;
        let text = expanded?.text;
        self.work += 8 * text.len();
        let varies = || refusal("an index that changes during a run", function);
        let parsed = expr::parse(&text).map_err(|error| Error::new(error.message))?;
        let mut graph = Graph::default();
        let mut names: Vec<(&str, Node)> = Vec::new();
        for name in parsed
            .names()
            .into_iter()
            .filter(|&name| name != "pi")
            .collect::<BTreeSet<_>>()
        {
            let is_argument = self.formals.iter().any(|formal| formal == name);
            let index = self
                .symbols
                .find(name)
                .filter(|_| !is_argument)
                .ok_or_else(varies)?;
            let symbol = &self.symbols.all[index];
            let value = match symbol.formula {
                _ if symbol.kind == Kind::State || symbol.is_set => return Err(varies()),
                Expr::Number(value) => *value,
                Expr::Negate(inner) if let Expr::Number(value) = **inner => -value,
                _ => {
                    return Err(refusal("an index that reads a computed quantity", function)
                        .hint("write it with numbers and parameters"));
                }
            };
            if symbol.kind != Kind::Fixed && self.pinned.insert(index) {
                self.messages.note(self.line, format!("{} cannot be varied, because a sum or a shift was written out with its value", quoted(name)));
            }
            names.push((name, graph.constant(value)));
        }
        let item = Item {
            place: Default::default(),
            value: Value::Text(text.clone()),
        };
        let node = expr::lower(
            &item,
            &mut names.as_slice(),
            &mut graph,
            &mut Default::default(),
        );
        let value = node
            .and_then(|node| graph.value(node))
            .filter(|value| value.abs() < 1e9);
        value
            .map(|value| value as i64)
            .ok_or_else(|| Error::new(format!("{} cannot be an index", quoted(&text))))
    }
}
