//! Eigenvalues, and what they say about stability.

use limiar_model::Dynamics;
use nalgebra::{Complex, DMatrix, Schur};

/// The relative error allowed for in a Jacobian.
pub(crate) const ACCURACY: f64 = 1e-13;
/// Rounding splits a double eigenvalue by this share: the square root of its error.
pub(crate) const SPLIT: f64 = 1e-7;

/// The eigenvalues of a real square matrix, in no order; nothing if it is not finite.
///
/// The matrix is split into the blocks of states that feed back on each other, so an absent
/// species' rate of invasion is exact. Each block is balanced (Parlett and Reinsch, 1969) and
/// brought to Schur form.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    if !matrix.as_slice().iter().all(|a| a.is_finite()) {
        return None;
    }
    let mut values = Vec::with_capacity(matrix.nrows());
    for block in blocks(matrix) {
        match block[..] {
            [i] => values.push(Complex::new(matrix[(i, i)], 0.0)),
            [i, j] => values.extend(pair(matrix, i, j)),
            _ => {
                let size = block.len();
                let mut part = DMatrix::from_fn(size, size, |i, j| matrix[(block[i], block[j])]);
                balancing(&mut part);
                let form = schur(part)?;
                let mut i = 0;
                while i < size {
                    if i + 1 < size && form[(i + 1, i)] != 0.0 {
                        values.extend(pair(&form, i, i + 1));
                        i += 2;
                    } else {
                        values.push(Complex::new(form[(i, i)], 0.0));
                        i += 1;
                    }
                }
            }
        }
    }
    let is_finite = values.iter().all(|v| modulus(*v).is_finite());
    is_finite.then_some(values)
}

/// The seconds that [`eigenvalues`] takes: a part for each element, and one for the cube of each
/// block's size.
pub(crate) fn eigenvalue_seconds(matrix: &DMatrix<f64>) -> f64 {
    const SECONDS: [f64; 2] = [1e-8, 1.5e-8];
    let cubes = blocks(matrix)
        .into_iter()
        .map(|block| (block.len() as f64).powi(3));
    SECONDS[0] * matrix.len() as f64 + SECONDS[1] * cubes.sum::<f64>()
}

/// |z|, with the same bits everywhere.
pub fn modulus(z: Complex<f64>) -> f64 {
    libm::hypot(z.re, z.im)
}

/// The strongly connected components of the matrix's graph.
pub(crate) fn blocks(matrix: &DMatrix<f64>) -> Vec<Vec<usize>> {
    let n = matrix.nrows();
    // Warshall's closure, on rows of bits.
    let words = n.div_ceil(64);
    let mut paths = vec![0_u64; n * words];
    let reaches =
        |paths: &[u64], i: usize, j: usize| paths[i * words + j / 64] >> (j % 64) & 1 == 1;
    for i in 0..n {
        (0..n).for_each(|j| {
            paths[i * words + j / 64] |= u64::from(matrix[(j, i)] != 0.0) << (j % 64)
        });
    }
    for k in 0..n {
        for i in 0..n {
            if reaches(&paths, i, k) {
                (0..words).for_each(|w| paths[i * words + w] |= paths[k * words + w]);
            }
        }
    }
    let joined = |i: usize, j: usize| i == j || (reaches(&paths, i, j) && reaches(&paths, j, i));
    (0..n)
        .filter(|&i| !(0..i).any(|j| joined(i, j)))
        .map(|i| (i..n).filter(|&j| joined(i, j)).collect())
        .collect()
}

/// The eigenvalues of rows and columns `i` and `j`, the smaller one without cancellation.
fn pair(matrix: &DMatrix<f64>, i: usize, j: usize) -> [Complex<f64>; 2] {
    let (a, d) = (matrix[(i, i)], matrix[(j, j)]);
    let coupling = matrix[(i, j)] * matrix[(j, i)];
    let (mean, half) = (0.5 * (a + d), 0.5 * (a - d));
    let discriminant = half * half + coupling;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        return [Complex::new(mean, root), Complex::new(mean, -root)];
    }
    let large = mean + root.copysign(mean);
    let small = match root < 0.5 * mean.abs() || large == 0.0 {
        true => mean - root.copysign(mean),
        false => (a * d - coupling) / large,
    };
    [Complex::new(large, 0.0), Complex::new(small, 0.0)]
}

/// Changes the unit of each unknown by a power of 2, so that its row and its column are alike in size.
/// Returns those units.
pub(crate) fn balancing(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let n = matrix.nrows();
    let mut units = vec![1.0; n];
    for _ in 0..50 {
        let mut changed = false;
        for i in 0..n {
            let others = (0..n).filter(|&j| j != i);
            let column: f64 = others.clone().map(|j| matrix[(j, i)].abs()).sum();
            let row: f64 = others.clone().map(|j| matrix[(i, j)].abs()).sum();
            let exponent = (libm::frexp(row).1 - libm::frexp(column).1) / 2;
            let factor = libm::ldexp(1.0, exponent);
            if column * factor + row / factor < 0.95 * (column + row) {
                changed = true;
                units[i] *= factor;
                for j in others {
                    matrix[(j, i)] *= factor;
                    matrix[(i, j)] /= factor;
                }
            }
        }
        if !changed {
            break;
        }
    }
    units
}

