//! The dates of a study with a `[calendar]`.

use limiar_analysis::Scenario;
use limiar_analysis::columns::{SCENARIO, T};
use limiar_analysis::kinds::events::{FIRST, LAST};
use limiar_analysis::kinds::lattice::{FIELDS_TABLE, STEP};
use limiar_model::calendar::civil_date;
use limiar_model::{Model, Symbol};
use limiar_plot::Dates;
use limiar_table::{Column, Name, Table, words};

use super::Results;

/// The parameters that a model's start depends on, each with its index.
fn parameters(model: &Model) -> Vec<(usize, &String)> {
    let reads = model.symbols_of(model.calendar().as_slice()).into_iter();
    let parameter = |symbol| match symbol {
        Symbol::Parameter(index) => Some((index, &model.parameters()[index].name)),
        _ => None,
    };
    reads.filter_map(parameter).collect()
}

/// The day on which the run of a row starts; NaN if there is no such day. For a row that sums up an
/// ensemble, these are the starts at the two ends of its members' ranges.
fn starts(scenario: &Scenario, table: &Table, row: usize) -> Option<[f64; 2]> {
    let (model, node) = (&scenario.model, scenario.model.calendar()?);
    let members = scenario
        .driver
        .ensemble
        .as_ref()
        .map(|own| own.over.ranges());
    let members = Vec::from_iter(
        scenario
            .driver
            .over()
            .iter()
            .zip(members.unwrap_or_default()),
    );
    Some([0, 1].map(|end| {
        let mut values = model.defaults();
        for (index, name) in parameters(model) {
            let range = members.iter().find(|own| own.0.name == *name);
            let member = range.map(|&(_, (low, high))| [low, high][end]);
            values[index] = table.number(name, row).or(member).unwrap_or(values[index]);
        }
        model
            .graph()
            .evaluate(&[node], &model.inputs(&[], &values, 0.0))[node.index()]
    }))
}

/// One calendar for some rows of a table, whose runs may start on different days.
pub struct Calendar<'a> {
    results: &'a Results<'a>,
    table: &'a Table,
    pub dates: Dates,
    /// The columns that the start depends on.
    keys: Vec<Name<'a>>,
    /// The start of each combination of those.
    starts: Vec<f64>,
}

impl<'a> Calendar<'a> {
    /// There is none unless every row has a `[calendar]`, and one day of the year as its start.
    pub fn new(results: &'a Results<'a>, table: &'a Table, rows: &[usize]) -> Option<Self> {
        let models = || results.scenarios.iter().map(|scenario| &scenario.model);
        models().find_map(Model::calendar)?;
        let mut keys = vec![Name::from(SCENARIO)];
        for (_, name) in models().flat_map(parameters) {
            keys.extend(Some(Name::from(name)).filter(|name| !keys.contains(name)));
        }
        let own = |rows: &Vec<usize>| starts(results.scenario(table, rows[0]), table, rows[0]);
        let groups = table.groups(rows.iter().copied(), &keys);
        let ends = groups.iter().map(own).collect::<Option<Vec<_>>>()?;
        let dates = Dates::common(ends.as_flattened())?;
        // Runs that start on different days of the year have no date in common at a time.
        let differ = |&[first, last]: &[f64; 2]| {
            (dates.place(first, 0.0) - dates.place(last, 0.0)).abs() > 0.0
        };
        (!ends.iter().any(differ)).then(|| Self {
            results,
            table,
            dates,
            keys,
            starts: ends.iter().map(|own| own[0]).collect(),
        })
    }

    /// Whether the start depends on a column.
    pub fn reads(&self, column: &Column) -> bool {
        self.keys[1..].contains(&column.into())
    }

    /// Whether all runs start at the value 0, so that their times need no [placing](Self::place).
    pub fn is_aligned(&self) -> bool {
        let offsets = self
            .starts
            .iter()
            .map(|&start| self.dates.place(start, 0.0));
        offsets
            .filter(|offset| !offset.is_nan())
            .all(|offset| offset == 0.0)
    }

    fn start(&self, row: usize) -> f64 {
        starts(self.results.scenario(self.table, row), self.table, row)
            .map_or(f64::NAN, |own| own[0])
    }

    /// The year in which the run of a row starts.
    pub fn year(&self, row: usize) -> f64 {
        year(self.start(row))
    }

