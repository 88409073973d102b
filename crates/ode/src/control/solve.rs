//! Solving a problem from several starts, and judging the outcome.

use rayon::prelude::*;

use super::evidence::Replay;
use super::grid;
use super::instance::Instance;
use super::interior::{FEASIBLE, Run, Stop, TOLERANCE, minimise};
use super::mesh::{LEAST_STAGES, Mesh};
use super::objection::objection;
use super::progress::Progress;
use super::rough;
use super::shooting::Shooting;
use super::sketch::{Sketch, Trust};
use super::starts::{Guesses, ROUGH_SEARCHES};
use super::{Attempt, Constant, Problem, Solution, Unsolvable, Verdict};

/// Costs agree if they differ by less than this share of their size.
const AGREEMENT: f64 = 1e-5;
/// The most iterations in the search for the best constant controls.
const CONSTANT_ITERATIONS: usize = 80;
/// A gain of this share is more than an unfinished run's errors could explain.
const CLEARLY: f64 = 1e-3;

impl Problem {
    /// The number of intervals at these parameter values, or why they give no problem to solve.
    ///
    /// # Panics
    /// If the values are not as many as the model's parameters.
    pub fn intervals(&self, parameters: &[f64]) -> Result<usize, Unsolvable> {
        match Instance::new(self, parameters) {
            // That is for the point to report, since others may have their data.
            Err(why) if why.lacks_data => {
                let inputs = self.statement.model.inputs(&[], parameters, 0.0);
                Ok(self.numbers.values(&inputs)[2] as usize)
            }
            instance => Ok(instance?.intervals),
        }
    }

    /// Finds the best schedule, given a value for each of the model's parameters. The starts run
    /// in parallel, and the result depends on nothing but the problem and these values.
    ///
    /// # Panics
    /// If the values are not as many as the model's parameters.
    pub fn solve(&self, parameters: &[f64]) -> Result<Solution, Unsolvable> {
        self.solve_watched(parameters, &|_| true)
    }

    /// [`Problem::solve`], which often tells `watch` the share of the work that is done. If `watch`
    /// returns false, it soon ends with an error.
    ///
    /// # Panics
    /// If the values are not as many as the model's parameters.
    pub fn solve_watched(
        &self,
        parameters: &[f64],
        watch: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Solution, Unsolvable> {
        let mut instance = Instance::new(self, parameters)?;
        // The finer grid has twice the stages of a start, and the constant controls the fewest.
        let stages = (self.starts + 2) * instance.mesh().stages()
            + (self.starts - 1) * ROUGH_SEARCHES * rough::INTERVALS
            + LEAST_STAGES;
        instance.progress = Progress::new(watch, stages);
        let solution = self.search(&instance);
        match instance.progress.is_cancelled() {
            true => Err(Unsolvable::new(
                "the search was cancelled",
                "solve it again",
            )),
            false => solution,
        }
    }

    fn search(&self, instance: &Instance) -> Result<Solution, Unsolvable> {
        let (mesh, guesses) = (instance.mesh(), Guesses::new(instance));
        let run = |mesh: &Mesh, sketch: &Sketch, trust: Trust, limit: usize| {
            let mut shooting = Shooting::new(instance, mesh);
            let guess = guesses.guess(&mut shooting, sketch, trust);
            minimise(&mut shooting, guess, limit)
        };
        let from_constant = || {
            let single = instance.mesh_of(1, LEAST_STAGES);
            let constant = run(&single, &guesses.constant, Trust::None, CONSTANT_ITERATIONS);
            let sketch = match constant.stop {
                Stop::Converged => Sketch {
                    times: single.times,
                    z: constant.z.clone(),
                },
                _ => guesses.constant.clone(),
            };
            (
                run(&mesh, &sketch, Trust::None, self.max_iterations),
                constant,
            )
        };
        let from_others = || -> Vec<Run> {
            (rough::starts(instance, &guesses).par_iter())
                .map(|sketch| run(&mesh, sketch, Trust::Basin, self.max_iterations))
                .collect()
        };
        let ((first, constant), mut runs) = rayon::join(from_constant, from_others);
        runs.insert(0, first);
        if runs
            .iter()
            .all(|run| matches!(run.verdict(), Verdict::Infeasible | Verdict::Unconverged))
        {
            runs.push(run(
                &mesh,
                &Sketch::held(instance),
                Trust::None,
                self.max_iterations,
            ));
        }
        if runs
            .iter()
            .all(|run| run.stop == Stop::NotFinite && run.iterations == 0)
        {
            return Err(instance.diagnose());
        }
        let best = choose(instance, &mesh, &runs);
        let finer = || match best.stop {
            Stop::Converged => grid::finer(instance, &guesses, &mesh, best),
            _ => None,
        };
        let (finer, mut solution) = rayon::join(finer, || report(instance, &mesh, best));
        solution.evidence.finer = finer.filter(|_| solution.verdict == Verdict::Optimal);
        solution.attempts = (runs.iter())
            .map(|run| Attempt {
                verdict: run.verdict(),
                cost: run.cost,
                agrees: match best.verdict() {
                    Verdict::Optimal => run.is_feasible() && run.ties(best),
                    verdict => run.verdict() == verdict,
                },
            })
            .collect();
        let is_real = constant.is_feasible() && constant.verdict() != Verdict::Unbounded;
        solution.constant = is_real.then(|| Constant {
            controls: constant.z[instance.n..instance.width].to_vec(),
            cost: constant.cost,
        });
        Ok(solution)
    }
}

impl Run {
    pub(super) fn verdict(&self) -> Verdict {
        match self.stop {
            Stop::Converged => Verdict::Optimal,
            Stop::Infeasible(_) => Verdict::Infeasible,
            Stop::Unbounded(_) => Verdict::Unbounded,
            _ => Verdict::Unconverged,
        }
    }

