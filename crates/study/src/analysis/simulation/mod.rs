//! Runs in time: `trajectory` and `treatments`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
