use limiar::study::{Cancel, Source, Study};
use limiar::table::Column;
use limiar_analysis::kinds::bifurcations::{ENDS_IN, Plane, TO};

use super::{FORCED, PEST, study};
use crate::harness::{Desk, close, refused, run};

fn diagram(model: &str, parameter: &str, from: f64, to: f64) -> String {
    study(
        model,
        "bifurcations",
        &format!("parameter = '{parameter}'\nfrom = {from}\nto = {to}"),
    )
}

#[test]
fn the_pest_diagram_is_the_same_either_way() {
    let [up, down] = [(0.0, 8.0), (8.0, 0.0)].map(|(from, to)| run(&diagram(PEST, "a", from, to)));
    for table in ["summary", "branches", "bifurcations", "cycles", "regions"] {
        assert_eq!(up.table(table).rows, down.table(table).rows);
    }
    let found = up.table("bifurcations");
    assert_eq!(
        found.texts("type"),
        ["branch-point", "branch-point", "hopf"]
    );
    assert_eq!(found.texts("criticality"), ["", "", "supercritical"]);
    for (value, expected) in
        found
            .numbers("a")
            .into_iter()
            .zip([0.5510204082, 1.551020408, 7.098996498])
    {
        close(value, expected, 1e-9);
    }
    close(found.numbers("frequency")[2], 0.1921335109, 1e-9);
    close(
        up.table("cycles").only("a", "8.0").number("n_max"),
        2.811081975,
        1e-6,
    );
    assert_eq!(
        up.table("regions").texts("attractors"),
        ["extinction", "n, f only", "coexistence", "cycle"]
    );
}

#[test]
fn a_sweep_gives_the_regions_of_the_plane_and_draws_them() {
    let desk = Desk::new();
    let text = diagram("model = 'ricker-predator'", "a", 0.5, 4.0)
        + "max_period = 1\n[sweep]\nb = [0.8, 1.1, 1.3, 2.2]";
    desk.write("study.toml", text);
    desk.limiar(&["run", "study.toml", "--out", "out"]).exits(0);
    let coexistence = desk.table("regions").only("attractors", "coexistence");
    assert_eq!(coexistence.numbers("b"), [1.1, 1.3]);
    assert_eq!(coexistence.texts("ends_in"), ["flip"; 2]);
    for (b, end) in [1.1, 1.3].into_iter().zip(coexistence.numbers("to")) {
        close(end, 4.0 * b / (3.0 - b), 1e-9);
    }
    assert!(desk.read("out/figures/regions.svg").contains("coexistence"));
    assert!(desk.read("out/figures/diagram.svg").contains("flip"));
}

/// In Bazykin's model the Hopf curve turns back near (0.34, 0.23), between two swept values.
#[test]
fn the_plane_has_only_the_borders_that_were_found() {
    let model = "parameters = { alpha = 0.3, delta = 0.1 }\ninitial = { x = 2, y = 1 }
        rates = { x = 'x - x*y/(1 + alpha*x) - 0.01*x^2', y = '-y + x*y/(1 + alpha*x) - delta*y^2' }
        sweep.delta = [0.21, 0.22, 0.23, 0.24, 0.25]";
    let text = diagram(model, "alpha", 0.01, 1.0) + "cycles = false";
    let study = Study::load(&Source::text("study", &text), &[]).unwrap();
    let results = study.compute(&|_| {}, &Cancel::default()).unwrap();
    let table = results.table("regions").unwrap();
    let rows = Vec::from_iter(0..table.rows());
    let plane = Plane::new(table, &rows, &Column::number("delta")).unwrap();
    for (kind, lengths) in [("hopf", [3, 3]), ("fold", [5, 5])] {
        let curves = plane.borders(kind);
        assert_eq!(Vec::from_iter(curves.iter().map(Vec::len)), lengths);
        let found = table.pick(TO, &table.with_word(ENDS_IN, kind, &rows));
        assert!(curves.iter().flatten().all(|(x, _)| found.contains(x)));
    }
    let [xs, ys] = &plane.centres;
    let places = ys.iter().flat_map(|y| xs.iter().map(move |x| (*x, *y)));
    let open = Vec::from_iter(places.zip(&plane.cells).filter(|cell| cell.1.is_none()));
    let is_at_turn = |&(x, y): &(f64, f64)| (0.28..0.4).contains(&x) && (0.23..0.24).contains(&y);
    assert!(!open.is_empty() && open.iter().all(|cell| is_at_turn(&cell.0)));
}

