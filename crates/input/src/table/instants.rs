//! The time of each row, from one column or from several.

use limiar_model::calendar::{day_number, to_second};

use super::date::{self, DAY};
use super::{Column, Table, name, number};
use crate::error::{Error, listed, quoted};

/// What columns are called, by their letters alone.
const YEAR: [&str; 5] = ["year", "yr", "yyyy", "ano", "jahr"];
const MONTH: [&str; 6] = ["month", "mo", "mm", "mon", "mes", "monat"];
const DAY_OF_MONTH: [&str; 5] = ["day", "dy", "dd", "dia", "tag"];
const DAY_OF_YEAR: [&str; 5] = ["doy", "yday", "dayofyear", "day", "dia"];
const HOUR: [&str; 4] = ["hour", "hr", "hh", "hora"];
const MINUTE: [&str; 1] = ["minute"];
const DATE: [&str; 6] = ["date", "datetime", "timestamp", "data", "fecha", "datum"];
const TIME: [&str; 1] = ["time"];

const FORMS: &str = "give one column of dates or numbers; a date and a time of day; a year and a day of the year; \
    or a year, a month and a day. An hour and a minute may follow a day";

/// The times of a table's rows.
pub(super) struct Instants<'a> {
    pub columns: Vec<Column<'a>>,
    /// Day numbers if the table is dated.
    pub times: Vec<Option<f64>>,
    pub is_dated: bool,
    pub notes: Vec<String>,
}

