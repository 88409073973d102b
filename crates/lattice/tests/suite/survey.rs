//! Verdicts, saved runs, and the same bytes on any number of threads.

use limiar_lattice::{Criteria, Monitor, Outcome, Pattern};

use crate::{PEST, QUASI_LOCAL, on_threads, run};

fn outcome(start: &str, next: &str, persist: &[usize]) -> Outcome {
    let text = format!(
        "space = {{ size = [3, 4] }}
        initial = {{ u = '{start}', v = 'col' }}
        next = {{ u = '{next}', v = 'v/2' }}"
    );
    let mut criteria = Criteria::new(200);
    criteria.persist = persist.to_vec();
    Monitor::new(run(&text, &[], 0), criteria).finish().unwrap()
}

#[test]
fn each_pattern_is_told_from_the_others() {
    for (start, next, pattern, period) in [
        ("col", "u/2", Pattern::Extinct, None),
        ("col/10", "2*u*(1 - u)", Pattern::Uniform, Some(1)),
        ("0.3", "3.2*u*(1 - u)", Pattern::Uniform, Some(2)),
        ("0.3", "4*u*(1 - u)", Pattern::Uniform, None),
        ("1", "(u + col)/2", Pattern::Frozen, Some(1)),
        ("col/5", "3.5*u*(1 - u)", Pattern::Periodic, Some(4)),
        ("col/7", "4*u*(1 - u)", Pattern::Irregular, None),
        // Another 200 steps would add 60%, or 2%.
        ("col", "1.003*u", Pattern::Irregular, None),
        ("col", "1.0001*u", Pattern::Frozen, Some(1)),
        (
            "col",
            "u + if(mod(t, 2), -0.02, 0.02)",
            Pattern::Periodic,
            Some(2),
        ),
    ] {
        let outcome = outcome(start, next, &[]);
        assert_eq!(
            (outcome.pattern, outcome.period),
            (pattern, period),
            "{next}"
        );
        assert!(outcome.lost.contains(&1) && outcome.treated_share.is_none());
    }
}

#[test]
fn the_loss_of_a_state_that_must_persist_is_final() {
    let dip = "if(t < 40, u/2, min(2*u, 1))";
    assert_eq!(outcome("1", dip, &[]).pattern, Pattern::Uniform);
    let strict = outcome("1", dip, &[0]);
    assert_eq!(
        (strict.pattern, strict.extinction_step),
        (Pattern::Extinct, Some(30))
    );
    let late_release = outcome("0", "t >= 5", &[0]);
    assert_eq!(
        (late_release.pattern, late_release.extinction_step),
        (Pattern::Uniform, None)
    );
}

/// A flow with a sampled rule, a held value and noise, and a map large enough to be shared.
fn surveys() -> [impl Fn() -> Monitor + Sync; 2] {
    let flow = format!(
        "model = 'pest-ipm'
        parameters = {{ scout = 2, a = 8, LE = 0.5 }}
        rules.treat.sample = {{ share = 0.3, block = 7, quorum = 0.2 }}
        held.luck = {{ value = 'rand()', every = 3, sample = {{ share = 0.5 }} }}
        rates.f = 'b*d*n - c2*f*(1 + luck)'
        {PEST}\n{QUASI_LOCAL}"
    );
    let map = "model = 'ricker-predator-pesticide'\nspace.size = [131, 260]".to_owned();
    [flow, map].map(|text| {
        let mut criteria = Criteria::new(20);
        criteria.transient = 3;
        move || Monitor::new(run(&text, &[], 0), criteria.clone())
    })
}

fn ending(mut survey: Monitor) -> (Outcome, Vec<u8>) {
    (survey.finish().unwrap(), survey.save())
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    for start in surveys() {
        let [one, two, five] = [1, 2, 5].map(|threads| on_threads(threads, || ending(start())));
        assert!(one.0.treated_share.unwrap() > 0.0);
        assert!(one == two && one == five);
    }
}

#[test]
fn a_saved_run_goes_on_to_the_same_bytes() {
    for start in surveys() {
        let (whole, mut broken) = (ending(start()), start());
        // Before the transient ends, between readings, and inside the window of the verdict.
        for stop in [0, 2, 10, 14, 20] {
            while broken.run().step() < stop {
                broken.advance().unwrap();
            }
            let saved = broken.save();
            assert!(start().restore(&saved[..saved.len() - 8]).is_none());
            broken = start().restore(&saved).unwrap();
        }
        assert!(ending(broken) == whole);
    }
    let [flow, map] = surveys();
    assert!(flow().restore(&map().save()).is_none());
}
