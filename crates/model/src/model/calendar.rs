//! `[calendar]`: t counts days from a date. A date is a number of days from 1 January 1970, worked
//! out in the graph, since its year may be swept.

use super::read::Reader;
use super::{Demand, Model, Scope};
use crate::algebra::{Algebra, Term};
use crate::document::{Item, Table, Value};
use crate::{Graph, Node};

/// The tables whose values may be formulas.
const COMPUTED: [&str; 17] = [
    "parameters",
    "initial",
    "define",
    "rates",
    "next",
    "history",
    "noise",
    "integrals",
    "rules",
    "held",
    "outputs",
    "analysis",
    "sweep",
    "uncertainty",
    "optimise",
    "find",
    "ensemble",
];

/// The settings that hold words, paths or the names in a data file.
const WORDS: [&str; 11] = [
    "group", "label", "about", "unit", "file", "sheet", "data", "cases", "rows", "observe", "time",
];

/// The tables that give parameters their values, which must be numbers.
const VALUES: [&str; 6] = [
    "parameters",
    "sweep",
    "uncertainty",
    "optimise",
    "find",
    "ensemble",
];

const SECONDS: i64 = 86_400;
const HINT: &str = "a date is a whole year, a month from 1 to 12 and a day of it; February has a 29th only in a leap year";

/// The date on which t = 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Calendar {
    /// The year, the month and the day.
    pub parts: [Node; 3],
    /// Its day number.
    pub start: Node,
}

/// The day number of a date, or not a number if there is no such day.
fn day_term<'a>([year, month, day]: [Term<'a>; 3]) -> Term<'a> {
    // Years are counted from March, so that a leap day is a year's last.
    let eve = |month: Term<'a>| {
        let is_early = month.le(2.0);
        let (year, month) = (year - is_early, month + is_early.pick(9.0, -3.0));
        let leaps = (year / 4.0).floor() - (year / 100.0).floor() + (year / 400.0).floor();
        365.0 * year + leaps + ((153.0 * month + 2.0) / 5.0).floor() - 719_469.0
    };
    let is_among = |x: Term<'a>, last: Term<'a>| x.floor().equals(x) & x.gt(0.0) & x.le(last);
    let exists = is_among(year, year.algebra.number(9999.0))
        & is_among(month, year.algebra.number(12.0))
        & is_among(day, eve(month + 1.0) - eve(month));
    exists.pick(eve(month) + day, f64::NAN)
}

/// The year, month and day of a day number.
pub fn civil_date(day_number: i64) -> (i64, u32, u32) {
    let days = day_number + 719_468;
    let century = (4 * days + 3).div_euclid(146_097);
    let days = days - (146_097 * century).div_euclid(4);
    let year = (4 * days + 3) / 1461;
    let days = days - 1461 * year / 4;
    let month = (5 * days + 2) / 153;
    let day = days - (153 * month + 2) / 5 + 1;
    let year = 100 * century + year + i64::from(month >= 10);
    (year, (month as u32 + 2) % 12 + 1, day as u32)
}

/// The days from 1 January 1970 to a date of the years 1 to 9999, if there is such a day.
pub fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let eve = |month: i64| {
        let (year, month) = (
            year - i64::from(month <= 2),
            month + if month <= 2 { 9 } else { -3 },
        );
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_469
    };
    let exists = (1..=9999).contains(&year)
        && (1..=12).contains(&month)
        && (1..=eve(month + 1) - eve(month)).contains(&day);
    exists.then(|| eve(month) + day)
}

/// The day of the year of a day number, which is 1 on 1 January.
pub(super) fn day_of_year(day_number: i64) -> f64 {
    let (year, month, day) = civil_date(day_number);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let before = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334][month as usize - 1];
    f64::from(before + day + u32::from(is_leap && month > 2))
}

/// A day number at its nearest second.
pub fn to_second(day: f64) -> f64 {
    (day * SECONDS as f64).round() / SECONDS as f64
}

/// A day number as `2012-06-18`, or within a day as `2012-06-18 15:45:00`.
pub fn date_text(day: f64) -> String {
    let seconds = (day * SECONDS as f64).round() as i64;
    let (year, month, day) = civil_date(seconds.div_euclid(SECONDS));
    let date = format!("{year:04}-{month:02}-{day:02}");
    match seconds.rem_euclid(SECONDS) {
        0 => date,
        time => format!(
            "{date} {:02}:{:02}:{:02}",
            time / 3600,
            time / 60 % 60,
            time % 60
        ),
    }
}

