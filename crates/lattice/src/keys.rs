//! The keys of `[space]`, `[move]` and `sample`.

use limiar_model::document::{Key, Shape};

/// The keys of `[space]`.
pub const SPACE_KEYS: &[Key] = &[
    Key::required(
        "size",
        Shape::List(&Shape::Formula),
        "The number of rows and of columns, such as `[55, 55]`. One number gives a square.",
    ),
    Key::optional(
        "neighbours",
        Shape::Formula,
        "4 (von Neumann, the default) or 8 (Moore).",
    ),
    Key::optional(
        "edge",
        Shape::Choice(&["reflecting", "absorbing", "periodic"]),
        "What would leave the lattice stays at its site (`reflecting`, the default), is lost (`absorbing`) or enters on the other side (`periodic`).",
    ),
    Key::optional(
        "move_every",
        Shape::Formula,
        "For a flow, the time that the local dynamics run in each step (default 1).",
    ),
];

/// The keys of one state's entry in `[move]`.
pub const MOVE_KEYS: &[Key] = &[
    Key::optional(
        "spread",
        Shape::Formula,
        "The fraction that leaves a site, shared equally among its neighbours. It may depend on the site's states.",
    ),
    Key::optional(
        "north",
        Shape::Formula,
        "The fraction that the wind carries to the row before.",
    ),
    Key::optional(
        "south",
        Shape::Formula,
        "The fraction that the wind carries to the next row.",
    ),
    Key::optional(
        "west",
        Shape::Formula,
        "The fraction that the wind carries to the column before.",
    ),
    Key::optional(
        "east",
        Shape::Formula,
        "The fraction that the wind carries to the next column.",
    ),
    Key::optional(
        "toward",
        Shape::Formula,
        "A signal. The state is shared among a site and its neighbours in proportion to it.",
    ),
    Key::optional(
        "away",
        Shape::Formula,
        "A signal. The state leaves a site mostly for the neighbours that have less of it.",
    ),
];

/// The keys of the `sample` of a rule or a held value.
pub const SAMPLE_KEYS: &[Key] = &[
    Key::optional(
        "share",
        Shape::Formula,
        "The share of the sites, of the lattice or of each block, that is drawn anew each time (default 1).",
    ),
    Key::optional(
        "block",
        Shape::List(&Shape::Formula),
        "The side of the blocks that decide together, or their rows and columns. Without it each drawn site decides alone.",
    ),
    Key::optional(
        "quorum",
        Shape::Formula,
        "The share of a block's drawn sites at which the condition must hold (default: any one site).",
    ),
];
