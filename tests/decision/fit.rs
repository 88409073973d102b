use limiar_model::random;

use crate::harness::{Desk, Run, close};

const LOGISTIC: &str =
    "parameters = { r = 1, K = 50 }\ninitial = { N = 1 }\nrates = { N = 'r*N*(1 - N/K)' }";
const ALL: &str =
    "observe = { N = 'count' }\nestimate = { r = [0.01, 5], K = [10, 1000], N = [0.01, 50] }";

fn logistic(t: f64) -> f64 {
    100.0 / (1.0 + 19.0 * (-0.7 * t).exp())
}

fn normal(seed: u64, draw: u64) -> f64 {
    let [u, v] = [0, 1].map(|k| random::uniform(seed, &[draw, k]));
    (-2.0 * (1.0 - u).ln()).sqrt() * (std::f64::consts::TAU * v).cos()
}

/// A column `count` at t = 0, 1, 2, …
fn counts(values: impl IntoIterator<Item = f64>) -> String {
    let rows = values
        .into_iter()
        .enumerate()
        .map(|(t, value)| format!("{t},{value}\n"));
    format!("t,count\n{}", rows.collect::<String>())
}

fn sampled(count: u32, f: impl Fn(f64) -> f64) -> String {
    counts((0..count).map(|t| f(t.into())))
}

fn fit(model: &str, data: &str, settings: &str) -> (Desk, Run) {
    let desk = Desk::new();
    desk.write("counts.csv", data);
    let run = desk.run(&format!(
        "{model}\n[analysis]\nkind = 'fit'\ndata = 'counts.csv'\ntime = 't'\n{settings}"
    ));
    (desk, run)
}

#[track_caller]
fn recovers(model: &str, data: &str, settings: &str, truth: &[f64]) -> Desk {
    let (desk, run) = fit(model, data, settings);
    assert_eq!(run.exits(0).stderr, "");
    let values = desk.table("estimates").numbers("value");
    assert_eq!(values.len(), truth.len());
    values
        .iter()
        .zip(truth)
        .for_each(|(&found, &truth)| close(found, truth, 1e-5));
    desk
}

/// BoxBOD, of NIST's Statistical Reference Datasets, as a flow. The values are NIST's.
#[test]
fn a_certified_regression() {
    let model =
        "parameters = { b1 = 1, b2 = 1 }\ninitial = { y = 0 }\nrates = { y = 'b2*(b1 - y)' }";
    let data = "t,y\n1,109\n2,149\n3,149\n5,191\n7,213\n10,224\n";
    let settings = "observe = { y = 'y' }\nestimate = { b1 = [0, inf], b2 = [0, 10] }";
    let desk = recovers(model, data, settings, &[213.80940889, 0.54723748542]);
    close(desk.table("summary").number("rss"), 1168.0088766, 1e-6);
    let estimates = desk.table("estimates");
    close(estimates.numbers("std_error")[0], 12.354515176, 1e-5);
    close(estimates.numbers("std_error")[1], 0.10455993237, 1e-5);
    close(
        estimates.number("upper"),
        213.80940889 + 2.776445 * 12.354515176,
        1e-5,
    );
    close(
        desk.table("fitted")
            .numbers("residual")
            .iter()
            .map(|r| r * r)
            .sum(),
        1168.0088766,
        1e-6,
    );
}

#[test]
fn the_fitted_model_serves_the_next_study() {
    let model = format!(
        "{LOGISTIC}\ndefine = {{ doubling = 'log(2)/r' }}\noutputs = {{ days = 'doubling + 0*rss' }}"
    );
    let desk = recovers(&model, &sampled(12, logistic), ALL, &[0.7, 100.0, 5.0]);
    close(desk.table("summary").number("days"), 2f64.ln() / 0.7, 1e-6);
    desk.write("fitted.toml", desk.read("out/fitted.toml"));
    desk.run("model = 'fitted.toml'\nanalysis = { kind = 'trajectory', until = 3 }")
        .exits(0);
    close(desk.table("summary").number("N_final"), logistic(3.0), 1e-6);
}

#[test]
fn intervals_cover_the_truth_95_times_in_100() {
    const SEEDS: u64 = 200;
    let (mut data, mut scenarios) = ("field,t,count\n".to_owned(), String::new());
    for seed in 0..SEEDS {
        for t in 0..12 {
            data += &format!(
                "{seed},{t},{}\n",
                logistic(t as f64) * (0.1 * normal(seed, t)).exp()
            );
        }
        scenarios += &format!(
            "[scenarios.s{seed}]\nanalysis = {{ observe = {{ N = {{ column = 'count', rows = {{ field = {seed} }} }} }} }}\n"
        );
    }
    let model = format!("{LOGISTIC}\nsolver = {{ check = false }}");
    let (desk, run) = fit(
        &model,
        &data,
        &format!("{ALL}\nscale = 'log'\nstarts = 1\n{scenarios}"),
    );
    run.exits(0);
    for (name, truth) in [("r", 0.7), ("K", 100.0), ("N", 5.0)] {
        let rows = desk.table("estimates").only("parameter", name);
        let intervals = rows.numbers("lower").into_iter().zip(rows.numbers("upper"));
        let hits = intervals
            .filter(|&(lower, upper)| (lower..upper).contains(&truth))
            .count();
        assert!((181..=198).contains(&hits), "{name}: {hits} of {SEEDS}");
    }
}

