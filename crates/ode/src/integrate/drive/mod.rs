//! Runs a kernel over a block, refills lanes as their points end, and moves points between the
//! explicit and the stiff method. What happens to a point follows from its own rows and its own
//! count of steps, never from its neighbours.

mod diagnose;
mod pace;

use limiar_model::course::{Failure, Fault, Steps};
use limiar_model::{Block, LANES, Update};
use limiar_simulate::short;

use super::Engine;
use super::kernel::{AFTER_MEETING, Kernel, LEAST_MEMORY};
use super::rows::{Lane, alert};
use super::scheme::Scheme;
use crate::Method;
use pace::{Pace, Verdict};

/// The error allowed in a state that starts at 0, as a share of the least state that does not.
const BIRTH: f64 = 1e-30;
/// The same in a model with inputs. Those are runs of one season through long chains of stages,
/// which would spend half of their steps on the powers of ten in between.
const BIRTH_IN_A_SEASON: f64 = 1e-14;
/// The share of a run that stands in for |t| near t = 0, where time is measured against itself.
pub const TIME_FLOOR: f64 = 1e-9;

/// The shortest step that moves the time `t` by more than rounding, and does not underflow.
fn least_step(t: f64) -> f64 {
    64.0 * f64::EPSILON * t.abs() + 1e-290
}

/// Some points to run, and a place for their results.
pub trait Job {
    /// The steps that must lie ahead of a point for the stiff method to be worth turning to.
    const PATIENCE: f64;

    /// Puts the next point in a lane. Returns its number and the time at which it ends.
    fn load(&mut self, lane: &mut Lane) -> Option<(usize, f64)>;

    /// Where the model has delays, fits their paths to the step that a lane is aimed at.
    fn before_step(&mut self, _point: usize, _lane: &mut Lane, _scheme: Scheme) {}

    /// Likewise takes in the step that a lane has tried. It may raise an alert.
    fn after_step(&mut self, _point: usize, _lane: &mut Lane, _scheme: Scheme) {}

    /// Tends a lane whose step, with an interpolant of this degree, has raised an alert. Returns
    /// whether its point has reached the end.
    fn attend(&mut self, point: usize, lane: &mut Lane, degree: usize) -> bool;

    /// Takes the results of a point that has ended.
    fn finish(&mut self, point: usize, lane: &Lane, steps: Steps, failure: Option<Failure>);
}

/// A point in a lane.
#[derive(Clone, Copy, Debug)]
struct Seat {
    point: usize,
    pace: Pace,
}

/// A point and its rows, on the way from one method to the other.
type Parked = (Seat, Vec<f64>);

impl Engine {
    /// Why no point can run from `from` to `until`, if none can.
    pub(super) fn refuses(&self, from: f64, until: f64) -> Option<Failure> {
        let (solver, budget) = (&self.solver, self.solver.step_budget());
        let invalid = |message: String| Some(Failure::new(Fault::Invalid, from, message));
        if !(from <= until && (until - from).is_finite()) {
            let (from, until) = (short(from), short(until));
            return invalid(format!("time must run forward, not from {from} to {until}"));
        }
        match solver.step {
            None if solver.method == Method::Rk4 => return invalid("rk4 needs a step".into()),
            Some(step) if step.is_nan() || step <= 0.0 => {
                return invalid("the step must be above 0".into());
            }
            Some(step) if (until - from) / step > budget as f64 || until + step == until => {
                let message = format!(
                    "a step of {} needs more than {} steps to reach t = {}; lengthen it, or raise `max_steps` in [solver]",
                    short(step),
                    short(budget as f64),
                    short(until)
                );
                return Some(Failure::new(Fault::TooManySteps, from, message));
            }
            _ => {}
        }
        match self.kernel(false) {
            Some(_) => None,
            None => invalid("too many states act on each other for the method `stiff`".into()),
        }
    }

