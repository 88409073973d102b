//! `limiar plot`, after the folder or the study has moved or changed.

use std::fs;

use crate::harness::{Desk, finish};

const STUDY: &str = "parameters = { x = 1, k = 2 }\ndefine = { y = 'k*x' }\nanalysis = { kind = 'values' }\n\
    sweep = { x = [1, 2, 3], k = [1, 2] }\n";

/// Writes the study, with a figure that has this label.
fn label(desk: &Desk, label: &str) {
    let figure = format!("[[figure]]\nx = 'x'\ny = 'y'\nseries = 'k'\ny_label = '{label}'");
    desk.write("study.toml", format!("{STUDY}{figure}"));
}

fn computed(arguments: &[&str]) -> Desk {
    let desk = Desk::new();
    label(&desk, "Before");
    desk.limiar(
        &[
            &["run", "study.toml", "--out", "out", "--no-figures"],
            arguments,
        ]
        .concat(),
    )
    .exits(0);
    desk
}

#[track_caller]
fn shows(desk: &Desk, folder: &str, label: &str) {
    assert!(
        desk.read(&format!("{folder}/figures/y.svg"))
            .contains(label)
    );
}

#[test]
fn it_finds_the_study_from_any_directory_and_keeps_the_tables() {
    let desk = computed(&["--parquet"]);
    let before = desk.files("out");
    label(&desk, "After");
    let mut plot = desk.command(&["plot", "."]);
    plot.current_dir(desk.path("out"));
    assert_eq!(finish(plot).exits(0).stderr, "");
    shows(&desk, "out", "After");
    for name in ["summary.csv", "summary.parquet"] {
        assert!(desk.files("out")[name] == before[name]);
        assert!(desk.manifest()["files"][name].is_string());
    }
}

#[test]
fn without_the_study_it_uses_the_saved_settings_and_says_so() {
    let desk = computed(&[]);
    label(&desk, "After");
    fs::create_dir(desk.path("far")).unwrap();
    fs::rename(desk.path("out"), desk.path("far/away")).unwrap();
    desk.limiar(&["plot", "far/away"])
        .exits(0)
        .says(&["study.toml is not there", "--study"]);
    shows(&desk, "far/away", "Before");
    desk.limiar(&["plot", "far/away", "--study", "study.toml"])
        .exits(0);
    fs::remove_file(desk.path("study.toml")).unwrap();
    desk.limiar(&["plot", "far/away"]).exits(0);
    shows(&desk, "far/away", "After");
    assert!(!desk.read("far/away/report.html").contains("is not there"));
}

#[test]
fn it_says_when_the_tables_are_not_those_of_the_file() {
    let desk = computed(&[]);
    desk.write(
        "study.toml",
        desk.read("study.toml").replace("k*x", "k + x"),
    );
    desk.limiar(&["plot", "out"])
        .exits(0)
        .says(&["were not computed from"]);

    let before = desk.files("out");
    desk.write(
        "study.toml",
        format!("{STUDY}outputs = {{ z = '2*y' }}\nfigure = [{{ y = 'z' }}]"),
    );
    desk.limiar(&["plot", "out"])
        .exits(2)
        .says(&["no column `z`", "run it again"]);
    assert!(desk.files("out") == before);
    desk.limiar(&["plot", "out", "--study", "out"]).exits(0);
    assert!(desk.files("out") == before);
}

#[test]
fn slips_in_the_settings_are_refused() {
    let desk = computed(&[]);
    desk.limiar(&["plot", "out", "--set", "title=2024"])
        .exits(2)
        .says(&["`title`"]);
    desk.limiar(&["plot", "out", "--set", "k=3"])
        .exits(2)
        .says(&["without a new run"]);
    desk.write("study.toml", format!("{STUDY}[[figures]]\ny = 'y'"));
    desk.limiar(&["plot", "out"])
        .exits(2)
        .says(&["did you mean `figure`?"]);
}

#[test]
fn a_run_whose_set_took_a_column_away_is_redrawn_and_loses_its_stale_warning() {
    let desk = computed(&["--set", "k=3"]);
    desk.limiar(&["plot", "out"])
        .exits(0)
        .says(&["the default ones are drawn"]);
    assert!(!desk.files("out/figures").is_empty());
    desk.write(
        "study.toml",
        format!("{STUDY}figure = [{{ y = 'y' }}, {{ name = 'absent' }}]"),
    );
    for _ in 0..2 {
        desk.limiar(&["plot", "out"])
            .exits(0)
            .says(&["figure `absent`"]);
        assert_eq!(desk.manifest()["warnings"].as_array().unwrap().len(), 1);
    }
    desk.write("study.toml", STUDY);
    desk.limiar(&["plot", "out"]).exits(0);
    assert_eq!(desk.manifest()["warnings"], serde_json::json!([]));
}

#[test]
fn an_edited_table_is_noticed() {
    let desk = computed(&[]);
    let summary = desk.read("out/summary.csv");
    desk.write("out/summary.csv", summary.replace("6.0", "7.0"));
    desk.limiar(&["plot", "out"])
        .exits(0)
        .says(&["summary.csv has been edited"]);
    desk.write("out/summary.csv", summary.replace(',', ";"));
    desk.limiar(&["plot", "out"])
        .exits(1)
        .says(&["summary.csv", "separator"]);
}

#[test]
fn merged_shards_are_redrawn_and_a_lone_one_is_not() {
    let desk = Desk::new();
    label(&desk, "Before");
    for (shard, out) in [("1/2", "shards/a"), ("2/2", "shards/b")] {
        desk.limiar(&["run", "study.toml", "--shard", shard, "--out", out])
            .exits(0);
    }
    desk.limiar(&["plot", "shards/a"])
        .exits(2)
        .says(&["limiar merge"]);
    desk.limiar(&[
        "merge",
        "shards/a",
        "shards/b",
        "--out",
        "out",
        "--no-figures",
    ])
    .exits(0);
    fs::remove_dir_all(desk.path("shards")).unwrap();
    label(&desk, "After");
    assert_eq!(desk.limiar(&["plot", "out"]).exits(0).stderr, "");
    shows(&desk, "out", "After");
}

#[test]
fn a_redrawing_drops_only_the_warnings_of_figures() {
    let desk = Desk::new();
    let study = "model = 'pest-ipm'\nanalysis.kind = 'equilibria'\n";
    // Once with topics in the manifest, and once as Limiar 0.1.0 wrote it.
    for has_topics in [true, false] {
        desk.write("study.toml", format!("{study}[[figure]]\nname = 'absent'"));
        let run = desk.limiar(&["run", "study.toml", "--out", "out"]);
        run.exits(0).says(&["no default figure has this name"]);
        let mut manifest = desk.manifest();
        assert_eq!(
            manifest["warning_topics"],
            serde_json::json!(["study", "figure"])
        );
        if !has_topics {
            manifest.as_object_mut().unwrap().remove("warning_topics");
            desk.write("out/manifest.json", manifest.to_string());
        }
        desk.write("study.toml", study);
        desk.limiar(&["plot", "out"]).exits(0);
        let warnings = desk.manifest()["warnings"].as_array().unwrap().clone();
        assert!(warnings.len() == 1 && warnings[0].to_string().contains("`treat` is left out"));
    }
}