impl Table {
    /// The columns that their names, or their dates, show to hold the time.
    fn time_columns(&self) -> Result<Vec<Column<'_>>, Error> {
        let find = |names: &[&str]| {
            (names.iter()).find_map(|&name| self.columns().find(|column| column.is_called(&[name])))
        };
        let by_month = || Some(vec![find(&YEAR)?, find(&MONTH)?, find(&DAY_OF_MONTH)?]);
        let by_year = || Some(vec![find(&YEAR)?, find(&DAY_OF_YEAR)?]);
        let clock = find(&TIME).or(find(&HOUR)).filter(|c| c.is_clock());
        // A capital T is a temperature.
        let t = self.columns().find(|column| column.name() == "t");
        let dated = Vec::from_iter(self.columns().filter(|column| column.has_dates()));
        let only_dates = dated.first().copied().filter(|_| dated.len() == 1);
        let columns = match (by_month().or_else(by_year), find(&DATE).or(only_dates)) {
            (Some(day), _) if find(&HOUR).is_some() => {
                Some((day.into_iter().chain(find(&HOUR)).chain(find(&MINUTE))).collect())
            }
            (_, Some(date)) => Some([date].into_iter().chain(clock).collect()),
            (Some(day), None) => Some(day.into_iter().chain(clock).collect()),
            (None, None) => find(&TIME).or(t).map(|time| vec![time]),
        };
        columns.ok_or_else(|| {
            let names = listed(self.columns().map(Column::name));
            Error::new("it is not clear which columns hold the time")
                .at(self.header_line)
                .hint(format!("beside `file`, set `time` to some of {names}"))
        })
    }

    /// The times in the columns of these `names`; without any, in those that look like it.
    pub(super) fn instants(&self, names: &[String]) -> Result<Instants<'_>, Error> {
        let columns = match names {
            [] => self.time_columns()?,
            _ => (names.iter().map(|name| self.column(name))).collect::<Result<_, _>>()?,
        };
        let (first, rest) = (columns[0], &columns[1..]);
        let is_year = first.is_called(&YEAR) || first.numbers().is_ok_and(are_years);
        let (mut instants, clock) = match rest {
            [day, rest @ ..] if is_year => {
                let has_month = day.is_called(&MONTH)
                    || rest
                        .first()
                        .is_some_and(|next| !next.is_clock() && !next.is_called(&HOUR));
                let (date, clock) = columns.split_at(columns.len().min(2 + usize::from(has_month)));
                (self.days(date, has_month)?, clock)
            }
            _ => (first.instants(!rest.is_empty())?, rest),
        };
        let is_hour = |hour: &Column<'_>| is_year || hour.is_clock() || hour.is_called(&HOUR);
        if clock.len() > 2
            || !clock
                .first()
                .is_none_or(|hour| instants.is_dated && is_hour(hour))
        {
            let names = listed(columns.iter().map(|column| column.name()));
            return Err(Error::new(format!(
                "the columns {names}, in this order, do not make a time"
            ))
            .at(self.header_line)
            .hint(FORMS));
        }
        for (column, (unit, most)) in clock.iter().zip([(3600.0, 24.0), (60.0, 59.0)]) {
            for (time, seconds) in instants.times.iter_mut().zip(column.seconds(unit, most)?) {
                *time = time
                    .zip(seconds)
                    .map(|(day, seconds)| to_second(day + seconds / DAY));
            }
        }
        Ok(Instants {
            columns,
            ..instants
        })
    }

    /// The days of a year and a day of the year, or of a year, a month and perhaps a day.
    fn days(&self, columns: &[Column<'_>], has_month: bool) -> Result<Instants<'_>, Error> {
        let parts = columns.iter().map(|column| column.numbers());
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let day = |row: usize| {
            let numbers: Option<Vec<f64>> = parts.iter().map(|part| part[row]).collect();
            let day = numbers.map(|numbers| day_of(&numbers, has_month));
            day.transpose().map_err(|error| error.at(self.line(row)))
        };
        Ok(Instants {
            columns: Vec::new(),
            times: (0..self.row_count()).map(day).collect::<Result<_, _>>()?,
            is_dated: true,
            notes: Vec::new(),
        })
    }
}

fn are_years(numbers: Vec<Option<f64>>) -> bool {
    numbers.into_iter().flatten().all(is_year)
}

fn is_year(number: f64) -> bool {
    number.fract() == 0.0 && (1000.0..=9999.0).contains(&number)
}

fn day_of(numbers: &[f64], has_month: bool) -> Result<f64, Error> {
    let (year, second) = (numbers[0], numbers[1]);
    if !is_year(year) {
        return Err(Error::new(format!("{year} is not a year")).hint("write all four digits"));
    }
    let number = |year: f64, month: f64, day: f64| {
        let are_whole = month.fract() == 0.0 && day.fract() == 0.0;
        day_number(year as i64, month as i64, day as i64).filter(|_| are_whole)
    };
    if has_month {
        let day = numbers.get(2).copied().unwrap_or(1.0);
        return number(year, second, day)
            .map(|day| day as f64)
            .ok_or_else(|| match (second, day) {
                (2.0, 29.0) => Error::new(format!("{year} has no 29 February")).hint(date::LEAP),
                _ => Error::new(format!("{year} has no day {day} of month {second}"))
                    .hint("`time` names the year, the month and the day, in that order"),
            });
    }
    let [first, last] = [(1.0, 1.0), (12.0, 31.0)]
        .map(|(month, day)| number(year, month, day).map_or(f64::NAN, |day| day as f64));
    // A logger's day of the year has the time of day as its fraction.
    match (1.0..last - first + 2.0).contains(&second) {
        true => Ok(first + second - 1.0),
        false => Err(Error::new(format!("{year} has no day {second}"))
            .hint(format!("its days count from 1 to {}", last - first + 1.0))),
    }
}

impl<'a> Column<'a> {
    pub(super) fn is_called(self, names: &[&str]) -> bool {
        names.contains(&name::letters(name::without_details(self.name())).as_str())
    }

    fn has_dates(self) -> bool {
        let first = self.texts().find(|text| !text.is_empty());
        first.is_some_and(|text| date::is_date(text) && !number::read(text).is_number())
    }

    /// Whether it holds times of day, such as `2:30 PM`.
    fn is_clock(self) -> bool {
        let first = self.texts().find(|text| !text.is_empty());
        first.and_then(date::time_of_day).is_some()
    }

    fn instants(self, has_clock: bool) -> Result<Instants<'a>, Error> {
        let times = self.times_beside(has_clock)?;
        let zero = times.day_zero;
        let day = |time: f64| zero.map_or(time, |zero| to_second(zero + time));
        Ok(Instants {
            columns: Vec::new(),
            times: times.values.into_iter().map(|time| time.map(day)).collect(),
            is_dated: zero.is_some(),
            notes: times.notes,
        })
    }

    /// Times of day in seconds. Plain numbers count a `unit` of seconds, up to `most`.
    fn seconds(self, unit: f64, most: f64) -> Result<Vec<Option<f64>>, Error> {
        let reader = self.reader()?;
        let seconds = self.cells(&self.table.rows).map(|(line, cell)| {
            if let Some(seconds) = date::time_of_day(cell.text) {
                return Ok(Some(seconds));
            }
            match reader.read(line, cell) {
                Ok(None) => Ok(None),
                Ok(Some(count)) if (0.0..=most).contains(&count) => Ok(Some(count * unit)),
                _ => Err(Error::new(format!(
                    "{} in {} is not a time of day",
                    quoted(cell.text),
                    self.place()
                ))
                .at(line)
                .hint(format!(
                    "write it like 14:30, or as a number from 0 to {most}"
                ))),
            }
        });
        seconds.collect()
    }
}
