//! From the rows of runs to the rows of their points. A thread does it at once for a batch that
//! holds whole points. Other batches go to the checkpoint as runs, and are pooled as they come back.

use std::collections::VecDeque;
use std::ops::Range;

use limiar_model::Model;
use limiar_table::{Column, Schema, Table, Values, columns, words};

use super::bands::Bands;
use super::statistics::Statistics;
use super::{Ensemble, FAILED, RUN, RUNS, UNPOOLED};
use crate::batch::{POINT, Rows, WARNINGS, in_order};
use crate::columns::{INCOMPLETE, MESSAGE, OK, SEED, STATUS, T};
use crate::drivers::{Points, keys_of, parameters};
use crate::kinds::trajectory::TRAJECTORY_TABLE;

/// The most empty statistics that a warning names.
const NAMED: usize = 4;

impl Ensemble {
    fn compiled(&self) -> &Statistics {
        self.compiled.as_ref().expect("it is bound before it runs")
    }

    /// What is kept of each run: the arguments of the statistics, and its row of `runs` if that is wanted.
    fn unpooled(&self, keeps_details: bool) -> Schema {
        let arguments =
            (0..self.compiled().argument_count).map(|i| Column::number(format!("#{i}")));
        let own = self
            .seeds
            .iter()
            .chain(&self.columns)
            .filter(|_| keeps_details);
        Schema::new(UNPOOLED, columns![..arguments, ..own, STATUS, MESSAGE])
    }

    /// What a [`Pool`] needs of a batch of runs with these parameters, the first of which has the
    /// number `first`.
    pub(crate) fn digest(
        &self,
        model: &Model,
        runs: &[Vec<f64>],
        first: usize,
        mut rows: Rows,
        keeps_details: bool,
    ) -> Vec<Table> {
        let failed = rows
            .summary
            .rows_where(|row| rows.summary.text(STATUS, row) != Some(OK));
        let mut arguments = self.compiled().arguments.eval(runs, &rows.summary);
        // A part of an answer would pass for the whole.
        for row in rows.summary.with_word(STATUS, INCOMPLETE, &failed) {
            arguments
                .iter_mut()
                .for_each(|argument| argument[row] = f64::NAN);
        }
        let seed = model.parameter(SEED.name).filter(|_| keeps_details);
        arguments.extend(seed.map(|seed| runs.iter().map(|run| run[seed]).collect()));
        let mut values = Vec::from_iter(
            arguments
                .into_iter()
                .map(|own| Values::new(own, Vec::new())),
        );
        values.extend(
            rows.summary
                .values
                .drain(if keeps_details { 0 } else { self.columns.len() }..),
        );
        let schema = self.unpooled(keeps_details);
        let mut tables = vec![Table { schema, values }];
        for table in rows.details {
            match (table.schema.name, &self.banding) {
                (WARNINGS, _) => tables.push(table),
                (TRAJECTORY_TABLE, Some(banding)) => {
                    let mut is_used = Vec::from_iter(
                        (first..)
                            .take(runs.len())
                            .map(|run| banding.uses(run % self.size())),
                    );
                    failed.iter().for_each(|&run| is_used[run] = false);
                    if is_used.contains(&false) {
                        let (owners, mut used) =
                            (table.numbers(POINT), Table::new(table.schema.clone()));
                        used.gather(
                            &table,
                            (0..table.rows()).filter(|&row| is_used[owners[row] as usize]),
                        );
                        tables.push(used);
                    } else {
                        tables.push(table);
                    }
                }
                _ => {}
            }
        }
        tables
    }
}

/// The runs of points that are not yet summed up.
pub struct Pool<'a> {
    ensemble: &'a Ensemble,
    model: &'a Model,
    points: &'a dyn Points,
    summary: &'a Schema,
    keeps_details: bool,
    /// The first of those points.
    first: usize,
    runs: Table,
    /// For each, its trajectories and its different warnings.
    open: VecDeque<(Bands, Vec<String>)>,
}

