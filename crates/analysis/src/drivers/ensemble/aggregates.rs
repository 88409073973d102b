//! `mean` and its kind in a formula. Each call becomes an input of the graph, and what stands inside
//! it a formula of one run.

use limiar_model::document::{Item, Place, Problems};
use limiar_model::expr::{Expr, Form, Names, Operator, lower};
use limiar_model::{Graph, Node};
use limiar_table::{Column, Content};

use super::SE;
use crate::formulas::{RowFormulas, RowNames};

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Mean,
    Sd,
    StandardError,
    Quantile(f64),
}

/// One number from the runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Aggregate {
    pub function: Function,
    /// What is summed up, and what chooses the runs: places among the arguments.
    pub value: usize,
    pub choice: Option<usize>,
}

/// The aggregates and the statistics so far.
pub struct Sums<'a> {
    pub columns: &'a [Column],
    /// The input that stands for the first aggregate.
    pub first: usize,
    pub aggregates: Vec<Aggregate>,
    pub arguments: Vec<Node>,
    pub statistics: Vec<(Column, Node)>,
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

    pub fn aggregate(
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
    pub fn add(&mut self, mut column: Column, node: Node, graph: &mut Graph) -> Column {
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

    /// Adds a formula to the graph of `row`, or records its mistakes.
    pub fn read(
        &mut self,
        item: &Item,
        row: &mut RowFormulas,
        problems: &mut Problems,
    ) -> Option<Node> {
        let mut names = StatisticNames {
            row: &mut row.names,
            sums: self,
            depth: 0,
            end: 0,
        };
        lower(item, &mut names, &mut row.graph, problems)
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
