//! `[[figure]]`, `preset` and `limiar plot`.

use super::{DOSES, GRID, draw, drawn, file_names, shows, svg};
use crate::harness::{Desk, refused};

#[test]
fn a_figure_takes_its_labels_limits_colours_and_preset() {
    let figure = r##"
        [[figure]]
        name = "mine"
        x = "dose"
        y = "kill"
        series = "rho"
        select = { rho = [1, 2.52] }
        x_label = "Dose, D_{50}"
        y_limits = [0.01, 100]
        log = "y"
        colours = ["#123456", "black"]
        preset = "plos"
        width = 100
    "##;
    let desk = drawn(&format!("{DOSES}{GRID}{figure}"));
    assert_eq!(
        file_names(&desk),
        ["mine.pdf", "mine.png", "mine.svg", "mine.tiff"]
    );
    shows(
        &desk,
        "mine",
        &["Dose, D50", "0.01", "1", "100", "ρ = 1", "ρ = 2.5"],
    );
    let svg = svg(&desk, "mine");
    assert!(svg.contains("width=\"100mm\"") && svg.contains("#123456"));
}

#[test]
fn entries_with_one_name_are_panels_of_one_figure() {
    let figures = "[[figure]]\nname = 'both'\ny = 'cost'\n[[figure]]\nname = 'both'\nz = 'kill'\n";
    let desk = drawn(&format!("preset = 'elsevier'\n{DOSES}{GRID}{figures}"));
    shows(&desk, "both", &["(a)", "(b)", "Cost", "Kill"]);
    assert!(svg(&desk, "both").contains("width=\"190mm\""));
}

#[test]
fn plot_redraws_from_the_saved_tables_with_the_current_settings() {
    let (desk, study) = (Desk::new(), format!("{DOSES}[sweep]\ndose = [1, 2, 3]\n"));
    draw(&desk, &format!("{study}[[figure]]\nname = 'curvs'\n"))
        .says(&["no default figure has this name", "curves"]);
    let before = (svg(&desk, "curves"), desk.read("out/summary.csv"));
    desk.write("study.toml", &study);
    let again = desk.limiar(&["plot", "out"]).exits(0);
    assert!(!again.stderr.contains("curvs"));
    assert_eq!(svg(&desk, "curves"), before.0);

    // The changed sweep is not run.
    desk.write(
        "study.toml",
        study.replace("2, 3", "5") + "[[figure]]\ny = 'cost'\ny_label = 'Price'\n",
    );
    desk.limiar(&["plot", "out"]).exits(0);
    assert_eq!(file_names(&desk), ["cost.pdf", "cost.png", "cost.svg"]);
    shows(&desk, "cost", &["Price", "3.0"]);
    assert_eq!(desk.read("out/summary.csv"), before.1);
}

#[test]
fn a_selection_that_matches_nothing_is_said() {
    let study = format!("{DOSES}{GRID}[[figure]]\ny = 'kill'\nselect = {{ rho = 7 }}\n");
    draw(&Desk::new(), &study).says(&["no row has rho = 7"]);
}

#[test]
fn mistakes_are_refused_before_any_work() {
    for (figure, messages) in [
        (
            "y = 'kil'\nseries = 'roh'",
            &[
                "no column `kil`",
                "did you mean `kill`?",
                "did you mean `rho`?",
            ][..],
        ),
        (
            "table = 'sumary'",
            &["no table `sumary`", "did you mean `summary`?"],
        ),
        ("y = 'kill'\nxlabel = 'D'", &["did you mean `x_label`?"]),
        ("name = '../up'", &["cannot be the name"]),
        ("colours = ['bleu']", &["`bleu` is not a colour"]),
        ("preset = 'natur'", &["did you mean `nature`?"]),
        ("preset = 'nature'\nwidth = 120", &["it takes 89 or 183 mm"]),
        (
            "log = 'y'\ny_limits = [0, 1]",
            &["logarithmic axis cannot start at 0"],
        ),
        (
            "x_limits = [2, 1]\ny_limits = [1, 1]",
            &["wrong order", "is empty"],
        ),
        ("z = 'kill'\nseries = 'rho'", &["a map has no `series`"]),
        ("x = 'dose'\nseries = 'dose'", &["already on an axis"]),
        (
            "y = 'kill'\nselect = { rho = 'high' }",
            &["it holds numbers"],
        ),
        ("y = 'kill'\ny_lines = 'doze'", &["did you mean `dose`?"]),
        ("series = 'rho'", &["no effect on the default figures"]),
    ] {
        refused(
            &format!("{DOSES}{GRID}[[figure]]\n{figure}\n"),
            &[&["study.toml"], messages].concat(),
        );
    }
}

#[test]
fn the_gaps_of_a_map_can_be_named() {
    let sweep = "[sweep]\ndose = [1, 10]\nrho = [1, 2]\n";
    let desk = drawn(&format!(
        "{DOSES}{sweep}[[figure]]\nz = 'cost'\ngap_label = 'too dear'\n"
    ));
    shows(&desk, "cost-map", &["too dear"]);
}
