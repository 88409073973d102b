//! Runs the points that the checkpoint lacks, on every thread, and appends each batch to it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Progress;
use super::plan::{Plan, attempt, batch_size, broken};
use crate::analysis::{Rows, Stopped, Vault};
use crate::error::Error;
use crate::folder::{Journal, Position, Record};

/// A long point saves its state this often, or less often if that would cost over 1% of its time.
const SAVE_EVERY: Duration = Duration::from_secs(1);
const SAVE_COST: u32 = 100;

struct Work<'a> {
    plan: &'a Plan<'a>,
    journal: Mutex<&'a mut Journal>,
    /// The points that nobody has taken yet.
    queue: Mutex<VecDeque<Range<usize>>>,
    failure: Mutex<Option<Error>>,
    progress: &'a (dyn Fn(Progress<'_>) + Sync),
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn compute(
    plan: &Plan<'_>,
    points: Range<usize>,
    journal: &mut Journal,
    progress: &(dyn Fn(Progress<'_>) + Sync),
) -> Result<(), Error> {
    let missing = journal.missing(points.clone());
    let left: usize = missing.iter().map(Range::len).sum();
    progress(Progress::Begin {
        points: points.len(),
        finished: points.len() - left,
    });
    let work = Work {
        plan,
        journal: Mutex::new(journal),
        queue: Mutex::new(missing.into()),
        failure: Mutex::new(None),
        progress,
    };
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(left) {
            scope.spawn(|_| while work.take().is_some_and(|batch| work.run(batch).is_ok()) {});
        }
    });
    lock(&work.failure).take().map_or(Ok(()), Err)
}

impl Work<'_> {
    fn take(&self) -> Option<Range<usize>> {
        let mut queue = lock(&self.queue);
        let left: usize = queue.iter().map(Range::len).sum();
        let next = queue.pop_front()?;
        let stretch = self.plan.stretch(next.start);
        let size = batch_size(
            stretch.scenario,
            left.div_ceil(rayon::current_num_threads()),
        );
        let end = next.end.min(stretch.range.end).min(next.start + size);
        if end < next.end {
            queue.push_front(end..next.end);
        }
        Some(next.start..end)
    }

    fn run(&self, batch: Range<usize>) -> Result<(), Stopped> {
        let stretch = self.plan.stretch(batch.start);
        let (scenario, points) = (stretch.scenario, stretch.parameters(batch.clone()));
        let mut vault = Locker {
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
        let rows = match attempt(
            scenario,
            &points,
            scenario.details.as_deref(),
            Some(&mut vault),
        )? {
            Some(rows) => rows,
            None if batch.len() > 1 => {
                return batch
                    .into_iter()
                    .try_for_each(|point| self.run(point..point + 1));
            }
            None => broken(scenario, &points),
        };
        vault.position.is_last = true;
        vault.store(&rows, None)?;
        vault.progress(1.0);
        Ok(())
    }
}

/// One batch's way to the checkpoint and the progress bar.
struct Locker<'a, 'w> {
    work: &'a Work<'w>,
    position: Position,
    due: Instant,
    shown: f64,
}

impl Vault for Locker<'_, '_> {
    fn saved(&mut self) -> Option<Vec<u8>> {
        let (parts, state) = lock(&self.work.journal).saved(self.position.first)?;
        self.position.part = parts;
        (self.work.progress)(Progress::Note(
            "going on from the saved state of an unfinished point",
        ));
        Some(state)
    }

    fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    fn store(&mut self, rows: &Rows, state: Option<&[u8]>) -> Result<(), Stopped> {
        let (started, position) = (Instant::now(), self.position);
        let summary = position.is_last.then_some(&rows.summary);
        let bytes = Record::encode(position, summary.into_iter().chain(rows.by_point()));
        let mut journal = lock(&self.work.journal);
        let stored = (journal.append(position, &bytes))
            .and_then(|()| state.map_or(Ok(()), |state| journal.save(position.first, state)));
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

    fn progress(&mut self, share: f64) {
        if share >= 1.0 || share > self.shown + 1e-3 {
            let step = (share.min(1.0) - self.shown) * self.position.points as f64;
            (self.work.progress)(Progress::Advance(step));
            self.shown = share.min(1.0);
        }
    }
}
