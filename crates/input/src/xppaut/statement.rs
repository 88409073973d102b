//! What each line declares.

use super::refusal;
use super::syntax::{self, Expr};
use crate::error::{Error, quoted};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `par` or `number`
    Parameter,
    /// `!name=…`
    Derived,
    /// `name'=…`, `dname/dt=…` or `name(t+1)=…`
    State,
    /// `name=…`
    Fixed,
    /// `wiener name`, in a flow
    Wiener,
}

pub(super) enum Statement {
    Declare(Kind, String, Expr),
    /// Follows an equation that was written `name(t+1)=…`.
    Discrete,
    Auxiliary(String, Expr),
    Function(String, Vec<String>, Expr),
    Initial(String, Expr),
    /// What `name(0)=…` says of the time before the start.
    History(String, Expr),
    /// A table's name and file.
    Table(String, String),
    Flag(Flag),
    Option(String, String),
    /// Something that the user should be told.
    Note(String),
}

/// `global sign condition {name=formula;…}`
pub(super) struct Flag {
    pub sign: i8,
    pub condition: Expr,
    pub events: Vec<(String, Expr)>,
}

/// Each keyword, and the stem that its other spellings start with. Any abbreviation will do too.
const KEYWORDS: [(&str, &str); 17] = [
    ("parameter", "par"),
    ("init", "init"),
    ("number", "num"),
    ("aux", "aux"),
    ("global", "glob"),
    ("wiener", "wie"),
    ("table", "tab"),
    ("markov", "markov"),
    ("volterra", "volt"),
    ("boundary", "bound"),
    ("bdry", "bndry"),
    ("set", "set"),
    ("solve", "solv"),
    ("special", "special"),
    ("export", "export"),
    ("options", "option"),
    ("only", "only"),
];

/// Of all starting values, XPPAUT works out only the formula of an `array_start`.
pub(super) fn parse(text: &str, array_start: bool) -> Result<Vec<Statement>, Error> {
    if let Some(rest) = text.strip_prefix('@') {
        return Ok(pairs(rest)
            .into_iter()
            .map(|(name, value)| Statement::Option(name.to_ascii_lowercase(), value))
            .collect());
    }
    // The rows of a Markov table, whose first line is refused.
    if text.starts_with('{') {
        return Err(refusal("Markov transition tables", "{"));
    }
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let rest = rest.trim();
    if !word.chars().all(char::is_alphabetic)
        || rest.starts_with(['=', '\'', '/'])
        || is_function_head(rest)
    {
        return definition(text, array_start);
    }
    let lower = word.to_ascii_lowercase();
    let keyword = KEYWORDS
        .iter()
        .find(|(full, stem)| full.starts_with(&lower) || lower.starts_with(stem));
    let note = |what: &str| Ok(vec![Statement::Note(format!("{what}: {}", quoted(rest)))]);
    match keyword.map(|keyword| keyword.0) {
        Some("parameter" | "number") => values(rest, |name, value| {
            Statement::Declare(Kind::Parameter, name, value)
        }),
        Some("init") => values(rest, Statement::Initial),
        Some("aux") => {
            let (name, formula) = assignment(rest)?;
            Ok(vec![Statement::Auxiliary(
                name.into(),
                syntax::parse(formula)?,
            )])
        }
        Some("global") => Ok(vec![Statement::Flag(flag(rest)?)]),
        Some("boundary" | "bdry") => {
            note("only the initial-value problem is imported, without the boundary condition")
        }
        Some("set") => note("the file's own values are imported, not those of the named set"),
        Some("only") => note("every state is recorded, not only"),
        Some("wiener") => {
            let declare = |(written, _): (String, _)| {
                let draw = syntax::parse("normal(0,1)")?;
                Ok(Statement::Declare(Kind::Wiener, name(&written)?, draw))
            };
            pairs(rest).into_iter().map(declare).collect()
        }
        Some("table") => super::tables::statements(rest),
        Some("markov") => Err(refusal("Markov processes", word)),
        Some("volterra") => Err(refusal("integral equations", word)),
        Some("solve") => Err(refusal("algebraic conditions", word)),
        Some("special") => Err(refusal("special network operators", word)),
        Some("export") => Err(refusal("calls to compiled libraries", word)),
        Some(_) => Err(refusal("option files", word).hint("write the options on @ lines")),
        None => Err(Error::new(format!(
            "{} is not a statement that Limiar knows",
            quoted(word)
        ))
        .hint("a comment starts with #")),
    }
}

/// Whether the text goes on like `(x, y) =`.
fn is_function_head(text: &str) -> bool {
    text.starts_with('(')
        && text
            .split_once(')')
            .is_some_and(|(_, after)| after.trim_start().starts_with('='))
}

