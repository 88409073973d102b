//! A model's clocks and records as rows of a block.

mod draws;

use std::sync::OnceLock;

use limiar_model::course::{Failure, Fault, Feeds, Opening, Recorder, Tally, Watch};
use limiar_model::{Lane, Model, Rule, Symbol, Tape};

use crate::{Delays, InputRows, Time, Timetable, inputs, short, undecided};
use draws::Checks;

/// The rows of a rule, or of the reading of a held value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RuleRows {
    /// Its next time, as a multiple of `every`; ∞ once an `at` time has been looked at. For a
    /// flow's crossing, the time at which it last fired, or the run began.
    pub clock: usize,
    /// Its interval, or 1.
    pub every: usize,
    /// The last time at which it may be due.
    pub stop: usize,
    /// The time from which its intervals are counted, if that is not 0.
    pub offset: Option<usize>,
    /// How often it has fired.
    pub count: usize,
    /// Whether it fired in the last step.
    pub fired: usize,
    /// When it first fired, and in the next row when it last did, if that is watched.
    pub first: Option<usize>,
}

/// Where a block keeps what. The model's inputs come first, and a simulator's own rows last. A
/// field for something that each state or held value has is the first of as many rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rows {
    /// The time.
    pub time: usize,
    /// The held values.
    pub held: usize,
    /// Those of each of [`Core::actions`].
    pub actions: Vec<RuleRows>,
    /// Those of each input that is read after the start.
    pub inputs: Vec<InputRows>,
    /// How many steps have ended on a row of an input, or on a jump that a delay brought back.
    pub stops: usize,
    /// The [mark](crate::marked_part) of the first condition that met what is not a number.
    pub undecided: usize,
    /// The states before the last instant's rules, and then the held values before its readings.
    pub before: usize,
    /// The least value of each state. The statistics begin here.
    pub low: usize,
    /// The greatest value.
    pub high: usize,
    /// The integral over time, or the sum over the steps.
    pub sum: usize,
    /// The campaigns.
    pub tally: Tally,
    /// The note of the first draw whose arguments were out of range.
    pub(crate) fault: usize,
    /// The first row that is left for the simulator.
    pub count: usize,
}

/// What a flow and a map have in common, compiled to run points in lanes.
#[derive(Debug)]
pub struct Core {
    /// The model.
    pub model: Model,
    /// What its runs keep.
    pub watch: Watch,
    /// How its time passes.
    pub time: Time,
    /// What happens at an instant, in its order: the rules, then the [readings](Model::readings).
    pub actions: Vec<Rule>,
    /// Its rows.
    pub rows: Rows,
    /// The delayed values that it reads.
    pub delays: Delays,
    pub(crate) feeds: Feeds,
    pub(crate) opening: Opening,
    pub(crate) recorder: Recorder,
    pub(crate) checks: Checks,
    /// The new values in each rule's `set`, to take apart an instant of several rules.
    pub(crate) sets: OnceLock<Vec<Tape>>,
    /// The times of the actions as [`Timetable::new`] asks for them, and their number.
    pub(crate) times: (Tape, usize),
    /// The mark of the first held value whose first reading is undecided, if that is watched.
    pub(crate) first_readings: Option<Tape>,
}

impl Core {
    /// Compiles a model to keep what `watch` asks for.
    pub fn new(model: &Model, time: Time, watch: Watch) -> Self {
        let (actions, mut times) = ([model.rules(), &model.readings()].concat(), Vec::new());
        for action in &actions {
            Timetable::new(action, time, |_, formula| {
                times.push(formula);
                0.0
            });
        }
        let (n, mut free) = (model.states().len(), model.input_count());
        let mut take = |count: usize| {
            free += count;
            free - count
        };
        let (feeds, inputs, delays) = inputs::compile(model, time, &mut take);
        let rows = Rows {
            inputs,
            stops: take(1),
            time: model.input(Symbol::Time),
            held: model.input(Symbol::Held(0)),
            actions: Vec::from_iter(actions.iter().map(|rule| RuleRows {
                clock: take(1),
                every: take(1),
                stop: take(1),
                offset: rule.offset.map(|_| take(1)),
                count: take(1),
                fired: take(1),
                first: (watch.first_and_last && !rule.is_quiet).then(|| take(2)),
            })),
            undecided: take(1),
            before: take(n + model.held().len()),
            low: take(n),
            high: take(n),
            sum: take(n),
            tally: Tally::at(take(Tally::ROWS)),
            fault: take(draws::ROWS),
            count: take(0),
        };
        Self {
            first_readings: watch.undecided.then(|| first_readings(model)).flatten(),
            model: model.clone(),
            watch,
            time,
            actions,
            rows,
            delays,
            feeds,
            opening: Opening::new(model),
            recorder: Recorder::new(model),
            checks: Checks::new(model),
            sets: OnceLock::new(),
            times: (Tape::new(model.graph(), &times), times.len()),
        }
    }

    /// The number of states.
    #[inline]
    pub fn states(&self) -> usize {
        self.rows.high - self.rows.low
    }

    /// Whether it reads delayed values.
    #[inline]
    pub fn is_delayed(&self) -> bool {
        !self.delays.rows.is_empty()
    }

    /// The rows of the rules alone.
    #[inline]
    pub fn rules(&self) -> &[RuleRows] {
        &self.rows.actions[..self.model.rules().len()]
    }

    /// The failure of a lane with a state that is not finite. A step never leaves one so.
    #[inline]
    pub fn not_finite(&self, lane: &Lane) -> Option<Failure> {
        let state = (0..self.states()).find(|&i| !lane.get(i).is_finite())?;
        let ((fault, what), t) = (Fault::of(lane.get(state)), lane.get(self.rows.time));
        let setters: Vec<&str> = (self.actions.iter().zip(self.rules()))
            .filter(|(rule, rows)| {
                lane.get(rows.count) > 0.0 && rule.set.iter().any(|s| s.0 == state)
            })
            .map(|(rule, _)| rule.name.as_str())
            .collect();
        let cause = match setters.is_empty() {
            true => "its starting value".into(),
            false => format!("the `set` of the rule `{}`", setters.join("` or `")),
        };
        let name = &self.model.states()[state].name;
        let message = format!("`{name}` is {what} at t = {}: check {cause}", short(t));
        Some(Failure::new(fault, t, message))
    }
}

fn first_readings(model: &Model) -> Option<Tape> {
    model.held().first()?;
    let mut graph = model.graph().clone();
    let mut first = graph.constant(0.0);
    for (k, reading) in model.readings().iter().enumerate().rev() {
        let index = model.rules().len() + k;
        let [is_undecided, _] = undecided(&mut graph, model, index, reading);
        let mark = graph.constant(index as f64 + 1.0);
        first = graph.select(is_undecided, mark, first);
    }
    (graph.value(first) != Some(0.0)).then(|| Tape::new(&graph, &[first]))
}
