//! Logical lines: continuations joined, comments removed and arrays written out.

use std::collections::BTreeSet;

use super::{MAX_BYTES, Messages, refusal, settings};
use crate::error::{Error, quoted};

const MAX_LINES: usize = 50_000;

#[derive(Default)]
pub(super) struct Source {
    /// The comments before the first statement.
    pub preface: Vec<String>,
    /// Each statement, with the line on which it starts.
    pub lines: Vec<(usize, String)>,
    /// The lines of the form `x[1..9](0)=…`, which XPPAUT reads in a way of their own.
    pub array_starts: BTreeSet<usize>,
    /// The lines that an array repeats.
    pub arrays: BTreeSet<usize>,
    bytes: usize,
}

/// The first and the last index of an array, which may count down.
type Range = (i64, i64);

/// Statements between `%[1..4]` and `%`.
struct Block {
    line: usize,
    range: Range,
    statements: Vec<(usize, String)>,
}

pub(super) fn read(text: &str, messages: &mut Messages) -> Result<Source, Error> {
    if text.len() > MAX_BYTES {
        return Err(too_large());
    }
    let mut source = Source::default();
    let mut block: Option<Block> = None;
    let mut physical = text.lines().zip(1..).peekable();
    while let Some((written, line)) = physical.next() {
        let first = written.trim();
        let comment = &first[if first.starts_with('"') {
            0
        } else {
            without_comment(first).len()
        }..];
        let is_statement = |next: &str| {
            !without_comment(next).is_empty()
                && !next.trim().starts_with('"')
                && !is_done(next.trim())
        };
        if comment.contains('\\') && physical.peek().is_some_and(|(next, _)| is_statement(next)) {
            messages.note(line + 1, "XPPAUT joins this line to the comment above it, which has a backslash; the import reads it as a statement");
        }
        if first.starts_with('@') {
            settings::note_spelling(written, line, messages);
        }
        if first.starts_with("#include") {
            messages.error(
                refusal("included files", "#include")
                    .at(line)
                    .hint("paste that file in"),
            );
        }
        if let Some(comment) = first.strip_prefix(['#', '"']) {
            if source.lines.is_empty() {
                source.preface.push(comment.trim().into());
            }
            continue;
        }
        let mut text = without_comment(first).to_owned();
        while text.ends_with('\\') {
            text.pop();
            text += physical
                .next()
                .map_or("", |(next, _)| without_comment(next.trim()));
        }
        let text = text.trim();
        if is_done(text) {
            break;
        }
        if let Some(rest) = text.strip_prefix('%') {
            if let Some(block) = block.take() {
                source.repeat(block.range, &block.statements, messages)?;
            }
            block = ranges(rest).next().map(|range| Block {
                line,
                range,
                statements: Vec::new(),
            });
        } else if text.is_empty() {
        } else if let Some(block) = &mut block {
            block.statements.push((line, text.into()));
        } else {
            source.statement(line, text, messages)?;
        }
    }
    match block {
        Some(block) => Err(Error::new("this array block is never closed")
            .at(block.line)
            .hint("end it with a line that has only %")),
        None => Ok(source),
    }
}

impl Source {
    /// Adds a statement that stands outside any block.
    fn statement(&mut self, line: usize, text: &str, messages: &mut Messages) -> Result<(), Error> {
        let range = ranges(text).next();
        let left = text.split('=').next().unwrap_or(text).trim_end();
        if left.replace(' ', "").ends_with("](0)") {
            let is_plain =
                left.ends_with("](0)") && !left.split('[').next().unwrap_or(left).contains(' ');
            if is_plain && range.is_some_and(|(from, to)| from <= to) {
                self.array_starts.insert(line);
            } else {
                messages.note(line, "XPPAUT passes over this start, since it is not written like x[1..9](0)=…, counting up; the import reads it");
            }
        }
        let Some(range) = range else {
            // Any other bracket is for the statement's reader to refuse.
            return self.push(line, with_index(text, None).unwrap_or_else(|_| text.into()));
        };
        if ranges(text).any(|other| other != range) {
            let error = Error::new("this line has two different ranges").at(line);
            messages.error(
                error.hint("give each array a line of its own, or write the second like [j+2]"),
            );
        } else if ranges(text).count() > 1 {
            messages.note(line, "XPPAUT counts through only the last range of a line, and the import through all; [j] in place of the later ones suits both");
        }
        self.repeat(range, &[(line, text.into())], messages)
    }

    fn push(&mut self, line: usize, text: String) -> Result<(), Error> {
        self.bytes += text.len();
        if self.bytes > MAX_BYTES || self.lines.len() >= MAX_LINES {
            return Err(too_large().at(line));
        }
        self.lines.push((line, text));
        Ok(())
    }

    fn repeat(
        &mut self,
        (from, to): Range,
        statements: &[(usize, String)],
        messages: &mut Messages,
    ) -> Result<(), Error> {
        if statements.is_empty() {
            return Ok(());
        }
        for j in (0..=(to - from).abs()).map(|steps| from + steps * (to - from).signum()) {
            for (line, text) in statements {
                // Brackets with many spaces in them shrink, and must not be free to repeat.
                self.bytes += text.len() / 2;
                self.arrays.insert(*line);
                match with_index(text, Some(j)) {
                    Ok(text) => self.push(*line, text)?,
                    Err(error) => {
                        messages.error(error.at(*line));
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}

fn too_large() -> Error {
    Error::new(format!(
        "the model passes the limit of {} MiB or {MAX_LINES} statements, with its arrays written out",
        MAX_BYTES >> 20
    ))
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim_end()
}

fn is_done(text: &str) -> bool {
    let word = text
        .split_whitespace()
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let defines = text[word.len()..]
        .trim_start()
        .starts_with(['=', '\'', '(', '/']);
    let spelled = "done".starts_with(&word)
        || (word.starts_with("done") && word.chars().all(char::is_alphabetic));
    !word.is_empty() && spelled && !defines
}

fn range(inside: &str) -> Option<Range> {
    let (from, to) = inside.split_once("..")?;
    let end = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    Some((end(from)?, end(to)?))
}

fn ranges(text: &str) -> impl Iterator<Item = Range> {
    text.split('[')
        .skip(1)
        .filter_map(|after| range(after.split_once(']')?.0))
}

/// Replaces each bracket by its number. XPPAUT does so in the text, so `x[j+1]` becomes a name.
fn with_index(text: &str, j: Option<i64>) -> Result<String, Error> {
    let mut pieces = text.split('[');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (inside, after) = piece
            .split_once(']')
            .ok_or_else(|| Error::new("a `[` is never closed"))?;
        let index: String = inside.to_ascii_lowercase().split_whitespace().collect();
        let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
        let value = match index.split_at_checked(2) {
            _ if index == "j" || range(inside).is_some() => j,
            Some(("j+", n)) => j.zip(number(n)).map(|(j, n)| j + n),
            Some(("j-", n)) => j.zip(number(n)).map(|(j, n)| j - n),
            Some(("j*", n)) => j.zip(number(n)).map(|(j, n)| j * n),
            _ => number(&index),
        };
        let value = value.ok_or_else(|| {
            Error::new(format!(
                "{} is not an index",
                quoted(&format!("[{inside}]"))
            ))
            .hint("XPPAUT takes [j], [j+2], [j-2] and [j*2]")
        })?;
        result += &format!("{value}{after}");
    }
    Ok(result)
}
