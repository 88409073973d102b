//! Each law against its distribution, which is worked out here from its density.

use limiar_model::{Binary, Graph, Law, Scratch, Tape};

const SAMPLE: usize = 20_000;

/// Draws in lanes, with luck as a run hashes it from successive times.
fn sample(law: Law, a: f64, b: f64) -> Vec<f64> {
    let mut graph = Graph::default();
    let [time, first, second] = [0, 1, 2].map(|i| graph.input(i));
    let luck = graph.binary(Binary::Luck, first, time);
    let draw = graph.draw(law, luck, &[first, second]);
    let (times, mut values) = (
        Vec::from_iter((0..SAMPLE).map(|t| t as f64)),
        vec![0.0; SAMPLE],
    );
    Tape::new(&graph, &[draw]).eval_columns(
        &mut Scratch::default(),
        &[&times, &[a], &[b]],
        &mut [&mut values],
    );
    values
}

/// The Kolmogorov–Smirnov test at the 0.1% level. `below` and `up_to` are P(X < x) and P(X ≤ x).
#[track_caller]
fn assert_follows(
    mut values: Vec<f64>,
    case: &str,
    below: impl Fn(f64) -> f64,
    up_to: impl Fn(f64) -> f64,
) {
    values.sort_by(f64::total_cmp);
    let (n, mut seen) = (values.len() as f64, 0.0);
    for equal in values.chunk_by(|a, b| a == b) {
        let before = seen;
        seen += equal.len() as f64;
        for gap in [before / n - below(equal[0]), seen / n - up_to(equal[0])] {
            assert!(
                gap.abs() < 1.95 / n.sqrt(),
                "{case}: off by {gap} at {}",
                equal[0]
            );
        }
    }
}

