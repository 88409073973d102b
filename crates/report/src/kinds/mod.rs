//! What each kind of analysis found, and how, in sentences and default figures.

mod basins;
mod bifurcations;
mod cycle;
mod equilibria;
mod events;
mod fit;
mod lattice;
mod lyapunov;
mod optimal_control;
mod orbit;
mod portrait;
mod running;
mod sensitivity;
mod sparse_rows;
mod stability;
mod stages;
mod thresholds;
mod trajectory;
mod treatments;
mod turing;

use std::any::Any;

use limiar_analysis::columns::SCENARIO;
use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::kinds::values::Values;
use limiar_analysis::{Analysis, Scenario, Span};
use limiar_table::words;

use crate::figures::FigureSet;
use crate::results::Results;

/// How an analysis is shown. Findings and figures cover the whole study, and are asked of the first
/// scenario of each kind.
pub trait Presentation: Analysis {
    /// A few sentences on what was found.
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        results.ranges(&self.summary())
    }

    /// Adds the default figures.
    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        set.sweep(results, &self.summary());
    }

    /// How it sets a parameter, or a state's start, whose value in the file it does not keep to:
    /// such as "estimated".
    fn chooses(&self, _name: &str) -> Option<String> {
        None
    }

    /// What was done, in sentences for the methods section of a paper. The model's names and
    /// formulas go between backticks, to be typeset.
    fn methods(&self) -> String;
}

pub fn presentation(scenario: &Scenario) -> &dyn Presentation {
    match &scenario.analysis {
        AnyAnalysis::Values(analysis) => &**analysis,
        AnyAnalysis::Trajectory(analysis) => &**analysis,
        AnyAnalysis::Treatments(analysis) => &**analysis,
        AnyAnalysis::EquilibriumSearch(analysis) => &**analysis,
        AnyAnalysis::Bifurcations(analysis) => &**analysis,
        AnyAnalysis::CycleSearch(analysis) => &**analysis,
        AnyAnalysis::Sensitivity(analysis) => &**analysis,
        AnyAnalysis::OrbitDiagram(analysis) => &**analysis,
        AnyAnalysis::LyapunovSpectrum(analysis) => &**analysis,
        AnyAnalysis::BasinMap(analysis) => &**analysis,
        AnyAnalysis::Thresholds(analysis) => &**analysis,
        AnyAnalysis::OptimalControl(analysis) => &**analysis,
        AnyAnalysis::LatticeRun(analysis) => &**analysis,
        AnyAnalysis::Turing(analysis) => &**analysis,
        AnyAnalysis::Fitting(analysis) => &**analysis,
    }
}

impl Presentation for Values {
    fn methods(&self) -> String {
        "The defined quantities were evaluated directly, in double precision.".into()
    }
}

/// Whether a scenario has the rows of a kind, and not the statistics of an ensemble in their place.
fn is_kind<K: Any>(scenario: &Scenario) -> bool {
    (&*scenario.analysis as &dyn Any).is::<K>() && scenario.driver.ensemble.is_none()
}

/// The most scenarios, and the most states, that get sentences of their own.
const MOST: usize = 6;

/// The sentences of each scenario of a kind, from its rows that did not fail.
fn by_scenario<K: Any>(
    results: &Results<'_>,

    sentences: impl Fn(&[usize], bool) -> Vec<String>,
) -> Vec<String> {
    let summary = results.summary();
    let is_ours = |&row: &usize| results.is_ok(row) && is_kind::<K>(results.scenario(summary, row));
    let groups = summary.groups((0..summary.rows()).filter(is_ours), &[SCENARIO]);
    if groups.len() > MOST {
        return sentences(&groups.concat(), false);
    }
    let named = |rows: &Vec<usize>| match summary.text(SCENARIO, rows[0]) {
        Some(name) => vec![format!(
            "{name}: {}",
            sentences(rows, groups.len() > 1).join(" ")
        )],
        None => sentences(rows, false),
    };
    groups.iter().flat_map(named).collect()
}

/// "`b` (0.1 to 10, on a log scale)", for the methods paragraph.
pub fn describe_span(name: &str, span: &Span) -> String {
    let [low, high] = [span.low(), span.high()].map(|end| words::digits(end, 7));
    let scale = if span.is_log() {
        ", on a log scale"
    } else {
        ""
    };
    format!("`{name}` ({low} to {high}{scale})")
}
