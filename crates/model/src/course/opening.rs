//! The inputs of a model at the start of a run.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::{Failure, Feeds, Point};
use crate::{Binary, Graph, Model, Node, Scratch, Symbol, Tape};

/// A model's starting states and first readings, compiled for many points.
#[derive(Debug)]
pub struct Opening {
    feeds: Feeds,
    initial: Tape,
    /// The start of each added state, then the first reading of each held value, with its input.
    /// Each sees those before it.
    later: Vec<(usize, Tape)>,
    /// The input of each delayed value, and their values.
    delayed: (Vec<usize>, Tape),
    /// How many states a point's start may have.
    given: RangeInclusive<usize>,
    first_held: usize,
    time: usize,
    /// The input that keeps the time at the start, or `inputs` if there is none.
    start: usize,
    inputs: usize,
}

impl Opening {
    /// Compiles the start of a model that is not on a lattice.
    pub fn new(model: &Model) -> Self {
        let (states, first_held) = (model.states(), model.input(Symbol::Held(0)));
        let added = (states.iter().enumerate()).filter_map(|(i, s)| Some((i, s.follows?)));
        let readings = (first_held..).zip(model.held().iter().map(|held| held.value));
        let (read, mut graph) = (model.reads(), Cow::Borrowed(model.graph()));
        let delayed = Vec::from_iter(read.iter().filter_map(|&symbol| match symbol {
            Symbol::Delayed(k) => Some((model.input(symbol), history(model, k, graph.to_mut()))),
            _ => None,
        }));
        let tape = |(input, mut value)| {
            if !delayed.is_empty() {
                value = graph.to_mut().substitute(&[value], &delayed)[0];
            }
            (input, Tape::new(&graph, &[value]))
        };
        let later = added.chain(readings).map(tape).collect();
        let (rows, values): (Vec<usize>, Vec<Node>) = delayed.into_iter().unzip();
        let last_own = states.iter().rposition(|state| state.follows.is_none());
        Self {
            initial: Tape::new(model.graph(), &model.initial()),
            feeds: Feeds::new(model, &read),
            later,
            delayed: (rows, Tape::new(&graph, &values)),
            given: last_own.map_or(0, |last| last + 1)..=states.len(),
            first_held,
            time: model.input(Symbol::Time),
            start: model.input(Symbol::Start),
            inputs: model.input_count(),
        }
    }

    /// Makes `values` the model's inputs for a point that starts at `time`. An input from a table
    /// that [lacks](Opening::lack) that time is not a number.
    ///
    /// # Panics
    /// If the point's parameters or start are not as many as the model's.
    pub fn inputs(&self, point: &Point, time: f64, scratch: &mut Scratch, values: &mut Vec<f64>) {
        let n = *self.given.end();
        let wanted = self.first_held - n;
        assert_eq!(point.parameters.len(), wanted, "a point's parameters");
        values.clear();
        values.resize(self.inputs + n.max(1), 0.0);
        values[self.start] = time;
        let (inputs, outputs) = values.split_at_mut(self.inputs);
        inputs[n..self.first_held].copy_from_slice(point.parameters);
        inputs[self.time] = time;
        for feed in self.feeds.at(inputs) {
            inputs[feed.row] = feed.value(time).unwrap_or(f64::NAN);
        }
        let start = point.start.unwrap_or_else(|| {
            self.initial.eval(scratch, inputs, &mut outputs[..n]);
            &outputs[..n]
        });
        let known = start.len();
        assert!(self.given.contains(&known), "a point's start");
        inputs[..known].copy_from_slice(start);
        for (input, tape) in self.later.iter().filter(|later| later.0 >= known) {
            tape.eval(scratch, inputs, &mut outputs[..1]);
            inputs[*input] = outputs[0];
        }
        values.truncate(self.inputs);
        if let (rows @ [_, ..], tape) = (&self.delayed.0[..], &self.delayed.1) {
            for (&row, value) in rows.iter().zip(tape.values(values)) {
                values[row] = value;
            }
        }
    }

    /// The failure of a point whose [inputs](Opening::inputs) at the start are not in their tables.
    pub fn lack(&self, inputs: &[f64]) -> Option<Failure> {
        let (feeds, time) = (self.feeds.at(inputs), inputs[self.time]);
        let feed = feeds.iter().find(|feed| inputs[feed.row].is_nan())?;
        Some(feed.lack(time, time))
    }
}

/// What one of [`Model::delays`] reads at the start: the history, or else the first value.
pub fn history(model: &Model, delay: usize, graph: &mut Graph) -> Node {
    let (delay, time) = (model.delays()[delay], model.input(Symbol::Time));
    let of = model.input(delay.of);
    let (first, t, zero) = (graph.input(of), graph.input(time), graph.constant(0.0));
    let Some(history) = model.states().get(of).and_then(|state| state.history) else {
        return first;
    };
    let (then, is_past) = (
        graph.sub(t, delay.lag),
        graph.binary(Binary::Less, zero, delay.lag),
    );
    let history = graph.substitute(&[history], &[(time, then)])[0];
    graph.select(is_past, history, first)
}
