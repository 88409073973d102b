//! From counts to a decision: `fit`, `[uncertainty]` and `[optimise]`.

mod optimise;
mod uncertainty;
