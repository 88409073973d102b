//! Where a model settles: `equilibria`, `bifurcations`, `cycle` and `sensitivity`.

use super::Kind;

pub const KINDS: &[Kind] = &[];
