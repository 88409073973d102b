//! What a run remembers of its course, for delayed values: a polynomial for each step, kept for
//! as long as the longest delay.

use limiar_model::course::{Failure, Fault};
use limiar_model::{Binary, Dynamics, Lane, Model, Node, Op, Scratch, Symbol, Tape, Unary};

use crate::short;

/// The most numbers that one point keeps: 128 MB.
const MOST_NUMBERS: usize = 1 << 24;
/// The fewest steps that are worth the copying that forgetting them takes.
const WORTH_FORGETTING: usize = 32;
/// The times at which a history is looked at in search of its jumps and kinks.
const SCAN: usize = 1024;
/// How far rounding may take a map's delay from whole steps.
const ROUNDING: f64 = 1e-9;

/// The rows of a delayed value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DelayRows {
    /// The model's own row.
    pub value: usize,
    /// The row of the state or held value that is delayed.
    pub of: usize,
    /// Its value at the end of the next step.
    pub ahead: usize,
    /// Whether the delay is 0.
    pub is_now: usize,
    /// The delay, in the model's graph.
    pub lag: Node,
    column: usize,
}

/// A state or a held value whose past is kept.
#[derive(Debug)]
struct Column {
    row: usize,
    /// Its history, and whether that changes with time.
    history: Option<(Tape, bool)>,
}

/// The delays that a model reads, compiled for many points.
#[derive(Debug)]
pub struct Delays {
    /// The rows of each.
    pub rows: Vec<DelayRows>,
    columns: Vec<Column>,
    lags: Tape,
    /// The side of each switch in the histories, if there are any.
    sides: Option<Tape>,
}

impl Delays {
    pub(crate) fn new(
        model: &Model,
        read: &[Symbol],
        take: &mut impl FnMut(usize) -> usize,
    ) -> Self {
        let (mut rows, mut columns, mut changing) = (Vec::new(), Vec::<Column>::new(), Vec::new());
        for &symbol in read {
            let Symbol::Delayed(k) = symbol else { continue };
            let (delay, graph) = (model.delays()[k], model.graph());
            let of = model.input(delay.of);
            let column = columns
                .iter()
                .position(|own| own.row == of)
                .unwrap_or_else(|| {
                    let history = model.states().get(of).and_then(|state| state.history);
                    let changes = history.filter(|&node| !model.is_constant(graph, node));
                    changing.extend(changes);
                    let history =
                        history.map(|node| (Tape::new(graph, &[node]), changes.is_some()));
                    columns.push(Column { row: of, history });
                    columns.len() - 1
                });
            rows.push(DelayRows {
                value: model.input(symbol),
                of,
                ahead: take(1),
                is_now: take(1),
                lag: delay.lag,
                column,
            });
        }
        Self {
            lags: Tape::new(
                model.graph(),
                &Vec::from_iter(rows.iter().map(|rows| rows.lag)),
            ),
            sides: sides(model, &changing),
            rows,
            columns,
        }
    }
}

fn sides(model: &Model, histories: &[Node]) -> Option<Tape> {
    histories.first()?;
    let mut graph = model.graph().clone();
    let (nodes, zero) = (graph.reachable(histories), graph.constant(0.0));
    let side = |node| match graph.op(node) {
        op if op.jumps() => Some(node),
        Op::Binary(Binary::Min | Binary::Max, a, b) => Some(graph.binary(Binary::Less, a, b)),
        Op::Unary(Unary::Abs, a) => Some(graph.binary(Binary::Less, a, zero)),
        _ => None,
    };
    let sides = Vec::from_iter(nodes.into_iter().filter_map(side));
    (!sides.is_empty()).then(|| Tape::new(&graph, &sides))
}

/// The past of one point.
#[derive(Debug)]
pub struct Past<'a> {
    model: &'a Model,
    delays: &'a Delays,
    /// Each delay, and the step in which it was last read.
    lags: Vec<(f64, usize)>,
    longest: f64,
    /// The start of the run, and the last time that will ever be read.
    span: [f64; 2],
    /// The model's inputs at the start, with any constant history in place of a state.
    inputs: Vec<f64>,
    scratch: Scratch,
    /// The time at which each step starts, and one over the length of its polynomials.
    steps: Vec<[f64; 2]>,
    /// For each step and column, `width` coefficients, lowest first.
    coefficients: Vec<f64>,
    width: usize,
    /// The first value of a history that was not a number.
    pub(crate) flaw: Option<Failure>,
}

