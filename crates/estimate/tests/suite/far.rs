//! Fits from guesses that are far off, with open ranges.

use std::cell::RefCell;

use limiar_estimate::Span;
use limiar_estimate::fit::{Estimate, Fit, NoFit, Residuals, Unknown, least_squares};
use limiar_model::random;

use crate::fit::Curve;

const INF: f64 = f64::INFINITY;

type Law = fn(&[f64], f64) -> f64;

fn fit(f: Law, data: &[(f64, f64)], low: f64, guesses: &[f64]) -> Fit {
    let unknown = |&guess: &f64| Unknown::new(Span::linear(low, INF), guess);
    let unknowns: Vec<Unknown> = guesses.iter().map(unknown).collect();
    least_squares(&Curve { data, f: &f }, &unknowns, 32, 1).unwrap()
}

/// Each row of `table` has NIST's two starts, the certified value and its standard deviation.
#[track_caller]
fn certified(f: Law, x: &[f64], y: &[f64], table: &[[f64; 4]], rss: f64) {
    let data: Vec<(f64, f64)> = x.iter().copied().zip(y.iter().copied()).collect();
    for start in 0..2 {
        let guesses: Vec<f64> = table.iter().map(|row| row[start]).collect();
        let fit = fit(f, &data, -INF, &guesses);
        assert!(
            fit.converged && (fit.rss / rss - 1.0).abs() < 1e-7,
            "{fit:?}"
        );
        for ((value, estimate), row) in fit.values.iter().zip(fit.precision().estimates).zip(table)
        {
            assert!(
                (value - row[2]).abs() < 1e-3 * row[3],
                "{value} is not {}",
                row[2]
            );
            let is_right = |error: f64| (error / row[3] - 1.0).abs() < 1e-2;
            assert!(
                matches!(estimate, Estimate::Determined { std_error, .. } if is_right(std_error))
            );
        }
    }
}

// The next are hard problems of NIST's Statistical Reference Datasets for nonlinear regression.

#[test]
fn nist_mgh17() {
    let x = [
        0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0, 110.0, 120.0, 130.0,
        140.0, 150.0, 160.0, 170.0, 180.0, 190.0, 200.0, 210.0, 220.0, 230.0, 240.0, 250.0, 260.0,
        270.0, 280.0, 290.0, 300.0, 310.0, 320.0,
    ];
    let y = [
        0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.85, 0.818, 0.784, 0.751, 0.718, 0.685,
        0.658, 0.628, 0.603, 0.58, 0.558, 0.538, 0.522, 0.506, 0.49, 0.478, 0.467, 0.457, 0.448,
        0.438, 0.431, 0.424, 0.42, 0.414, 0.411, 0.406,
    ];
    let table = [
        [50.0, 0.5, 0.37541005211, 0.0020723153551],
        [150.0, 1.5, 1.9358469127, 0.22031669222],
        [-100.0, -1.0, -1.4646871366, 0.22175707739],
        [1.0, 0.01, 0.01286753464, 0.00044861358114],
        [2.0, 0.02, 0.022122699662, 0.00089471996575],
    ];
    let law: Law = |b, x| b[0] + b[1] * (-x * b[3]).exp() + b[2] * (-x * b[4]).exp();
    certified(law, &x, &y, &table, 5.4648946975e-05);
}

#[test]
fn nist_mgh10() {
    let x = [
        50.0, 55.0, 60.0, 65.0, 70.0, 75.0, 80.0, 85.0, 90.0, 95.0, 100.0, 105.0, 110.0, 115.0,
        120.0, 125.0,
    ];
    let y = [
        34780.0, 28610.0, 23650.0, 19630.0, 16370.0, 13720.0, 11540.0, 9744.0, 8261.0, 7030.0,
        6005.0, 5147.0, 4427.0, 3820.0, 3307.0, 2872.0,
    ];
    let table = [
        [2.0, 0.02, 0.005609636471, 0.00015687892471],
        [400000.0, 4000.0, 6181.3463463, 23.309021107],
        [25000.0, 250.0, 345.22363462, 0.78486103508],
    ];
    let law: Law = |b, x| b[0] * (b[1] / (x + b[2])).exp();
    certified(law, &x, &y, &table, 87.945855171);
}

#[test]
fn nist_mgh09() {
    let x = [
        4.0, 2.0, 1.0, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625,
    ];
    let y = [
        0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246,
    ];
    let table = [
        [25.0, 0.25, 0.19280693458, 0.011435312227],
        [39.0, 0.39, 0.19128232873, 0.19633220911],
        [41.5, 0.415, 0.12305650693, 0.080842031232],
        [39.0, 0.39, 0.13606233068, 0.090025542308],
    ];
    let law: Law = |b, x| b[0] * (x * x + x * b[1]) / (x * x + x * b[2] + b[3]);
    certified(law, &x, &y, &table, 0.00030750560385);
}

