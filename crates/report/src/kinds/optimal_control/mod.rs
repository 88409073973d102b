//! The findings and figures of `optimal-control`.

mod figures;
mod findings;

use limiar_analysis::kinds::optimal_control::*;
use limiar_model::document::{Entry, Item, Table as Settings};
use limiar_table::words;

use super::Presentation;
use crate::figures::FigureSet;
use crate::results::Results;

impl Presentation for OptimalControl {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        findings::findings(self, results)
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        figures::add(self, results, set);
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut controls = self.controls.iter();
        controls
            .any(|control| control.name == name)
            .then(|| "a control".into())
    }

    fn methods(&self) -> String {
        let intervals = match self.intervals {
            (fewest, most) if fewest == most => fewest.to_string(),
            (fewest, most) => format!("{fewest} to {most}"),
        };
        let cuts = match self.is_cut {
            true => ", cut again wherever a held input changed",
            false => "",
        };
        format!(
            "{} The controls were constant on each of {intervals} equal intervals{cuts}. The problem was discretised by multiple shooting, with fourth-order Runge–Kutta steps chosen by an error estimate, and solved from {} by a primal–dual interior-point method with exact first and second derivatives, to a relative residual of 1e-8 (1e-6 for formulas with corners or where rounding allowed no better, and 1e-4 where the minimum was flat). The cost and the constraints were then checked by an independent error-controlled integration at a tolerance of 1e-11, and the intervals by a search with each cut in two.",
            statement(&self.settings),
            words::count(self.starts, "start")
        )
    }
}

/// The problem, as a sentence.
fn statement(settings: &Settings) -> String {
    let formula = |item: &Item| format!("`{}`", words::written(item));
    let each = |key| settings.list(key).iter().map(formula);
    let from = each("from").next().unwrap_or("0".into());
    let until = String::from_iter(each("until"));
    let costs = (each("running_cost").map(|cost| format!("the integral of {cost}")))
        .chain(each("final_cost").map(|cost| format!("the final value of {cost}")));
    let bounded = |control: &Entry| {
        let ends = Vec::from_iter(control.item.list().iter().map(formula));
        format!("`{}` from {}", control.name, ends.join(" to "))
    };
    let controls = Vec::from_iter(settings.entries_of("controls").iter().map(bounded));
    let constraints = (each("constraints").map(|holds| holds + " throughout"))
        .chain(each("final_constraints").map(|holds| holds + " at the end"));
    let subject = match Vec::from_iter(constraints) {
        constraints if constraints.is_empty() => String::new(),
        constraints => format!(", subject to {}", words::list(&constraints)),
    };
    format!(
        "Over t = {from} to {until}, {} was minimised by the choice of {}{subject}.",
        Vec::from_iter(costs).join(" plus "),
        words::list(&controls)
    )
}
