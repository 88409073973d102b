//! Numbers in the messages of failures.

use limiar_model::significant;

/// A number to seven significant digits, for a message.
pub fn short(x: f64) -> String {
    let rounded = significant(x, 7);
    match rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        true => format!("{rounded}"),
        false => format!("{rounded:e}"),
    }
}
