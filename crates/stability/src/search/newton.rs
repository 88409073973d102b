//! Newton's method from a poor start, on one face of a box.

use crate::linear::{Solver, along, distance, norm};
use crate::system::Field;

/// A multiple root is neared by a fixed ratio each step, which may take this many.
const ITERATIONS: usize = 400;
/// A stalled residual counts as 0 within this many times the bound on its rounding error.
pub(super) const SLACK: f64 = 16.0;

/// A state that falls to this share of its earlier size is left with nothing but rounding.
const NEGLIGIBLE: f64 = 1e-15;

/// The variants reach different roots from one start.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// Solves Fᵢ/xᵢ = 0 for the states that can vanish. That removes the roots of smaller faces,
    /// and makes a Lotka–Volterra system linear.
    PerCapita,
    Plain,
    /// Implicit Euler steps of growing length, which drift to a stable equilibrium and end as
    /// Newton's (pseudo-transient continuation: Kelley and Keyes, 1998).
    Transient,
}

/// Where the iterates may go.
pub(super) struct Domain<'a> {
    /// The states that change. The others stay at 0.
    pub free: &'a [usize],
    /// Whether the equation of each state may be taken per capita.
    pub per_capita: &'a [bool],
    pub walls: &'a [(f64, f64)],
    pub typical: &'a [f64],
}

/// A state at which the residual is down to its rounding error.
///
/// Steps are damped by the natural monotonicity test (Deuflhard, 2004), which no scaling of the
/// equations affects.
pub(super) fn newton(
    field: &mut Field,
    domain: &Domain,
    mut state: Vec<f64>,
    method: Method,
) -> Option<Vec<f64>> {
    let free = domain.free;
    let pick = |all: &[f64]| -> Vec<f64> { free.iter().map(|&i| all[i]).collect() };
    let n = state.len();
    let mut position = vec![None; n];
    (0..free.len()).for_each(|k| position[free[k]] = Some(k));
    let mut residual = field.residual(&state);
    let mut peak: Vec<f64> = pick(&state).iter().map(|x| x.abs()).collect();
    let (mut setbacks, mut shift, mut last_length) = (0, 0.0, f64::INFINITY);
    let (mut last_target, mut negligible) = (Vec::new(), NEGLIGIBLE);
    for iteration in 0..ITERATIONS {
        if residual.vanishes(1.0) {
            return Some(state);
        }
        if free.is_empty() {
            return None;
        }
        let (here, values) = (pick(&state), pick(residual.values()));
        let scales: Vec<f64> = (free.iter())
            .map(|&i| state[i].abs() + 1e-3 * domain.typical[i])
            .collect();
        let divides =
            |k: usize| method == Method::PerCapita && domain.per_capita[free[k]] && here[k] != 0.0;

        if method == Method::Transient {
            let speed = |k: usize| (values[k] / scales[k]).abs();
            let fastest = (0..free.len()).map(speed).fold(0.0, f64::max);
            shift = fastest.min(if iteration == 0 { fastest } else { 0.6 * shift });
        }
        let on_face = |(i, j, slope): (usize, usize, f64)| {
            let place = |i: usize| {
                if i < n {
                    position[i]
                } else {
                    Some(i - n + free.len())
                }
            };
            let (k, l) = (place(i)?, place(j)?);
            Some(match k == l && i < n {
                true if divides(k) => (k, l, slope - values[k] / here[k]),
                true => (k, l, slope - shift),
                false => (k, l, slope),
            })
        };
        let entries = field.entries_with_totals(&state).into_iter();
        let solver = Solver::new(entries.filter_map(on_face).collect(), &scales)?;
        let step = solver.solve(&values)?;
        let target = along(&here, -1.0, &step);
        let outside =
            |k: usize| target[k] < domain.walls[free[k]].0 || target[k] > domain.walls[free[k]].1;
        let is_blocked = (0..free.len()).any(outside);
        let length = norm(&step, &scales);
        if length == 0.0
            || (is_blocked
                && iteration > 0
                && distance(&target, &last_target, &scales) < 1e-6 * length)
        {
            return residual.vanishes(SLACK).then_some(state);
        }
        // A state that was taken for 0 but is fed is truly that small, as at the end of a long chain.
        if iteration > 0 && (0..free.len()).any(|k| here[k] == 0.0 && values[k] != 0.0) {
            negligible = 0.0;
        }
        let mut damping = 1.0;
        (state, residual) = loop {
            let mut trial = state.clone();
            for (k, &i) in free.iter().enumerate() {
                let (low, high) = domain.walls[i];
                let wanted = here[k] - damping * step[k];
                let allowed = wanted.clamp(low, high);
                trial[i] = match allowed == wanted {
                    // Rounding alone keeps a state from reaching a root at 0.
                    true if wanted.abs() < negligible * peak[k].min(domain.typical[i])
                        && !divides(k) =>
                    {
                        0.0
                    }
                    true => wanted,
                    false => allowed + 0.1 * (here[k] - allowed),
                };
            }
            let reached = field.residual(&trial);
            let mut left = pick(reached.values());
            (0..free.len())
                .filter(|&k| divides(k))
                .for_each(|k| left[k] *= here[k] / trial[free[k]]);
            match solver.solve(&left) {
                _ if reached.vanishes(1.0) => break (trial, reached),
                Some(next)
                    if method == Method::Transient
                        || is_blocked
                        || damping < 0.02
                        || norm(&next, &scales) < length =>
                {
                    break (trial, reached);
                }
                _ if damping < 1e-6 => return None,
                _ => damping *= 0.25,
            }
        };
        (0..free.len()).for_each(|k| peak[k] = peak[k].max(state[free[k]].abs()));
        // Only steps that fail to shrink count against the budget.
        let length = norm(&step, &along(&peak, 1.0, &scales));
        setbacks += usize::from(is_blocked || damping < 1.0 || length > 0.95 * last_length);
        if setbacks > if method == Method::Transient { 40 } else { 16 } {
            break;
        }
        (last_length, last_target) = (length, target);
    }
    residual.vanishes(SLACK).then_some(state)
}
