//! The part of a study that a folder holds.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// One of several equal parts of a study's points. It is written `I/N`, with I counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The most shards that a study can be cut into.
    pub const MAX: usize = 100_000;

    /// Part `index` of `count`, if there is such a part.
    pub fn new(index: usize, count: usize) -> Option<Shard> {
        (1 <= index && index <= count && count <= Self::MAX).then_some(Shard { index, count })
    }

    /// Which part it is, from 1.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number of parts.
    pub fn count(self) -> usize {
        self.count
    }

    /// Its points. They are consecutive, so the shards' tables join end to end.
    pub(crate) fn range(self, points: usize) -> std::ops::Range<usize> {
        let end = |index: usize| (points as u128 * index as u128 / self.count as u128) as usize;
        end(self.index - 1)..end(self.index)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        parts
            .and_then(|(index, count)| Shard::new(index.parse().ok()?, count.parse().ok()?))
            .ok_or(format!(
                "write I/N, with I from 1 to N and N at most {}, such as 2/8",
                Self::MAX
            ))
    }
}
