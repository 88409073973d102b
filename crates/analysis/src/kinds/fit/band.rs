//! The 95% band of the fitted mean of each series.

use limiar_estimate::fit::Maximum;
use limiar_stability::Watch;

use super::Fitting;
use super::misfit::Misfit;

/// With fewer draws, their outer quantiles are too rough to draw. More than the second add little.
pub const BAND_DRAWS: [usize; 2] = [200, 1000];
/// The share of the draws that lies beyond each edge.
const TAIL: f64 = 0.025;

/// For each series, the two edges at each time.
pub type Band = Vec<Vec<[f64; 2]>>;

/// The band of a group at its own among `times`: from the draws if there are enough, and else from
/// the slopes. It is empty if the runs fail.
pub fn band(
    fitting: &Fitting,
    misfit: &Misfit<'_>,
    (maximum, draws): (&Maximum, &[Vec<f64>]),
    group: usize,
    times: &[Vec<f64>],
    watch: Watch<'_>,
) -> Band {
    let (counts, length) = (&fitting.counts, times[group].len());
    let (series, values) = (counts.series.len(), &maximum.fit.values);
    let pick = &|_, columns: Vec<Vec<f64>>, directions: usize| {
        columns[..series * (directions + 1)].concat()
    };
    let edges: Vec<[f64; 2]> = if draws.len() >= BAND_DRAWS[0] {
        let runs = draws
            .iter()
            .take(BAND_DRAWS[1])
            .map(|draw| misfit.run(draw, group));
        let courses = misfit.values(&Vec::from_iter(runs), times, pick, watch);
        let courses = Vec::from_iter(courses.into_iter().flatten());
        let edges = |at: usize| tails(courses.iter().map(|course| course[at]).collect());
        (0..series * length).map(edges).collect()
    } else {
        let run = [misfit.run(values, group)];
        let Some(all) = misfit
            .slopes(&run, &misfit.guesses, times, pick, watch)
            .swap_remove(0)
        else {
            return Band::new();
        };
        let (means, slopes) = all.split_at(series * length);
        let mut by = vec![0.0; values.len()];
        let edges = |(at, &mean): (usize, &f64)| {
            let own = fitting.unknowns.slots[group]
                .iter()
                .zip(slopes.chunks(means.len()));
            own.for_each(|(&slot, column)| by[slot] = column[at]);
            let half = maximum.precision.half_width(&by);
            [-half, half].map(|change| match counts.offset {
                Some(offset) => (mean + offset) * libm::exp(change / (mean + offset)) - offset,
                None if counts.series[at / length].is_counted() && mean + change < 0.0 => 0.0,
                None => mean + change,
            })
        };
        means.iter().enumerate().map(edges).collect()
    };
    edges.chunks(length).map(<[_]>::to_vec).collect()
}

/// The values that leave a tail on either side; not numbers if so many are none.
fn tails(mut values: Vec<f64>) -> [f64; 2] {
    let all = values.len();
    values.retain(|value| !value.is_nan());
    let rank = (TAIL * all as f64) as usize;
    if all - values.len() >= rank {
        return [f64::NAN; 2];
    }
    [rank, values.len() - 1 - rank]
        .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
