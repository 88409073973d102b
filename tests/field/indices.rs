//! Indices and functions in whole studies.

use crate::harness::{Desk, close, refused, run};

const CHAIN: &str = "
[indices]
i = 'k'
[parameters]
k = 20
[initial]
'L[i]' = 'if(i == 1, 100, 0)'
[rates]
'L[1]' = '-k/10*L[1]'
'L[i]' = 'k/10*(L[i - 1] - L[i])'
[define]
larvae = { value = 'sum(i, L[i])', record = true }
[analysis]
kind = 'trajectory'
until = 12
";

const FIELDS: &str = "
[indices]
patch = ['north', 'south']
other = 'patch'
[parameters]
r = 1
'K[patch]' = [10, 4]
'half[patch]' = 'K[patch]/2'
[initial]
'N[patch]' = 1
[rates]
'N[patch]' = 'r*N[patch]*(1 - N[patch]/K[patch])'
";

const SETTLE: &str = "[analysis]\nkind = 'trajectory'\nuntil = 60\n";

/// The survivors of 100 at t = 12, when development takes k exponential stages of mean 10/k.
fn survivors(k: u32) -> f64 {
    let mean = 1.2 * f64::from(k);
    let terms = (0..k).scan(1.0, |term, n| {
        Some(std::mem::replace(term, *term * mean / f64::from(n + 1)))
    });
    100.0 * (-mean).exp() * terms.sum::<f64>()
}

#[test]
fn a_chain_follows_the_gamma_distribution_at_each_scenarios_size() {
    let desk = run(&format!(
        "{CHAIN}[outputs]\nleft = 'sum(i, L_final[i])'\nlast = 'L[k]_final'
        [scenarios.twenty]\n[scenarios.three]\nparameters.k = 3"
    ));
    let summary = desk.table("summary");
    let twenty = desk.table("trajectory").only("scenario", "twenty");
    close(*twenty.numbers("larvae").last().unwrap(), 18.026051, 1e-6);
    close(summary.numbers("left")[1], survivors(3), 1e-6);
    assert_eq!(summary.numbers("last")[1], summary.numbers("L_3_final")[1]);
    assert!(summary.numbers("L_4_final")[1].is_nan());
}

#[test]
fn a_size_cannot_vary_within_a_scenario() {
    for table in ["[sweep]\nk = [10, 20]", "[uncertainty]\nvary.k = [10, 20]"] {
        refused(
            &format!("{CHAIN}{table}"),
            &["`k` decides the members", "[scenarios]"],
        );
    }
    let desk = Desk::new();
    desk.write("cases.csv", "k\n10\n20\n");
    (desk
        .run(&format!("{CHAIN}[sweep]\ncases = 'cases.csv'"))
        .exits(2))
    .says(&["[scenarios]"]);
}

#[test]
fn members_are_set_and_swept_by_either_spelling() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        format!("{FIELDS}{SETTLE}[sweep]\n'K[south]' = [2, 3]"),
    );
    for (sets, north, south) in [
        (&[][..], &[10.0, 10.0][..], &[2.0, 3.0][..]),
        (&["K_south=5"], &[10.0], &[5.0]),
        (&["K[south]=5", "K_north=[6, 7]"], &[6.0, 7.0], &[5.0, 5.0]),
        (&["K=8"], &[8.0], &[8.0]),
        (&["K[patch]=[6, 7]", "N_north=0"], &[0.0], &[7.0]),
    ] {
        let mut arguments = vec!["run", "s.toml", "--out", "out", "--no-figures"];
        arguments.extend(sets.iter().flat_map(|set| ["--set", set]));
        desk.limiar(&arguments).exits(0);
        let summary = desk.table("summary");
        for (column, wanted) in [("N_north_final", north), ("N_south_final", south)] {
            let found = Vec::from_iter(
                summary
                    .numbers(column)
                    .iter()
                    .map(|x| (x * 1e4).round() / 1e4),
            );
            assert_eq!(found, wanted, "{sets:?}");
        }
    }
    let swept = run(&format!("{FIELDS}{SETTLE}[sweep]\n'half[north]' = [1, 2]"));
    assert_eq!(swept.table("summary").numbers("half_north"), [1.0, 2.0]);
    refused(
        &format!("{FIELDS}{SETTLE}[sweep]\nK = [1, 2]"),
        &["such as `K_north`"],
    );
}

