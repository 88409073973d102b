//! The Newton step of a problem with stages, in time linear in their number.
//!
//! It minimises Σ ½ δzᵀ H δz + gᵀ δz subject to δxₖ₊₁ = Dₖ δzₖ + cₖ and δx₀ = 0, where
//! zₖ = (xₖ, uₖ), by dynamic programming (Rao, Wright and Rawlings, 1998). The cost to go is a
//! quadratic in the states and the controls, and the controls are minimised out of it at the
//! stage that opens their interval.

/// A pivot below this share of its diagonal entry is rounding.
const LEAST_PIVOT: f64 = 1e-14;

/// The quadratic problem, but for g and c.
pub(super) struct Quadratic<'a> {
    /// For each stage, D and a further line that is not read.
    pub jacobians: &'a [f64],
    /// For each stage, H in (xₖ, uₖ).
    pub at_start: &'a [f64],
    /// For each stage, H in (xₖ₊₁, uₖ).
    pub at_end: &'a [f64],
    /// For each stage, what is added to the diagonal of H in (xₖ₊₁, uₖ).
    pub shift: &'a [f64],
}

pub(super) struct Riccati {
    n: usize,
    width: usize,
    opens: Vec<bool>,
    /// Whether each variable is a control whose bounds are equal.
    is_fixed: Vec<bool>,
    /// For each stage, the states' lines of the curvature of the cost to go at its end.
    ahead: Vec<f64>,
    /// For each stage, the controls' lines of its curvature after Gaussian elimination.
    pivots: Vec<f64>,
    /// For each stage, the slope of the cost to go in xₖ₊₁, then the eliminated slope in uₖ.
    slopes: Vec<f64>,
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

#[inline(always)]
pub(super) fn add_scaled(to: &mut [f64], factor: f64, from: &[f64]) {
    (to.iter_mut().zip(from)).for_each(|(to, from)| *to += factor * from);
}

impl Riccati {
    pub fn new(n: usize, is_fixed: Vec<bool>, opens: &[bool]) -> Self {
        let (width, stages) = (is_fixed.len(), opens.len());
        Self {
            n,
            width,
            opens: opens.to_vec(),
            is_fixed,
            ahead: vec![0.0; stages * n * width],
            pivots: vec![0.0; stages * (width - n) * width],
            slopes: vec![0.0; stages * width],
        }
    }

    /// Runs the recursion backward. Returns whether the problem is strictly convex where the
    /// dynamics hold, without which it has no minimum.
    pub fn factor(&mut self, problem: &Quadratic) -> bool {
        // With its sizes known the compiler unrolls the recursion, which is several times faster.
        match (self.n, self.width) {
            (1, 2) => self.factor_sized(problem, 1, 2),
            (2, 3) => self.factor_sized(problem, 2, 3),
            (2, 4) => self.factor_sized(problem, 2, 4),
            (3, 4) => self.factor_sized(problem, 3, 4),
            (3, 5) => self.factor_sized(problem, 3, 5),
            (n, width) => self.factor_sized(problem, n, width),
        }
    }

    #[inline(always)]
    fn factor_sized(&mut self, problem: &Quadratic, n: usize, width: usize) -> bool {
        let size = width * width;
        let (mut togo, mut product) = (vec![0.0; size], vec![0.0; size]);
        let (togo, product) = (&mut togo[..size], &mut product[..size]);
        let mut diagonal = vec![0.0; width];
        for (k, &opens) in self.opens.iter().enumerate().rev() {
            let jacobian = &problem.jacobians[k * (n + 1) * width..][..n * width];
            add_scaled(togo, 1.0, &problem.at_end[k * size..][..size]);
            (0..width).for_each(|i| togo[i * width + i] += problem.shift[k * width + i]);
            self.ahead[k * n * width..][..n * width].copy_from_slice(&togo[..n * width]);

            for (to, line) in product
                .chunks_exact_mut(width)
                .zip(togo.chunks_exact(width))
            {
                pull_back(to, line, jacobian, n);
            }
            togo.copy_from_slice(&problem.at_start[k * size..][..size]);
            // Only the lower triangle is computed, and then mirrored.
            for (i, line) in togo.chunks_exact_mut(width).enumerate() {
                let line = &mut line[..=i];
                for (d, from) in jacobian
                    .chunks_exact(width)
                    .zip(product.chunks_exact(width))
                {
                    add_scaled(line, d[i], from);
                }
                if i >= n {
                    add_scaled(line, 1.0, &product[i * width..]);
                }
                diagonal[i] = line[i];
            }
            for j in (n..width).rev().filter(|_| opens) {
                let pivot = &mut self.pivots[(k * (width - n) + j - n) * width..][..width];
                let line = &mut togo[j * width..][..=j];
                if self.is_fixed[j] {
                    line.fill(0.0);
                    pivot.fill(0.0);
                    continue;
                }
                if !(line[j] > LEAST_PIVOT * diagonal[j].abs() && line[j].is_finite()) {
                    return false;
                }
                pivot[..=j].copy_from_slice(line);
                line.fill(0.0);
                pivot[j] = 1.0 / pivot[j];
                for i in 0..j {
                    add_scaled(&mut togo[i * width..][..=i], -pivot[i] * pivot[j], pivot);
                }
            }
            for i in 0..width {
                (0..i).for_each(|j| togo[j * width + i] = togo[i * width + j]);
            }
        }
        true
    }

