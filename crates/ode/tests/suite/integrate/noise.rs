//! Flows with `[noise]`, against the moments that Itô's calculus gives.

use limiar_model::Model;
use limiar_model::course::{Course, Fault, Point, Simulator, Watch};
use limiar_ode::{Flow, Solver};

fn stepping(step: f64) -> Solver {
    let mut solver = Solver::default();
    solver.step = Some(step);
    solver
}

/// The courses to t = 1 with the seeds from 0 on.
fn runs(text: &str, solver: Solver, count: u32) -> Vec<Course> {
    let model = Model::from_toml(text).unwrap();
    let seeds = (0..count).map(|seed| model.values(&[("seed", seed.into())]).unwrap());
    let seeds = Vec::from_iter(seeds);
    let points = Vec::from_iter(seeds.iter().map(|values| Point::new(values, 1.0)));
    Flow::new(&model, &solver, Watch::default().statistics().events()).run(&points)
}

/// Asserts that the mean of something is within four standard errors, and those within 2% of it.
#[track_caller]
fn has_mean(courses: &[Course], of: impl Fn(&[f64]) -> f64, expected: f64) {
    let (values, n) = (
        courses.iter().map(|course| of(&course.state)),
        courses.len() as f64,
    );
    let mean = values.clone().sum::<f64>() / n;
    let error = (values.map(|x| (x - mean).powi(2)).sum::<f64>() / n / n).sqrt();
    assert!(4.0 * error < 0.02 * expected.abs(), "too few runs: {error}");
    assert!(
        (mean - expected).abs() < 4.0 * error,
        "{mean} ± {error} for {expected}"
    );
}

const GROWTH: &str = "initial.N = 1\nrates.N = '0.3*N'\nnoise.N = '0.5*N'\n";

#[test]
fn noise_in_proportion_has_its_mean_and_median_at_any_step() {
    for solver in [stepping(0.25), Solver::rk4(0.125)] {
        let courses = runs(GROWTH, solver, 50_000);
        has_mean(&courses, |y| y[0], 0.3f64.exp());
        has_mean(&courses, |y| f64::from(y[0] < (0.3f64 - 0.125).exp()), 0.5);
        assert!(
            courses
                .iter()
                .all(|c| c.events.is_empty() && c.firings.is_empty())
        );
    }
}

#[test]
fn each_entry_has_a_noise_of_its_own() {
    let text =
        "initial = { x = 0, y = 0 }\nrates = { x = '-x', y = '-y' }\nnoise = { x = 1, y = 1 }";
    let (courses, variance) = (
        runs(text, stepping(0.1), 100_000),
        (1.0 - (-2f64).exp()) / 2.0,
    );
    has_mean(&courses, |y| y[0] * y[0], variance);
    has_mean(&courses, |y| (y[0] + y[1]).powi(2), 2.0 * variance);
}

#[test]
fn a_density_never_turns_negative() {
    for (rate, noise) in [
        ("N*(1 - N)", "8*N"),
        ("-N", "3*sqrt(N)"),
        ("0.1 - N", "5*N"),
    ] {
        let text = format!("initial.N = 1\nrates.N = '{rate}'\nnoise.N = '{noise}'");
        for course in runs(&text, stepping(0.1), 500) {
            assert!(
                course.failure.is_none() && course.min[0] >= 0.0,
                "{noise}: {course:?}"
            );
        }
    }
}

/// Feller's branching diffusion: the variance is σ²t.
#[test]
fn demographic_noise_has_its_variance() {
    let text = "initial.N = 1\nrates.N = 0\nnoise.N = '0.3*sqrt(N)'";
    has_mean(
        &runs(text, stepping(0.1), 120_000),
        |y| (y[0] - 1.0).powi(2),
        0.09,
    );
}

#[test]
fn other_rules_and_half_the_step_leave_the_path_alone() {
    let mut halved = stepping(0.1);
    halved.halves_noise = true;
    let cull = format!("{GROWTH}rules.cull = {{ at = [0.333], set.N = 'N/2' }}");
    let all = [
        (GROWTH, stepping(0.1)),
        (GROWTH, halved),
        (&cull, stepping(0.1)),
    ];
    let [plain, halved, culled] = all.map(|(text, solver)| runs(text, solver, 20));
    for ((plain, halved), culled) in plain.iter().zip(&halved).zip(&culled) {
        assert!((halved.state[0] / plain.state[0] - 1.0).abs() < 1e-8);
        assert!((culled.state[0] / plain.state[0] - 0.5).abs() < 1e-8);
        assert_eq!((&culled.firings[..], culled.events.len()), (&[1][..], 1));
    }
}

#[test]
fn noise_without_a_step_is_not_left_out() {
    let failure = runs(GROWTH, Solver::default(), 1).remove(0).failure;
    assert_eq!(failure.unwrap().fault, Fault::Invalid);
}
