//! Imports go one way: between the crates, and between the top modules of each.

mod imports;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use imports::{Imports, imports, loops, reached};

/// A crate may depend only on those before it, in its tests too.
const ORDER: [&str; 14] = [
    "model",
    "simulate",
    "stability",
    "ode",
    "maps",
    "lattice",
    "estimate",
    "input",
    "plot",
    "table",
    "analysis",
    "report",
    "study",
    "cli",
];

/// The workspace's packages, as Cargo describes them.
fn packages() -> Vec<Value> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = Command::new(env!("CARGO")).args(arguments).output();
    let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    metadata["packages"].as_array().unwrap().clone()
}

/// The short name of a package or dependency, if it is one of ours.
fn ours(package: &Value) -> Option<&str> {
    match package["name"].as_str().unwrap() {
        "limiar" => Some("cli"),
        name => name.strip_prefix("limiar-"),
    }
}

/// Each loop, with the imports that hold it together.
fn describe_loops(imports: &Imports) -> String {
    let mut text = String::new();
    for members in loops(imports) {
        text += &format!("a loop of {}:\n", members.join(", "));
        for from in &members {
            for (to, place) in &imports[*from] {
                if members.contains(&to.as_str()) {
                    text += &format!("  {from} imports {to} at {place}\n");
                }
            }
        }
    }
    text
}

#[test]
fn crates_depend_only_on_those_before_them() {
    let rank = |name: &str| {
        let rank = ORDER.iter().position(|other| *other == name);
        rank.unwrap_or_else(|| panic!("give `{name}` its place in ORDER"))
    };
    let mut dependencies = Imports::new();
    for package in &packages() {
        let name = ours(package).unwrap();
        let all = package["dependencies"].as_array().unwrap();
        for other in all.iter().filter_map(ours) {
            assert!(rank(other) < rank(name), "{name} depends on {other}");
            let known = dependencies.entry(name.into()).or_default();
            known.insert(other.into(), "Cargo.toml".into());
        }
    }
    assert!(reached(&dependencies, "cli").contains("model"));
    let knows_figures = reached(&dependencies, "analysis").contains("plot");
    assert!(!knows_figures, "analysis depends on plot");
}

#[test]
fn no_top_modules_import_each_other() {
    let (mut found, mut count) = (String::new(), 0);
    for package in &packages() {
        for target in package["targets"].as_array().unwrap() {
            let is_product = target["kind"][0] == "lib" || target["kind"][0] == "bin";
            if is_product {
                let imports = imports(Path::new(target["src_path"].as_str().unwrap()));
                found += &describe_loops(&imports);
                count += imports.len();
            }
        }
    }
    assert!(found.is_empty(), "\n{found}");
    assert!(count > 0, "no import was seen");
}

#[test]
fn a_loop_is_found_however_it_is_spelt() {
    let loops_with = |last: &str| {
        let root = "mod egg; mod larva; mod pupa;
            pub use egg::{Egg, shell::{self, Shell as Case}};
            pub use other::Foreign;
            pub fn lay() -> Egg { let pupa = 1; }";
        let files = [
            ("lib.rs", root),
            ("egg.rs", "pub mod shell;"),
            ("egg/shell.rs", "use super::super::larva::Larva;"),
            ("larva/mod.rs", "fn moult() { crate::pupa::spin() }"),
            ("pupa.rs", last),
        ];
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let imports = imports(&folder.path().join("lib.rs"));
        let loops = loops(&imports).into_iter().map(|set| set.join(" "));
        loops.collect::<Vec<_>>()
    };
    for closing in [
        "use crate::egg::Egg;",
        "use super::egg;",
        "use crate::{Foreign, {egg::{self, Egg}}};",
        "pub(crate) use crate::Egg as Next;",
        "use crate::Case;",
        "use crate::shell::Shell;",
        "struct Adult { eggs: Vec<crate::Egg> }",
        "fn emerge() { vec![crate::Egg::new::<f64>()]; }",
        "mod inner { use super::super::Egg; }",
        "macro_rules! lay { () => { $crate::Egg } }",
        "#[cfg(test)] mod tests { } use crate::Egg;",
    ] {
        assert_eq!(loops_with(closing), ["egg larva pupa"], "{closing}");
    }
    assert_eq!(loops_with("use crate::lay;"), ["egg larva lib.rs pupa"]);
    assert_eq!(loops_with("use crate::larva;"), ["larva pupa"]);
    for harmless in [
        "use crate::Foreign;",
        "// use crate::Egg;\n/// [`crate::Egg`]\nfn spin() {}",
        r##"const TEXT: [&str; 2] = ["crate::Egg", r#"" crate::Egg"#];"##,
        "#[cfg(test)] mod tests { use crate::Egg; }",
        "#[cfg(test)] use crate::Egg;",
        "mod egg {} mod inner { use super::egg; }",
        "pub(super) fn spin(egg: other::egg::Egg) {}",
    ] {
        assert!(loops_with(harmless).is_empty(), "{harmless}");
    }
}
