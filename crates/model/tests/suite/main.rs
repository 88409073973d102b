//! Tests of the model language.

mod backends;
mod functions;