/// The day number of a text such as [`date_text`] writes.
pub fn parse_date(text: &str) -> Option<f64> {
    let (date, seconds, "") = leading_date(text)? else {
        return None;
    };
    let [year, month, day] = date.map(|part| part as i64);
    let days = day_number(year, month, day)?;
    Some(((days * SECONDS) as f64 + seconds) / SECONDS as f64)
}

/// The date at the start of a text, the seconds of its time of day, and what follows.
fn leading_date(text: &str) -> Option<([f64; 3], f64, &str)> {
    let (date, after) = (numbers_as("0000-00-00", text)?, &text[10..]);
    let exact = numbers_as("T00:00:00", after).map(|clock| (clock, 9));
    let clock = exact.or(numbers_as("T00:00", after).map(|[h, m]| ([h, m, 0.0], 6)));
    let ([hours, minutes, seconds], length) = clock.unwrap_or_default();
    Some((
        date,
        60.0 * (60.0 * hours + minutes) + seconds,
        &after[length..],
    ))
}

/// The numbers that stand in place of the zeros of `pattern` at the start of `text`.
fn numbers_as<const N: usize>(pattern: &str, text: &str) -> Option<[f64; N]> {
    let fits = |(wanted, found): (u8, u8)| match wanted {
        b'0' => found.is_ascii_digit(),
        b'T' => found == b'T' || found == b' ',
        _ => found == wanted,
    };
    let text = text.get(..pattern.len())?;
    pattern.bytes().zip(text.bytes()).all(fits).then_some(())?;
    let numbers = text.split(|c: char| !c.is_ascii_digit());
    Vec::from_iter(numbers.filter_map(|n| n.parse().ok()))
        .try_into()
        .ok()
}

/// A formula with each 2012-07-01 as a call of `date`, and a time of day added to it.
fn with_calls(text: &str) -> String {
    let (mut written, mut rest) = (String::new(), text);
    let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    while let Some(first) = rest.chars().next() {
        let date = leading_date(rest).filter(|_| !written.ends_with(is_part));
        let Some(([year, month, day], seconds, after)) = date else {
            written.push(first);
            rest = &rest[first.len_utf8()..];
            continue;
        };
        written += &match seconds {
            0.0 => format!("date({year}, {month}, {day})"),
            _ => format!("(date({year}, {month}, {day}) + {}/24)", seconds / 3600.0),
        };
        rest = after;
    }
    written
}

/// Calls `visit` with each text in a file's tables that may be a formula.
pub fn each_formula(whole: &mut Table, visit: &mut dyn FnMut(&mut Item)) {
    search_in(whole, &COMPUTED, visit);
}

fn search_in(whole: &mut Table, sections: &[&str], visit: &mut dyn FnMut(&mut Item)) {
    fn search(item: &mut Item, visit: &mut dyn FnMut(&mut Item)) {
        match &mut item.value {
            Value::List(items) => items.iter_mut().for_each(|item| search(item, visit)),
            Value::Table(table) => (table.entries.iter_mut())
                .filter(|entry| !WORDS.contains(&entry.name.as_str()))
                .for_each(|entry| search(&mut entry.item, visit)),
            Value::Text(_) => visit(item),
            _ => {}
        }
    }
    for section in &mut whole.entries {
        match (section.name.as_str(), &mut section.item.value) {
            (name, _) if !sections.contains(&name) => {}
            ("analysis" | "sweep" | "ensemble", _) => search(&mut section.item, visit),
            (_, Value::Table(table)) => {
                (table.entries.iter_mut()).for_each(|entry| search(&mut entry.item, visit));
            }
            _ => {}
        }
    }
}

/// Where there is a `[calendar]`, makes 2012-07-01 mean that day, and not a subtraction.
pub fn read_dates(whole: &mut Table) {
    let Some(calendar) = whole.get("calendar") else {
        return;
    };
    // From a fixed start a date is a plain number, so a parameter can have it and be varied.
    if let Some(start) = calendar.table().and_then(fixed_start) {
        search_in(whole, &VALUES, &mut |item| {
            if let Some(day) = item.text().and_then(parse_date) {
                item.value = Value::Number(to_second(day - start));
            }
        });
    }
    each_formula(whole, &mut |item| {
        item.value = Value::Text(with_calls(item.text().unwrap_or_default()));
    });
}

