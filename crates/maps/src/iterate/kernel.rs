//! One step of a map, with its rules, held values and statistics, as one update of a block.

use limiar_model::course::{Campaigns, Watch};
use limiar_model::{Binary, Graph, Model, Node, Symbol, Unary, Update};

use super::rows::{Clock, Rows};

/// The updates of a map.
#[derive(Debug)]
pub struct Kernel {
    /// Works out what `step` reads of the parameters alone.
    pub prepare: Update,
    /// Applies the rules that are due at the start.
    pub open: Update,
    /// Takes one step. A lane whose states would not be finite stays as it is, time and all.
    pub step: Update,
    /// The rows that a block needs.
    pub rows: usize,
}

impl Kernel {
    pub fn new(model: &Model, rows: &Rows, watch: Watch) -> Self {
        let mut builder = Builder {
            model,
            rows,
            watch,
            graph: model.graph().clone(),
            inputs: Vec::new(),
            assignments: Vec::new(),
        };
        let open = builder.instant(false);
        let (targets, values): (Vec<usize>, Vec<Node>) = builder.instant(true).into_iter().unzip();
        let mut graph = builder.graph;
        let parameters = model.states().len()..model.input(Symbol::Held(0));
        let (values, fixed) = graph.hoist(&values, |row| parameters.contains(&row), rows.count);
        Self {
            prepare: Update::new(&graph, &fixed),
            open: Update::new(&graph, &open),
            step: Update::new(&graph, &Vec::from_iter(targets.into_iter().zip(values))),
            rows: rows.count + fixed.len(),
        }
    }
}

struct Builder<'a> {
    model: &'a Model,
    rows: &'a Rows,
    watch: Watch,
    graph: Graph,
    /// The model's inputs as they stand at this stage of the step.
    inputs: Vec<Node>,
    assignments: Vec<(usize, Node)>,
}

impl Builder<'_> {
    /// The equations if `advances`, then the rules in their order, then the held values.
    fn instant(&mut self, advances: bool) -> Vec<(usize, Node)> {
        let (model, rows, n) = (self.model, self.rows, self.model.states().len());
        let old = Vec::from_iter((0..model.input_count()).map(|row| self.graph.input(row)));
        let one = self.graph.constant(1.0);
        self.inputs = old.clone();
        if advances {
            self.inputs[..n].copy_from_slice(model.equations());
            self.inputs[rows.time] = self.graph.add(old[rows.time], one);
        }
        if self.watch.events && !model.rules().is_empty() {
            let before = (rows.before..).zip(self.inputs.iter().copied());
            self.assignments.extend(before);
        }
        let mut stages = vec![self.inputs[..n].to_vec()];
        for index in 0..model.rules().len() {
            self.apply(index);
            stages.push(self.inputs[..n].to_vec());
        }
        for (index, (held, &clock)) in model.held().iter().zip(&rows.readings).enumerate() {
            let (row, due) = (model.input(Symbol::Held(index)), self.look(clock));
            let value = self.now(&[held.value])[0];
            self.inputs[row] = self.graph.select(due, value, old[row]);
        }

        let mut is_finite = one;
        for i in 0..n {
            let mut values: Vec<Node> = stages.iter().map(|states| states[i]).collect();
            values.dedup();
            for &value in &values {
                let is = self.is_smaller(value, f64::INFINITY);
                is_finite = self.graph.mul(is_finite, is);
            }
            // A state that dies out would stick at the least subnormal number, which is slow too.
            let is_lost = self.is_smaller(self.inputs[i], f64::MIN_POSITIVE);
            let zero = self.graph.constant(0.0);
            self.inputs[i] = self.graph.select(is_lost, zero, self.inputs[i]);
            values.pop();
            values.push(self.inputs[i]);
            self.statistics(i, &values, advances);
        }
        let mut assignments = std::mem::take(&mut self.assignments);
        if !advances {
            // The driver looks at these states itself.
            is_finite = one;
        }
        assignments.extend(self.inputs.iter().copied().enumerate());
        assignments.retain(|&(row, value)| value != self.graph.input(row));
        let statistics = rows.low..rows.count;
        for (row, value) in assignments
            .iter_mut()
            .filter(|a| !statistics.contains(&a.0))
        {
            let kept = self.graph.input(*row);
            *value = self.graph.select(is_finite, *value, kept);
        }
        assignments
    }

    /// The model's own nodes at this stage.
    fn now(&mut self, nodes: &[Node]) -> Vec<Node> {
        let inputs = Vec::from_iter(self.inputs.iter().copied().enumerate());
        self.graph.substitute(nodes, &inputs)
    }

    fn is_smaller(&mut self, value: Node, size: f64) -> Node {
        let (value, size) = (
            self.graph.unary(Unary::Abs, value),
            self.graph.constant(size),
        );
        self.graph.binary(Binary::Less, value, size)
    }

    fn add_to(&mut self, row: usize, amount: Node) {
        let old = self.graph.input(row);
        self.assignments.push((row, self.graph.add(old, amount)));
    }

    fn set_if(&mut self, condition: Node, row: usize, value: Node) {
        let old = self.graph.input(row);
        (self.assignments).push((row, self.graph.select(condition, value, old)));
    }

    /// Whether a clock is due, which then moves on.
    fn look(&mut self, clock: Clock) -> Node {
        let (next, every) = (self.graph.input(clock.next), self.graph.input(clock.every));
        let due = (self.graph).binary(Binary::LessEqual, next, self.inputs[self.rows.time]);
        let later = self.graph.add(next, every);
        self.set_if(due, clock.next, later);
        due
    }

    fn apply(&mut self, index: usize) {
        let (rule, rows) = (&self.model.rules()[index], self.rows.rules[index]);
        let mut due = self.look(rows.clock);
        if rule.stop.is_some() {
            let (t, stop) = (self.inputs[self.rows.time], self.graph.input(rows.stop));
            let is_on = self.graph.binary(Binary::LessEqual, t, stop);
            due = self.graph.mul(due, is_on);
        }
        let fires = rule.when.map_or(due, |when| {
            let holds = self.now(&[when])[0];
            self.graph.binary(Binary::And, due, holds)
        });
        let (states, values): (Vec<usize>, Vec<Node>) = rule.set.iter().copied().unzip();
        for (state, value) in states.into_iter().zip(self.now(&values)) {
            self.inputs[state] = self.graph.select(fires, value, self.inputs[state]);
        }
        self.add_to(rows.count, fires);
        if self.watch.events {
            self.assignments.push((rows.fired, fires));
        }
        if self.watch.campaigns == Some(index) {
            let (scouting, t) = (
                Campaigns::scouts(rule).then_some(due),
                self.inputs[self.rows.time],
            );
            let counts = (self.rows.tally).update(&mut self.graph, scouting, fires, t, rows.count);
            self.assignments.extend(counts);
        }
    }

    /// Takes in a state's values before and after each rule.
    fn statistics(&mut self, i: usize, values: &[Node], advances: bool) {
        let (rows, watch) = (self.rows, self.watch);
        let extremes = [
            (watch.min, rows.low + i, Binary::Min),
            (watch.max, rows.high + i, Binary::Max),
        ];
        for (_, row, further) in extremes.into_iter().filter(|extreme| extreme.0) {
            let old = self.graph.input(row);
            let new = (values.iter()).fold(old, |a, &b| self.graph.binary(further, a, b));
            self.assignments.push((row, new));
        }
        if watch.mean && advances {
            self.add_to(rows.sum + i, self.inputs[i]);
        }
    }
}
