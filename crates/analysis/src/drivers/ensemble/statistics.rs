//! The formulas under `statistics`. What stands inside `mean` and its kind is worked out for each
//! run, and the rest once, from those sums.

use limiar_model::document::{Item, Key, Shape};
use limiar_model::expr::is_name;
use limiar_model::{Caption, Node, keys};
use limiar_table::{Column, Content, Table};

use super::aggregates::{Aggregate, Function, Sums};
use super::{FAILED, RUNS};
use crate::columns::{MESSAGE, SCENARIO, STATUS};
use crate::formulas::{RowFormulas, RowTape, value_of};
use crate::sample;
use crate::setup::Setup;

const ENTRY: &[Key] = keys! {
    /// The formula.
    required "value": Shape::Formula;
    /// The symbol in figures.
    optional "label": Shape::Text;
    /// The unit in figures.
    optional "unit": Shape::Text;
    /// What it means, in a few words.
    optional "about": Shape::Text;
};

pub const SHAPE: Shape = Shape::Map(&Shape::OrTable(&Shape::Formula, ENTRY));

const RESERVED: [&str; 5] = [
    RUNS.name,
    FAILED.name,
    SCENARIO.name,
    STATUS.name,
    MESSAGE.name,
];
pub struct Statistics {
    /// Each statistic that was asked for, with its formula.
    pub named: Vec<(Column, String)>,
    /// The arguments of the aggregates, from a run's summary.
    pub arguments: RowTape,
    pub argument_count: usize,
    aggregates: Vec<Aggregate>,
    /// Each column of the summary. Its inputs are the columns of a run, which it does not read, and
    /// then the aggregates.
    formulas: RowTape,
    unread: usize,
    /// The aggregates on which each column rests.
    reads: Vec<Vec<usize>>,
}

impl Statistics {
    /// Reads those that are `given`, or else takes the mean and `sd` of each of `usual`. `columns`
    /// are those of a run. It gives the columns of the summary too.
    pub fn read(
        given: Option<&Item>,
        columns: &[Column],
        usual: &[Column],
        over: &[Column],
        setup: &mut Setup<'_>,
    ) -> (Self, Vec<Column>) {
        let (mut row, model) = (RowFormulas::new(columns, setup), setup.model);
        let parameters = model.parameters().len();
        let mut sums = Sums {
            columns,
            first: parameters + columns.len(),
            aggregates: Vec::new(),
            arguments: Vec::new(),
            statistics: Vec::new(),
        };
        let mut named = Vec::new();
        for (input, own) in (parameters..).zip(columns).filter(|_| given.is_none()) {
            if own.content == Content::Text
                || setup.is_varied(&own.name)
                || usual.iter().all(|usual| usual.name != own.name)
            {
                continue;
            }
            for (name, function) in [("mean", Function::Mean), ("sd", Function::Sd)] {
                let value = row.graph.input(input);
                let node = sums.aggregate(function, value, None, &mut row.graph);
                let column = Column::number(format!("{name}_{}", own.name));
                let column = sums.add(column, node, &mut row.graph);
                named.push((column, format!("{name}({})", own.name)));
            }
        }
        let entries = given
            .and_then(Item::table)
            .map_or(&[][..], |table| &table.entries);
        for entry in entries {
            let Some(item) = value_of(&entry.item) else {
                continue;
            };
            let node = sums.read(item, &mut row, setup.problems);
            let node = node.unwrap_or(row.graph.constant(f64::NAN));
            let of_a_run = |input: usize| match input.checked_sub(parameters) {
                Some(column) => columns.get(column).map(|column| &column.name),
                None => Some(&model.parameters()[input].name)
                    .filter(|&name| over.iter().any(|key| key.name == *name)),
            };
            if let Some(name) = row.reads(node).into_iter().find_map(of_a_run) {
                let hint =
                    format!("say what to take of it, as in mean({name}) or quantile({name}, 0.9)");
                setup.mistake(
                    &item.place,
                    format!("`{name}` differs among the runs of the ensemble"),
                    hint,
                );
            }
            let before = sums.statistics.len();
            let column = sums.add(
                Column::of(&entry.name, &Caption::of(&entry.item)),
                node,
                &mut row.graph,
            );
            named.push((column, limiar_table::words::written(item)));
            for (Column { name, .. }, _) in &sums.statistics[before..] {
                let is_key = setup.is_varied(name) && over.iter().all(|key| key.name != *name);
                let is_taken = sums.statistics[..before]
                    .iter()
                    .any(|own| own.0.name == *name);
                let message = match is_key || is_taken || RESERVED.contains(&&**name) {
                    true => format!("there is already a column `{name}`"),
                    false if is_name(name) => continue,
                    false => format!("`{name}` cannot be the name of a statistic"),
                };
                setup.mistake(
                    &entry.place,
                    message,
                    "give it another name, of letters, digits and _",
                );
                break;
            }
        }
        let (summary, nodes): (Vec<Column>, Vec<Node>) = sums.statistics.into_iter().unzip();
        let aggregates = |inputs: Vec<usize>| {
            inputs
                .into_iter()
                .filter_map(|i| i.checked_sub(sums.first))
                .collect()
        };
        let statistics = Self {
            named,
            arguments: row.compile(&sums.arguments),
            argument_count: sums.arguments.len(),
            aggregates: sums.aggregates,
            formulas: row.compile(&nodes),
            unread: columns.len(),
            reads: nodes
                .iter()
                .map(|&node| aggregates(row.reads(node)))
                .collect(),
        };
        (statistics, summary)
    }

