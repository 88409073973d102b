//! Whether the oscillation that is born at a bifurcation is stable.

use nalgebra::{Complex, DMatrix};

use crate::characteristic::Characteristic;
use crate::linear::Factors;
use crate::spectrum::modulus;
use crate::system::Field;

type Vector = Vec<Complex<f64>>;

/// The relative error of a coefficient's terms, which is that of the bifurcation's place.
const TERM_ERROR: f64 = 1e-8;
/// A power of a multiplier this close to 1 is a resonance, to the same accuracy.
const RESONANCE: f64 = 1e-7;

/// How an oscillation begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criticality {
    /// A small stable oscillation grows on the side where the branch is unstable.
    Supercritical,
    /// An unstable oscillation shrinks onto the stable branch; beyond it the state jumps away.
    Subcritical,
    /// Terms up to third order do not decide: their coefficient is 0, or there is a resonance.
    Degenerate,
}

impl Criticality {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Supercritical => "supercritical",
            Self::Subcritical => "subcritical",
            Self::Degenerate => "degenerate",
        }
    }
}

/// The characteristic matrix, λ I − A without delays, as a real matrix of twice the size.
pub(crate) struct Resolvent(Factors);

impl Resolvent {
    pub fn new(equation: &Characteristic, shift: Complex<f64>, scales: &[f64]) -> Option<Self> {
        let (n, matrix) = (scales.len(), &equation.present);
        let mut real = DMatrix::from_fn(2 * n, 2 * n, |i, j| {
            let diagonal = f64::from(i % n == j % n);
            match (i < n, j < n) {
                (true, false) => -shift.im * diagonal,
                (false, true) => shift.im * diagonal,
                _ => shift.re * diagonal - matrix[(i % n, j % n)],
            }
        });
        for term in &equation.past {
            let (i, j) = (term.row, term.column);
            let element = term.slope * equation.weight(shift, term.lag);
            real[(i, j)] -= element.re;
            real[(i + n, j + n)] -= element.re;
            real[(i, j + n)] += element.im;
            real[(i + n, j)] -= element.im;
        }
        Factors::new(real, &scales.repeat(2)).map(Self)
    }

    pub fn solve(&self, right: &[Complex<f64>]) -> Option<Vector> {
        let solution = self.0.solve(&parts(right).concat())?;
        let (re, im) = solution.split_at(right.len());
        let pairs = re.iter().zip(im);
        Some(pairs.map(|(&re, &im)| Complex::new(re, im)).collect())
    }
}

fn parts(vector: &[Complex<f64>]) -> [Vec<f64>; 2] {
    [
        vector.iter().map(|z| z.re).collect(),
        vector.iter().map(|z| z.im).collect(),
    ]
}

/// An eigenvector by inverse iteration, scaled so that its largest element is its scale. Where
/// an eigenvalue is multiple, different values of `draw` give different vectors.
pub(crate) fn eigenvector(
    equation: &Characteristic,
    value: Complex<f64>,
    scales: &[f64],
    draw: u64,
) -> Option<Vector> {
    let n = scales.len();
    let own = equation.past.iter().filter(|term| term.row == term.column);
    let diagonal = (0..n)
        .map(|i| equation.present[(i, i)])
        .chain(own.map(|term| term.slope));
    let largest = diagonal.map(f64::abs).fold(0.0, f64::max);
    let nudge = match modulus(value) {
        0.0 => 1e-13 * largest + 1e-100,
        size => 1e-10 * size,
    };
    let resolvent = Resolvent::new(equation, value + nudge, scales)?;
    let start = |i: usize| limiar_model::random::uniform(draw, &[i as u64]) - 0.5;
    let mut vector: Vector = (0..n).map(|i| (start(i) * scales[i]).into()).collect();
    for _ in 0..3 {
        vector = resolvent.solve(&vector)?;
        let scaled = vector.iter().zip(scales).map(|(z, scale)| z / scale);
        let peak = scaled.max_by(|a, b| modulus(*a).total_cmp(&modulus(*b)))?;
        let size = modulus(peak);
        vector
            .iter_mut()
            .for_each(|z| *z = *z / size * (peak / size).conj());
    }
    Some(vector)
}

/// The point of a Hopf, flip or Neimark–Sacker bifurcation.
pub(crate) struct Onset<'a, 'b> {
    pub field: &'a mut Field<'b>,
    pub state: &'a [f64],
    /// The number of times that a map is composed.
    pub period: usize,
    pub equation: &'a Characteristic,
    pub scales: &'a [f64],
}

