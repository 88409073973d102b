use crate::assert_near;
use limiar_estimate::Span;
use limiar_estimate::fit::{Estimate, Fit, NoFit, Residuals, Unknown, least_squares};
use limiar_model::random;

pub struct Curve<'a> {
    pub data: &'a [(f64, f64)],
    pub f: &'a dyn Fn(&[f64], f64) -> f64,
}

impl Residuals for Curve<'_> {
    fn count(&self) -> usize {
        self.data.len()
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
        let at = |p: &Vec<f64>| self.data.iter().map(|&(x, y)| (self.f)(p, x) - y).collect();
        points.iter().map(|p| Some(at(p))).collect()
    }
}

fn fit(
    data: &[(f64, f64)],
    bounds: &[[f64; 2]],
    f: &dyn Fn(&[f64], f64) -> f64,
) -> Result<Fit, NoFit> {
    let unknown = |&[low, high]: &[f64; 2]| Unknown::new(Span::linear(low, high), 1.0);
    let unknowns: Vec<Unknown> = bounds.iter().map(unknown).collect();
    least_squares(&Curve { data, f }, &unknowns, 16, 1)
}

/// A curve at 0, 1, 2, … with normal noise.
fn simulated(count: u64, noise: f64, seed: u64, f: &dyn Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let normal = |i: u64| {
        let [u, v] = [0, 1].map(|k| random::uniform(seed, &[i, k]));
        (-2.0 * (1.0 - u).ln()).sqrt() * (std::f64::consts::TAU * v).cos()
    };
    (0..count)
        .map(|i| (i as f64, f(i as f64) + noise * normal(i)))
        .collect()
}

fn determined(fit: &Fit, i: usize) -> (f64, [f64; 2]) {
    match fit.precision().estimates[i] {
        Estimate::Determined {
            std_error,
            interval,
        } => (std_error, interval),
        other => panic!("{other:?}"),
    }
}

/// BoxBOD, of NIST's Statistical Reference Datasets, with its certified values.
#[test]
fn a_certified_regression() {
    let data = [
        (1.0, 109.0),
        (2.0, 149.0),
        (3.0, 149.0),
        (5.0, 191.0),
        (7.0, 213.0),
        (10.0, 224.0),
    ];
    for high in [1000.0, f64::INFINITY] {
        let fit = fit(&data, &[[0.0, high]; 2], &|b, x| {
            b[0] * (1.0 - (-b[1] * x).exp())
        })
        .unwrap();
        assert!(fit.converged && fit.iterations < 80, "{fit:?}");
        assert_near(fit.rss, 1168.0088766, 1e-6);
        assert_near(fit.values[0], 213.80940889, 1e-4);
        assert_near(fit.values[1], 0.54723748542, 1e-6);
        assert_near(determined(&fit, 0).0, 12.354515176, 1e-4);
        assert_near(determined(&fit, 1).0, 0.10455993237, 1e-6);
    }
}

#[test]
fn the_criterion_is_that_of_the_normal_likelihood() {
    let fit = fit(&[(0.0, 1.0), (0.0, 3.0)], &[[-9.0, 9.0]], &|p, _| p[0]).unwrap();
    let density = (-0.5f64).exp() / std::f64::consts::TAU.sqrt();
    assert_near(fit.aic().unwrap(), -4.0 * density.ln() + 4.0, 1e-9);
}

#[test]
fn intervals_cover_the_truth_95_times_in_100() {
    let logistic = |p: &[f64], t: f64| p[1] / (1.0 + (p[1] / p[2] - 1.0) * (-p[0] * t).exp());
    let truth = [0.7, 100.0, 5.0];
    let mut hits = [0; 3];
    for seed in 0..400 {
        let data = simulated(12, 2.0, seed, &|t| logistic(&truth, t));
        let fit = fit(
            &data,
            &[[0.01, 5.0], [10.0, 1000.0], [0.0, 50.0]],
            &logistic,
        )
        .unwrap();
        for (i, hits) in hits.iter_mut().enumerate() {
            let [lower, upper] = determined(&fit, i).1;
            *hits += usize::from((lower..upper).contains(&truth[i]));
        }
    }
    assert!(
        hits.iter().all(|hits| (368..=392).contains(hits)),
        "{hits:?} of 400"
    );
}

