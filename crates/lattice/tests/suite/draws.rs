//! Draws at the sites of a lattice.

use limiar_lattice::{Criteria, Monitor};

use crate::{assert_close, on_threads, read, run, try_run};

fn moments(field: &[f64]) -> [f64; 2] {
    let mean = field.iter().sum::<f64>() / field.len() as f64;
    [
        mean,
        field.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / field.len() as f64,
    ]
}

#[test]
fn each_site_and_step_has_its_own_draws_on_any_threads() {
    let text = "space.size = [200, 300]
        initial = { N = 'poisson(6)', sum = 0 }
        next = { N = 'binomial(N, 0.5)', sum = 'sum + normal(1, 1)' }";
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || run(text, &[], 2)));
    // A thinned Poisson count is Poisson, and independent variances add up.
    for (state, wanted) in [1.5, 2.0].into_iter().enumerate() {
        assert_eq!(one.field(state), three.field(state));
        moments(one.field(state))
            .into_iter()
            .for_each(|found| assert_close(found, wanted, 0.03));
    }
    assert_ne!(one.field(0), run(text, &[("seed", 2.0)], 2).field(0));
}

#[test]
fn a_draw_in_a_rate_lasts_through_its_step() {
    let model = |equations: &str| {
        format!(
            "space.size = 9\ninitial.N = 3\ndefine.births = 'poisson(N)'\nrules.watch.when = 'births > 3'\n{equations}"
        )
    };
    let [flow, map] =
        ["rates.N = 'births'", "next.N = 'N + births'"].map(|own| run(&model(own), &[], 1));
    for (&found, &wanted) in flow.field(0).iter().zip(map.field(0)) {
        assert_close(found, wanted, 1e-12);
    }
    assert!(moments(map.field(0))[1] > 1.0);
}

#[test]
fn a_count_is_kept_for_later_rules_and_through_a_restart() {
    let text = "space = { size = 12, edge = 'periodic' }
        initial = { N = 30, seen = 0, used = 0 }
        define = { count = 'poisson(N)', restless = 'rand()*min(1, gamma(2, 0.2))' }
        next = { N = '2*N', seen = 'seen', used = 'count - seen' }
        move.N.spread = 'restless'
        rules.spray = { when = 'count > 50', set.N = 'N/5' }
        rules.note = { every = 1, set.seen = 'count' }";
    let lattice = read(text).unwrap();
    let start = || Monitor::new(lattice.start(&[1.0], &[]).unwrap(), Criteria::new(4));
    let mut whole = start();
    (0..3).for_each(|_| whole.advance().unwrap());
    let mut resumed = start().restore(&whole.save()).unwrap();
    assert_eq!(whole.finish().unwrap(), resumed.finish().unwrap());
    assert_eq!(whole.save(), resumed.save());
    assert!(resumed.run().field(2).iter().all(|&gap| gap == 0.0));
}

#[test]
fn a_bad_argument_is_reported_with_its_place_site_and_step() {
    let cases = [
        (
            "initial.N = 'poisson(2 - col)'\nnext.N = 'N'",
            "at the start",
            "`initial.N` (model:2)",
        ),
        (
            "initial.N = '2 - col'\nrates.N = 'poisson(N)'",
            "in step 1",
            "`rates.N`",
        ),
        (
            "initial.N = '2 - col'\nnext.N = 'N'\nrules.r = { at = 2, when = 'poisson(N) > 0' }",
            "in step 2",
            "`rules.r.when`",
        ),
    ];
    for (model, when, place) in cases {
        let failure = try_run(&format!("space.size = 3\n{model}"), &[], 2)
            .err()
            .unwrap();
        let message = failure.to_string();
        let parts = [when, "col 3", place, "the mean of `poisson` is -1"];
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
        assert_eq!(failure.status(), "invalid");
    }
}