impl<'a> Past<'a> {
    /// How near to `t − lag` a time counts as that one. A jump is carried forward by a sum, and
    /// looked up by a difference.
    #[inline]
    pub fn blur(t: f64, lag: f64) -> f64 {
        16.0 * f64::EPSILON * (t.abs() + lag)
    }

    pub(crate) fn open(
        model: &'a Model,
        delays: &'a Delays,
        until: f64,
        lane: &mut Lane,
        inputs: &[f64],
    ) -> Result<Self, Failure> {
        let (from, is_map) = (
            inputs[model.input(Symbol::Time)],
            model.dynamics() == Dynamics::Map,
        );
        let (far, mut lags) = (from.abs().max(until.abs()), Vec::new());
        for (rows, lag) in delays.rows.iter().zip(delays.lags.values(inputs)) {
            if !(0.0..f64::INFINITY).contains(&lag)
                || (is_map && (lag - lag.round()).abs() > ROUNDING)
            {
                let name = model.name(model.symbol(rows.of));
                let whole = if is_map {
                    "a whole number of steps, "
                } else {
                    ""
                };
                let lag = short(lag);
                let message =
                    format!("the delay of `{name}` comes to {lag}, but must be {whole}0 or more");
                return Err(Failure::new(Fault::Invalid, from, message));
            }
            let lag = match is_map {
                true => lag.round(),
                false if lag <= 4.0 * Self::blur(far, 0.0) => 0.0,
                false => lag,
            };
            if lag == 0.0 {
                lane.set(rows.value, inputs[rows.of]);
            }
            lane.set(rows.is_now, f64::from(lag == 0.0));
            lane.set(rows.ahead, lane.get(rows.value));
            lags.push((lag, 0));
        }
        let positive = || lags.iter().map(|lag| lag.0).filter(|&lag| lag > 0.0);
        let (shortest, longest) = (
            positive().fold(f64::MAX, f64::min),
            positive().fold(0.0, f64::max),
        );
        let mut past = Self {
            model,
            delays,
            lags,
            longest,
            span: [from, until - shortest + 2.0 * Self::blur(far, shortest)],
            inputs: inputs.to_vec(),
            scratch: Scratch::default(),
            steps: Vec::new(),
            coefficients: Vec::new(),
            width: 0,
            flaw: None,
        };
        for column in &delays.columns {
            if let Some((tape, false)) = &column.history {
                past.inputs[column.row] = tape.values(inputs)[0];
            }
        }
        Ok(past)
    }

    /// The length of one of [`Delays::rows`].
    #[inline]
    pub fn lag(&self, delay: usize) -> f64 {
        self.lags[delay].0
    }

    /// Adds a step. `coefficient` gives, for a row of the model and a power below `width`, that of
    /// a polynomial in the share of `length` that has passed since `start`. Fails once a history has
    /// not been a number, or the past is too large.
    #[inline]
    pub fn keep(
        &mut self,
        start: f64,
        length: f64,
        width: usize,
        coefficient: impl Fn(usize, usize) -> f64,
    ) -> Result<(), Failure> {
        if let Some(flaw) = self.flaw.take() {
            return Err(flaw);
        }
        if start > self.span[1] {
            return Ok(());
        }
        self.width = width;
        let columns = &self.delays.columns;
        self.steps.push([start, 1.0 / length]);
        for column in columns {
            (self.coefficients).extend((0..width).map(|power| coefficient(column.row, power)));
        }
        let (old, oldest_read) = (self.steps.len() / 2, start - self.longest);
        if old >= WORTH_FORGETTING && self.steps[old + 1][0] < oldest_read {
            self.steps.drain(..old);
            self.coefficients.drain(..old * columns.len() * width);
            self.lags
                .iter_mut()
                .for_each(|lag| lag.1 = lag.1.saturating_sub(old));
        }
        if self.coefficients.len() + 2 * self.steps.len() <= MOST_NUMBERS {
            return Ok(());
        }
        let (lag, t) = (short(self.longest), short(start));
        let message = format!(
            "a delay of {lag} spans too many steps to remember at t = {t}; shorten it, or take longer steps"
        );
        Err(Failure::new(Fault::TooManySteps, start, message))
    }

