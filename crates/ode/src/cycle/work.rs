//! The bound on a search's work, and its reports of progress.

use std::cell::Cell;

/// Counts the steps of a search: those of the slowest lane in each integration.
pub(super) struct Work<'a> {
    /// Hears the share that is done, and says whether to go on.
    watcher: &'a dyn Fn(f64) -> bool,
    /// The integrations that a search of this kind usually takes.
    usual: f64,
    integrations: Cell<f64>,
    steps: Cell<u64>,
    limit: Cell<u64>,
    is_cancelled: Cell<bool>,
}

impl<'a> Work<'a> {
    pub fn new(watcher: &'a dyn Fn(f64) -> bool, usual: f64) -> Self {
        Self {
            watcher,
            usual,
            integrations: Cell::new(0.0),
            steps: Cell::new(0),
            limit: Cell::new(u64::MAX),
            is_cancelled: Cell::new(false),
        }
    }

    pub fn unwatched() -> Self {
        Self::new(&|_| true, 1.0)
    }

    /// Allows this many steps from now on.
    pub fn allow(&self, steps: u64) {
        self.limit.set(self.steps() + steps);
    }

    /// Counts some steps, which were the share `part` of an integration.
    pub fn add(&self, steps: u64, part: f64) {
        self.steps.set(self.steps() + steps);
        self.integrations.set(self.integrations.get() + part);
        // Nobody knows how long a branch is until it ends, so the share only nears 1.
        let share = 1.0 - libm::exp(-self.integrations.get() / self.usual);
        if !self.is_cancelled() && !(self.watcher)(share) {
            self.is_cancelled.set(true);
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.get()
    }

    /// Whether the search must stop.
    pub fn is_spent(&self) -> bool {
        self.is_cancelled() || self.steps() > self.limit.get()
    }
}
