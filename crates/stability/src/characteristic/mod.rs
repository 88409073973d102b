//! The stability of an equilibrium whose equations read the past.
//!
//! A small disturbance obeys x′(t) = A x(t) + Σ Aₖ x(t − τₖ). It grows as exp(λt) where λ is a root of
//! the characteristic equation, det(λ − A − Σ Aₖ exp(−λτₖ)) = 0. A flow has roots without end, but only
//! a finite number to the right of any line. A map has the multipliers of the system that is enlarged
//! by its past values.

mod bound;
mod contour;
mod determinant;
mod roots;

use std::collections::BTreeMap;

use limiar_model::Dynamics;
use nalgebra::{Complex, DMatrix};

use crate::spectrum::{
    ACCURACY, Spectrum, balancing, blocks, eigenvalue_seconds, eigenvalues, modulus,
};
use roots::Finder;

/// The most work for the roots of one equilibrium.
const SECONDS: f64 = 10.0;
/// The most values in an enlarged map, whose multipliers then take about as long.
const ENLARGED: f64 = 850.0;

/// The slope of an equation by the value that a state had some time ago.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub row: usize,
    pub column: usize,
    pub lag: f64,
    pub slope: f64,
}

/// Equations, linearised.
#[derive(Clone, Debug)]
pub(crate) struct Characteristic {
    /// The slopes by the present states.
    pub present: DMatrix<f64>,
    pub past: Vec<Term>,
    pub dynamics: Dynamics,
}

/// The search for the roots of one equilibrium after another.
pub(crate) struct Pursuit {
    /// So many stable roots are wanted beside the unstable ones.
    spare: usize,
    /// The last roots of each loop of states, by its first state. They are the next guesses.
    guesses: BTreeMap<usize, Vec<Complex<f64>>>,
    /// The work for the last equilibrium.
    pub seconds: f64,
}

impl Pursuit {
    pub fn new(spare: usize) -> Self {
        Self {
            spare,
            guesses: BTreeMap::new(),
            seconds: 0.0,
        }
    }
}

/// eᶻ, with the same bits everywhere.
fn exp(z: Complex<f64>) -> Complex<f64> {
    let (sin, cos) = libm::sincos(z.im);
    Complex::new(cos, sin) * libm::exp(z.re)
}

impl Characteristic {
    /// What a disturbance with this eigenvalue was `lag` ago, for its value now.
    pub fn weight(&self, value: Complex<f64>, lag: f64) -> Complex<f64> {
        match self.dynamics {
            Dynamics::Map => value.powi(-lag as i32),
            _ => exp(-value * lag),
        }
    }

    /// Δ(λ) v, where Δ is the characteristic matrix.
    pub fn times(&self, value: Complex<f64>, vector: &[Complex<f64>]) -> Vec<Complex<f64>> {
        let mut product = Vec::from_iter(vector.iter().map(|z| value * z));
        for (column, z) in self.present.as_slice().chunks(vector.len()).zip(vector) {
            (product.iter_mut().zip(column)).for_each(|(sum, slope)| *sum -= slope * z);
        }
        for term in &self.past {
            product[term.row] -= term.slope * self.weight(value, term.lag) * vector[term.column];
        }
        product
    }

    /// Δ′(λ) v.
    pub fn slope_times(&self, value: Complex<f64>, vector: &[Complex<f64>]) -> Vec<Complex<f64>> {
        let mut product = vector.to_vec();
        for term in &self.past {
            let rate = match self.dynamics {
                Dynamics::Map => term.lag / value,
                _ => term.lag.into(),
            };
            product[term.row] +=
                term.slope * rate * self.weight(value, term.lag) * vector[term.column];
        }
        product
    }

    /// The equations whose eigenvectors are the left ones of these.
    pub fn transposed(&self) -> Self {
        let mirrored = |term: &Term| Term {
            row: term.column,
            column: term.row,
            ..*term
        };
        Self {
            present: self.present.transpose(),
            past: self.past.iter().map(mirrored).collect(),
            dynamics: self.dynamics,
        }
    }

    /// The same with one rate of invasion for each delayed loop of `absent` densities that only add to each
    /// other. The other roots of such a loop swing the densities below 0, and never lead (Perron and
    /// Frobenius). Its leading root crosses where that of the summed slopes does, whatever the delays.
    pub fn with_invasions(mut self, absent: &[bool]) -> Self {
        if !self.past.iter().any(|term| absent[term.row]) {
            return self;
        }
        let (is_map, mut kept) = (self.dynamics == Dynamics::Map, Vec::new());
        for mut states in blocks(&self.magnitudes()) {
            let Self {
                mut present, past, ..
            } = self.among(&states);
            let is_own = |k: usize| !is_map && k.is_multiple_of(states.len() + 1);
            let adds = (present.iter().enumerate()).all(|(k, &slope)| slope >= 0.0 || is_own(k))
                && past.iter().all(|term| term.slope > 0.0);
            if adds && !past.is_empty() && states.iter().all(|&i| absent[i]) {
                (past.iter()).for_each(|term| present[(term.row, term.column)] += term.slope);
                let rates = eigenvalues(&present)
                    .into_iter()
                    .flatten()
                    .map(|value| value.re);
                states.truncate(1);
                self.present[(states[0], states[0])] = rates.fold(f64::NAN, f64::max);
                (self.past).retain(|term| term.row != states[0]);
            }
            kept.extend(states);
        }
        kept.sort_unstable();
        self.among(&kept)
    }