#[test]
fn nist_rat43() {
    let x = [
        1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0,
    ];
    let y = [
        16.08, 33.83, 65.8, 97.2, 191.55, 326.2, 386.87, 520.53, 590.03, 651.92, 724.93, 699.56,
        689.96, 637.56, 717.41,
    ];
    let table = [
        [100.0, 700.0, 699.6415127, 16.302297817],
        [10.0, 5.0, 5.2771253025, 2.0828735829],
        [1.0, 0.75, 0.75962938329, 0.19566123451],
        [1.0, 1.3, 1.2792483859, 0.68761936385],
    ];
    let law: Law = |b, x| b[0] / (1.0 + (b[1] - b[2] * x).exp()).powf(1.0 / b[3]);
    certified(law, &x, &y, &table, 8786.404908);
}

/// Simulated counts in units of time and amount that the guess of 1 knows nothing of.
#[test]
fn the_units_need_not_suit_the_guess() {
    /// A true value, with its powers of the two units.
    type Scaled = (f64, i32, i32);
    let laws: [(Law, &[Scaled]); 4] = [
        (
            |p, t| p[0] * (-p[1] * t).exp(),
            &[(1.0, 0, 1), (3.0, -1, 0)],
        ),
        (|p, t| p[0] * (p[1] * t).exp(), &[(1.0, 0, 1), (3.0, -1, 0)]),
        (
            |p, t| p[0] * t / (1.0 + p[0] * p[1] * t),
            &[(5.0, -1, 1), (1.0, 0, -1)],
        ),
        (
            |p, t| p[1] / (1.0 + (p[1] / p[2] - 1.0) * (-p[0] * t).exp()),
            &[(7.0, -1, 0), (2.0, 0, 1), (0.1, 0, 1)],
        ),
    ];
    for case in 0..32 {
        let (law, truth) = laws[case as usize % 4];
        let draw = |k: u64| 2.0 * random::uniform(3, &[case, k]) - 1.0;
        let (time, amount) = (1e8f64.powf(draw(0)), 1e12f64.powf(draw(1)));
        let truth: Vec<f64> = (truth
            .iter()
            .map(|&(x, i, j)| x * time.powi(i) * amount.powi(j)))
        .collect();
        let count = |i: u64| {
            let t = time * i as f64 / 16.0;
            (t, law(&truth, t) + 1e-3 * amount * draw(1 + i))
        };
        let data: Vec<(f64, f64)> = (1..=16).map(count).collect();
        let low = if case % 8 < 4 { 0.0 } else { -INF };
        let fit = fit(law, &data, low, &vec![1.0; truth.len()]);
        assert!(fit.converged && fit.stranded.is_empty(), "{case}: {fit:?}");
        for (value, truth) in fit.values.iter().zip(&truth) {
            assert!(
                (value / truth - 1.0).abs() < 0.02,
                "{case}: {value} is not {truth}"
            );
        }
    }
}

#[test]
fn a_plateau_is_told_from_an_unknown_that_never_acts() {
    // The decay is over before the second count, so any faster rate fits as well.
    let data = [(0.0, 5.0), (100.0, -0.1), (200.0, 0.05), (300.0, -0.02)];
    let fit = fit(|p, t| p[0] * (-p[1] * t).exp(), &data, 0.0, &[1.0; 3]);
    assert_eq!(fit.stranded, [1]);
    assert_eq!(fit.precision().estimates[2], Estimate::NoEffect);
}

#[test]
fn the_edge_of_where_the_model_runs_is_no_minimum() {
    let data = [(1.0, 5.0), (2.0, 10.1), (3.0, 14.9)];
    let fit = fit(
        |p, t| if p[0] < 2.0 { p[0] * t } else { f64::NAN },
        &data,
        0.0,
        &[1.0],
    );
    assert!(fit.blocked && !fit.converged, "{fit:?}");
}

#[test]
fn a_fit_tells_its_progress_and_can_be_cancelled() {
    struct Watched(RefCell<Vec<f64>>);
    impl Residuals for Watched {
        fn count(&self) -> usize {
            2
        }

        fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
            points
                .iter()
                .map(|p| Some(vec![p[0].exp() - 9.0, p[0]]))
                .collect()
        }

        fn proceed(&self, share: f64) -> bool {
            self.0.borrow_mut().push(share);
            self.0.borrow().len() < 3
        }
    }
    let watched = Watched(RefCell::default());
    let found = least_squares(&watched, &[Unknown::new(Span::linear(0.0, 9.0), 1.0)], 4, 1);
    assert_eq!(found.unwrap_err(), NoFit::Cancelled);
    let shares = watched.0.into_inner();
    assert!(shares.len() == 3 && shares.is_sorted_by(|a, b| a < b) && shares[2] < 1.0);
}
