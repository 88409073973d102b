//! The check on a lattice's solver.

use limiar_lattice::{Lattice, Run};
use limiar_ode::{Method, Solver};
use limiar_table::words;

use super::Request;
use crate::accuracy::Accuracy;

/// The check covers a run's first steps only. That keeps it cheap, and keeps chaos and
/// thresholds from magnifying differences that are no fault of the solver.
const CHECKED_STEPS: u64 = 30;
const CHECK_TOLERANCE: f64 = 1e-11;
const WORRYING: f64 = 1e-3;

/// Runs the first steps of a flow's point twice, the second time with a tighter solver.
pub fn verify(lattice: &Lattice, request: &Request, point: &[f64]) -> Option<Accuracy> {
    let own = lattice.solver();
    let steps = request.criteria.steps.div_ceil(20).min(CHECKED_STEPS);
    if !own.check || steps == 0 {
        return None;
    }
    let run = |lattice: &Lattice| -> Option<Run> {
        let mut run = request.start(lattice, point).ok()?;
        (0..steps).try_for_each(|_| run.advance()).ok()?;
        Some(run)
    };
    // The methods that take one point at a time would cost more than the run itself.
    let tolerance = (own.tolerance * 1e-3).clamp(1e-14, CHECK_TOLERANCE);
    let tight = lattice.with_solver(Solver::new(Method::Auto).with_tolerance(tolerance));
    let (first, second) = (run(lattice)?, run(&tight)?);
    let difference = |(state, census): (usize, &limiar_lattice::Census)| {
        let pairs = first.field(state).iter().zip(second.field(state));
        let largest = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        let size = census
            .max
            .max(-census.min)
            .max(request.criteria.extinct_below);
        (largest / size, state)
    };
    let differences = second.census().iter().enumerate().map(difference);
    let (largest, state) = differences.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let quantity = format!("{} at step {steps}", lattice.model().states()[state].name);
    Some(Accuracy {
        method: format!("the default method at a tolerance of {tolerance:.0e}"),
        points: 1,
        largest_difference: largest,
        warning: (largest > WORRYING).then(|| {
            let change = words::digits(largest, 2);
            format!("a tighter solver changes {quantity} by {change} of its greatest value: lower the `step` or `tolerance` of [solver]")
        }),
        quantity,
    })
}