    /// The error allowed in a state that starts at 0, as a share of the least state that does not.
    #[inline]
    pub(super) fn birth(&self) -> f64 {
        match self.core.rows.inputs.is_empty() {
            true => BIRTH,
            false => BIRTH_IN_A_SEASON,
        }
    }

    /// Sets the rows that steer the steps, for a lane that holds its states.
    #[inline]
    pub(super) fn launch(&self, lane: &mut Lane, [from, until]: [f64; 2], size: f64, largest: f64) {
        let rows = &self.rows;
        let largest = largest.min(self.solver.step.unwrap_or(f64::INFINITY));
        let least = least_step(from);
        lane.set(rows.time, from);
        lane.set(rows.pause, until);
        lane.set(rows.size, size.min(largest).max(least));
        lane.set(rows.largest, largest.max(least));
        lane.set(rows.memory, LEAST_MEMORY);
        let limit = match self.switches.meetings.is_empty() {
            true => f64::INFINITY,
            false => (AFTER_MEETING * (until - from)).max(least),
        };
        lane.set(rows.limit, limit);
        lane.set(rows.time_floor, TIME_FLOOR * (until - from));
        lane.set(rows.rejected, 0.0);
        lane.set(rows.flips, 0.0);
        let sizes = (0..rows.states).map(|i| lane.get(i).abs());
        let least = sizes.filter(|&size| size > 0.0).fold(1.0, f64::min);
        for i in 0..rows.states {
            let birth = if lane.get(i) == 0.0 {
                self.birth() * least
            } else {
                0.0
            };
            lane.set(rows.birth + i, birth);
        }
    }

    /// Runs a job to its end. `blocks` are working memory for the two methods.
    pub(super) fn drive<J: Job>(&self, job: &mut J, blocks: &mut [Block; 2]) {
        let (mut waiting, mut is_second) = (Vec::new(), false);
        while let Some(kernel) = self.kernel(is_second) {
            let block = &mut blocks[usize::from(is_second)];
            if block.rows() != kernel.rows {
                *block = Block::new(kernel.rows);
            }
            let mut lanes = Lanes {
                engine: self,
                kernel,
                is_second,
                job,
                seats: Vec::with_capacity(LANES),
                waiting,
                leaving: Vec::new(),
                clock: 0,
                review: u64::MAX,
            };
            lanes.run(block);
            (waiting, is_second) = (lanes.leaving, !is_second);
            if waiting.is_empty() {
                return;
            }
        }
    }
}

/// One block, running one kernel.
struct Lanes<'a, J> {
    engine: &'a Engine,
    kernel: &'a Kernel,
    /// Whether this is the second kernel, which takes no new points.
    is_second: bool,
    job: &'a mut J,
    seats: Vec<Seat>,
    waiting: Vec<Parked>,
    leaving: Vec<Parked>,
    /// The steps that the block has taken, and no later than which a lane is to be reviewed.
    clock: u64,
    review: u64,
}

