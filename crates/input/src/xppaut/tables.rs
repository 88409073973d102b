//! `table`: values at evenly spaced points, joined by lines. A table of a formula becomes functions,
//! and one from a file becomes an input.

use super::refusal;
use super::statement::{self, Statement};
use super::syntax::{self, Expr};
use crate::error::Error;

/// What follows the word `table`.
pub(super) fn statements(text: &str) -> Result<Vec<Statement>, Error> {
    let words = Vec::from_iter(text.split_whitespace());
    let malformed = || {
        Error::new("this table cannot be read")
            .hint("write it like `table f % 11 0 1 t^2` or `table f values.tab`")
    };
    let (name, ends, formula) = match words[..] {
        [name, file] => {
            let note = "XPPAUT continues a table beyond its ends; a run of the import that passes them has no data";
            let table = Statement::Table(statement::name(name)?, file.into());
            return Ok(vec![table, Statement::Note(note.into())]);
        }
        [name, "%", count, low, high, ..] => (
            statement::name(name)?,
            [count, low, high],
            words[5..].join(" "),
        ),
        _ => return Err(malformed()),
    };
    let (count, low, high) = match ends.map(str::parse::<f64>) {
        [Ok(count), Ok(low), Ok(high)] if count >= 2.0 && low < high => (count.trunc(), low, high),
        _ => return Err(malformed()),
    };
    let formula = syntax::parse(&formula)?;
    let draws = |part: &Expr| matches!(part, Expr::Call(name, _) if ["ran", "normal", "poisson"].contains(&name.as_str()));
    if formula.any(&draws) {
        return Err(refusal("a table of random values", &name));
    }
    let (step, last) = ((high - low) / (count - 1.0), count - 2.0);
    let row = |row: &str| format!("{name}_formula({low}+{row}*{step})");
    let (here, next) = (row("row"), row("(row+1)"));
    let function = |ending: &str, arguments: &[&str], body: Expr| {
        let arguments = arguments.iter().map(|&own| own.into()).collect();
        Statement::Function(format!("{name}{ending}"), arguments, body)
    };
    let line = format!("{here}+(at-row)*({next}-{here})");
    let at = format!("(x-({low}))/{step}");
    let whole = format!("{name}_line({at},min(max(flr({at}),0),{last}))");
    Ok(vec![
        function("_formula", &["t"], formula),
        function("_line", &["at", "row"], syntax::parse(&line)?),
        function("", &["x"], syntax::parse(&whole)?),
    ])
}

/// A table's file as CSV with the columns `t` and `value`, if the text is one: the number of values,
/// the first and the last time, and the values, each on a line.
pub(crate) fn as_csv(text: &str) -> Option<String> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let numbers: Vec<f64> = lines.map(|line| line.parse().ok()).collect::<Option<_>>()?;
    let ([count, low, high], values) = numbers.split_first_chunk()?;
    if *count != values.len() as f64 || values.len() < 2 || low >= high {
        return None;
    }
    let row = |(nth, value): (usize, &f64)| {
        let time = low + (high - low) * nth as f64 / (count - 1.0);
        format!("{},{value}\n", limiar_model::significant(time, 15))
    };
    Some("t,value\n".to_owned() + &String::from_iter(values.iter().enumerate().map(row)))
}
