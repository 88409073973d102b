//! Parameters from data: `fit`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
