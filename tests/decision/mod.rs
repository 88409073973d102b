//! From counts to a decision: `fit`, `[uncertainty]` and `[optimise]`.

mod fit;
mod optimise;
mod uncertainty;
