//! The points of a curve at which a flow's bifurcation changes its nature.

use nalgebra::Complex;

use super::locus::{Locus, inner};
use crate::BifurcationKind::{Fold, Hopf};
use crate::continuation::{Curve, Sample, Trace, zero};
use crate::linear::along;
use crate::normal_form::{Onset, eigenvector};
use crate::spectrum::modulus;

/// A test that keeps this share of its size at its supposed zero has passed through a pole.
const POLE: f64 = 1e-3;
/// A test within this share of its terms is 0 but for rounding.
const NOISE: f64 = 1e-9;

/// A point in two parameters at which curves of bifurcations meet or change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpecialKind {
    /// A curve of Hopf points ends on one of folds, as its frequency falls to 0.
    BogdanovTakens,
    /// Two folds meet and vanish, and with them the alternative equilibria between.
    Cusp,
    /// A Hopf point changes between supercritical and subcritical.
    Bautin,
}

impl SpecialKind {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::BogdanovTakens => "bogdanov-takens",
            Self::Cusp => "cusp",
            Self::Bautin => "bautin",
        }
    }
}

/// The tests at one solution.
struct Tests {
    values: Vec<(SpecialKind, f64)>,
    /// Those of a fold's null vectors, whose signs must carry on to the next solution.
    duals: [Vec<Complex<f64>>; 2],
}

impl Locus<'_> {
    fn tests(&mut self, point: &[f64], before: Option<&Tests>) -> Option<Tests> {
        let (null, equation, value) = (
            self.null(point)?,
            self.equation(point),
            self.eigenvalue(point),
        );
        let state = self.unpack(point).0.swap_remove(0);
        let sizes = Vec::from_iter(
            (state.iter().zip(self.orbits.floors)).map(|(x, floor)| x.abs() + floor),
        );
        let (mut vectors, mut duals) = ([null.right, null.left], null.duals);
        for (k, old) in before.iter().flat_map(|old| old.duals.iter().enumerate()) {
            if inner(old, &vectors[k]).re < 0.0 {
                (vectors[k].iter_mut().chain(&mut duals[k])).for_each(|z| *z = -*z);
            }
        }
        let mut onset = Onset {
            field: &mut self.orbits.field,
            state: &state,
            period: 1,
            equation: &equation,
            scales: &sizes,
        };
        if self.kind == Hopf {
            let mode = eigenvector(&equation, value, &sizes, 0)?;
            let values = vec![(SpecialKind::Bautin, onset.criticality(value, &mode)?.1)];
            return Some(Tests { values, duals });
        }
        // A second root is 0 where w·Δ′v is, and the fold has no curvature where w·B(v, v) is.
        let [right, left] = &vectors;
        let whole = onset.with_past(right, value);
        let test = |vector: Vec<Complex<f64>>| {
            let terms: f64 = left.iter().zip(&vector).map(|(a, b)| modulus(a * b)).sum();
            Some(inner(left, &vector).re)
                .filter(|sum| sum.abs() > NOISE * terms)
                .unwrap_or(0.0)
        };
        let values = vec![
            (
                SpecialKind::BogdanovTakens,
                test(equation.slope_times(value, right)),
            ),
            (SpecialKind::Cusp, test(onset.form(&[&whole, &whole]))),
        ];
        Some(Tests { values, duals })
    }

    /// Each special point of a trace, with the sample before it.
    pub fn special(
        &mut self,
        trace: &Trace,
        tolerance: f64,
    ) -> Vec<(usize, SpecialKind, Vec<f64>)> {
        let mut found = Vec::new();
        if self.orbits.field.system.is_map() || !matches!(self.kind, Fold | Hopf) {
            return found;
        }
        let (mut before, mut signs) = (None::<Tests>, [0.0_f64; 2]);
        for (index, to) in trace.samples.iter().enumerate() {
            let Some(tests) = self.tests(&to.point, before.as_ref()) else {
                (before, signs) = (None, [0.0; 2]);
                continue;
            };
            for (k, &(kind, value)) in tests
                .values
                .iter()
                .enumerate()
                .filter(|test| test.1.1 != 0.0)
            {
                if let Some(before) = before.as_ref().filter(|_| signs[k] * value < 0.0) {
                    let ends = [&trace.samples[index - 1], to];
                    let point = self.locate(ends, before, k, tolerance).filter(|(_, rest)| {
                        rest.abs() <= POLE * value.abs().max(before.values[k].1.abs())
                    });
                    found.extend(point.map(|(point, _)| (index - 1, kind, point)));
                }
                signs[k] = value.signum();
            }
            before = Some(tests);
        }
        found
    }

    /// Where test `k` changes sign in a step, and its value there.
    fn locate(
        &mut self,
        [from, to]: [&Sample; 2],
        before: &Tests,
        k: usize,
        tolerance: f64,
    ) -> Option<(Vec<f64>, f64)> {
        let (scales, chord) = (
            self.scales(&from.point),
            along(&to.point, -1.0, &from.point),
        );
        let mut at = |share: f64| {
            let point =
                Sample::correct(self, &from.towards(to, share, &scales), &chord, tolerance)?.point;
            let value = self.tests(&point, Some(before))?.values[k].1;
            Some((point, value))
        };
        let share = match before.values[k].1 {
            0.0 => 0.0,
            _ => zero(&mut |share| at(share).map_or(f64::NAN, |found| found.1))?,
        };
        at(share)
    }
}
