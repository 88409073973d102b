//! A whole step as one update of a block: the stages, the error and the next step's size, the
//! search for crossings, the rules and the running statistics. Every lane has its own time and
//! step, and a rejected step is one that changes nothing else.

mod delays;
mod frame;
mod locate;
mod rules;
mod statistics;

use limiar_model::{Block, Update};
use limiar_simulate::{Draft, Instant, Time};

pub use frame::{Frame, SMALLEST};

use super::Engine;
use super::algebra::{Algebra, Term};
use super::rows::{Lane, Rows, alert};
use super::scheme::{Library, Scheme, Trial};
use locate::Cut;

/// The least that the step control remembers of an error: see [`control`].
pub const LEAST_MEMORY: f64 = 0.8;
/// The step after an `==` has held, as a share of the time: long enough for its sides to part.
pub const AFTER_MEETING: f64 = 1e-6;
/// A step stretches to reach a stop: a fixed one by rounding only, another by its margin of safety.
const STRETCH: [f64; 2] = [1.0001, 1.1];

/// A compiled step.
#[derive(Debug)]
pub struct Kernel {
    pub scheme: Scheme,
    /// The rows that a block needs.
    pub rows: usize,
    /// The work that reads parameters only, to run after lanes are filled.
    pub setup: Update,
    step: Update,
    /// The step without the statistics, if there are any, for while every lane is in its transient.
    unwatched: Option<Update>,
    /// Sets the time that the step is aimed at, if anything outside the graph needs that.
    aim: Option<Update>,
    /// The formulas outside the graph.
    library: Option<Library>,
}

impl Kernel {
    /// Gives nothing if the model is too large for the scheme.
    pub fn new(engine: &Engine, scheme: Scheme) -> Option<Self> {
        let (algebra, rows) = (Algebra::new(&engine.switches.graph), &engine.rows);
        let frame = Frame {
            draft: &Draft::new(&algebra, &engine.core),
            solver: &engine.solver,
            rows,
            switches: &engine.switches,
            y: algebra.rows(0, rows.states),
            t: algebra.row(rows.time),
        };
        let stop = rules::next_stop(&frame);
        let deadlines = algebra.terms(&engine.switches.deadlines).into_iter();
        let ahead = deadlines.map(|time| time.gt(frame.t).pick(time, f64::INFINITY));
        let end = aim(&frame, scheme, ahead.fold(stop, Term::min));
        let trial = scheme.propose(&frame, end)?;
        conclude(&frame, scheme, &trial, end);
        let library = Library::new(&frame, scheme);

        let (setup, count) = frame.hoist(rows.count);
        let shared = &engine.core.rows;
        let is_statistic = |row| {
            (shared.low..shared.sum + rows.states).contains(&row)
                || shared.tally.counters().contains(&row)
        };
        let has_statistics = frame.assignments.borrow().iter().any(|a| is_statistic(a.0));
        let aim = || Update::new(&algebra.0.borrow(), &[(rows.aimed, end.node)]);
        Some(Self {
            unwatched: has_statistics.then(|| frame.compile(|row| !is_statistic(row))),
            scheme,
            rows: count,
            setup,
            step: frame.compile(|_| true),
            aim: (library.is_some() || engine.core.is_delayed()).then(aim),
            library,
        })
    }

    /// The step that the lanes need, until they are next tended.
    #[inline]
    pub fn update(&self, rows: &Rows, block: &Block) -> &Update {
        let is_watched = || block.row(rows.watching)[..block.lanes()].contains(&1.0);
        let unwatched = self.unwatched.as_ref().filter(|_| !is_watched());
        unwatched.unwrap_or(&self.step)
    }

    /// Tries one step in every lane, by the [`Kernel::update`] for them. If the model has delays,
    /// `prepare` fits their paths to the step that a lane is aimed at.
    #[inline]
    pub fn step(
        &self,
        update: &Update,
        rows: &Rows,
        block: &mut Block,
        mut prepare: impl FnMut(&mut Lane),
    ) {
        if let Some(aim) = &self.aim {
            aim.run(block);
            for index in 0..block.lanes() {
                let lane = &mut Lane { block, index };
                prepare(lane);
                if let Some(library) = &self.library {
                    library.propose(rows, lane);
                }
            }
        }
        update.run(block);
    }
}

