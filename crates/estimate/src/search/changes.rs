//! Where along one parameter does a condition change? A scan finds the intervals, and each is then
//! narrowed by three trials a round: its middle, and two that straddle the secant's guess. That
//! takes about four rounds where the quantity is smooth. Where the guess misses, as at a jump, the
//! trials quarter the interval instead.

/// An interval is narrow enough at this share of its ends, or near 0 of the scan's spacing.
const RELATIVE: f64 = 1e-10;
const ABSOLUTE: f64 = 1e-12;
/// The edge of a stretch without readings is followed to this share of the scan's spacing, since
/// a change may lie just before it.
const EDGE: f64 = 1e-3;
/// The rounds that quarter an interval before the secant is trusted again.
const DISTRUST: u8 = 3;
/// Across a smooth change the excess shrinks with the interval. One that keeps this share is a jump.
const JUMP: f64 = 1e-3;

/// What a condition says at one value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// Whether it holds.
    pub holds: bool,
    /// One side of its comparison less the other, or NaN if it is no single comparison.
    pub excess: f64,
}

impl Reading {
    /// A reading with these fields.
    pub fn new(holds: bool, excess: f64) -> Self {
        Self { holds, excess }
    }
}

/// A place at which a condition changes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// A value that was tried: the one at which the condition holds, or else comes nearer to it.
    pub at: f64,
    /// Whether the condition holds above it. For an equation, whether the excess rises.
    pub rises: bool,
    /// Whether the excess jumps there.
    pub jumps: bool,
}

#[derive(Clone, Copy)]
struct Trial {
    at: f64,
    reading: Option<Reading>,
    /// 0 or 1 as the condition fails or holds. For an equation, the sign of the excess.
    side: Option<i8>,
}

impl Trial {
    fn excess(&self) -> f64 {
        self.reading.map_or(f64::NAN, |reading| reading.excess)
    }
}

/// Two trials on different sides.
struct Interval {
    ends: [Trial; 2],
    /// Its width in the scan, and how far the excess changed across it.
    spacing: f64,
    rise: f64,
    distrust: u8,
    /// The values that it waits for, in rising order.
    asked: Vec<f64>,
}

impl Interval {
    fn width(&self) -> f64 {
        self.ends[1].at - self.ends[0].at
    }

    fn ask(&mut self, is_whole: bool) {
        let ([low, high], width) = (self.ends, self.width());
        let enough = match low.side.and(high.side) {
            Some(_) => (RELATIVE * low.at.abs().max(high.at.abs())).max(ABSOLUTE * self.spacing),
            None => EDGE * self.spacing,
        };
        let secant = low.excess() / (low.excess() - high.excess());
        // The secant's error falls with the square of the width.
        let margin = (0.04 * width / self.spacing).max(0.4 * enough / width);
        let shares = match self.distrust == 0 && (0.0..=1.0).contains(&secant) {
            true => [secant - margin, secant + margin, 0.5],
            false => [0.25, 0.5, 0.75],
        };
        let asked = shares.map(|share| low.at + share * width);
        self.asked = asked
            .map(|at| if is_whole { at.round() } else { at })
            .to_vec();
        (self.asked).retain(|&at| width > enough && low.at < at && at < high.at);
        self.asked.sort_by(f64::total_cmp);
        self.asked.dedup();
    }

    /// Keeps the first part with a change in it, or else the first with an edge.
    fn narrow(&mut self, inner: impl Iterator<Item = Trial>) {
        let ([low, high], width) = (self.ends, self.width());
        let trials = Vec::from_iter([low].into_iter().chain(inner).chain([high]));
        let parts = trials
            .windows(2)
            .filter(|ends| ends[0].side != ends[1].side);
        if let Some(ends) = parts.min_by_key(|ends| ends[0].side.and(ends[1].side).is_none()) {
            self.ends = [ends[0], ends[1]];
        }
        self.distrust = match self.distrust {
            0 if self.width() > 0.1 * width => DISTRUST,
            rounds => rounds.saturating_sub(1),
        };
    }

