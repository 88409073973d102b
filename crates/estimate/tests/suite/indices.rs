use crate::assert_near;
use limiar_estimate::Span;
use limiar_estimate::indices::{Hypercube, Index, NoIndices, Sobol};
use std::f64::consts::PI;

type Function<'a> = &'a dyn Fn(&[f64]) -> f64;

fn outputs(runs: usize, k: usize, point: &dyn Fn(usize, &mut [f64]), f: Function) -> Vec<f64> {
    let mut x = vec![0.0; k];
    let run = |run| {
        point(run, &mut x);
        f(&x)
    };
    (0..runs).map(run).collect()
}

fn sobol(spans: &[Span], samples: usize, seed: u64, f: Function) -> Result<Vec<Index>, NoIndices> {
    let design = Sobol::new(spans.to_vec(), samples, seed);
    let y = outputs(design.runs(), spans.len(), &|i, x| design.point(i, x), f);
    let each = design.indices(&y)?.each;
    Ok((each.iter().map(|s| s.first))
        .chain(each.iter().map(|s| s.total))
        .collect())
}

fn prcc(k: usize, samples: usize, seed: u64, f: Function) -> Result<Vec<Index>, NoIndices> {
    let design = Hypercube::new(unit(k), samples, seed);
    Ok(design
        .prcc(&outputs(samples, k, &|i, x| design.point(i, x), f))?
        .each)
}

fn unit(k: usize) -> Vec<Span> {
    vec![Span::linear(0.0, 1.0); k]
}

fn ishigami(x: &[f64]) -> f64 {
    x[0].sin() + 7.0 * x[1].sin().powi(2) + 0.1 * x[2].powi(4) * x[0].sin()
}

const ISHIGAMI: [f64; 6] = [0.3139, 0.4424, 0.0, 0.5576, 0.4424, 0.2437];

fn covered(indices: &[Index], truth: &[f64]) -> usize {
    let pairs = indices.iter().zip(truth);
    pairs
        .filter(|(i, x)| (i.lower..=i.upper).contains(x))
        .count()
}

#[test]
fn ishigami_is_within_a_hundredth_for_every_seed() {
    for seed in 1..=20 {
        let indices = sobol(&[Span::linear(-PI, PI); 3], 16_384, seed, &ishigami).unwrap();
        for (index, truth) in indices.iter().zip(ISHIGAMI) {
            assert_near(index.value, truth, 0.01);
            assert!(index.upper - index.lower < 0.06);
        }
    }
}

#[test]
fn sobol_intervals_cover_the_truth() {
    for samples in [100, 2048] {
        let run = |seed| sobol(&[Span::linear(-PI, PI); 3], samples, seed, &ishigami).unwrap();
        let hits: usize = (0..50).map(|seed| covered(&run(seed), &ISHIGAMI)).sum();
        assert!(hits >= 279, "{hits} of 300 at {samples} samples");
    }
}

#[test]
fn the_g_function_of_eight_parameters() {
    let a = [0.0, 1.0, 4.5, 9.0, 99.0, 99.0, 99.0, 99.0];
    let factor = |(x, a): (&f64, f64)| ((4.0 * x - 2.0).abs() + a) / (1.0 + a);
    let indices = sobol(&unit(8), 16_384, 1, &|x| {
        x.iter().zip(a).map(factor).product()
    })
    .unwrap();
    let parts = a.map(|a| 1.0 / (3.0 * (1.0 + a) * (1.0 + a)));
    let product: f64 = parts.iter().map(|v| 1.0 + v).product();
    for (i, v) in parts.iter().enumerate() {
        assert_near(indices[i].value, v / (product - 1.0), 0.01);
        assert_near(
            indices[8 + i].value,
            v * product / (1.0 + v) / (product - 1.0),
            0.01,
        );
    }
}

#[test]
fn the_outputs_units_and_origin_do_not_matter() {
    for (origin, unit_size) in [(1e9, 1.0), (0.0, 1e-200), (0.0, 1e200)] {
        let f = |x: &[f64]| origin + unit_size * (x[0] + 2.0 * x[1]);
        let indices = sobol(&unit(2), 1024, 1, &f).unwrap();
        for (index, truth) in indices.iter().zip([0.2, 0.8, 0.2, 0.8]) {
            assert_near(index.value, truth, 0.005);
        }
    }
}

#[test]
fn samples_past_the_first_net_are_new_points() {
    let design = Sobol::new(unit(1), 1 << 17, 1);
    let (mut first, mut later) = ([0.0], [0.0]);
    design.point(0, &mut first);
    design.point(3 << 16, &mut later);
    assert_ne!(first, later);
}

