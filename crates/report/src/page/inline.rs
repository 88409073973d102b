//! Formulas within a sentence: the model's symbols, and signs as print has them.

use limiar_model::Model;
use limiar_model::expr::{self, Form};

use super::equations::symbol;
use super::mathml::{self, is_word};

/// The names, numbers and signs of a formula, in order.
pub(super) fn tokens(mut formula: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = formula.chars().next() {
        let is_number = first.is_ascii_digit() || first == '.';
        let goes_on = |before: char, c: char| match first {
            _ if is_number => {
                c.is_ascii_digit()
                    || ".eE".contains(c)
                    || ("eE".contains(before) && "+-".contains(c))
            }
            _ if first.is_alphabetic() || first == '_' => c.is_alphanumeric() || c == '_',
            '<' | '>' | '=' | '!' => c == '=',
            '*' => c == '*',
            _ => false,
        };
        let mut pairs = formula.chars().zip(formula.char_indices().skip(1));
        let end = pairs.find(|&(before, (_, c))| !goes_on(before, c));
        let (token, rest) = formula.split_at(end.map_or(formula.len(), |(_, (at, _))| at));
        tokens.extend((!first.is_whitespace()).then_some(token));
        formula = rest;
    }
    tokens
}

/// Whether the product that these tokens end in has a divisor or an exponent.
fn divides(mut before: &[&str]) -> bool {
    let mut depth = 0;
    while let Some(&token) = before.split_off_last() {
        match (token, depth) {
            ("(" | "," | "+", 0) => break,
            ("-", 0) if !before.last().is_some_and(|sign| "/^**".contains(sign)) => break,
            ("/" | "^" | "**", 0) => return true,
            (")", _) => depth += 1,
            ("(", _) => depth -= 1,
            _ => {}
        }
    }
    false
}

/// Whether the product of what is `before` and `after` needs a dot. Without one, a factor would read
/// as more digits, a difference or part of a divisor, and words would run together.
fn needs_dot(model: &Model, before: &[&str], after: &[&str]) -> bool {
    let (left, right) = (before.last().unwrap_or(&""), after.first().unwrap_or(&""));
    let is_number = |token: &str| token.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let is_wordy =
        |name: &str| name.starts_with(char::is_alphabetic) && is_word(&symbol(model, name));
    let is_call = after.get(1) == Some(&"(");
    is_number(right)
        || right.starts_with(['+', '-'])
        || divides(before)
        || is_wordy(left)
        || (is_wordy(right) && !is_call && !is_number(left))
}

/// The symbol of a name, unless it is several words, which would read as a product.
pub(super) fn name(model: &Model, name: &str) -> String {
    if name.contains(['[', '(']) && expr::parse(name).is_ok() {
        return formula(model, name);
    }
    let symbol = symbol(model, name).to_string();
    if symbol.contains(' ') {
        name.into()
    } else {
        symbol
    }
}

/// Whether a name that is called is a delayed quantity of the model.
fn is_own(model: &Model, name: &str) -> bool {
    model.state(name).is_some() || model.definition(name).is_some()
}

/// What the first tokens are written as, and their number, if they open a sum or are a date.
fn opening(model: &Model, tokens: &[&str]) -> Option<(String, usize)> {
    let sign = match tokens {
        ["sum", "(", ..] => 'Σ',
        ["prod", "(", ..] => 'Π',
        ["date", "(", ..] => {
            let count = 1 + tokens.iter().position(|&token| token == ")")?;
            let Form::Call(_, parts) = expr::parse(&tokens[..count].concat()).ok()?.form else {
                return None;
            };
            return Some((mathml::date(&parts)?, count));
        }
        _ => return None,
    };
    let known = model.written().table("indices")?;
    let is_index = |pair: &&[&str]| matches!(pair, [name, ","] if known.get(name).is_some());
    let indices = Vec::from_iter(
        tokens[2..]
            .chunks(2)
            .take_while(is_index)
            .map(|pair| pair[0]),
    );
    Some((
        format!("{sign}_{{{}}}(", indices.join(",")),
        2 + 2 * indices.len(),
    ))
}

