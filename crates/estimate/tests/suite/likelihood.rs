use crate::assert_near;
use crate::fit::Curve;
use limiar_estimate::Span;
use limiar_estimate::fit::{End, Errors, Estimate, FALL, Likelihood, Maximum, Profile, Unknown};
use limiar_model::random;

type Mean<'a> = &'a dyn Fn(&[f64], f64) -> f64;

struct Found {
    maximum: Maximum,
    profiles: Vec<Option<Profile>>,
    draws: Vec<Vec<f64>>,
}

/// Fits a curve to observations at 0, 1, 2, …, given a guess and a range for each unknown.
fn fit_with(
    observed: &[(Errors, f64)],
    ranges: &[[f64; 3]],
    f: Mean,
    draws: usize,
    profiles: bool,
) -> Found {
    let row = |(&(errors, y), x): (&(Errors, f64), u32)| match errors {
        Errors::Normal => (f64::from(x), y),
        _ => (f64::from(x), 0.0),
    };
    let data = &Vec::from_iter(observed.iter().zip(0..).map(row));
    let unknown = |&[guess, low, high]: &[f64; 3]| Unknown::new(Span::linear(low, high), guess);
    let unknowns = Vec::from_iter(ranges.iter().map(unknown));
    let curve = Curve { data, f };
    let likelihood = Likelihood::new(&curve, observed.iter().copied());
    let maximum = likelihood.maximise(&unknowns, 1, 1).unwrap();
    assert!(maximum.fit.converged);
    let seed = observed.iter().map(|one| one.1).sum::<f64>().to_bits();
    Found {
        profiles: match profiles {
            true => likelihood.profiles(&maximum).unwrap(),
            false => Vec::new(),
        },
        draws: likelihood.draws(&maximum, draws, seed).unwrap().values,
        maximum,
    }
}

fn fit(observed: &[(Errors, f64)], ranges: &[[f64; 3]], f: Mean, draws: usize) -> Found {
    fit_with(observed, ranges, f, draws, true)
}

impl Found {
    fn ends(&self, i: usize) -> [End; 2] {
        self.profiles[i].as_ref().unwrap().ends
    }

    #[track_caller]
    fn interval(&self, i: usize) -> [f64; 2] {
        self.ends(i).map(|end| match end {
            End::At(x) => x,
            other => panic!("{other:?}"),
        })
    }

    /// The share of the draws in which an unknown lies below `x`.
    fn below(&self, i: usize, x: f64) -> f64 {
        self.draws.iter().filter(|draw| draw[i] < x).count() as f64 / self.draws.len() as f64
    }
}

fn all(errors: Errors, values: impl IntoIterator<Item = f64>) -> Vec<(Errors, f64)> {
    values.into_iter().map(|y| (errors, y)).collect()
}

#[track_caller]
fn assert_all_near(found: &[f64], expected: &[f64], share: f64) {
    for (found, expected) in found.iter().zip(expected) {
        assert_near(*found, *expected, share * expected.abs());
    }
}

const DAYS: [f64; 10] = [0., 2., 4., 6., 9., 12., 15., 18., 22., 26.];
/// Simulated counts of three cages on those days.
const CAGES: [[f64; 10]; 3] = [
    [17., 6., 15., 66., 85., 92., 213., 481., 524., 899.],
    [12., 22., 45., 41., 139., 267., 337., 344., 862., 551.],
    [25., 84., 120., 116., 501., 494., 506., 752., 297., 1210.],
];
const GROWTH: [[f64; 3]; 5] = [
    [0.3, 0.01, 2.0],
    [500.0, 10.0, 1e5],
    [20.0, 0.1, 200.0],
    [20.0, 0.1, 200.0],
    [20.0, 0.1, 200.0],
];

/// Logistic growth with one r and K, and a start for each cage.
fn cages(p: &[f64], row: f64) -> f64 {
    let (start, day) = (p[2 + row as usize / 10], DAYS[row as usize % 10]);
    p[1] / (1.0 + (p[1] / start - 1.0) * (-p[0] * day).exp())
}

/// The answers here and in the next two tests are from SciPy's distributions, BFGS and `brentq`.
#[test]
fn poisson_counts() {
    let found = fit(&all(Errors::Poisson, CAGES.concat()), &GROWTH, &cages, 0);
    let Maximum { fit, precision, .. } = &found.maximum;
    assert_all_near(&fit.values, &[0.25225869, 815.23984, 8.4102737], 1e-6);
    assert_near(found.maximum.log_likelihood.unwrap(), -626.2818276, 1e-6);
    assert_near(found.maximum.aic.unwrap(), 1262.563655, 1e-5);
    assert_all_near(&found.interval(0), &[0.23939552, 0.26564182], 1e-5);
    assert_all_near(&found.interval(2), &[6.9847920, 10.058949], 1e-5);
    let error = precision.half_width(&[0.0, 1.0]) / 1.959964;
    assert_near(error, 17.282671, 1e-4);
}

