//! A point's result does not depend on the points beside it.

use limiar_ode::{SiteScratch, Sites};

use super::*;

/// Stiff for a large `k`, blowing up for a negative one, and with every kind of rule.
const MIXED: &str = "parameters = { k = 1, level = 1.5 }\ninitial = { x = 1, y = 0 }
    rates = { x = '0.5 + 0.1*y + if(k < 0, x^2, 0)', y = 'k*(sin(x) - y) + 0.1*seen' }
    held.seen = { value = 'x', every = 3 }
    rules.a = { when = 'x > level and k > 0', set.x = 'x/2' }\nrules.b = { every = 'level', set.y = 'y/2' }";

#[test]
fn a_point_in_a_crowd_runs_as_it_does_alone() {
    let model = model(MIXED);
    let k = |i: usize| [1.0, 3.0, -1.0, 1e5, 0.2][i % 5];
    let values: Vec<[f64; 2]> = (0..150).map(|i| [k(i), 1.1 + 0.01 * i as f64]).collect();
    let points: Vec<Point> = (values.iter().zip(0..))
        .map(|(values, i)| {
            Point::new(values, 5.0 + (i % 7) as f64)
                .transient(2.0)
                .sampled(&[1.0, 4.0])
        })
        .collect();
    for solver in [Solver::default(), Solver::rk4(0.05)] {
        let flow = Flow::new(&model, &solver, everything().campaigns(0));
        let together = flow.run(&points);
        for (point, course) in points.iter().zip(&together) {
            assert_eq!(format!("{:?}", flow.run_one(*point)), format!("{course:?}"));
            if solver.method == Method::Auto {
                assert_eq!(course.failure.is_some(), point.parameters[0] < 0.0);
                assert_eq!(course.steps.stiff > 0, point.parameters[0] > 1e3);
            }
        }
    }
}

#[test]
fn what_is_watched_does_not_change_the_course() {
    let (model, values) = (model(MIXED), [2.0, 1.7]);
    let point = Point::new(&values, 20.0).sampled(&[0.123, 7.0]);
    for solver in solvers(0.05) {
        let [bare, full] =
            [Watch::default(), everything()].map(|w| Flow::new(&model, &solver, w).run_one(point));
        assert_eq!((bare.state, bare.steps), (full.state, full.steps));
    }
}

#[test]
fn sites_advance_with_their_own_inputs_through_stiffness() {
    let model = model(
        "parameters = { k = 1, level = 1 }\ninitial = { x = 0 }\nrates = { x = 'k*(level*(1 + t) - x) + level' }",
    );
    let count = 200;
    let k: Vec<f64> = (0..count).map(|i| [0.5, 2.0, 1e7][i % 3]).collect();
    for solver in [Solver::default(), Solver::new(Method::Stiff)] {
        let (sites, mut scratch) = (Sites::new(&model, &solver), SiteScratch::default());
        for level in [0.0, 1e-188, 1.0] {
            let (mut x, mut steps) = (vec![2.0 * level; count], vec![0.0; count]);
            for from in [0.0, 1.0, 2.0] {
                let inputs: [&[f64]; 4] = [&[], &k, &[level], &[]];
                sites
                    .advance(
                        &mut scratch,
                        &mut [&mut x],
                        &inputs,
                        &mut steps,
                        from,
                        from + 1.0,
                    )
                    .unwrap();
            }
            let exact: Vec<f64> = k.iter().map(|k| level * (4.0 + (-3.0 * k).exp())).collect();
            near(&solver, &x, &exact, 1e-7 * level);
        }
    }
}

#[test]
fn the_first_site_that_fails_is_named() {
    let sites = Sites::new(&model("initial.x = 0\nrates.x = 'x^2'"), &Solver::default());
    let mut x: Vec<f64> = (0..100)
        .map(|i| if i < 70 { 0.5 } else { i as f64 })
        .collect();
    let result = sites.advance(
        &mut SiteScratch::default(),
        &mut [&mut x],
        &[],
        &mut [0.0; 100],
        0.0,
        1.0,
    );
    let (site, failure) = result.unwrap_err();
    assert!(site == 70 && (failure.time - 1.0 / 70.0).abs() < 1e-8 && (x[0] - 1.0).abs() < 1e-7);
}
