//! Numbers of days, read as dates.

use chrono::{Datelike, NaiveDate};

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// Starts that lie more days apart than this are of different seasons.
const SEASON: f64 = 300.0;
/// 1 January 2001, which three years without a leap day follow.
const PLAIN_YEAR: f64 = 11_323.0;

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

    /// A calendar for runs with these starts: their own dates if they share a season, and else
    /// the days of a year without a 29 February. There is none if no start is a date.
    pub fn common(starts: &[f64]) -> Option<Self> {
        let starts = || starts.iter().copied().filter(|&start| day(start).is_some());
        let (first, last) = (starts().reduce(f64::min)?, starts().reduce(f64::max)?);
        if last - first < SEASON {
            return Some(Self::since(first));
        }
        let year = Self::since(PLAIN_YEAR).seasonal();
        let earliest = starts()
            .map(|start| year.place(start, 0.0))
            .reduce(f64::min)?;
        Some(Self::since(PLAIN_YEAR + earliest).seasonal())
    }

    /// Whether it leaves out the year.
    pub fn is_seasonal(self) -> bool {
        !self.has_years
    }

    /// The value here of the instant that lies `days` after another `start`. Among seasons it is
    /// that of the same day and month; 29 February counts as the 28th.
    pub fn place(self, start: f64, days: f64) -> f64 {
        let alike = || {
            let date = day(start + days)?;
            let year = day(self.start)?.year() + date.year() - day(start)?.year();
            let alike = date.with_year(year).or(date.pred_opt()?.with_year(year))?;
            Some(f64::from(alike.to_epoch_days() - date.to_epoch_days()))
        };
        let moved = if self.has_years { Some(0.0) } else { alike() };
        days + (start + moved.unwrap_or(f64::NAN) - self.start)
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
