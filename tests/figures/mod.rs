//! Figures and the report.

mod awkward;
mod browser;
mod defaults;
mod honest;
mod report;
mod settings;

use crate::harness::{Desk, Run};

/// A model without states, whose columns are quick to work out and easy to know.
const DOSES: &str = r#"
analysis = { kind = "values" }

[parameters]
dose = { value = 1, label = "D", unit = "g m^{−2}", about = "dose applied" }
rho = 1
seed = 1

[define]
kill = "rho*dose/(1 + dose) + seed/100"
cost = "sqrt(9 - dose)"
"#;

const GRID: &str =
    "[sweep]\ndose = { from = 1, to = 8, points = 29 }\nrho = { from = 1, to = 3, points = 21 }\n";

/// Runs a study into `out`, with figures.
pub fn draw(desk: &Desk, study: &str) -> Run {
    desk.write("study.toml", study);
    desk.limiar(&["run", "study.toml", "--out", "out"]).exits(0)
}

pub fn drawn(study: &str) -> Desk {
    let desk = Desk::new();
    draw(&desk, study);
    desk
}

pub fn file_names(desk: &Desk) -> Vec<String> {
    desk.files("out/figures").into_keys().collect()
}

pub fn svg(desk: &Desk, name: &str) -> String {
    desk.read(&format!("out/figures/{name}.svg"))
}

/// Markup without its elements.
fn plain(markup: &str) -> String {
    let text: String = markup
        .split('<')
        .map(|part| part.split_once('>').map_or(part, |pair| pair.1))
        .collect();
    text.replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&quot;", "\"")
        .replace("&amp;", "&")
}

/// Asserts that a figure has each of these texts, whole.
#[track_caller]
pub fn shows(desk: &Desk, name: &str, wanted: &[&str]) {
    let texts: Vec<String> = svg(desk, name)
        .lines()
        .filter(|line| line.starts_with("<text"))
        .map(plain)
        .collect();
    for text in wanted {
        assert!(
            texts.iter().any(|found| found == text),
            "`{text}` is not in {texts:?}"
        );
    }
}
