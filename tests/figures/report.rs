//! What `report.html` says.

use super::{drawn, plain, shows};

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

#[test]
fn the_report_tells_what_was_run() {
    let desk = drawn(STUDY);
    let page = desk.read("out/report.html");
    let section = |id: &str| {
        let (_, rest) = page.split_once(&format!("<section id=\"{id}\">")).unwrap();
        plain(rest.split_once("</section>").unwrap().0)
    };
    let manifest = desk.manifest();
    assert!(section("findings").contains(manifest["findings"][0].as_str().unwrap()));
    assert!(section("equations").contains("dfdt=bdn−c2f"));
    assert!(section("parameters").contains("varied from 0.5 to 1.4"));
    assert!(section("accuracy").contains(manifest["accuracy"]["method"].as_str().unwrap()));
    assert!(section("tables").contains("the first 8 of 20 rows"));
    for fact in [
        "3 ordinary differential equations",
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
