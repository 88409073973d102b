//! Campaigns: runs of treatments at consecutive scoutings.

use crate::{Rule, Schedule};

/// How a policy behaves after the transient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regime {
    /// Two campaigns or more start.
    Recurrent,
    /// There is no treatment.
    None,
    /// Every scouting treats.
    Continuous,
    /// There are treatments, but too few campaigns to time them.
    Sparse,
}

impl Regime {
    /// The word for the `regime` column.
    pub fn name(self) -> &'static str {
        match self {
            Regime::Recurrent => "recurrent",
            Regime::None => "none",
            Regime::Continuous => "continuous",
            Regime::Sparse => "sparse",
        }
    }
}

/// A tally of one rule after the transient, in constant memory.
///
/// Under a rule that [scouts](Campaigns::scouts), a treatment starts a campaign unless the
/// scouting before it treated too. Under any other rule each treatment is a campaign of one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Campaigns {
    /// The number of scoutings; 0 for a rule that does not scout.
    pub scoutings: u64,
    /// The number of treatments.
    pub treatments: u64,
    /// The number of campaigns that start.
    pub starts: u64,
    /// The time from the first start to the last.
    pub duration: f64,
    /// The treatments from the first start up to, and not including, the last.
    pub applied: u64,
}

impl Campaigns {
    /// Whether a rule scouts: it has both `every` and `when`.
    pub fn scouts(rule: &Rule) -> bool {
        matches!(rule.schedule, Schedule::Every(_)) && rule.when.is_some()
    }

    /// How the policy behaves.
    pub fn regime(&self) -> Regime {
        match (self.starts, self.treatments) {
            (2.., _) => Regime::Recurrent,
            (_, 0) => Regime::None,
            (_, treatments) if treatments == self.scoutings => Regime::Continuous,
            _ => Regime::Sparse,
        }
    }

    /// Δt, the mean time from one campaign's start to the next, if they recur.
    pub fn interval(&self) -> Option<f64> {
        self.per_gap(self.duration)
    }

    /// mₐ, the mean number of treatments in a campaign, if they recur.
    pub fn applications(&self) -> Option<f64> {
        self.per_gap(self.applied as f64)
    }

    fn per_gap(&self, total: f64) -> Option<f64> {
        (self.starts >= 2).then(|| total / (self.starts - 1) as f64)
    }
}
