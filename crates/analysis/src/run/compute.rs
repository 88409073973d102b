//! Makes the runs that the checkpoint lacks, on every thread, and appends each batch to it.

use std::collections::VecDeque;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use limiar_model::LANES;
use limiar_table::{FileError, Table};

use super::checkpoint::lock;
use super::plan::{Plan, Stretch};
use super::{Checkpoint, Position, Progress, Stop};
use crate::batch::{Batch, BatchCheckpoint, Rows, Stopped};
use crate::experiment::Scenario;

/// A batch should last about this long: a kill loses no more, and its record costs next to nothing.
const BATCH_SECONDS: f64 = 0.25;
const BATCH_POINTS: f64 = 16_384.0;
const BATCH_CELLS: f64 = 2e6;
/// From this size on, a batch ends where an ensemble does. A smaller one would leave lanes empty.
const ALIGNED: usize = 16 * LANES;
/// A long point saves its state this often, or less often if that would cost over 1% of its time.
const SAVE_EVERY: Duration = Duration::from_secs(1);
const SAVE_COST: u32 = 100;

struct Work<'a> {
    plan: &'a Plan<'a>,
    checkpoint: &'a dyn Checkpoint,
    /// The runs that nobody has taken yet.
    queue: Mutex<VecDeque<(&'a Stretch<'a>, Range<usize>)>>,
    failure: Mutex<Option<FileError>>,
}

/// `announces` is whether the progress bar begins anew.
pub fn compute(
    plan: &Plan<'_>,
    stretches: &[Stretch<'_>],
    checkpoint: &dyn Checkpoint,
    announces: bool,
) -> Result<(), Stop> {
    let mut missing = VecDeque::new();
    for own in stretches {
        missing.extend(
            checkpoint
                .missing(own.runs())
                .into_iter()
                .map(|runs| (own, runs)),
        );
    }
    let left: usize = missing.iter().map(|own| own.1.len()).sum();
    if announces {
        let points: usize = stretches.iter().map(|own| own.runs().len()).sum();
        (plan.progress)(Progress::Begin {
            points,
            finished: points - left,
        });
    }
    let (queue, failure) = (Mutex::new(missing), Mutex::new(None));
    let work = Work {
        plan,
        checkpoint,
        queue,
        failure,
    };
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(left) {
            scope.spawn(|_| {
                while work
                    .take()
                    .is_some_and(|(own, batch)| work.run(own, batch).is_ok())
                {}
            });
        }
    });
    lock(&work.failure).take().map_or(Ok(()), Err)?;
    plan.go_on()
}

/// Takes some consecutive points with their tables.
pub type Visit<'a> = dyn FnMut(Range<usize>, Vec<Table>) -> Result<(), FileError> + 'a;

/// Gives `visit` the tables of a stretch that is computed, in the order of its points.
pub fn replay(
    own: &Stretch<'_>,
    checkpoint: &dyn Checkpoint,
    visit: &mut Visit<'_>,
) -> Result<(), FileError> {
    let mut pool = own.pool();
    checkpoint.replay(own.runs(), &mut |(position, tables)| {
        let runs = position.first..position.first + position.points;
        match (own.whole(&runs), &mut pool) {
            (Some(points), _) => visit(points, tables),
            (None, Some(pool)) => match pool.add(own.relative(&runs), tables) {
                (points, _) if points.is_empty() => Ok(()),
                (points, tables) => visit(points, tables),
            },
            (None, None) => unreachable!("without an ensemble each run is a point"),
        }
    })
}

/// The number of runs for the next batch, when a thread's fair share of what is left is `share`.
fn batch_size(own: &Stretch<'_>, share: usize) -> usize {
    let effort = own.scenario.work().effort();
    let cells = own
        .scenario
        .recorded(own.keeps_details)
        .map_or(0.0, |_| effort.cells);
    let fits = (BATCH_CELLS / cells.max(1.0)).clamp(1.0, BATCH_POINTS) as usize;
    let timely = ((BATCH_SECONDS / effort.seconds) as usize)
        .min(share)
        .max(1);
    match (effort.saves, effort.in_lanes) {
        (true, _) => 1,
        (_, true) if share < LANES => share.max(1).next_multiple_of(8).min(fits),
        (_, true) => timely.min(fits).next_multiple_of(LANES).min(fits),
        (_, false) => timely.min(share.div_ceil(4)).clamp(1, fits.min(LANES)),
    }
}

