//! Numbers of days, read as dates.

use chrono::{Datelike, NaiveDate};

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// The steps between ticks, from fine to coarse.
#[derive(Clone, Copy)]
enum Step {
    Hours(i32),
    /// So many days, counted from the first of each month.
    Days(u32),
    Months(i32),
}

/// The calendar of an axis whose values count days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dates {
    start: f64,
    has_years: bool,
}

/// The day in which an instant lies, but for rounding. It is counted in days from 1970.
fn day(instant: f64) -> Option<NaiveDate> {
    let whole = Some((instant + 1e-9).floor()).filter(|days| days.abs() < 1e8)?;
    NaiveDate::from_epoch_days(whole as i32)
}

fn day_and_month(date: NaiveDate) -> String {
    format!("{} {}", date.day(), MONTHS[date.month0() as usize])
}

impl Dates {
    /// The value 0 is `start` days after the beginning of 1 January 1970.
    pub fn since(start: f64) -> Self {
        Self {
            start,
            has_years: true,
        }
    }

    /// Leaves out the year: for seasons of several years, laid over each other.
    pub fn seasonal(mut self) -> Self {
        self.has_years = false;
        self
    }

    /// The day in which a value lies, such as "18 Jun 2012"; none beyond the calendar's range.
    pub fn name(self, value: f64) -> Option<String> {
        let date = day(self.start + value)?;
        Some(match (self.has_years, value >= 366.0) {
            (true, _) => format!("{} {}", day_and_month(date), date.year()),
            (false, true) => format!("{} of {}", day_and_month(date), self.year(date)?),
            (false, false) => day_and_month(date),
        })
    }

    /// Seasons that last for years have no year in common, so theirs are counted.
    fn year(self, date: NaiveDate) -> Option<String> {
        Some(match self.has_years {
            true => date.year().to_string(),
            false => format!("year {}", date.year() - day(self.start)?.year() + 1),
        })
    }

    /// Ways to put ticks from `low` to `high`, from fine to coarse: the values, with the lines of
    /// their labels. Each way is cut off at `most` ticks.
    pub(crate) fn rulings(
        self,
        (low, high): (f64, f64),
        most: usize,
    ) -> impl Iterator<Item = Vec<(f64, Vec<String>)>> {
        let years = (0..5).flat_map(|power| [12, 24, 60].map(|months| months * 10i32.pow(power)));
        let steps = ([1, 3, 6, 12].map(Step::Hours).into_iter())
            .chain([1, 2, 7, 14].map(Step::Days))
            .chain([1, 2, 3, 6].into_iter().chain(years).map(Step::Months));
        let says_years = self.has_years || high - low > 366.0;
        steps.filter_map(move |step| {
            let values = (step.from(day(self.start + low)?))
                .map(|instant| instant - self.start)
                .skip_while(|&value| value < low - 1e-9)
                .take_while(|&value| value <= high + 1e-9);
            let mut last_year = None;
            let labelled = |value: f64| {
                let date = day(self.start + value)?;
                let hour = ((self.start + value) * 24.0).round().rem_euclid(24.0);
                let mut lines = match step {
                    Step::Months(12..) => return Some((value, vec![self.year(date)?])),
                    Step::Hours(_) if hour > 0.0 && last_year.is_none() => {
                        vec![format!("{hour:02}:00"), day_and_month(date)]
                    }
                    Step::Hours(_) if hour > 0.0 => vec![format!("{hour:02}:00")],
                    _ => vec![day_and_month(date)],
                };
                if last_year.replace(date.year()) != Some(date.year()) && says_years {
                    lines.extend(self.year(date));
                }
                Some((value, lines))
            };
            let ruling: Vec<_> = values.take(most).map(labelled).collect::<Option<_>>()?;
            (!ruling.is_empty()).then_some(ruling)
        })
    }
}

impl Step {
    /// The instants of its ticks, in days from 1970, from the last before `first` on.
    fn from(self, first: NaiveDate) -> Box<dyn Iterator<Item = f64>> {
        let number = |date: NaiveDate| f64::from(date.to_epoch_days());
        match self {
            Self::Hours(hours) => {
                Box::new((0..).map(move |nth| number(first) + f64::from(nth * hours) / 24.0))
            }
            // A tick at the end of a month would crowd that of the next one's first day.
            Self::Days(days) => Box::new(
                (first.iter_days())
                    .filter(move |date| date.day0() % days == 0)
                    .filter(move |date| {
                        date.day0() + days - days / 4 <= date.num_days_in_month().into()
                    })
                    .map(number),
            ),
            Self::Months(months) => {
                let count = (12 * first.year() + first.month0() as i32).div_euclid(months);
                let date = move |nth: i32| {
                    let month = nth * months;
                    NaiveDate::from_ymd_opt(
                        month.div_euclid(12),
                        month.rem_euclid(12) as u32 + 1,
                        1,
                    )
                };
                Box::new((count..).map_while(date).map(number))
            }
        }
    }
}