#[test]
fn negative_binomial_counts() {
    let found = fit(
        &all(Errors::NegBinomial, CAGES.concat()),
        &GROWTH,
        &cages,
        0,
    );
    let Maximum { fit, precision, .. } = &found.maximum;
    let values = [
        0.25291243, 821.41593, 8.9739636, 13.870741, 45.125832, 8.9979842,
    ];
    assert_all_near(&fit.values, &values, 1e-5);
    assert_near(found.maximum.log_likelihood.unwrap(), -161.4644775, 1e-6);
    assert_near(found.maximum.aic.unwrap(), 334.928955, 1e-5);
    assert_all_near(&found.interval(0), &[0.20729487, 0.30652922], 2e-5);
    assert_all_near(&found.interval(1), &[612.30822, 1226.7259], 2e-5);
    assert_all_near(&found.interval(5), &[4.9367245, 15.348998], 2e-5);
    assert_near(precision.half_width(&[1.0]) / 1.959964, 0.02363137, 1e-6);
}

#[test]
fn each_series_with_errors_of_its_own() {
    let kinds = [Errors::Poisson, Errors::Normal, Errors::NegBinomial];
    let observed = [0, 1, 2].map(|cage| all(kinds[cage], CAGES[cage])).concat();
    let found = fit(&observed, &GROWTH, &cages, 0).maximum;
    let values = [
        0.22079644, 1124.6253, 10.762768, 12.768934, 48.706846, 5.4280372,
    ];
    assert_all_near(&found.fit.values, &values, 1e-5);
    assert_near(found.sigma.unwrap(), 130.54225, 1e-3);
    assert_near(found.aic.unwrap(), 2.0 * (203.9295658 + 7.0), 1e-5);
}

#[test]
fn counts_no_wider_than_poisson_leave_the_dispersion_open_above() {
    let counts = [9.0, 10.0, 11.0, 10.0, 12.0, 8.0, 10.0, 10.0];
    let [poisson, wider] = [Errors::Poisson, Errors::NegBinomial]
        .map(|errors| fit(&all(errors, counts), &[[1.0, 0.0, 100.0]], &|p, _| p[0], 0));
    assert_eq!(wider.maximum.precision.estimates[1], Estimate::AtBound);
    assert!(matches!(wider.ends(1), [End::At(_), End::Open]));
    assert_all_near(&wider.interval(0), &poisson.interval(0), 1e-4);
}

/// The log-likelihood is −5 × mean.
#[test]
fn nothing_but_zeros_gives_an_upper_limit() {
    let found = fit(
        &all(Errors::Poisson, [0.0; 5]),
        &[[1.0, 0.0, 9.0]],
        &|p, _| p[0],
        400,
    );
    assert_eq!(found.maximum.precision.estimates[0], Estimate::AtBound);
    let [End::Open, End::At(upper)] = found.ends(0) else {
        panic!("{:?}", found.profiles);
    };
    assert_near(upper, FALL / 5.0, 1e-4);
    assert!(found.draws.iter().all(|draw| draw[0] >= 0.0));
    assert!((0.85..0.99).contains(&found.below(0, upper)));
}

/// With n = 5 and rss = 10, the profile of a mean ends at ±√(rss (exp(2 × 1.9207/n) − 1)/n), and its
/// draws are Student's with 4 degrees of freedom.
#[test]
fn a_mean_with_normal_errors() {
    let observed = all(Errors::Normal, [-2.0, -1.0, 0.0, 1.0, 2.0]);
    let found = fit(&observed, &[[1.0, -1e3, 1e3]], &|p, _| p[0], 20_000);
    let half = (2.0 * (0.4 * FALL).exp_m1()).sqrt();
    assert_all_near(&found.interval(0), &[-half, half], 1e-4);
    assert_near(
        found.profiles[0].as_ref().unwrap().stretch[1].unwrap(),
        1.0,
        1e-3,
    );
    for (t, share) in [(-2.776445, 0.025), (0.740697, 0.75), (2.776445, 0.975)] {
        assert_near(found.below(0, t * 0.5f64.sqrt()), share, 0.008);
    }
}

/// Growth that has not begun to level off has a least K, but no greatest.
#[test]
fn a_plateau_leaves_an_interval_open() {
    let counts = all(Errors::Poisson, [5., 6., 11., 14., 26., 35., 56., 79.]);
    let logistic = |p: &[f64], t: f64| p[1] / (1.0 + (p[1] / 5.0 - 1.0) * (-p[0] * t).exp());
    for top in [1e5, f64::INFINITY] {
        let found = fit(
            &counts,
            &[[0.3, 0.0, 2.0], [200.0, 0.0, top]],
            &logistic,
            200,
        );
        let [End::At(least), End::Open] = found.ends(1) else {
            panic!("{:?}", found.profiles);
        };
        assert!((100.0..200.0).contains(&least) && found.below(1, least) < 0.07);
        assert!(found.below(1, 1e4) < 0.8);
    }
}