fn assignment(text: &str) -> Result<(&str, &str), Error> {
    let parts = text
        .split_once('=')
        .map(|(left, right)| (left.trim(), right.trim()));
    parts
        .filter(|(left, _)| !left.is_empty())
        .ok_or_else(|| Error::new(format!("{} is not of the form name=value", quoted(text))))
}

pub(super) fn name(text: &str) -> Result<String, Error> {
    if text.starts_with(syntax::starts_name) && text.chars().all(syntax::continues_name) {
        return Ok(text.into());
    }
    Err(Error::new(format!("{} cannot be a name", quoted(text))))
}

fn definition(text: &str, array_start: bool) -> Result<Vec<Statement>, Error> {
    let (left, right) = assignment(text)?;
    let left: String = left.split_whitespace().collect();
    if left == "0" {
        return Err(refusal("algebraic conditions", "0="));
    }
    let formula = syntax::parse(right)?;
    let derivative = || {
        let (top, bottom) = left.split_once('/')?;
        top.strip_prefix(['d', 'D'])
            .filter(|_| bottom.eq_ignore_ascii_case("dt"))
    };
    if let Some(state) = left.strip_suffix('\'').or_else(derivative) {
        return Ok(vec![Statement::Declare(Kind::State, name(state)?, formula)]);
    }
    if let Some(derived) = left.strip_prefix('!') {
        return Ok(vec![Statement::Declare(
            Kind::Derived,
            name(derived)?,
            formula,
        )]);
    }
    let Some((head, inside)) = left.strip_suffix(')').and_then(|left| left.split_once('(')) else {
        return Ok(vec![Statement::Declare(Kind::Fixed, name(&left)?, formula)]);
    };
    let head = name(head)?;
    Ok(match inside.to_ascii_lowercase().as_str() {
        "0" => (if array_start {
            time_note(right)
        } else {
            formula_note(right)
        })
        .into_iter()
        .chain((!array_start).then(|| Statement::History(head.clone(), formula.clone())))
        .chain([Statement::Initial(head, formula)])
        .collect(),
        "t+1" => vec![
            Statement::Declare(Kind::State, head, formula),
            Statement::Discrete,
        ],
        list => vec![Statement::Function(
            head,
            list.split(',').map(name).collect::<Result<_, _>>()?,
            formula,
        )],
    })
}

fn formula_note(value: &str) -> Option<Statement> {
    value.parse::<f64>().is_err().then(|| {
        Statement::Note(format!(
            "{} is imported as a formula, where XPPAUT reads only a number at its start",
            quoted(value)
        ))
    })
}

fn time_note(value: &str) -> Option<Statement> {
    let mut words = value.split(|c| !syntax::continues_name(c));
    let note = "in a start, XPPAUT takes `t` for 0, and the import for `t0`";
    words
        .any(|word| word.eq_ignore_ascii_case("t"))
        .then(|| Statement::Note(note.into()))
}

/// `a=1, b=2 c`: the names, with their values or nothing.
pub(super) fn pairs(text: &str) -> Vec<(String, String)> {
    let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight
        .split(|c: char| c == ',' || c == ';' || c.is_whitespace())
        .filter(|item| !item.is_empty());
    items
        .map(|item| item.split_once('=').unwrap_or((item, "")))
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}

fn values(
    text: &str,
    statement: impl Fn(String, Expr) -> Statement,
) -> Result<Vec<Statement>, Error> {
    let mut statements = Vec::new();
    for (left, value) in pairs(text) {
        let value = if value.is_empty() { "0" } else { &value };
        statements.push(statement(
            name(left.strip_suffix("(0)").unwrap_or(&left))?,
            syntax::parse(value)?,
        ));
        statements.extend(formula_note(value));
    }
    Ok(statements)
}

fn flag(text: &str) -> Result<Flag, Error> {
    let malformed =
        || Error::new("this flag cannot be read").hint("write it like: global 1 x-1 {x=0;y=y+1}");
    let split = text
        .find(|c: char| c.is_whitespace() || c == '{')
        .ok_or_else(malformed)?;
    let sign = text[..split]
        .parse()
        .ok()
        .filter(|sign| (-1..=1).contains(sign))
        .ok_or_else(malformed)?;
    let (condition, events) = text[split..]
        .strip_suffix('}')
        .and_then(|rest| rest.rsplit_once('{'))
        .ok_or_else(malformed)?;
    let events = events
        .split(';')
        .filter(|event| !event.trim().is_empty())
        .map(|event| {
            let (left, right) = assignment(event)?;
            Ok((name(left)?, syntax::parse(right)?))
        });
    Ok(Flag {
        sign,
        condition: syntax::parse(
            condition
                .trim()
                .trim_start_matches('{')
                .trim_end_matches('}'),
        )?,
        events: events.collect::<Result<_, Error>>()?,
    })
}
