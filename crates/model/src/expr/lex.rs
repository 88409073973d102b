//! From text to tokens.

use std::ops::Range;

use super::{Operator, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Operator(Operator),
    Not,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    /// `#1`, before a bracket.
    Shared(usize),
    Comma,
    End,
}

/// Longer spellings come first. The typeset signs are there for formulas pasted from a paper.
const SIGNS: &[(&str, Token<'static>)] = &[
    ("<=", Token::Operator(Operator::LessEqual)),
    (">=", Token::Operator(Operator::GreaterEqual)),
    ("==", Token::Operator(Operator::Equal)),
    ("!=", Token::Operator(Operator::NotEqual)),
    ("≤", Token::Operator(Operator::LessEqual)),
    ("≥", Token::Operator(Operator::GreaterEqual)),
    ("≠", Token::Operator(Operator::NotEqual)),
    ("<", Token::Operator(Operator::Less)),
    (">", Token::Operator(Operator::Greater)),
    ("+", Token::Operator(Operator::Add)),
    ("-", Token::Operator(Operator::Subtract)),
    ("−", Token::Operator(Operator::Subtract)),
    ("*", Token::Operator(Operator::Multiply)),
    ("·", Token::Operator(Operator::Multiply)),
    ("×", Token::Operator(Operator::Multiply)),
    ("/", Token::Operator(Operator::Divide)),
    ("^", Token::Operator(Operator::Power)),
    ("(", Token::Open),
    (")", Token::Close),
    ("[", Token::OpenSquare),
    ("]", Token::CloseSquare),
    (",", Token::Comma),
];

const POWERS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && !POWERS.contains(c)
}

/// The tokens of `text`, closed by [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let error = |length: usize, hint| SyntaxError {
            span: start..start + length,
            message: format!("`{}` cannot be read", &rest[..length]),
            hint,
        };
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let length = number_length(rest);
            let value = rest[..length].parse().ok().filter(|x: &f64| x.is_finite());
            let value = value.ok_or_else(|| error(length, "write numbers as 0.5 or 1e-3"))?;
            (Token::Number(value), length)
        } else if starts_name(first) {
            let length = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
            let token = match &rest[..length] {
                "and" => Token::Operator(Operator::And),
                "or" => Token::Operator(Operator::Or),
                "not" => Token::Not,
                name => Token::Name(name),
            };
            (token, length)
        } else if let Some(shared) = shared(rest) {
            shared
        } else if rest.starts_with("**") {
            return Err(error(2, "write a power as x^2"));
        } else {
            let sign = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign));
            let (sign, token) = sign.ok_or_else(|| error(first.len_utf8(), stray_hint(first)))?;
            (*token, sign.len())
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

fn shared(text: &str) -> Option<(Token<'_>, usize)> {
    let (digits, _) = text.strip_prefix('#')?.split_once('(')?;
    Some((Token::Shared(digits.parse().ok()?), 1 + digits.len()))
}

fn number_length(text: &str) -> usize {
    let run = |from: usize, accept: fn(&u8) -> bool| {
        from + text.as_bytes()[from..]
            .iter()
            .take_while(|b| accept(b))
            .count()
    };
    let mantissa = run(0, |b| b.is_ascii_digit() || *b == b'.');
    match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            run(mantissa + 2, u8::is_ascii_digit)
        }
        _ => mantissa,
    }
}

fn stray_hint(stray: char) -> &'static str {
    match stray {
        '=' => "compare with ==, <= or >=; of an equation, write only the right-hand side",
        '&' | '|' | '!' | '~' => "write `and`, `or`, `not` and !=",
        '{' | '}' => "group with round brackets",
        '\'' | '"' => "write a member without quotes, as in N[north] or patch == north",
        '%' => "write a remainder as mod(a, b), and a percentage as a fraction",
        '?' | ':' => "write a choice as if(condition, a, b)",
        c if POWERS.contains(c) => "write a power as x^2",
        _ => "a formula has numbers, names, functions, + - * / ^ and comparisons",
    }
}
