//! The stages of a problem: its intervals, cut further where that helps.

use limiar_model::Tape;

use super::Unsolvable;

/// Few long intervals are cut into this many stages, so that constraints are seen inside them and
/// unstable dynamics have no time to run away.
pub(super) const LEAST_STAGES: usize = 100;
/// How many times, at least, the formulas are looked at for jumps in time or for violations.
pub(super) const SAMPLES: usize = 8192;
/// Each jump adds a stage, so more would take too much memory.
pub(super) const MOST_JUMPS: usize = 20_000;
/// Formulas are evaluated this share of a stage inside its ends, on the right side of any jump.
pub(super) const INSET: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Mesh {
    /// The ends of the stages.
    pub times: Vec<f64>,
    /// Whether each stage starts an interval. The others keep the controls of the stage before.
    pub opens: Vec<bool>,
}

impl Mesh {
    /// Equal intervals in at least `least` stages, with a further cut at each of `jumps`, which are
    /// in order, and say whether the controls may change there.
    pub fn new(
        from: f64,
        until: f64,
        intervals: usize,
        least: usize,
        jumps: &[(f64, bool)],
    ) -> Self {
        let cuts = least.div_ceil(intervals);
        let count = intervals * cuts;
        let near = 0.5 * INSET * (until - from) / count as f64;
        let (mut times, mut opens) = (vec![from], Vec::new());
        let mut jumps = jumps.iter().copied().peekable();
        for k in 1..=count {
            let end = match k == count {
                true => until,
                false => from + (until - from) * k as f64 / count as f64,
            };
            opens.push((k - 1) % cuts == 0);
            while let Some((jump, frees)) = jumps.next_if(|jump| jump.0 < end - near) {
                if jump > times[times.len() - 1] + near {
                    times.push(jump);
                    opens.push(false);
                }
                opens[times.len() - 1] |= frees;
            }
            times.push(end);
        }
        Self { times, opens }
    }

    /// The same with each interval cut in two near its middle. The place varies, or a forcing whose
    /// period divides the intervals would look the same in both parts.
    pub fn split(&self) -> Self {
        let (mut times, mut opens) = (Vec::new(), Vec::new());
        let mut cut = f64::INFINITY;
        for (k, span) in self.times.windows(2).enumerate() {
            if self.opens[k] {
                let stages = self.opens[k + 1..].iter().take_while(|&&opens| !opens);
                let length = self.times[k + 1 + stages.count()] - span[0];
                cut = span[0] + (1.0 + scattered(k)) / 3.0 * length;
            }
            // A cut beside a node moves to it.
            let near = 1e-3 * (span[1] - span[0]);
            times.push(span[0]);
            opens.push(self.opens[k] || cut <= span[0] + near);
            if cut > span[0] + near && cut < span[1] - near {
                times.push(cut);
                opens.push(true);
            }
            if cut < span[1] - near {
                cut = f64::INFINITY;
            }
        }
        times.extend(self.times.last());
        Self { times, opens }
    }

    pub fn stages(&self) -> usize {
        self.opens.len()
    }

    /// Whether a stage is the last of its interval.
    pub fn closes(&self, stage: usize) -> bool {
        self.opens.get(stage + 1).is_none_or(|&opens| opens)
    }

    /// The time just inside the start or the end of a stage.
    pub fn inside(&self, stage: usize, at_end: bool) -> f64 {
        let (start, end) = (self.times[stage], self.times[stage + 1]);
        match at_end {
            true => end - INSET * (end - start),
            false => start + INSET * (end - start),
        }
    }
}

/// The multiples of the golden ratio, modulo 1: shares that fall in step with no period.
pub(super) fn scattered(k: usize) -> f64 {
    (k as f64 * 0.618_033_988_749_895 + 0.5).fract()
}

/// The times at which an output of `clock` changes, given its `inputs` at any time.
pub(super) fn jumps(
    clock: &Tape,
    inputs: impl Fn(f64) -> Vec<f64>,
    [from, until]: [f64; 2],
) -> Result<Vec<f64>, Unsolvable> {
    let read = |t: f64| -> Vec<u64> {
        // Adding 0 makes −0 into 0.
        let values = clock.values(&inputs(t)).into_iter();
        values.map(|value| (value + 0.0).to_bits()).collect()
    };
    let (mut found, mut low, mut before) = (Vec::new(), from, read(from));
    for sample in 1..=SAMPLES {
        let end = from + (until - from) * sample as f64 / SAMPLES as f64;
        let after = read(end);
        while before != after {
            let [_, high] = bisect([low, end], 60, |t| read(t) == before);
            found.push(high);
            (low, before) = (high, read(high));
            if found.len() > MOST_JUMPS {
                return Err(Unsolvable::new(
                    format!("the formulas jump more than {MOST_JUMPS} times"),
                    "replace the fast switching by its mean",
                ));
            }
        }
        low = end;
    }
    Ok(found)
}

/// Narrows an interval at whose low end alone `holds` is true.
pub(super) fn bisect(
    [mut low, mut high]: [f64; 2],
    halvings: usize,
    mut holds: impl FnMut(f64) -> bool,
) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    [low, high]
}
