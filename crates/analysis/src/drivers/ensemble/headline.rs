//! The columns that get statistics by default.

use limiar_table::{Column, Statistic, columns};

use crate::columns::{FINAL, MEAN};
use crate::kinds::{AnyAnalysis, lattice, trajectory, treatments};

/// The most states that have statistics by default.
const USUAL_STATES: usize = 6;

/// The columns by which an analysis is judged at a glance. A sweep draws those of them that turn out
/// to be worth it.
pub fn headline(analysis: &AnyAnalysis) -> Vec<Column> {
    let of = |statistic, states: &[Column]| {
        Statistic::columns(&[statistic], &states[..states.len().min(USUAL_STATES)])
    };
    match analysis {
        AnyAnalysis::Trajectory(own) => {
            let is_settled = own.runner.transient > own.runner.from;
            let mut all = of(if is_settled { MEAN } else { FINAL }, &own.states);
            let rules = own.runner.model.rules();
            // Rules that set nothing are there to tell when something happens.
            match rules.iter().all(|rule| rule.set.is_empty()) {
                true => all.extend(
                    own.events
                        .rules
                        .iter()
                        .filter_map(|[_, first, _]| first.clone()),
                ),
                false => all.push(trajectory::EVENTS.column()),
            }
            all
        }
        AnyAnalysis::Treatments(_) => columns![
            treatments::INTERVAL,
            treatments::APPLICATIONS,
            treatments::TREATMENT_RATE
        ],
        AnyAnalysis::LatticeRun(own) => {
            let is_settled = own.request.criteria.transient > 0;
            let totals = of(
                if is_settled {
                    lattice::TOTAL_MEAN
                } else {
                    lattice::TOTAL
                },
                &own.states,
            );
            let is_treated =
                |model: &limiar_model::Model| !model.rules().is_empty() || !model.held().is_empty();
            let treats = own
                .lattice
                .as_ref()
                .is_some_and(|own| is_treated(own.model()));
            columns![..totals, ..treats.then_some(lattice::TREATED_SHARE)]
        }
        _ => columns![..analysis.summary().iter().filter(|column| !column.is_extra)],
    }
}
