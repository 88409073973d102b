//! From XPPAUT's formulas to ours: names as declared, and sums written out. A function is written
//! out too where ours could not take its place.

mod calls;

use std::collections::{BTreeMap, BTreeSet};

use super::formula::Formula;
use super::statement::Kind;
use super::symbols::Symbols;
use super::syntax::Expr;
use super::{Messages, refusal};
use crate::error::{Error, quoted};

const MAX_DEPTH: usize = 150;
/// Bounds the text that is built on the way, since functions of functions grow exponentially.
const MAX_WORK: usize = 32 << 20;
/// What a piece of a formula, besides its text, and a note count towards that.
const PIECE: usize = 32;
const NOTE: usize = 1000;
const MAX_FORMULA: usize = 1 << 18;

/// Where a formula stands, which decides what it may read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Parameters,
    /// A starting value, at this time.
    Start(f64),
    /// The fixed quantity with this index.
    Fixed(usize),
    /// What a state was before the start.
    History,
    /// A flag's condition or assignment, whose parts are looked into and replaced.
    Flag,
    Everything,
}

/// A function that the model file keeps.
pub(super) struct Kept {
    pub line: usize,
    /// Its name with its arguments.
    pub key: String,
    pub body: Formula,
    read: BTreeSet<usize>,
}

pub(super) struct Expander<'a> {
    symbols: &'a Symbols<'a>,
    pub messages: &'a mut Messages,
    /// The parameters whose values were built into a sum's bounds or a shift.
    pub pinned: BTreeSet<usize>,
    /// The new values of the states that a flag has assigned to so far.
    pub assigned: BTreeMap<usize, Formula>,
    /// The states that are read in the past, and where first.
    pub delayed: BTreeMap<usize, usize>,
    /// The functions that have been called, unless they must be written out.
    pub kept: BTreeMap<String, Option<Kept>>,
    pub keeps_functions: bool,
    /// The arguments of the function that is being translated to be kept.
    formals: &'a [String],
    /// The symbols that the last formula read, and that each fixed quantity does.
    read: BTreeSet<usize>,
    read_by_fixed: BTreeMap<usize, BTreeSet<usize>>,
    scope: Scope,
    line: usize,
    /// The value of `i'`.
    index: Option<i64>,
    depth: usize,
    work: usize,
}

type Arguments<'a> = [(&'a String, Formula)];

impl<'a> Expander<'a> {
    pub fn new(symbols: &'a Symbols<'a>, messages: &'a mut Messages) -> Self {
        Self {
            symbols,
            messages,
            pinned: BTreeSet::new(),
            assigned: BTreeMap::new(),
            delayed: BTreeMap::new(),
            kept: BTreeMap::new(),
            keeps_functions: false,
            formals: &[],
            read: BTreeSet::new(),
            read_by_fixed: BTreeMap::new(),
            scope: Scope::Everything,
            line: 0,
            index: None,
            depth: 0,
            work: 0,
        }
    }

    /// Translates the formula on `line`. After a mistake, which is reported, it gives a stand-in.
    pub fn formula(&mut self, line: usize, expr: &Expr, scope: Scope) -> Formula {
        if self.work > MAX_WORK {
            return Formula::number(0.0);
        }
        (self.line, self.scope, self.index, self.depth) = (line, scope, None, 0);
        self.read.clear();
        let formula = self.expand(expr, &[]).unwrap_or_else(|error| {
            self.messages.error(error.at(line));
            Formula::number(0.0)
        });
        if let Scope::Fixed(index) = scope {
            self.read_by_fixed.insert(index, self.read.clone());
        }
        formula
    }

    /// The symbols that the last formula depends on, also through the fixed quantities translated
    /// so far. A derived parameter is taken to depend on every parameter.
    pub fn dependencies(&mut self) -> BTreeSet<usize> {
        let (mut found, had_room) = (BTreeSet::new(), self.work <= MAX_WORK);
        let mut open: Vec<usize> = self.read.iter().copied().collect();
        while let Some(index) = open.pop() {
            self.work += 1;
            if self.work <= MAX_WORK && found.insert(index) {
                open.extend(self.read_by_fixed.get(&index).into_iter().flatten());
            }
        }
        if found
            .iter()
            .any(|&index| self.symbols.all[index].kind == Kind::Derived)
        {
            found.extend(
                self.symbols
                    .of(Kind::Parameter)
                    .filter(|(_, symbol)| symbol.is_set)
                    .map(|(index, _)| index),
            );
        }
        if had_room && self.work > MAX_WORK {
            self.messages.error(too_large().at(self.line));
        }
        found
    }

