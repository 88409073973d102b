//! `limiar describe`.

use limiar::model::Model;

/// A model's equations, parameters, equilibria and their stability, for the terminal.
pub fn describe(model: &Model) -> String {
    model.document().to_string()
}
