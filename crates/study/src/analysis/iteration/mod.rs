//! Long-run behaviour: `orbit`, `lyapunov` and `basins`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
