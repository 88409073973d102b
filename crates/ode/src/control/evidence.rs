//! Checks of a schedule that share nothing with its search: the crate's error-controlled
//! integrator, on the formulas as they are written.

use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::document::Problems;
use limiar_model::{Scope, Scratch, Tape};

use super::Evidence;
use super::instance::Instance;
use super::interior::{FEASIBLE, Run};
use super::mesh::{Mesh, SAMPLES, bisect, scattered};
use super::problem::Statement;
use crate::{Flow, Solver};

/// The constraints are looked at at least this often in each of the integrator's steps.
const LOOKS: usize = 3;
/// The integrator's tolerance, far below the search's.
const TOLERANCE: f64 = 1e-11;
/// The share of the cost's size to which the two integrations must agree.
const CONFIRMED: f64 = 1e-4;
/// A drift or a violation of this share of its size would show in a figure.
pub(super) const VISIBLE: f64 = 1e-3;
/// A formula that changes by this share of its size at a switch jumps; less is rounding.
const JUMP: f64 = 1e-5;
/// The violation that spoils a schedule, for an inequality and for an equality. Constant pieces
/// can never follow an equality exactly, so it is allowed more.
const BROKEN: [f64; 2] = [0.01, 0.1];

pub(super) struct Checker {
    /// The model with the running cost as a last state.
    flow: Flow,
    /// The statement's roots.
    pub roots: Tape,
}

impl Checker {
    pub fn new(statement: &Statement) -> Self {
        // No formula can spell this name, so it hides none of the user's.
        let model = statement
            .model
            .with_states(&["∫ cost".into()], |model, graph| {
                let (zero, mut none) = (graph.constant(0.0), Problems::default());
                let rate = (statement.written_cost.as_ref())
                    .and_then(|item| model.formula(item, Scope::Everything, graph, &mut none));
                vec![(zero, rate.unwrap_or(zero))]
            });
        let solver = Solver::default().with_tolerance(TOLERANCE);
        Self {
            flow: Flow::new(&model, &solver, Watch::default().samples()),
            roots: Tape::new(&statement.graph, &statement.roots()),
        }
    }
}

/// A run's controls, applied to the model.
pub(super) struct Replay {
    pub evidence: Evidence,
    /// The run's `z` with the states that were reached. Those that were not are not numbers.
    pub z: Vec<f64>,
    /// The largest relative difference from the run's states.
    drift: f64,
    /// The relative violation that is named as the breach; a smaller one is not.
    pub worst: f64,
    /// The same in its own units.
    pub breach: f64,
    /// Whether some constraint is broken by too much for the schedule to count as feasible.
    pub is_broken: bool,
}

impl Replay {
    pub fn new(instance: &Instance, mesh: &Mesh, run: &Run) -> Self {
        let blind = Self::integrate(instance, mesh, run, false);
        if (blind.confirms(run) && blind.drift < 0.1 * VISIBLE) || run.infeasibility > FEASIBLE {
            return blind;
        }
        let restarted = Self::integrate(instance, mesh, run, true);
        let is_needed = !blind.confirms(run) && restarted.confirms(run);
        if is_needed { restarted } else { blind }
    }

    pub fn confirms(&self, run: &Run) -> bool {
        let allowed = CONFIRMED * run.scales.cost + 1e-9 * (run.cost.abs() + run.scales.cost_range);
        self.drift < VISIBLE
            && (self.evidence.cost).is_some_and(|cost| (cost - run.cost).abs() <= allowed)
    }

    /// Notes the violations of the final constraints, or of the others, at the states and controls
    /// `z`. Returns the final cost there.
    fn look(&mut self, instance: &Instance, run: &Run, z: &[f64], t: f64, is_final: bool) -> f64 {
        let values = instance.roots(z, t);
        let constraints = instance.problem.statement.constraints.iter().enumerate();
        for (c, constraint) in constraints.filter(|c| c.1.is_final == is_final) {
            let violation = constraint.violation(values[instance.n + 2 + c]);
            self.evidence.violation = self.evidence.violation.max(violation);
            let allowed = BROKEN[usize::from(constraint.is_equality)];
            self.is_broken |= violation > allowed * run.scales.constraints[c];
            if violation / run.scales.constraints[c] > self.worst {
                self.worst = violation / run.scales.constraints[c];
                self.breach = violation;
                self.evidence.breach = Some((constraint.text.clone(), t));
            }
        }
        values[instance.n + 1]
    }

