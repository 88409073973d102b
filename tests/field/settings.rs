//! The numbers of `[analysis]` as formulas of parameters.

use crate::harness::{Desk, close, refused, run};

const DECAY: &str = "parameters = { T = 1, r = 1 }\ninitial.x = 1\nrates.x = '-r*x'\n";

#[test]
fn each_point_runs_over_its_own_span() {
    let desk = run(&format!(
        "{DECAY}sweep = {{ r = [1, 2], T = [3, 1, 2] }}
         analysis = {{ kind = 'trajectory', from = '-T', transient = 'T', until = '2*T' }}"
    ));
    let (summary, rows) = (desk.table("summary"), desk.table("trajectory"));
    for (k, (r, period)) in (summary.numbers("r").into_iter().zip(summary.numbers("T"))).enumerate()
    {
        close(
            summary.numbers("x_final")[k],
            (-3.0 * r * period).exp(),
            1e-6,
        );
        close(summary.numbers("x_max")[k], (-2.0 * r * period).exp(), 1e-6);
        let times = rows.only("T", summary.texts("T")[k]).numbers("t");
        assert_eq!([times[0], times[times.len() - 1]], [-period, 2.0 * period]);
    }
    assert!(
        desk.read("out/report.html")
            .contains("each point had its own")
    );
}

#[test]
fn a_sweep_gives_what_each_point_gives_alone() {
    for (analysis, table) in [
        (
            "kind = 'trajectory', until = 4, record_every = 'T'",
            "trajectory",
        ),
        (
            "kind = 'treatments', until = '9*T', transient = 'T'",
            "summary",
        ),
        (
            "kind = 'lyapunov', until = '10*T', transient = 'T'",
            "summary",
        ),
        (
            "kind = 'orbit', transient = 'T', every = 1, keep = '2*T'",
            "orbit",
        ),
        ("kind = 'equilibria', box.x = ['-T', '2*T']", "equilibria"),
    ] {
        let study = |sweep: &str| {
            let rule = "rules.add = { every = 'T', set.x = 'x + 1' }";
            run(&format!(
                "{DECAY}{rule}\nsweep = {{ {sweep} }}\nanalysis = {{ {analysis} }}"
            ))
            .table(table)
        };
        let alone =
            ["1", "2"].map(|r| ["2", "1"].map(|t| study(&format!("r = [{r}], T = [{t}]")).rows));
        assert_eq!(
            study("r = [1, 2], T = [2, 1]").rows,
            alone.concat().concat(),
            "{analysis}"
        );
    }
}

#[test]
fn a_setting_that_is_wrong_at_some_point_says_where() {
    let study = |rest: &str| format!("{DECAY}[analysis]\nkind = 'trajectory'\n{rest}");
    refused(&study("until = '20*Q'"), &["unknown name `Q`"]);
    refused(&study("until = '20*x'"), &["cannot depend on `x`"]);
    refused(
        &study("until = '20*T'\n[sweep]\nT = [1, 0]"),
        &["at T = 0, the run ends at 0"],
    );
    refused(
        &study(
            "until = 'date(2, 29)'\n[calendar]\nstart = { year = 'T', month = 1, day = 1 }\n[sweep]\nT = [2000, 2001]",
        ),
        &["at T = 2001", "29 February"],
    );
    let desk = Desk::new();
    desk.run(&study("until = 'abs(T)'\n[sweep]\nT = [-1, 0, 1]"));
    assert_eq!(
        desk.table("summary").texts("status"),
        ["ok", "invalid", "ok"]
    );
}

#[test]
fn settings_cannot_change_the_columns() {
    refused(
        "model = 'pest'\nparameters.k = 1\nsweep.k = [1, 2]
         analysis = { kind = 'lyapunov', until = 10, exponents = 'k' }",
        &["other columns", "[scenarios]"],
    );
}
