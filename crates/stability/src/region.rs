//! The box to search, and its choice from the model.

use rayon::prelude::*;

use crate::search::{Probe, Search};

type States = Vec<Vec<f64>>;

/// The room that a chosen bound leaves beyond the largest equilibrium.
const MARGIN: f64 = 1.5;

/// A box with all its bounds.
pub(crate) struct Resolved {
    pub bounds: Vec<(f64, f64)>,
    /// The same, but infinite where a bound was chosen and may be moved.
    pub open: Vec<(f64, f64)>,
    /// The equilibria that were met on the way, at each of the parameter values.
    pub hints: Vec<States>,
}

impl Resolved {
    /// Moves the chosen bounds so that they hold a state.
    pub fn include(&mut self, state: &[f64]) {
        for ((x, bounds), open) in state.iter().zip(&mut self.bounds).zip(&self.open) {
            if !(bounds.0..=bounds.1).contains(&(MARGIN * x)) {
                let size = rounded_up(MARGIN * x.abs());
                *bounds = (
                    open.0.max(bounds.0.min(-size)),
                    open.1.min(bounds.1.max(size)),
                );
            }
        }
    }
}

/// The effort of the search that chooses a box, at each of `values` parameter values.
pub(crate) fn scouting_effort(values: usize) -> usize {
    48 / values.min(3)
}

/// A box of states. The default leaves every bound to be chosen from the model.
#[derive(Clone, Debug, Default)]
pub struct Region {
    given: Vec<(usize, f64, f64)>,
}

impl Region {
    /// The box with a range for one more state. An infinite end is chosen from the model, and a
    /// low end of −∞ lets a density be negative.
    #[must_use]
    pub fn with(mut self, state: usize, low: f64, high: f64) -> Self {
        self.given.retain(|given| given.0 != state);
        self.given.push((state, low.min(high), high.max(low)));
        self
    }

    pub(crate) fn range(&self, state: usize) -> Option<(f64, f64)> {
        let given = self.given.iter().find(|given| given.0 == state)?;
        Some((given.1, given.2))
    }

    /// Whether every bound of a model with this many states is given.
    pub fn is_complete(&self, states: usize) -> bool {
        let is_finite = |(low, high): (f64, f64)| low.is_finite() && high.is_finite();
        (0..states).all(|i| self.range(i).is_some_and(is_finite))
    }

    /// The bounds for a series of parameter values, and the equilibria met at each on the way.
    ///
    /// A missing bound is a round number half as far again as the start and as any equilibrium
    /// that a search over many orders of magnitude finds.
    pub(crate) fn resolve(
        &self,
        search: &Search,
        probe: &mut Probe,
        parameters: &[Vec<f64>],
    ) -> Resolved {
        let (system, n) = (search.system, search.system.len());
        let no_hints = vec![Vec::new(); parameters.len()];
        if self.is_complete(n) {
            let bounds: Vec<(f64, f64)> = (0..n).filter_map(|i| self.range(i)).collect();
            return Resolved {
                open: bounds.clone(),
                bounds,
                hints: no_hints,
            };
        }
        let middle = &parameters[parameters.len() / 2];
        let (start, typical) = (system.start(middle), system.typical(middle));
        let densities = probe.densities(&start);
        let open: Vec<(f64, f64)> = (0..n)
            .map(|i| {
                let low = if densities[i] { 0.0 } else { f64::NEG_INFINITY };
                self.range(i).unwrap_or((low, f64::INFINITY))
            })
            .collect();
        let closed = |size: &dyn Fn(usize) -> f64| -> Vec<(f64, f64)> {
            let close = |(i, &(low, high)): (usize, &(f64, f64))| {
                let given = [low, high].map(|end| if end.is_finite() { end.abs() } else { 0.0 });
                let size = rounded_up(size(i).max(2.0 * given[0].max(given[1])));
                (low.max(-size), high.min(size))
            };
            open.iter().enumerate().map(close).collect()
        };
        let is_periodic = system.is_periodic();
        let (found, overflows): (Vec<States>, Vec<bool>) = (parameters.par_iter().enumerate())
            .map(|(round, values)| {
                let reach = system.horizon(values);
                let search = Search {
                    bounds: &closed(&|_| 1e6 * reach * reach),
                    reach,
                    effort: scouting_effort(parameters.len()),
                    limit: if is_periodic { 100 } else { 2000 } + 2 * search.faces.all.len(),
                    ..*search
                };
                let roots = search.run(values, &[], round);
                // Far out, a saturating term rounds to its limit and can feign a multiple root.
                let is_near = |state: &[f64]| state.iter().all(|x| x.abs() < reach);
                let real = (roots.iter())
                    .filter(|root| root.is_isolated && (!root.is_singular || is_near(&root.state)));
                (
                    real.map(|root| root.state.clone()).collect(),
                    roots.is_cut_short && !search.faces.is_cut_short,
                )
            })
            .unzip();
        let is_endless = is_periodic && overflows.contains(&true);
        let size = |i: usize| {
            let largest =
                |states: &Vec<Vec<f64>>| states.iter().fold(0.0, |m, x| x[i].abs().max(m));
            let sizes: Vec<f64> = found.iter().map(largest).collect();
            // A value that happens to lie near a pole should not set the scale.
            let is_pole = |k: usize| {
                let beside = k.checked_sub(1).zip(sizes.get(k + 1));
                beside.is_some_and(|(j, after)| {
                    sizes[j].min(*after) > 0.0 && sizes[k] > 10.0 * sizes[j].max(*after)
                })
            };
            let kept = (0..sizes.len()).filter(|&k| !is_pole(k)).map(|k| sizes[k]);
            match kept.fold(start[i].abs(), f64::max) {
                0.0 => 1.0,
                // Periodic terms give equilibria as far as the search goes.
                size if is_endless && size > 0.1 * system.horizon(middle) => {
                    10.0 * typical[i].max(1.0)
                }
                size => MARGIN * size,
            }
        };
        let bounds = closed(&size);
        match is_endless {
            true => Resolved {
                open: bounds.clone(),
                bounds,
                hints: no_hints,
            },
            false => Resolved {
                bounds,
                open,
                hints: found,
            },
        }
    }
}

/// The next of 1, 2 and 5 times a power of ten.
fn rounded_up(size: f64) -> f64 {
    let power = libm::log10(size).floor();
    let round = |digit: u8| format!("{digit}e{power}").parse().unwrap_or(size);
    let mut candidates = [1, 2, 5, 10].into_iter().map(round);
    candidates.find(|&round| round >= size).unwrap_or(size)
}
