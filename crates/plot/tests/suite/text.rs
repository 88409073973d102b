//! Labels and ticks.

use limiar_plot::*;

use crate::{samples, words};

#[test]
fn users_text_appears_as_typed() {
    let typed = "<b>a & b</b> \"x_{1}\" ]]>";
    let mut figure = Figure::from(Panel::new(typed, "y\u{0}z").title(typed)).title(typed);
    figure.description = typed.into();
    let words = words(&figure.draw());
    assert_eq!(words.iter().filter(|word| *word == typed).count(), 3);
    assert!(words.contains(&"y z".into()));
}

#[test]
fn names_become_symbols() {
    for (name, symbol) in [
        ("rho", "ρ"),
        ("delta1", "δ_{1}"),
        ("muN", "μ_{N}"),
        ("f_max", "f_{max}"),
        ("R0", "R_{0}"),
        ("LE", "LE"),
        ("treatment_rate", "treatment rate"),
        ("c₁", "c_{1}"),
        ("", ""),
    ] {
        assert_eq!(Label::symbol(name).to_string(), symbol);
    }
    assert_eq!(Label::markup("m_{a"), Label::from("m_{a"));
}

#[test]
fn numbers_are_short_and_have_a_true_minus() {
    for (value, text) in [
        (0.1 + 0.2, "0.3"),
        (-2.5, "−2.5"),
        (-0.0, "0"),
        (1e-7, "10^{−7}"),
        (2.5e9, "2.5×10^{9}"),
    ] {
        assert_eq!(Label::number(value).to_string(), text);
    }
}

#[test]
fn ticks_are_round() {
    let ticks = |x: Axis| {
        let panel = Panel::new(x, Axis::categories(["y"]))
            .with(Reference::vertical(0.0))
            .with(Rug::new([1.0]));
        words(&Figure::from(panel).draw())
            .join(" ")
            .replace(" y", "")
    };
    assert_eq!(
        ticks(Axis::default().limits(-0.3, 0.3)),
        "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"
    );
    assert_eq!(ticks(Axis::default().limits(0.0, 2.0).integer()), "0 1 2");
    assert_eq!(
        ticks(Axis::default().limits(0.01, 10.0).log()),
        "0.01 0.1 1 10"
    );
    assert_eq!(
        ticks(Axis::default().limits(1e-9, 1e-6).log()),
        "10−9 10−8 10−7 10−6"
    );
}

#[test]
fn a_legend_names_only_the_categories_that_occur() {
    let words = words(&samples::sweep().draw());
    assert!(words.contains(&"recurrent".into()) && !words.contains(&"sparse".into()));
}

#[test]
fn a_hyphen_is_a_minus_sign_in_a_superscript_only() {
    let label = Label::markup("x_{non-host} well-fed ha^{-1}");
    assert_eq!(label.to_string(), "x_{non-host} well-fed ha^{−1}");
}

#[test]
fn a_short_logarithmic_axis_is_numbered_as_one() {
    let line = Line::new([0.0, 0.5], [8.0, 45.0]);
    let mut figure = Figure::from(Panel::new("x", Axis::new("y").log()).with(line));
    figure.height = Some(24.0);
    let words = words(&figure.draw());
    assert!(
        words.contains(&"10".into()) && words.contains(&"20".into()),
        "{words:?}"
    );
}

#[test]
fn the_legend_names_no_marker_that_is_out_of_view() {
    let panel = Panel::new(Axis::new("x").limits(0.0, 1.0), "y")
        .with(Points::new([1.0], [1.0]).label("inside"))
        .with(Points::new([2.0], [1.0]).label("outside"));
    let words = words(&Figure::from(panel).draw());
    assert!(words.contains(&"inside".into()) && !words.contains(&"outside".into()));
}
