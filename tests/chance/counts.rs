//! Fits with count errors, groups, profiles and draws.

use crate::harness::{Csv, Desk, Run, close};

const LOGISTIC: &str =
    "parameters = { r = 1, K = 500 }\ninitial = { N = 1 }\nrates = { N = 'r*N*(1 - N/K)' }";
const GROUPED: &str = "group = 'cage'\nobserve = { N = 'n' }\nstarts = 8\n\
    estimate = { r = [0.01, 2], K = [10, 1e4], N = { from = 1, to = 100, each = true } }";

/// Simulated counts. The answers for them are from SciPy, on the logistic curve's closed form.
fn cages() -> String {
    let days = [0, 2, 4, 6, 9, 12, 15, 18, 22, 26];
    let cages = [
        ("9", [17, 6, 15, 66, 85, 92, 213, 481, 524, 899]),
        ("10", [12, 22, 45, 41, 139, 267, 337, 344, 862, 551]),
        ("11", [25, 84, 120, 116, 501, 494, 506, 752, 297, 1210]),
    ];
    let mut text = "cage,t,n\n".to_owned();
    for (cage, counts) in cages {
        (days.iter().zip(counts)).for_each(|(day, n)| text += &format!("{cage},{day},{n}\n"));
    }
    text
}

fn fit_on(desk: &Desk, model: &str, data: &str, settings: &str) -> Run {
    desk.write("counts.csv", data);
    desk.run(&format!(
        "{model}\n[analysis]\nkind = 'fit'\ndata = 'counts.csv'\ntime = 't'\n{settings}"
    ))
}

fn fit(model: &str, data: &str, settings: &str) -> (Desk, Run) {
    let desk = Desk::new();
    let run = fit_on(&desk, model, data, settings);
    (desk, run)
}

fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    format!("{header}\n{}\n", Vec::from_iter(rows).join("\n"))
}

#[track_caller]
fn recovered(desk: &Desk, truth: &[f64]) {
    let values = desk.table("estimates").numbers("value");
    assert_eq!(values.len(), truth.len());
    (values.iter().zip(truth)).for_each(|(&found, &truth)| close(found, truth, 1e-5));
}

#[track_caller]
fn profile_is(estimates: &Csv, name: &str, [lower, upper]: [f64; 2]) {
    let row = estimates.only("parameter", name);
    close(row.number("profile_lower"), lower, 1e-4);
    close(row.number("profile_upper"), upper, 1e-4);
}

#[test]
fn poisson_counts_in_groups() {
    let (desk, run) = fit(
        LOGISTIC,
        &cages(),
        &format!("{GROUPED}\nerrors = 'poisson'"),
    );
    run.exits(0).says(&[
        "30 counts in 3 groups",
        "In cage 9, N starts at 8.410",
        "vary more than Poisson",
    ]);
    recovered(
        &desk,
        &[0.25225869, 815.23984, 8.4102737, 13.774480, 50.909419],
    );
    let (summary, estimates) = (desk.table("summary"), desk.table("estimates"));
    close(summary.number("log_likelihood"), -626.2818276, 1e-6);
    close(summary.number("N_11"), 50.909419, 1e-5);
    assert_eq!(estimates.texts("group"), ["", "", "9", "10", "11"]);
    close(estimates.number("std_error"), 0.00630495774, 1e-5);
    profile_is(&estimates, "r", [0.23939552, 0.26564182]);
    assert_eq!(
        desk.table("fitted").only("group", "10").numbers("observed")[1],
        22.0
    );
}

