//! How a model was run in time, for the methods section.

use limiar_analysis::Runner;
use limiar_model::Schedule;
use limiar_table::words;

/// The span, the solver and the transient.
pub fn methods(runner: &Runner) -> String {
    let [from, until] = [runner.from, runner.until].map(|t| words::digits(t, 9));
    let mut text = match runner.is_map() {
        true => format!("The map was iterated from t = {from} to {until}."),
        false => format!(
            "The equations were integrated from t = {from} to {until} with {}.",
            runner.solver
        ),
    };
    if let Some(step) = runner.solver.step.filter(|_| runner.model.has_noise()) {
        text += &format!(
            " The noise, in Itô's sense, was split from the rates (Strang 1968) and added in the middle of each step of {} \
             by the Euler–Maruyama method, in the logarithm of a state with which it vanishes.",
            words::digits(step, 9)
        );
    }
    let mut rules = runner.model.rules().iter();
    if !runner.is_map() && rules.any(|rule| matches!(rule.schedule, Schedule::Crossing)) {
        text +=
            " The instants at which conditions turn true were located on the method's interpolant.";
    }
    if runner.transient > runner.from {
        text += &format!(
            " The time up to t = {} was left out as a transient.",
            words::digits(runner.transient, 9)
        );
    }
    text
}

/// How the model is run, as a sentence without its end.
pub fn method(runner: &Runner) -> String {
    match runner.is_map() {
        true => "The map was iterated".into(),
        false => format!("The equations were integrated with {}", runner.solver),
    }
}
