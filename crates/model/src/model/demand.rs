//! What a model asks of its parameters beyond their bounds: a delay that is not negative, a date
//! that exists.

use crate::document::{Place, Problems};
use crate::{Graph, Node, significant};

/// A condition on the parameters, without which a formula has no meaning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// The condition. It reads parameters only.
    pub holds: Node,
    /// The number at fault.
    pub value: Node,
    /// What to try.
    pub hint: &'static str,
    /// Where the formula is written.
    pub place: Place,
    /// What is wrong, with `{}` for that number.
    message: &'static str,
}

impl Demand {
    pub(super) fn new(holds: Node, value: Node, message: &'static str, hint: &'static str) -> Self {
        Self {
            holds,
            value,
            hint,
            place: Place::default(),
            message,
        }
    }

    /// What is wrong where it does not hold.
    pub fn message(&self, value: f64) -> String {
        (self.message).replace("{}", &significant(value, 12).to_string())
    }

    /// Reports it if no parameters could meet it. Returns whether some may.
    pub(super) fn vet(&self, graph: &Graph, problems: &mut Problems) -> bool {
        let is_broken = graph.value(self.holds) == Some(0.0);
        if is_broken {
            let value = graph.value(self.value).unwrap_or(f64::NAN);
            (problems.add(&self.place, self.message(value))).hint(self.hint);
        }
        !is_broken
    }
}
