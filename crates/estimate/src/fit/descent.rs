//! One descent by the Levenberg–Marquardt method, inside bounds.
//!
//! A step solves (JᵀJ + λD) δ = −Jᵀr, where D is a fading maximum of the diagonal of JᵀJ (after
//! Moré, 1978) and λ follows the ratio of the gain to the gain foreseen (after Nielsen, 1999). An
//! unknown that would leave its bounds stops there, and the others are solved for again. Unknowns
//! that are bound to be positive move in their logarithm.
//!
//! A minimum may lie on a kink, as where a curve comes down to 0 at an observation of 0. Every step
//! then crosses the kink and fails. A descent that stalls so goes on with a secant's curvature added
//! for each such step, which turns the next ones along the kink.

use super::kinks::Kinks;
use super::{Unknown, dot, sizes};
use nalgebra::DMatrix;

/// A cautious λ, since most starts are far from a minimum.
const FIRST_DAMPING: f64 = 0.1;
/// A bold one beside a minimum, and the most at which a small gain foreseen means a small gain left.
const NEAR_DAMPING: f64 = 1e-7;
const SLIGHT_DAMPING: f64 = 1e-3;
/// What λ grows by when a step fails at a kink, whose curvature does most to shorten the next.
const KINK_GROWTH: f64 = 1.3;
/// A step beyond this share of an unknown's size may be crossing a plateau, however little it gains.
const LONG_STEP: f64 = 0.1;

/// Steps spent on the early residuals before more are taken in.
const STEPS_PER_STAGE: usize = 6;
/// Steps over which progress is judged.
const PATIENCE: usize = 12;
/// A descent that gains less than this share in so many steps has converged.
const AT_REST: f64 = 1e-9;
/// A descent is abandoned if this many times its recent gain would not make it the best.
const HOPE: f64 = 10.0;
/// Within this factor of the best, one whose steps keep failing first looks for a kink.
const RIVAL: f64 = 2.0;
/// The least λ when more residuals are taken in, for they may spoil the linear model.
const STAGE_DAMPING: f64 = 1e-4;
/// Beyond this λ a step is lost in rounding.
const MOST_DAMPING: f64 = 1e16;
/// The longest step in a logarithm: a factor of 20 at once is far enough.
const LOG_STEP: f64 = 3.0;
/// A smaller relative move is below the accuracy of any integration.
const LEAST_MOVE: f64 = 1e-11;
/// The relative error of a sum of many terms.
const ROUNDING: f64 = 1e-14;
/// A column of slopes is sparse if at most one in this many is not 0, as with a group's own unknown.
const SPARSE: usize = 4;
/// A point is no minimum if one unknown could remove this share of the sum of squares,
const STEEP: f64 = 0.05;
/// and may be on a kink if it could remove this share,
const STALLED: f64 = 1e-5;
/// unless that is below this share of the sensitivity, and so within an integration's error.
const NOISE: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Descending,
    Converged,
    /// The slopes show a way down, but every step that way fails.
    Blocked,
    /// It could not be run, or at its pace will not catch up with the best.
    Abandoned,
}

pub(super) struct Descent {
    pub status: Status,
    /// The best point so far, and its residuals followed by their slopes (none before the first run).
    pub point: Vec<f64>,
    pub slopes: Vec<f64>,
    /// The point to run next, and the fall in the sum of squares that is foreseen there.
    pub trial: Vec<f64>,
    foreseen: f64,
    /// The fall that is not worth another run.
    enough: f64,
    /// Only the first `used` of `all` residuals count in the present stage.
    used: usize,
    all: usize,
    damping: f64,
    growth: f64,
    diagonal: Vec<f64>,
    /// The sum of squares after each step with this many residuals.
    history: Vec<f64>,
    /// What it has learnt of kinks, once it looks for them, and the sum of squares when it last stalled.
    kinks: Option<Kinks>,
    stalled_at: f64,
}