    /// Whether some groups of rows are the seasons: one for each year, of several.
    pub fn are_seasons(&self, groups: &[Vec<usize>]) -> bool {
        let count = |mut years: Vec<f64>| {
            years.retain(|year| !year.is_nan());
            years.sort_by(f64::total_cmp);
            years.dedup();
            years.len()
        };
        let years = count(self.starts.iter().copied().map(year).collect());
        years > 1
            && (years..2 * years).contains(&groups.len())
            && count(groups.iter().map(|rows| self.year(rows[0])).collect()) == years
    }

    /// The dates of a column's axis. One that holds whole dates has the years side by side.
    pub fn dates_of(&self, column: &Column) -> Dates {
        if column.is_date {
            Dates::since(0.0)
        } else {
            self.dates
        }
    }

    /// Where a time of a row's run lies on the axis of a column.
    pub fn place(&self, column: &Column, row: usize, t: f64) -> f64 {
        self.dates_of(column).place(self.start(row), t)
    }

    /// The places of a column of times in some rows.
    pub fn pick(&self, column: &Column, rows: &[usize]) -> Vec<f64> {
        if column.is_date {
            return self.table.pick(column, rows);
        }
        let keys = Vec::from_iter(self.keys.iter().filter_map(|&key| self.table.get(key)));
        let are_alike = |&a: &usize, &b: &usize| {
            let bits = |numbers: &[f64], row: usize| numbers.get(row).map(|x| x.to_bits());
            keys.iter()
                .all(|key| bits(&key.numbers, a) == bits(&key.numbers, b))
        };
        let placed = |rows: &[usize]| {
            let (start, mut times) = (self.start(rows[0]), self.table.pick(column, rows));
            let offset = self.dates.place(start, 0.0);
            // A course moves as a whole, so that a leap day leaves no kink in it.
            let is_course = *column == T || *column == STEP;
            for t in &mut times {
                *t = if is_course {
                    *t + offset
                } else {
                    self.dates.place(start, *t)
                };
            }
            times
        };
        rows.chunk_by(are_alike).flat_map(placed).collect()
    }
}

fn year(start: f64) -> f64 {
    match start.is_finite() {
        true => civil_date(start as i64).0 as f64,
        false => f64::NAN,
    }
}

impl<'a> Results<'a> {
    /// Whether a column of a table holds times of a run.
    pub(crate) fn is_time(&self, table: &Table, column: &Column) -> bool {
        // A step of a lattice takes one unit of time, unless its table has the time too.
        let counts_time = || table.column(T).is_none() && table.schema.name != FIELDS_TABLE;
        let is_lattice = self.scenarios.iter().any(|one| one.model.is_lattice());
        *column == T
            || column.is_date
            || is_event_time(self.measured(column).unwrap_or(column))
            || (*column == STEP && is_lattice && counts_time())
    }

    /// Whether some rows are of the runs of several years.
    pub(crate) fn has_seasons(&self, table: &Table, rows: &[usize]) -> bool {
        Calendar::new(self, table, rows).is_some_and(|calendar| calendar.dates.is_seasonal())
    }

    /// The calendar of some rows, if a column holds times and there is one.
    pub(crate) fn calendar_of(
        &'a self,
        table: &'a Table,
        column: &Column,
        rows: &[usize],
    ) -> Option<Calendar<'a>> {
        self.is_time(table, column)
            .then(|| Calendar::new(self, table, rows))?
    }

    /// "is 18 Jun 2012" or "runs from 9 Jun to 28 Jun", if a column holds times that have dates.
    pub(crate) fn date_range(
        &self,
        table: &Table,
        column: &Column,
        rows: &[usize],
    ) -> Option<String> {
        let calendar = self.calendar_of(table, column, rows)?;
        let (first, last) = words::ends(calendar.pick(column, rows))?;
        let [first, last] = [calendar.dates.name(first)?, calendar.dates.name(last)?];
        Some(match first == last {
            true => format!("is {first}"),
            false => format!("runs from {first} to {last}"),
        })
    }
}

fn is_event_time(column: &Column) -> bool {
    column.is_extra
        && [FIRST.0, LAST.0]
            .iter()
            .any(|ending| column.name.ends_with(ending))
}
