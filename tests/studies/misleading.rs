//! Studies that run, but not as their author meant, say so.

use crate::harness::{Desk, Run};

const UNDECIDED: &str = "a condition met a value that is not a number";

fn ran(study: &str) -> Run {
    Desk::new().run(study).exits(0)
}

#[track_caller]
fn is_silent(study: &str, text: &str) {
    let run = ran(study);
    assert!(!run.stderr.contains(text), "{study}\n{}", run.stderr);
}

/// A state that falls from 1 to −4, as a flow and as a map.
const FALLING: [&str; 2] = [
    "rates = { x = -1, y = 'Y' }",
    "next = { x = 'x - 1', y = 'y + Y' }",
];

fn falling(equations: &str, y: &str, more: &str) -> String {
    let equations = equations.replace('Y', y);
    format!(
        "initial = {{ x = 1, y = 0 }}\n{equations}\n{more}\nanalysis = {{ kind = 'trajectory', until = 5 }}"
    )
}

#[test]
fn a_condition_on_what_is_not_a_number_is_named() {
    for equations in FALLING {
        for (y, more, part) in [
            (
                "0",
                "rules.s = { every = 1, when = 'sqrt(x) < 0.5', set = { x = 'x - 0.1' } }",
                "rule `s`",
            ),
            (
                "0",
                "rules.s = { at = 3, when = 'not log(x) > 0' }",
                "rule `s`",
            ),
            ("0", "rules.s = { when = 'x^1.5 > 7' }", "rule `s`"),
            (
                "0",
                "rules.s = { every = 1, when = 'y/y > 2 and x < 9' }",
                "rule `s`",
            ),
            (
                "0",
                "rules.s = { at = 4, set = { y = 'if(sqrt(x) < 1, 1, 2)' } }",
                "rule `s`",
            ),
            (
                "0",
                "define.root = 'sqrt(x)'\nrules.a.every = 1\nrules.s = { every = 1, when = 'root' }",
                "rule `s`",
            ),
            (
                "h > 1",
                "held.h = { value = 'sqrt(x)', every = 2 }",
                "held value `h`",
            ),
            (
                "h",
                "held.h = { value = 'sqrt(-x) < 1', every = 2 }",
                "held value `h`",
            ),
            ("if(sqrt(x) < 1, 1, 2)", "", "equation of `y`"),
        ] {
            ran(&falling(equations, &format!("({y})"), more))
                .says(&[&format!("in the {part} {UNDECIDED}")]);
        }
    }
}

#[test]
fn a_condition_that_is_guarded_or_not_looked_at_is_not() {
    for equations in FALLING {
        for (y, more) in [
            (
                "0",
                "rules.s = { every = 1, when = 'x > 0 and sqrt(x) < 0.5' }",
            ),
            (
                "0",
                "rules.s = { every = 1, when = 'sqrt(x) < 0.5 or x < 0' }",
            ),
            ("0", "rules.s = { at = 0, when = 'sqrt(x) < 0.5' }"),
            (
                "0",
                "rules.s = { every = 1, when = 'x > 0', set = { y = 'log(x) > 1' } }",
            ),
            ("if(x > 0, sqrt(x) < 1, 0)", ""),
        ] {
            is_silent(&falling(equations, y, more), UNDECIDED);
        }
    }
}

#[test]
fn every_kind_that_runs_the_rules_names_such_a_condition() {
    let map = "parameters.a = 1\ninitial.x = 1\nnext.x = 'x/2 - a'\n\
               rules.s = { every = 1, when = 'log(x) > 3', set = { x = 0 } }\n";
    for analysis in [
        "analysis = { kind = 'treatments', until = 20 }",
        "analysis.kind = 'orbit'",
        "analysis.kind = 'lyapunov'",
        "analysis = { kind = 'basins', box = { x = [0, 2] }, points = 4 }",
        "analysis = { kind = 'lattice', steps = 5 }\nspace.size = [3, 3]",
    ] {
        ran(&format!("{map}sweep.a = [-1, 1]\n{analysis}")).says(&[
            "in the rule `s`",
            UNDECIDED,
            "1 of 2 points, first at a = 1",
        ]);
    }
    let desk = Desk::new();
    desk.write("x.csv", "t,x\n1,-0.5\n2,-1.2\n3,-1.6\n");
    let fit = "kind = 'fit', data = 'x.csv', time = 't', observe.x = 'x', estimate.a = [0.5, 2]";
    desk.run(&format!("{map}analysis = {{ {fit} }}"))
        .exits(0)
        .says(&[UNDECIDED]);
    ran("parameters.a = -1\ndefine = { b = 'a', c = 'sqrt(a) < 1' }\nanalysis.kind = 'values'")
        .says(&["in `c`", UNDECIDED]);
}

