//! From tokens to a syntax tree, by precedence climbing.

use std::ops::Range;

use super::lex::{Token, tokens};
use super::{Expr, Form, Operator, SyntaxError};

/// Limits that keep the recursion over a tree, here and elsewhere, inside a thread's stack.
const MAX_NESTING: usize = 100;
const MAX_DEPTH: usize = 500;

const SQUARE: &str = "group with round brackets; square ones hold subscripts, as in M[i, j]";

const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 7;

fn precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Or => 1,
        Operator::And => 2,
        Operator::Add | Operator::Subtract => 5,
        Operator::Multiply | Operator::Divide => 6,
        Operator::Power => 8,
        _ => COMPARISON,
    }
}

/// Parses an expression. `-x^2` is `-(x^2)`, and `^` groups to the right.
pub fn parse(text: &str) -> Result<Expr, SyntaxError> {
    let mut parser = Parser {
        text,
        tokens: tokens(text)?,
        next: 0,
        nesting: 0,
    };
    let expr = parser.expression(0)?;
    parser.expect(Token::End)?;
    Ok(expr)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn eat(&mut self, token: Token<'_>) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found && token != Token::End);
        found
    }

    fn unexpected(&self, hint: &'static str) -> SyntaxError {
        let span = self.tokens[self.next].1.clone();
        let message = match self.peek() {
            Token::End => "the formula ends too soon".to_owned(),
            _ => format!("`{}` is not expected here", &self.text[span.clone()]),
        };
        SyntaxError {
            span,
            message,
            hint,
        }
    }

    fn expect(&mut self, closing: Token<'_>) -> Result<(), SyntaxError> {
        if self.eat(closing) {
            return Ok(());
        }
        Err(self.unexpected(match self.peek() {
            Token::End => "a closing bracket is missing",
            Token::Close if closing == Token::CloseSquare => "close the subscripts with ]",
            Token::Close => "this bracket was never opened",
            Token::OpenSquare | Token::CloseSquare => SQUARE,
            Token::Comma => "write decimals with a point (0.5), not a decimal comma",
            _ => "an operator is missing; write a product with *, as in 2*x",
        }))
    }

    fn node(&self, form: Form, start: usize) -> Result<Expr, SyntaxError> {
        let span = start..self.tokens[self.next - 1].1.end;
        let depth = 1 + form.operands().iter().map(|e| e.depth).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(too_deep(span, format!("{MAX_DEPTH} operations in a row")));
        }
        Ok(Expr { form, span, depth })
    }

    fn expression(&mut self, least: u8) -> Result<Expr, SyntaxError> {
        let span = self.tokens[self.next].1.clone();
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(too_deep(span, format!("{MAX_NESTING} levels of nesting")));
        }
        let mut left = self.operand()?;
        let mut compared: Option<Expr> = None;
        while let Token::Operator(operator) = self.peek()
            && precedence(operator) >= least
        {
            self.next += 1;
            let level = precedence(operator);
            let right = self.expression(level + u8::from(operator != Operator::Power))?;
            let middle = compared.take().filter(|_| level == COMPARISON);
            // Copying only operands without comparisons keeps nested chains from doubling the tree.
            if level == COMPARISON && self.chain_goes_on() {
                if compares(&right) {
                    return Err(self.unexpected("join these comparisons with `and`"));
                }
                compared = Some(right.clone());
            }
            let form = match middle {
                Some(middle) => {
                    let start = middle.span.start;
                    let link = Form::Infix(operator, middle.into(), right.into());
                    Form::Infix(Operator::And, left.into(), self.node(link, start)?.into())
                }
                None => Form::Infix(operator, left.into(), right.into()),
            };
            left = self.node(form, span.start)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn chain_goes_on(&self) -> bool {
        matches!(self.peek(), Token::Operator(next) if precedence(next) == COMPARISON)
    }

    fn operand(&mut self) -> Result<Expr, SyntaxError> {
        let (token, span) = self.tokens[self.next].clone();
        self.next += 1;
        let form = match token {
            Token::Number(value) => Form::Number(value),
            Token::Name(name) if self.eat(Token::Open) => {
                Form::Call(name.into(), self.arguments()?)
            }
            Token::Name(name) if self.eat(Token::OpenSquare) => self.member(name)?,
            Token::Shared(number) => Form::Shared(number, self.expression(u8::MAX)?.into()),
            Token::Name(name) => Form::Name(name.into()),
            Token::Not => Form::Not(self.expression(NOT)?.into()),
            Token::Operator(Operator::Subtract) => Form::Negate(self.expression(SIGN)?.into()),
            Token::Operator(Operator::Add) => return self.expression(SIGN),
            Token::Open => {
                let inner = self.expression(0)?;
                self.expect(Token::Close)?;
                return Ok(inner);
            }
            _ => {
                self.next -= 1;
                return Err(self.unexpected(match token {
                    Token::OpenSquare => SQUARE,
                    _ => "a number, a name or a bracket must come here",
                }));
            }
        };
        self.node(form, span.start)
    }

    fn member(&mut self, name: &str) -> Result<Form, SyntaxError> {
        let subscripts = self.list(Token::CloseSquare)?;
        let suffix = match self.peek() {
            Token::Name(suffix) if suffix.starts_with('_') && self.eat(self.peek()) => suffix,
            _ => "",
        };
        Ok(Form::Member {
            name: name.into(),
            subscripts,
            suffix: suffix.into(),
            arguments: (self.eat(Token::Open).then(|| self.arguments())).transpose()?,
        })
    }

    fn arguments(&mut self) -> Result<Vec<Expr>, SyntaxError> {
        match self.eat(Token::Close) {
            true => Ok(Vec::new()),
            false => self.list(Token::Close),
        }
    }

    fn list(&mut self, closing: Token<'_>) -> Result<Vec<Expr>, SyntaxError> {
        let mut items = Vec::new();
        loop {
            items.push(self.expression(0)?);
            if !self.eat(Token::Comma) {
                self.expect(closing)?;
                return Ok(items);
            }
        }
    }
}

fn compares(expr: &Expr) -> bool {
    matches!(expr.form, Form::Infix(operator, ..) if precedence(operator) == COMPARISON)
        || expr.form.operands().into_iter().any(compares)
}

fn too_deep(span: Range<usize>, limit: String) -> SyntaxError {
    SyntaxError {
        span,
        message: format!("the formula passes the limit of {limit}"),
        hint: "give parts of it names under [define]",
    }
}
