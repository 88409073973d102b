//! How a lattice was run, in words, and the check on its solver.

use limiar_lattice::{Criteria, Grid, Lattice, Run};
use limiar_model::Dynamics;
use limiar_ode::{Method, Solver};

use super::request::Request;
use crate::analysis::Accuracy;
use crate::words;

/// The check covers a run's first steps only. That keeps it cheap, and keeps chaos and
/// thresholds from magnifying differences that are no fault of the solver.
const CHECKED_STEPS: u64 = 30;
const CHECK_TOLERANCE: f64 = 1e-11;
const WORRYING: f64 = 1e-3;

pub fn describe(lattice: &Lattice, grid: &Grid, criteria: &Criteria) -> String {
    let (model, solver) = (lattice.model(), lattice.solver());
    let space = model.document().table("space");
    let edge = space.and_then(|space| space.text("edge"));
    let local = match model.dynamics() {
        Dynamics::Flow => {
            let span = space
                .and_then(|space| space.get("move_every"))
                .map_or("1".into(), words::written);
            format!("each site's equations were integrated for a time of `{span}` with {solver}")
        }
        _ => "the map was applied at each site".into(),
    };
    format!(
        "The model was run for {} on a {} × {} lattice with {} neighbours and {} edges. In each step \
         all states moved, {local}, and any rules were applied. A field counted as uniform when its \
         range was within {} of its greatest value, as frozen when at its final pace a second run as \
         long would have changed at most {} of it, and as lost below {:e}.",
        words::count(criteria.steps as usize, "step"),
        grid.rows(),
        grid.cols(),
        grid.neighbours(),
        edge.unwrap_or("reflecting"),
        criteria.tolerance,
        criteria.drift,
        criteria.extinct_below
    )
}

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