impl Descent {
    pub fn new(start: Vec<f64>, used: usize, all: usize) -> Self {
        Self {
            status: Status::Descending,
            diagonal: vec![0.0; start.len()],
            trial: start.clone(),
            point: start,
            slopes: Vec::new(),
            foreseen: f64::INFINITY,
            enough: 0.0,
            used,
            all,
            damping: FIRST_DAMPING,
            growth: 2.0,
            history: Vec::new(),
            kinks: None,
            stalled_at: f64::INFINITY,
        }
    }

    /// One from beside a minimum, which ends when it foresees a fall of less than `enough`.
    pub fn near(start: Vec<f64>, all: usize, enough: f64) -> Self {
        Self {
            damping: NEAR_DAMPING,
            kinks: Some(Kinks::default()),
            enough,
            ..Self::new(start, all, all)
        }
    }

    pub fn live(&self) -> bool {
        self.status == Status::Descending
    }

    /// The sum of squares of all the residuals, once they all count.
    pub fn rss(&self) -> Option<f64> {
        Some(self.squares(&self.slopes)).filter(|rss| self.used == self.all && rss.is_finite())
    }

    /// The sum of squares that changing each unknown by its own size would make, going by the slopes.
    pub fn sensitivity(&self, unknowns: &[Unknown]) -> f64 {
        let columns = self.slopes.chunks(self.all).skip(1);
        let sizes = sizes(unknowns, &self.point, &self.slopes[self.all..]);
        (columns.zip(sizes))
            .map(|(column, size)| dot(column, column) * size * size)
            .sum()
    }

    /// Infinite unless the residuals in use and their slopes are all finite.
    fn squares(&self, slopes: &[f64]) -> f64 {
        let mut columns = slopes.chunks(self.all).map(|column| &column[..self.used]);
        match columns.next() {
            Some(r) if columns.all(|c| dot(c, c).is_finite()) => dot(r, r).min(f64::INFINITY),
            _ => f64::INFINITY,
        }
    }

    /// Takes in the result of the trial and chooses the next. `least` is the best of all descents.
    pub fn advance(&mut self, result: Option<Vec<f64>>, unknowns: &[Unknown], least: f64) {
        let result = result.unwrap_or_default();
        let gain = self.squares(&self.slopes) - self.squares(&result);
        if gain > 0.0 {
            if gain.is_finite() {
                let miss = 2.0 * gain / self.foreseen - 1.0;
                self.damping = (self.damping * (1.0 - miss * miss * miss).max(0.2)).max(ROUNDING);
            }
            (self.point, self.slopes, self.growth) = (self.trial.clone(), result, 2.0);
            self.kinks.iter_mut().for_each(Kinks::fade);
        } else if gain.is_finite() && self.learn_kink(&result, unknowns) {
            // The lesson is progress, so this step does not count against the pace.
            self.history.pop();
            self.damping *= KINK_GROWTH;
        } else {
            self.damping *= self.growth;
            self.growth *= 2.0;
        }
        loop {
            let rss = self.squares(&self.slopes);
            self.history.push(rss);
            if !rss.is_finite() {
                return self.status = Status::Abandoned;
            }
            let moves = self.propose(unknowns, rss);
            if self.used == self.all {
                let before = self.history.iter().rev().nth(PATIENCE);
                let pace = before.map_or(f64::INFINITY, |before| before - rss);
                let is_at_rest = !moves || pace <= self.enough.max(AT_REST * rss);
                if !is_at_rest && rss - HOPE * pace <= least {
                    return;
                }
                let is_stuck = is_at_rest || (self.damping > 1.0 && rss < RIVAL * least);
                let (left, slight) = (self.gain_left(unknowns), self.enough.max(STALLED * rss));
                if is_stuck && left > slight && self.stalled_at - rss > slight {
                    (self.kinks, self.stalled_at) = (Some(Kinks::default()), rss);
                    (self.damping, self.growth) = (NEAR_DAMPING, 2.0);
                    self.history.clear();
                    continue;
                }
                let is_on_kink = self.kinks.as_ref().is_some_and(Kinks::are_known);
                self.status = match left > STEEP * rss && !is_on_kink {
                    _ if !is_at_rest => Status::Abandoned,
                    true => Status::Blocked,
                    false => Status::Converged,
                };
                return;
            }
            if moves && self.history.len() <= STEPS_PER_STAGE {
                return;
            }
            self.used = (self.used + self.used.div_ceil(2)).min(self.all);
            self.damping = self.damping.clamp(STAGE_DAMPING, FIRST_DAMPING);
            self.growth = 2.0;
            self.history.clear();
        }
    }

