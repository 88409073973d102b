//! What solving a problem gives.

use std::fmt;

/// Whether a schedule is optimal, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It meets the conditions of the first and second order for a local minimum, and an
    /// independent integration confirms its cost.
    Optimal,
    /// No schedule that was found meets the constraints, at any price.
    Infeasible,
    /// There is no minimum: the cost keeps falling as a control or a state grows.
    Unbounded,
    /// The search ended before it could tell, or the intervals are too long for it to.
    Unconverged,
}

/// A schedule, with the evidence for it. Unless it is [`Verdict::Optimal`] it is the best attempt.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Whether it is optimal.
    pub verdict: Verdict,
    /// If it is not, a sentence that says why, and what to try.
    pub reason: Option<String>,
    /// Its cost. For an attempt that cannot be integrated to the end it is not a number.
    pub cost: f64,
    /// The largest relative error in the optimality conditions.
    pub residual: f64,
    /// The iterations of the start that led to it.
    pub iterations: usize,
    /// The ends of the intervals, and times between them if the intervals are few.
    pub times: Vec<f64>,
    /// The index in `times` of the start of each interval, and of the end of the last.
    pub nodes: Vec<usize>,
    /// Each state at these times.
    pub states: Vec<Vec<f64>>,
    /// Each control from each of these times on. The last value repeats the one before.
    pub controls: Vec<Vec<f64>>,
    /// Each costate at these times: what one more unit of its state would add to the least cost.
    /// Only an optimal schedule has costates; those of an attempt are not numbers.
    pub costates: Vec<Vec<f64>>,
    /// What an independent integration makes of it.
    pub evidence: Evidence,
    /// The best constant controls that meet the constraints, if any were found.
    pub constant: Option<Constant>,
    /// How each start ended.
    pub attempts: Vec<Attempt>,
}

/// The check of a schedule by an error-controlled integration of the model as it is written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The cost, if the integration reaches the end.
    pub cost: Option<f64>,
    /// The largest violation of a constraint, between the ends of the intervals too; 0 if none.
    pub violation: f64,
    /// That constraint as it is written, and the time, if the violation is more than a
    /// thousandth of the constraint's size.
    pub breach: Option<(String, f64)>,
    /// Whether the dynamics are so unstable that the integration had to restart from the computed
    /// states at each interval. Such a schedule cannot be applied without feedback.
    pub restarted: bool,
    /// What a finer grid gives, if the intervals are too long for an optimal schedule's cost.
    pub finer: Option<Finer>,
}

/// A cheaper schedule that was found by cutting each interval in two.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finer {
    /// Its cost. A still finer grid may give less.
    pub cost: f64,
    /// What to try, to bring the error of the cost below 0.1%.
    pub advice: String,
}

/// Controls that never change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// The value of each.
    pub controls: Vec<f64>,
    /// Their cost.
    pub cost: f64,
}

/// How the search from one first guess ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attempt {
    /// What it found.
    pub verdict: Verdict,
    /// Its last cost.
    pub cost: f64,
    /// Whether that is the solution's verdict and cost.
    pub agrees: bool,
}

/// Why a problem cannot even be attempted with some parameter values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsolvable {
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: String,
    /// Whether it is that a table of inputs does not cover the time.
    pub lacks_data: bool,
}

impl Unsolvable {
    pub(super) fn without_data(message: String) -> Self {
        Self {
            lacks_data: true,
            ..Self::new(message, "choose a time that the table covers")
        }
    }

    pub(super) fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: hint.into(),
            lacks_data: false,
        }
    }
}

impl fmt::Display for Unsolvable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.message, self.hint)
    }
}

impl std::error::Error for Unsolvable {}