impl<'a> Pool<'a> {
    pub fn new(
        ensemble: &'a Ensemble,
        model: &'a Model,
        points: &'a dyn Points,
        summary: &'a Schema,
        keeps_details: bool,
    ) -> Self {
        Self {
            ensemble,
            model,
            points,
            summary,
            keeps_details,
            first: 0,
            runs: Table::new(ensemble.unpooled(keeps_details)),
            open: VecDeque::new(),
        }
    }

    /// Adds the [digest](Ensemble::digest) of the next `runs`, and gives the points that are now
    /// whole, with their tables.
    pub fn add(&mut self, runs: Range<usize>, tables: Vec<Table>) -> (Range<usize>, Vec<Table>) {
        let size = self.ensemble.size();
        if self.open.is_empty() {
            self.first = runs.start / size;
        }
        (self.open).resize_with(runs.end.div_ceil(size) - self.first, Default::default);
        let own = |run: usize| (runs.start + run) / size - self.first;
        for table in tables {
            match (table.schema.name, &self.ensemble.banding) {
                (UNPOOLED, _) => self.runs.gather(&table, 0..table.rows()),
                (WARNINGS, _) => {
                    for (row, run) in in_order(&table) {
                        let (known, text) = (&mut self.open[own(run)].1, table.text(MESSAGE, row));
                        known.extend(
                            text.filter(|text| known.iter().all(|own| own != text))
                                .map(str::to_owned),
                        );
                    }
                }
                (TRAJECTORY_TABLE, Some(banding)) => {
                    let quantities =
                        Vec::from_iter(banding.quantities.iter().map(|own| table.numbers(own)));
                    let (times, owners, mut end) = (table.numbers(T), table.numbers(POINT), 0);
                    // A trajectory's rows come run after run.
                    for rows in owners.chunk_by(|a, b| a == b) {
                        end += rows.len();
                        let bands = &mut self.open[own(rows[0] as usize)].0;
                        bands.add(banding, times, &quantities, end - rows.len()..end);
                    }
                }
                _ => {}
            }
        }
        let whole = self.first..self.first + self.runs.rows() / size;
        if whole.is_empty() {
            return (whole, Vec::new());
        }
        let mut rest = Table::new(self.runs.schema.clone());
        rest.gather(&self.runs, whole.len() * size..self.runs.rows());
        let mut runs = std::mem::replace(&mut self.runs, rest);
        runs.values
            .iter_mut()
            .for_each(|own| own.numbers.truncate(whole.len() * size));
        self.first = whole.end;
        (whole.clone(), self.sum_up(whole, runs))
    }

    fn sum_up(&mut self, points: Range<usize>, runs: Table) -> Vec<Table> {
        let (ensemble, size) = (self.ensemble, self.ensemble.size());
        let details = if self.keeps_details {
            ensemble.tables()
        } else {
            Vec::new()
        };
        let columns = self
            .summary
            .columns
            .iter()
            .filter(|own| own.content != limiar_table::Content::Text);
        let summary = Schema::new(self.summary.name, columns![..columns, STATUS, MESSAGE]);
        let mut rows = Rows::new(points.len(), &summary, &details);
        let arguments = runs.values[..ensemble.compiled().argument_count].iter();
        let arguments = Vec::from_iter(arguments.map(|own| &own.numbers[..]));
        let parameters = parameters(self.model, self.points, points.clone());
        let lacking = (ensemble.compiled()).fill(&mut rows.summary, &parameters, &arguments, size);
        for (point, lacking) in lacking.iter().enumerate() {
            let (bands, mut warnings) = self.open.pop_front().unwrap_or_default();
            warnings.extend(self.judge(&mut rows.summary, point, &runs, lacking));
            for warning in &warnings {
                let mut row = rows.table(WARNINGS).add_row();
                row.set(POINT, point).set(MESSAGE, &**warning);
            }
            if let Some(banding) = ensemble.banding.as_ref().filter(|_| self.keeps_details) {
                let table = rows.table(super::BANDS_TABLE);
                let (first, added) = (table.rows(), bands.write(banding, table));
                table.values[0].numbers[first..first + added].fill(point as f64);
            }
        }
        if self.keeps_details {
            self.list(runs, rows.table(super::RUNS_TABLE));
        }
        [rows.summary].into_iter().chain(rows.details).collect()
    }

