//! Follows a run to its end, and says what became of it.

use crate::bytes::{Loader, Saver};
use crate::{Census, Failure, Run};

/// What a lattice ends as. The first that fits is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Every state is lost at the end, or one of [`Criteria::persist`] was lost on the way.
    Extinct,
    /// At the end every state is the same at all sites, though it may change in time.
    Uniform,
    /// The fields are uneven, and at rest over the last steps.
    Frozen,
    /// The fields are uneven, and repeat over the last steps.
    Periodic,
    /// None of the others: chaos, waves without a whole period, or a transient.
    Irregular,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: &[Pattern] = &[
        Pattern::Extinct,
        Pattern::Uniform,
        Pattern::Frozen,
        Pattern::Periodic,
        Pattern::Irregular,
    ];

    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Pattern::Extinct => "extinct",
            Pattern::Uniform => "uniform",
            Pattern::Frozen => "frozen",
            Pattern::Periodic => "periodic",
            Pattern::Irregular => "irregular",
        }
    }
}

/// How long a run is, and the tests of its [`Pattern`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Criteria {
    /// The last step.
    pub steps: u64,
    /// Means and peaks cover the steps after this one.
    pub transient: u64,
    /// The fields are compared with themselves over this many last steps, but over no more than
    /// half of the run and none of its transient. Periods up to half of that are found.
    pub window: u64,
    /// A field is uniform when its range is at most this share of its greatest value.
    pub tolerance: f64,
    /// A field is at rest when, at its pace in the window, as many steps again as the run had
    /// would change at most this share of it. The walls between a pattern's domains creep for
    /// very long, so asking for no change at all would call most Turing patterns irregular.
    pub drift: f64,
    /// A state is lost when its absolute value is below this at every site.
    pub extinct_below: f64,
    /// States whose loss, at any step, counts as extinction.
    pub persist: Vec<usize>,
}

impl Criteria {
    /// The defaults for a run of so many steps.
    pub fn new(steps: u64) -> Self {
        Self {
            steps,
            transient: 0,
            window: 64,
            tolerance: 1e-3,
            drift: 0.4,
            extinct_below: 1e-9,
            persist: Vec::new(),
        }
    }

    /// The share of a field that may change from one step, or one period, to the next.
    fn pace(&self) -> f64 {
        self.drift / self.steps as f64
    }

    fn compared_steps(&self) -> u64 {
        let settled = self.steps.saturating_sub(self.transient);
        self.window.min(settled).min(self.steps.div_ceil(2))
    }
}

/// What became of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// What it ends as.
    pub pattern: Pattern,
    /// The number of steps after which the fields repeat: 1 if they are at rest.
    pub period: Option<u64>,
    /// The first step at which every state, or one of [`Criteria::persist`], had been lost.
    pub extinction_step: Option<u64>,
    /// The states that are lost at the end.
    pub lost: Vec<usize>,
    /// The mean of [`Run::treated_share`] after the transient.
    pub treated_share: Option<f64>,
    /// The mean of each state's total after the transient.
    pub mean_totals: Vec<f64>,
    /// Each state's greatest value at any site and step after the transient.
    pub peaks: Vec<f64>,
}

/// A run, with what has been seen of it so far. Its memory does not grow with the steps.
pub struct Monitor {
    run: Run,
    criteria: Criteria,
    /// Sums after the transient: of each state's total, then of the treated share.
    sums: Vec<f64>,
    peaks: Vec<f64>,
    /// Each state's greatest absolute value since the start.
    sizes: Vec<f64>,
    extinction_step: Option<u64>,
    /// The fields at the start of the window, with the sums of their absolute values.
    reference: Vec<(Vec<f64>, f64)>,
    /// For each later step, the largest share by which a field differed from those.
    changes: Vec<f64>,
}

/// The first bytes of a saved monitor. A change of the layout must change them.
const FORMAT: u64 = u64::from_le_bytes(*b"lattice1");

fn with_sum(field: Vec<f64>) -> (Vec<f64>, f64) {
    let sum = field.iter().map(|value| value.abs()).sum();
    (field, sum)
}

impl Monitor {
    /// Begins to follow a run that has just been started.
    pub fn new(run: Run, criteria: Criteria) -> Self {
        let states = run.census().len();
        let mut monitor = Self {
            run,
            criteria,
            sums: vec![0.0; states + 1],
            peaks: vec![f64::NEG_INFINITY; states],
            sizes: vec![0.0; states],
            extinction_step: None,
            reference: Vec::new(),
            changes: Vec::new(),
        };
        monitor.observe();
        monitor
    }

    /// The run.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// [`Outcome::extinction_step`] so far.
    pub fn extinction_step(&self) -> Option<u64> {
        self.extinction_step
    }

    /// Whether the last step has been taken.
    pub fn is_finished(&self) -> bool {
        self.run.step() >= self.criteria.steps
    }

    /// Takes the next step, unless the last has been taken.
    pub fn advance(&mut self) -> Result<(), Failure> {
        if !self.is_finished() {
            self.run.advance()?;
            self.observe();
        }
        Ok(())
    }

    /// Takes all the steps that are left.
    pub fn finish(&mut self) -> Result<Outcome, Failure> {
        while !self.is_finished() {
            self.advance()?;
        }
        Ok(self.outcome())
    }

    fn is_lost(&self, state: usize) -> bool {
        self.run.census()[state].size() < self.criteria.extinct_below
    }

    /// How many steps of the window have been taken, once it has begun.
    fn steps_into_window(&self) -> Option<u64> {
        let first = self.criteria.steps - self.criteria.compared_steps();
        self.run.step().checked_sub(first)
    }

