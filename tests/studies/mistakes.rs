//! Bad input, each beside what the user is told.

use limiar::model::random::bits;
use limiar::study::{Source, check};

use crate::harness::{Desk, refused};

const IPM: &str = "model = 'pest-ipm'\nanalysis = { kind = 'values' }\n";

#[test]
fn all_mistakes_are_reported_together_with_their_lines() {
    let study = r#"model = "pest-ipm"
titel = "x"
[parameters]
roh = 2
LE = -1
[define]
u = "2*zeat"
v = "u*(1 +"
w = "ww"
ww = "w"
[initial]
z = 1
[analysis]
kind = "treatments"
until = 10
transient = 20
[sweep]
a = { from = 2, to = 1, points = 3 }
"#;
    refused(
        study,
        &[
            "study.toml:2:1",
            "did you mean `title`?",
            "study.toml:4:1",
            "did you mean `rho`?",
            "study.toml:5:6",
            "below its `min`",
            "study.toml:7:8",
            "did you mean `zeta`?",
            "study.toml:8:12",
            "ends too soon",
            "circular definition: w → ww → w",
            "study.toml:12:1",
            "`z` has no equation",
            "study.toml:16:13",
            "study.toml:18:5",
            "the range of `a` is empty",
            "9 mistakes",
        ],
    );
}

#[test]
fn each_slip_gets_its_hint() {
    let cases = [
        ("title = “x”", "curly quotes"),
        ("[parameters]\nrho = 0,5", "decimal comma"),
        ("[parameters]\nrho = .5", "a digit on both sides"),
        ("[parameters]\nrho = '0,5'", "decimal comma"),
        ("[define]\nx = '2n'", "write a product with *"),
        ("[define]\nx = 'n**2'", "x^2"),
        ("[define]\nx = 'ln(n)'", "log(x)"),
        ("[define]\nx = 'a(1 - n)'", "a*(…)"),
        ("[define]\nx = 'np'", "`n*p`"),
        ("[define]\nx = 'runif(1)'", "rand()"),
        ("[define]\nrho = '1'", "both [parameters] and [define]"),
        ("[initial]\nn = 'p'", "the states above it"),
        ("[next]\nn = 'n'", "both [rates] and [next]"),
        ("[rules.traet]\nevery = 1", "did you mean `treat`?"),
        ("[rules.treat]\nevery = 'f'", "cannot depend on `f`"),
        ("[rules.treat]\nset = { q = 1 }", "`q` is not a state"),
        ("[sweep]\nscout = [0, 1]", "must be above 0"),
        ("[sweep]\nzeta = [0, 2]", "above its `max`"),
        ("[sweep]\nn = [0, 2]", "add a parameter `n0`"),
        ("[sweep]\nrho = []", "is empty"),
        (
            "[sweep]\nrho = { from = 0, to = 1 }",
            "either `points` or `step`",
        ),
        (
            "[sweep]\nrho = { from = 0, to = 1, points = 5, scale = 'log' }",
            "start it above 0",
        ),
        ("[sweep]\ncases = 'absent.csv'", "cannot read `absent.csv`"),
        ("[outputs]\nR0 = '1'", "already a column `R0`"),
        ("[outputs]\nx = 'R00'", "did you mean `R0`?"),
        (
            "[scenarios.a]\nmodel = 'pest-imp'",
            "did you mean `pest-ipm`?",
        ),
        (
            "[scenarios.a]\nmodel = 'study.toml'\nrho = 1",
            "unknown key `rho`",
        ),
    ];
    for (lines, hint) in cases {
        refused(&format!("{IPM}{lines}"), &[hint, "study.toml:"]);
    }
    refused("model = 'study.toml'", &["name itself"]);
    refused(
        "model = 'pest'\nanalysis = { kind = 'valeus' }",
        &["did you mean `values`?"],
    );
    refused("model = 'pest'", &["no [analysis]"]);
}

#[test]
fn limits_are_refused_by_name() {
    let axis = "{ from = 1, to = 2, points = 100000 }";
    let states: String = (0..1001).map(|i| format!("x{i} = 0\n")).collect();
    let cases = [
        (
            format!("{IPM}[sweep]\na = {axis}\nb = {axis}"),
            "limit of 1,000,000,000 points",
        ),
        (
            format!("{IPM}[sweep]\na = {{ from = 0, to = 1, step = 1e-300 }}"),
            "limit of 1,000,000,000 points",
        ),
        (
            format!(
                "{IPM}[define]\nx = '{}1{}'",
                "(".repeat(9999),
                ")".repeat(9999)
            ),
            "levels of nesting",
        ),
        (
            format!("{IPM}[define]\nx = '1{}'", "+a".repeat(9999)),
            "operations in a row",
        ),
        (format!("{IPM}[initial]\n{states}"), "limit of 1000 entries"),
        (format!("{IPM}#{}", " ".repeat(5 << 20)), "limit of 4 MiB"),
        (
            "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 1e15 }".into(),
            "limit",
        ),
        (
            "model = 'pest'\nanalysis = { kind = 'trajectory', until = 1e6, record_every = 1e-6 }"
                .into(),
            "limit",
        ),
    ];
    for (study, limit) in cases {
        refused(&study, &[limit]);
    }
}

