//! The times at which a delay brings back a jump or a kink. Steps end on them.
//!
//! A break comes back after each delay, one order smoother each time, until no method can tell.

use std::collections::VecDeque;

use limiar_simulate::Time;

/// How often a break is carried forward. After that it is in the fourth derivative of a rate, or a
/// higher one, and does no more harm than the error of any step.
const MOST_RETURNS: usize = 4;
/// With many different delays it is carried less often, so that it makes no more stops than this.
const MOST_STOPS: usize = 100;

pub struct Breaks {
    /// The different delays above 0.
    lags: Vec<f64>,
    returns: usize,
    until: f64,
    /// The breaks ahead in their order, and how often each has been carried.
    ahead: VecDeque<(f64, usize)>,
}

impl Breaks {
    pub fn new(lags: impl Iterator<Item = f64>, until: f64) -> Self {
        let mut lags = Vec::from_iter(lags.filter(|&lag| lag > 0.0));
        lags.sort_by(f64::total_cmp);
        lags.dedup();
        // The sums of up to k of m delays are m + k choose k.
        let stops = |k: usize| (1..=k).fold(1, |count, j| count * (lags.len() + j) / j);
        Self {
            returns: (2..=MOST_RETURNS)
                .take_while(|&k| stops(k) <= MOST_STOPS)
                .count()
                + 1,
            lags,
            until,
            ahead: VecDeque::new(),
        }
    }

    /// Carries forward a break at `time` that has been carried `count` times.
    pub fn carry(&mut self, time: f64, count: usize) {
        for later in self.lags.iter().map(|lag| time + lag) {
            if count < self.returns && later <= self.until {
                let place = self.ahead.partition_point(|other| other.0 <= later);
                self.ahead.insert(place, (later, count + 1));
            }
        }
    }

    /// Forgets the breaks up to `t`. Returns how often the roughest of them has been carried.
    #[inline]
    pub fn pass(&mut self, t: f64) -> Option<usize> {
        let latest = Time::Continuous.latest(t);
        let passed = std::iter::from_fn(|| self.ahead.pop_front_if(|next| next.0 <= latest));
        passed.map(|passed| passed.1).min()
    }

    #[inline]
    pub fn next(&self) -> f64 {
        self.ahead.front().map_or(f64::INFINITY, |next| next.0)
    }
}
