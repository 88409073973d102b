use crate::harness::{Desk, refused, run};

const SQUARE: &str =
    "[parameters]\nx1 = { value = 0.5, min = 0 }\nx2 = 0.5\n[analysis]\nkind = 'values'\n";
const VARY: &str = "vary = { x1 = [0, 1], x2 = [0, 1] }";

fn square(define: &str, settings: &str) -> String {
    format!("{SQUARE}[define]\n{define}\n[uncertainty]\n{settings}")
}

#[test]
fn ishigami_is_within_a_hundredth() {
    let desk = run(r#"
        parameters = { x1 = 0, x2 = 0, x3 = 0 }
        define = { y = "sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)" }
        analysis = { kind = "values" }
        [uncertainty]
        method = "sobol"
        samples = 16384
        vary = { x1 = ["-pi", "pi"], x2 = ["-pi", "pi"], x3 = ["-pi", "pi"] }
        of = "y"
    "#);
    let indices = desk.table("indices");
    assert_eq!(indices.texts("parameter"), ["x1", "x2", "x3"]);
    for (name, truth) in [
        ("first", [0.3139, 0.4424, 0.0]),
        ("total", [0.5576, 0.4424, 0.2437]),
    ] {
        let [value, lower, upper] =
            ["", "_lower", "_upper"].map(|end| indices.numbers(&format!("{name}{end}")));
        for (i, truth) in truth.iter().enumerate() {
            assert!((value[i] - truth).abs() < 0.01, "{name}: {value:?}");
            assert!((lower[i]..upper[i]).contains(truth));
        }
    }
}

#[test]
fn prcc_has_the_sign_of_each_effect() {
    let desk = Desk::new();
    let vary = "vary = { x1 = { from = 0.001, to = 1000, scale = 'log' }, x2 = [0, 1] }";
    let study = square(
        "y = 'log(x1) - 9*x2'",
        &format!("method = 'prcc'\nsamples = 200\n{vary}"),
    );
    desk.run(&study)
        .exits(0)
        .says(&["Partial rank correlations: x1 +0.9"]);
    assert!(desk.table("indices").numbers("prcc")[1] < -0.9);
    let below_one = desk
        .table("summary")
        .numbers("x1")
        .into_iter()
        .filter(|&x| x < 1.0);
    assert_eq!(below_one.count(), 100);
}

#[test]
fn failed_runs_are_counted_and_give_no_shares() {
    let desk = Desk::new();
    desk.run(&square("y = 'sqrt(x2 - x1)'", VARY))
        .exits(0)
        .says(&["of 4,096 points failed", "(50%)"]);
    assert_eq!(desk.table("indices").texts("total"), ["", ""]);

    let desk = Desk::new();
    desk.run(&square("y = 'sqrt(x2 - 0.01)'", VARY))
        .exits(0)
        .says(&["(1%); its indices rest on the"]);
    assert!(desk.table("indices").number("samples") < 1024.0);
}

#[test]
fn a_constant_has_no_variance() {
    for (method, column) in [("sobol", "first"), ("prcc", "prcc")] {
        let desk = Desk::new();
        let study = square("y = '3 + 0*x1'", &format!("method = '{method}'\n{VARY}"));
        desk.run(&study)
            .exits(0)
            .says(&["no variance: it is always 3"]);
        assert_eq!(desk.table("indices").texts(column), ["", ""]);
    }
}

#[test]
fn scenarios_shards_and_threads_give_the_same_indices() {
    let desk = Desk::new();
    let scenarios = "[scenarios.sum]\n[scenarios.first]\ndefine = { y = 'x1' }";
    desk.write(
        "study.toml",
        square("y = 'x1 + 2*x2'", &format!("{VARY}\n{scenarios}")),
    );
    let run = |more: &[&str]| {
        desk.limiar(&[&["run", "study.toml", "--no-figures"], more].concat())
            .exits(0)
    };
    run(&["--out", "out", "--threads", "1"]);
    run(&["--out", "a", "--shard", "1/2"]);
    run(&["--out", "b", "--shard", "2/2"]);
    desk.limiar(&["merge", "a", "b", "--out", "joined"])
        .exits(0);
    assert_eq!(
        desk.read("out/indices.csv"),
        desk.read("joined/indices.csv")
    );
    for (found, truth) in desk
        .table("indices")
        .numbers("total")
        .iter()
        .zip([0.2, 0.8, 1.0, 0.0])
    {
        assert!((found - truth).abs() < 0.01);
    }
}

#[test]
fn mistakes_are_named() {
    let cases: [(&str, &[&str]); 9] = [
        ("vary = { x3 = [0, 1] }", &["`x3` is not a parameter"]),
        ("vary = { x1 = [1, 0] }", &["wrong order"]),
        ("vary = { x1 = [1, 1] }", &["leaves no choice"]),
        ("vary = { x1 = [-1, 1] }", &["below its `min`"]),
        ("vary = { x1 = [0, inf] }", &["has no end"]),
        (
            "vary = { x1 = { from = 0, to = 1, scale = 'log' } }",
            &["cannot start at 0"],
        ),
        ("vary = {}", &["names no parameter"]),
        (
            "vary = { x1 = [0, 1] }\nof = 'yeild'\nsamples = 0",
            &["did you mean `yield`", "`samples` cannot be 0"],
        ),
        ("vary = { x1 = [0, 1] }\nof = '2*yield'", &["[outputs]"]),
    ];
    for (settings, texts) in cases {
        refused(&square("yield = 'x1*x2'", settings), texts);
    }
}
