//! The times of a rule or a reading, in steps.

use limiar_model::{Dynamics, Rule};
use limiar_simulate::{Time, Timetable};

use crate::setting::{Binding, ROUNDING, whole};

/// `step` is the time that a step takes. What is wrong or not yet known has 1 as a stand-in.
pub(crate) fn in_steps(rule: &Rule, step: Option<f64>, binding: &mut Binding) -> Timetable {
    let table = Timetable::new(rule, Time::Steps, |key, time| {
        let Some((time, step)) = binding.value(time).zip(step) else {
            return 1.0;
        };
        let least = match key {
            "start" => return time / step * (1.0 - ROUNDING),
            "stop" => return time / step * (1.0 + ROUNDING),
            _ => u64::from(key == "every"),
        };
        if let Some(steps) = whole(time / step).filter(|&steps| steps >= least) {
            return steps as f64;
        }
        let hint = match binding.model.dynamics() {
            Dynamics::Flow => format!(
                "a step takes {step}: make `{key}` a multiple of that, or change `move_every`"
            ),
            _ => format!("make `{key}` a whole number, {least} or more"),
        };
        let name = &rule.name;
        let message = format!("`{key}` = {time} of `{name}` is not a whole number of steps");
        binding.problems.add(&rule.place, message).hint(hint);
        1.0
    });
    if let Some(flaw) = table.flaw(rule) {
        (binding.problems.add(&rule.place, flaw)).hint("look for 0/0 in its formula");
    }
    table
}
