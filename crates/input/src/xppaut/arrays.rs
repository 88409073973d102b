//! Gives the arrays their indices again.
//!
//! XPPAUT's arrays are a matter of text: `x[j+1]` is the name `x3`, whatever declares it. So they are
//! read written out, and then the lines that differ only by their numbers are folded into one. The
//! members keep their names and their order.

use std::collections::{BTreeMap, BTreeSet};

use super::symbols::Symbols;
use super::syntax::{continues_name, starts_name};
use super::write::Section;

/// Fewer lines are clearer as they are.
const FEWEST: usize = 3;

pub(super) struct Arrays<'a> {
    symbols: &'a Symbols<'a>,
    /// The lines of the .ode file that may be folded.
    lines: Option<&'a BTreeSet<usize>>,
    /// Each index with its range, and its first line.
    indices: Vec<(String, [i64; 2], Option<usize>)>,
    declared: BTreeSet<String>,
}

/// A line of the model file.
struct Line<'t> {
    origin: Option<usize>,
    /// Its names, its numbers and each other character.
    tokens: Vec<&'t str>,
}

impl<'t> Line<'t> {
    fn new((origin, text): &'t (Option<usize>, String)) -> Self {
        let (mut tokens, mut rest) = (Vec::new(), text.as_str());
        while let Some(first) = rest.chars().next() {
            let word = rest
                .find(|c| !continues_name(c) && c != '.')
                .unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after;
        }
        let origin = *origin;
        Self { origin, tokens }
    }

    /// The array and the number of its key.
    fn member(&self) -> Option<(&'t str, i64)> {
        numbered(self.tokens[0]).filter(|(stem, _)| !stem.is_empty())
    }
}

