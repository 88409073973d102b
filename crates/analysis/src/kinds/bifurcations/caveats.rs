//! What a user should know before trusting a diagram.

use limiar_ode::cycle::{CycleDiagram, CycleRemark};
use limiar_stability::{Criticality, Diagram, Remark};
use limiar_table::words;

use super::{Bifurcations, in_words};
use crate::kinds::equilibria::{NONE_IN_BOX, NOT_ISOLATED, UNSURE};
use crate::stability::{Caveat, state_text};

pub(super) const CUT_SHORT: &str = "the diagram reached the limit of its work, so branches may be missing: give a smaller `box` or a narrower range";
pub(super) const CYCLES_CUT_SHORT: &str = "the search for cycles reached the limit of its work, so cycles may be missing: give a narrower range or a lower `max_period`";

impl Bifurcations {
    /// Where the stability of a model with delays is not known.
    pub(super) fn doubt(&self, diagram: &Diagram) -> Option<String> {
        let ends = diagram.remarks.iter().filter_map(|remark| match remark {
            Remark::Unsure(low, high) => Some([*low, *high]),
            _ => None,
        });
        let (low, high) = words::ends(ends.flatten())?;
        let range = words::from_to(low, high, 7);
        Some(format!(
            "for some `{}` {range}, {UNSURE}",
            self.parameter.name
        ))
    }

    pub(super) fn caveats(&self, diagram: &Diagram, cycles: &CycleDiagram) -> Vec<Caveat> {
        let at = |value: f64| format!("{} = {}", self.parameter.name, words::digits(value, 7));
        let place = |value: &f64, state: &[f64]| {
            format!(
                "{} ({})",
                at(*value),
                state_text(self.system.model(), state)
            )
        };
        let caveat = |general: &'static str, exact: String| Caveat { exact, general };
        let mut caveats = Vec::new();
        if diagram.branches.is_empty() && diagram.remarks.is_empty() {
            caveats.push(Caveat::plain(NONE_IN_BOX));
        }
        // A diagram that was cut short or is unsure says so in its status.
        let remarks = diagram
            .remarks
            .iter()
            .filter(|remark| !matches!(remark, Remark::CutShort | Remark::Unsure(..)));
        caveats.extend(remarks.map(|remark| match remark {
            Remark::Lost(value, state) => caveat(
                "a branch could not be followed to its end",
                format!("a branch could not be followed beyond {}: the equations may jump or be undefined there", place(value, state)),
            ),
            Remark::Jump(value, state) => caveat(
                "stability changes at a kink or a pole of the equations, which is not a smooth bifurcation",
                format!("stability changes at {}, at a kink or a pole of the equations: that is not a smooth bifurcation", place(value, state)),
            ),
            Remark::Neutral(low, high) => caveat(
                "a branch is degenerate: an eigenvalue stays on the border of stability",
                match high - low > 1e-9 * (self.scan.to - self.scan.from) {
                    true => format!(
                        "a branch is degenerate from {} to {}: an eigenvalue stays on the border of stability, and it is marked as not stable",
                        at(*low),
                        words::digits(*high, 7)
                    ),
                    false => format!("the model is degenerate at {}: a whole line of solutions stands at that one value", at(*low)),
                },
            ),
            _ => Caveat::plain(NOT_ISOLATED),
        }));
        for found in diagram
            .bifurcations
            .iter()
            .filter(|found| found.criticality == Some(Criticality::Degenerate))
        {
            let reason = match found.coefficient {
                Some(0.0) => "its first Lyapunov coefficient is 0",
                Some(_) => "it lies at a strong resonance",
                None => "its first Lyapunov coefficient does not exist",
            };
            caveats.push(caveat(
                "a bifurcation is degenerate: it is neither supercritical nor subcritical",
                format!(
                    "the {} at {} is degenerate: {reason}, so it is neither supercritical nor subcritical",
                    in_words(found.kind.name()),
                    at(found.parameter)
                ),
            ));
        }
        caveats.extend(cycles.remarks.iter().filter_map(|remark| match remark {
            CycleRemark::Lost(value) => Some(caveat(
                "a cycle could not be followed to its end",
                format!("a cycle could not be followed beyond {}", at(*value)),
            )),
            CycleRemark::NotStarted(value) => Some(caveat(
                "no cycle was found beside a Hopf point",
                format!("no cycle was found beside the Hopf point at {}", at(*value)),
            )),
            CycleRemark::Explosion(value) => Some(caveat(
                "a cycle changes abruptly, and what lies beyond was not found",
                format!(
                    "a cycle grows while the parameter stands still at {}, as in a canard explosion, and no cycle was found beyond that",
                    at(*value)
                ),
            )),
            _ => None,
        }));
        caveats
    }
}