/// Runs a batch, or gives nothing if the analysis panicked.
pub fn attempt<'a>(
    scenario: &Scenario,
    runs: &'a [Vec<f64>],
    keeps_details: bool,
    checkpoint: Option<&'a mut (dyn BatchCheckpoint + Send)>,
) -> Result<Option<Rows>, Stopped> {
    let mut batch = Batch::new(
        runs,
        &scenario.run,
        scenario.recorded(keeps_details),
        checkpoint,
    );
    let Ok(result) = catch_unwind(AssertUnwindSafe(|| scenario.work().run(&mut batch))) else {
        return Ok(None);
    };
    result?;
    scenario.add_outputs(&mut batch);
    Ok(Some(batch.rows))
}

/// The rows of runs at which the analysis panicked. One such run must not stop a long sweep.
fn broken(scenario: &Scenario, runs: &[Vec<f64>]) -> Rows {
    let mut batch = Batch::new(runs, &scenario.run, None, None);
    let plea = "Limiar has a bug at this point; please report it with the manifest";
    (0..runs.len()).for_each(|run| batch.fail(run, "internal-error", plea));
    batch.rows
}

impl<'a> Work<'a> {
    fn take(&self) -> Option<(&'a Stretch<'a>, Range<usize>)> {
        self.plan.go_on().ok()?;
        let mut queue = lock(&self.queue);
        let left: usize = queue.iter().map(|own| own.1.len()).sum();
        let (own, next) = queue.pop_front()?;
        let size = batch_size(own, left.div_ceil(rayon::current_num_threads()));
        let mut end = next.end.min(next.start + size);
        let past = (end - own.origin) % own.scenario.driver.runs();
        if end - next.start >= ALIGNED + past {
            end -= past;
        }
        if end < next.end {
            queue.push_front((own, end..next.end));
        }
        Some((own, next.start..end))
    }

    fn run(&self, own: &Stretch<'_>, batch: Range<usize>) -> Result<(), Stopped> {
        let (scenario, runs) = (own.scenario, own.parameters(batch.clone()));
        let mut running = RunningBatch {
            work: self,
            position: Position {
                first: batch.start,
                points: batch.len(),
                part: 0,
                is_last: false,
            },
            due: Instant::now() + SAVE_EVERY,
            shown: 0.0,
        };
        let rows = match attempt(scenario, &runs, own.keeps_details, Some(&mut running))? {
            Some(rows) => rows,
            None if batch.len() > 1 => {
                return batch
                    .into_iter()
                    .try_for_each(|run| self.run(own, run..run + 1));
            }
            None => broken(scenario, &runs),
        };
        let mut tables = match &scenario.driver.ensemble {
            Some(ensemble) => ensemble.digest(
                &scenario.model,
                &runs,
                batch.start - own.origin,
                rows,
                own.keeps_details,
            ),
            None => [rows.summary].into_iter().chain(rows.details).collect(),
        };
        if let Some(mut pool) = own.whole(&batch).and_then(|_| own.pool()) {
            tables = pool.add(own.relative(&batch), tables).1;
        }
        running.position.is_last = true;
        running.store(tables, None)?;
        running.progress(1.0)
    }
}

struct RunningBatch<'a, 'w> {
    work: &'a Work<'w>,
    position: Position,
    due: Instant,
    shown: f64,
}

impl BatchCheckpoint for RunningBatch<'_, '_> {
    fn saved(&mut self) -> Option<Vec<u8>> {
        let (parts, state) = self.work.checkpoint.saved(self.position.first)?;
        self.position.part = parts;
        (self.work.plan.progress)(Progress::Note(
            "going on from the saved state of an unfinished point",
        ));
        Some(state)
    }

    fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    fn store(&mut self, tables: Vec<Table>, state: Option<&[u8]>) -> Result<(), Stopped> {
        let started = Instant::now();
        let stored = self.work.checkpoint.append((self.position, tables), state);
        self.position.part += 1;
        if state.is_some() {
            self.due = Instant::now() + SAVE_EVERY.max(started.elapsed() * SAVE_COST);
        }
        stored.map_err(|error| {
            lock(&self.work.queue).clear();
            lock(&self.work.failure).get_or_insert(error);
            Stopped
        })
    }

    fn progress(&mut self, share: f64) -> Result<(), Stopped> {
        if share >= 1.0 || share > self.shown + 1e-3 {
            let step = (share.min(1.0) - self.shown) * self.position.points as f64;
            (self.work.plan.progress)(Progress::Advance(step));
            self.shown = share.min(1.0);
        }
        self.work.plan.go_on().map_err(|_| Stopped)
    }
}
