//! Dates where a number is wanted. `2020-07-01` is a sound formula, and comes to 2012.

use limiar_model::calendar::each_formula;
use limiar_model::document::{Item, Table};
use limiar_model::expr;
use limiar_table::words;

/// Warns of each formula of a scenario that holds what looks like a date.
pub fn warn(whole: &Table, warnings: &mut Vec<String>) {
    let mut warn = |item: &mut Item| {
        warnings.extend(item.text().and_then(date_in).and_then(|date| {
            let (place, value) = (&item.place, words::digits(expr::constant(&date)?, 7));
            Some(format!(
                "{place:?}: `{date}` looks like a date, but is worked out as a formula, to {value}; \
                 write the time in the model's own unit, such as days from the start"
            ))
        }));
    };
    each_formula(&mut whole.clone(), &mut warn);
}

/// The first stretch of a formula that is written as a date, and as no sum or quotient would be.
fn date_in(text: &str) -> Option<String> {
    let within = |part: &str, digits: usize, low: u32, high: u32| {
        part.len() <= digits && part.parse().is_ok_and(|n: u32| (low..=high).contains(&n))
    };
    let is_day = |part: &str| within(part, 2, 1, 31);
    let is_year = |part: &str| within(part, 4, 1800, 2200);
    let is_padded = |part: &&str| part.len() == 2 && part.starts_with('0');
    let is_date = |parts: &&[&str]| match **parts {
        [a, b, c] if is_year(a) || is_year(c) => is_day(b) && (is_day(a) || is_day(c)),
        _ => parts.iter().any(is_padded) && parts.iter().all(|p| within(p, 2, 0, 99) || is_year(p)),
    };
    ['-', '/'].into_iter().find_map(|sign| {
        let is_part = |c: char| c.is_alphanumeric() || ['.', '_', sign].contains(&c);
        text.split(|c| !is_part(c)).find_map(|word| {
            let parts = Vec::from_iter(word.split(sign));
            let date = parts.windows(3).chain(parts.windows(2)).find(is_date)?;
            Some(date.join(&sign.to_string()))
        })
    })
}
