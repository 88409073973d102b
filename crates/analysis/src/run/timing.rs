//! Timing a few points of an analysis whose work cannot be told from its settings.

use std::time::{Duration, Instant};

use limiar_table::Table;

use super::compute::attempt;
use super::plan::Stretch;
use crate::batch::{BatchCheckpoint, Stopped};
use crate::experiment::{Experiment, Scenario, Size};

/// How long a user who only asked for a check is kept waiting.
const PATIENCE: Duration = Duration::from_secs(1);
/// A point that is guessed to take this many seconds is not begun. It might not even stop in time.
const HOPELESS: f64 = 5.0;
/// Where in a scenario's runs those lie that are timed.
const TIMED: [f64; 3] = [0.472, 0.146, 0.854];

/// Stops a batch at a given time, and keeps nothing.
struct Deadline(Instant);

impl BatchCheckpoint for Deadline {
    fn saved(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn is_due(&self) -> bool {
        false
    }

    fn store(&mut self, _: Vec<Table>, _: Option<&[u8]>) -> Result<(), Stopped> {
        Ok(())
    }

    fn progress(&mut self, _: f64) -> Result<(), Stopped> {
        (Instant::now() < self.0).then_some(()).ok_or(Stopped)
    }
}

/// The mean seconds of some points, if they are done in time.
fn seconds(scenario: &Scenario, deadline: &mut Deadline) -> Option<f64> {
    let (driver, start) = (&scenario.driver, Instant::now());
    deadline.progress(0.0).ok()?;
    if scenario.work().effort().seconds > HOPELESS {
        return None;
    }
    let all = Stretch::of(scenario, driver, 0);
    let mut chosen = Vec::from_iter(TIMED.map(|share| (share * all.runs().len() as f64) as usize));
    chosen.sort_unstable();
    chosen.dedup();
    let points = Vec::from_iter(
        chosen
            .into_iter()
            .flat_map(|run| all.parameters(run..run + 1)),
    );
    attempt(
        scenario,
        &points,
        scenario.details.is_some(),
        Some(deadline),
    )
    .ok()??;
    Some(start.elapsed().as_secs_f64() / points.len() as f64)
}

impl Experiment {
    /// [`Experiment::size`], after running points that it cannot foresee for about a second at most.
    pub fn timed_size(&self) -> Size {
        let mut deadline = Deadline(Instant::now() + PATIENCE);
        Size::of(&self.scenarios, |scenario| seconds(scenario, &mut deadline))
    }
}