    /// Whether the failed trial, which gave `result`, lay across a kink that is being looked for.
    fn learn_kink(&mut self, result: &[f64], unknowns: &[Unknown]) -> bool {
        let (residuals, slopes) = result.split_at(self.all);
        let each = slopes.chunks(self.all).zip(unknowns).zip(&self.trial);
        let gradient = each.map(|((column, unknown), &x)| {
            dot(column, residuals) * if unknown.span.low() > 0.0 { x } else { 1.0 }
        });
        (self.kinks.as_mut()).is_some_and(|kinks| kinks.learn(&Vec::from_iter(gradient)))
    }

    /// The most by which, going by the slopes, one unknown alone could still lower the sum of squares.
    fn gain_left(&self, unknowns: &[Unknown]) -> f64 {
        let (residuals, slopes) = self.slopes.split_at(self.all);
        let sizes = sizes(unknowns, &self.point, slopes);
        let gain = |(i, column): (usize, &[f64])| {
            let (span, x) = (unknowns[i].span, self.point[i]);
            let (slope, curvature) = (dot(column, residuals), dot(column, column));
            let step = (-slope / curvature).max(-sizes[i]).min(sizes[i]);
            let step = (x + step).clamp(span.low(), span.high()) - x;
            -step * (2.0 * slope + step * curvature)
        };
        let gains = slopes.chunks(self.all).enumerate().map(gain);
        gains.fold(0.0, f64::max) - NOISE * self.sensitivity(unknowns)
    }

    /// Sets the next trial, unless no step is worth trying.
    fn propose(&mut self, unknowns: &[Unknown], rss: f64) -> bool {
        let k = unknowns.len();
        let logged = |i: usize| unknowns[i].span.low() > 0.0;
        let chain = |i: usize| if logged(i) { self.point[i] } else { 1.0 };
        let column = |i: usize| &self.slopes[i * self.all..][..self.used];
        let gradient: Vec<f64> = (0..k)
            .map(|i| chain(i) * dot(column(i + 1), column(0)))
            .collect();
        let mut normal = products(&Vec::from_iter((1..=k).map(column)));
        for (i, j) in (0..k).flat_map(|i| (0..k).map(move |j| (i, j))) {
            normal[(i, j)] *= chain(i) * chain(j);
        }
        // How far each unknown may move down and up.
        let room: Vec<[f64; 2]> = (0..k)
            .map(|i| {
                [unknowns[i].span.low(), unknowns[i].span.high()].map(|end| match logged(i) {
                    true => libm::log(end / self.point[i]).clamp(-LOG_STEP, LOG_STEP),
                    false => end - self.point[i],
                })
            })
            .collect();
        for (i, most) in self.diagonal.iter_mut().enumerate() {
            // Forgetting slowly frees an unknown whose slope was huge at a wild start.
            *most = normal[(i, i)].max(*most / 4.0);
        }

        (self.kinks.iter()).for_each(|kinks| kinks.stiffen(&mut normal));
        let sizes = sizes(unknowns, &self.point, &self.slopes[self.all..]);
        while self.damping < MOST_DAMPING {
            let step = self.bounded_step(&normal, &gradient, &room);
            let curvature = |i: usize| (0..k).map(|j| normal[(i, j)] * step[j]).sum::<f64>();
            self.foreseen = (0..k)
                .map(|i| -step[i] * (2.0 * gradient[i] + curvature(i)))
                .sum();
            if self.foreseen < 0.0 || self.foreseen.is_nan() {
                self.damping *= 4.0;
                continue;
            }
            if let Some(kinks) = &mut self.kinks {
                kinks.expect(&step, (0..k).map(|i| gradient[i] + curvature(i)));
            }
            let mut moves = false;
            let mut is_there = self.foreseen < self.enough && self.damping < SLIGHT_DAMPING;
            for (i, unknown) in unknowns.iter().enumerate() {
                let (x, low, high) = (self.point[i], unknown.span.low(), unknown.span.high());
                let to = match logged(i) {
                    true => x * libm::exp(step[i]),
                    false => x + step[i],
                };
                let at = |end: &f64| (to - end).abs() <= ROUNDING * x.abs().max(to.abs());
                self.trial[i] = ([low, high].into_iter().find(at)).unwrap_or(to.clamp(low, high));
                moves |= (self.trial[i] - x).abs() > LEAST_MOVE * sizes[i];
                is_there &= (self.trial[i] - x).abs() <= LONG_STEP * sizes[i];
            }
            return moves && !is_there && self.foreseen > ROUNDING * rss;
        }
        false
    }

