use crate::assert_near;
use limiar_estimate::Span;
use limiar_estimate::search::{Changes, Found, POPULATION, Reading, Score, minimise};

fn search(
    spans: &[Span],
    evaluations: usize,
    seed: u64,
    f: &dyn Fn(&[f64]) -> Score,
) -> (Found, Vec<Vec<f64>>) {
    let mut points = Vec::new();
    let found = minimise(spans, evaluations, seed, &mut |batch| {
        assert!(batch.len() == POPULATION || points.len() + batch.len() == evaluations);
        points.extend_from_slice(batch);
        Some(batch.iter().map(|x| f(x)).collect())
    });
    assert_eq!(points.len(), evaluations);
    (found.unwrap(), points)
}

#[test]
fn rastrigins_many_minima() {
    let term = |x: &f64| x * x + 10.0 - 10.0 * (std::f64::consts::TAU * x).cos();
    let cost = |x: &[f64]| x.iter().map(term).sum::<f64>();
    for seed in 1..=10 {
        let spans = [Span::linear(-4.0, 5.12); 2];
        let (found, points) = search(&spans, 4000, seed, &|x| Score::new(&[cost(x)], 0.0));
        assert_eq!(found.best.len(), 1);
        assert_near(cost(&points[found.best[0]]), 0.0, 1e-3);
    }
}

#[test]
fn the_best_point_on_a_curved_constraint_beside_failures() {
    let f = |x: &[f64]| {
        Score::new(
            &[x[0] + x[1] + 0.0 * (1.0 - x[0]).sqrt()],
            x[0].hypot(x[1]) - 1.0,
        )
    };
    for seed in 1..=10 {
        let (found, points) = search(&[Span::linear(-3.0, 3.0); 2], 2000, seed, &f);
        let best = &points[found.best[0]];
        assert!(best[0].hypot(best[1]) <= 1.0);
        assert_near(best[0] + best[1], -(2f64.sqrt()), 1e-3);
    }
}

#[test]
fn bounds_and_whole_numbers_are_reached_exactly() {
    let spans = [Span::log(0.1, 7.0), Span::whole(1.0, 9.0)];
    let (found, points) = search(&spans, 1000, 1, &|x| {
        Score::new(&[(x[1] - 3.3).abs() - x[0]], 0.0)
    });
    assert_eq!(points[found.best[0]], [7.0, 3.0]);
}

/// Fonseca and Fleming's front is concave, so no weighted sum of the costs finds it.
#[test]
fn a_front_is_close_and_without_gaps() {
    let costs = |x: &[f64]| {
        let squares = |centre: f64| x.iter().map(|x| (x - centre).powi(2)).sum::<f64>();
        [0.5f64.sqrt(), -(0.5f64.sqrt())].map(|centre| 1.0 - (-squares(centre)).exp())
    };
    let (found, points) = search(&[Span::linear(-4.0, 4.0); 2], 2000, 1, &|x| {
        Score::new(&costs(x), 0.0)
    });
    let front: Vec<[f64; 2]> = found.best.iter().map(|&i| costs(&points[i])).collect();
    assert!(front[0][0] < 0.01 && front[front.len() - 1][1] < 0.01);
    for pair in front.windows(2) {
        assert!(pair[0][0] < pair[1][0] && pair[0][1] > pair[1][1]);
        assert!(pair[1][0] - pair[0][0] < 0.05);
        let distances: f64 = pair[0].iter().map(|cost| (-(1.0 - cost).ln()).sqrt()).sum();
        assert_near(distances, 2.0, 0.05);
    }
}

#[test]
fn constraints_that_nothing_meets_leave_the_nearest_point() {
    let spans = [Span::linear(0.0, 1.0)];
    let (found, points) = search(&spans, 500, 1, &|x| Score::new(&[x[0]], 2.0 - x[0]));
    assert!(found.best.is_empty());
    assert_eq!(points[found.nearest.unwrap()], [1.0]);
    assert_eq!(search(&spans, 100, 1, &|_| Score::FAILED).0.nearest, None);
}

#[test]
fn a_search_depends_on_its_seed_alone_and_can_be_ended() {
    let spans = [Span::linear(0.0, 1.0); 3];
    let points = |seed| search(&spans, 300, seed, &|x| Score::new(&[x[0] * x[1]], 0.0)).1;
    assert_eq!(points(1), points(1));
    assert_ne!(points(1), points(2));
    assert!(minimise(&spans, 300, 1, &mut |_| None).is_none());
}

#[test]
fn members_move_along_an_equality() {
    let f = |x: &[f64]| Score::new(&[x[0]], (x[0].hypot(x[1]) - 2.0).abs() - 1e-4);
    for seed in 1..=20 {
        let (found, points) = search(&[Span::linear(-3.0, 3.0); 2], 2000, seed, &f);
        assert_near(points[found.best[0]][0], -2.0, 0.01);
    }
}

/// The changes of `excess > 0`, or of `excess == 0`, over 0, 0.1, …, 10, and the trials after the scan.
fn changes(is_equation: bool, excess: &dyn Fn(f64) -> f64) -> (Vec<f64>, usize) {
    let scan = (0..=100).map(|i| f64::from(i) / 10.0).collect();
    let (mut search, mut trials) = (Changes::new(scan, is_equation), 0);
    while let asked @ [_, ..] = &search.ask()[..] {
        let holds = |excess: f64| excess == 0.0 && is_equation || excess > 0.0 && !is_equation;
        let reading = |&x: &f64| Some(Reading::new(holds(excess(x)), excess(x)));
        trials += asked.len();
        search.tell(&Vec::from_iter(asked.iter().map(reading)));
    }
    let found = search.found().into_iter().map(|change| change.at);
    (found.collect(), trials - 101)
}

#[test]
fn smooth_changes_take_few_trials_and_jumps_are_found_too() {
    for seed in 0..50 {
        let at = 10.0 * limiar_model::random::uniform(seed, &[]);
        let smooth = |x: f64| (0.3 * x).exp() - (0.3 * at).exp();
        let jump = |x: f64| if x < at { -0.01 } else { 5.0 };
        let pole = |x: f64| 1.0 / (x - at);
        for (excess, most) in [
            (&smooth as &dyn Fn(f64) -> f64, 15),
            (&jump, 70),
            (&pole, 70),
        ] {
            let (found, trials) = changes(seed % 2 == 0, excess);
            assert!(found.len() == 1 && trials <= most, "{found:?} in {trials}");
            assert_near(found[0], at, 1e-9);
        }
    }
}

#[test]
fn an_equation_that_holds_exactly_counts_once_and_a_stretch_has_two_ends() {
    for at in [0.0, 5.0, 10.0] {
        assert_eq!(changes(true, &|x| x - at).0, [at]);
        assert_eq!(changes(true, &|x| (x - at).powi(2)).0, [at]);
    }
    let (ends, _) = changes(true, &|x| (x / 2.25).floor() - 1.0);
    assert_eq!(ends.len(), 2);
    assert_near(ends[0], 2.25, 1e-9);
    assert_near(ends[1], 4.5, 1e-9);
}
