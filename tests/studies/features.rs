//! Each kind does with each feature of a model what the reference's table says.

use limiar::study::{Checked, Source, check, reference};

use crate::harness::Desk;

const MODEL: &str = "parameters = { r = 1 }\ninitial = { x = 0.5 }\nrates = { x = 'r*x*(1 - x)' }
                     define = { twice = '2*r' }\n";

/// Each feature's table, its tables in a study, and the word by which a message names it.
const FEATURES: [(&str, &str, &str); 4] = [
    (
        "rules",
        "rules.cull = { every = 1, set = { x = 'x/2' } }",
        "`cull`",
    ),
    ("held", "held.seen = { value = 'r', every = 1 }", "`seen`"),
    ("integrals", "integrals.burden = 'x'", "`burden`"),
    ("space", "space.size = [3, 3]", "lattice"),
];

/// The least that a kind needs.
fn base(kind: &str) -> String {
    let settings = match kind {
        "trajectory" => "until = 5",
        "treatments" => "until = 5\nrule = 'mark'\n[rules.mark]\nevery = 1",
        "bifurcations" => "parameter = 'r'\nfrom = 1\nto = 2",
        "sensitivity" => "of = 'x'",
        "basins" => "box = { x = [0, 2] }",
        "optimal-control" => "until = 1\ncontrols = { r = [0, 1] }\nrunning_cost = 'x + r^2'",
        "lattice" => "steps = 2",
        "fit" => "data = 'x.csv'\ntime = 't'\nobserve = { x = 'x' }\nestimate = { r = [0, 2] }",
        _ => "",
    };
    let model = match kind {
        "thresholds" => {
            "model = 'pest-thresholds'\nparameters.r = 1\ninitial.x = 1\nrates.x = 'r'\n"
        }
        _ => MODEL,
    };
    format!("{model}#\n[analysis]\nkind = '{kind}'\n{settings}")
}

#[test]
fn no_feature_is_dropped_in_silence() {
    let (desk, page) = (Desk::new(), reference());
    desk.write("x.csv", "t,x\n0,0.5\n1,0.7\n2,0.9\n");
    let table = page.split("## What each analysis does").nth(1).unwrap();
    let headings = FEATURES.map(|feature| format!("`[{}]`", feature.0));
    assert!(table.contains(&format!("| `kind` | {} |", headings.join(" | "))));

    let rows = table.lines().filter(|line| line.starts_with('|')).skip(2);
    let rows = Vec::from_iter(rows.take_while(|row| !row.starts_with("| Key")));
    assert_eq!(rows.len(), page.matches("with `kind = ").count());
    for row in rows {
        let cells = Vec::from_iter(row.split('|').map(|cell| cell.trim_matches([' ', '`'])));
        let (kind, needs_space) = (cells[1], cells[5] == "needed");
        for ((_, tables, word), &cell) in FEATURES.into_iter().zip(&cells[2..]) {
            let space = if needs_space { FEATURES[3].1 } else { "" };
            let added = match cell {
                "needed" => String::new(),
                _ => format!("{tables}\n{space}"),
            };
            desk.write("study.toml", base(kind).replace('#', &added));
            let said = match check(&Source::file(&desk.path("study.toml")).unwrap(), &[]) {
                Ok(Checked::Study(study)) => Ok(study.warnings().concat()),
                Ok(_) => unreachable!(),
                Err(error) => Err(error.to_string()),
            };
            let is_right = match (cell, &said) {
                ("left out", Ok(warnings)) => warnings.contains(word),
                ("refused" | "needed", Err(error)) => error.contains(word),
                (_, Ok(warnings)) => cell.starts_with("used") && !warnings.contains(word),
                _ => false,
            };
            assert!(is_right, "{kind}, {tables}: {cell}, but {said:?}");
        }
    }
}
