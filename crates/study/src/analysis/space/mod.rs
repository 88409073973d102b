//! Space: `lattice` and `turing`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
