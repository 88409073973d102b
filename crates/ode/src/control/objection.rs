//! What keeps a schedule from being optimal, in words.

use super::Verdict;
use super::evidence::{self, Replay, VISIBLE};
use super::grid;
use super::instance::Instance;
use super::interior::{Run, Stop};
use super::mesh::Mesh;

/// Why a run's schedule cannot be called optimal, if it cannot.
pub(super) fn objection(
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
    if run.verdict() == Verdict::Unconverged
        && let Some(t) = evidence::vanishing_root(instance, mesh, run)
    {
        let why = format!(
            "the argument of a square root (`sqrt`) or of a fractional power reaches 0 near t = {t:.4}, where it has no derivative; add a little under it, as in `sqrt(x + 1e-6)`"
        );
        return Some((Verdict::Unconverged, unconverged(&why)));
    }
    let reason = match run.stop {
        Stop::Converged if replay.confirms(run) => {
            let (constraint, t) = replay.evidence.breach.as_ref().filter(|_| replay.is_broken)?;
            let reason = format!(
                "the intervals are too long: `{constraint}` holds where it is imposed, but is broken in between, by {} near t = {t:.4}; {}",
                significant(replay.breach),
                grid::advice(instance, replay.worst / VISIBLE)
            );
            return Some((Verdict::Unconverged, reason));
        }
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
        Stop::Cancelled => unconverged("it was cancelled"),
        Stop::TooFast => unconverged("the dynamics are too fast to integrate accurately; use more `intervals`, or narrower bounds"),
        Stop::Stalled => unconverged("no step improves the schedule; try more `starts`, or smoother formulas"),
        Stop::NotFinite => unconverged("a formula or its derivative stopped being finite; constrain the states to where the formulas hold"),
    };
    Some((run.verdict(), reason))
}

/// A number rounded to three significant digits.
fn significant(x: f64) -> String {
    let short = format!("{x:.2e}");
    match short.parse::<f64>() {
        Ok(x) if (1e-4..1e6).contains(&x) => x.to_string(),
        _ => short,
    }
}