#[test]
fn doubled_cycles_are_counted_once_and_their_flips_named() {
    let rossler = "parameters.c = 2.8\ninitial = { x = 1, y = 1, z = 0.1 }
        rates = { x = '-y - z', y = 'x + 0.2*y', z = '0.2 + z*(x - c)' }";
    let desk = Desk::new();
    desk.run(&diagram(rossler, "c", 2.0, 4.0)).exits(0).says(&[
        "2 branches of equilibria, with 0 bifurcations",
        "3 branches of cycles, with 2 bifurcations",
    ]);
    let regions = desk.table("regions");
    assert_eq!(regions.texts("attractors"), ["cycle"; 3]);
    assert_eq!(regions.texts("ends_in"), ["flip", "flip", ""]);
}

#[test]
fn a_stiff_cycle_coexists_with_the_equilibrium_up_to_its_folds() {
    let nerve = "parameters.I = 0\ninitial = { x = 0.1, y = 0.1 }
        rates = { x = 'x - x^3/3 - y + I', y = '0.03*(x - 0.8*y)' }";
    let regions = run(&diagram(nerve, "I", -2.0, 2.0)).table("regions");
    let both = "cycle or equilibrium";
    assert_eq!(
        regions.texts("attractors"),
        ["equilibrium", both, "cycle", both, "equilibrium"]
    );
    assert_eq!(
        regions.texts("ends_in"),
        ["fold", "hopf", "hopf", "fold", ""]
    );
}

#[test]
fn a_flip_of_a_cycle_has_its_period() {
    let henon =
        "parameters.a = 1\ninitial = { x = 0, y = 0 }\nnext = { x = '1 + y - a*x^2', y = '0.3*x' }";
    let found = run(&diagram(henon, "a", -0.2, 1.0)).table("bifurcations");
    assert_eq!(found.texts("type"), ["fold", "flip", "flip"]);
    assert_eq!(found.numbers("period"), [1.0, 1.0, 2.0]);
    close(found.numbers("a")[2], 0.9125, 1e-9);
}

#[test]
fn what_is_degenerate_or_lost_is_said_and_the_rest_kept() {
    let desk = Desk::new();
    let linear =
        "parameters.p = 0\ninitial = { x = 1, y = 0 }\nrates = { x = 'p*x - y', y = 'x + p*y' }";
    desk.run(&diagram(linear, "p", -1.0, 1.0))
        .exits(0)
        .says(&["Hopf point at p = 0 is degenerate"]);
    assert_eq!(
        desk.table("bifurcations").texts("criticality"),
        ["degenerate"]
    );

    let desk = Desk::new();
    let jump = "parameters.p = 0\ninitial.x = 1\nrates.x = 'if(p < 1, 1, 2) - x'";
    desk.run(&diagram(jump, "p", 0.0, 2.0))
        .exits(0)
        .says(&["could not be followed beyond p = 1"]);
    assert_eq!(desk.table("summary").number("branches"), 2.0);

    let none = diagram(PEST, "a", 1.0, 2.0) + "box = { n = [5, 6] }";
    Desk::new()
        .run(&none)
        .exits(0)
        .says(&["no equilibrium in the box"]);
}

#[test]
fn a_meaningless_question_is_refused() {
    refused(
        &diagram(PEST, "A", 0.0, 1.0),
        &["`A` is not a parameter", "did you mean `a`"],
    );
    refused(&diagram(PEST, "R0", 0.0, 1.0), &["`R0` is a formula"]);
    refused(&diagram(PEST, "a", 1.0, 1.0), &["has no width"]);
    refused(&diagram(PEST, "a", -1.0, 1.0), &["below its `min`"]);
    refused(
        &(diagram(PEST, "a", 0.0, 1.0) + "[sweep]\na = [1, 2]"),
        &["varied twice"],
    );
    refused(
        &diagram("model = 'pest-ipm'", "LE", 0.0, 1.0),
        &["do not depend on `LE`"],
    );
    refused(&diagram(FORCED, "p", 0.0, 1.0), &["depends on `t`"]);
}

#[test]
fn both_sides_of_a_pitchfork_count_as_attractors() {
    let toggle = "parameters.a = 5\ninitial = { u = 1, v = 2 }\nrates = { u = 'a/(1 + v^2) - u', v = 'a/(1 + u^2) - v' }";
    let regions = run(&diagram(toggle, "a", 1.0, 10.0)).table("regions");
    assert_eq!(
        regions.texts("attractors"),
        ["coexistence", "2 × coexistence"]
    );
    close(regions.number("to"), 2.0, 1e-9);
}