    /// Fills in the first columns of `summary`, for points with these parameters. `arguments` has
    /// `size` runs of each point, one point after another. For each point it gives the columns that
    /// are empty because a run lacks a value.
    pub fn fill(
        &self,
        summary: &mut Table,
        points: &[Vec<f64>],
        arguments: &[&[f64]],
        size: usize,
    ) -> Vec<Vec<usize>> {
        let mut sums = vec![Vec::new(); self.aggregates.len()];
        let (mut sample, mut lacking) = (Vec::new(), Vec::new());
        for point in 0..points.len() {
            let of = |argument: usize| &arguments[argument][point * size..][..size];
            let lacks = lacking.push_mut(Vec::new());
            for (i, (own, sums)) in self.aggregates.iter().zip(&mut sums).enumerate() {
                sample.clear();
                match own.choice.map(of) {
                    None => sample.extend_from_slice(of(own.value)),
                    Some(choices) => {
                        let chosen = choices
                            .iter()
                            .zip(of(own.value))
                            .filter(|run| *run.0 != 0.0);
                        sample.extend(
                            chosen.map(|(&choice, &x)| if choice.is_nan() { choice } else { x }),
                        );
                    }
                }
                if sample.iter().any(|x| x.is_nan()) {
                    lacks.push(i);
                    sample.clear();
                }
                sums.push(match own.function {
                    Function::Mean => sample::mean(&sample),
                    Function::Sd => sample::sd(&sample),
                    Function::StandardError => sample::sd(&sample) / (sample.len() as f64).sqrt(),
                    Function::Quantile(share) => sample::quantiles(&mut sample, [share])[0],
                });
            }
        }
        let unread = std::iter::repeat_n(&[][..], self.unread);
        let results = self
            .formulas
            .eval_columns(points, unread.chain(sums.iter().map(Vec::as_slice)));
        for (point, lacks) in lacking
            .iter_mut()
            .enumerate()
            .filter(|own| !own.1.is_empty())
        {
            let is_spoilt = |&column: &usize| {
                results[column][point].is_nan()
                    && self.reads[column].iter().any(|i| lacks.contains(i))
            };
            *lacks = (0..results.len()).filter(is_spoilt).collect();
        }
        (summary.values.iter_mut().zip(results))
            .for_each(|(values, numbers)| values.numbers = numbers);
        lacking
    }
}
