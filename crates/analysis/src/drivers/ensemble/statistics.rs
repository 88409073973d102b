//! The formulas under `statistics`. What stands inside `mean` and its kind is worked out for each
//! run, and the rest once, from those sums.

use limiar_model::document::{Item, Key, Place, Shape};
use limiar_model::expr::{Expr, Form, Names, Operator, is_name, lower};
use limiar_model::{Caption, Graph, Node, keys};
use limiar_table::{Column, Content, Statistic, Table, columns};

use super::{FAILED, RUNS, SE, sample};
use crate::columns::{FINAL, MEAN, MESSAGE, SCENARIO, STATUS};
use crate::formulas::{RowFormulas, RowNames, RowTape, value_of};
use crate::kinds::{AnyAnalysis, lattice, trajectory, treatments};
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
/// The most states that have statistics by default.
const USUAL_STATES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Mean,
    Sd,
    StandardError,
    Quantile(f64),
}

/// One number from the runs.
#[derive(Clone, Copy, PartialEq)]
struct Aggregate {
    function: Function,
    /// What is summed up, and what chooses the runs: places among the arguments.
    value: usize,
    choice: Option<usize>,
}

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

/// The columns by which an analysis is judged at a glance.
pub fn headline(analysis: &AnyAnalysis) -> Vec<Column> {
    let of = |statistic, states: &[Column]| {
        Statistic::columns(&[statistic], &states[..states.len().min(USUAL_STATES)])
    };
    match analysis {
        AnyAnalysis::Trajectory(own) => {
            let is_settled = own.runner.transient > own.runner.from;
            let events = (!own.runner.model.rules().is_empty()).then_some(trajectory::EVENTS);
            columns![
                ..of(if is_settled { MEAN } else { FINAL }, &own.states),
                ..events
            ]
        }
        AnyAnalysis::Treatments(_) => columns![
            treatments::INTERVAL,
            treatments::APPLICATIONS,
            treatments::TREATMENT_RATE
        ],
        AnyAnalysis::LatticeRun(own) => {
            let is_settled = own.request.criteria.transient > 0;
            let totals = of(
                if is_settled {
                    lattice::TOTAL_MEAN
                } else {
                    lattice::TOTAL
                },
                &own.states,
            );
            let is_treated =
                |model: &limiar_model::Model| !model.rules().is_empty() || !model.held().is_empty();
            let treats = own
                .lattice
                .as_ref()
                .is_some_and(|own| is_treated(own.model()));
            columns![..totals, ..treats.then_some(lattice::TREATED_SHARE)]
        }
        _ => columns![..analysis.summary().iter().filter(|column| !column.is_extra)],
    }
}

/// The aggregates and the statistics so far.
struct Sums<'a> {
    columns: &'a [Column],
    /// The input that stands for the first aggregate.
    first: usize,
    aggregates: Vec<Aggregate>,
    arguments: Vec<Node>,
    statistics: Vec<(Column, Node)>,
}

fn place_of<T: PartialEq>(all: &mut Vec<T>, one: T) -> usize {
    all.iter()
        .position(|other| *other == one)
        .unwrap_or_else(|| {
            all.push(one);
            all.len() - 1
        })
}

impl Sums<'_> {
    fn node(&mut self, aggregate: Aggregate, graph: &mut Graph) -> Node {
        graph.input(self.first + place_of(&mut self.aggregates, aggregate))
    }

    fn aggregate(
        &mut self,
        function: Function,
        value: Node,
        choice: Option<Node>,
        graph: &mut Graph,
    ) -> Node {
        let value = place_of(&mut self.arguments, value);
        let choice = choice.map(|choice| place_of(&mut self.arguments, choice));
        self.node(
            Aggregate {
                function,
                value,
                choice,
            },
            graph,
        )
    }

    /// Adds a statistic, and its standard error if it is a plain mean. One that only sums up a
    /// column has that column's unit.
    fn add(&mut self, mut column: Column, node: Node, graph: &mut Graph) -> Column {
        let plain = (self.first..)
            .zip(self.aggregates.clone())
            .find(|(input, _)| graph.input(*input) == node);
        let inputs = self.first - self.columns.len()..;
        let mut summed = inputs.zip(self.columns).filter(|(input, _)| {
            plain.is_some_and(|(_, own)| self.arguments[own.value] == graph.input(*input))
        });
        let unit = summed.next().and_then(|(_, own)| own.caption.unit.clone());
        column.caption.unit = column.caption.unit.or(unit);
        let error = SE.column(&column).extra();
        self.statistics.push((column.clone(), node));
        if let Some((_, mean)) = plain.filter(|(_, own)| own.function == Function::Mean) {
            let function = Function::StandardError;
            let node = self.node(Aggregate { function, ..mean }, graph);
            self.statistics.push((error, node));
        }
        column
    }

    fn is_condition(&self, expr: &Expr) -> bool {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        match &expr.form {
            Form::Infix(operator, ..) => {
                !matches!(operator, Add | Subtract | Multiply | Divide | Power)
            }
            Form::Not(_) => true,
            Form::Call(name, _) => name == "exists",
            Form::Name(name) => self
                .columns
                .iter()
                .any(|own| own.name == *name && own.content == Content::Flag),
            _ => false,
        }
    }
}

