//! Counts of the points that failed or had something to say.

use limiar_table::words;
use serde::{Deserialize, Serialize};

use crate::columns::INCOMPLETE;

/// Different remarks past this many are not kept, and past `SHOWN` not shown.
const KEPT: usize = 200;
const SHOWN: usize = 8;

/// Something that happened at some points.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Remark {
    /// A status, or the text of a warning.
    pub what: String,
    pub points: usize,
    /// The keys of the first of those points, and its message if it failed.
    pub first: String,
    pub message: String,
}

/// The tallies of consecutive shards add up to that of a single run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// The number of points.
    pub points: usize,
    pub(super) failures: Vec<Remark>,
    pub(super) remarks: Vec<Remark>,
}

/// Counts `what` at some points. `first` gives the keys and the message of the first.
pub fn count(
    remarks: &mut Vec<Remark>,
    what: &str,
    points: usize,
    first: impl FnOnce() -> (String, String),
) {
    if let Some(known) = remarks.iter_mut().find(|remark| remark.what == what) {
        known.points += points;
    } else if remarks.len() < KEPT {
        let (first, message) = first();
        remarks.push(Remark {
            what: what.to_owned(),
            points,
            first,
            message,
        });
    }
}

impl Tally {
    /// The number of points that failed.
    pub fn failed(&self) -> usize {
        self.failures.iter().map(|failure| failure.points).sum()
    }

    /// Whether no point gave an answer, not even a part of one.
    pub fn has_no_answer(&self) -> bool {
        self.failed() == self.points
            && self
                .failures
                .iter()
                .all(|failure| failure.what != INCOMPLETE)
    }

    /// Adds the tally of the points that follow.
    pub fn add(&mut self, later: &Tally) {
        self.points += later.points;
        for (ours, theirs) in [
            (&mut self.failures, &later.failures),
            (&mut self.remarks, &later.remarks),
        ] {
            for remark in theirs {
                count(ours, &remark.what, remark.points, || {
                    (remark.first.clone(), remark.message.clone())
                });
            }
        }
    }

    /// A sentence for each kind of failure and each remark.
    pub fn warnings(&self) -> Vec<String> {
        let share = |remark: &Remark| words::share(remark.points, self.points, "point");
        let failure = |remark @ Remark { what, message, .. }: &Remark| match self.points {
            1 if what == INCOMPLETE => message.clone(),
            1 => format!("the run failed ({what}): {message}"),
            _ => format!(
                "{} failed ({what}), first at {}: {message}",
                share(remark),
                remark.first
            ),
        };
        let note = |remark @ Remark { what, first, .. }: &Remark| match remark.points >= self.points
        {
            true => what.clone(),
            false => format!("{what} ({}, first at {first})", share(remark)),
        };
        let notes = self.remarks.iter().take(SHOWN).map(note);
        let more = (self.remarks.len() > SHOWN)
            .then(|| "further warnings are in manifest.json, under `tally`".to_owned());
        let failures = self.failures.iter().map(failure);
        failures.chain(notes).chain(more).collect()
    }
}
