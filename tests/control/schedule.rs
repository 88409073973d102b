use crate::harness::{Desk, close, refused, run};

const STUDY: &str = "
    parameters = { u = 0, price = 1, top = 1, idle = 0 }
    initial.x = 1
    rates.x = 'x*(2 - x) - u*x'
    [analysis]
    kind = 'optimal-control'
    until = 3
    intervals = 100
    running_cost = 'x + price*u^2'
";

#[test]
fn the_bundled_schedule_comes_with_evidence_and_a_figure() {
    let desk = Desk::new();
    let outcome = desk.limiar(&["run", "optimal-schedule", "--out", "out"]);
    outcome
        .exits(0)
        .says(&["12.63149", "best constant", "4 of 4 starts agree"]);
    let (summary, control) = (desk.table("summary"), desk.table("control"));
    close(summary.number("cost"), 12.63148908, 1e-6);
    close(summary.number("cost_check"), 12.63148908, 1e-6);
    assert!(summary.number("residual") <= 1e-8 && summary.number("constant_cost") > 15.0);
    assert_eq!(
        control.header,
        [
            "t", "n", "f", "p", "u", "v", "lambda_n", "lambda_f", "lambda_p"
        ]
    );
    assert_eq!(control.rows.len(), 301);
    assert!(desk.path("out/figures/control.svg").exists());
}

#[test]
fn a_point_of_a_sweep_is_the_same_as_alone() {
    let study = format!("{STUDY}controls.u = [0, 'top']\n");
    let swept = run(&format!("{study}[sweep]\nprice = [0.1, 1, 10]"));
    let alone = run(&format!("{study}[sweep]\nprice = [1]"));
    for table in ["summary", "control"] {
        let rows = alone.table(table);
        assert_eq!(
            swept
                .table(table)
                .only("price", rows.texts("price")[0])
                .rows,
            rows.rows
        );
    }
}

#[test]
fn a_bound_can_be_swept_and_fails_only_its_own_points() {
    let desk = run(&format!(
        "{STUDY}controls.u = [0, 'top']\n[sweep]\ntop = [-1, 0.1, 1]"
    ));
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["invalid", "ok", "ok"]);
    assert!(summary.numbers("cost")[1] > summary.numbers("cost")[2]);
}

#[test]
fn bad_controls_exit_2() {
    refused(
        &format!("{STUDY}controls.u = [1, 0]"),
        &["wrong order", "[0, 1]"],
    );
    refused(&format!("{STUDY}controls.u = [2, 'top']"), &["wrong order"]);
    refused(
        &format!("{STUDY}controls.idle = [0, 1]"),
        &["no equation uses the control `idle`"],
    );
    refused(
        &format!("{STUDY}controls.u = [0, 1]\n[sweep]\nu = [0, 1]"),
        &["both a control and varied"],
    );
    let ruled = "model = 'pest-ipm'\nanalysis = { kind = 'optimal-control', until = 1, controls.a = [1, 2], running_cost = 'f' }";
    refused(ruled, &["the rule `treat`"]);
}

#[test]
fn a_failed_search_says_which_and_keeps_its_best_attempt() {
    for (settings, status) in [
        (
            "controls.u = [0, 1]\nfinal_constraints = 'x <= 0.1'",
            "infeasible",
        ),
        ("controls.u = [0, 1]\nmax_iterations = 2", "unconverged"),
    ] {
        let desk = Desk::new();
        let outcome = desk
            .run(&format!("{STUDY}{settings}"))
            .exits(1)
            .says(&[status]);
        assert!(!outcome.stdout.contains("optimal schedule"));
        assert_eq!(desk.table("summary").texts("status"), [status]);
        assert_eq!(desk.table("control").rows.len(), 101);
    }
    let desk = Desk::new();
    let study = "parameters.u = 0\ninitial.x = 0\nrates.x = 'u'\nanalysis = { kind = 'optimal-control', until = 1, controls.u = [0, inf], final_cost = '-x' }";
    desk.run(study).exits(1).says(&["unbounded"]);
    assert_eq!(desk.table("summary").texts("status"), ["unbounded"]);
}

#[test]
fn a_grid_that_spoils_the_answer_is_pointed_out() {
    let study = |rate: &str, settings: &str| {
        format!(
            "parameters = {{ u = 0, price = 1 }}\ninitial.x = 1\nrates.x = '{rate}'\n[analysis]
            kind = 'optimal-control'\ncontrols.u = [-5, 5]\nuntil = 300\nstarts = 1\n{settings}"
        )
    };
    // The least cost is 1, and constant pieces of length h cost √(1 + h²/12).
    let costly = study("u", "running_cost = 'x^2 + price*u^2'");
    let outcome = Desk::new().run(&costly).exits(0);
    outcome.says(&["too coarse", "from 1.04083 to 1.01", "`intervals = 3000`"]);
    let outcome = Desk::new().run(&format!("{costly}\n[sweep]\nprice = [1, 1.1]"));
    outcome.exits(0).says(&["too coarse", "by over 1%"]);

    let broken = study(
        "pi*sin(2*pi*t) + u",
        "running_cost = 'u^2'\nconstraints = 'x <= 1.5'",
    );
    let desk = Desk::new();
    desk.run(&broken)
        .exits(1)
        .says(&["`x <= 1.5`", "by 0.5 near", "`intervals = "]);
    assert_eq!(desk.table("summary").texts("status"), ["unconverged"]);
}
