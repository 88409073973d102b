//! The inputs of a model in its own time, which the calendar and the lags set for each point.

use super::{Failure, Fault};
use crate::calendar::date_text;
use crate::{Between, Input, Model, Piece, Symbol, Tape, significant};

/// Times of a table that differ by this share of their size are one. A day number is large, so an
/// hour that is counted from it has lost some digits.
const SAME_TIME: f64 = 8.0 * f64::EPSILON;

/// Some of a model's inputs, compiled for many points.
#[derive(Debug)]
pub struct Feeds {
    inputs: Vec<(usize, Input)>,
    /// The lag of each input, then the day of the start if there is a calendar.
    timing: Tape,
}

/// An input at one point.
#[derive(Clone, Copy, Debug)]
pub struct Feed<'a> {
    /// Its place among the inputs of the model's graph.
    pub row: usize,
    input: &'a Input,
    /// The table's time at t = 0.
    start: f64,
    lag: f64,
}

impl Feeds {
    /// Compiles the inputs that are among `symbols`, in their order.
    pub fn new(model: &Model, symbols: &[Symbol]) -> Self {
        let inputs = Vec::from_iter(symbols.iter().filter_map(|&symbol| match symbol {
            Symbol::Input(k) => Some((model.input(symbol), model.outside()[k].clone())),
            _ => None,
        }));
        let mut timing = Vec::from_iter(inputs.iter().map(|input| input.1.lag));
        timing.extend(model.calendar());
        let timing = Tape::new(model.graph(), &timing);
        Self { inputs, timing }
    }

    /// The inputs, each with its place among those of the model's graph.
    pub fn inputs(&self) -> &[(usize, Input)] {
        &self.inputs
    }

    /// The inputs of the point whose parameters are among these inputs of the model's graph.
    #[inline]
    pub fn at(&self, inputs: &[f64]) -> Vec<Feed<'_>> {
        if self.inputs.is_empty() {
            return Vec::new();
        }
        let timing = self.timing.values(inputs);
        let day = timing.get(self.inputs.len()).copied().unwrap_or(0.0);
        let feeds = self
            .inputs
            .iter()
            .zip(timing)
            .map(|((row, input), lag)| Feed {
                row: *row,
                input,
                start: if input.is_dated() { day } else { 0.0 },
                lag,
            });
        feeds.collect()
    }
}

impl Feed<'_> {
    /// The time in the table that is read at `t`.
    fn own(&self, t: f64) -> f64 {
        self.start + (t - self.lag)
    }

    /// How near to `t` the time of a row counts as `t` itself.
    pub fn blur(&self, t: f64) -> f64 {
        SAME_TIME * (self.start.abs() + t.abs() + self.lag.abs())
    }

    /// The piece that holds at `t` and just after it, unless there are no data.
    pub fn piece(&self, t: f64) -> Option<Piece> {
        let mut piece = self.input.piece(self.own(t) + self.blur(t))?;
        [piece.from, piece.until] =
            [piece.from, piece.until].map(|own| own - self.start + self.lag);
        Some(piece)
    }

    /// The value at `t`, unless there are no data.
    pub fn value(&self, t: f64) -> Option<f64> {
        let along = |piece: Piece| piece.value + piece.slope * (t - piece.from).max(0.0);
        self.piece(t).map(along).or_else(|| {
            // A line has its end, where no piece starts.
            let series = self.input.series.as_ref()?;
            let (own, blur) = (self.own(t), self.blur(t));
            let row = series.times.partition_point(|&time| time < own - blur);
            let is_there =
                series.between == Between::Linear && *series.times.get(row)? <= own + blur;
            is_there
                .then(|| series.values[row])
                .filter(|value| !value.is_nan())
        })
    }

    /// The value for a run that ends at `t`, which may be the instant at which a held row ends.
    pub fn last_value(&self, t: f64) -> Option<f64> {
        self.value(t)
            .or_else(|| self.value(t - 2.0 * self.blur(t) - f64::MIN_POSITIVE))
    }

    /// The failure of a run that lasts `until` some time, and finds no data at `t` or just after.
    pub fn lack(&self, t: f64, until: f64) -> Failure {
        let show = |own: f64| match self.input.is_dated() && own.is_finite() {
            true => date_text(own),
            false => format!("t = {}", significant(own, 9)),
        };
        let needed = match t < until {
            true => format!("from {} to {}", show(self.own(t)), show(self.own(until))),
            false => format!("for {}", show(self.own(t))),
        };
        let Input { name, table, .. } = self.input;
        let reason = match (table, &self.input.series) {
            (Some(table), Some(series)) => {
                let lack = series.lack(self.own(t) + self.blur(t), show);
                format!("the table `{table}` ({}) {lack}", series.source)
            }
            (Some(table), None) => format!("the table `{table}` has not been read"),
            (None, _) => "the calendar has no such day".into(),
        };
        Failure::new(
            Fault::NoData,
            t,
            format!("`{name}` is needed {needed}, but {reason}"),
        )
    }
}
