//! The accuracy check of any analysis that integrates a flow.
//!
//! A few points are run again in lanes at a far tighter tolerance. The first of them is also run
//! by Dop853 of `ode_solvers`, whose formulas share no code with ours. That is a thousand times
//! slower, so of a long run it covers the beginning; and so does the whole check where it would
//! otherwise take much longer than the study.

use limiar_model::Model;
use limiar_model::course::{Course, Failure, Fault, Point, Simulator, Watch};
use limiar_ode::{Flow, Method, Solver};
use limiar_table::words;

use crate::accuracy::Accuracy;

/// The steps that `ode_solvers` is given.
const LIBRARY_STEPS: u64 = 250;
/// The steps that the check may take in a study too small to hide them.
const FREE_STEPS: u64 = 200_000;
/// The points from which a check of whole runs is below a tenth of the study.
const LARGE_STUDY: usize = 4000;

/// A result that the check compares.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub(super) name: String,
    pub(super) value: f64,
    scale: f64,
    pub(super) tolerated: f64,
}

impl Quantity {
    /// A result that matters to one part in a thousand. NaN is a value that does not exist.
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self {
            name: name.into(),
            value,
            scale: 0.0,
            tolerated: 1e-3,
        }
    }

    /// Measures differences against this size at least, for a value that may be near 0.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// The relative difference above which the user is warned.
    pub fn tolerating(self, tolerated: f64) -> Self {
        Self { tolerated, ..self }
    }

    /// A statistic of state `i` of a course with extremes. A state that keeps its sign is
    /// compared with itself down to a millionth of its greatest size.
    pub fn of_state(name: String, value: f64, course: &Course, i: usize) -> Self {
        let (low, high) = (course.min[i], course.max[i]);
        let share = if low < 0.0 && high > 0.0 { 1.0 } else { 1e-6 };
        Self::new(name, value).scale(share * low.abs().max(high.abs()))
    }
}

/// A point's quantities, always the same ones, or why it failed.
pub type Measured = Result<Vec<Quantity>, Failure>;

/// The arguments of `Analysis::verify`, with the model and the solver.
pub struct Check<'a> {
    model: &'a Model,
    solver: &'a Solver,
    points: &'a [Vec<f64>],
    total: usize,
    span: Option<[f64; 2]>,
}

/// The difference that is furthest past what is tolerated, and the largest one.
#[derive(Default)]
struct Differences {
    largest: (f64, String),
    worst: Option<(f64, String)>,
}

impl<'a> Check<'a> {
    pub fn new(model: &'a Model, solver: &'a Solver, points: &'a [Vec<f64>], total: usize) -> Self {
        Self {
            model,
            solver,
            points,
            total,
            span: None,
        }
    }

    /// Says that the analysis is about as much work as a run of the model over this time, from
    /// its own start. Without that (as on a lattice) `ode_solvers` does not apply.
    pub fn over(mut self, from: f64, until: f64) -> Self {
        self.span = Some([from, until]);
        self
    }

    /// Runs the check, unless it is turned off. `measure` works out some points with a solver.
    pub fn run(
        &self,
        measure: impl Fn(&Solver, &[Vec<f64>]) -> Vec<Measured> + Sync,
    ) -> Option<Accuracy> {
        let own = self.solver;
        if !own.check || self.points.is_empty() {
            return None;
        }
        let tolerance = match own.method {
            Method::Rk4 => 1e-9,
            _ => (own.tolerance * 0.01).min(1e-8),
        };
        let mut tight = Solver::default().with_tolerance(tolerance);
        tight.absolute_tolerance = own.absolute_tolerance * 0.01;
        tight.step = own.step.filter(|_| own.method != Method::Rk4);
        let mut library = tight;
        (library.method, library.max_steps) = (Method::Dop853, Some(4 * LIBRARY_STEPS));
        let is_library = matches!(own.method, Method::Dopri5 | Method::Dop853);
        let first = &self.points[..1];
        let (points, budget) = match is_library {
            true => (first, 8 * LIBRARY_STEPS),
            false => (self.points, FREE_STEPS),
        };

        let (mut found, mut methods) = (Differences::default(), Vec::new());
        let mut compare = |reference: &Solver, points: &[Vec<f64>], horizon: Option<f64>| {
            let work = |solver| match horizon {
                Some(t) => self.means(solver, points, t),
                None => measure(solver, points),
            };
            let (ours, theirs) = rayon::join(|| work(own), || work(reference));
            ours.iter()
                .zip(&theirs)
                .for_each(|(ours, theirs)| found.add(ours, theirs));
            let name = match reference.method {
                Method::Dop853 => "dop853 of ode_solvers",
                _ => "the default method",
            };
            let reach = horizon.map(|t| format!(" up to t = {}", words::digits(t, 3)));
            let tolerance = words::digits(reference.tolerance, 3);
            methods.push(format!(
                "{name} at tolerance {tolerance}{}",
                reach.unwrap_or_default()
            ));
        };
        let is_large = self.total >= LARGE_STUDY && !is_library;
        let horizon = (!is_large).then(|| self.horizon(own, budget)).flatten();
        // A fixed step may be cheap where a controlled one is not.
        tight.max_steps =
            (own.method == Method::Rk4).then_some(10 * self.fixed_steps().max(FREE_STEPS));
        compare(&tight, points, horizon);
        if self.span.is_some() && !is_library {
            compare(&library, first, self.horizon(&library, LIBRARY_STEPS));
        }

        let advice = match own.method {
            Method::Rk4 => "shorten the `step` of rk4, or use the default method",
            _ => {
                "lower `tolerance` in [solver]; if that does not help, the model is chaotic or on the edge of an event, and only averages can be trusted"
            }
        };
        Some(Accuracy {
            method: words::list(&methods),
            points: points.len(),
            largest_difference: found.largest.0,
            quantity: found.largest.1,
            warning: (found.worst)
                .map(|(_, what)| format!("the results may not be accurate: {what}; {advice}")),
        })
    }

