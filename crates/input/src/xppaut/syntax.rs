//! XPPAUT's formulas. It has three levels of precedence, each grouping to the left:
//! `+ - |`, then `* / &` with the signs `-` and `not`, and tightest `^` with the comparisons.
//! So `2^3^2` is 64, and `a + b < c` is `a + (b < c)`.

use super::refusal;
use crate::error::{Error, quoted};

const MAX_NESTING: usize = 50;
/// By level, and with the longer of two that start alike first.
const OPERATORS: [&[&str]; 3] = [
    &["+", "-", "|"],
    &["*", "/", "&"],
    &["^", "**", "<=", ">=", "==", "!=", "<", ">"],
];

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Number(f64),
    /// As it is written. `i'` is the index of a sum.
    Name(String),
    Negate(Box<Expr>),
    Brackets(Box<Expr>),
    /// Operands of one level. A list keeps the tree shallow however long a sum is.
    Chain(Box<Expr>, Vec<(&'static str, Expr)>),
    /// With its name in lower case. `if` and `sum` have their later parts as further arguments.
    Call(String, Vec<Expr>),
}

impl Expr {
    /// Whether it, or any part of it, passes a test.
    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self)
            || match self {
                Expr::Number(_) | Expr::Name(_) => false,
                Expr::Negate(inner) | Expr::Brackets(inner) => inner.any(test),
                Expr::Chain(first, rest) => {
                    first.any(test) || rest.iter().any(|own| own.1.any(test))
                }
                Expr::Call(_, arguments) => arguments.iter().any(|own| own.any(test)),
            }
    }
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn parse(text: &str) -> Result<Expr, Error> {
    let mut parser = Parser {
        rest: text.trim_end_matches(';').trim(),
        nesting: 0,
    };
    let expr = parser.level(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.expected("an operator"));
    }
    Ok(expr)
}

struct Parser<'a> {
    rest: &'a str,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self
            .rest
            .get(..token.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(token));
        if found {
            self.take(token.len());
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&quoted(token)))
        }
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(match self.rest {
            "" => format!("the formula ends where {what} should come"),
            rest => format!("{what} should come before {}", quoted(rest)),
        })
    }

    fn level(&mut self, level: usize) -> Result<Expr, Error> {
        let Some(operators) = OPERATORS.get(level) else {
            self.nesting += 1;
            if self.nesting > MAX_NESTING {
                return Err(Error::new(format!(
                    "the formula passes the limit of {MAX_NESTING} levels of nesting"
                )));
            }
            let operand = self.operand();
            self.nesting -= 1;
            return operand;
        };
        let first = self.level(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            rest.push((operator, self.level(level + 1)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expr::Chain(first.into(), rest)
        })
    }

    fn operand(&mut self) -> Result<Expr, Error> {
        if self.eat("-") {
            Ok(Expr::Negate(self.level(2)?.into()))
        } else if self.eat("+") {
            self.level(2)
        } else if self.rest.starts_with('(') {
            Ok(Expr::Brackets(self.bracketed()?.into()))
        } else if self.rest.starts_with(starts_name) {
            self.named()
        } else {
            self.number()
        }
    }

    fn bracketed(&mut self) -> Result<Expr, Error> {
        self.expect("(")?;
        let inside = self.level(0)?;
        self.expect(")")?;
        Ok(inside)
    }

    fn number(&mut self) -> Result<Expr, Error> {
        let end_of = |from: usize| {
            let text = &self.rest[from..];
            from + text
                .find(|c: char| !c.is_ascii_digit() && c != '.')
                .unwrap_or(text.len())
        };
        let mut end = end_of(0);
        if let Some(exponent) = self.rest[end..].strip_prefix(['e', 'E']) {
            end = end_of(end + 1 + usize::from(exponent.starts_with(['+', '-'])));
        }
        let number = self.rest[..end]
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| self.expected("a number, a name or a bracket"))?;
        self.take(end);
        Ok(Expr::Number(number))
    }

    fn named(&mut self) -> Result<Expr, Error> {
        let written = self.take(
            self.rest
                .find(|c| !continues_name(c))
                .unwrap_or(self.rest.len()),
        );
        let name = written.to_ascii_lowercase();
        match name.as_str() {
            "i" if self.eat("'") => return Ok(Expr::Name("i'".into())),
            "not" => return Ok(Expr::Call(name, vec![self.level(2)?])),
            "int" if self.rest.starts_with(['{', '[']) => {
                return Err(refusal("integrals", written));
            }
            _ if !self.eat("(") => return Ok(Expr::Name(written.into())),
            _ => {}
        }
        let mut arguments = vec![self.level(0)?];
        while self.eat(",") {
            arguments.push(self.level(0)?);
        }
        self.expect(")")?;
        let later_parts: &[&str] = match (name.as_str(), arguments.len()) {
            ("if", 1) => &["then", "else"],
            ("sum", 2) => &["of"],
            _ => &[],
        };
        for part in later_parts {
            self.expect(part)?;
            arguments.push(self.bracketed()?);
        }
        Ok(Expr::Call(name, arguments))
    }
}