#[test]
fn a_frequency_is_found_among_many_local_minima() {
    let wave = |p: &[f64], t: f64| p[0] * (p[1] * t + p[2]).sin();
    for seed in 0..10 {
        let frequency = 0.3 + 0.25 * seed as f64;
        let data = simulated(120, 0.2, seed, &|t| wave(&[2.0, frequency, 1.0], t));
        let fit = fit(&data, &[[0.1, 10.0], [0.01, 3.0], [-3.0, 3.0]], &wave).unwrap();
        assert_near(fit.values[1], frequency, 0.003);
    }
}

#[test]
fn a_bound_holds_and_the_rest_is_fitted_beside_it() {
    let data = simulated(11, 0.0, 0, &|x| 1.0 + 2.0 * x);
    for low in [0.0, 0.1] {
        let fit = fit(&data, &[[-99.0, 99.0], [low, 1.5]], &|p, x| p[0] + p[1] * x).unwrap();
        assert_near(fit.values[0], 3.5, 1e-6);
        assert_eq!(fit.values[1], 1.5);
        assert_eq!(fit.precision().estimates[1], Estimate::AtBound);
    }
}

#[test]
fn what_the_data_cannot_tell_apart_is_named_and_the_rest_keeps_its_error() {
    let data = simulated(20, 0.05, 1, &|x| 6.0 * (-0.2 * x).exp() + 1.0);
    let plain = fit(&data, &[[0.01, 20.0]; 3], &|p, x| {
        p[0] * (-p[1] * x).exp() + p[2]
    })
    .unwrap();
    assert!(plain.precision().confounded.is_empty() && plain.precision().entangled.is_empty());

    let f = |p: &[f64], x: f64| p[0] * p[2] * ((p[3] - p[1]) * x).exp() + p[4];
    let fit = fit(&data, &[[0.01, 20.0]; 6], &f).unwrap();
    let precision = fit.precision();
    assert_eq!(precision.confounded, [[0, 2], [1, 3]]);
    assert_eq!(precision.estimates[0], Estimate::Confounded);
    assert_eq!(precision.estimates[5], Estimate::NoEffect);
    assert_near(determined(&fit, 4).0, determined(&plain, 2).0, 1e-6);
}

#[test]
fn a_response_seen_only_far_from_saturation_is_entangled() {
    let monod = |p: &[f64], x: f64| p[0] * x / (p[1] + x);
    let data = simulated(12, 0.02, 2, &|x| monod(&[10.0, 100.0], x));
    let fit = fit(&data, &[[0.1, 1e4]; 2], &monod).unwrap();
    assert_eq!(fit.precision().entangled, [[0, 1]]);
}

#[test]
fn a_log_span_gives_a_positive_interval() {
    let curve = Curve {
        data: &[(0.0, -1.0), (0.0, 0.5), (0.0, 2.0)],
        f: &|p, _| p[0],
    };
    let fit = least_squares(&curve, &[Unknown::new(Span::log(1e-3, 1e3), 1.0)], 4, 1).unwrap();
    let [lower, upper] = determined(&fit, 0).1;
    assert!(lower > 0.0);
    assert_near(lower * upper, 0.25, 1e-6);
}

#[test]
fn failures_are_stepped_around_or_reported() {
    let data = simulated(9, 0.0, 0, &|x| 0.5 * x);
    let bounds = [[0.0, 10.0]];
    let root = fit(&data, &bounds, &|p, x| (p[0] - 8.0).sqrt() * x).unwrap();
    assert_near(root.values[0], 8.25, 1e-8);
    assert_eq!(
        fit(&data, &bounds, &|_, _| f64::NAN).unwrap_err(),
        NoFit::NothingRuns
    );
    assert_eq!(
        fit(&data[..1], &bounds, &|p, _| p[0]).unwrap_err(),
        NoFit::TooFewData
    );
}

#[test]
fn the_units_of_the_data_do_not_matter() {
    // The guess, 1, lies at the bottom of a poorer minimum than the one at 3.
    let well = |x: f64| 0.1 + ((x - 1.0) * (x - 3.0)).powi(2) + 0.01 * (x - 3.0).powi(2);
    for unit in [1.0, 1e-12] {
        let fit = fit(&[(0.0, 0.0); 2], &[[0.0, 4.0]], &|p, _| unit * well(p[0])).unwrap();
        assert_near(fit.values[0], 3.0, 1e-3);
        assert!(fit.agreeing < 16);
    }
}
