//! A figure that shows only a part of what there is says so.

use limiar_plot::Figure;
use limiar_table::words;

use super::Slice;

/// How many things of a kind are shown, and how many there are.
#[derive(Clone, Copy)]
pub struct Part {
    shown: usize,
    all: usize,
    noun: &'static str,
}

impl Part {
    /// At `most` so many of `all`.
    pub fn new(most: usize, all: usize, noun: &'static str) -> Self {
        let shown = most.min(all);
        Self { shown, all, noun }
    }

    /// Some slices, among all that their rows were split into.
    pub fn of(slices: &[Slice], noun: &'static str) -> Self {
        Self::new(
            slices.len(),
            slices.first().map_or(0, |one| one.among),
            noun,
        )
    }

    /// Writes it under a figure, unless it is the whole.
    pub fn note(self, figure: &mut Figure) {
        let verb = if self.shown == 1 { "is" } else { "are" };
        let share = words::share(self.shown, self.all, self.noun);
        let note = format!("Only {share} {verb} shown.");
        if self.shown < self.all && !figure.notes.contains(&note) {
            figure.notes.push(note);
        }
    }
}
