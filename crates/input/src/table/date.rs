//! Dates and times of day, as seconds since the start of 1970.

use super::{Dates, name};
use crate::error::{Error, quoted};

pub(super) const DAY: f64 = 86_400.0;
/// A spreadsheet's number for the day after 31 December 9999.
pub(super) const LAST_SERIAL: f64 = 2_958_466.0;
/// And for 1 January 1970.
pub(super) const SERIAL_OF_1970: f64 = 25_569.0;
pub(super) const LEAP: &str = "correct the date, or take the row out";

/// In English, Portuguese, Spanish, French and German, without accents.
const MONTHS: [&str; 12] = [
    "january janeiro enero janvier januar",
    "february fevereiro febrero fevrier februar",
    "march marco marzo mars marz mrz",
    "april abril avril",
    "may maio mayo mai",
    "june junho junio juin juni",
    "july julho julio juillet juli",
    "august agosto aout",
    "september setembro septiembre septembre",
    "october outubro octubre octobre oktober",
    "november novembro noviembre novembre",
    "december dezembro diciembre decembre dezember",
];

/// A date's instant if its numbers are day-month-year, month-day-year and year-month-day.
type Readings = [Option<f64>; 3];

pub(super) fn is_date(text: &str) -> bool {
    read(text, None).iter().any(Option::is_some)
}

/// Whether the text is eight digits such as 20200403.
pub(super) fn is_compact(text: &str) -> bool {
    text.len() == 8
        && (text.starts_with("19") || text.starts_with("20"))
        && text.bytes().all(|b| b.is_ascii_digit())
        && is_date(text)
}

/// Whether the text would be a date if it had a year, as `28/03` and `28 Mar` would.
pub(super) fn is_day_and_month(text: &str) -> bool {
    let sign = text.chars().find(|c| "/-.".contains(*c)).unwrap_or(' ');
    is_date(&format!("{}{sign}2020", text.trim_end_matches('.')))
}

/// How surely a column of numbers is one of dates that lack a part.
pub(super) enum Partial {
    /// They would do as either.
    Perhaps,
    /// They are padded with zeros, or are in order only as dates.
    Surely,
}

/// Looks for dates without a year (28.03, 0328) or a day (03.2020) among texts that read as numbers.
pub(super) fn partial(texts: &[&str]) -> Option<Partial> {
    let halves = texts.iter().map(|text| match text.split_once('.') {
        None if text.len() == 4 => text.split_at_checked(2),
        halves => halves,
    });
    let halves: Vec<(&str, &str)> = halves.collect::<Option<_>>()?;
    let exists = |day: &str, month: &str| {
        day.len() <= 2 && month.len() <= 2 && day_number("2020", month, day).is_some()
    };
    let day_first = halves.iter().all(|(day, month)| exists(day, month));
    let month_first = halves.iter().all(|(month, day)| exists(day, month));
    let is_year =
        |text: &str| text.len() == 4 && (text.starts_with("19") || text.starts_with("20"));
    let with_years = halves
        .iter()
        .all(|(month, year)| is_year(year) && exists("1", month));
    let padded = halves
        .iter()
        .any(|(first, _)| first.len() == 2 && first.starts_with('0'));
    if padded && (day_first || month_first || with_years) {
        return Some(Partial::Surely);
    }
    if !day_first || !texts.iter().all(|text| text.contains('.')) {
        return with_years.then_some(Partial::Perhaps);
    }
    // A spreadsheet that took the dates for numbers has turned October into .1.
    let two_digits = halves
        .iter()
        .all(|(_, month)| month.len() == 2 || *month == "1")
        && halves.iter().any(|(_, month)| month.len() == 2);
    let month = |text: &str| {
        digits(if two_digits && text == "1" {
            "10"
        } else {
            text
        })
    };
    let dates: Vec<_> = halves
        .iter()
        .map(|(day, text)| (month(text), digits(day)))
        .collect();
    let is_new_year = |pair: &[(Option<i64>, _)]| pair[0].0 == Some(12) && pair[1].0 == Some(1);
    let as_dates = dates
        .windows(2)
        .filter(|pair| pair[1] < pair[0] && !is_new_year(pair))
        .count();
    let numbers: Vec<f64> = texts.iter().filter_map(|text| text.parse().ok()).collect();
    let as_numbers = numbers.windows(2).filter(|pair| pair[1] < pair[0]).count();
    match (two_digits, as_dates < as_numbers) {
        (true, true) if as_dates == 0 => Some(Partial::Surely),
        (_, true) => Some(Partial::Perhaps),
        (true, false) if as_dates == as_numbers => Some(Partial::Perhaps),
        _ => None,
    }
}