impl Onset<'_, '_> {
    /// A disturbance with this eigenvalue, followed by the earlier values of it that the equations read.
    pub fn with_past(&mut self, now: &[Complex<f64>], value: Complex<f64>) -> Vector {
        let delays = self.field.delays().into_iter();
        let past = delays.map(|(state, lag)| now[state] * self.equation.weight(value, lag));
        now.iter().copied().chain(past).collect()
    }

    /// The second derivative along two complex directions, or the third along three.
    pub fn form(&mut self, directions: &[&[Complex<f64>]]) -> Vector {
        let parts: Vec<[Vec<f64>; 2]> = directions.iter().map(|d| parts(d)).collect();
        let mut sum = vec![Complex::default(); self.state.len()];
        for choice in 0..1_usize << parts.len() {
            let along = [0, 1, parts.len() - 1].map(|k| &parts[k][choice >> k & 1][..]);
            let values = &self.field.curvature(self.state, self.period, along)[parts.len() - 2];
            let unit = Complex::<f64>::i().powu(choice.count_ones());
            sum.iter_mut()
                .zip(values)
                .for_each(|(total, value)| *total += unit * value);
        }
        sum
    }

    /// The criticality and the first Lyapunov coefficient (Kuznetsov, Elements of Applied
    /// Bifurcation Theory, chapter 5). With A q = λ q, Aᵀ p = λ p, |q| = 1 and p·q = 1,
    ///
    /// c = p·[C(q, q, q̄) + 2 B(q, (ρ − A)⁻¹ B(q, q̄)) + B(q̄, (λ₂ − A)⁻¹ B(q, q))] / 2.
    ///
    /// A flow has ρ = 0, λ₂ = 2λ and the coefficient Re c / ω; a map has ρ = 1, λ₂ = λ² and
    /// Re(c/λ). Negative is supercritical in every case.
    ///
    /// With delays, the characteristic matrix Δ(λ) stands for λ − A, each vector brings its past to B and
    /// C, and p·Δ′(λ) q = 1.
    pub fn criticality(
        &mut self,
        value: Complex<f64>,
        q: &[Complex<f64>],
    ) -> Option<(Criticality, f64)> {
        let is_map = self.field.system.is_map();
        let inverse: Vec<f64> = self.scales.iter().map(|scale| 1.0 / scale).collect();
        let p = eigenvector(&self.equation.transposed(), value, &inverse, 0)?;
        let project =
            |v: &[Complex<f64>]| p.iter().zip(v).map(|(p, v)| p * v).sum::<Complex<f64>>();
        let overlap = project(&self.equation.slope_times(value, q));
        let length: f64 = q.iter().map(|z| z.norm_sqr()).sum();
        let q = &self.with_past(q, value)[..];
        let conjugate: Vector = q.iter().map(|z| z.conj()).collect();
        let (rest, twice, unit) = match is_map {
            true => (1.0, value * value, value),
            false => (0.0, 2.0 * value, value.im.into()),
        };
        let mean = Resolvent::new(self.equation, rest.into(), self.scales)?
            .solve(&self.form(&[q, &conjugate]))?;
        let harmonic =
            Resolvent::new(self.equation, twice, self.scales)?.solve(&self.form(&[q, q]))?;
        let mean = self.with_past(&mean, rest.into());
        let harmonic = self.with_past(&harmonic, twice);
        let terms = [
            0.5 * project(&self.form(&[q, q, &conjugate])),
            project(&self.form(&[q, &mean])),
            0.5 * project(&self.form(&[&conjugate, &harmonic])),
        ]
        .map(|term| term / overlap / unit);
        let coefficient: f64 = terms.iter().map(|term| term.re).sum();
        let noise = 1e-12 + TERM_ERROR * terms.iter().map(|&term| modulus(term)).sum::<f64>();
        let is_root = |k: u32| modulus(value.powu(k) - 1.0) < RESONANCE;
        let resonates = is_map && value.im != 0.0 && (is_root(3) || is_root(4));
        let criticality = match coefficient {
            _ if !coefficient.is_finite() => return None,
            _ if coefficient.abs() <= noise => return Some((Criticality::Degenerate, 0.0)),
            _ if resonates => Criticality::Degenerate,
            ..0.0 => Criticality::Supercritical,
            _ => Criticality::Subcritical,
        };
        Some((criticality, coefficient / length))
    }
}