/// A formula, with `_{…}` for subscripts.
pub(super) fn formula(model: &Model, text: &str) -> String {
    let tokens = tokens(text);
    let mut written = String::new();
    let (mut brackets, mut skipped) = (0, 0);
    for (at, &token) in tokens.iter().enumerate() {
        if at < skipped {
            continue;
        } else if let Some((whole, count)) = opening(model, &tokens[at..]).filter(|_| brackets == 0)
        {
            written += &whole;
            skipped = at + count;
            continue;
        }
        let (before, after) = (
            tokens[..at].last().unwrap_or(&"("),
            tokens.get(at + 1).unwrap_or(&""),
        );
        let follows_value = before.ends_with(|c: char| c.is_alphanumeric() || "._)]".contains(c));
        let piece: String = match token {
            // Subscripts have no subscripts of their own, and no room for spaces.
            "[" if brackets == 0 => {
                brackets = 1;
                match written.ends_with('}') && written.pop().is_some() {
                    true => ",".into(),
                    false => "_{".into(),
                }
            }
            "]" if brackets == 1 => {
                brackets = 0;
                skipped = at + 1 + usize::from(after.starts_with('_'));
                after
                    .strip_prefix('_')
                    .map_or("}".into(), |suffix| format!(",{suffix}}}"))
            }
            _ if brackets > 0 => {
                brackets += i32::from(token == "[") - i32::from(token == "]");
                token.replace('-', "−").replace('*', "·")
            }
            "*" if needs_dot(model, &tokens[..at], &tokens[at + 1..]) => " · ".into(),
            "*" => " ".into(),
            "-" if follows_value => " − ".into(),
            "-" => "−".into(),
            "," => ", ".into(),
            "<=" => " ≤ ".into(),
            ">=" => " ≥ ".into(),
            "==" => " = ".into(),
            "!=" => " ≠ ".into(),
            "+" | "<" | ">" | "and" | "or" => format!(" {token} "),
            "not" => "not ".into(),
            "log" if *after == "(" => "ln".into(),
            "inf" => "∞".into(),
            _ if token.starts_with(char::is_alphabetic)
                && (*after != "(" || is_own(model, token)) =>
            {
                name(model, token)
            }
            _ => token.into(),
        };
        written += &piece;
    }
    written
}

/// A text in which the formulas between backticks are typeset.
pub(super) fn within(model: &Model, text: &str) -> String {
    let part = |(nth, part): (usize, &str)| {
        if nth % 2 == 1 {
            formula(model, part)
        } else {
            part.to_owned()
        }
    };
    text.split('`').enumerate().map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_never_reads_as_something_else() {
        let model = Model::from_toml("model = 'pest'\nindices.i = 2").unwrap();
        for (typed, shown) in [
            (
                "sum(i, c1[i]*L[i - 1]) - x[i]_max",
                "Σ_{i}(c_{1,i} L_{i−1}) − x_{i,max}",
            ),
            ("t > date(2012, 7, 1)", "t > 1 July 2012"),
            ("(1-zeta*c1)*p", "(1 − ζ c_{1}) p"),
            ("2*3*a", "2 · 3 a"),
            ("a*-b", "a · −b"),
            ("2*eggs*a*wasps", "2 eggs · a · wasps"),
            ("a*exp(b)", "a exp(b)"),
            ("a/b*d", "a/b · d"),
            ("a/(1 + b)*d", "a/(1 + b) · d"),
            ("a^2*d - 1e-3*n", "a^2 · d − 1e-3 n"),
            (
                "if(f>=1 and not n<2,log(a),-1)",
                "if(f ≥ 1 and not n < 2, ln(a), −1)",
            ),
        ] {
            assert_eq!(formula(&model, typed), shown);
        }
    }
}