    fn observe(&mut self) {
        let (step, census) = (self.run.step(), self.run.census());
        let states = census.len();
        for (state, census) in census.iter().enumerate() {
            self.sizes[state] = self.sizes[state].max(census.size());
            if step > self.criteria.transient {
                self.sums[state] += census.total;
                self.peaks[state] = self.peaks[state].max(census.max);
            }
        }
        if step > self.criteria.transient {
            self.sums[states] += self.run.treated_share().unwrap_or(0.0);
        }
        // What has not been released yet is not lost.
        let died = |i: usize| self.is_lost(i) && self.sizes[i] >= self.criteria.extinct_below;
        let all_died = (0..states).all(|i| self.is_lost(i)) && (0..states).any(died);
        if all_died || self.criteria.persist.iter().any(|&state| died(state)) {
            self.extinction_step.get_or_insert(step);
        }
        match self.steps_into_window() {
            Some(0) => {
                let copy = |state| with_sum(self.run.field(state).to_vec());
                self.reference = (0..states).map(copy).collect();
            }
            Some(taken) => {
                let most = taken as f64 * self.criteria.pace();
                let changes = (0..states).map(|state| self.change(state, most));
                self.changes.push(changes.fold(0.0, f64::max));
            }
            None => {}
        }
    }

    /// Σ|now − then|/Σ|then| since the start of the window, or some value above `most`.
    fn change(&self, state: usize, most: f64) -> f64 {
        const PART: usize = 1024;
        let (then, sum) = &self.reference[state];
        let sum = sum.max(f64::MIN_POSITIVE);
        let (mut change, mut differences) = (0.0, [0.0; PART]);
        if !self.is_lost(state) {
            for (now, then) in self.run.field(state).chunks(PART).zip(then.chunks(PART)) {
                for (difference, (now, then)) in differences.iter_mut().zip(now.iter().zip(then)) {
                    *difference = (now - then).abs();
                }
                change += Census::of(&differences[..now.len()]).total / sum;
                if change > most {
                    break;
                }
            }
        }
        change
    }

    fn period(&self) -> Option<u64> {
        let repeats = |&period: &usize| {
            let mut changes = (1..).zip(self.changes[period - 1..].iter().step_by(period));
            changes.all(|(times, &change)| change <= f64::from(times) * self.criteria.pace())
        };
        (1..=self.changes.len() / 2).find(repeats).map(|p| p as u64)
    }

    fn outcome(&self) -> Outcome {
        let (census, criteria) = (self.run.census(), &self.criteria);
        let states = census.len();
        let lost: Vec<usize> = (0..states).filter(|&state| self.is_lost(state)).collect();
        let is_even = |state: usize| {
            let census = census[state];
            self.is_lost(state) || census.max - census.min <= criteria.tolerance * census.size()
        };
        let was_lost = !criteria.persist.is_empty() && self.extinction_step.is_some();
        let is_missing = criteria.persist.iter().any(|state| lost.contains(state));
        let pattern = match self.period() {
            _ if lost.len() == states || was_lost || is_missing => Pattern::Extinct,
            _ if (0..states).all(is_even) => Pattern::Uniform,
            Some(1) => Pattern::Frozen,
            Some(_) => Pattern::Periodic,
            None => Pattern::Irregular,
        };
        let counted = criteria.steps.saturating_sub(criteria.transient) as f64;
        let or_none = |peak: f64| if counted > 0.0 { peak } else { f64::NAN };
        Outcome {
            pattern,
            period: self.period().filter(|_| pattern != Pattern::Extinct),
            extinction_step: self.extinction_step,
            lost,
            treated_share: (self.run.treated_share()).map(|_| self.sums[states] / counted),
            mean_totals: self.sums[..states].iter().map(|s| s / counted).collect(),
            peaks: self.peaks.iter().copied().map(or_none).collect(),
        }
    }

    /// All that [`Monitor::restore`] needs to go on from this step with the same results.
    pub fn save(&self) -> Vec<u8> {
        let mut saver = Saver::default();
        saver.count(FORMAT);
        self.run.save(&mut saver);
        saver.count(self.extinction_step.unwrap_or(u64::MAX));
        for numbers in [&self.sums, &self.peaks, &self.sizes] {
            saver.numbers(numbers);
        }
        for (field, _) in &self.reference {
            saver.numbers(field);
        }
        saver.numbers(&self.changes);
        saver.0
    }

    /// Goes on from a saved step of the same lattice, parameters and criteria. Gives nothing if
    /// the bytes are cut short or have another layout; it cannot tell other parameters apart.
    pub fn restore(mut self, bytes: &[u8]) -> Option<Self> {
        let mut loader = Loader(bytes);
        (loader.count()? == FORMAT).then_some(())?;
        self.run.load(&mut loader)?;
        self.extinction_step = Some(loader.count()?).filter(|&step| step != u64::MAX);
        for numbers in [&mut self.sums, &mut self.peaks, &mut self.sizes] {
            loader.numbers(numbers)?;
        }
        (self.run.step() <= self.criteria.steps).then_some(())?;
        let taken = self.steps_into_window();
        self.reference.clear();
        for _ in self.run.census().iter().filter(|_| taken.is_some()) {
            let mut field = vec![0.0; self.run.grid().sites()];
            loader.numbers(&mut field)?;
            self.reference.push(with_sum(field));
        }
        self.changes = vec![0.0; taken.unwrap_or(0) as usize];
        loader.numbers(&mut self.changes)?;
        loader.0.is_empty().then_some(self)
    }
}
