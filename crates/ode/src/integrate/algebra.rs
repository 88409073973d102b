//! Polynomials and weighted sums of terms.

use limiar_model::algebra::Operand;
pub use limiar_model::algebra::{Algebra, Term};

/// The polynomial with these coefficients, lowest first, at `x`.
pub fn polynomial<'a>(coefficients: &[Term<'a>], x: Term<'a>) -> Term<'a> {
    let highest_first = coefficients.iter().rev().copied();
    (highest_first.reduce(|sum, c| sum * x + c)).unwrap_or(x.algebra.number(0.0))
}

/// The coefficients of a polynomial's derivative.
pub fn slopes<'a>(coefficients: &[Term<'a>]) -> Vec<Term<'a>> {
    let powers = coefficients.iter().enumerate().skip(1);
    powers.map(|(k, &c)| c * k as f64).collect()
}

/// `start` + Σ weights\[j\] · columns\[j\]\[i\], leaving out weights of 0.
pub fn combine<'a>(
    start: impl Operand<'a>,
    weights: &[f64],
    columns: &[Vec<Term<'a>>],
    i: usize,
) -> Term<'a> {
    let algebra = columns[0][i].algebra;
    let terms = weights.iter().zip(columns).filter(|(w, _)| **w != 0.0);
    terms.fold(algebra.number(0.0), |sum, (&w, column)| sum + w * column[i]) + start
}