#[test]
fn draws_of_negative_binomial_counts_are_the_cases_of_the_next_study() {
    let settings = format!("{GROUPED}\nerrors = 'negbinomial'\ndraws = 200");
    let (desk, run) = fit(LOGISTIC, &cages(), &settings);
    assert_eq!(run.exits(0).stderr, "");
    let (summary, estimates) = (desk.table("summary"), desk.table("estimates"));
    close(summary.number("dispersion"), 8.9979842, 1e-5);
    close(summary.number("aic"), 2.0 * (161.4644775 + 6.0), 1e-6);
    profile_is(&estimates, "K", [612.30822, 1226.7259]);
    profile_is(&estimates, "dispersion", [4.9367245, 15.348998]);

    let draws = desk.table("draws");
    assert_eq!(
        draws.header,
        ["draw", "group", "r", "K", "initial.N", "dispersion"]
    );
    let [first, last] = ["9", "11"].map(|cage| draws.only("group", cage));
    assert_eq!(first.numbers("r"), last.numbers("r"));
    let inside = first
        .numbers("r")
        .into_iter()
        .filter(|r| (0.2073..0.3065).contains(r));
    assert!((170..=198).contains(&inside.count()));
    let mut starts = last.numbers("initial.N");
    starts.sort_by(f64::total_cmp);
    close(
        desk.table("band").only("group", "11").number("lower"),
        starts[5],
        1e-9,
    );

    desk.write("fitted.toml", desk.read("out/fitted.toml"));
    desk.write("draws.csv", desk.read("out/draws.csv"));
    let next = "model = 'fitted.toml'\nanalysis = { kind = 'trajectory', until = 5 }\nsweep.cases = 'draws.csv'";
    assert_eq!(desk.run(next).exits(0).stderr, "");
    let [r, k, start] = ["r", "K", "initial.N"].map(|name| draws.numbers(name)[599]);
    let expected = k / (1.0 + (k / start - 1.0) * (-5.0 * r).exp());
    close(
        desk.table("summary").numbers("N_final")[599],
        expected,
        1e-6,
    );
}

#[test]
fn draws_follow_the_seed_alone() {
    let draws = |seed: u32, count: u32, threads: &str| {
        let model = LOGISTIC.replace("r = 1", &format!("r = 1, seed = {seed}"));
        let (desk, _) = fit(&model, &cages(), &format!("{GROUPED}\ndraws = {count}"));
        desk.limiar(&[
            "run",
            "study.toml",
            "--out",
            "again",
            "--no-figures",
            "--threads",
            threads,
        ])
        .exits(0);
        assert_eq!(desk.read("again/draws.csv"), desk.read("out/draws.csv"));
        desk.read("out/draws.csv")
    };
    let few = draws(1, 3, "1");
    assert!(draws(1, 40, "3").starts_with(&few) && draws(2, 3, "1") != few);
}

#[test]
fn errors_for_one_series() {
    let model = "parameters = { a = 1, b = 1 }\ndefine = { mean = 'a', weight = 'b' }";
    let settings = "observe = { mean = { column = 'n', errors = 'poisson' }, weight = 'g' }\n\
        estimate = { a = [0, 50], b = [0, 50] }";
    let (desk, run) = fit(model, "t,n,g\n0,1,2.5\n0,2,3.5\n0,3,4.5\n", settings);
    run.exits(0);
    recovered(&desk, &[2.0, 3.5]);
    let counts = 6.0 * 2f64.ln() - 6.0 - 12f64.ln();
    let weights = -1.5 * ((std::f64::consts::TAU * 2.0 / 3.0).ln() + 1.0);
    close(
        desk.table("summary").number("aic"),
        6.0 - 2.0 * (counts + weights),
        1e-7,
    );
}

/// The hottest chamber has next to no development, which pins the linearised upper limit to it. With
/// `high` held the model is linear, and NumPy gave its profile.
#[test]
fn a_plain_curve_whose_linearised_interval_is_far_too_narrow() {
    let model = "parameters = { a = 1e-4, low = 5, high = 38, T = 20 }\n\
        define.rate = 'if(low < T < high, a*T*(T - low)*sqrt(high - T), 0)'";
    let data =
        "t,rate\n12,0.014\n15,0.029\n18,0.062\n21,0.083\n24,0.116\n27,0.124\n30,0.137\n35,0.002\n";
    let settings =
        "observe.rate = 'rate'\nestimate = { a = [1e-6, 1e-2], low = [0, 12], high = [30, 45] }";
    let (desk, run) = fit(
        &model.replace('T', "t").replace(", t = 20", ""),
        data,
        settings,
    );
    run.exits(0).says(&[
        "interval of high are far too small",
        "high = 35.0",
        "95% profile interval",
    ]);
    let high = desk.table("estimates").only("parameter", "high");
    assert_eq!(high.texts("profile_note"), ["nonlinear"]);
    assert!(high.number("lower") > 34.99);
    profile_is(&desk.table("estimates"), "high", [33.987868, 35.013588]);

    // A parameter that has the name of the column of times takes them.
    let (first, study) = (
        desk.read("out/estimates.csv"),
        "[analysis]\nkind = 'fit'\ndata = 'counts.csv'\ntime = 'T'",
    );
    desk.write("counts.csv", data.replacen('t', "T", 1));
    desk.run(&format!("{model}\n{study}\n{settings}")).exits(0);
    assert_eq!(desk.read("out/estimates.csv"), first);
}

