//! What a run may and may not do to its folder.

use super::{SMALL, assert_same};
use crate::harness::{Desk, run};

const FAILING: &str =
    "parameters = { x = -1 }\ndefine = { root = 'sqrt(x)' }\nanalysis = { kind = 'values' }";

#[test]
fn users_files_are_never_overwritten() {
    for name in ["summary.csv", "manifest.json", "report.html"] {
        let desk = Desk::new();
        desk.write(&format!("out/{name}"), "mine");
        desk.run(SMALL).exits(2).says(&[name, "Limiar"]);
        assert_eq!(
            desk.files("out").into_iter().collect::<Vec<_>>(),
            [(name.into(), b"mine".into())]
        );
    }
}

#[test]
fn a_second_run_replaces_only_its_own_files() {
    let desk = Desk::new();
    desk.write("out/notes.txt", "mine");
    desk.write("out/figures/sketch.svg", "mine");
    desk.write("study.toml", SMALL);
    desk.limiar(&["run", "study.toml", "--out", "out", "--parquet"])
        .exits(0);
    assert!(desk.files("out")["summary.parquet"].starts_with(b"PAR1"));
    desk.write("out/summary.csv", "retouched");
    desk.run(SMALL).exits(0).says(&["had been edited"]);
    let names: Vec<String> = desk.files("out").into_keys().collect();
    let expected = [
        "figures/sketch.svg",
        "manifest.json",
        "notes.txt",
        "report.html",
        "summary.csv",
        "summary.edited-1.csv",
    ];
    assert_eq!(names, expected);
    assert_eq!(desk.read("out/summary.edited-1.csv"), "retouched");
}

#[test]
fn a_failed_run_leaves_earlier_results_whole() {
    let desk = run(SMALL);
    let before = desk.files("out");
    desk.run(FAILING).exits(1).says(&["not-a-number", "failed"]);
    let mut after = desk.files("out");
    assert_eq!(
        desk.table("failed/summary").texts("status"),
        ["not-a-number"]
    );
    after.retain(|name, _| !name.starts_with("failed"));
    assert_eq!(after, before);
    desk.run(SMALL).exits(0);
    assert_eq!(desk.files("out"), before);
}

#[test]
fn a_manifest_cannot_make_a_run_delete_outside_the_folder() {
    let desk = run(SMALL);
    desk.write("precious.csv", desk.read("out/summary.csv"));
    let mut manifest = desk.manifest();
    manifest["files"]["../precious.csv"] = manifest["files"]["summary.csv"].clone();
    manifest["name"] = "../../escaped".into();
    desk.write("out/manifest.json", manifest.to_string());
    desk.limiar(&["run", "out/manifest.json", "--no-figures"])
        .exits(0);
    assert_eq!(desk.files("results").len(), 3);
    desk.run(SMALL).exits(0);
    assert!(desk.path("precious.csv").exists());
}

#[test]
fn the_manifest_alone_runs_the_study_again() {
    let desk = Desk::new();
    desk.write(
        "models/mine.toml",
        "model = 'pest'\ndefine = { twice = '2*R0' }",
    );
    desk.write("cases.csv", b"site;a\nS\xe3o Jo\xe3o;2,5\nBag\xe9;8\n");
    desk.run("model = 'models/mine.toml'\nanalysis = { kind = 'values' }\nsweep = { cases = 'cases.csv' }").exits(0);
    desk.write("kept.json", desk.read("out/manifest.json"));
    for file in ["models/mine.toml", "cases.csv", "study.toml"] {
        std::fs::remove_file(desk.path(file)).unwrap();
    }
    desk.limiar(&["run", "kept.json", "--out", "again", "--no-figures"])
        .exits(0);
    assert_eq!(desk.read("again/summary.csv"), desk.read("out/summary.csv"));
    assert_eq!(desk.table("summary").texts("site"), ["São João", "Bagé"]);
}

#[test]
fn equal_runs_give_equal_folders_on_any_threads() {
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    for threads in ["1", "3"] {
        desk.limiar(&[
            "run",
            "study.toml",
            "--out",
            threads,
            "--threads",
            threads,
            "--parquet",
        ])
        .exits(0);
    }
    assert_same(&desk, "1", "3");
}

#[test]
fn users_text_cannot_become_a_formula() {
    let desk = Desk::new();
    desk.write("cases.csv", "x,@note\n-1,=1+2\n2,+cmd\n3,-x\n4,plain\n");
    let study = "parameters = { x = 1 }\ndefine = { y = 'x' }\nanalysis = { kind = 'values' }\n\
        sweep = { cases = 'cases.csv' }\nscenarios = { '=HYPERLINK(\"x\")' = {} }";
    desk.run(study).exits(0);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("'@note"), ["'=1+2", "'+cmd", "'-x", "plain"]);
    assert_eq!(summary.texts("scenario")[0], "'=HYPERLINK(\"x\")");
    assert_eq!(summary.number("y"), -1.0);
}
