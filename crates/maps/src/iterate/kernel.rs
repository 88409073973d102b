//! One step of a map, with its rules, held values and statistics, as one update of a block.

use limiar_model::Update;
use limiar_model::algebra::{Algebra, Term};
use limiar_simulate::{Core, Draft, Instant};

/// The updates of a map.
#[derive(Debug)]
pub struct Kernel {
    /// Works out what `step` reads of the parameters alone.
    pub prepare: Update,
    /// Applies the rules that are due at the start.
    pub open: Update,
    /// Takes one step. A lane whose states would not be finite stays as it is, time and all.
    pub step: Update,
    /// The rows that a block needs.
    pub rows: usize,
}

impl Kernel {
    pub fn new(core: &Core) -> Self {
        let algebra = &Algebra::new(core.model.graph());
        let [open, step] = [false, true].map(|advances| {
            let draft = Draft::new(algebra, core);
            build(&draft, advances);
            draft
        });
        let (prepare, rows) = step.hoist(core.rows.count);
        Self {
            prepare,
            open: open.compile(|_| true),
            step: step.compile(|_| true),
            rows,
        }
    }
}

/// The equations if `advances`, then the rules in their order, then the held values.
fn build(draft: &Draft, advances: bool) {
    let (
        algebra,
        Core {
            model, rows, watch, ..
        },
    ) = (draft.algebra, draft.core);
    let (y, t) = match advances {
        true => (algebra.terms(model.equations()), draft.row(rows.time) + 1.0),
        false => (algebra.rows(0, model.states().len()), draft.row(rows.time)),
    };
    let mut instant = Instant::new(draft, &y, t);
    let ahead = draft
        .core
        .delays
        .rows
        .iter()
        .map(|delay| draft.row(delay.ahead));
    instant.recall(&Vec::from_iter(ahead));
    (0..model.rules().len()).for_each(|index| instant.look(index, None));
    instant.read_held();
    draft.assign(rows.time, t);

    let mut is_finite = algebra.number(1.0);
    for i in 0..y.len() {
        let mut values = Vec::from_iter(instant.stages.iter().map(|states| states[i]));
        values.dedup_by_key(|value| value.node);
        is_finite = values.iter().fold(is_finite, |all, x| all * x.is_finite());
        // A state that dies out would stick at the least subnormal number, which is slow too.
        let last = values.len() - 1;
        let state = (values[last].abs().lt(f64::MIN_POSITIVE)).pick(0.0, values[last]);
        values[last] = state;
        draft.assign(i, state);
        let (low, high, values) = (rows.low + i, rows.high + i, values.iter().copied());
        if watch.min {
            draft.assign(low, values.clone().fold(draft.row(low), Term::min));
        }
        if watch.max {
            draft.assign(high, values.clone().fold(draft.row(high), Term::max));
        }
        if watch.mean && advances {
            draft.add_to(rows.sum + i, state);
        }
    }
    // At the start the driver looks at the states itself. A failed run has no statistics to keep.
    for (row, value) in draft.assignments.borrow_mut().iter_mut() {
        if advances && *row < rows.low {
            *value = is_finite.pick(algebra.term(*value), draft.row(*row)).node;
        }
    }
}