    /// The best answer of control `j` to a deviation of the variables before it from the step.
    pub fn feedback(&self, stage: usize, j: usize, deviation: &[f64]) -> f64 {
        let pivot = &self.pivots[(stage * (self.width - self.n) + j - self.n) * self.width..];
        -dot(&pivot[..j], deviation) * pivot[j]
    }

    /// The step `dz` for a gradient g and defects c, and the multipliers of the dynamics.
    pub fn solve(
        &mut self,
        jacobians: &[f64],
        gradient: &[f64],
        defects: &[f64],
        dz: &mut [f64],
        multipliers: &mut [f64],
    ) {
        let (n, width, stages) = (self.n, self.width, self.opens.len());
        let pivot = |k: usize, j: usize| &self.pivots[(k * (width - n) + j - n) * width..][..=j];
        let jacobian = |k: usize| &jacobians[k * (n + 1) * width..][..n * width];
        let ahead = |k: usize| self.ahead[k * n * width..][..n * width].chunks_exact(width);
        let (mut slope, mut end) = (gradient[stages * width..].to_vec(), vec![0.0; width]);
        for k in (0..stages).rev() {
            let saved = &mut self.slopes[k * width..][..width];
            saved.copy_from_slice(&slope);
            end.copy_from_slice(&slope);
            for (line, &defect) in ahead(k).zip(&defects[k * n..]) {
                add_scaled(&mut end, defect, line);
            }
            pull_back(&mut slope, &end, jacobian(k), n);
            add_scaled(&mut slope, 1.0, &gradient[k * width..]);
            for j in (n..width).rev().filter(|_| self.opens[k]) {
                let pivot = pivot(k, j);
                saved[j] = std::mem::take(&mut slope[j]);
                add_scaled(&mut slope[..j], -saved[j] * pivot[j], pivot);
            }
        }
        multipliers[..n].copy_from_slice(&slope[..n]);
        dz[..width].fill(0.0);
        for k in 0..stages {
            let (here, next) = dz[k * width..][..2 * width].split_at_mut(width);
            let saved = &self.slopes[k * width..][..width];
            for j in (n..width).filter(|_| self.opens[k]) {
                let pivot = pivot(k, j);
                here[j] = -(saved[j] + dot(&pivot[..j], here)) * pivot[j];
            }
            next.copy_from_slice(here);
            for (i, line) in jacobian(k).chunks_exact(width).enumerate() {
                next[i] = dot(line, here) + defects[k * n + i];
            }
            for (i, line) in ahead(k).enumerate() {
                multipliers[(k + 1) * n + i] = dot(line, next) + saved[i];
            }
        }
    }
}

/// Turns a slope in (xₖ₊₁, uₖ) into one in (xₖ, uₖ).
#[inline(always)]
fn pull_back(to: &mut [f64], from: &[f64], jacobian: &[f64], n: usize) {
    for (i, (to, &from)) in to.iter_mut().zip(from).enumerate() {
        *to = if i < n { 0.0 } else { from };
    }
    for (line, &factor) in jacobian.chunks_exact(from.len()).zip(from) {
        add_scaled(to, factor, line);
    }
}