/// Prey eaten at densities too low to show the plateau: a and b lie along a bent ridge.
#[test]
fn draws_follow_a_bent_ridge() {
    let eaten = [0.0, 9.0, 21.0, 24.0, 38.0, 41.0, 44.0, 55.0, 57.0];
    let holling = |p: &[f64], n: f64| p[0] * (1.0 - (-p[1] * n).exp());
    let ranges = [[100.0, 1.0, 1e4], [0.1, 1e-4, 5.0]];
    let found = fit(&all(Errors::Poisson, eaten), &ranges, &holling, 1000);
    let log_likelihood = |p: &[f64]| {
        let term = |n: usize| eaten[n] * holling(p, n as f64).ln() - holling(p, n as f64);
        (1..eaten.len()).map(term).sum::<f64>()
    };
    // Twice the fall is χ² with 2 degrees of freedom, whose 95% point is 5.99.
    let top = log_likelihood(&found.maximum.fit.values);
    let inside = (found.draws.iter()).filter(|draw| top - log_likelihood(draw) < 5.99 / 2.0);
    assert_near(inside.count() as f64, 950.0, 30.0);
    let [lower, upper] = found.interval(1).map(|end| found.below(1, end));
    assert!((0.005..0.05).contains(&lower) && (0.95..0.995).contains(&upper));
}

/// The line is best where it meets the last count, 0. Along that kink the best a is 4 × 58/10.
#[test]
fn a_maximum_where_a_line_reaches_zero() {
    let counts = all(Errors::Poisson, [20.0, 18.0, 11.0, 9.0, 0.0, 0.0]);
    let ranges = [[20.0, 1.0, 50.0], [1.0, 0.0, 19.0]];
    let found = fit(&counts, &ranges, &|p, t| p[0] - p[1] * t.min(4.0), 0);
    assert_all_near(&found.maximum.fit.values, &[23.2, 5.8], 1e-4);
}

/// The upper limit of a Brière curve is best at the hottest temperature, where the rate was 0. With
/// it held there the curve is linear in a and a × low.
#[test]
fn a_minimum_on_a_kink() {
    let rates = [0.0, 1.0, 8.0, 17.0, 22.0, 30.0, 31.0, 0.0];
    let shape = |i: f64, low: f64, high: f64| {
        let t = 8.0 + 4.0 * i;
        t * (t - low).max(0.0) * (high - t).max(0.0).sqrt()
    };
    let rss = |low: f64| {
        let shapes = (0..8).map(|i| shape(f64::from(i), low, 36.0));
        let (along, length) =
            (shapes.zip(rates)).fold((0.0, 0.0), |(a, b), (x, y)| (a + x * y, b + x * x));
        rates.iter().map(|y| y * y).sum::<f64>() - along * along / length
    };
    let least = (0..=4000)
        .map(|i| rss(10.0 + 1e-3 * f64::from(i)))
        .fold(f64::INFINITY, f64::min);
    let ranges = [[0.01, 0.0, 1.0], [5.0, 0.0, 20.0], [34.0, 25.0, 45.0]];
    let found = fit(
        &all(Errors::Normal, rates),
        &ranges,
        &|p, i| p[0] * shape(i, p[1], p[2]),
        0,
    );
    assert_near(found.maximum.fit.rss, least, 1e-4 * least);
    assert_near(found.maximum.fit.values[2], 36.0, 1e-3);
    assert_near(4.0 * (rss(found.interval(1)[0]) / least).ln(), FALL, 2e-3);
}

/// A negative binomial count, or for an infinite k a Poisson one, by summing its probabilities.
fn count(mean: f64, k: f64, uniform: f64) -> f64 {
    let (mut count, mut below) = (0.0, 0.0);
    let mut chance = if k.is_finite() {
        (1.0 + mean / k).powf(-k)
    } else {
        (-mean).exp()
    };
    while below + chance < uniform {
        below += chance;
        chance *= mean * (1.0 + count / k) / (1.0 + mean / k) / (count + 1.0);
        count += 1.0;
    }
    count
}

/// A 95% interval of 39 draws runs from the least to the greatest.
#[test]
fn intervals_of_draws_cover_the_truth_95_times_in_100() {
    const SETS: u64 = 300;
    for (errors, truth) in [
        (
            Errors::NegBinomial,
            &[0.26, 1100.0, 12.0, 20.0, 35.0, 8.0][..],
        ),
        (Errors::Poisson, &[0.26, 12.0, 0.5, 1.0, 2.0]),
    ] {
        let k = truth.get(5).copied().unwrap_or(f64::INFINITY);
        let mut ranges = GROWTH;
        (ranges.iter_mut().zip(truth)).for_each(|(own, &x)| *own = [x, x / 100.0, x * 100.0]);
        let mut hits = vec![0.0; truth.len()];
        for set in 0..SETS {
            let counted = |row| count(cages(truth, row as f64), k, random::uniform(set, &[row]));
            let found = fit_with(
                &all(errors, (0..30).map(counted)),
                &ranges,
                &cages,
                39,
                false,
            );
            for (i, hits) in hits.iter_mut().enumerate() {
                *hits += f64::from(found.below(i, truth[i]).fract() > 0.0);
            }
        }

        // Three standard errors of a share of 300.
        (hits.iter()).for_each(|hits| assert_near(hits / SETS as f64, 0.95, 0.038));
    }
}