    fn expand(&mut self, expr: &Expr, arguments: &Arguments<'_>) -> Result<Formula, Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::new(format!(
                "the formula passes the limit of {MAX_DEPTH} levels, with its functions written out"
            ))
            .hint("a function must not call itself"));
        }
        self.work += arguments.len();
        let formula = match expr {
            Expr::Number(number) => Formula::number(*number),
            Expr::Name(name) => self.name(name, arguments)?,
            Expr::Negate(inner) => {
                self.note_comparison(inner);
                self.note_denial(inner);
                self.expand(inner, arguments)?.negated()
            }
            Expr::Brackets(inner) => self.expand(inner, arguments)?,
            Expr::Chain(first, rest) => self.chain(first, rest, arguments)?,
            Expr::Call(name, given) => self.call(name, given, arguments)?,
        };
        self.depth -= 1;
        self.work += PIECE + formula.text.len();
        if self.work > MAX_WORK || formula.text.len() > MAX_FORMULA {
            return Err(too_large());
        }
        Ok(formula)
    }

    fn chain(
        &mut self,
        first: &Expr,
        rest: &[(&str, Expr)],
        arguments: &Arguments<'_>,
    ) -> Result<Formula, Error> {
        let mut formula = self.expand(first, arguments)?;
        let mut left = first;
        for (operator, right) in rest {
            if ["+", "-", "*", "/"].contains(operator) {
                self.note_comparison(left);
                self.note_comparison(right);
            }
            if !["+", "-", "|"].contains(operator) {
                self.note_denial(right);
            }
            formula = formula.infix(operator, self.expand(right, arguments)?);
            // Brackets copy the text.
            self.work += formula.text.len() / 64;
            left = right;
        }
        Ok(formula)
    }

    fn note_comparison(&mut self, operand: &Expr) {
        if matches!(operand, Expr::Chain(_, rest) if rest.iter().any(|(operator, _)| operator.contains(['<', '>', '='])))
        {
            self.work += NOTE;
            self.messages.note(self.line, "XPPAUT compares before it adds or multiplies, so a+b<c is a+(b<c); the import does the same");
        }
    }

    /// For an operand that follows an operator which binds as tightly as `not`, or more so.
    fn note_denial(&mut self, operand: &Expr) {
        if matches!(operand, Expr::Call(name, _) if name == "not") {
            self.work += NOTE;
            self.messages.note(self.line, "XPPAUT 6.11 miscalculates a `not` straight after *, /, &, ^, a comparison, a sign or another `not`; the import takes it as written, as XPPAUT does a*(not(b))");
        }
    }

    fn name(&mut self, name: &str, arguments: &Arguments<'_>) -> Result<Formula, Error> {
        if let Some((_, value)) = arguments
            .iter()
            .find(|(formal, _)| formal.eq_ignore_ascii_case(name))
        {
            return Ok(value.clone());
        }
        if self
            .formals
            .iter()
            .any(|formal| formal.eq_ignore_ascii_case(name))
        {
            return Err(hidden());
        }
        match (name.to_ascii_lowercase().as_str(), self.scope) {
            ("pi", _) => Ok(Formula::name("pi")),
            ("t", Scope::Start(time)) => Ok(Formula::number(time)),
            ("t", Scope::Parameters) => Err(Error::new("a parameter cannot depend on `t`")),
            ("t", _) => Ok(Formula::name("t")),
            ("i'", _) => self
                .index
                .map(|index| Formula::number(index as f64))
                .ok_or_else(|| Error::new("`i'` stands outside a sum")),
            _ => self.symbol(self.find(name)?),
        }
    }

    fn find(&self, name: &str) -> Result<usize, Error> {
        self.symbols.find(name).ok_or_else(|| {
            let error = Error::new(format!("unknown name {}", quoted(name)));
            if self
                .symbols
                .auxiliaries
                .iter()
                .any(|auxiliary| auxiliary.written.eq_ignore_ascii_case(name))
            {
                return error.hint(
                    "formulas cannot read an `aux` quantity; define it without `aux` as well",
                );
            }
            error
        })
    }

    fn symbol(&mut self, index: usize) -> Result<Formula, Error> {
        self.read.insert(index);
        let symbol = &self.symbols.all[index];
        match (self.scope, symbol.kind) {
            (_, Kind::Wiener) => {
                return Err(refusal("this use of noise", &symbol.name).hint(
                    "each `wiener` must be a factor of a term in one equation, which has no other",
                ));
            }
            (Scope::Parameters, Kind::State | Kind::Fixed) => {
                return Err(Error::new(format!(
                    "a parameter cannot depend on {}",
                    quoted(&symbol.name)
                )));
            }
            (Scope::Fixed(current), Kind::Fixed) if index > current => {
                self.work += NOTE;
                self.messages.note(self.line, "a fixed quantity is used before its definition: XPPAUT takes an outdated value, the import the current one");
            }
            _ => {}
        }
        match self.assigned.get(&index) {
            Some(value) if value.has_draw() => Err(drawn_twice(&symbol.name)),
            Some(value) => Ok(value.clone()),
            None => Ok(Formula::name(&symbol.name)),
        }
    }
}

/// Why a function cannot be kept, if its argument hides a name from one that is written out in it.
fn hidden() -> Error {
    Error::new("an argument hides this name")
}

fn drawn_twice(name: &str) -> Error {
    refusal("a random value that is used again here", name).hint("name it as a fixed quantity")
}

fn too_large() -> Error {
    Error::new("the model passes the limit on size, with its functions and sums written out")
        .hint("give repeated parts names, as fixed quantities")
}
