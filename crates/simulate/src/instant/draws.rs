//! The draws of an instant. One that is shared keeps its value for the rest of it, and the first whose
//! arguments are out of range is noted.

use limiar_model::algebra::Term;
use limiar_model::{Node, Rule};

use super::Instant;

impl<'a> Instant<'a> {
    /// Keeps the shared draws of an action's condition where it is `looked` at, and those of its
    /// `set` where it `acts`.
    pub(super) fn keep_draws(&mut self, action: &Rule, looked: Term<'a>, acts: Term<'a>) {
        let (algebra, model) = (self.draft.algebra, &self.draft.core.model);
        if model.kept().next().is_none() {
            return;
        }
        let values = Vec::from_iter(action.set.iter().map(|set| set.1));
        for (formulas, occasion) in [(action.when.as_slice(), looked), (&values, acts)] {
            let kept = model.keeping(model.graph(), formulas).into_iter();
            let (inputs, values): (Vec<usize>, Vec<Node>) = kept.unzip();
            for (input, value) in inputs.into_iter().zip(self.now(&values, &[])) {
                self.inputs[input] = occasion.pick(value, algebra.term(self.inputs[input])).node;
            }
        }
    }

    /// Notes the fault of all that the instant has worked out, unless one is noted, and stores what
    /// it has kept.
    pub(super) fn note_draws(&self) {
        let (draft, algebra) = (self.draft, self.draft.algebra);
        let (model, first) = (&draft.core.model, draft.core.rows.fault);
        let mut values = Vec::from_iter(self.stages.iter().flatten().map(|state| state.node));
        values.extend(draft.assignments.borrow().iter().map(|own| own.1));
        let fault = model.draws().fault(&mut algebra.0.borrow_mut(), &values);
        if let Some([key, a, b]) = fault {
            let is_new = !draft.row(first) & !!algebra.term(key);
            for (row, value) in (first..).zip([key, a, b, self.time().node]) {
                draft.assign(row, is_new.pick(algebra.term(value), draft.row(row)));
            }
        }
        (model.kept()).for_each(|row| draft.assign(row, algebra.term(self.inputs[row])));
    }
}