#[test]
fn no_stable_equilibrium_is_said_only_of_a_diagram_that_is_whole() {
    let cases = [
        ("1 - p - x^2", ["equilibrium", "no stable equilibrium"]),
        // The equilibrium goes to infinity.
        (
            "1 - max(1 - p, 0)*x",
            ["equilibrium", "nothing stable in the box"],
        ),
        // The branch ends at a jump, and cannot be followed further.
        ("if(p < 1, 1 - x, 1)", ["equilibrium", "unknown"]),
    ];
    for (rate, expected) in cases {
        let model = format!("parameters.p = 0\ninitial.x = 1\nrates.x = '{rate}'");
        let desk = run(&diagram(&model, "p", 0.0, 2.0));
        assert_eq!(desk.table("regions").texts("attractors"), expected);
    }
}

#[test]
fn a_second_parameter_gives_the_curves_and_what_is_stable_between_them() {
    let desk = Desk::new();
    let wider = "analysis.second.to=3";
    let said = desk.limiar(&[
        "run",
        "crowded-predator-curves",
        "--set",
        wider,
        "--out",
        "out",
    ]);
    said.exits(0).says(&[
        "2 curves of Hopf points",
        "Bogdanov–Takens point at alpha = 0.4536243, delta = 0.1751276",
    ]);
    assert_eq!(desk.table("summary").texts("message"), [""]);
    let cusps = desk.table("special").only("type", "cusp");
    for (name, expected) in [
        ("alpha", [0.08876731, 0.9012327]),
        ("delta", [2.802361, 0.003568419]),
    ] {
        assert_eq!(cusps.numbers(name).len(), 2);
        (cusps.numbers(name).into_iter().zip(expected))
            .for_each(|(found, expected)| close(found, expected, 3e-7));
    }
    // On a curve of Hopf points the Jacobian has no trace.
    let hopf = desk.table("curves").only("type", "hopf");
    let [alpha, delta, x, y] = ["alpha", "delta", "x", "y"].map(|name| hopf.numbers(name));
    for k in 0..x.len() {
        let prey = x[k] * (alpha[k] * y[k] / (1.0 + alpha[k] * x[k]).powi(2) - 0.01);
        close(prey - delta[k] * y[k], 0.0, 1e-8);
    }
    assert!(desk.read("out/figures/plane.svg").contains("Bogdanov"));

    // Any level of the plane has the regions of a diagram there.
    let plane = desk.table("plane");
    assert!(!plane.texts("attractors").contains(&"unknown"));
    let mut levels = plane.texts("delta");
    levels.dedup();
    for level in [5, 20, 26, 200].map(|k| levels[k]) {
        let model = format!(
            "parameters = {{ alpha = 0.3, delta = {level} }}\ninitial = {{ x = 2, y = 1 }}
            rates = {{ x = 'x - x*y/(1 + alpha*x) - 0.01*x^2', y = '-y + x*y/(1 + alpha*x) - delta*y^2' }}"
        );
        let own = run(&(diagram(&model, "alpha", 0.01, 1.1) + "cycles = false"));
        let (regions, spans) = (own.table("regions"), plane.only("delta", level));
        for ((from, to), name) in spans
            .numbers("from")
            .into_iter()
            .zip(spans.numbers("to"))
            .zip(spans.texts("attractors"))
        {
            let region = regions
                .numbers("to")
                .partition_point(|&end| end < 0.5 * (from + to));
            assert_eq!(regions.texts("attractors")[region], name);
        }
    }
}

#[test]
fn a_second_parameter_is_checked_as_the_first_is() {
    let with = |second: &str| diagram(PEST, "a", 0.0, 8.0) + &format!("second = {{ {second} }}\n");
    refused(
        &with("parameter = 'a', from = 1, to = 2"),
        &["is the first parameter already"],
    );
    refused(
        &with("parameter = 'ee', from = 1, to = 2"),
        &["`ee` is not a parameter"],
    );
    refused(
        &with("parameter = 'e', from = 1, to = 1"),
        &["has no width"],
    );
    refused(&with("parameter = 'e', from = 1"), &["`to`"]);
    refused(
        &(with("parameter = 'e', from = 0.2, to = 0.5") + "[sweep]\ne = [0.3, 0.4]"),
        &["varied twice"],
    );
    let delayed =
        "parameters = { r = 1, tau = 1 }\ninitial.x = 1\nrates.x = 'r*x*(1 - x(t - tau))'";
    let text =
        diagram(delayed, "r", 0.0, 2.0) + "second = { parameter = 'tau', from = -1, to = 1 }";
    refused(&text, &["the delay comes to -1"]);
}