/// The time to step to. A step stretches a little to reach `stop`, and leaves no sliver before it.
fn aim<'a>(frame: &Frame<'a>, scheme: Scheme, stop: Term<'a>) -> Term<'a> {
    let (rows, t) = (frame.rows, frame.t);
    let limited = |step: Term<'a>| match frame.switches.guards.is_empty() {
        true => step,
        false => step.lesser(frame.row(rows.limit)),
    };
    let gap = stop - t;
    let (reach, step) = match frame.solver.step.filter(|_| scheme == Scheme::Rk4) {
        Some(step) => (frame.number(step * STRETCH[0]), limited(frame.number(step))),
        None => {
            let size = frame.row(rows.size);
            (size * STRETCH[1], limited(size).lesser(gap * 0.5))
        }
    };
    gap.le(limited(reach)).pick(stop, t + step)
}

/// Accepts, cuts or rejects the trial, and does all that follows from that.
fn conclude<'a>(frame: &Frame<'a>, scheme: Scheme, trial: &Trial<'a>, end: Term<'a>) {
    let (rows, zero, curves) = (frame.rows, frame.number(0.0), &trial.curves);
    let is_fixed = scheme == Scheme::Rk4;
    let cut = locate::cut(frame, curves, end, |i, y| match is_fixed {
        true => y,
        // What underflows is 0, and so is a dip below it by a state that is rising from there.
        false => (y.lt(SMALLEST) & y.gt(-SMALLEST - frame.row(rows.birth + i))).pick(0.0, y),
    });
    let total = curves.iter().fold(zero, |sum, curve| sum + curve.end);
    let sound = total.is_finite() & trial.valid;
    let (is_delayed, mismatch) = (
        frame.core.is_delayed(),
        delays::mismatch(frame, curves, end),
    );
    let unsettled = mismatch.gt(1.0);
    let (mut accurate, stuck, retry) = match is_fixed {
        true => (sound, !sound, cut.retry | cut.unresolved.gt(1.0)),
        false => {
            let mut error = sound
                .pick(error(frame, trial), f64::INFINITY)
                .max(cut.unresolved);
            if is_delayed {
                error = error.max(frame.row(rows.misfit));
            }
            let (accurate, stuck) = control(frame, scheme, [error, unsettled], end);
            (accurate, stuck, cut.retry)
        }
    };
    if is_delayed {
        frame.assign(rows.mismatch, accurate.pick(mismatch, 0.0));
        accurate = accurate & !unsettled;
    }
    let accepted = accurate & !retry;
    // Otherwise a fixed step is rejected only as the run fails, and then nothing more counts.
    let counts = !is_fixed || is_delayed || !cut.flipped.is_empty();
    let kept = if counts { accepted } else { frame.number(1.0) };
    frame.add_to(rows.rejected, !kept);

    let t = accepted.pick(cut.t, frame.t);
    let y: Vec<Term> = (cut
        .y
        .iter()
        .zip(&frame.y)
        .map(|(&new, &old)| accepted.pick(new, old)))
    .collect();
    let flipped: Vec<Term> = cut
        .flipped
        .iter()
        .map(|&flipped| accepted & flipped)
        .collect();
    follow_guards(frame, &cut, &flipped, [accurate, retry, end - frame.t]);

    let mut instant = Instant::new(frame.draft, &y, t);
    instant.recall(&delays::values(frame, &y, [t, end, accepted]));
    let piled_up = rules::apply(frame, &mut instant, cut.blur, &flipped);
    if is_delayed {
        frame.assign(rows.is_break, delays::is_break(frame, &instant, &flipped));
    }
    let (corners, mut due) = (instant.stages, instant.has_news);
    let length = cut.t - frame.t;
    statistics::update(frame, curves, [cut.theta, length, kept], &corners);
    frame.assign(rows.time, t);
    for (i, &after) in corners[corners.len() - 1].iter().enumerate() {
        frame.assign(i, after);
        if !is_fixed {
            let birth = frame.row(rows.birth + i);
            let grown = (after.abs() * frame.solver.tolerance).gt(birth);
            frame.assign(rows.birth + i, grown.pick(0.0, birth));
        }
    }
    if frame.core.watch.samples {
        due = due | Time::Continuous.has_come(frame.row(rows.sample), t);
    }
    for input in &frame.core.rows.inputs {
        due = due | frame.row(input.due).le(t);
    }
    if frame.core.watch.samples || is_delayed {
        keep_interpolant(frame, trial, end);
    }
    let due = due | frame.row(rows.pause).le(t);
    let signal = stuck.pick(alert::STUCK, piled_up.pick(alert::PILED_UP, due));
    frame.assign(rows.alert, signal);
}

