//! Tests of the model language.

mod backends;
mod derivatives;
mod functions;
mod indices;
mod language;
mod laws;
