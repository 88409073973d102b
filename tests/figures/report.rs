//! What `report.html` says.

use super::{drawn, plain, shows};
use crate::harness::Desk;

pub const TITLE: &str = "<b>a & b</b>";

pub const STUDY: &str = r#"
title = "<b>a & b</b>"
model = "pest-ipm"
analysis = { kind = "treatments", until = 200, transient = 50 }
sweep = { LE = { from = 0.5, to = 1.4, points = 10 } }

[parameters]
rho = { value = 0.75, about = "<i>release</i>" }

[scenarios.A]

[scenarios."<u>B</u>"]
parameters = { a = 8 }
"#;

/// The text of a section of the report.
fn section(desk: &Desk, id: &str) -> String {
    let page = desk.read("out/report.html");
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\">")).unwrap();
    plain(rest.split_once("</section>").unwrap().0)
}

#[test]
fn the_report_tells_what_was_run() {
    let desk = drawn(STUDY);
    let page = desk.read("out/report.html");
    let section = |id| section(&desk, id);
    let manifest = desk.manifest();
    assert!(section("findings").contains(manifest["findings"][0].as_str().unwrap()));
    assert!(section("equations").contains("dfdt=bdn−c2f"));
    assert!(section("parameters").contains("varied from 0.5 to 1.4"));
    assert!(section("accuracy").contains(manifest["accuracy"]["method"].as_str().unwrap()));
    assert!(section("tables").contains("the first 8 of 20 rows"));
    for fact in [
        "3 ordinary differential equations",
        "df/dt = b d n − c2 f",
        "By definition, kill = if(f > LE, 1 − LE/f, 0).",
        "ρ = 0.75",
        "In A, a = 2.",
        "In <u>B</u>, a = 8.",
        "Limiar 0.",
    ] {
        assert!(section("methods").contains(fact), "{fact}");
    }

    for element in ["<b>", "<i>", "<u>", "<script", "http:", "https:"] {
        assert!(!page.contains(element), "{element}");
    }
    let figures = super::file_names(&desk);
    let names: Vec<&str> = figures
        .iter()
        .filter_map(|file| file.strip_suffix(".svg"))
        .collect();
    assert_eq!(page.matches("<img").count(), names.len());
    names
        .iter()
        .for_each(|name| shows(&desk, name, &[TITLE, "<u>B</u>"]));
}

#[test]
fn what_an_analysis_chooses_is_not_called_fixed() {
    const COUNTS: &str = "t,N\n0,0.4\n1,0.8\n2,1.3\n3,1.6\n";
    let model = r#"
        parameters = { r = 1.25, u = 0.125, K = "2*r" }
        initial = { N = 0.375 }
        rates = { N = "N*(r - N/K) - u*N" }
    "#;
    let cases = [
        (
            "kind = 'bifurcations', parameter = 'r', from = 1, to = 3",
            [
                "r = 1.25",
                "varied from 1 to 3",
                "in r (varied from 1 to 3)",
            ],
        ),
        (
            "kind = 'fit', data = 'N.csv', time = 't', observe.N = 'N', estimate.r = [0.5, 2]",
            ["r = 1.25", "estimated", "to estimate r (0.5 to 2)"],
        ),
        (
            "kind = 'optimal-control', until = 2, controls.u = [0, 1], running_cost = 'N + u^2'",
            [
                "u = 0.125",
                "a control",
                "Over t = 0 to 2, the integral of N + u^2 was minimised by the choice of u from 0 to 1.",
            ],
        ),
    ];
    for (analysis, [untrue, role, sentence]) in cases {
        let desk = Desk::new();
        desk.write("N.csv", COUNTS);
        super::draw(&desk, &format!("analysis = {{ {analysis} }}\n{model}"));
        let methods = section(&desk, "methods");
        let paragraph = methods.split_once("The study, with").unwrap().0;
        assert!(
            !paragraph.contains(untrue) && paragraph.contains(sentence),
            "{paragraph}"
        );
        assert_eq!(
            paragraph.contains("N = 0.375"),
            !analysis.contains("bifurcations")
        );
        assert!(paragraph.contains("K = 2 r") && section(&desk, "equations").contains("K=2r"));
        assert!(section(&desk, "parameters").contains(role));
    }

    let desk = Desk::new();
    desk.write("N.csv", COUNTS);
    let analysis =
        "kind = 'fit', data = 'N.csv', time = 't', observe.N = 'N', estimate.N = [0.1, 1]";
    super::draw(&desk, &format!("analysis = {{ {analysis} }}\n{model}"));
    let equations = section(&desk, "equations");
    assert!(equations.contains("estimated") && !equations.contains("0.375"));
}