#[test]
fn a_study_overrides_the_members_and_functions_of_its_model() {
    let desk = Desk::new();
    desk.write(
        "m.toml",
        format!("{FIELDS}'N[south]' = 0\n[define]\n'f(x)' = 'x'\ny = 'f(K[north])'"),
    );
    let study = "model = 'm.toml'
        parameters = { K_north = 3 }
        define = { 'f(u)' = '2*u', 'rate[patch]' = 'f(1)*N[patch]' }
        analysis.kind = 'values'
        [scenarios.two]
        [scenarios.three]
        indices.patch = ['north', 'south', 'east']
        parameters.K = [1, 2, 7]
        initial.'N[east]' = 5
        rates.'N[south]' = false";
    desk.run(study).exits(0);
    let summary = desk.table("summary");
    assert_eq!(summary.numbers("y"), [6.0, 6.0]);
    assert_eq!(summary.numbers("half_east")[1], 3.5);
    assert_eq!(summary.numbers("rate_east")[1], 10.0);
}

#[test]
fn rules_held_values_and_integrals_have_members() {
    let desk = run("indices.patch = ['north', 'south']
        parameters = { 'day[patch]' = [1, 2], 'kill[patch]' = [0.5, 0.25] }
        initial = { 'N[patch]' = 8 }
        rates = { N = 0 }
        held = { 'seen[patch]' = { value = 'N[patch]', every = 10 } }
        integrals = { 'load[patch]' = 'N[patch] + seen[patch]' }
        analysis = { kind = 'trajectory', until = 'sum(patch, day[patch]) + 1' }
        outputs = { 'sprays[patch]' = 'spray_count[patch]', all = 'sum(patch, sprays[patch])' }
        [rules]
        'spray[patch]' = { at = 'day[patch]', set = { 'N[patch]' = 'kill[patch]*N[patch]' } }
        'spray[south]' = { at = [2, 3] }
        look = { at = 'day[patch]/2' }");
    let summary = desk.table("summary");
    let found = ["N_north_final", "N_south_final", "all"].map(|name| summary.number(name));
    assert_eq!(found, [4.0, 0.5, 3.0]);
    close(summary.number("load_north_final"), 8.0 + 12.0 + 32.0, 1e-9);
    assert_eq!(
        desk.table("events").only("rule", "look").numbers("t"),
        [0.5, 1.0]
    );
}

#[test]
fn an_array_stands_for_its_members_in_an_analysis_and_on_a_lattice() {
    let desk = run(&format!(
        "{FIELDS}[analysis]\nkind = 'equilibria'\nbox.N = [1, 20]"
    ));
    close(desk.table("equilibria").number("N_south"), 4.0, 1e-9);
    assert_eq!(desk.table("equilibria").numbers("N_north").len(), 1);
    run(&format!(
        "{FIELDS}[analysis]\nkind = 'sensitivity'\nof = ['N', 'sum(patch, N[patch])']\nby = 'K'"
    ));
    let desk = run("indices.s = ['slow', 'fast']
        initial = { 'n[s]' = 'row == 2 and col == 2' }
        next = { 'n[s]' = 'n[s]' }
        space.size = 3
        move = { 'n[s]' = { spread = '0.4*s' } }
        analysis = { kind = 'lattice', steps = 1, probes = [[2, 2]], persist = ['n'] }");
    close(desk.table("probes").numbers("n_slow")[1], 0.6, 1e-12);
    close(desk.table("probes").numbers("n_fast")[1], 0.2, 1e-12);
}

#[test]
fn a_fit_finds_each_members_column_by_its_name() {
    let desk = Desk::new();
    let logistic = |k: f64, t: f64| k / (1.0 + (k - 1.0) * (-t).exp());
    let row = |t: f64| format!("{t},{},{}\n", logistic(5.0, t), logistic(12.0, t));
    desk.write(
        "counts.csv",
        "day,south,north\n".to_owned() + &[1.0, 2.0, 3.0, 5.0].map(row).concat(),
    );
    let fit = "[analysis]\nkind = 'fit'\ndata = 'counts.csv'\ntime = 'day'\nstarts = 1
        observe = { 'N[patch]' = 'patch' }\nestimate = { K = [1, 20] }";
    desk.run(&format!("{FIELDS}{fit}")).exits(0);
    close(desk.table("summary").number("K_north"), 12.0, 1e-5);
    close(desk.table("summary").number("K_south"), 5.0, 1e-5);
}

#[test]
fn the_report_prints_what_was_typed_and_not_its_expansion() {
    let desk = run(&CHAIN.replace("[define]", "[define]\n'twice(x)' = '2*x'"));
    let page = desk.read("out/report.html");
    let equations = page.split("id=\"equations\"").nth(1).unwrap();
    let equations = equations.split("</section>").next().unwrap();
    assert_eq!(equations.matches("<mfrac><mrow><mi mathvariant").count(), 2);
    assert!(equations.contains("<mo>∑</mo>") && equations.contains("<mi>twice</mi>"));
    assert!(page.contains("20 ordinary differential equations for L<sub>i</sub>:"));
}

#[test]
fn an_xppaut_table_is_an_input_and_an_array_keeps_its_names() {
    let desk = Desk::new();
    desk.write("f.tab", "3\n0\n1\n1\n4\n2\n");
    desk.write("m.ode", "table f f.tab\nx[1..3]'=[j]*f(t)\n");
    desk.run("model = 'm.ode'\nanalysis = { kind = 'trajectory', until = 1 }")
        .exits(0);
    close(desk.table("summary").number("x3_final"), 3.0 * 2.75, 1e-9);
}

/// The values of `x[patch]` or `x[patch, other]` that a file gives.
fn from_file(key: &str, settings: &str, file: &str) -> Result<Vec<f64>, String> {
    let desk = Desk::new();
    desk.write("x.csv", file);
    let done = desk.run(&format!(
        "indices = {{ patch = ['north', 'south'], other = 'patch' }}
        parameters.'x[{key}]' = {{ file = 'x.csv'{settings} }}
        define.'y[{key}]' = 'x[{key}]'
        analysis.kind = 'values'"
    ));
    if !desk.path("out/summary.csv").exists() {
        return Err(format!("{done:?}"));
    }
    let summary = desk.read("out/summary.csv");
    let row = summary.lines().nth(1).unwrap().split(',');
    Ok(row.map_while(|cell| cell.parse().ok()).collect())
}

#[test]
fn arrays_come_from_columns_and_grids_in_any_order() {
    for (settings, file) in [
        (", column = 'K'", "K,area\n10,1\n4.5,2\n"),
        (
            ", column = 'K'",
            "Site;K (per plant)\nSouth;4,5\nEast;3\nNorth;10\n",
        ),
        (
            ", column = 'K'",
            "\"\",\"K\"\n\"south\",4.5\n\"north\",10\n",
        ),
        (
            ", rows = { year = 2 }",
            "year,patch,x\n1,north,0\n2,south,4.5\n2,north,10\n",
        ),
        ("", "10\n4.5\n"),
        ("", "south,north\n4.5,10\n"),
    ] {
        assert_eq!(
            from_file("patch", settings, file),
            Ok(vec![10.0, 4.5]),
            "{file}"
        );
    }
    for (settings, file) in [
        ("", "0,0.1\n0.2,0\n"),
        ("", ",south,north\nsouth,0,0.2\nnorth,0.1,0\n"),
        (
            "",
            "\"south\" \"north\"\n\"north\" 0.1 0\n\"south\" 0 0.2\n",
        ),
        (
            ", column = 'm', fill = 0",
            "other,patch,m\nsouth,north,0.1\nnorth,south,0.2\n",
        ),
    ] {
        let found = from_file("patch, other", settings, file);
        assert_eq!(found, Ok(vec![0.0, 0.1, 0.2, 0.0]), "{file}");
    }
    for (key, settings, file, message) in [
        (
            "patch",
            ", column = 'K'",
            "K\n1\n2\n3\n",
            "3 rows, and `x` has 2 members",
        ),
        (
            "patch",
            ", column = 'K'",
            "site,K\nnorth,1\nsuoth,2\n",
            "no value for x[south]",
        ),
        (
            "patch",
            ", column = 'K'",
            "site,K\nnorth,1\nnorth,2\n",
            "on line 2 already",
        ),
        (
            "patch",
            ", column = 'r'",
            "site,K\nnorth,1\nsouth,2\n",
            "there is no column `r`",
        ),
        ("patch, other", "", "1,2,3\n4,5,6\n", "but `x` has 2 and 2"),
        (
            "patch, other",
            "",
            ",north,east\nnorth,1,2\nsouth,3,4\n",
            "no label `south`",
        ),
    ] {
        let found = from_file(key, settings, file).unwrap_err();
        assert!(found.contains(message), "{file}: {found}");
    }
}

#[test]
fn an_arrays_file_travels_in_the_manifest() {
    let desk = Desk::new();
    desk.write("leslie.csv", "0,4\n0.25,0.5\n");
    let study = "indices = { i = 2, j = 'i' }
        parameters.'A[i, j]' = { file = 'leslie.csv' }
        initial.'n[i]' = [1, 0]
        next.'n[i]' = 'sum(j, A[i, j]*n[j])'
        analysis = { kind = 'trajectory', until = 2 }";
    desk.run(study).exits(0);
    assert_eq!(desk.table("trajectory").numbers("n_2"), [0.0, 0.25, 0.125]);
    std::fs::remove_file(desk.path("leslie.csv")).unwrap();
    desk.limiar(&["run", "out", "--out", "again", "--no-figures"])
        .exits(0);
    assert_eq!(desk.read("again/summary.csv"), desk.read("out/summary.csv"));
}
