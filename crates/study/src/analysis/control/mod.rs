//! Control: `thresholds` and `optimal-control`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