#[test]
fn a_chaotic_map_on_the_log_scale() {
    let orbit = std::iter::successors(Some(0.3f64), |x| Some(x * (2.9 * (1.0 - x)).exp()));
    let settings =
        "observe = { x = 'count' }\nestimate = { r = [1, 4], x = [0.01, 2] }\nscale = 'log'";
    recovers(
        "model = 'ricker'",
        &counts(orbit.take(30)),
        settings,
        &[2.9, 0.3],
    );
}

/// x' = −kx, y' = kx − my, where only a multiple of y is seen and y starts at a tenth of x.
#[test]
fn an_unseen_state_a_definition_and_a_start_that_follows_another() {
    let model = "parameters = { k = 1, m = 0.2, q = 3 }\ninitial = { x = 1, y = 'x/10' }\n\
        define = { caught = 'q*y' }\nrates = { x = '-k*x', y = 'k*x - m*y' }";
    let y =
        |t: f64| 0.8 * (-0.2 * t).exp() + 8.0 * 0.5 / 0.3 * ((-0.2 * t).exp() - (-0.5 * t).exp());
    let settings = "observe = { caught = 'count' }\nestimate = { k = [0.3, 5], x = [0, 100] }";
    let desk = recovers(model, &sampled(15, |t| 3.0 * y(t)), settings, &[0.5, 8.0]);
    assert_eq!(desk.table("curve").header, ["t", "x", "y", "caught"]);
}

#[test]
fn rules_by_the_clock_and_at_a_crossing() {
    let growth = "parameters = { r = 1, share = 0.9 }\ninitial = { N = 1 }\nrates = { N = 'r*N' }";
    let settings = "observe = { N = 'count' }\nestimate = { r = [0.01, 1], share = [0.1, 0.9] }";
    let clock = format!("{growth}\nrules.cut = {{ every = 3, set = {{ N = 'share*N' }} }}");
    let data = sampled(12, |t| (0.3 * t).exp() * 0.4f64.powf((t / 3.0).floor()));
    recovers(&clock, &data, settings, &[0.3, 0.4]);
    // r moves the instant of the cut.
    let crossing =
        format!("{growth}\nrules.cut = {{ when = 'N >= 2.5', set = {{ N = 'share*N' }} }}");
    let data = sampled(12, |t| (0.3 * t % 2.5f64.ln()).exp());
    recovers(&crossing, &data, settings, &[0.3, 0.4]);
}

#[test]
fn long_form_dates_gaps_and_replicates_give_the_fit_of_the_clean_table() {
    let count =
        |t: u64, copy: u64| (10.0 * (logistic(t as f64) + 3.0 * normal(copy, t))).round() / 10.0;
    let (mut clean, mut messy) = ("t,count\n".to_owned(), String::new());
    for (t, copy) in (0..10).flat_map(|t| [(t, 0), (t, 1)]) {
        clean += &format!("{t},{}\n", count(t, copy));
        let (day, value) = (t + 14, count(t, copy).to_string().replace('.', ","));
        messy = format!(
            "{day}/03/2021;Count;{value}\r\n{day}/03/2021;Count;NA\r\n{day}/03/2021;Other;1\r\n{messy}"
        );
    }
    let messy = format!("\u{feff}Simulated\r\n\r\nT ;Species;Individuals\r\n{messy}");
    let [clean, messy] = [clean, messy].map(|data| fit(LOGISTIC, &data, ALL));
    messy
        .1
        .exits(0)
        .says(&["20 counts", "days since 14/03/2021"]);
    for table in ["out/estimates.csv", "out/fitted.csv"] {
        assert_eq!(clean.0.read(table), messy.0.read(table));
    }
}

/// A weight that is the same for all counts changes no estimate, error or likelihood.
#[test]
fn weights_scale_the_sum_but_not_the_criterion() {
    let data = sampled(12, |t| logistic(t) + normal(1, t as u64));
    let weighted = ALL.replace("'count'", "{ column = 'count', weight = 4 }");
    let [plain, weighted] =
        [ALL, &weighted].map(|settings| fit(LOGISTIC, &data, settings).0.table("summary"));
    close(weighted.number("rss"), 4.0 * plain.number("rss"), 1e-6);
    close(weighted.number("aic"), plain.number("aic"), 1e-6);
}

