//! Limiar.