/// The order of day, month and year in one column.
pub(super) struct Calendar {
    setting: Option<Dates>,
    possible: [bool; 3],
}

impl Calendar {
    /// Rules out each order in which some date of the column does not exist. It `has_clock` if
    /// another column gives the times of day.
    pub fn of<'a>(
        texts: impl Iterator<Item = &'a str>,
        setting: Option<Dates>,
        has_clock: bool,
    ) -> Self {
        let mut possible = match setting {
            Some(Dates::DayFirst) => [true, false, false],
            Some(Dates::MonthFirst) => [false, true, false],
            Some(Dates::YearFirst) => [false, false, true],
            _ => [true; 3],
        };
        let (mut last, mut longest, mut repeats) = ([None::<f64>; 3], [0.0_f64; 3], false);
        for readings in texts.map(|text| read(text, setting)) {
            let left = [0, 1, 2].map(|order| possible[order] && readings[order].is_some());
            if left.contains(&true) {
                possible = left;
                for order in 0..3 {
                    let step = readings[order]
                        .zip(last[order])
                        .map(|(a, b)| f64::abs(a - b));
                    longest[order] = longest[order].max(step.unwrap_or(0.0));
                }
                repeats |= last == readings;
                last = readings;
            }
        }
        // A logger's rows run on through midnight. In a wrong order they would leap a month there.
        let is_unbroken = |step: f64| step < DAY || (step == DAY && has_clock && repeats);
        let left = [0, 1, 2].map(|order| possible[order] && is_unbroken(longest[order]));
        if left.contains(&true) {
            possible = left;
        }
        Self { setting, possible }
    }

    pub fn seconds(&self, line: usize, text: &str, place: &str) -> Result<f64, Error> {
        let readings = read(text, self.setting);
        let complaint =
            |what: &str| Error::new(format!("{} in {place} {what}", quoted(text))).at(line);
        let orders = || (0..3).filter(|&order| self.possible[order] && readings[order].is_some());
        let Some(first) = orders().next().and_then(|order| readings[order]) else {
            let is_leap_day = text.contains("29") && is_date(&text.replace("29", "28"));
            if is_leap_day && readings == [None; 3] {
                return Err(complaint("is not a date: that year has no 29 February").hint(LEAP));
            }
            return Err(if readings.iter().any(Option::is_some) {
                complaint(
                    "has its day, month and year in another order than the other dates or `dates`",
                )
            } else if is_day_and_month(text) {
                complaint("has no year")
            } else {
                complaint("is not a date")
            }
            .hint("write dates like 2020-04-03"));
        };
        if orders().all(|order| readings[order] == Some(first)) {
            return Ok(first);
        }
        let names = ["day-first", "month-first", "year-first"];
        let settings: Vec<String> = orders()
            .map(|order| format!("dates = \"{}\"", names[order]))
            .collect();
        Err(
            complaint("does not show which is the day and which the month")
                .hint(format!("beside `file`, set {}", settings.join(" or "))),
        )
    }
}

fn read(text: &str, setting: Option<Dates>) -> Readings {
    let parts = (text.len() <= 48).then(|| split_clock(text)).flatten();
    let Some((date, clock, zone)) = parts else {
        return [None; 3];
    };
    days(date, setting)
        .unwrap_or_default()
        .map(|day| day.map(|day| day as f64 * DAY + (clock - zone)))
}