#[test]
fn an_interval_that_is_open_says_so() {
    let data = "t,n\n0,5\n1,6\n2,11\n3,14\n4,26\n5,35\n6,56\n7,79\n";
    let settings = "observe.N = 'n'\nerrors = 'poisson'\nestimate = { r = [0, 2], K = [10, inf], N = [1, 20] }";
    let (desk, run) = fit(LOGISTIC, data, settings);
    run.exits(0).says(&["open above"]);
    let row = desk.table("estimates").only("parameter", "K");
    assert_eq!(row.texts("profile_note"), ["open-above"]);
    assert!(row.number("profile_upper").is_nan() && row.number("profile_lower") > 79.0);
}

#[test]
fn columns_set_parameters_starts_and_the_time_of_the_start() {
    let model =
        "parameters = { r = 1, dose = 0, begun = 0 }\ninitial.N = 1\nrates.N = '(r - dose)*N'";
    let cages = [("A", 0.1, 5.0, 0), ("B", 0.6, 8.0, 3)];
    let rows = cages.iter().flat_map(|&(cage, dose, start, begun)| {
        let n = move |t: i32| start * f64::exp((0.4 - dose) * f64::from(t));
        (1..4).map(move |t| format!("{cage},{dose},{start},{begun},{},{}", begun + t, n(t)))
    });
    let settings = "group = 'cage'\nobserve.N = 'n'\nfrom = 'begun'\nestimate.r = [0, 2]";
    let (desk, run) = fit(
        model,
        &table("cage,Dose (mg),initial.N,begun,t,n", rows),
        settings,
    );
    assert_eq!(run.exits(0).stderr, "");
    recovered(&desk, &[0.4]);
}

/// Growth by the heat of each day, which is the day of the month in 2001 and twice that in 2002.
#[test]
fn dates_are_counted_from_the_start_of_each_year() {
    let desk = Desk::new();
    let days =
        |year: u32| (1..=30).map(move |day| format!("{year}-06-{day:02},{}", day * (year - 2000)));
    desk.write(
        "weather.csv",
        table("date,heat", days(2001).chain(days(2002))),
    );
    let model = "calendar.start = { year = 'year', month = 6, day = 1 }\nparameters = { year = 2001, r = 1, q = 1 }\n\
        inputs.weather = { file = 'weather.csv', columns = { heat = 'heat' } }\n\
        initial.N = 1\nrates.N = 'r*heat'\ndefine.caught = 'q*heat*N'";
    let row = |(year, day): (u32, u32)| {
        let n = 3.0 + 0.2 * f64::from((year - 2000) * day * (day - 1) / 2);
        format!(
            "{year},{year}-06-{day:02},{n},{}",
            0.5 * f64::from(day * (year - 2000)) * n
        )
    };
    let data = table(
        "year,t,n,trap",
        [(2001, 4), (2001, 9), (2002, 3), (2002, 20)].map(row),
    );
    let settings = "group = 'year'\nobserve.N = 'n'\nestimate = { r = [0, 5], N = [0, 9] }";
    fit_on(&desk, model, &data, settings).exits(0);
    recovered(&desk, &[0.2, 3.0]);
    let fitted = desk.table("fitted");
    assert_eq!(fitted.numbers("t"), [3.0, 8.0, 2.0, 19.0]);
    assert_eq!(fitted.texts("date")[3], "2002-06-20");

    desk.write(
        "next.toml",
        "model = 'out/fitted.toml'\nanalysis = { kind = 'trajectory', until = 3 }",
    );
    desk.limiar(&["run", "next.toml", "--out", "next", "--no-figures"])
        .exits(0);
    close(
        desk.table_in("next", "summary").number("N_final"),
        4.2,
        1e-5,
    );

    let of_input = settings.replace("observe.N = 'n'", "observe = { N = 'n', caught = 'trap' }");
    fit_on(
        &desk,
        model,
        &data,
        &of_input.replace("9] }", "9], q = [0, 9] }"),
    )
    .exits(0);
    recovered(&desk, &[0.2, 3.0, 0.5]);
    let late = data.replace("2002,2002", "2003,2003");
    fit_on(&desk, model, &late, settings)
        .exits(1)
        .says(&["no-data", "year 2003"]);
    let early = data.replace("2002-06-03", "2002-05-03");
    fit_on(&desk, model, &early, settings)
        .exits(2)
        .says(&["line 4", "2002-05-03 is before"]);
}

