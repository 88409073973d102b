//! Solving a problem from several starts, and judging the outcome.

use rayon::prelude::*;

use super::evidence::{self, Replay};
use super::instance::Instance;
use super::interior::{FEASIBLE, Run, Stop, TOLERANCE, minimise};
use super::mesh::Mesh;
use super::shooting::Shooting;
use super::starts::{Guesses, Sketch};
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
        Ok(Instance::new(self, parameters)?.intervals)
    }

    /// Finds the best schedule, given a value for each of the model's parameters. The starts run
    /// in parallel, and the result depends on nothing but the problem and these values.
    ///
    /// # Panics
    /// If the values are not as many as the model's parameters.
    pub fn solve(&self, parameters: &[f64]) -> Result<Solution, Unsolvable> {
        let instance = Instance::new(self, parameters)?;
        let (mesh, guesses) = (instance.mesh(instance.intervals), Guesses::new(&instance));
        let run = |mesh: &Mesh, sketch: &Sketch, limit: usize| {
            let mut shooting = Shooting::new(&instance, mesh);
            let guess = guesses.guess(&mut shooting, sketch);
            minimise(&mut shooting, guess, limit)
        };
        let from_constant = || {
            let single = instance.mesh(1);
            let constant = run(&single, &guesses.constant, CONSTANT_ITERATIONS);
            let sketch = match constant.stop {
                Stop::Converged => Sketch {
                    times: single.times,
                    z: constant.z.clone(),
                },
                _ => guesses.constant.clone(),
            };
            (run(&mesh, &sketch, self.max_iterations), constant)
        };
        let from_others = || -> Vec<Run> {
            (guesses.others.par_iter())
                .map(|sketch| run(&mesh, sketch, self.max_iterations))
                .collect()
        };
        let ((first, constant), mut runs) = rayon::join(from_constant, from_others);
        runs.insert(0, first);
        if runs
            .iter()
            .all(|run| matches!(run.verdict(), Verdict::Infeasible | Verdict::Unconverged))
        {
            runs.push(run(&mesh, &Sketch::held(&instance), self.max_iterations));
        }
        if runs
            .iter()
            .all(|run| run.stop == Stop::NotFinite && run.iterations == 0)
        {
            return Err(instance.diagnose());
        }
        let best = choose(&instance, &mesh, &runs);
        let mut solution = report(&instance, &mesh, best);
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
    fn verdict(&self) -> Verdict {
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

/// Why a run's schedule cannot be called optimal, if it cannot.
fn objection(
    instance: &Instance,
    mesh: &Mesh,
    run: &Run,
    replay: &Replay,
) -> Option<(Verdict, String)> {
    let statement = &instance.problem.statement;
    if let Some(text) = evidence::broken_at_start(instance, run) {
        let reason = format!(
            "the problem is infeasible: the starting state already breaks `{text}`; change the start, or ease the constraint early on with `t`"
        );
        return Some((Verdict::Infeasible, reason));
    }
    let jump = evidence::jump(instance, mesh, run).filter(|_| run.verdict() != Verdict::Unbounded);
    if let Some(t) = jump {
        let reason = format!(
            "the search did not converge: a comparison of states or controls makes a formula jump near t = {t:.4}, where it has no derivative; write the switch with `tanh`, `min` or `max`"
        );
        return Some((Verdict::Unconverged, reason));
    }
    let unconverged = |why: &str| format!("the search did not converge: {why}");
    let reason = match run.stop {
        Stop::Converged if replay.confirms(run) => return None,
        Stop::Converged => {
            let why = "an independent integration does not confirm the cost; use more `intervals`";
            return Some((Verdict::Unconverged, unconverged(why)));
        }
        Stop::Infeasible(constraint) => format!(
            "the problem is infeasible: no schedule was found that meets `{}`; ease the constraints, or widen the bounds of the controls",
            statement.constraints[constraint].text
        ),
        Stop::Unbounded(Some(control)) => format!(
            "the problem is unbounded: the cost keeps falling as `{}` grows without limit; bound it, or charge for it",
            statement.model.parameters()[statement.controls[control]].name
        ),
        Stop::Unbounded(None) => {
            "the problem is unbounded: the cost keeps falling as the states explode; constrain them, or shorten `until`".into()
        }
        Stop::Saddle => unconverged("it ended on a stationary point that is not a minimum; try more `starts`"),
        Stop::IterationLimit => unconverged(&format!(
            "it reached `max_iterations` = {}; raise that, or try more `starts`",
            instance.problem.max_iterations
        )),
        Stop::TooFast => unconverged("the dynamics are too fast to integrate accurately; use more `intervals`, or narrower bounds"),
        Stop::Stalled => unconverged("no step improves the schedule; try more `starts`, or smoother formulas"),
        Stop::NotFinite => unconverged("a formula or its derivative stopped being finite; constrain the states to where the formulas hold"),
    };
    Some((run.verdict(), reason))
}