    fn fixed_steps(&self) -> u64 {
        let span = self.span.map_or(0.0, |[from, until]| until - from);
        self.solver.step.map_or(0, |step| (span / step) as u64)
    }

    /// How far the first point gets in about this many steps, unless that is the end.
    fn horizon(&self, solver: &Solver, steps: u64) -> Option<f64> {
        let [from, until] = self.span?;
        if let Some(step) = solver.step.filter(|_| solver.method == Method::Rk4) {
            return Some(from + step * steps as f64).filter(|&t| t < until);
        }
        // The budget counts the looks of rules in advance, so the span is shortened to fit it.
        let (mut pilot, mut end) = (*solver, until);
        pilot.max_steps = Some(steps);
        let flow = Flow::new(self.model, &pilot, Watch::default());
        for _ in 0..64 {
            let course = flow.run_one(Point::new(&self.points[0], end).from(from));
            match course.failure {
                Some(failure)
                    if failure.fault == Fault::TooManySteps && course.steps.tried == 0 =>
                {
                    end = from + 0.5 * (end - from);
                }
                Some(failure) if failure.fault == Fault::TooManySteps => return Some(course.time),
                _ => break,
            }
        }
        Some(end).filter(|&t| t < until)
    }

    /// The means of the states up to a time, which unlike their last values do not jump.
    fn means(&self, solver: &Solver, points: &[Vec<f64>], until: f64) -> Vec<Measured> {
        let from = self.span.map_or(0.0, |span| span[0]);
        let points: Vec<Point> = points
            .iter()
            .map(|values| Point::new(values, until).from(from))
            .collect();
        let measured = |course: Course| {
            course.failure.clone().map_or(Ok(()), Err)?;
            let quantity = |(i, state): (usize, &limiar_model::State)| {
                let name = format!(
                    "the mean of {} up to t = {}",
                    state.name,
                    words::digits(until, 3)
                );
                Quantity::of_state(name, course.mean[i], &course, i).tolerating(0.01)
            };
            let states = self.model.states().iter();
            Ok(states.enumerate().map(quantity).collect())
        };
        let flow = Flow::new(self.model, solver, Watch::default().statistics());
        flow.run(&points).into_iter().map(measured).collect()
    }
}

impl Differences {
    fn add(&mut self, ours: &Measured, theirs: &Measured) {
        match (ours, theirs) {
            (Ok(ours), Ok(theirs)) => {
                for (a, b) in ours.iter().zip(theirs) {
                    let size = a.value.abs().max(b.value.abs()).max(b.scale).max(1e-290);
                    let difference = match (a.value.is_finite(), b.value.is_finite()) {
                        (true, true) => (a.value / size - b.value / size).abs(),
                        (ours, theirs) => f64::from(ours != theirs),
                    };
                    let [ours, theirs] = [a.value, b.value].map(|value| match value.is_finite() {
                        true => words::digits(value, 5),
                        false => "empty".into(),
                    });
                    let what = format!(
                        "{} is {ours} at one point, but {theirs} in a tighter run",
                        a.name
                    );
                    self.note(difference, a.tolerated, &a.name, what);
                }
            }
            (Ok(_), Err(failure)) if failure.fault != Fault::TooManySteps => {
                let what = format!("in a tighter run of one point, {failure}");
                self.note(1.0, 0.0, "status", what);
            }
            _ => {}
        }
    }

    fn note(&mut self, difference: f64, tolerated: f64, name: &str, what: String) {
        if difference > self.largest.0 || self.largest.1.is_empty() {
            self.largest = (difference, name.to_owned());
        }
        let excess = difference / tolerated;
        if excess > self.worst.as_ref().map_or(1.0, |worst| worst.0) {
            self.worst = Some((excess, what));
        }
    }
}
