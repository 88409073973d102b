//! How a chart's rows are split into panels and series.

use std::collections::HashSet;

use limiar_analysis::columns::{MESSAGE, SCENARIO, SEED, SUMMARY, T};
use limiar_analysis::drivers::ensemble::{BANDS_TABLE, RUNS_TABLE};
use limiar_analysis::kinds::lattice::{COL, FIELDS_TABLE, ROW, STEP};
use limiar_plot::Axis;
use limiar_table::{Column, Content, Name, Table};

use super::axes::{date_axis, magnitude, scaled_axis};
use super::slices::{self, Slice, combinations, distinct, slices, telling};
use super::{Chart, Part, spread};
use crate::results::{Calendar, Results};

/// The most series in a panel, or panels in a figure, for scenarios and the columns that a chart names.
const MOST_NAMED: usize = 24;

/// The most series, panels, and panels for each of several quantities, where the choice is ours.
pub const MOST_SERIES: usize = 8;
const MOST_PANELS: usize = 9;
const MOST_ACROSS: usize = 4;

/// How many series stand for too many.
const FEW: usize = 5;

/// A chart's rows for one horizontal axis, and how they are split.
pub(super) struct View<'a> {
    pub chart: &'a Chart,
    pub results: &'a Results<'a>,
    pub table: &'a Table,
    pub x: &'a Column,
    pub x_axis: Axis,
    /// Whether `x` is swept.
    pub is_swept: bool,
    /// Whether `x` is what a detail table runs over, such as time.
    pub is_course: bool,
    /// Whether other parameters change along with `x`, so that no curve may join the points.
    pub is_scattered: bool,
    /// How many seeds are averaged, if any are: "8 seeds", or "2 to 5 seeds".
    pub seeds: Option<String>,
    pub calendar: Option<Calendar<'a>>,
    pub series: Vec<Name<'a>>,
    /// Whether the series are so many seasons that a colour bar names them.
    pub is_shaded: bool,
    pub panels: Vec<Slice>,
    /// The series and the panels that there is room for.
    pub parts: Vec<Part>,
}

