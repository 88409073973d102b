//! `[find]`: the values of one parameter at which a condition changes.

use limiar_estimate::search::{Change, Changes, Reading};
use limiar_model::document::{Item, Shape, Table as Settings, Value};
use limiar_model::expr::{self, Form, Operator};
use limiar_model::{Binary, Op, keys};
use limiar_table::{Column, Content, Schema, Table, Text, columns, fields, words};

use super::axis::Axis;
use super::vary::is_condition;
use super::{Answer, DriverKind, Named, Outcome, Search, TRIALS_TABLE, Varied};
use crate::columns::{INCOMPLETE, MESSAGE, OK, STATUS};
use crate::formulas::{RowFormulas, RowTape};
use crate::ranges::RANGES;
use crate::setup::Setup;

fields! {
    CHANGE: Text = "change", optional = true;
}

/// The status of a search that finds no change.
pub const NO_CROSSING: &str = "no-crossing";

const USUAL_POINTS: usize = 101;
/// The trials that narrow one change, roughly: a dozen if it is smooth, fifty at a jump.
const NARROWING: usize = 30;
const JUMP: &str = "the two sides jump past each other here";
const LOSS: &str =
    "the condition has no value at some trials, and a change among those is not seen";

pub(super) const KIND: DriverKind = DriverKind {
    name: "find",
    about: "Finds each value of one parameter at which a condition changes.",
    keys: keys! {
        /// The parameter and its range, as in { T = [0.1, 10] }.
        required "vary": RANGES;
        /// A comparison of columns of the summary and parameters, as in "multiplier == 1" or "risk <= 0.1".
        required "where": Shape::Text;
        /// The number of values that are scanned (default 101). Two changes between neighbours cancel, and are missed.
        optional "points": Shape::Count(2, 1_000_000);
    },
    varies: &["find", "vary"],
};

/// A search for changes.
pub struct Find {
    /// Its one parameter.
    pub varied: Varied,
    /// The condition as it was written.
    pub condition: String,
    /// The number of values that are scanned.
    pub points: usize,
    /// The columns of the summary that the condition reads, or all the statistics of an ensemble.
    pub reads: Vec<Column>,
    item: Option<Item>,
    is_equation: bool,
    /// Whether the condition holds, and its left side less its right. It is known once the summary is.
    tape: Option<RowTape>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Find {
    let before = setup.problems.len();
    let settings = settings.checked(KIND.keys, setup.problems);
    if let Some(second) = settings.entries_of("vary").get(1) {
        let hint = format!(
            "list values of `{}` under [sweep], and get a curve",
            second.name
        );
        setup.mistake(&second.place, "[find] varies one parameter", hint);
    }
    Find {
        varied: Varied::read(&settings, before, setup),
        condition: settings.text("where").unwrap_or_default().to_owned(),
        points: settings.count("points").unwrap_or(USUAL_POINTS),
        reads: Vec::new(),
        item: settings.get("where").cloned(),
        is_equation: false,
        tape: None,
    }
}

impl Find {
    pub(super) fn bind(&mut self, named: Named<'_>, setup: &mut Setup<'_>) -> Option<()> {
        let mut formulas = RowFormulas::new(named.summary, setup).around(named.over, setup);
        let (mut item, parsed) = (self.item.clone()?, expr::parse(&self.condition));
        let is_among = |columns: &[Column], name: &str| columns.iter().any(|own| own.name == name);
        let names = parsed
            .as_ref()
            .map(|whole| whole.names())
            .unwrap_or_default();
        let is_of_runs =
            |name: &&&str| is_among(named.of_runs, name) && !is_among(named.summary, name);
        if let Some(name) = names.iter().find(is_of_runs) {
            let hint = format!(
                "compare one of the `statistics` of [ensemble], such as {{ expected = \"mean({name})\" }}"
            );
            setup.mistake(
                &item.place,
                format!("`{name}` differs among the runs of the ensemble"),
                hint,
            );
            return None;
        }
        let holds = formulas.read(&item, setup)?;
        if !is_condition(&item, &formulas.graph, holds, named.summary) {
            let hint = "write it as in \"multiplier == 1\" or \"f_max > 1.2\"";
            setup.mistake(
                &item.place,
                "`where` must be a comparison that can change",
                hint,
            );
        }
        // The graph sorts the sides of an equation, but not those of an inequality.
        let mut ordered = holds;
        if let Ok(Form::Infix(Operator::Equal, left, _)) = parsed.as_ref().map(|whole| &whole.form)
        {
            let (left, rest) = self.condition.split_at(left.span.end);
            item.value = Value::Text(left.to_owned() + &rest.replacen("==", "<=", 1));
            (ordered, self.is_equation) = (formulas.read(&item, setup)?, true);
        }
        let excess = match formulas.graph.op(ordered) {
            Op::Binary(Binary::Less | Binary::LessEqual, a, b) => formulas.graph.sub(a, b),
            _ => formulas.graph.constant(f64::NAN),
        };
        let is_read = |own: &&Column| {
            let is_key = self.varied.keys.iter().any(|key| key.name == own.name);
            !is_key
                && (names.contains(&&*own.name) || named.statistics().any(|shown| shown == *own))
        };
        self.reads = named.summary.iter().filter(is_read).cloned().collect();
        self.tape = Some(formulas.compile(&[holds, excess]));
        Some(())
    }

