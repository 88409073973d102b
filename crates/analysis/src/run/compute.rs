//! Runs the points that the checkpoint lacks, on every thread, and appends each batch to it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use limiar_table::{FileError, Table};

use super::checkpoint::lock;
use super::plan::{Plan, attempt, batch_size, broken};
use super::{Checkpoint, Position, Progress, Stop};
use crate::batch::{BatchCheckpoint, Stopped};

/// A long point saves its state this often, or less often if that would cost over 1% of its time.
const SAVE_EVERY: Duration = Duration::from_secs(1);
const SAVE_COST: u32 = 100;

struct Work<'a> {
    plan: &'a Plan<'a>,
    checkpoint: &'a dyn Checkpoint,
    /// The points that nobody has taken yet.
    queue: Mutex<VecDeque<Range<usize>>>,
    failure: Mutex<Option<FileError>>,
}

pub fn compute(
    plan: &Plan<'_>,
    points: Range<usize>,
    checkpoint: &dyn Checkpoint,
) -> Result<(), Stop> {
    let missing = checkpoint.missing(points.clone());
    let left: usize = missing.iter().map(Range::len).sum();
    let (points, finished) = (points.len(), points.len() - left);
    (plan.progress)(Progress::Begin { points, finished });
    let (queue, failure) = (Mutex::new(missing.into()), Mutex::new(None));
    let work = Work {
        plan,
        checkpoint,
        queue,
        failure,
    };
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(left) {
            scope.spawn(|_| while work.take().is_some_and(|batch| work.run(batch).is_ok()) {});
        }
    });
    lock(&work.failure).take().map_or(Ok(()), Err)?;
    plan.go_on()
}

impl Work<'_> {
    fn take(&self) -> Option<Range<usize>> {
        self.plan.go_on().ok()?;
        let mut queue = lock(&self.queue);
        let left: usize = queue.iter().map(Range::len).sum();
        let next = queue.pop_front()?;
        let own = self.plan.at(next.start);
        let size = batch_size(own.scenario, left.div_ceil(rayon::current_num_threads()));
        let end = next.end.min(own.range.end).min(next.start + size);
        if end < next.end {
            queue.push_front(end..next.end);
        }
        Some(next.start..end)
    }

    fn run(&self, batch: Range<usize>) -> Result<(), Stopped> {
        let own = self.plan.at(batch.start);
        let (scenario, points) = (own.scenario, own.parameters(batch.clone()));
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
        let details = scenario.details.as_deref();
        let mut rows = match attempt(scenario, &points, details, Some(&mut running))? {
            Some(rows) => rows,
            None if batch.len() > 1 => {
                return batch
                    .into_iter()
                    .try_for_each(|point| self.run(point..point + 1));
            }
            None => broken(scenario, &points),
        };
        running.position.is_last = true;
        rows.details.insert(0, rows.summary);
        running.store(rows.details, None)?;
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