#[test]
fn a_date_in_a_formula_is_warned_of() {
    let study = |rule: &str, until: &str| {
        format!(
            "title = 'Trial of 2020-07-01'\ninitial.N = {{ value = 1, about = 'on 2020-07-01' }}\nrates.N = 0\n\
             rules.spray = {{ {rule}, set = {{ N = 'N/2' }} }}\nanalysis = {{ kind = 'trajectory', until = {until} }}"
        )
    };
    for (rule, until, place, date, value) in [
        ("at = '2020-07-01'", "150", 4, "2020-07-01", "2012"),
        ("at = [1, 2020-07-15]", "150", 4, "2020-07-15", "1998"),
        ("at = '1/8/2000'", "150", 4, "1/8/2000", "6.25e-5"),
        ("every = 7, start = '07-01'", "150", 4, "07-01", "6"),
        ("when = 't>2020-7-1'", "150", 4, "2020-7-1", "2012"),
        ("at = 1", "'2020-12-31'", 5, "2020-12-31", "1977"),
    ] {
        let warning = format!("study.toml:{place}: `{date}` looks like a date");
        ran(&study(rule, until)).says(&[&warning, &format!("to {value};")]);
    }
    for sum in [
        "2020 - 7 - 1",
        "365/12/2",
        "2021-2020",
        "1e-07",
        "8/3",
        "10-0.5",
    ] {
        is_silent(&study(&format!("at = '{sum}'"), "150"), "date");
    }
}

#[test]
fn the_users_outputs_come_first_with_their_units() {
    let study = "parameters.r = 1\ninitial.N = 1\nrates.N = 'r'\nanalysis = { kind = 'trajectory', until = 2 }
                 outputs.loss = { value = '10*N_final', unit = 'kg ha^{-1}', about = 'lost yield' }\n";
    for (more, first) in [
        ("", "loss (lost yield) is 30 kg ha⁻¹."),
        (
            "sweep.r = [1, 2]",
            "loss (lost yield) runs from 30 to 50 kg ha⁻¹.",
        ),
        (
            "uncertainty = { vary = { r = [1, 2] }, samples = 20, of = ['N_mean', 'loss'] }",
            "loss (in kg ha⁻¹) ",
        ),
    ] {
        let findings = ran(&format!("{study}{more}")).stdout;
        let at = findings.find(first).unwrap_or_else(|| panic!("{findings}"));
        assert!(!findings[..at].contains('N'), "{findings}");
    }
}

#[test]
fn the_estimate_counts_what_each_scenario_takes_to_set_up() {
    let scenarios = (0..200).map(|i| format!("scenarios.s{i}.parameters.rho = {i}\n"));
    let study = "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 50 }\n";
    let desk = Desk::new();
    desk.write(
        "study.toml",
        study.to_owned() + &String::from_iter(scenarios),
    );
    (desk.limiar(&["check", "study.toml"]).exits(0)).says(&["200 points: roughly"]);
}

#[test]
fn a_passed_limit_is_one_mistake() {
    let many = |count: usize, line: &str| {
        String::from_iter((0..count).map(|i| line.replace('#', &i.to_string()) + "\n"))
    };
    let flow = "initial.x = 1\nrates.x = '-p0*x'\nanalysis = { kind = 'trajectory', until = 1 }\n";
    let with_figure = "\nparameters.p0 = 1\nfigure = { x = 'p0', y = 'x_final' }\nsweep.p0 = ";
    for study in [
        format!(
            "{flow}sweep.p0 = [1, 2]\n{}",
            many(10_001, "parameters.p# = 1")
        ),
        format!(
            "{flow}parameters.p0 = 1\n{}",
            many(1_000, "initial.x# = 1\nrates.x# = 0")
        ),
        format!(
            "analysis.kind = 'values'\n{}",
            many(10_001, "define.d# = 1")
        ),
        format!(
            "{flow}parameters.p0 = 1\nfigure = {{ y = 'x_final', select.scenario = 's1000' }}\n{}",
            many(1_001, "scenarios.s#.parameters.p0 = #")
        ),
        format!("{flow}{with_figure}{{ from = 0, to = 1, step = 1e-10 }}"),
    ] {
        let run = Desk::new()
            .run(&study)
            .exits(2)
            .says(&["passes the limit of"]);
        assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
    }
}