/// The names in one statistic: those of a run inside an aggregate, and earlier statistics outside.
struct StatisticNames<'a, 'c> {
    row: &'a mut RowNames,
    sums: &'a mut Sums<'c>,
    /// The calls that are open, from an aggregate inward, and where its arguments end.
    depth: usize,
    end: usize,
}

impl Names for StatisticNames<'_, '_> {
    fn find(&mut self, name: &str, graph: &mut Graph) -> Option<Node> {
        let mut earlier = self.sums.statistics.iter().filter(|_| self.depth == 0);
        let earlier = earlier.find(|own| own.0.name == name).map(|own| own.1);
        earlier.or_else(|| self.row.find(name, graph))
    }

    fn all(&self) -> Vec<&str> {
        let earlier = self.sums.statistics.iter().filter(|_| self.depth == 0);
        self.row
            .all()
            .into_iter()
            .chain(earlier.map(|own| &*own.0.name))
            .collect()
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Expr],
        _: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let end = arguments.last().map_or(self.end, |last| last.span.end);
        // A call with a mistake in it is never closed.
        self.depth *= usize::from(end <= self.end);
        let is_aggregate = match (name, arguments) {
            ("mean" | "sd" | "median" | "quantile", _) | ("min" | "max", [_]) => true,
            ("min" | "max", [_, last]) => self.depth == 0 && self.sums.is_condition(last),
            _ => false,
        };
        match (self.depth, is_aggregate) {
            (0, false) => {}
            (0, true) => (self.depth, self.end) = (1, end),
            (_, false) => self.depth += 1,
            (_, true) => {
                return Some(Err(format!(
                    "`{name}` sums the runs up, so it cannot stand inside another statistic"
                )));
            }
        }
        None
    }

    fn apply(
        &mut self,
        name: &str,
        arguments: &[Node],
        place: &Place,
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let depth = self.depth;
        self.depth = depth.saturating_sub(1);
        if depth != 1 {
            return self.row.apply(name, arguments, place, graph);
        }
        let (function, own) = match name {
            "mean" => (Some(Function::Mean), 1),
            "sd" => (Some(Function::Sd), 1),
            "min" => (Some(Function::Quantile(0.0)), 1),
            "median" => (Some(Function::Quantile(0.5)), 1),
            "max" => (Some(Function::Quantile(1.0)), 1),
            _ => {
                let share = arguments.get(1).and_then(|&share| graph.value(share));
                (
                    share
                        .filter(|share| (0.0..=1.0).contains(share))
                        .map(Function::Quantile),
                    2,
                )
            }
        };
        Some(
            match function.filter(|_| (own..=own + 1).contains(&arguments.len())) {
                Some(function) => Ok(self.sums.aggregate(
                    function,
                    arguments[0],
                    arguments.get(own).copied(),
                    graph,
                )),
                None if own == 2 => Err(
                    "`quantile` takes a value and a number from 0 to 1, as in quantile(cost, 0.9)"
                        .into(),
                ),
                None => Err(format!(
                    "`{name}` takes a value, and may take a condition that chooses runs"
                )),
            },
        )
    }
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
            let (depth, end) = (0, 0);
            let mut names = StatisticNames {
                row: &mut row.names,
                sums: &mut sums,
                depth,
                end,
            };
            let node = lower(item, &mut names, &mut row.graph, setup.problems);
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
