//! Counts of the points that failed or had something to say.

use serde::{Deserialize, Serialize};

use crate::words;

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
    pub points: usize,
    pub failures: Vec<Remark>,
    pub remarks: Vec<Remark>,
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
    pub fn failed(&self) -> usize {
        self.failures.iter().map(|failure| failure.points).sum()
    }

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
        let share = |remark: &Remark| {
            format!(
                "{} of {}",
                words::whole(remark.points),
                words::count(self.points, "point")
            )
        };
        let failure = |remark: &Remark| {
            let Remark {
                what,
                first,
                message,
                ..
            } = remark;
            match self.points {
                1 => format!("the run failed ({what}): {message}"),
                _ => format!(
                    "{} failed ({what}), first at {first}: {message}",
                    share(remark)
                ),
            }
        };
        let note = |remark: &Remark| match remark.points >= self.points {
            true => remark.what.clone(),
            false => format!(
                "{} ({}, first at {})",
                remark.what,
                share(remark),
                remark.first
            ),
        };
        let notes = self.remarks.iter().take(SHOWN).map(note);
        let more = (self.remarks.len() > SHOWN)
            .then(|| "further warnings are in manifest.json, under `tally`".to_owned());
        self.failures
            .iter()
            .map(failure)
            .chain(notes)
            .chain(more)
            .collect()
    }
}