    /// Every root that grows and the least stable of the others. It is empty if a slope is not finite,
    /// and unsure if a delay has no meaning or the roots could not be counted.
    pub fn spectrum(&self, pursuit: &mut Pursuit) -> Spectrum {
        if self.past.is_empty() {
            pursuit.seconds = eigenvalue_seconds(&self.present);
            return Spectrum::of(&self.present, self.dynamics, ACCURACY);
        }
        pursuit.seconds = 0.0;
        let is_map = self.dynamics == Dynamics::Map;
        let is_sound = |lag: f64| lag >= 0.0 && lag.is_finite() && (!is_map || lag.fract() == 0.0);
        if !self.past.iter().all(|term| is_sound(term.lag)) {
            return Spectrum::unsure(self.dynamics);
        }
        let slopes = self.past.iter().map(|term| &term.slope);
        if !slopes.chain(&self.present).all(|slope| slope.is_finite()) {
            return Spectrum::of(&DMatrix::default(), self.dynamics, ACCURACY);
        }
        let mut own = self.clone();
        for term in own.past.extract_if(.., |term| term.lag == 0.0) {
            own.present[(term.row, term.column)] += term.slope;
        }
        let found = match is_map {
            true => own.multipliers(pursuit),
            false => own.roots(pursuit),
        };
        found.unwrap_or_else(|| Spectrum::unsure(self.dynamics))
    }

    fn multipliers(&self, pursuit: &mut Pursuit) -> Option<Spectrum> {
        let n = self.present.nrows();
        let mut depths = vec![0.0; n];
        for term in &self.past {
            depths[term.column] = term.lag.max(depths[term.column]);
        }
        let added = Some(depths.iter().sum::<f64>()).filter(|&added| added <= ENLARGED)?;
        let size = n + added as usize;
        let mut matrix = self.present.clone().resize(size, size, 0.0);
        // Each state's past follows the present states, from one step ago to the earliest.
        let (mut firsts, mut next) = (Vec::new(), n);
        for (state, &depth) in depths.iter().enumerate() {
            firsts.push(next);
            for age in 0..depth as usize {
                matrix[(next, if age == 0 { state } else { next - 1 })] = 1.0;
                next += 1;
            }
        }
        for term in &self.past {
            matrix[(term.row, firsts[term.column] + term.lag as usize - 1)] += term.slope;
        }
        pursuit.seconds = eigenvalue_seconds(&matrix);
        let spectrum = Spectrum::of(&matrix, Dynamics::Map, ACCURACY);
        (!spectrum.values().is_empty()).then(|| spectrum.padded())
    }

    /// The determinant is a product over the loops of states that feed back on each other. One without
    /// a delay inside has plain eigenvalues.
    fn roots(&self, pursuit: &mut Pursuit) -> Option<Spectrum> {
        let (mut values, mut delayed) = (Vec::new(), Vec::new());
        for states in blocks(&self.magnitudes()) {
            let part = self.among(&states);
            if part.past.is_empty() {
                pursuit.seconds += eigenvalue_seconds(&part.present);
                values.extend(eigenvalues(&part.present)?);
            } else {
                delayed.push((states[0], part.balanced()));
            }
        }
        let sizes = delayed.iter().map(|(_, part)| part.size());
        let size = (sizes.chain(values.iter().map(|&value| modulus(value)))).fold(0.0, f64::max);
        let mut line = f64::NEG_INFINITY;
        for (first, part) in delayed {
            let mut finder = Finder::new(&part, SECONDS - pursuit.seconds);
            let guesses = pursuit.guesses.entry(first).or_default();
            let found = finder.rightmost(guesses, pursuit.spare, size);
            pursuit.seconds += finder.seconds();
            line = line.max(found?);
            for &root in guesses.iter() {
                values.push(root);
                values.extend((root.im > 0.0).then_some(root.conj()));
            }
        }
        Some(Spectrum::right_of(line, values, ACCURACY * size))
    }

    /// |A| + Σ |Aₖ|.
    pub fn magnitudes(&self) -> DMatrix<f64> {
        let mut sum = self.present.abs();
        (self.past.iter()).for_each(|term| sum[(term.row, term.column)] += term.slope.abs());
        sum
    }

    /// A rate that no unstable root exceeds.
    pub fn size(&self) -> f64 {
        let magnitudes = self.magnitudes();
        let sums = magnitudes.row_iter().map(|row| row.iter().sum());
        sums.fold(0.0, f64::max)
    }

    /// The part that joins some states, which are in rising order.
    pub fn among(&self, states: &[usize]) -> Self {
        let inside = |term: &Term| {
            Some(Term {
                row: states.binary_search(&term.row).ok()?,
                column: states.binary_search(&term.column).ok()?,
                ..*term
            })
        };
        let acting = self.past.iter().filter(|term| term.slope != 0.0);
        Self {
            present: self.present.select_rows(states).select_columns(states),
            past: acting.filter_map(inside).collect(),
            dynamics: self.dynamics,
        }
    }

    /// The same in units that make the rows and columns alike in size.
    pub fn balanced(mut self) -> Self {
        let units = balancing(&mut self.magnitudes());
        let n = units.len();
        self.present = DMatrix::from_fn(n, n, |i, j| self.present[(i, j)] * (units[j] / units[i]));
        (self.past.iter_mut()).for_each(|term| term.slope *= units[term.column] / units[term.row]);
        self
    }
}