fn days(date: &str, setting: Option<Dates>) -> Option<[Option<i64>; 3]> {
    let fields: Vec<&str> = date
        .split(['/', '-', '.', ',', ' '])
        .filter(|field| !["", "de", "of"].contains(field))
        .collect();
    if !date.starts_with(char::is_alphanumeric) {
        return None;
    }
    let named = |field: &str| field.starts_with(char::is_alphabetic);
    let certain = |year, month, day| Some([day_number(year, month, day); 3]);
    match fields[..] {
        [all] if all.len() == 8 && all.is_ascii() => certain(&all[..4], &all[4..6], &all[6..]),
        [year, month]
            if year.len() == 4 && month.len() == 2 && date.contains('-') && !named(year) =>
        {
            certain(year, month, "1")
        }
        [month, year] if year.len() == 4 && (named(month) || date.contains('/')) => {
            certain(year, month, "1")
        }
        [month, day, year] if named(month) => certain(year, month, day),
        [year, month, day] if year.len() == 4 => certain(year, month, day),
        [a, b, c] if named(b) && setting == Some(Dates::YearFirst) && c.len() < 4 => {
            certain(a, b, c)
        }
        [day, month, year] if named(month) => certain(year, month, day),
        [a, b, c] if !date.contains([' ', ',']) => {
            // Nobody puts the month first between dots, and few a short year first between slashes.
            let month_first = setting.is_some() || !date.contains('.');
            let year_first = setting.is_some() || date.contains('-');
            Some([
                day_number(c, b, a),
                day_number(c, a, b).filter(|_| month_first),
                day_number(a, b, c).filter(|_| year_first),
            ])
        }
        _ => None,
    }
}

fn digits(text: &str) -> Option<i64> {
    (text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

fn day_number(year: &str, month: &str, day: &str) -> Option<i64> {
    let year = match (year.len(), digits(year)?) {
        (4, year @ 1000..) => year,
        // As POSIX's strptime reads short years.
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    let month = digits(month).or_else(|| month_named(month))?;
    let day = digits(
        ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|end| day.strip_suffix(end))
            .unwrap_or(day),
    )?;
    limiar_model::calendar::day_number(year, month, day)
}

fn month_named(text: &str) -> Option<i64> {
    let start = name::letters(text);
    let mut months = (1..)
        .zip(MONTHS)
        .filter(|(_, names)| names.split(' ').any(|name| name.starts_with(&start)));
    let (month, _) = months.next()?;
    (start.len() >= 3 && months.next().is_none()).then_some(month)
}

/// The seconds since midnight of a time that stands alone, such as `2:30 PM`.
pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let spaced = format!(" {text}");
    let (date, clock, _) = split_clock(&spaced)?;
    date.is_empty().then_some(clock)
}

/// The seconds by which a date's clock is ahead of UTC, if it says so.
pub(super) fn zone(text: &str) -> f64 {
    split_clock(text).map_or(0.0, |parts| parts.2)
}

/// Splits off a time of day such as `14:30`, `2:30:15.5 PM` or `T14:30+01:00`, and its zone, in seconds.
fn split_clock(text: &str) -> Option<(&str, f64, f64)> {
    let Some(colon) = text.find(':') else {
        return Some((text, 0.0, 0.0));
    };
    let (date, hour) = text[..colon].rsplit_once([' ', 'T'])?;
    let rest = &text[colon + 1..];
    let end = rest
        .find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.')
        .unwrap_or(rest.len());
    let (minute, second) = rest[..end].split_once(':').unwrap_or((&rest[..end], "0"));
    let (hour, minute, second) = (digits(hour)?, digits(minute)?, second.parse::<f64>().ok()?);
    let suffix = rest[end..].trim().to_ascii_lowercase();
    let (hour, offset) = match suffix.trim_start_matches("utc").trim_start_matches("gmt") {
        "" | "z" => (hour, 0),
        "am" | "a.m." | "a. m." if hour <= 12 => (hour % 12, 0),
        "pm" | "p.m." | "p. m." if hour <= 12 => (hour % 12 + 12, 0),
        zone => {
            let size = zone.strip_prefix(['+', '-'])?.replace(':', "");
            let number = digits(&size)?;
            let minutes = if size.len() <= 2 {
                60 * number
            } else {
                60 * (number / 100) + number % 100
            };
            let sign = if zone.starts_with('-') { -1 } else { 1 };
            (hour, sign * minutes)
        }
    };
    let clock = (60 * (60 * hour + minute)) as f64 + second;
    (hour <= 24 && minute < 60 && second < 61.0).then_some((date, clock, (60 * offset) as f64))
}