#[test]
fn outputs_without_indices_say_why() {
    let root = |x: &[f64]| (x[1] - x[0]).sqrt();
    assert_eq!(
        sobol(&unit(2), 256, 1, &root),
        Err(NoIndices::TooManyMissing)
    );
    assert_eq!(
        sobol(&unit(2), 256, 1, &|_| 3.0),
        Err(NoIndices::NoVariance(3.0))
    );
    assert_eq!(prcc(2, 256, 1, &|_| 0.0), Err(NoIndices::NoVariance(0.0)));
    assert_eq!(prcc(2, 256, 1, &|_| f64::NAN), Err(NoIndices::TooFew));
    let one = |x: &[f64]| x[0].sin().powi(2) + x[0].cos().powi(2);
    assert!(matches!(
        sobol(&unit(1), 256, 1, &one),
        Err(NoIndices::NoVariance(_))
    ));
}

#[test]
fn a_few_missing_runs_cost_only_their_samples() {
    let design = Sobol::new(unit(2), 1024, 1);
    let mut y = outputs(design.runs(), 2, &|i, x| design.point(i, x), &|x| x[0]);
    (y[0], y[1], y[7]) = (f64::NAN, f64::NAN, f64::INFINITY);
    let indices = design.indices(&y).unwrap();
    assert_eq!(indices.samples, 1022);
    assert_near(indices.each[0].total.value, 1.0, 0.01);
}

#[test]
fn a_hypercube_draws_each_stratum_once() {
    let design = Hypercube::new(vec![Span::linear(0.0, 50.0), Span::log(1.0, 1e50)], 50, 7);
    let strata: [Function; 2] = [&|x| x[0].floor(), &|x| x[1].log10().floor()];
    for stratum in strata {
        let mut found = outputs(50, 2, &|i, x| design.point(i, x), stratum);
        found.sort_by(f64::total_cmp);
        assert_eq!(found, (0..50).map(f64::from).collect::<Vec<_>>());
    }
}

/// The textbook recursion on Spearman's coefficients.
#[test]
fn prcc_agrees_with_the_formula_for_two_parameters() {
    let design = Hypercube::new(unit(2), 200, 3);
    let column = |f: Function| outputs(200, 2, &|i, x| design.point(i, x), f);
    let y = column(&|x| (3.0 * x[0]).exp() - 9.0 * x[1] + 4.0 * (40.0 * x[0] * x[1]).sin());
    let (a, b) = (column(&|x| x[0]), column(&|x| x[1]));
    let spearman = |u: &[f64], v: &[f64]| {
        let rank = |w: &[f64], i: usize| w.iter().filter(|x| **x < w[i]).count() as f64;
        let squares: f64 = (0..200).map(|i| (rank(u, i) - rank(v, i)).powi(2)).sum();
        1.0 - 6.0 * squares / (200.0 * (200.0 * 200.0 - 1.0))
    };
    let (ay, by, ab) = (spearman(&a, &y), spearman(&b, &y), spearman(&a, &b));
    let partial = |own: f64, other: f64| {
        (own - other * ab) / ((1.0 - other * other) * (1.0 - ab * ab)).sqrt()
    };
    let found = design.prcc(&y).unwrap().each;
    assert_near(found[0].value, partial(ay, by), 1e-10);
    assert_near(found[1].value, partial(by, ay), 1e-10);
}

#[test]
fn prcc_intervals_cover_the_truth() {
    let f = |x: &[f64]| x[0] * x[0] - 0.5 * x[1] + 0.3 * (300.0 * x[0] * x[1]).sin();
    let truth: Vec<f64> = prcc(3, 200_000, 0, &f)
        .unwrap()
        .iter()
        .map(|i| i.value)
        .collect();
    let hits: usize = (1..=100)
        .map(|seed| covered(&prcc(3, 500, seed, &f).unwrap(), &truth))
        .sum();
    assert!(hits >= 276, "{hits} of 300");
}

#[test]
fn one_parameter_that_explains_everything_leaves_the_others_nothing() {
    let found = prcc(3, 300, 1, &|x| -x[1].powi(3)).unwrap();
    for (index, truth) in found.iter().zip([0.0, -1.0, 0.0]) {
        assert_near(index.value, truth, 1e-6);
    }
}

/// The quantiles are those of Python's `statistics.NormalDist`.
#[test]
fn distributions_have_their_quantiles() {
    for (share, z) in [
        (0.5, 0.0),
        (0.975, 1.959963985),
        (0.2, -0.841621234),
        (1e-4, -3.719016485),
    ] {
        assert_near(Span::normal(3.0, 2.0).at(share), 3.0 + 2.0 * z, 2e-6);
        assert_near(
            Span::lognormal(1.0, 0.5).at(share).ln(),
            1.0 + 0.5 * z,
            1e-6,
        );
    }
    let standard = Span::normal(0.0, 1.0);
    assert_near(
        standard.within(0.0, f64::INFINITY).at(0.95),
        1.959963985,
        1e-7,
    );
    assert_near(standard.within(-1.0, 1.0).at(0.75), 0.441770547, 1e-8);
}