/// The largest error of a state, as a multiple of what is allowed.
///
/// The error is relative, so that a tiny population is as accurate as a large one. A state that
/// crosses 0 is measured by its larger end. Nothing is asked that rounding makes impossible.
fn error<'a>(frame: &Frame<'a>, trial: &Trial<'a>) -> Term<'a> {
    let (solver, rows) = (frame.solver, frame.rows);
    let sizes = frame.at_start(&frame.magnitudes(&frame.switches.rates, |_, size| size));
    let ratios = trial.curves.iter().enumerate().filter_map(|(i, curve)| {
        let (error, exposure) = curve.error?;
        let relative = frame.y[i].abs().greater(curve.end.abs()) * solver.tolerance;
        let rounding = (exposure * (4.0 * f64::EPSILON) * sizes[i]).within(f64::MAX);
        let floor = frame.row(rows.birth + i) + (solver.absolute_tolerance + SMALLEST * 1e-6);
        Some(error.abs() / (relative + rounding + floor))
    });
    ratios.reduce(Term::max).unwrap_or(frame.number(0.0))
}

/// Sets the next step's size. Returns whether the error is acceptable, and whether the step has
/// shrunk to nothing. An acceptable step that is `unsettled` is tried again as it was.
///
/// This is Gustafsson's PI control (1991), h ← 0.88 h q₀/q³, with q = error^(1/16) now and q₀ in
/// the step before: exponents near the usual ones that need only square roots.
fn control<'a>(
    frame: &Frame<'a>,
    scheme: Scheme,
    [error, unsettled]: [Term<'a>; 2],
    end: Term<'a>,
) -> (Term<'a>, Term<'a>) {
    let rows = frame.rows;
    let roots = if scheme == Scheme::LibraryDop853 {
        5
    } else {
        4
    };
    let worst = 1.7f64.powi(1 << roots);
    let bounded = error.lt(worst).pick(error, worst);
    let q = (0..roots).fold(bounded, |q, _| q.sqrt()).max(0.5);
    let (accurate, memory) = (error.le(1.0), frame.row(rows.memory));
    let factor = 0.88 * memory / (q * q * q);
    let wanted = (end - frame.t) * factor;
    // A step that was easy because it was cut short says nothing against a longer one.
    let size = factor
        .lt(1.0)
        .pick(wanted, wanted.greater(frame.row(rows.size)));
    let size =
        (accurate & unsettled).pick(frame.row(rows.size), size.lesser(frame.row(rows.largest)));
    frame.assign(rows.size, size);
    frame.assign(rows.memory, accurate.pick(q.max(LEAST_MEMORY), memory));
    (
        accurate,
        size.lt(frame.t.abs() * (4.0 * f64::EPSILON) + SMALLEST),
    )
}

/// Bounds the next step if this one must be tried again, and counts flips.
fn follow_guards<'a>(
    frame: &Frame<'a>,
    cut: &Cut<'a>,
    flipped: &[Term<'a>],
    [accurate, retry, length]: [Term<'a>; 3],
) {
    let rows = frame.rows;
    let Some(any) = flipped.iter().copied().reduce(|any, flipped| any | flipped) else {
        return;
    };
    let limit = frame.row(rows.limit);
    // An `==` must be seen to be false again before it can turn true, so a short step follows it.
    let onward = match frame.switches.meetings.is_empty() {
        true => frame.number(f64::INFINITY),
        false => frame.t.abs() * AFTER_MEETING + frame.row(rows.time_floor),
    };
    let next = retry.pick(length * cut.share, any.pick(onward, limit * 2.0));
    frame.assign(rows.limit, accurate.pick(next, limit));
    frame.add_to(rows.flips, any);
    let named = |last, (guard, flipped): (usize, &Term<'a>)| flipped.pick(guard as f64, last);
    let last = flipped
        .iter()
        .enumerate()
        .fold(frame.row(rows.flipped), named);
    frame.assign(rows.flipped, last);
}

/// Leaves in the lane what the driver needs to take samples within the step, and to remember it.
fn keep_interpolant<'a>(frame: &Frame<'a>, trial: &Trial<'a>, end: Term<'a>) {
    frame.assign(frame.rows.began, frame.t);
    frame.assign(frame.rows.aimed, end);
    for (i, curve) in trial.curves.iter().enumerate() {
        for (power, &coefficient) in curve.coefficients.iter().enumerate() {
            frame.assign(frame.rows.coefficient(i, power), coefficient);
        }
    }
}
