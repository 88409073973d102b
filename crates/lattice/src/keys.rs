//! The keys of `[space]`, `[move]` and `sample`.

use limiar_model::document::{Key, Shape};
use limiar_model::keys;

/// The keys of `[space]`.
pub const SPACE_KEYS: &[Key] = keys! {
    /// The number of rows and of columns, such as `[55, 55]`. One number gives a square.
    required "size": Shape::List(&Shape::Formula);
    /// 4 (von Neumann, the default) or 8 (Moore).
    optional "neighbours": Shape::Formula;
    /// What would leave the lattice stays at its site (`reflecting`, the default), is lost (`absorbing`) or enters on
    /// the other side (`periodic`).
    optional "edge": Shape::Choice(&["reflecting", "absorbing", "periodic"]);
    /// For a flow, the time that the local dynamics run in each step (default 1).
    optional "move_every": Shape::Formula;
};

/// The keys of one state's entry in `[move]`.
pub const MOVE_KEYS: &[Key] = keys! {
    /// The fraction that leaves a site, shared equally among its neighbours. It may depend on the site's states.
    optional "spread": Shape::Formula;
    /// The fraction that the wind carries to the row before.
    optional "north": Shape::Formula;
    /// The fraction that the wind carries to the next row.
    optional "south": Shape::Formula;
    /// The fraction that the wind carries to the column before.
    optional "west": Shape::Formula;
    /// The fraction that the wind carries to the next column.
    optional "east": Shape::Formula;
    /// A signal. The state is shared among a site and its neighbours in proportion to it.
    optional "toward": Shape::Formula;
    /// A signal. The state leaves a site mostly for the neighbours that have less of it.
    optional "away": Shape::Formula;
};

/// The keys of the `sample` of a rule or a held value.
pub const SAMPLE_KEYS: &[Key] = keys! {
    /// The share of the sites, of the lattice or of each block, that is drawn anew each time (default 1).
    optional "share": Shape::Formula;
    /// The side of the blocks that decide together, or their rows and columns. Without it each drawn site decides
    /// alone.
    optional "block": Shape::List(&Shape::Formula);
    /// The share of a block's drawn sites at which the condition must hold (default: any one site).
    optional "quorum": Shape::Formula;
};