fn normal(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

/// The probabilities of some counts, which hold all but a negligible part, from their logarithms.
fn probabilities(counts: std::ops::RangeInclusive<u64>, log: impl Fn(f64) -> f64) -> Vec<f64> {
    let weights = Vec::from_iter(counts.map(|k| log(k as f64).exp()));
    let total: f64 = weights.iter().sum();
    Vec::from_iter(weights.iter().map(|weight| weight / total))
}

fn running_sums(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    Vec::from_iter(terms.map(|term| {
        sum += term;
        sum
    }))
}

/// The least count of note, and the probabilities from there on.
fn masses(law: Law, a: f64, b: f64) -> (u64, Vec<f64>) {
    let (mean, variance, most) = match law {
        Law::Poisson => (a, a, f64::INFINITY),
        Law::Binomial => (a * b, a * b * (1.0 - b), a),
        _ => (a, 100.0 * (a + a * a / b), f64::INFINITY),
    };
    let (reach, lgamma) = (12.0 * variance.sqrt() + 30.0, libm::lgamma);
    let counts = (mean - reach).max(0.0) as u64..=(mean + reach).min(most) as u64;
    let log = |k: f64| match law {
        Law::Poisson => k * a.ln() - a,
        Law::Binomial => lgamma(a + 1.0) - lgamma(a - k + 1.0) + k * b.ln() + (a - k) * (-b).ln_1p(),
        _ => lgamma(k + b) - lgamma(b) - k * (b / a).ln_1p() - b * (a / b).ln_1p(),
    } - lgamma(k + 1.0);
    (*counts.start(), probabilities(counts, log))
}

#[test]
fn a_count_steps_up_where_its_luck_passes_the_distribution_function() {
    let means = [1e-9, 0.3, 4.0, 19.99, 20.0, 23.7, 100.0, 3000.5];
    let mut cases = Vec::from_iter(means.map(|mean| (Law::Poisson, mean, 0.0)));
    for n in [1.0, 7.0, 39.0, 40.0, 41.0, 250.0, 4000.0] {
        cases.extend([1e-7, 0.09, 0.3, 0.5, 0.8, 0.995].map(|p| (Law::Binomial, n, p)));
    }
    for (law, a, b) in cases {
        let (first, masses) = masses(law, a, b);
        let lower = running_sums(masses.iter().copied());
        let upper = running_sums(masses.iter().rev().copied());
        for ((k, &below), &above) in (first..).zip(&lower).zip(upper.iter().rev().skip(1)) {
            // The reference has ten digits, and luck 16 decimals.
            let (tail, edge) = if below < above {
                (below, below)
            } else {
                (above, 1.0 - above)
            };
            let step = 1e-9 * tail + 2e-15;
            if tail > 1e-13 {
                let found = [edge - step, edge + step].map(|luck| law.apply(luck, a, b));
                assert_eq!(
                    found,
                    [k as f64, k as f64 + 1.0],
                    "{law:?}({a}, {b}) at {edge}"
                );
            }
        }
    }
}

#[test]
fn counts_follow_their_distributions() {
    let cases = [
        (Law::Poisson, 1.5, 0.0),
        (Law::Poisson, 35.0, 0.0),
        (Law::Poisson, 1e9, 0.0),
        (Law::Binomial, 12.0, 0.7),
        (Law::Binomial, 1e9, 0.999),
        (Law::Binomial, 1e9, 2e-9),
        (Law::NegativeBinomial, 20.0, 2.0),
        (Law::NegativeBinomial, 3.0, 0.05),
        (Law::NegativeBinomial, 50.0, 1e8),
    ];
    for (law, a, b) in cases {
        let (first, masses) = masses(law, a, b);
        let sums = running_sums([0.0].into_iter().chain(masses));
        let below = |k: f64| sums[(k as u64 - first) as usize];
        assert_follows(
            sample(law, a, b),
            &format!("{law:?}({a}, {b})"),
            below,
            |k| below(k + 1.0),
        );
    }
}

#[test]
fn huge_draws_are_normal() {
    let cases = [
        (Law::Poisson, 1e14, 0.0, 1e14, 1e14f64),
        (Law::Poisson, 1e22, 0.0, 1e22, 1e22),
        (Law::Binomial, 1e18, 0.75, 7.5e17, 1.875e17),
        (Law::Gamma, 1e20, 2.0, 2e20, 4e20),
        (Law::NegativeBinomial, 1e14, 1e14, 1e14, 2e14),
    ];
    for (law, a, b, mean, variance) in cases {
        let up_to = |x: f64| normal((x - mean) / variance.sqrt());
        assert_follows(sample(law, a, b), &format!("{law:?}({a})"), up_to, up_to);
    }
}

#[test]
fn continuous_draws_follow_their_distributions() {
    let check = |law, a, b, up_to: &dyn Fn(f64) -> f64| {
        let below = |x: f64| if x == 0.0 { 0.0 } else { up_to(x) };
        assert_follows(
            sample(law, a, b),
            &format!("{law:?}({a}, {b})"),
            below,
            up_to,
        );
    };
    check(Law::Uniform, 0.0, 0.0, &|x| x);
    check(Law::Normal, 3.0, 0.5, &|x| normal(2.0 * x - 6.0));
    check(Law::Lognormal, -1.0, 2.0, &|x| normal(0.5 * x.ln() + 0.5));
    for shape in [1e-3, 0.05, 0.999, 1.0, 2.5, 60.0] {
        // The series of the incomplete gamma function. A draw below the least double is 0.
        check(Law::Gamma, shape, 2.0, &|x| {
            let x = (x / 2.0).max(5e-324);
            let first = (shape * x.ln() - x - libm::lgamma(shape + 1.0)).exp();
            let next =
                |&(k, term): &(f64, f64)| (term > 1e-12 * first).then(|| (k + 1.0, term * x / k));
            std::iter::successors(Some((shape + 1.0, first)), next)
                .map(|term| term.1)
                .sum()
        });
    }
}

#[test]
fn the_normal_quantile_inverts_its_distribution_far_into_the_tails() {
    for k in 1..=530 {
        let luck = (-0.1 * f64::from(k)).exp2().min(0.5);
        let z = Law::Normal.apply(luck, 0.0, 1.0);
        assert!((normal(z) / luck - 1.0).abs() < 1e-13, "{luck}");
    }
}

#[test]
fn the_ends_of_each_range_give_their_limits_and_beyond_them_is_no_number() {
    let (huge, none) = (f64::INFINITY, f64::NAN);
    let cases = [
        (Law::Poisson, 0.0, 0.0, 0.0),
        (Law::Poisson, huge, 0.0, huge),
        (Law::Binomial, 1e15, 0.0, 0.0),
        (Law::Binomial, 1e15 + 1.0, 1.0, 1e15 + 1.0),
        (Law::Binomial, 0.0, 0.4, 0.0),
        (Law::Binomial, 3.0000000000000004, 1.0, 3.0),
        (Law::Normal, 2.0, 0.0, 2.0),
        (Law::Gamma, 0.0, 1.0, 0.0),
        (Law::NegativeBinomial, 0.0, 2.0, 0.0),
        (Law::Poisson, -1e-300, 0.0, none),
        (Law::Poisson, none, 0.0, none),
        (Law::Binomial, 2.5, 0.5, none),
        (Law::Binomial, -1.0, 0.5, none),
        (Law::Binomial, 2.0, 1.1, none),
        (Law::Normal, 0.0, -1.0, none),
        (Law::Gamma, -1.0, 1.0, none),
        (Law::NegativeBinomial, 1.0, 0.0, none),
    ];
    for (law, a, b, wanted) in cases {
        assert_eq!(law.refuses([Some(a), Some(b)]).is_some(), wanted.is_nan());
        for luck in [0.5 * f64::EPSILON, 0.5, 1.0 - 0.5 * f64::EPSILON] {
            let found = law.apply(luck, a, b);
            assert!(
                found == wanted || (found.is_nan() && wanted.is_nan()),
                "{law:?}({a}, {b})"
            );
        }
    }
    let without_clumping = Law::NegativeBinomial.apply(0.3, 4.0, huge);
    assert!((0.0..20.0).contains(&without_clumping));
}
