//! One round of descents that step together, and the best of them.

use super::descent::{Descent, Status};
use super::{Estimate, Fit, NoFit, Residuals, Unknown, dot};
use argmin::core::{
    Error, Executor, IterState, KV, Problem, Solver, TerminationReason, TerminationStatus,
};

/// What a usual round takes, and ten times that.
const USUAL_ITERATIONS: f64 = 40.0;
const MAX_ITERATIONS: u64 = 400;
/// Sums of squares this close are equal, and the second close enough to be the same minimum.
const TIE: f64 = 1e-9;
const AGREEMENT: f64 = 1e-4;
/// A sum of squares below this share of the sensitivity is that of an exact fit.
const EXACT: f64 = 1e-18;

/// The best end of these descents, if any can be run. `round` counts the rounds before.
pub(super) fn descend(
    residuals: &dyn Residuals,
    unknowns: &[Unknown],
    descents: Vec<Descent>,
    round: usize,
) -> Result<Option<Fit>, NoFit> {
    let solver = LevenbergMarquardt {
        unknowns,
        descents,
        round,
    };
    let ended = Executor::new(residuals, solver)
        .configure(|state| state.max_iters(MAX_ITERATIONS))
        .ctrlc(false)
        .run()
        .map_err(|_| NoFit::Cancelled)?;

    let descents = ended.solver.descents;
    let least = least_rss(&descents);
    // Exact fits differ by rounding alone, which is less where the data are tiny.
    let best = descents.iter().find(|descent| descent.rss() == Some(least));
    let rounding = EXACT * best.map_or(0.0, |best| best.sensitivity(unknowns)).min(1.0);
    let near = |within: f64| {
        let limit = least * (1.0 + within) + rounding;
        let all = descents.iter();
        all.filter(move |descent| descent.rss().is_some_and(|rss| rss <= limit))
    };
    // Among equals the first start wins, which keeps the guess for what the data do not show.
    let best = (near(TIE).find(|descent| descent.status == Status::Converged)).or(near(0.0).next());
    let n = residuals.count();
    Ok(best.map(|best| Fit {
        values: best.point.clone(),
        residuals: best.slopes[..n].to_vec(),
        rss: best.rss().unwrap_or(least),
        converged: best.status == Status::Converged,
        blocked: best.status == Status::Blocked,
        stranded: Vec::new(),
        agreeing: near(AGREEMENT).count(),
        iterations: ended.state.iter as usize,
        rounding,
        is_standardised: false,
        slopes: best.slopes[n..].to_vec(),
        unknowns: unknowns.to_vec(),
    }))
}

impl Fit {
    /// Whether it is a minimum at which every unknown has an effect of its own.
    pub(super) fn is_sound(&self) -> bool {
        let is_lost =
            |estimate: &Estimate| matches!(estimate, Estimate::NoEffect | Estimate::Confounded);
        self.converged && !self.precision().estimates.iter().any(is_lost)
    }

    /// Puts the stranded unknowns back at their guess if that fits as well: only the errors of the
    /// runs can have led them along the plateau.
    pub(super) fn return_to_guess(&mut self, residuals: &dyn Residuals) {
        let mut point = self.values.clone();
        (self.stranded.iter()).for_each(|&i| point[i] = self.unknowns[i].guess);
        if point != self.values
            && let Some(Some(there)) = residuals.values(&[point.clone()]).pop()
            && dot(&there, &there) <= self.rss * (1.0 + AGREEMENT)
        {
            (self.values, self.rss, self.residuals) = (point, dot(&there, &there), there);
        }
    }

    /// Whether it is another and a lower minimum, or the end of a descent that was cut short.
    pub(super) fn beats(&self, other: &Fit) -> bool {
        self.rss * (1.0 + AGREEMENT) + self.rounding < other.rss
            || (self.converged && !other.converged && self.rss <= other.rss)
    }
}

fn least_rss(descents: &[Descent]) -> f64 {
    let each = descents.iter().filter_map(Descent::rss);
    each.fold(f64::INFINITY, f64::min)
}

/// Takes one step of every live descent in each iteration, so that their runs share lanes.
struct LevenbergMarquardt<'a> {
    unknowns: &'a [Unknown],
    descents: Vec<Descent>,
    round: usize,
}

type State = IterState<Vec<f64>, (), (), (), (), f64>;

impl Solver<&dyn Residuals, State> for LevenbergMarquardt<'_> {
    fn name(&self) -> &str {
        "Levenberg–Marquardt"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<&dyn Residuals>,
        state: State,
    ) -> Result<(State, Option<KV>), Error> {
        // The end cannot be foreseen, so each round stands for three quarters of what is left.
        let within = 1.0 - libm::exp(-2.0 * state.iter as f64 / USUAL_ITERATIONS);
        let share = 1.0 - libm::pow(0.25, self.round as f64 + within);
        let least = least_rss(&self.descents);
        let mut live: Vec<&mut Descent> = self.descents.iter_mut().filter(|d| d.live()).collect();
        let trials: Vec<Vec<f64>> = live.iter().map(|descent| descent.trial.clone()).collect();
        let results =
            problem.bulk_problem("jacobian_count", trials.len(), |residuals| match residuals
                .proceed(share)
            {
                true => Ok(residuals.slopes(&trials, self.unknowns)),
                false => Err(Error::msg("the fit was cancelled")),
            })?;
        for (descent, slopes) in live.iter_mut().zip(results) {
            descent.advance(slopes, self.unknowns, least);
        }
        Ok((state.cost(least_rss(&self.descents)), None))
    }

    fn terminate(&mut self, _: &State) -> TerminationStatus {
        match self.descents.iter().any(Descent::live) {
            true => TerminationStatus::NotTerminated,
            false => TerminationStatus::Terminated(TerminationReason::SolverConverged),
        }
    }
}