    /// The damped step, or NaN if the equations cannot be solved.
    fn bounded_step(&self, normal: &DMatrix<f64>, gradient: &[f64], room: &[[f64; 2]]) -> Vec<f64> {
        let k = gradient.len();
        let mut step = vec![0.0; k];
        let pressed = |i: usize| room[i][usize::from(gradient[i] < 0.0)] == 0.0;
        let mut free: Vec<usize> = (0..k)
            .filter(|&i| self.diagonal[i] > 0.0 && !pressed(i))
            .collect();
        while !free.is_empty() {
            let system = DMatrix::from_fn(free.len(), free.len(), |a, b| {
                let damping = if a == b { self.damping } else { 0.0 };
                normal[(free[a], free[b])] + damping * self.diagonal[free[a]]
            });
            let mut solution = DMatrix::from_fn(free.len(), 1, |a, _| {
                let held: f64 = (0..k).map(|j| normal[(free[a], j)] * step[j]).sum();
                -gradient[free[a]] - held
            });
            let Some(factor) = system.cholesky() else {
                return vec![f64::NAN; k];
            };
            factor.solve_mut(&mut solution);
            let inside = |a: usize| solution[a].max(room[free[a]][0]).min(room[free[a]][1]);
            let first_out = (0..free.len())
                .filter(|&a| inside(a) != solution[a])
                .min_by(|&a, &b| (inside(a) / solution[a]).total_cmp(&(inside(b) / solution[b])));
            let Some(a) = first_out else {
                (free.iter().zip(solution.iter())).for_each(|(&i, &x)| step[i] = x);
                break;
            };
            step[free[a]] = inside(a);
            free.remove(a);
        }
        step
    }
}

/// The product of each two columns.
fn products(columns: &[&[f64]]) -> DMatrix<f64> {
    let filled = |column: &&[f64]| {
        let rows = || (0..column.len()).filter(|&row| column[row] != 0.0);
        (SPARSE * rows().count() <= column.len()).then(|| Vec::from_iter(rows()))
    };
    let sparse = Vec::from_iter(columns.iter().map(filled));
    let mut products = DMatrix::zeros(columns.len(), columns.len());
    for (i, a) in columns.iter().enumerate() {
        for (j, b) in columns[..=i].iter().enumerate() {
            let product = match sparse[i].as_ref().or(sparse[j].as_ref()) {
                Some(rows) => rows.iter().map(|&row| a[row] * b[row]).sum(),
                None => dot(a, b),
            };
            (products[(i, j)], products[(j, i)]) = (product, product);
        }
    }
    products
}
