//! Tests of the model language.

mod backends;
mod derivatives;
mod functions;
mod language;
mod laws;
