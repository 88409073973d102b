//! Logical lines: continuations joined, comments removed and arrays written out.

use std::ops::RangeInclusive;

use super::{MAX_BYTES, Messages, refusal};
use crate::error::{Error, quoted};

const MAX_LINES: usize = 50_000;

#[derive(Default)]
pub(super) struct Source {
    /// The comments before the first statement.
    pub preface: Vec<String>,
    /// Each statement, with the line on which it starts.
    pub lines: Vec<(usize, String)>,
    bytes: usize,
}

/// Statements between `%[1..4]` and `%`.
struct Block {
    line: usize,
    range: RangeInclusive<i64>,
    statements: Vec<(usize, String)>,
}

pub(super) fn read(text: &str, messages: &mut Messages) -> Result<Source, Error> {
    if text.len() > MAX_BYTES {
        return Err(too_large());
    }
    let mut source = Source::default();
    let mut block: Option<Block> = None;
    let mut physical = text.lines().map(str::trim).zip(1..);
    while let Some((first, line)) = physical.next() {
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
                .map_or("", |(next, _)| without_comment(next));
        }
        let text = text.trim();
        if is_done(text) {
            break;
        }
        if let Some(rest) = text.strip_prefix('%') {
            if let Some(block) = block.take() {
                source.repeat(block.range, &block.statements, messages)?;
            }
            block = first_range(rest).map(|range| Block {
                line,
                range,
                statements: Vec::new(),
            });
        } else if text.is_empty() {
        } else if let Some(block) = &mut block {
            block.statements.push((line, text.into()));
        } else if let Some(range) = first_range(text) {
            source.repeat(range, &[(line, text.into())], messages)?;
        } else {
            // Any other bracket is for the statement's reader to refuse.
            source.push(line, with_index(text, None).unwrap_or_else(|_| text.into()))?;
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
        range: RangeInclusive<i64>,
        statements: &[(usize, String)],
        messages: &mut Messages,
    ) -> Result<(), Error> {
        let Some((line, _)) = statements.first() else {
            return Ok(());
        };
        if range.is_empty() {
            messages.error(Error::new("this array's range runs backwards").at(*line));
        }
        for j in range {
            for (line, text) in statements {
                // Brackets with many spaces in them shrink, and must not be free to repeat.
                self.bytes += text.len() / 2;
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

fn range(inside: &str) -> Option<RangeInclusive<i64>> {
    let (from, to) = inside.split_once("..")?;
    let end = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    Some(end(from)?..=end(to)?)
}

fn first_range(text: &str) -> Option<RangeInclusive<i64>> {
    text.split('[')
        .skip(1)
        .find_map(|after| range(after.split_once(']')?.0))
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
