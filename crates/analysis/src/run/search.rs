//! Runs the searches of a study. Those at many points of a sweep take their steps together, so that
//! their trials fill the lanes and the threads. Trials go through the checkpoint like any other
//! runs, and a search that was interrupted finds them there.

use std::ops::Range;

use limiar_model::random;
use limiar_table::{Cell, Schema, Store, Table, columns};
use rayon::prelude::*;

use super::compute::{compute, replay};
use super::plan::{Plan, Stretch};
use super::{Checkpoint, Progress, Stop};
use crate::batch::{POINT, WARNINGS};
use crate::columns::{MESSAGE, SCENARIO, STATUS, SUMMARY};
use crate::drivers::find::CHANGE;
use crate::drivers::{
    Answer, AnyDriver, Outcome, Search, TRIALS_TABLE, keys_of, listed, parameters,
};
use crate::experiment::Scenario;

/// A trial's number in the checkpoint is this, plus a hash of its round, plus the count of the runs
/// before it in the lowest bits. So if a later release tries other points, it finds no record of them.
const FIRST_TRIAL: usize = 1 << 62;
const COUNT_BITS: u32 = 40;

/// The most searches that step together, and the most trials that they may make between them.
const TOGETHER: usize = 512;
const TOGETHER_TRIALS: usize = 1 << 18;

/// What the searches of one scenario found.
pub struct Found {
    /// The keys of each point.
    pub points: Table,
    /// For each: its point of the sweep, its answer, and what to warn of.
    answers: Vec<(usize, Answer, Option<&'static str>)>,
    /// What a search that is not in a sweep has to say, and whether it has no answer.
    pub warnings: Vec<String>,
    pub is_failure: bool,
}

/// The searches of a run.
pub struct Searches<'a> {
    plan: &'a Plan<'a>,
    checkpoint: &'a dyn Checkpoint,
    /// The runs of the trials so far.
    count: usize,
}

impl<'a> Searches<'a> {
    /// They are expected to take so many `runs`.
    pub fn new(plan: &'a Plan<'a>, checkpoint: &'a dyn Checkpoint, runs: usize) -> Self {
        if runs > 0 {
            let all = FIRST_TRIAL..2 * FIRST_TRIAL;
            let missing: usize = checkpoint.missing(all.clone()).iter().map(Range::len).sum();
            let finished = (all.len() - missing).min(runs);
            (plan.progress)(Progress::Begin {
                points: runs,
                finished,
            });
        }
        Self {
            plan,
            checkpoint,
            count: 0,
        }
    }

    /// Searches at some points of a scenario's sweep, and stores the trials.
    pub fn run(
        &mut self,
        scenario: &Scenario,
        swept: Range<usize>,
        store: &mut dyn Store,
    ) -> Result<Found, Stop> {
        let driver = &scenario.driver;
        let mut found = Found {
            points: listed(driver.keys(), &[]),
            answers: Vec::new(),
            warnings: Vec::new(),
            is_failure: false,
        };
        let together =
            (TOGETHER_TRIALS / driver.inner.as_ref().map_or(1, AnyDriver::size)).clamp(1, TOGETHER);
        let has_trials = driver.tables().iter().any(|own| own.name == TRIALS_TABLE);
        let schema = self.plan.experiment.schemas.trials().filter(|_| has_trials);
        for first in swept.clone().step_by(together) {
            let group = first..swept.end.min(first + together);
            let keys = keys_of(&driver.sweep, group.clone());
            let mut searches = Vec::from_iter(
                group
                    .clone()
                    .filter_map(|index| driver.search(&scenario.model, index)),
            );
            while self.step(scenario, &keys, &mut searches)? {}
            let mut trials = schema.cloned().map(Table::new);
            for (row, search) in searches.into_iter().enumerate() {
                let outcome = search.finish();
                if let Some(trials) = &mut trials {
                    append_keyed(trials, scenario, &keys, row, &outcome.trials);
                }
                found.add(scenario, &keys, row, first + row, outcome);
            }
            trials.map_or(Ok(()), |trials| store.append(&trials))?;
        }
        Ok(found)
    }

