//! The statistics of a sample of numbers. Each is NaN if the sample is too small for it.

/// The sum with its rounding errors added back (Neumaier, 1974).
fn sum(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = values.fold((0.0, 0.0), |(sum, lost): (f64, f64), x| {
        let (large, small) = if sum.abs() >= x.abs() {
            (sum, x)
        } else {
            (x, sum)
        };
        (sum + x, lost + ((large - (sum + x)) + small))
    });
    sum + lost
}

/// It divides once, so that 20 of 200 is exactly the 0.1 of a constraint.
pub fn mean(sample: &[f64]) -> f64 {
    match sample {
        [first, rest @ ..] if rest.iter().all(|x| x == first) => *first,
        _ => sum(sample.iter().copied()) / sample.len() as f64,
    }
}

/// With n − 1.
pub fn sd(sample: &[f64]) -> f64 {
    let mean = mean(sample);
    let squares = sum(sample.iter().map(|x| (x - mean) * (x - mean)));
    (squares / sample.len().saturating_sub(1) as f64).sqrt()
}

/// The quantiles at rising `shares`, linear between order statistics. The sample is reordered.
pub fn quantiles<const N: usize>(sample: &mut [f64], shares: [f64; N]) -> [f64; N] {
    let Some(last) = sample.len().checked_sub(1) else {
        return [f64::NAN; N];
    };
    // No value before this place is above one from it on.
    let mut settled = 0;
    shares.map(|share| {
        let place = share * last as f64;
        let rank = place as usize;
        let (_, &mut low, above) =
            sample[settled..].select_nth_unstable_by(rank - settled, f64::total_cmp);
        settled = rank;
        match place - rank as f64 {
            0.0 => low,
            part => low + part * (above.iter().copied().fold(f64::INFINITY, f64::min) - low),
        }
    })
}