    fn change(&self) -> Option<Change> {
        let [low, high] = self.ends;
        let miss = |trial: Trial| trial.reading.map(|own| (!own.holds, own.excess.abs()));
        let gap = (high.excess() - low.excess()).abs();
        Some(Change {
            at: if miss(low)? <= miss(high)? {
                low.at
            } else {
                high.at
            },
            rises: high.side > low.side,
            jumps: gap > JUMP * self.rise,
        })
    }
}

/// A search for every change that a scan shows, which its caller steps.
///
/// An inequality changes where it turns true or false. An equation changes where its excess comes
/// to 0 or passes it, and a stretch of several scanned values at which it holds has two ends.
pub struct Changes {
    is_equation: bool,
    is_whole: bool,
    /// The scan, until it has been read.
    scan: Vec<f64>,
    intervals: Vec<Interval>,
    /// An equation that holds at the first value alone.
    first: Option<Change>,
}

impl Changes {
    /// A search that begins with the values of `scan`, which must rise.
    pub fn new(scan: Vec<f64>, is_equation: bool) -> Self {
        Self {
            is_equation,
            is_whole: false,
            scan,
            intervals: Vec::new(),
            first: None,
        }
    }

    /// The search among whole numbers only, to which the scan is rounded.
    #[must_use]
    pub fn whole(mut self) -> Self {
        self.scan.iter_mut().for_each(|at| *at = at.round());
        self.scan.dedup();
        Self {
            is_whole: true,
            ..self
        }
    }

    /// The next values to try, and none at the end. [`Changes::tell`] must follow.
    pub fn ask(&self) -> Vec<f64> {
        let asked = self.intervals.iter().flat_map(|interval| &interval.asked);
        self.scan.iter().chain(asked).copied().collect()
    }

    /// Takes a reading for each value that was asked for, or `None` where there is none.
    pub fn tell(&mut self, readings: &[Option<Reading>]) {
        let is_equation = self.is_equation;
        let side = |Reading { holds, excess }| match is_equation {
            true => i8::from(excess > 0.0) - i8::from(excess < 0.0),
            false => holds.into(),
        };
        let mut trials = (self.ask().into_iter().zip(readings)).map(|(at, &reading)| Trial {
            at,
            reading,
            side: reading.map(side),
        });
        if !std::mem::take(&mut self.scan).is_empty() {
            self.survey(&Vec::from_iter(trials));
        } else {
            for interval in self
                .intervals
                .iter_mut()
                .filter(|own| !own.asked.is_empty())
            {
                interval.narrow(trials.by_ref().take(interval.asked.len()));
            }
        }
        (self.intervals.iter_mut()).for_each(|interval| interval.ask(self.is_whole));
    }

    fn survey(&mut self, scan: &[Trial]) {
        for (i, ends) in scan.windows(2).enumerate() {
            let ends @ [low, high] = [ends[0], ends[1]];
            let interval = Interval {
                ends,
                spacing: high.at - low.at,
                rise: (high.excess() - low.excess()).abs(),
                distrust: 0,
                asked: Vec::new(),
            };
            let before = i.checked_sub(1).and_then(|i| scan[i].side);
            // An equation that holds at one scanned value counts once, where it is entered.
            let is_left = self.is_equation && low.side == Some(0) && before != Some(0);
            match (low.side == high.side, is_left) {
                (true, _) => {}
                (_, true) if i == 0 => {
                    let (at, rises, jumps) = (low.at, high.side > low.side, false);
                    self.first = Some(Change { at, rises, jumps });
                }
                (_, true) if before.is_some() => {}
                _ => self.intervals.push(interval),
            }
        }
    }

    /// The changes, in rising order. One that lies in a stretch without readings is not among them.
    pub fn found(&self) -> Vec<Change> {
        let narrowed = self.intervals.iter().filter_map(Interval::change);
        let mut changes = Vec::from_iter(self.first.into_iter().chain(narrowed));
        changes.dedup_by_key(|change| change.at);
        changes
    }
}
