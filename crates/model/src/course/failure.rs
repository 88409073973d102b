//! Why a run ends early.

use std::fmt;

/// The kind of a [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A state grows without bound.
    Overflow,
    /// A value is not a number.
    NotANumber,
    /// The step shrinks to nothing.
    StepTooSmall,
    /// A switch in the equations flips back and forth without end.
    Chattering,
    /// A rule fires ever faster.
    EventsPileUp,
    /// The run would not end in any reasonable time.
    TooManySteps,
    /// The point cannot be run, as when an interval is not above 0.
    Invalid,
    /// An input is needed at a time that its table does not cover.
    NoData,
}

impl Fault {
    /// The fault of a value that is not finite, and what a message calls that value.
    pub fn of(value: f64) -> (Self, &'static str) {
        match value.is_nan() {
            true => (Fault::NotANumber, "not a number"),
            false => (Fault::Overflow, "infinite"),
        }
    }

    /// The word for the `status` column.
    pub fn status(self) -> &'static str {
        match self {
            Fault::Overflow => "overflow",
            Fault::NotANumber => "not-a-number",
            Fault::StepTooSmall => "step-too-small",
            Fault::Chattering => "chattering",
            Fault::EventsPileUp => "events-pile-up",
            Fault::TooManySteps => "too-many-steps",
            Fault::Invalid => "invalid",
            Fault::NoData => "no-data",
        }
    }
}

/// The early end of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// Its kind.
    pub fault: Fault,
    /// When it happened.
    pub time: f64,
    /// A sentence that names the state, the time and the likely cause.
    pub message: String,
}

impl Failure {
    /// A failure with its message.
    pub fn new(fault: Fault, time: f64, message: impl Into<String>) -> Self {
        Self {
            fault,
            time,
            message: message.into(),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}
