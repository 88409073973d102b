//! What an axis measures, and its limits.

use crate::dates::Dates;
use crate::label::Label;

/// An axis. Its limits follow the data unless they are set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Axis {
    /// What it measures.
    pub label: Label,
    /// A shorter label for when the axis is too short for the full one; empty for none.
    pub brief: Label,
    /// The lower limit.
    pub min: Option<f64>,
    /// The upper limit.
    pub max: Option<f64>,
    /// Whether it is logarithmic. Values that are not positive are then gaps.
    pub log: bool,
    /// Whether it runs down, or to the left.
    pub reversed: bool,
    /// Whether ticks are at whole numbers only.
    pub integer: bool,
    /// Whether it has the limits of all shared axes with its label in the figure.
    pub shared: bool,
    /// Names for the positions 0, 1, 2, …, in place of numbers.
    pub categories: Vec<Label>,
    /// The dates that its values stand for, if they count days.
    pub dates: Option<Dates>,
}

impl Axis {
    /// A linear axis.
    pub fn new(label: impl Into<Label>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    /// An axis of names, at the positions 0, 1, 2, …. A vertical one has the first on top.
    pub fn categories<L: Into<Label>>(names: impl IntoIterator<Item = L>) -> Self {
        Self {
            categories: names.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Writes its values, which count days, as dates.
    pub fn dates(mut self, dates: Dates) -> Self {
        self.dates = Some(dates);
        self
    }

    /// Sets both limits. Data beyond them are cut off.
    pub fn limits(mut self, min: f64, max: f64) -> Self {
        (self.min, self.max) = (Some(min), Some(max));
        self
    }

    /// Makes it logarithmic.
    pub fn log(mut self) -> Self {
        self.log = true;
        self
    }

    /// Makes it run down, or to the left.
    pub fn reversed(mut self) -> Self {
        self.reversed = true;
        self
    }

    /// Puts ticks at whole numbers only.
    pub fn integer(mut self) -> Self {
        self.integer = true;
        self
    }

    /// Gives it the limits of all shared axes with its label in the figure.
    pub fn shared(mut self) -> Self {
        self.shared = true;
        self
    }
}

impl<L: Into<Label>> From<L> for Axis {
    fn from(label: L) -> Self {
        Self::new(label)
    }
}