    fn integrate(instance: &Instance, mesh: &Mesh, run: &Run, restarted: bool) -> Self {
        let (n, width, problem) = (instance.n, instance.width, instance.problem);
        let constraints = &problem.statement.constraints;
        let is_watched = constraints.iter().any(|constraint| !constraint.is_final);
        let mut replay = Self {
            evidence: Evidence {
                restarted,
                ..Evidence::default()
            },
            z: run.z.clone(),
            drift: 0.0,
            worst: VISIBLE,
            breach: 0.0,
            is_broken: false,
        };
        (replay.z.chunks_mut(width).skip(1)).for_each(|z| z[..n].fill(f64::NAN));
        let (mut parameters, mut state) = (instance.parameters.to_vec(), instance.start.clone());
        // The error control is relative, so the cost starts from its own size, not from 0.
        let (offset, mut cost) = (run.scales.cost, 0.0);
        state.push(offset);
        for (k, span) in mesh.times.windows(2).enumerate() {
            let (here, next) = run.z[k * width..].split_at(width);
            let controls = &here[n..];
            (problem.controls().iter().zip(controls)).for_each(|(&i, &u)| parameters[i] = u);
            if restarted {
                state[..n].copy_from_slice(&here[..n]);
            }
            let cross = |looks: usize| {
                let share = |i: usize| (i as f64 + 0.1 + 0.8 * scattered(k)) / looks as f64;
                let at = |i: usize| span[0] + share(i) * (span[1] - span[0]);
                let times: Vec<f64> = (0..looks).map(at).collect();
                let point = Point::new(&parameters, span[1]).start(&state).from(span[0]);
                (problem.checker.flow.run_one(point.sampled(&times)), times)
            };
            let looks = usize::from(is_watched) * LOOKS.max(SAMPLES / mesh.stages());
            let (mut course, mut times) = cross(looks);
            let needed = (LOOKS * course.steps.tried as usize).min(SAMPLES);
            if is_watched && needed > looks {
                (course, times) = cross(needed);
            }
            if course.failure.is_some() || !instance.progress.advance(0.0) {
                replay.drift = f64::INFINITY;
                return replay;
            }
            if is_watched {
                let samples = course.samples.chunks(course.samples.len() / times.len());
                let ends = [
                    (&state[..], mesh.inside(k, false)),
                    (&course.state, mesh.inside(k, true)),
                ];
                for (states, t) in samples.zip(times.iter().copied()).chain(ends) {
                    replay.look(instance, run, &[&states[..n], controls].concat(), t, false);
                }
            }
            state = course.state;
            cost += std::mem::replace(&mut state[n], offset) - offset;
            replay.z[(k + 1) * width..][..n].copy_from_slice(&state[..n]);
            for ((reached, computed), size) in
                state[..n].iter().zip(next).zip(&run.scales.variables)
            {
                replay.drift = replay.drift.max((reached - computed).abs() / size);
            }
        }
        let last = &run.z[run.z.len() - width + n..];
        cost += replay.look(
            instance,
            run,
            &[&state[..n], last].concat(),
            instance.until,
            true,
        );
        replay.evidence.cost = Some(cost).filter(|cost| cost.is_finite());
        replay
    }
}

/// A constraint on the states alone that they break from the start.
pub(super) fn broken_at_start<'a>(instance: &Instance<'a>, run: &Run) -> Option<&'a str> {
    let problem = instance.problem;
    let values = instance.roots(&run.z, instance.from);
    let mut constraints = problem.statement.constraints.iter().enumerate();
    let broken = constraints.find(|&(c, constraint)| {
        let violation = constraint.violation(values[instance.n + 2 + c]);
        let is_given = !constraint.is_final && !problem.formulas.conditions[c].reads_controls;
        is_given && violation > 1e-9 * run.scales.constraints[c]
    });
    broken.map(|(_, constraint)| constraint.text.as_str())
}

/// A time at which the argument of a root is all but 0, beside its greatest value.
pub(super) fn vanishing_root(instance: &Instance, mesh: &Mesh, run: &Run) -> Option<f64> {
    let radicands = &instance.problem.formulas.radicands;
    let nodes = run.z.chunks(instance.width).zip(&mesh.times);
    let values: Vec<Vec<f64>> = nodes
        .map(|(z, &t)| radicands.values(&instance.inputs(z, t)))
        .collect();
    (0..values[0].len()).find_map(|i| {
        let greatest = values.iter().map(|all| all[i]).fold(0.0, f64::max);
        let k = values.iter().position(|all| all[i] <= JUMP * greatest)?;
        Some(mesh.times[k])
    })
}

/// A time at which a comparison of states or controls makes a formula jump. Derivatives miss
/// what moving such a jump would change, so they prove nothing there.
pub(super) fn jump(instance: &Instance, mesh: &Mesh, run: &Run) -> Option<f64> {
    let (n, width, problem) = (instance.n, instance.width, instance.problem);
    let (switches, roots) = (problem.formulas.switches.as_ref()?, &problem.checker.roots);
    let mut path = Vec::new();
    for k in 0..mesh.stages() {
        let (here, next) = run.z[k * width..].split_at(width);
        path.push(instance.inputs(here, mesh.inside(k, false)));
        path.push(instance.inputs(&[&next[..n], &here[n..]].concat(), mesh.inside(k, true)));
    }
    let (mut sizes, mut scratch) = (roots.values(&path[0]), Scratch::default());
    let mut values = sizes.clone();
    for inputs in &path {
        roots.eval(&mut scratch, inputs, &mut values);
        (sizes.iter_mut().zip(&values))
            .for_each(|(size, value)| *size = size.abs().max(value.abs()));
    }
    path.windows(2).find_map(|ends| {
        let at = |share: f64| -> Vec<f64> {
            (ends[0].iter().zip(&ends[1]))
                .map(|(a, b)| a * (1.0 - share) + b * share)
                .collect()
        };
        let before = switches.values(&ends[0]);
        if before == switches.values(&ends[1]) {
            return None;
        }
        let [low, high] = bisect([0.0, 1.0], 50, |share| {
            switches.values(&at(share)) == before
        });
        let (left, right) = (roots.values(&at(low)), roots.values(&at(high)));
        let jumps = (0..sizes.len()).any(|i| (left[i] - right[i]).abs() > JUMP * sizes[i]);
        jumps.then(|| at(high)[problem.formulas.inputs.time])
    })
}