/// nalgebra's QR iteration has no exceptional shifts, and stalls on cyclic matrices such as
/// Leslie's. A reflection changes its path and keeps the eigenvalues.
fn schur(mut matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let n = matrix.nrows();
    for attempt in 0..8 {
        let tolerance = f64::EPSILON * f64::from(1 << attempt);
        if let Some(schur) = Schur::try_new(matrix.clone(), tolerance, 40 * n) {
            return Some(schur.unpack().1);
        }
        let draw = |i| limiar_model::random::uniform(attempt as u64, &[i as u64]) - 0.5;
        let normal: Vec<f64> = (0..n).map(draw).collect();
        let square: f64 = normal.iter().map(|v| v * v).sum();
        let mirror = DMatrix::from_fn(n, n, |i, j| {
            f64::from(i == j) - 2.0 * normal[i] * normal[j] / square
        });
        matrix = product(&mirror, &product(&matrix, &mirror));
    }
    None
}

/// A B. nalgebra's own product fuses multiplications on some processors, which changes the bits.
pub fn product(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(a.nrows(), b.ncols(), |i, j| {
        (0..a.ncols()).map(|k| a[(i, k)] * b[(k, j)]).sum()
    })
}

/// The type of an equilibrium, by its eigenvalues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Every disturbance decays, and every eigenvalue is real.
    StableNode,
    /// Every disturbance decays, and some rotate.
    StableFocus,
    /// Every disturbance grows, and every eigenvalue is real.
    UnstableNode,
    /// Every disturbance grows, and some rotate.
    UnstableFocus,
    /// Some disturbances grow and the others decay; every eigenvalue is real.
    Saddle,
    /// A saddle at which some disturbances rotate.
    SaddleFocus,
    /// No disturbance grows, and those that do not decay rotate.
    Centre,
    /// Any other case with an eigenvalue on the border of stability.
    NonHyperbolic,
    /// The equations have no finite derivative here.
    NonSmooth,
    /// The roots of a model with delays could not be counted.
    Unknown,
}

impl Kind {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Kind::StableNode => "stable-node",
            Kind::StableFocus => "stable-focus",
            Kind::UnstableNode => "unstable-node",
            Kind::UnstableFocus => "unstable-focus",
            Kind::Saddle => "saddle",
            Kind::SaddleFocus => "saddle-focus",
            Kind::Centre => "centre",
            Kind::NonHyperbolic => "non-hyperbolic",
            Kind::NonSmooth => "non-smooth",
            Kind::Unknown => "unknown",
        }
    }
}

/// The eigenvalues of a flow's equilibrium, or the multipliers of a map's or of a cycle, from the
/// least stable to the most.
///
/// A flow with delays has the roots of its characteristic equation, which are without end. It lists all
/// that lie to the right of some line in the stable half of the plane.
#[derive(Clone, Debug)]
pub struct Spectrum {
    values: Vec<Complex<f64>>,
    /// Continuous along a branch, and positive where a disturbance grows: Re λ, or about ln |μ|.
    pub(crate) growth: Vec<f64>,
    /// Growth within this of 0 has no sign.
    pub(crate) noise: f64,
    pub(crate) dynamics: Dynamics,
    /// With delays, the number of values changes along a branch. This growth rate stands for the others.
    beyond: f64,
    extent: Extent,
}

/// How much of a spectrum is listed.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Extent {
    Whole,
    Rightmost,
    Unsure,
}

impl Spectrum {
    /// The spectrum of a Jacobian whose elements have the relative error `accuracy`. It is empty
    /// if the Jacobian is not finite.
    pub fn of(jacobian: &DMatrix<f64>, dynamics: Dynamics, accuracy: f64) -> Self {
        let values = eigenvalues(jacobian).unwrap_or_default();
        let largest = values.iter().map(|v| modulus(*v)).fold(0.0, f64::max);
        let noise = match dynamics {
            Dynamics::Map => (accuracy * largest.max(1.0)).min(1.0),
            _ => accuracy * largest,
        };
        Self::sorted(values, dynamics, noise)
    }

    fn sorted(mut values: Vec<Complex<f64>>, dynamics: Dynamics, noise: f64) -> Self {
        let growth = |value: &Complex<f64>| match dynamics {
            Dynamics::Map => 2.0 * (modulus(*value) - 1.0) / (modulus(*value) + 1.0),
            _ => value.re,
        };
        values.sort_by(|a, b| {
            (growth(b).total_cmp(&growth(a)))
                .then(b.im.abs().total_cmp(&a.im.abs()))
                .then(b.re.total_cmp(&a.re))
                .then(b.im.total_cmp(&a.im))
        });
        Self {
            growth: values.iter().map(growth).collect(),
            noise,
            values,
            dynamics,
            beyond: 0.0,
            extent: Extent::Whole,
        }
    }

