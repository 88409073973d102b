//! Draws in flows and maps: their distributions, their luck, and where they may stand.

use crate::harness::{Csv, Desk, close, refused, run};

/// The trajectory of a model, at each whole time.
fn course(model: &str, until: u32) -> Csv {
    let analysis = format!("kind = 'trajectory', until = {until}, record_every = 1");
    run(&format!("analysis = {{ {analysis} }}\n{model}")).table("trajectory")
}

#[test]
fn a_branching_process_dies_out_as_often_as_its_generating_function_says() {
    let desk = run("
        initial.N = 1
        next.N = 'poisson(1.5*N)'
        analysis = { kind = 'trajectory', until = 20, record = false }
        ensemble = { runs = 60000, statistics = { extinct = 'mean(N_final == 0)' } }");
    close(desk.table("summary").number("extinct"), 0.41717, 0.02);
}

#[test]
fn a_scout_treats_as_often_as_the_count_reaches_the_threshold() {
    let desk = run("
        initial.N = 20
        rates.N = 0
        rules.treat = { every = 1, when = 'negbinomial(N, 2) >= 30' }
        analysis = { kind = 'trajectory', until = 160000, record = false }");
    close(
        desk.table("summary").number("treat_count") / 160000.0,
        0.21360,
        0.02,
    );
}

#[test]
fn a_definition_has_one_value_for_all_who_read_it_and_each_draw_written_out_has_its_own() {
    let table = course(
        "define.z = { value = 'normal(0, 1)', record = true }
        initial = { a = 'z', b = 'z', c = 'normal(0, 1)', d = 0 }
        next = { a = 'z', b = 'z', c = 'normal(0, 1)', d = 'rand() - rand()' }",
        5,
    );
    let [z, a, b, c, d] = ["z", "a", "b", "c", "d"].map(|name| table.numbers(name));
    assert_eq!((a[0], &a[1..]), (z[0], &z[..5]));
    assert_eq!(a, b);
    assert!((1..6).all(|t| z[t] != z[t - 1] && c[t] != a[t] && c[t] != c[t - 1] && d[t] != 0.0));
}

#[test]
fn a_count_stays_what_it_was_after_a_rule_has_acted_on_it() {
    for equations in [
        "rates = { N = 'N', seen = 0 }",
        "next = { N = '3*N', seen = 'seen' }",
    ] {
        let table = course(
            &format!(
                "initial = {{ N = 20, seen = 0 }}
                {equations}
                define.count = {{ value = 'poisson(N)', record = true }}
                rules.spray = {{ every = 1, when = 'count >= 30', set = {{ N = 'N/10' }} }}
                rules.note = {{ every = 1, set = {{ seen = 'count' }} }}"
            ),
            30,
        );
        let [pest, count, seen] = ["N", "count", "seen"].map(|name| table.numbers(name));
        assert_eq!(count[1..], seen[1..]);
        assert!((1..=30).all(|t| (count[t] >= 30.0) == (pest[t] < pest[t - 1])));
        assert!(count.iter().filter(|&&count| count >= 30.0).count() > 5);
    }
}

#[test]
fn two_policies_meet_the_same_luck() {
    let last = |before: &str, schedule: &str| {
        let study = format!(
            "initial = {{ other = 'rand()', x = 0 }}
            rates = {{ other = 0, x = 0 }}
            {before}
            rules.scout = {{ {schedule}, set = {{ x = 'normal(0, 1)' }} }}
            analysis = {{ kind = 'trajectory', until = 0.35 }}"
        );
        run(&study).table("summary").number("x_final")
    };
    let (added, first) = (
        "rules.new = { every = 0.1, set = { other = 'rand()' } }",
        last("", "at = 0.3"),
    );
    assert_eq!(first, last("", "every = 0.1"));
    assert_eq!(first, last(added, "every = 0.15"));
    assert_eq!(
        first,
        last("parameters.seed = '3 - k'\nparameters.k = 2", "at = 0.3")
    );
    assert_ne!(first, last("parameters.seed = 2", "at = 0.3"));
    assert_ne!(first, last("", "at = 0.3001"));
}

#[test]
fn the_seed_can_be_swept_and_the_bytes_do_not_depend_on_threads_or_back_ends() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        "initial = { N = 'poisson(40)', P = 'round(gamma(3, 2))' }
        next = { N = 'negbinomial(N*lognormal(1 - N/50, 0.2), 9)', P = 'binomial(N, 0.3)' }
        analysis = { kind = 'trajectory', until = 400, record = false }
        sweep.seed = { from = 1, to = 150, step = 1 }",
    );
    let summary = |threads: &str, (name, value): (&str, &str)| {
        let mut command = desk.command(&[
            "run",
            "study.toml",
            "--out",
            value,
            "--no-figures",
            "--threads",
            threads,
        ]);
        command.env(name, value);
        crate::harness::finish(command).exits(0);
        desk.read(&format!("{value}/summary.csv"))
    };
    let first = summary("1", ("LIMIAR_NATIVE", "on"));
    assert_eq!(first, summary("3", ("LIMIAR_NATIVE", "off")));
    assert_eq!(first, summary("2", ("LIMIAR_VECTOR", "baseline")));
    let means = Csv::parse(&first).numbers("N_mean");
    assert!(means.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_draw_is_refused_where_it_has_no_instant() {
    let cases: [(&str, &[&str]); 12] = [
        (
            "rates.N = 'normal(0, 1)'",
            &["in [rates]", "[held]", "[noise]"],
        ),
        (
            "rates.N = 'z'\ndefine.z = 'rand()'",
            &["in [rates]", "`z` has one"],
        ),
        (
            "rates.N = 0\ndefine.z = 'rand()'\nintegrals.I = 'z'",
            &["[integrals]"],
        ),
        (
            "rates.N = 0\nrules.r = { when = 'poisson(N) > 1' }",
            &["`every` or `at`"],
        ),
        (
            "rates.N = 0\nrules.r = { every = 'rand()' }",
            &["a draw cannot stand here"],
        ),
        (
            "rates.N = 0\ndefine.z = 'rand()'\nrules.r = { at = 'z' }",
            &["depend on a draw"],
        ),
        (
            "rates.N = 0\nparameters.r = 'normal(0, 1)'",
            &["a parameter cannot be a draw"],
        ),
        (
            "next.N = 'poisson(-2)'",
            &["the mean of `poisson` is -2", "study.toml:3"],
        ),
        (
            "next.N = 'binomial(2.5, N)'",
            &["the n of `binomial` is 2.5", "whole"],
        ),
        ("next.N = 'normal(N)'", &["normal(mean, sd)"]),
        ("next.N = 'gamma(N)'", &["exp(lgamma(x))"]),
        (
            "next.N = 'N'\noutputs.x = 'rand()'",
            &["only in the formulas of a model"],
        ),
    ];
    for (model, texts) in cases {
        refused(
            &format!("initial.N = 1\nanalysis = {{ kind = 'trajectory', until = 3 }}\n{model}"),
            texts,
        );
    }
}

#[test]
fn an_argument_that_leaves_its_range_fails_the_point_with_its_place() {
    let cases = [
        (
            "next.N = 'poisson(0) - 1 + poisson(N - 1)'",
            "at t = 2, in `next.N` (study.toml:3), the mean of `poisson` is -2",
        ),
        (
            "rates.N = 1\nrules.r = { every = 0.5, set.N = 'binomial(N, 1)' }",
            "at t = 0.5, in `rules.r.set.N` (study.toml:4), the n of `binomial` is 1.5",
        ),
        (
            "rates.N = -1\nrules.r = { every = 2, when = 'poisson(N) > 3' }",
            "at t = 2, in `rules.r.when`",
        ),
        (
            "rates.N = 'h'\nheld.h = { every = 1, value = 'normal(0, -N)' }",
            "at t = 0, in `held.h`",
        ),
        (
            "next = { N = 1, M = 1 }\ninitial.M = 'binomial(1, q) > 0'\nparameters.q = 2",
            "the p of `binomial` is 2",
        ),
        (
            "next.N = 'N - 1'\ndefine.c = { value = 'poisson(N)', record = true }",
            "at t = 2, in `define.c`",
        ),
    ];
    for (model, text) in cases {
        let desk = Desk::new();
        desk.run(&format!(
            "initial.N = 1\nanalysis = {{ kind = 'trajectory', until = 3 }}\n{model}"
        ))
        .says(&[text]);
        assert_eq!(
            desk.table("summary").texts("status"),
            ["invalid"],
            "{model}"
        );
    }
}

#[test]
fn a_draw_in_a_branch_that_is_not_taken_spoils_nothing() {
    let table = course(
        "parameters = { k = 0, gamma = 2, round = 3 }
        initial.N = -1
        next.N = 'if(k > 0, negbinomial(5, k), round(-gamma(gamma, round)) - 1)'
        rules.r = { when = 'N > 0 and poisson(N) > 2' }
        rules.late = { at = 9, set.N = 'poisson(N)' }",
        4,
    );
    assert!(table.numbers("N").iter().all(|&pest| pest < 0.0));
}

#[test]
fn an_ensemble_of_lattices_follows_the_calendar_and_draws_anew_in_each_run() {
    let study = "calendar.start = 2012-01-02
        space.size = 5
        initial.N = 0
        next.N = 'N + poisson(day_of_year)'
        analysis = { kind = 'lattice', steps = 2 }";
    let dates = ["2012-01-02", "2012-01-03", "2012-01-04"];
    assert_eq!(run(study).table("totals").texts("date"), dates);
    let summary = run(&format!("{study}\nensemble.runs = 400")).table("summary");
    close(summary.number("mean_N_total"), 125.0, 0.02);
    close(summary.number("sd_N_total"), 125f64.sqrt(), 0.15);
}