impl<J: Job> Lanes<'_, J> {
    fn run(&mut self, block: &mut Block) {
        let rows = &self.engine.rows;
        while self.seats.len() < LANES {
            let index = self.seats.len();
            let Some(seat) = self.fill(&mut Lane { block, index }) else {
                break;
            };
            self.seats.push(seat);
        }
        let mut changed = true;
        while !self.seats.is_empty() {
            if changed {
                block.set_lanes(self.seats.len());
                self.kernel.setup.run(block);
            }
            let update = self.kernel.update(rows, block);
            loop {
                self.step(update, block);
                self.clock += 1;
                let alerts = &block.row(rows.alert)[..self.seats.len()];
                let any = alerts.iter().fold(0, |any, alert| any | alert.to_bits());
                if any != 0 || self.clock >= self.review {
                    break;
                }
            }
            changed = self.tend_all(block);
        }
    }

    #[inline]
    fn step(&mut self, update: &Update, block: &mut Block) {
        let (job, seats, scheme) = (&mut *self.job, &self.seats, self.kernel.scheme);
        let prepare = |lane: &mut Lane| job.before_step(seats[lane.index].point, lane, scheme);
        self.kernel.step(update, &self.engine.rows, block, prepare);
        if self.engine.core.is_delayed() {
            for (index, seat) in seats.iter().enumerate() {
                job.after_step(seat.point, &mut Lane { block, index }, scheme);
            }
        }
    }

    fn fill(&mut self, lane: &mut Lane) -> Option<Seat> {
        let mut seat = match self.waiting.pop() {
            Some((seat, rows)) => {
                lane.write(0, &rows);
                seat
            }
            None if self.is_second => return None,
            None => {
                let (point, until) = self.job.load(lane)?;
                let pace = Pace::new(self.engine, lane, until);
                Seat { point, pace }
            }
        };
        seat.pace.resume(self.clock);
        self.review = self.review.min(seat.pace.review);
        Some(seat)
    }

    /// Tends each lane that needs it. Returns whether any has another point now.
    fn tend_all(&mut self, block: &mut Block) -> bool {
        let (rows, reviewing) = (&self.engine.rows, self.clock >= self.review);
        let alerts = &block.row(rows.alert)[..self.seats.len()];
        let flag = |mask: u64, alert: &f64| mask << 1 | u64::from(*alert != 0.0);
        let mut asking = alerts.iter().rev().fold(0, flag);
        if reviewing {
            for (index, seat) in self.seats.iter().enumerate() {
                asking |= u64::from(seat.pace.review <= self.clock) << index;
            }
        }
        let mut changed = false;
        // From the last lane down, so that one that is moved into a gap has been tended.
        while let Some(index) = asking.checked_ilog2() {
            asking ^= 1 << index;
            let (index, last) = (index as usize, self.seats.len() - 1);
            if self.tend(&mut Lane { block, index }) {
                continue;
            }
            changed = true;
            match self.fill(&mut Lane { block, index }) {
                Some(seat) => self.seats[index] = seat,
                None => {
                    self.seats.swap_remove(index);
                    for row in (0..rows.count).filter(|_| index != last) {
                        let row = block.row_mut(row);
                        row[index] = row[last];
                    }
                }
            }
        }
        if reviewing {
            let reviews = self.seats.iter().map(|seat| seat.pace.review);
            self.review = reviews.min().unwrap_or(u64::MAX);
        }
        changed
    }

    /// Returns whether the point stays in its lane.
    fn tend(&mut self, lane: &mut Lane) -> bool {
        let (engine, rows) = (self.engine, &self.engine.rows);
        let (seat, signal) = (&mut self.seats[lane.index], lane.get(rows.alert));
        let ended = signal != 0.0
            && self
                .job
                .attend(seat.point, lane, self.kernel.scheme.degree());
        let is_stiff = self.kernel.scheme == Scheme::Rodas4;
        seat.pace.count(self.clock, is_stiff);
        let verdict = if signal == alert::PILED_UP {
            Verdict::Fail(diagnose::piled_up(engine, lane))
        } else if ended {
            Verdict::Done
        } else if signal == alert::STUCK {
            seat.pace.unstick(engine, lane, is_stiff)
        } else if seat.pace.review <= self.clock {
            seat.pace.judge(engine, lane, is_stiff, J::PATIENCE)
        } else {
            Verdict::Stay
        };
        let failure = match verdict {
            Verdict::Stay => return true,
            Verdict::Switch => {
                self.leaving.push((*seat, lane.read(0, rows.count)));
                return false;
            }
            Verdict::Fail(failure) => Some(failure),
            Verdict::Done => engine.core.not_finite(lane),
        };
        let mut steps = seat.pace.steps;
        steps.rejected = lane.get(rows.rejected) as u64;
        self.job.finish(seat.point, lane, steps, failure);
        false
    }
}