    /// Gives a point its counts, its status and its message, and gives what to warn of. `lacking`
    /// are the columns that are empty because a run lacks a value.
    fn judge(
        &self,
        summary: &mut Table,
        point: usize,
        runs: &Table,
        lacking: &[usize],
    ) -> Vec<String> {
        let (ensemble, size, mut warnings) = (self.ensemble, self.ensemble.size(), Vec::new());
        let statuses = &runs.values[runs.values.len() - 2];
        let ok = statuses
            .words()
            .iter()
            .position(|word| word == OK)
            .map(|code| code as f64);
        let is_failed = |&row: &usize| Some(statuses.numbers[row]) != ok;
        let mut failed = (point * size..(point + 1) * size).filter(is_failed);
        let count = failed.clone().count();
        summary.row(point).set(RUNS, size).set(FAILED, count);
        if let Some(row) = failed.next() {
            let [status, why] =
                [STATUS, MESSAGE].map(|field| runs.text(field, row).unwrap_or_default());
            let member = keys_of(&ensemble.over, [row % size / ensemble.runs].into_iter());
            let run = (ensemble.runs > 1).then(|| format!("run {}", row % ensemble.runs + 1));
            let first = [
                member.describe(ensemble.over.keys(), 0),
                run.unwrap_or_default(),
            ];
            let first = first.join(", ");
            let share = words::share(count, size, "run");
            let message = format!(
                "{share} failed ({status}), first at {}: {why}",
                first.trim_matches([',', ' '])
            );
            summary.row(point).set(MESSAGE, &*message);
            if count == size {
                summary.row(point).set(STATUS, status);
                return warnings;
            }
            warnings.push(match self.points.size() {
                1 => message,
                _ => format!("some runs failed ({status}); `failed` counts them, and `message` names the first"),
            });
            warnings.extend(
                ensemble
                    .has_bands()
                    .then(|| "bands.csv leaves out the runs that failed".into()),
            );
        }
        let columns = summary
            .schema
            .columns
            .iter()
            .zip(&summary.values)
            .enumerate();
        let empty = columns.filter(|(_, (own, values))| {
            !own.is_extra && *own != &MESSAGE && values.numbers[point].is_nan()
        });
        let (spoilt, others): (Vec<_>, Vec<_>) = empty.partition(|(i, _)| lacking.contains(i));
        let reasons = [
            "a run lacks a value; to leave such runs out on purpose, write as in mean(x, exists(x))",
            "too few runs are chosen, or the formula gives no number",
        ];
        for (empty, why) in [spoilt, others]
            .iter()
            .zip(reasons)
            .filter(|own| !own.0.is_empty())
        {
            let mut names = Vec::from_iter(
                empty
                    .iter()
                    .take(NAMED)
                    .map(|own| format!("`{}`", own.1.0.name)),
            );
            names.extend((empty.len() > NAMED).then(|| "others".into()));
            let is = if names.len() == 1 { "is" } else { "are" };
            warnings.push(format!("{} {is} empty, because {why}", words::list(&names)));
        }
        warnings
    }

    /// Fills the table `runs`.
    fn list(&self, mut runs: Table, table: &mut Table) {
        let Ensemble {
            over, runs: each, ..
        } = self.ensemble;
        let (size, all) = (self.ensemble.size(), 0..runs.rows());
        let members = keys_of(over, 0..over.size());
        for (i, (column, values)) in table
            .schema
            .columns
            .iter()
            .zip(&mut table.values)
            .enumerate()
        {
            let own = runs
                .schema
                .columns
                .iter()
                .position(|own| own.name == column.name);
            match (i.checked_sub(1).map(|key| members.values.get(key)), own) {
                (None, _) => values.numbers = all.clone().map(|row| (row / size) as f64).collect(),
                (Some(Some(key)), _) => {
                    values.gather(key, all.clone().map(|row| row % size / each))
                }
                (_, Some(own)) => *values = std::mem::take(&mut runs.values[own]),
                (_, None) => {
                    debug_assert!(*column == RUN);
                    values.numbers = all.clone().map(|row| (row % each + 1) as f64).collect();
                }
            }
        }
    }
}