    fn is_feasible(&self) -> bool {
        self.infeasibility < FEASIBLE && self.stop != Stop::NotFinite
    }

    fn ties(&self, other: &Run) -> bool {
        let size = self.scales.cost.min(other.scales.cost);
        (self.cost - other.cost).abs()
            <= AGREEMENT * size + 1e-12 * (self.cost.abs() + self.scales.cost_range)
    }

    fn beats(&self, other: &Run) -> bool {
        // A minimum is no answer if something else is clearly cheaper, and a claim that nothing is
        // feasible is no answer if something is.
        let rank = |run: &Run| match run.verdict() {
            Verdict::Unbounded => 0,
            Verdict::Optimal => 1,
            Verdict::Unconverged if run.is_feasible() => 2,
            Verdict::Infeasible => 3,
            _ => 4,
        };
        match (rank(self), rank(other)) {
            (1, 2) => self.cost < other.cost + CLEARLY * self.scales.cost,
            (2, 1) => !other.beats(self),
            (a, b) if a != b => a < b,
            (..=2, _) => self.cost < other.cost - TOLERANCE * other.scales.cost,
            _ => self.infeasibility < (1.0 - CLEARLY) * other.infeasibility,
        }
    }
}

/// The run to report. One that did not converge displaces a minimum only if an independent
/// integration bears it out.
fn choose<'r>(instance: &Instance, mesh: &Mesh, runs: &'r [Run]) -> &'r Run {
    let better = |best: &'r Run, run: &'r Run| if run.beats(best) { run } else { best };
    let best = runs.iter().fold(&runs[0], better);
    let minima = runs.iter().filter(|run| run.verdict() == Verdict::Optimal);
    let Some(minimum) = minima
        .reduce(better)
        .filter(|_| best.verdict() != Verdict::Optimal)
    else {
        return best;
    };
    let evidence = Replay::new(instance, mesh, best).evidence;
    let is_cheaper = match evidence.cost {
        Some(cost) => cost < minimum.cost && evidence.breach.is_none(),
        None => best.verdict() == Verdict::Unbounded,
    };
    if is_cheaper { best } else { minimum }
}

/// The solution that a run gives, but for what the other runs add.
fn report(instance: &Instance, mesh: &Mesh, run: &Run) -> Solution {
    let (n, width) = (instance.n, instance.width);
    let replay = Replay::new(instance, mesh, run);
    let (verdict, reason) = match objection(instance, mesh, run, &replay) {
        Some((verdict, reason)) => (verdict, Some(reason)),
        None => (Verdict::Optimal, None),
    };
    // An unfinished run's states need not be those that its controls lead to.
    let (z, cost) = match verdict {
        Verdict::Optimal => (&run.z, run.cost),
        _ => (&replay.z, replay.evidence.cost.unwrap_or(f64::NAN)),
    };
    let column = |values: &[f64], j: usize, stride: usize| -> Vec<f64> {
        values.iter().skip(j).step_by(stride).copied().collect()
    };
    let mut controls: Vec<Vec<f64>> = (n..width).map(|j| column(z, j, width)).collect();
    (controls.iter_mut()).for_each(|values| values[mesh.stages()] = values[mesh.stages() - 1]);
    Solution {
        verdict,
        reason,
        cost,
        residual: match verdict {
            Verdict::Optimal => run.residual,
            _ => run.residual.max(run.infeasibility),
        },
        iterations: run.iterations,
        times: mesh.times.clone(),
        nodes: (0..=mesh.stages())
            .filter(|&k| k == 0 || mesh.closes(k - 1))
            .collect(),
        states: (0..n).map(|i| column(z, i, width)).collect(),
        controls,
        costates: match verdict {
            Verdict::Optimal => (0..n).map(|i| column(&run.costates, i, n)).collect(),
            _ => vec![vec![f64::NAN; mesh.times.len()]; n],
        },
        evidence: replay.evidence,
        constant: None,
        attempts: Vec::new(),
    }
}
