//! The formulas that propose a step. What becomes of the proposal is the same for all of them.

mod explicit;
mod library;
mod rosenbrock;

pub use library::Library;

use super::algebra::Term;
use super::kernel::Frame;

/// A set of formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Rk4,
    DormandPrince,
    Rodas4,
    /// Formulas of `ode_solvers`, which run outside the graph.
    LibraryDopri5,
    LibraryDop853,
}

/// One state over a proposed step, with θ running from 0 to 1.
pub struct Curve<'a> {
    /// The interpolant's coefficients in θ, lowest first.
    pub coefficients: Vec<Term<'a>>,
    pub end: Term<'a>,
    /// The derivative by θ at the end.
    pub end_slope: Term<'a>,
    /// The mean over the step.
    pub mean: Term<'a>,
    /// Half the step and the rates at its two ends, where a parabola finds a turning point well
    /// enough.
    pub turn: Option<[Term<'a>; 3]>,
    /// The estimated error, and the time over which rounding errors of the rate add up in it.
    pub error: Option<(Term<'a>, Term<'a>)>,
}

/// A proposed step.
pub struct Trial<'a> {
    pub curves: Vec<Curve<'a>>,
    /// Whether the formulas apply.
    pub valid: Term<'a>,
}

impl Scheme {
    /// Proposes the step to `end`. Gives nothing if the model is too large for the scheme.
    pub fn propose<'a>(self, frame: &Frame<'a>, end: Term<'a>) -> Option<Trial<'a>> {
        let curves = match self {
            Scheme::Rk4 => explicit::rk4(frame, end),
            Scheme::DormandPrince => explicit::dormand_prince(frame, end),
            Scheme::Rodas4 => return rosenbrock::rodas4(frame, end),
            Scheme::LibraryDopri5 | Scheme::LibraryDop853 => library::curves(frame, end),
        };
        Some(Trial {
            curves,
            valid: frame.number(1.0),
        })
    }

    /// The degree of the interpolant.
    pub fn degree(self) -> usize {
        match self {
            Scheme::Rk4 | Scheme::Rodas4 => 3,
            Scheme::DormandPrince => 4,
            Scheme::LibraryDopri5 | Scheme::LibraryDop853 => super::rows::DEGREE,
        }
    }
}

/// The cubic in θ with these values and slopes at 0 and 1.
pub fn hermite<'a>(values: [Term<'a>; 2], slopes: [Term<'a>; 2]) -> Vec<Term<'a>> {
    let rise = values[1] - values[0];
    let (first, second) = (rise - slopes[0], slopes[1] - rise);
    let cubic = second - first;
    vec![values[0], slopes[0], first - cubic, cubic]
}

/// A cubic plus `bulge` θ²(1 − θ)², which leaves its values and slopes at the ends alone.
pub fn bulged<'a>(cubic: &[Term<'a>], bulge: Term<'a>) -> Vec<Term<'a>> {
    let (square, cube) = (cubic[2] + bulge, cubic[3] - 2.0 * bulge);
    vec![cubic[0], cubic[1], square, cube, bulge]
}

/// The mean of a polynomial from 0 to `x`.
pub fn mean<'a>(coefficients: &[Term<'a>], x: Term<'a>) -> Term<'a> {
    let scaled = |(k, &c): (usize, &Term<'a>)| c * (1.0 / (k + 1) as f64);
    let integral: Vec<Term> = coefficients.iter().enumerate().map(scaled).collect();
    super::algebra::polynomial(&integral, x)
}