/// `x12` as `x` and 12, and `12` as nothing and 12.
fn numbered(token: &str) -> Option<(&str, i64)> {
    let (stem, digits) = token.split_at(token.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let number = digits
        .parse::<i32>()
        .ok()
        .filter(|own| own.to_string() == digits)?;
    (stem.is_empty() || stem.starts_with(starts_name)).then_some((stem, number.into()))
}

/// What each token's number gains from one line to the next, if that is all their difference.
fn steps(line: &Line<'_>, next: &Line<'_>) -> Option<Vec<i64>> {
    let mut is_quoted = false;
    let step = |(nth, (own, other)): (usize, (&&str, &&str))| {
        is_quoted ^= *own == "\"";
        if own == other {
            return Some(0);
        }
        let ((stem, from), (same, to)) = (numbered(own)?, numbered(other)?);
        (stem == same && (is_quoted || nth == 0)).then_some(to - from)
    };
    (line.origin == next.origin && line.tokens.len() == next.tokens.len()).then_some(())?;
    let steps: Option<Vec<i64>> = line
        .tokens
        .iter()
        .zip(&next.tokens)
        .enumerate()
        .map(step)
        .collect();
    steps.filter(|steps| steps[0] == 1)
}

impl<'a> Arrays<'a> {
    pub fn new(symbols: &'a Symbols<'a>, lines: Option<&'a BTreeSet<usize>>) -> Self {
        Self {
            symbols,
            lines,
            indices: Vec::new(),
            declared: BTreeSet::new(),
        }
    }

    /// `[indices]`.
    pub fn indices(&self) -> Section {
        let line = |(name, [from, to], line): &(String, [i64; 2], _)| {
            (
                *line,
                format!("{name} = {{ from = {from}, to = {to}, joined = true }}"),
            )
        };
        self.indices.iter().map(line).collect()
    }

    /// Folds a table whose order means nothing.
    pub fn folded(&mut self, section: Section) -> Section {
        let mut firsts = BTreeMap::new();
        let mut lines = Vec::from_iter(section.iter().map(Line::new).enumerate().map(
            |(nth, line)| {
                let array = line.member().map(|member| (member.0, line.origin));
                (
                    array.map_or(nth, |array| *firsts.entry(array).or_insert(nth)),
                    line,
                )
            },
        ));
        lines.sort_by_key(|line| line.0);
        let folded = self.fold(&Vec::from_iter(lines.into_iter().map(|line| line.1)), false);
        if folded.len() < section.len() {
            folded
        } else {
            section
        }
    }

    /// Folds a table that declares names, where an array's members must follow each other.
    pub fn declared(&mut self, section: Section) -> Section {
        let lines = Vec::from_iter(section.iter().map(Line::new));
        let follows = |a: &Line<'_>, b: &Line<'_>| {
            (a.member().zip(b.member())).is_some_and(|(a, b)| a.0 == b.0 && a.1 < b.1)
        };
        let mut all = Vec::new();
        for members in lines.chunk_by(follows) {
            let stem = members[0]
                .member()
                .map(|member| member.0)
                .unwrap_or_default();
            let is_free = self.is_free(stem) && limiar_model::expr::is_name(stem);
            let folded = is_free.then(|| self.fold(members, true));
            match folded.filter(|folded| folded.len() < members.len()) {
                Some(folded) => {
                    self.declared.insert(stem.to_owned());
                    all.extend(folded);
                }
                None => all.extend(
                    members
                        .iter()
                        .map(|line| (line.origin, line.tokens.concat())),
                ),
            }
        }
        all
    }

    fn is_free(&self, name: &str) -> bool {
        !(self.symbols.is_taken(name)
            || self
                .symbols
                .functions
                .contains_key(&name.to_ascii_lowercase())
            || self.declared.contains(name)
            || self.indices.iter().any(|index| index.0 == name))
    }

    /// A line that stays alone gets a subscript too if the table `declares` its array.
    fn fold(&mut self, mut lines: &[Line<'_>], declares: bool) -> Section {
        let mut folded = Vec::new();
        while let [first, ..] = lines {
            let is_array = self
                .lines
                .zip(first.origin)
                .is_some_and(|(all, own)| all.contains(&own));
            let pattern = lines
                .get(1)
                .filter(|_| is_array)
                .and_then(|next| steps(first, next));
            let fits =
                |pair: &&[Line<'_>]| pattern.is_some() && steps(&pair[0], &pair[1]) == pattern;
            let count = 1 + lines.windows(2).take_while(fits).count();
            let (text, count) = match (first.member(), &pattern) {
                (Some((_, from)), Some(steps)) if count >= FEWEST => {
                    let index = self.index([from, from + count as i64 - 1], first.origin);
                    (indexed(first, steps, &index, from), count)
                }
                (Some((stem, number)), _) if declares => (
                    format!("\"{stem}[{number}]\"{}", first.tokens[1..].concat()),
                    1,
                ),
                _ => (first.tokens.concat(), 1),
            };
            folded.push((first.origin, text));
            lines = &lines[count..];
        }
        folded
    }

    fn index(&mut self, range: [i64; 2], line: Option<usize>) -> String {
        if let Some(known) = self.indices.iter().find(|index| index.1 == range) {
            return known.0.clone();
        }
        let name = |n: usize| if n == 1 { "j".into() } else { format!("j{n}") };
        let free = (self.indices.len() + 1..)
            .map(name)
            .find(|name| self.is_free(name));
        let free = free.unwrap_or_default();
        self.indices.push((free.clone(), range, line));
        free
    }
}

/// The line for the member `from`, with its changing numbers as formulas of an index.
fn indexed(line: &Line<'_>, steps: &[i64], index: &str, from: i64) -> String {
    let token = |(nth, (&token, &step)): (usize, (&&str, &i64))| {
        let Some((stem, number)) = numbered(token).filter(|_| step != 0) else {
            return token.to_owned();
        };
        let multiple = if step == 1 {
            index.into()
        } else {
            format!("{step}*{index}")
        };
        let formula = match number - step * from {
            0 => multiple,
            shift @ 1.. => format!("{multiple} + {shift}"),
            shift => format!("{multiple} - {}", -shift),
        };
        match stem {
            "" if formula == index => formula,
            "" => format!("({formula})"),
            _ if nth == 0 => format!("\"{stem}[{formula}]\""),
            _ => format!("{stem}[{formula}]"),
        }
    };
    line.tokens
        .iter()
        .zip(steps)
        .enumerate()
        .map(token)
        .collect()
}