    /// Those of a flow's roots that lie to the right of a line, which is at −∞ if they are all there.
    pub(crate) fn right_of(line: f64, mut roots: Vec<Complex<f64>>, noise: f64) -> Self {
        roots.retain(|root| root.re >= line);
        let listed = Self::sorted(roots, Dynamics::Flow, noise);
        match line.is_finite() {
            true => Self {
                beyond: line,
                extent: Extent::Rightmost,
                ..listed
            },
            false => listed.padded(),
        }
    }

    /// The same, where a longer delay would have further values, all of them stable.
    pub(crate) fn padded(self) -> Self {
        let fastest = self.growth.iter().fold(0.0, |a, b| b.abs().max(a));
        Self {
            beyond: -fastest,
            ..self
        }
    }

    pub(crate) fn unsure(dynamics: Dynamics) -> Self {
        Self {
            extent: Extent::Unsure,
            ..Self::sorted(Vec::new(), dynamics, 0.0)
        }
    }

    /// False if the roots of a model with delays could not be counted. None are then listed, and nothing
    /// is known of the stability.
    pub fn is_sure(&self) -> bool {
        self.extent != Extent::Unsure
    }

    /// The eigenvalues; of a complex pair, the upper one first.
    pub fn values(&self) -> &[Complex<f64>] {
        &self.values
    }

    /// Whether every small disturbance decays.
    pub fn is_stable(&self) -> bool {
        !self.values.is_empty() && (0..self.values.len()).all(|k| self.sign(k) < 0)
    }

    /// The number of directions in which disturbances grow.
    pub fn unstable(&self) -> usize {
        (0..self.values.len()).filter(|&k| self.sign(k) > 0).count()
    }

    /// The type of an equilibrium with this spectrum.
    pub fn kind(&self) -> Kind {
        let (n, unstable) = (self.values.len(), self.unstable());
        let rotates = |k: usize| {
            let value = self.values[k];
            value.im.abs() > self.noise.max(SPLIT * value.re.abs())
        };
        let mut neutral = (0..n).filter(|&k| self.sign(k) == 0).peekable();
        if neutral.peek().is_some() {
            return match unstable == 0 && neutral.all(rotates) {
                true => Kind::Centre,
                false => Kind::NonHyperbolic,
            };
        }
        // Of roots without end, some always decay and rotate. Those that are seen in a run decide.
        let is_whole = self.extent == Extent::Whole;
        let seen = if is_whole { n } else { unstable.max(1).min(n) };
        match (unstable, (0..seen).any(rotates)) {
            _ if !self.is_sure() => Kind::Unknown,
            _ if n == 0 => Kind::NonSmooth,
            (0, false) => Kind::StableNode,
            (0, true) => Kind::StableFocus,
            (_, false) if is_whole && unstable == n => Kind::UnstableNode,
            (_, true) if is_whole && unstable == n => Kind::UnstableFocus,
            (_, false) => Kind::Saddle,
            (_, true) => Kind::SaddleFocus,
        }
    }

    /// 1 if the `k`th direction grows, −1 if it decays, and 0 if that cannot be told.
    pub(crate) fn sign(&self, k: usize) -> i8 {
        i8::from(self.rate(k) > self.noise) - i8::from(self.rate(k) < -self.noise)
    }

    /// The `k`th growth rate. Without delays, it is 0 if there is none.
    pub(crate) fn rate(&self, k: usize) -> f64 {
        self.growth.get(k).copied().unwrap_or(self.beyond)
    }

    /// Sets to 0 each growth rate that is below `share` of its size at a neighbouring solution.
    pub(crate) fn round_off(&mut self, neighbour: &Spectrum, share: f64) {
        for (growth, beside) in self.growth.iter_mut().zip(&neighbour.growth) {
            if growth.abs() < share * beside.abs() {
                *growth = 0.0;
            }
        }
    }

    /// The eigenvalue of a direction in which nothing moves.
    pub(crate) fn rest(&self) -> f64 {
        f64::from(self.dynamics == Dynamics::Map)
    }

    /// Puts the eigenvalue that is nearest to rest exactly there. A multiple root is only known
    /// to half the digits, which leaves that eigenvalue with an arbitrary sign.
    pub(crate) fn make_singular(&mut self) {
        let rest = Complex::new(self.rest(), 0.0);
        let gaps: Vec<f64> = self.values.iter().map(|v| modulus(v - rest)).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        for k in (0..gaps.len()).filter(|&k| gaps[k] <= least) {
            (self.values[k], self.growth[k]) = (rest, 0.0);
        }
    }
}
