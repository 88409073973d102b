//! The findings and figures of `lattice`.

mod findings;
mod pictures;
mod series;

use limiar_analysis::kinds::lattice::*;
use limiar_model::Dynamics;
use limiar_table::words;

use super::Presentation;
use crate::figures::FigureSet;
use crate::results::Results;

pub use findings::TOLD;
pub use series::FEW_POINTS;

impl Presentation for LatticeRun {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        findings::of_lattices(results, &self.request, &self.states)
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        pictures::add(results, &self.request, set);
        series::add(results, &self.request, set);
    }

    fn methods(&self) -> String {
        let Some((lattice, grid)) = self.lattice.as_ref().zip(self.grids.first()) else {
            return String::new();
        };
        let criteria = &self.request.criteria;
        let (model, solver) = (lattice.model(), lattice.solver());
        let space = model.document().table("space");
        let edge = space.and_then(|space| space.text("edge"));
        let local = match model.dynamics() {
            Dynamics::Flow => {
                let span = space
                    .and_then(|space| space.get("move_every"))
                    .map_or("1".into(), words::written);
                format!(
                    "each site's equations were integrated for a time of `{span}` with {solver}"
                )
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
}