    /// The number of trials, roughly.
    pub(super) fn size(&self) -> usize {
        self.points + NARROWING
    }

    /// The parameter, what the condition reads, and `status`.
    pub(super) fn trials(&self) -> Schema {
        Schema::new(
            TRIALS_TABLE,
            columns![..&self.varied.keys, ..&self.reads, STATUS],
        )
    }

    pub(crate) fn search(&self) -> Box<dyn Search + '_> {
        let (span, points) = (self.varied.spans[0], self.points);
        let (from, to) = (span.low(), span.high());
        let axis = match span.is_log() {
            true => Axis::Log { from, to, points },
            false => Axis::Linear { from, to, points },
        };
        let changes = Changes::new(
            (0..points).map(|i| axis.value(i)).collect(),
            self.is_equation,
        );
        Box::new(Scan {
            driver: self,
            changes: match self.varied.keys[0].content {
                Content::Count => changes.whole(),
                _ => changes,
            },
            table: Table::new(self.trials()),
            first: None,
            lost: 0,
            first_loss: None,
        })
    }
}

/// One search under way.
struct Scan<'a> {
    driver: &'a Find,
    changes: Changes,
    table: Table,
    /// The first reading that there was.
    first: Option<Reading>,
    /// The number of trials without a reading, and the status and the message of the first.
    lost: usize,
    first_loss: Option<(String, String)>,
}

impl Search for Scan<'_> {
    fn ask(&mut self) -> Vec<Vec<f64>> {
        self.changes.ask().into_iter().map(|at| vec![at]).collect()
    }

    fn tell(&mut self, parameters: &[Vec<f64>], summary: &Table) {
        let Find {
            tape,
            varied,
            is_equation,
            ..
        } = self.driver;
        let values = (tape.as_ref().expect("it is bound before it runs")).eval(parameters, summary);
        let (first, mut readings) = (self.table.rows(), Vec::new());
        self.table.gather(summary, 0..summary.rows());
        for (row, at) in self.changes.ask().into_iter().enumerate() {
            self.table.values[0].numbers[first + row] = at;
            let (holds, excess) = (values[0][row], values[1][row]);
            let status = summary.text(STATUS, row).unwrap_or(OK);
            let is_lost =
                holds.is_nan() || (*is_equation && excess.is_nan()) || status == INCOMPLETE;
            let reading = (!is_lost).then(|| Reading::new(holds != 0.0, excess));
            self.lost += usize::from(is_lost);
            if is_lost && self.first_loss.is_none() {
                let at = self.table.describe(&varied.keys, first + row);
                let why = summary
                    .text(MESSAGE, row)
                    .unwrap_or("what it reads is empty");
                let status = if status == OK { "no-value" } else { status };
                self.first_loss = Some((status.into(), format!("first at {at}: {why}")));
            }
            self.first = self.first.or(reading);
            readings.push(reading);
        }
        self.changes.tell(&readings);
    }

    fn finish(self: Box<Self>) -> Outcome {
        let (driver, tried) = (self.driver, self.table.rows());
        let answer = |Change {
                          at, rises, jumps, ..
                      }| Answer {
            values: vec![at],
            change: Some(match (driver.is_equation, rises) {
                (true, true) => "rises",
                (true, false) => "falls",
                (false, true) => "becomes-true",
                (false, false) => "becomes-false",
            }),
            message: jumps.then(|| JUMP.into()),
            lack: None,
        };
        let mut answers = Vec::from_iter(self.changes.found().into_iter().map(answer));
        let (condition, span) = (&driver.condition, driver.varied.spans[0]);
        let range = format!(
            "`{}` {}",
            driver.varied.keys[0].name,
            words::from_to(span.low(), span.high(), 7)
        );
        answers.extend(match (self.first, &self.first_loss) {
            _ if !answers.is_empty() => None,
            (None, Some((status, first))) => {
                Some(Answer::lacking(status, format!("`{condition}` has no value for any {range}, {first}")))
            }
            (first, _) => {
                let holds = if first.is_some_and(|first| first.holds) { "every" } else { "no" };
                let why = format!("`{condition}` holds for {holds} {range} that gave a value; widen the range, or scan more `points`");
                Some(Answer::lacking(NO_CROSSING, why))
            }
        });
        let loss = self.first_loss.filter(|_| self.first.is_some()).map(|(_, first)| {
            let lost = words::share(self.lost, tried, "trial");
            (format!("`{condition}` has no value at {lost}, and a change among those is not seen; {first}"), LOSS)
        });
        let (mut trials, mut rows) = (Table::new(driver.trials()), Vec::from_iter(0..tried));
        let at = &self.table.values[0].numbers;
        rows.sort_by(|&a, &b| at[a].total_cmp(&at[b]));
        trials.gather(&self.table, rows.into_iter());
        Outcome {
            answers,
            trials,
            loss,
        }
    }
}