/// x′ = −a x(t − τ) from a history of 1 is a polynomial on each stretch of length τ.
#[test]
fn a_delay_is_estimated() {
    let x = |t: f64| {
        let term = |k: i32| {
            let factorial: f64 = (1..=k).map(f64::from).product();
            (-0.9 * (t - 1.3 * f64::from(k - 1)).max(0.0)).powi(k) / factorial
        };
        (0..9).map(term).sum::<f64>()
    };
    let data = table(
        "t,x",
        (1..16)
            .map(|i| 0.5 * f64::from(i))
            .map(|t| format!("{t},{}", x(t))),
    );
    let model = "parameters = { a = 0.5, tau = 1 }\ninitial.x = 1\ndefine.past = 'x(t - tau)'\nrates.x = '-a*past'";
    let settings = "observe.x = 'x'\nstarts = 4\nestimate = { a = [0.1, 2], tau = [0.5, 3] }";
    let (desk, run) = fit(model, &data, settings);
    run.exits(0);
    recovered(&desk, &[0.9, 1.3]);
    let later = table(
        "t,x",
        (1..16)
            .map(|i| 0.5 * f64::from(i))
            .map(|t| format!("{},{}", t + 1.3, x(t))),
    );
    fit_on(
        &desk,
        model,
        &later,
        &settings.replace("observe.x", "observe.past"),
    )
    .exits(0);
    recovered(&desk, &[0.9, 1.3]);

    let negative = settings.replace("[0.5, 3]", "[-1, 3]");
    fit_on(&desk, model, &data, &negative)
        .exits(2)
        .says(&["`tau` cannot be estimated", "-1"]);
    let (map, steps) = (model.replace("rates", "next"), "t,x\n1,1\n2,1\n3,2\n");
    fit_on(&desk, &map, steps, &settings.replace("[0.5, 3]", "[1, 3]"))
        .exits(2)
        .says(&["whole number", "[sweep]"]);
}

/// Five stages that each last 2 on average, so that the number still in them is a Poisson tail.
#[test]
fn indexed_states_and_parameters() {
    let model = "indices = { i = 5, site = ['north', 'south'] }\nparameters = { rate = 1, 'q[site]' = [1, 1] }\n\
        initial.'L[i]' = 'if(i == 1, 10, 0)'\nrates = { 'L[1]' = '-rate*L[1]', 'L[i]' = 'rate*(L[i - 1] - L[i])' }\n\
        define.'caught[site]' = 'q[site]*L[5]'";
    let row = |t: f64| {
        let stage = |k: i32| {
            80.0 * (-t / 2.0).exp() * (t / 2.0).powi(k) / (1..=k).map(f64::from).product::<f64>()
        };
        format!(
            "{t},{},{},{}",
            (0..5).map(stage).sum::<f64>(),
            0.3 * stage(4),
            0.6 * stage(4)
        )
    };
    let settings = "observe = { 'sum(i, L[i])' = 'all', 'caught[north]' = 'n', caught_south = 's' }\nstarts = 4\n\
        estimate = { rate = [0.1, 3], 'L[1]' = [1, 200], 'q[site]' = [0, 1] }";
    let (desk, run) = fit(
        model,
        &table("t,all,n,s", [2.0, 6.0, 11.0].map(row)),
        settings,
    );
    run.exits(0);
    recovered(&desk, &[0.5, 80.0, 0.3, 0.6]);
    let fitted = desk.read("out/fitted.toml");
    assert!(fitted.contains("L[i - 1]"), "{fitted}");
    desk.run(&format!(
        "analysis = {{ kind = 'trajectory', until = 2 }}\n{fitted}"
    ))
    .exits(0);
    close(
        desk.table("summary").number("L_1_final"),
        80.0 / 1f64.exp(),
        1e-5,
    );
}

