//! Bad input, beside the message that it gets.

use limiar_stability::Region;

use crate::{on_threads, read, try_run};

const BASE: &str =
    "parameters.mu = 0.5\ninitial = { u = 1, s = 'col' }\nnext = { u = 'u', s = 's' }";

#[test]
fn mistakes_are_found_before_the_run() {
    for (lines, message) in [
        (
            "move.u.spread = -0.1",
            "the `spread` fraction of `u` is -0.1, which is negative",
        ),
        (
            "move.u.north = 1.5",
            "the `north` fraction of `u` is 1.5, which is more than 1",
        ),
        (
            "move.s = { spread = 0.6, east = 0.5 }",
            "the fractions of `s` add up to 1.1",
        ),
        (
            "move.u.away = -2",
            "the signal that `u` moves away from is -2.0, which is negative",
        ),
        (
            "move.u = { toward = 's', east = 0.1 }",
            "cannot move by both `toward` and `east`",
        ),
        ("move.u = 0.5", "write u = { spread = 0.5 }"),
        (
            "move.uu.spread = 0.5",
            "`uu` is not a state (did you mean `u`?)",
        ),
        ("move.u.towards = 's'", "did you mean `toward`?"),
        ("move.u.spread = 'nu'", "unknown name `nu`"),
        ("move = 3", "`move` cannot be 3"),
        (
            "space.neighbours = 6",
            "`neighbours` cannot be 6 (it must be 4 or 8)",
        ),
        ("space.edge = 'reflective'", "did you mean `reflecting`?"),
        ("space.move_every = 0.5", "left out for a map"),
        (
            "rules.r = { every = 1.5 }",
            "`every` = 1.5 of `r` is not a whole number of steps",
        ),
        (
            "rules.r = { at = [-1] }",
            "`at` = -1 of `r` is not a whole number of steps",
        ),
        (
            "rules.r = { every = 1, stop = '0/0' }",
            "the `start` or `stop` of the rule `r` is not a number",
        ),
        (
            "held.h = { value = 1, every = 0.1 }",
            "`every` = 0.1 of `h` is not a whole number",
        ),
        (
            "rules.r = { every = 1, sample.share = 15 }",
            "it must be a share from 0 to 1",
        ),
        (
            "rules.r = { every = 1, sample.share = 'u' }",
            "this cannot depend on `u`",
        ),
        (
            "rules.r = { every = 1, sample.block = 0 }",
            "`block` cannot be 0",
        ),
        (
            "rules.r = { every = 1, sample.quorum = 0.1 }",
            "`quorum` needs `block`",
        ),
        (
            "rules.r = { every = 1, sample = 0.1 }",
            "`sample` cannot be 0.1",
        ),
    ] {
        let found = read(&format!("{BASE}\nspace.size = 5\n{lines}"))
            .unwrap_err()
            .to_string();
        assert!(
            found.contains(message) && found.starts_with("model:5"),
            "{lines}: {found}"
        );
    }
}

#[test]
fn sizes_are_checked_before_anything_is_allocated() {
    for (size, message) in [
        ("[0, 5]", "`size` cannot be 0"),
        ("[2.5, 5]", "`size` cannot be 2.5"),
        ("[]", "`size` cannot have 0 numbers"),
        ("[3, 3, 3]", "`size` cannot have 3 numbers"),
        ("[100000, 100000]", "passes the limit of 268435456 sites"),
        ("1e300", "passes the limit"),
    ] {
        let found = read(&format!("{BASE}\nspace.size = {size}"))
            .unwrap_err()
            .to_string();
        assert!(found.contains(message), "{size}: {found}");
    }
}

#[test]
fn settings_that_depend_on_parameters_are_checked_at_each_point() {
    let text = format!("{BASE}\nspace.size = '10*mu'\nmove.u = {{ spread = 'mu', east = 0.1 }}");
    assert_eq!(
        try_run(&text, &[("mu", 0.9)], 1).unwrap().grid().sites(),
        81
    );
    let failure = try_run(&text, &[("mu", 1.0)], 0).err().unwrap();
    assert!(
        failure
            .to_string()
            .contains("the fractions of `u` add up to 1.1")
    );
}

#[test]
fn a_failure_in_the_run_names_the_state_the_site_and_the_step() {
    for (lines, status, message) in [
        (
            "move.u.spread = '(row > 150)*s*t/400'",
            "bad-movement",
            "in step 4, at row 151, col 134: the `spread` fraction of `u` is 1.005, which is more than 1",
        ),
        (
            "move.u = { spread = 's/200', west = 0.5 }",
            "bad-movement",
            "in step 1, at row 1, col 101: the fractions of `u` add up to 1.005, which is more than 1",
        ),
        (
            "move.u.toward = '198.5 - s'",
            "bad-movement",
            "in step 1, at row 1, col 199: the signal that `u` moves toward is -0.5, which is negative",
        ),
        (
            "move.u.spread = 'abs(s - 2)/abs(s - 2)'",
            "bad-movement",
            "in step 1, at row 1, col 2: the `spread` fraction of `u` is not a number",
        ),
        (
            "rules.r = { when = 'row == 77 and col == 3', set.s = 's*1e200' }",
            "overflow",
            "in step 2, at row 77, col 3: `s` is infinite",
        ),
        (
            "rules.r = { at = 0, set.u = 'log(2.5 - row)' }",
            "not-a-number",
            "at the start, at row 3, col 1: `u` is not a number",
        ),
    ] {
        let text = format!("{BASE}\nspace.size = 200\n{lines}");
        for threads in [1, 3] {
            let failure = on_threads(threads, || try_run(&text, &[], 9).err().unwrap());
            assert_eq!((failure.status(), &*failure.to_string()), (status, message));
        }
    }
}

#[test]
fn a_flow_that_blows_up_names_its_site() {
    let text = "space.size = 40\ninitial.u = '0.4*(row == 30 and col == 7)'\nrates.u = 'u^2'";
    let found = try_run(text, &[], 5).err().unwrap().to_string();
    assert!(
        found.starts_with("in step 3, at row 30, col 7: ") && found.contains('u'),
        "{found}"
    );
}

#[test]
fn a_missing_or_doubtful_equilibrium_lists_what_was_found() {
    let failure = |text: &str, changes| try_run(text, changes, 0).err().unwrap().to_string();
    let none = "model = 'ricker-predator'\nspace.size = 2\ninitial.h = 'equilibrium(h)'";
    assert!(failure(none, &[("b", 0.5)]).ends_with("it has (h, p) = (0, 0), (1, 0)"));
    let two = "space.size = 2\ninitial.u = 'equilibrium(u)'\nrates.u = 'u*(u - 1)*(3 - u)'";
    assert!(failure(two, &[]).ends_with("2 equilibria like that: (u) = (1), (3)"));
}

#[test]
fn waves_need_movement_that_is_uniform_and_in_range() {
    for (movement, message) in [
        ("spread = 'row/10'", "the movement of `x` depends on `row`"),
        (
            "spread = '2*x'",
            "at the equilibrium, the `spread` fraction of `x` is 2.0",
        ),
        ("toward = 'max(x - 2, 0)'", "is 0 at the equilibrium"),
    ] {
        let lattice = read(&format!(
            "model = 'ricker'\nspace.size = 5\nmove.x.{movement}"
        ))
        .unwrap();
        let failure = lattice.dispersion(&lattice.model().defaults(), &Region::default());
        assert!(
            failure.unwrap_err().to_string().contains(message),
            "{movement}"
        );
    }
}