fn fixed_start(calendar: &Table) -> Option<f64> {
    let Some(parts) = calendar.table("start") else {
        return parse_date(calendar.text("start")?);
    };
    let part = |key| parts.number(key).map(|part| part as i64);
    day_number(part("year")?, part("month")?, part("day")?).map(|day| day as f64)
}

impl Reader<'_> {
    pub fn calendar(&mut self, document: &Table) {
        let Some(table) = document.table("calendar") else {
            return;
        };
        let mut parts = [self.unknown; 3];
        match table.get("start").map(|item| (item, item.table())) {
            Some((_, Some(given))) => {
                for (part, key) in parts.iter_mut().zip(["year", "month", "day"]) {
                    if let Some(item) = given.get(key) {
                        *part = self.formula(item, Scope::Parameters);
                    }
                }
            }
            Some((item, None)) => {
                let text = item.text().filter(|text| text.len() == 10);
                match text.and_then(|text| numbers_as("0000-00-00", text)) {
                    Some(date) => parts = date.map(|part| self.graph.constant(part)),
                    None => {
                        (self.problems.add(&item.place, "`start` must be a date")).hint(
                            "write start = 2012-05-01, or { year = \"year\", month = 5, day = 1 }",
                        );
                    }
                }
            }
            None => {}
        }
        let start = Algebra::on(&mut self.graph, |a| day_term(parts.map(|p| a.term(p))).node);
        self.model.calendar = Some(Calendar { parts, start });
        let exists = Algebra::on(&mut self.graph, |a| a.term(start).is_finite().node);
        let mut demand = existence(exists, parts, &self.graph);
        demand.place = table.place_of("start").clone();
        if !parts.contains(&self.unknown) {
            self.demand(demand);
        }
    }
}

/// The demand that a date exists. The year is named, since 29 February may exist in others.
fn existence(holds: Node, [year, month, day]: [Node; 3], graph: &Graph) -> Demand {
    let message = match [month, day].map(|part| graph.value(part)) {
        [Some(2.0), Some(29.0)] => "there is no 29 February in {}",
        _ => "there is no such date in the year {}",
    };
    Demand::new(holds, year, message, HINT)
}

impl Model {
    /// The day on which t = 0, counted from 1 January 1970, if the model has a `[calendar]`. It
    /// reads parameters only.
    pub fn calendar(&self) -> Option<Node> {
        self.calendar.map(|calendar| calendar.start)
    }

    /// The time of `date(…)`, and what it demands.
    pub(super) fn date(&self, parts: &[Node], graph: &mut Graph) -> Result<(Node, Demand), String> {
        let Some(calendar) = self.calendar else {
            return Err("`date()` needs a [calendar] with a `start`, such as 2012-05-01".into());
        };
        if !parts.iter().all(|&part| self.is_constant(graph, part)) {
            return Err("the parts of a date must be numbers or formulas of parameters".into());
        }
        if let [.., month, day] = *parts
            && let (Some(month), Some(day)) = (graph.value(month), graph.value(day))
            && day_number(2000, month as i64, day as i64).is_none()
        {
            return Err(format!(
                "there is no such date: month {month} never has a day {day}"
            ));
        }
        let (time, date) = Algebra::on(graph, |algebra| {
            let [first_year, first_month, first_day] = calendar.parts.map(|p| algebra.term(p));
            let date = match algebra.terms(parts)[..] {
                [year, month, day] => [year, month, day],
                [month, day] => {
                    let has_passed = (32.0 * month + day).lt(32.0 * first_month + first_day);
                    [first_year + has_passed, month, day]
                }
                _ => return Err("write date(month, day) or date(year, month, day)"),
            };
            let time = day_term(date) - algebra.term(calendar.start);
            Ok((time.node, date.map(|part| part.node)))
        })?;
        // A start that does not exist has a message of its own.
        let holds = Algebra::on(graph, |a| {
            (a.term(time).is_finite() | !a.term(calendar.start).is_finite()).node
        });
        Ok((time, existence(holds, date, graph)))
    }
}