#[test]
fn a_mean_of_zero_or_below_is_explained() {
    let settings =
        "observe.mean = 'n'\nerrors = 'poisson'\nestimate = { a = [1, 50], b = [0.1, 9] }";
    let line = "parameters = { a = 20, b = 1 }\ndefine.mean = 'a - b*t'";
    let (_, run) = fit(line, "t,n\n0,20\n1,16\n2,9\n3,5\n9,0\n", settings);
    run.exits(0)
        .says(&["below 0 at t = 9 (line 6", "counts as 0"]);
    let (_, run) = fit(
        &line.replace("a - b*t", "a*t^b"),
        "t,n\n0,2\n1,6\n2,9\n",
        settings,
    );
    run.exits(1)
        .says(&["no-fit", "mean is 0 at t = 0", "count of 2 on line 2"]);
}

#[test]
fn mistakes_are_named() {
    let (good, counted) = (cages(), format!("{GROUPED}\nerrors = 'negbinomial'"));
    let with_column = |name: &str| {
        good.replace('\n', ",7\n")
            .replacen(",7", &format!(",{name}"), 1)
    };
    let cases: [(String, String, &[&str]); 10] = [
        (
            good.replace("9,2,6", "9,2,6.5"),
            counted.clone(),
            &["line 3", "6.5", "whole"],
        ),
        (
            good.replace("9,2,6", "9,2,-9"),
            counted.clone(),
            &["line 3", "negative"],
        ),
        (
            good.replace("9,2,6", ",2,6"),
            counted.clone(),
            &["line 3", "no `cage`"],
        ),
        (
            good.clone(),
            format!("{counted}\nscale = 'log'"),
            &["cannot go with count errors"],
        ),
        (
            good.clone(),
            counted.replace("'n'", "{ column = 'n', weight = 2 }"),
            &["`weight` cannot"],
        ),
        (
            good.clone(),
            counted.replace("group = 'cage'", ""),
            &["`each` needs groups"],
        ),
        (
            good.clone(),
            counted.replace("'cage'", "'plot'"),
            &["no column `plot`"],
        ),
        (
            with_column("K"),
            counted.clone(),
            &["cannot set `K`", "estimated"],
        ),
        (
            with_column("K").replace("9,2,6,7", "9,2,6,8"),
            counted.replace("K = [10, 1e4],", ""),
            &["for cage 9 it has 7 on line 2, but 8 on line 3"],
        ),
        (
            good.clone(),
            counted.replace("r = [0.01, 2]", "r = { from = 0, to = 2, each = true }")
                + "\n[outputs]\ndoubling = 'log(2)/r'",
            &["a value for each group", "`r_9`"],
        ),
    ];
    for (data, settings, texts) in cases {
        fit(LOGISTIC, &data, &settings).1.exits(2).says(texts);
    }
}

#[test]
fn a_study_keeps_the_names_that_it_had() {
    let model = LOGISTIC.replace("r = 1", "r = 1, group = 1")
        + "\noutputs.log_likelihood = '-rss'\nsweep.group = [1, 2]";
    let (desk, run) = fit(
        &model,
        &cages(),
        "observe.N = 'n'\nestimate.r = [0, 2]\nstarts = 2",
    );
    run.exits(0);
    let summary = desk.table("summary");
    assert_eq!(summary.number("log_likelihood"), -summary.number("rss"));
    assert_eq!(desk.table("estimates").numbers("group"), [1.0, 2.0]);
}

#[test]
fn the_bundled_fit_recovers_its_simulation() {
    let desk = Desk::new();
    assert_eq!(
        desk.limiar(&["run", "aphid-fit", "--out", "out"])
            .exits(0)
            .stderr,
        ""
    );
    let estimates = desk.table("estimates");
    let [lower, upper] = ["profile_lower", "profile_upper"].map(|end| estimates.numbers(end));
    for (i, truth) in [0.012, 1500.0, 2.0, 10.0].iter().enumerate() {
        assert!((lower[i]..upper[i]).contains(truth), "{truth}");
    }
    assert!(desk.path("out/figures/profiles.png").exists());
}