    /// The step that holds at a time, unless that is before the start.
    #[inline]
    fn find(&mut self, delay: usize, time: f64) -> Option<usize> {
        let (steps, at) = (&self.steps, &mut self.lags[delay].1);
        if time < self.span[0] || steps.is_empty() {
            return None;
        }
        while steps.get(*at + 1).is_some_and(|next| next[0] <= time) {
            *at += 1;
        }
        while *at > 0 && steps[*at][0] > time {
            *at -= 1;
        }
        Some(*at)
    }

    #[inline]
    fn polynomial(&self, delay: usize, step: usize) -> &[f64] {
        let Delays { rows, columns, .. } = self.delays;
        &self.coefficients[(step * columns.len() + rows[delay].column) * self.width..][..self.width]
    }

    /// What a delay reads at `time`. Where there is a jump, a time `near` to it picks the side.
    #[inline]
    pub fn value(&mut self, delay: usize, time: f64, near: f64) -> f64 {
        let Some(step) = self.find(delay, near) else {
            return self.history(delay, near);
        };
        let [start, inverse] = self.steps[step];
        let theta = (time - start) * inverse;
        (self.polynomial(delay, step).iter().rev()).fold(0.0, |sum, c| sum * theta + c)
    }

    fn history(&mut self, delay: usize, time: f64) -> f64 {
        let (model, delays) = (self.model, self.delays);
        let Column { row, history } = &delays.columns[delays.rows[delay].column];
        let mut value = [self.inputs[*row]];
        if let Some((tape, true)) = history {
            self.inputs[model.input(Symbol::Time)] = time;
            tape.eval(&mut self.scratch, &self.inputs, &mut value);
        }
        if !value[0].is_finite() && history.is_some() && self.lag(delay) > 0.0 {
            let ((fault, what), name) = (Fault::of(value[0]), model.name(model.symbol(*row)));
            let message = format!("the history of `{name}` is {what} at t = {}", short(time));
            self.flaw
                .get_or_insert(Failure::new(fault, time + self.lag(delay), message));
        }
        value[0]
    }

    /// The start of the step that comes `count` after the one that holds at `time`.
    #[inline]
    pub fn later_step(&mut self, delay: usize, time: f64, count: usize) -> Option<f64> {
        let step = self.find(delay, time)?;
        Some(self.steps.get(step + count)?[0])
    }

    /// The last step: its start, one over its length, and the polynomial that a delay reads in it.
    pub fn last_step(&self, delay: usize) -> Option<([f64; 2], &[f64])> {
        Some((
            *self.steps.last()?,
            self.polynomial(delay, self.steps.len() - 1),
        ))
    }

    /// The times, within reach of a delay, at which a history jumps or has a kink.
    pub fn breaks_in_history(&self) -> Vec<f64> {
        let (mut found, mut inputs) = (Vec::new(), self.inputs.clone());
        let Some(tape) = &self.delays.sides else {
            return found;
        };
        let mut sides = |time: f64| {
            inputs[self.model.input(Symbol::Time)] = time;
            Vec::from_iter(tape.values(&inputs).into_iter().map(f64::to_bits))
        };
        let time = |k: usize| self.span[0] - self.longest * (1.0 - k as f64 / SCAN as f64);
        let (mut early, mut before) = (time(0), sides(time(0)));
        for end in (1..=SCAN).map(time) {
            while sides(end) != before && found.len() < SCAN * SCAN {
                let mut late = end;
                for _ in 0..64 {
                    let middle = 0.5 * (early + late);
                    *if sides(middle) == before {
                        &mut early
                    } else {
                        &mut late
                    } = middle;
                }
                (early, before) = (late, sides(late));
                found.push(late);
            }
            early = end;
        }
        found
    }
}