    /// Runs the next trials of each search, if there are any. `keys` has a row for each search.
    fn step(
        &mut self,
        scenario: &Scenario,
        keys: &Table,
        searches: &mut [Box<dyn Search + '_>],
    ) -> Result<bool, Stop> {
        let asked: Vec<Vec<Vec<f64>>> =
            searches.par_iter_mut().map(|search| search.ask()).collect();
        let (mut points, mut own) = (listed(scenario.driver.keys(), &[]), Vec::new());
        for (row, trials) in asked.iter().enumerate() {
            own.push(points.rows()..points.rows() + trials.len());
            trials
                .iter()
                .for_each(|values| push(&mut points, keys, row, values));
        }
        if points.rows() == 0 {
            return Ok(false);
        }
        let cells = points.values.iter().flat_map(|key| &key.numbers);
        let hash = cells.fold(0, |hash, x| random::bits(hash, &[x.to_bits()])) as usize;
        let round = (hash % FIRST_TRIAL) >> COUNT_BITS << COUNT_BITS;
        let stretch = Stretch::of(scenario, &points, FIRST_TRIAL + round + self.count);
        self.count += stretch.runs().len();
        compute(
            self.plan,
            std::slice::from_ref(&stretch),
            self.checkpoint,
            false,
        )?;
        let mut summary = Table::new(scenario.summary.clone());
        replay(&stretch, self.checkpoint, &mut |_, tables| {
            let parts = tables.iter().filter(|table| table.schema.name == SUMMARY);
            parts.for_each(|part| summary.gather(part, 0..part.rows()));
            Ok(())
        })?;
        searches
            .par_iter_mut()
            .zip(own)
            .filter(|own| !own.1.is_empty())
            .for_each(|(search, rows)| {
                let mut part = Table::new(scenario.summary.clone());
                part.gather(&summary, rows.clone());
                search.tell(&parameters(&scenario.model, &points, rows), &part);
            });
        Ok(true)
    }
}

/// Adds a point with the cells of a row of the sweep's `keys`, and then these values or none.
fn push(points: &mut Table, keys: &Table, row: usize, values: &[f64]) {
    let cells = keys.values.iter().map(|key| key.cell(row));
    let mut cells = cells.chain(values.iter().copied().map(Cell::from));
    (points.values.iter_mut()).for_each(|own| own.push(cells.next().unwrap_or(Cell::MISSING)));
}

/// Appends `rows` of a driver's table, after the scenario and a row of its sweep's `keys`.
pub fn append_keyed(
    table: &mut Table,
    scenario: &Scenario,
    keys: &Table,
    row: usize,
    rows: &Table,
) {
    let first = table.rows();
    table.gather(rows, 0..rows.rows());
    for (column, values) in table.schema.columns.iter().zip(&mut table.values) {
        let name = scenario.name.as_deref().filter(|_| *column == SCENARIO);
        if let Some(cell) = name
            .map(Cell::Text)
            .or(keys.get(column).map(|key| key.cell(row)))
        {
            values.numbers.truncate(first);
            (0..rows.rows()).for_each(|_| values.push(cell));
        }
    }
}

impl Found {
    fn add(
        &mut self,
        scenario: &Scenario,
        keys: &Table,
        row: usize,
        swept: usize,
        outcome: Outcome,
    ) {
        let (
            driver,
            Outcome {
                mut answers,
                mut loss,
                ..
            },
        ) = (&scenario.driver, outcome);
        if driver.swept().is_empty() {
            // The summary of [optimise] has the best points, and here no place to keep for none.
            let is_optimise = matches!(driver.inner, Some(AnyDriver::Optimise(_)));
            let lack = answers.pop_if(|answer| is_optimise && answer.lack.is_some());
            self.is_failure = lack.is_some();
            self.warnings.extend(lack.and_then(|lack| lack.message));
            self.warnings.extend(loss.take().map(|loss| loss.0));
        }
        for answer in answers {
            push(&mut self.points, keys, row, &answer.values);
            self.answers
                .push((swept, answer, loss.take().map(|loss| loss.1)));
        }
    }

    /// The point of the sweep at which one of its points was found.
    pub fn swept(&self, point: usize) -> usize {
        self.answers[point].0
    }

    /// Puts what the searches have to say into the tables of some of its points. One that stands for
    /// no answer was run at the model's own values, only to keep the batches whole, and is emptied.
    pub fn amend(&self, scenario: &Scenario, points: Range<usize>, tables: &mut Vec<Table>) {
        let answers = &self.answers[points];
        if !tables.iter().any(|table| table.schema.name == WARNINGS) {
            tables.push(Table::new(Schema::new(WARNINGS, columns![POINT, MESSAGE])));
        }
        let is_last = tables.iter().any(|table| table.schema.name == SUMMARY);
        for table in tables {
            let (owners, name) = (table.numbers(POINT), table.schema.name);
            let is_kept = |&row: &usize| {
                owners
                    .get(row)
                    .is_none_or(|&own| answers[own as usize].1.lack.is_none())
            };
            let mut kept = Table::new(
                if name == SUMMARY {
                    &scenario.summary
                } else {
                    &table.schema
                }
                .clone(),
            );
            kept.gather(table, (0..table.rows()).filter(is_kept));
            for (point, (_, answer, loss)) in answers.iter().enumerate().filter(|_| is_last) {
                match (name, loss) {
                    (SUMMARY, _) => mark(&mut kept, point, answer),
                    (WARNINGS, Some(loss)) => {
                        _ = kept.add_row().set(POINT, point).set(MESSAGE, *loss)
                    }
                    _ => {}
                }
            }
            *table = kept;
        }
    }
}

fn mark(summary: &mut Table, row: usize, answer: &Answer) {
    if let Some(status) = &answer.lack {
        summary
            .values
            .iter_mut()
            .for_each(|values| values.numbers[row] = f64::NAN);
        summary.row(row).set(STATUS, &**status);
    }
    if summary.schema.columns[0] == CHANGE.column() {
        summary.row(row).set(CHANGE, answer.change);
    }
    if summary.text(MESSAGE, row).is_none() {
        summary.row(row).set(MESSAGE, answer.message.as_deref());
    }
}