#[test]
fn a_bad_set_is_refused() {
    let desk = Desk::new();
    desk.write("study.toml", IPM);
    for (set, text) in [
        ("roh=1", "did you mean `rho`?"),
        ("rho", "NAME=VALUE"),
        ("rules.traet.every=1", "did you mean `treat`?"),
        ("slover.method=rk4", "did you mean `solver`?"),
        ("parameters.roh=1", "did you mean `rho`?"),
        (
            "scenarios.wet.parameters.rho=1",
            "one of the study's scenarios",
        ),
        ("rho=-1", "below its `min`"),
        ("rho=abc", "unknown name `abc`"),
    ] {
        desk.limiar(&["run", "study.toml", "--set", set])
            .exits(2)
            .says(&[text]);
    }
}

/// Swaps numbers and words of the bundled studies for awkward ones, and drops or repeats lines.
#[test]
fn mutated_studies_are_checked_without_a_panic() {
    const AWKWARD: [&str; 16] = [
        "0",
        "-1",
        "1e308",
        "1e-308",
        "nan",
        "inf",
        "[]",
        "{}",
        "\"\"",
        "true",
        "[0, 0]",
        "[[1]]",
        "\"t\"",
        "0.5",
        "99999999999",
        "\"é(\"",
    ];
    let mut outcomes = [0; 2];
    for (seed, (_, name)) in (0..).zip(limiar::bundled::studies()) {
        let original = limiar::bundled::source(name).unwrap();
        for round in 0..25 {
            let pick = |k: u64, below: usize| bits(seed, &[round, k]) as usize % below;
            let mut text = original.contents().to_owned();
            let values: Vec<usize> = text.match_indices("= ").map(|found| found.0 + 2).collect();
            let start = values[pick(0, values.len())];
            let ends: &[char] = if pick(1, 2) == 0 {
                &['\n']
            } else {
                &['\n', ',', '}']
            };
            let end = text[start..]
                .find(ends)
                .map_or(text.len(), |length| start + length);
            match pick(2, 5) {
                0 => text.replace_range(text[..start].rfind('\n').unwrap_or(0)..end, ""),
                _ => text.replace_range(start..end, AWKWARD[pick(3, AWKWARD.len())]),
            }
            let result = std::panic::catch_unwind(|| {
                check(&Source::text(name, &text), &[])
                    .map(drop)
                    .map_err(|e| e.to_string())
            });
            let result = result.unwrap_or_else(|_| panic!("checking panicked on:\n{text}"));
            assert_ne!(
                result,
                Err(String::new()),
                "no reason is given for:\n{text}"
            );
            outcomes[usize::from(result.is_ok())] += 1;
        }
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 0);
}

#[test]
fn a_misspelt_table_of_a_model_file_is_not_dropped() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "model = 'pest'\n[rule.cut]\nevery = 1\nset = { f = 'f/2' }",
    );
    desk.run("model = 'mine.toml'\nanalysis = { kind = 'trajectory', until = 5 }")
        .exits(2)
        .says(&["mine.toml:2", "did you mean `rules`?"]);
}

#[test]
fn a_model_file_may_hold_notes_and_its_results_still_open() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "model = 'pest'\nauthor = 'the lab'\n[notes]\nsource = 'trial 3'",
    );
    desk.run("model = 'mine.toml'\nanalysis = { kind = 'trajectory', until = 5 }")
        .exits(0)
        .says(&["mine.toml:2", "`author`", "`notes`", "has no effect"]);
    desk.limiar(&["plot", "out"]).exits(0);
}

#[test]
fn slips_in_the_layout_of_a_file_are_explained() {
    refused(
        "[parameters]\na = 8\nmodel = 'pest'\n[analysis]\nkind = 'values'",
        &["move `model` to the top"],
    );
    refused(
        "model = 'pest'\n[analysis]\nkind = 'values'\npreset = 'plos'",
        &["move `preset` to the top"],
    );
    refused(
        "model = 'pest'\n[[analysis]]\nkind = 'values'",
        &["single brackets"],
    );
}

#[test]
fn a_wrong_path_gets_the_name_of_the_file_that_is_there() {
    let desk = Desk::new();
    desk.write("aphids.toml", "model = 'pest'");
    desk.write("notepad.toml.txt", IPM);
    for (name, hint) in [
        ("aphids", "did you mean `aphids.toml`?"),
        ("ahpids.toml", "did you mean `aphids.toml`?"),
        ("notepad.toml", "did you mean `notepad.toml.txt`?"),
    ] {
        desk.limiar(&["check", name]).exits(2).says(&[hint]);
        desk.run(&format!("model = '{name}'"))
            .exits(2)
            .says(&[hint]);
    }
    desk.limiar(&["run", "threshold-sweep.toml"])
        .exits(2)
        .says(&["did you mean `threshold-sweep`?"]);
}
