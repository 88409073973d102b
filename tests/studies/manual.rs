//! The bundled studies and those in the manual all run, and the reference is up to date.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use limiar::model::document::{Item, Problems, Table, Value};

use crate::harness::{Desk, finish, is_installed};

pub fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages: Vec<PathBuf> = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|page| page.unwrap().path())
        .collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(root.join("README.md"));
    pages
}

/// The blocks of a page that are in one language.
pub fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

pub fn parse(name: &str, text: &str) -> Table {
    let mut problems = Problems::default();
    Table::parse(name, text, &mut problems).unwrap_or_else(|| panic!("{problems}\n{text}"))
}

/// Makes a study, or one of its scenarios, quick: few points, and short lattice runs.
fn reduce(study: &mut Table) {
    let place = study.place.clone();
    let cap = |study: &mut Table, section: &str, key: &str, most: f64| {
        let is_over = study
            .table(section)
            .and_then(|table| table.number(key))
            .is_some_and(|value| value > most);
        is_over
            .then(|| study.set(&[section, key], Value::Number(most), &place))
            .is_some()
    };
    cap(study, "uncertainty", "samples", 64.0);
    cap(study, "optimise", "evaluations", 256.0);
    cap(study, "analysis", "steps", 24.0);
    let is_lattice = study.table("analysis").is_some_and(|analysis| {
        analysis
            .get("steps")
            .or(analysis.get("snapshots"))
            .is_some()
    });
    for entry in &mut study.entries {
        let Value::Table(table) = &mut entry.item.value else {
            continue;
        };
        if entry.name == "analysis" && is_lattice {
            table
                .entries
                .retain(|entry| !["snapshots", "transient"].contains(&entry.name.as_str()));
        }
        for Item { value, .. } in table.entries.iter_mut().map(|inner| &mut inner.item) {
            match (entry.name.as_str(), value) {
                ("scenarios", Value::Table(scenario)) => reduce(scenario),
                ("sweep", Value::Table(range)) if range.get("from").is_some() => {
                    range.remove("step");
                    range.set(&["points"], Value::Number(2.0), &place);
                }
                _ => {}
            }
        }
    }
}

fn run_reduced(desk: &Desk, name: &str, text: &str) {
    let mut study = parse(name, text);
    reduce(&mut study);
    desk.write("study.toml", study.to_string());
    let run = desk.limiar(&["run", "study.toml", "--out", name]);
    assert!(
        run.code == Some(0) && !run.stderr.contains("panicked"),
        "{name}: {run:?}\n{study}"
    );
    assert!(
        desk.table_in(name, "summary")
            .texts("status")
            .contains(&"ok"),
        "{name}"
    );
}

#[test]
fn every_bundled_study_runs() {
    let desk = Desk::new();
    for (_, name) in limiar::bundled::studies() {
        desk.limiar(&["new", name]).exits(0);
        run_reduced(&desk, name, &desk.read(&format!("{name}.toml")));
    }
}

/// A block that starts with `# NAME.toml` is saved under that name, for later blocks to use.
#[test]
fn every_study_in_the_manual_runs() {
    let mut studies = 0;
    for page in pages() {
        let (desk, text) = (Desk::new(), fs::read_to_string(&page).unwrap());
        for (index, block) in blocks(&text, "toml").into_iter().enumerate() {
            let name = format!("{}-{index}", page.file_stem().unwrap().display());
            let tables = parse(&name, block);
            limiar::bundled::files_named_in(block)
                .for_each(|(file, bytes)| desk.write(file, bytes));
            if let Some(file) = block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("# "))
                .filter(|file| file.ends_with(".toml"))
            {
                desk.write(file, block);
                desk.limiar(&["check", file]).exits(0);
            }
            if tables
                .table("analysis")
                .is_some_and(|analysis| analysis.get("kind").is_some())
                && ["model", "initial", "define"]
                    .iter()
                    .any(|key| tables.get(key).is_some())
            {
                run_reduced(&desk, &name, block);
                studies += 1;
            }
        }
    }
    assert!(studies >= 10);
}

#[test]
fn the_tutorial_ends_in_a_figure_for_a_journal() {
    let [model, .., policy, figure] = blocks(include_str!("../../docs/tutorial.md"), "toml")[..]
    else {
        panic!("the tutorial has lost a step");
    };
    let desk = Desk::new();
    desk.write("aphids.toml", model);
    desk.write("policy.toml", policy);
    desk.limiar(&["run", "policy.toml"]).exits(0);
    assert_eq!(
        desk.table_in("results/policy", "summary")
            .texts("status")
            .len(),
        543
    );
    desk.write("policy.toml", format!("{policy}\n{figure}"));
    let redrawn = desk.limiar(&["plot", "results/policy"]).exits(0);
    assert_eq!(redrawn.stderr, "");
    assert!(
        desk.read("results/policy/figures/interval.svg")
            .contains("width=\"90mm\"")
    );
}

#[test]
fn every_link_in_the_manual_leads_to_a_file() {
    for page in pages() {
        // Code may look like a link, as XPPAUT's `x[1..9](0)` does.
        let prose: String = fs::read_to_string(&page)
            .unwrap()
            .split('`')
            .step_by(2)
            .collect();
        for link in prose.split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.parent().unwrap().join(target).exists(),
                "{target} in {page:?}"
            );
        }
    }
}

#[test]
fn the_reference_page_is_what_the_command_prints() {
    let printed = Desk::new().limiar(&["reference"]).exits(0).stdout;
    assert!(
        printed == include_str!("../../docs/reference.md"),
        "run `limiar reference > docs/reference.md`"
    );
}

#[test]
fn the_examples_in_python_and_r_read_the_tables() {
    let page = include_str!("../../docs/results.md");
    let mut readers = vec![
        ("python", "python3", ["-c", "import pandas, pyarrow"]),
        ("r", "Rscript", ["-e", "0"]),
    ];
    readers.retain(|(_, program, probe)| is_installed(program, probe));
    if readers.is_empty() {
        return;
    }
    let desk = Desk::new();
    for line in blocks(page, "sh")[0].lines() {
        let arguments: Vec<&str> = line.split(' ').skip(1).chain(["--no-figures"]).collect();
        desk.limiar(&arguments).exits(0);
    }
    let sweep = desk.table_in("results/threshold-sweep", "summary");
    let interval = sweep
        .only("rho", "1.0")
        .only("LE", "1.64")
        .number("interval");
    for (language, program, _) in readers {
        desk.write("example", blocks(page, language).concat());
        let mut command = Command::new(program);
        command.arg("example").current_dir(desk.path(""));
        let printed = finish(command).exits(0).stdout;
        let numbers: Vec<f64> = printed
            .split_whitespace()
            .filter_map(|word| word.parse().ok())
            .collect();
        // The herbivores only move, so the 200 that were released are all in the field.
        for expected in [interval, 200.0] {
            assert!(
                numbers.iter().any(|x| (x / expected - 1.0).abs() < 1e-6),
                "{expected} is not in {printed}"
            );
        }
    }
}