#[test]
fn what_the_data_cannot_tell_apart_has_no_interval() {
    let model = "parameters = { birth = 1, death = 0.1, K = 50, idle = 1 }\ninitial = { N = 5 }\n\
        rates = { N = '(birth - death)*N*(1 - N/K)' }";
    let settings = "observe = { N = 'count' }\nestimate = { birth = [0, 5], death = [0, 5], K = [10, 1000], idle = [0, 2] }";
    let (desk, run) = fit(
        model,
        &sampled(12, |t| logistic(t) + normal(1, t as u64)),
        settings,
    );
    run.exits(0)
        .says(&["cannot tell birth and death apart", "cannot determine idle"]);
    let estimates = desk.table("estimates");
    assert_eq!(
        estimates.texts("note"),
        ["not-identifiable", "not-identifiable", "", "no-effect"]
    );
    assert_eq!(
        estimates
            .numbers("std_error")
            .iter()
            .map(|x| x.is_nan())
            .collect::<Vec<_>>(),
        [true, true, false, true]
    );
}

#[test]
fn a_bound_a_wrong_model_and_a_model_that_cannot_run_are_reported() {
    let data = sampled(30, logistic);
    let (_, run) = fit(LOGISTIC, &data, &ALL.replace("1000", "90"));
    run.exits(0)
        .says(&["stops at a bound of K", "run in streaks"]);
    let (desk, run) = fit(&LOGISTIC.replace("r*N*", "log(-r)*N*"), &data, ALL);
    run.exits(1).says(&["no-fit", "not a number"]);
    assert!(!desk.path("out/fitted.toml").exists());
}

#[test]
fn mistakes_are_named() {
    let good = "t,count\n0,5\n1,9\n2,17\n3,30\n";
    let with = |more: &str| format!("{ALL}\n{more}");
    let cases: [(&str, String, &[&str]); 9] = [
        (
            "t,aphids,wasps\n0,1,2\n",
            with(""),
            &["`count`", "aphids", "wasps"],
        ),
        (
            "t,count\n0,5\n1,many\n2,17\n3,30\n",
            with(""),
            &["line 3", "many"],
        ),
        (
            "t,count\n0,5\n1,NA\n2,17\n3,30\n",
            with(""),
            &["too few data", "at least 4"],
        ),
        (
            "t,count\n0,5\n1,0\n2,17\n3,30\n",
            with("scale = 'log'"),
            &["line 3", "offset = 1"],
        ),
        (good, with("from = 1"), &["line 2", "from = 0"]),
        (
            good,
            with("[sweep]\nr = [1, 2]"),
            &["both varied and estimated"],
        ),
        (
            good,
            ALL.replace("N = [", "N0 = ["),
            &["write `N` to estimate"],
        ),
        (good, ALL.replace("N = '", "M = '"), &["`M`"]),
        (
            good,
            ALL.replace("[0.01, 5]", "[5, 0.01]"),
            &["wrong order"],
        ),
    ];
    for (data, settings, texts) in cases {
        fit(LOGISTIC, data, &settings).1.exits(2).says(texts);
    }
    let settings = "observe = { x = 'count' }\nestimate = { r = [1, 4] }";
    fit("model = 'ricker'", "t,count\n0,1\n0.5,2\n", settings)
        .1
        .exits(2)
        .says(&["line 3", "whole number"]);
}

#[test]
fn the_bundled_path_recovers_its_simulation_and_carries_the_estimates_on() {
    let desk = Desk::new();
    desk.limiar(&["run", "fit-counts", "--out", "out"]).exits(0);
    assert!(
        desk.path("out/figures/fit.png").exists()
            && desk.path("out/figures/residuals.png").exists()
    );
    let estimates = desk.table("estimates");
    let (lower, upper) = (estimates.numbers("lower"), estimates.numbers("upper"));
    for (i, truth) in [3.0, 0.7, 0.35, 0.22, 0.42, 0.4].iter().enumerate() {
        assert!((lower[i]..upper[i]).contains(truth));
    }
    let next = include_str!("../../studies/decision/cheapest-policy.toml");
    for name in ["a", "b", "c2", "c3", "e"] {
        let value = next
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name} = ")));
        close(
            value.unwrap().parse().unwrap(),
            desk.table("summary").number(name),
            1e-3,
        );
    }
}

const DECAY: &str = "parameters.k = 1\ninitial.N = 1\nrates.N = '-k*N'";
const OPEN: &str = "observe.N = 'y'\nestimate = { N = [0, inf], k = [0, inf] }";

#[test]
fn open_ranges_reach_far_from_the_guess() {
    let rows = (0..=10).map(|i| format!("{i}e7,{:e}\n", 1e-12 * (-0.3 * f64::from(i)).exp()));
    let (desk, outcome) = fit(DECAY, &format!("t,y\n{}", rows.collect::<String>()), OPEN);
    outcome.exits(0);
    let summary = desk.table("summary");
    close(summary.number("N") / 1e-12, 1.0, 1e-5);
    close(summary.number("k") / 3e-8, 1.0, 1e-5);
}

#[test]
fn a_fit_that_stays_at_its_guess_says_so() {
    let (desk, outcome) = fit(DECAY, "t,y\n0,5\n100,-0.1\n200,0.05\n300,-0.02\n", OPEN);
    let outcome = outcome.exits(1).says(&["did not move k from the guess"]);
    assert!(!(outcome.stdout + &outcome.stderr).contains("the data cannot"));
    assert_eq!(desk.table("summary").texts("status"), ["not-converged"]);
}