impl<'a> View<'a> {
    /// `plane` is the vertical axis of a map, and each of `subjects` holds the columns of one panel.
    pub fn new(
        chart: &'a Chart,
        results: &'a Results<'a>,
        table: &'a Table,
        (x, plane): (&'a Column, Option<&'a Column>),
        rows: &[usize],
        subjects: &[&[&'a Column]],
        notes: &mut Vec<String>,
    ) -> Self {
        let mut view = Self {
            chart,
            results,
            table,
            x,
            x_axis: Axis::default(),
            is_swept: false,
            is_course: false,
            is_scattered: false,
            seeds: None,
            calendar: None,
            series: chart.series.iter().map(Name::from).collect(),
            is_shaded: false,
            panels: Vec::new(),
            parts: Vec::new(),
        };
        let first_own = table
            .schema
            .columns
            .iter()
            .find(|column| !view.is_key(&column.name));
        view.is_swept = view.is_key(&x.name)
            && (view.is_detail() || table.schema.name == SUMMARY || view.is_outer(x));
        view.is_course = view.is_detail()
            && table.schema.name != RUNS_TABLE
            && x.content != Content::Text
            && (first_own == Some(x) || *x == T || x.is_date);
        let mut rows = rows_with(results, table, x, rows);
        view.calendar = Calendar::new(results, table, &rows);

        let mut free = view.free_columns(plane, &rows);
        if chart.series.is_empty()
            && plane.is_none()
            && subjects.iter().all(|subject| subject.len() == 1)
        {
            // Series are cheaper than panels, so they go to the parameter with most values.
            let values = |&at: &usize| {
                (free.len() > 1 && free[at] != SCENARIO)
                    .then(|| distinct(table, free[at], &rows).len())
            };
            // Seasons go first, since only as series can all of them be shown.
            let seasons = free
                .iter()
                .position(|&name| view.are_seasons(&rows, &[name]));
            // Fans would hide each other.
            let has_fans = table.schema.name == BANDS_TABLE && chart.mark.is_none();
            let longest = (0..free.len()).max_by_key(values).filter(|_| !has_fans);
            let longest = seasons.or(longest);
            view.series.extend(longest.map(|at| free.remove(at)));
        }
        view.thin_series(&mut rows, notes);

        let by: Vec<Name<'_>> = chart.panels.iter().map(Name::from).chain(free).collect();
        let most = match subjects.len() {
            each if !chart.panels.is_empty() || by == [SCENARIO] => {
                (2 * MOST_NAMED / each.max(2)).max(1)
            }
            ..=1 => MOST_PANELS,
            each => (2 * MOST_PANELS / each).clamp(1, MOST_ACROSS),
        };
        let count = combinations(table, &rows, &by);
        notes.extend((count > most).then(|| {
            format!("only {most} of {count} panels are drawn; choose them with `select`")
        }));
        view.x_axis = view.axis(x, &rows, view.is_swept);
        view.panels = slices(table, rows, &by, most);
        view.parts.push(Part::of(&view.panels, "panel"));
        view
    }

    /// The calendar, if a column holds times.
    pub fn calendar_of(&self, column: &Column) -> Option<&Calendar<'a>> {
        (self.calendar.as_ref()).filter(|_| self.results.is_time(self.table, column))
    }

    /// The axis of a column over some rows.
    pub fn axis(&self, column: &Column, rows: &[usize], is_swept: bool) -> Axis {
        if let Some(calendar) = self.calendar_of(column) {
            return date_axis(column, calendar);
        }
        let column = spread::banded(self, column).unwrap_or(column);
        let mut axis = scaled_axis(self.table, column, rows, is_swept);
        axis.integer |= self.is_of_start(column);
        axis
    }

    /// Whether a column is a part of the start's date, such as its year.
    pub fn is_of_start(&self, column: &Column) -> bool {
        (self.calendar.as_ref()).is_some_and(|calendar| calendar.reads(column))
    }

    /// Where the values of a column in some rows lie on its [axis](Self::axis).
    pub fn pick(&self, column: &Column, rows: &[usize]) -> Vec<f64> {
        match self.calendar_of(column) {
            Some(calendar) => calendar.pick(column, rows),
            None => self.table.pick(column, rows),
        }
    }

    /// Whether some columns split the rows into their seasons.
    fn are_seasons(&self, rows: &[usize], by: &[Name<'_>]) -> bool {
        let groups = || self.table.groups(rows.iter().copied(), by);
        (self.calendar.as_ref()).is_some_and(|calendar| calendar.are_seasons(&groups()))
    }

    /// Whether some columns are of one size in all panels, so that one scale flattens none of them.
    pub fn has_like_sizes(&self, columns: &[&Column]) -> bool {
        let size = |slice: &Slice| {
            let each = columns
                .iter()
                .map(|&c| magnitude(&self.table.pick(c, &slice.rows)));
            each.fold(0.0, f64::max)
        };
        let sizes = Vec::from_iter(self.panels.iter().map(size));
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        sizes.len() > 1 && sizes.iter().all(|size| 4.0 * size >= largest)
    }

    /// Some rows of a detail table, if any is of a point that failed: the sound ones, and the others.
    pub fn by_fate(&self, rows: &[usize]) -> Option<[Vec<usize>; 2]> {
        let (results, mut parts) = (self.results, [Vec::new(), Vec::new()]);
        let summary = results.summary();
        if (0..summary.rows()).all(|row| results.is_ok(row)) {
            return None;
        }
        for point in self.table.groups(rows.iter().copied(), &results.keys()) {
            let own = results.rows_at(summary, self.table, point[0]);
            let has_failed = own.iter().any(|&row| !results.is_ok(row));
            parts[usize::from(has_failed)].extend(point);
        }
        (!parts[1].is_empty()).then_some(parts)
    }

    fn is_key<'n>(&self, name: impl Into<Name<'n>>) -> bool {
        self.results.keys().contains(&name.into())
    }

    fn is_outer(&self, column: &Column) -> bool {
        self.results
            .outer()
            .iter()
            .any(|key| key.name == column.name)
    }

    fn is_detail(&self) -> bool {
        let details = &self.results.schemas.tables[1..];
        details
            .iter()
            .any(|schema| schema.name == self.table.schema.name)
    }

    /// Whether a column says which row is which, rather than holding a result.
    fn identifies(&self, column: &Column) -> bool {
        match self.table.schema.name {
            _ if *column == SCENARIO => true,
            SUMMARY => self.is_key(&column.name) && !self.results.is_found(column),
            _ if self.is_key(&column.name) => self.is_detail() || self.is_outer(column),
            RUNS_TABLE => false,
            _ if *column == MESSAGE => false,
            FIELDS_TABLE => [STEP, ROW, COL].iter().any(|field| column == field),
            _ => column.content == Content::Text && self.chart.z.is_empty(),
        }
    }

    /// The columns that tell rows apart and that the chart gives no place. Seeds are averaged instead.
    fn free_columns(&mut self, plane: Option<&'a Column>, rows: &[usize]) -> Vec<Name<'a>> {
        let (table, chart) = (self.table, self.chart);
        let placed = [&chart.y, &chart.z, &chart.series, &chart.panels];
        let is_free = |column: &&Column| {
            *column != self.x
                && self.identifies(column)
                && !placed.iter().any(|names| names.contains(&column.name))
        };
        let mut free = Vec::from_iter(table.schema.columns.iter().filter(is_free).map(Name::from));
        // Where other panels have a series for each scenario, a lone one needs its name too.
        let is_among_others = (2..self.results.scenarios.len()).contains(&chart.x.len());
        free.retain(|&name| varies(table, name, rows) || (name == SCENARIO && is_among_others));
        let can_average =
            self.is_swept || self.is_course || self.x.content == Content::Text || plane.is_some();
        if can_average && free.contains(&SEED.into()) {
            self.seeds = self.replicates(rows);
            free.retain(|&name| name != SEED || self.seeds.is_none());
        }

        // Scenarios stay apart even where their points do not overlap.
        let scenario = free
            .iter()
            .position(|&name| name == SCENARIO)
            .map(|at| free.remove(at));
        let named = chart.series.iter().chain(&chart.panels).map(Name::from);
        let splitting: Vec<Name<'_>> = named.chain(scenario).collect();
        let axes = [self.x].into_iter().chain(plane).map(Name::from);
        let known: Vec<Name<'_>> = axes
            .filter(|&name| self.is_key(name) || !self.is_detail())
            .chain(splitting.iter().copied())
            .collect();
        let told = telling(table, rows, &known, &free);
        let count = |more: &[Name<'a>]| combinations(table, rows, &[&splitting, more].concat());
        self.is_scattered = self.is_swept && told.len() < free.len() && count(&free) > count(&told);
        scenario.into_iter().chain(told).collect()
    }

    /// How many points differ in their seed alone, if any do. A mere label is no seed.
    fn replicates(&self, rows: &[usize]) -> Option<String> {
        let (table, mut others) = (self.table, self.results.keys());
        table
            .column(SEED)
            .filter(|seed| seed.content != Content::Text)?;
        others.retain(|&key| key != SEED);
        let cases = table.groups(rows.iter().copied(), &others);
        let counts = cases.iter().map(|rows| distinct(table, SEED, rows).len());
        let counts = Vec::from_iter(counts.filter(|&count| count > 0));
        match (counts.iter().min()?, counts.iter().max()?) {
            (_, 1) => None,
            (least, most) if least == most => Some(format!("{most} seeds")),
            (least, most) => Some(format!("{least} to {most} seeds")),
        }
    }

    /// Keeps the rows of a few series if there are too many, the same ones for every panel.
    fn thin_series(&mut self, rows: &mut Vec<usize>, notes: &mut Vec<String>) {
        if self.series.is_empty() {
            return;
        }
        let is_named = !self.chart.series.is_empty() || self.series == [SCENARIO];
        let all = self.table.groups(rows.iter().copied(), &self.series);
        self.is_shaded = all.len() > MOST_SERIES && self.are_seasons(rows, &self.series);
        if !self.is_shaded && all.len() > if is_named { MOST_NAMED } else { MOST_SERIES } {
            notes.extend(is_named.then(|| {
                format!(
                    "only {FEW} of {} series are drawn; choose them with `select`",
                    all.len()
                )
            }));
            let noun = match self.is_swept {
                _ if self.series == [SCENARIO] => "scenario",
                true => "curve",
                false => "case",
            };
            self.parts.push(Part::new(FEW, all.len(), noun));
            *rows = slices::picked(all, FEW).concat();
            rows.sort_unstable();
        }
    }
}

fn varies(table: &Table, name: Name<'_>, rows: &[usize]) -> bool {
    let numbers = table.numbers(name);
    rows.iter()
        .any(|&row| numbers[row].to_bits() != numbers[rows[0]].to_bits())
}

/// Leaves out the scenarios that do not sweep `x`, if others do.
fn rows_with(results: &Results<'_>, table: &Table, x: &Column, rows: &[usize]) -> Vec<usize> {
    let scenarios = results.scenarios;
    let sweeping = scenarios
        .iter()
        .filter(|scenario| scenario.driver.keys().iter().any(|key| key.name == x.name));
    let sweeping: HashSet<Option<&str>> =
        sweeping.map(|scenario| scenario.name.as_deref()).collect();
    let everyone = sweeping.is_empty() || sweeping.len() == scenarios.len();
    rows.iter()
        .copied()
        .filter(|&row| everyone || sweeping.contains(&table.text(SCENARIO, row)))
        .collect()
}
