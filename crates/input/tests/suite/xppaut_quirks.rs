//! Where XPPAUT does not do what a file seems to say. What it does was seen with `xppaut -silent` 6.11.

use limiar_input::import_xppaut;

use crate::xppaut::{assert_has, equations};

/// Checks that the only note has `part`, or that there is none if that is empty.
#[track_caller]
fn assert_note(file: &str, part: &str) {
    let notes = import_xppaut(file).unwrap().notes;
    let expected = usize::from(!part.is_empty());
    assert!(
        notes.len() == expected && notes.concat().contains(part),
        "{file:?}: {notes:?}"
    );
}

#[test]
fn no_flag_hides_another_of_the_same_instant() {
    let with = |second: &str| {
        format!("par e=2\nx'=x\ny'=0\ngap=x-e\nglobal 1 x-e {{x=x/2}}\nglobal {second}")
    };
    for second in ["1 x-e {y=y+x}", "1 {X - E} {y=y+x}", "-1 e-x {y=y+x}"] {
        assert_has(
            &with(second),
            &[
                "when = \"x >= e\"\n\n[rules.flag2]",
                "set = { x = \"x/2\", y = \"y + x/2\" }",
            ],
        );
        assert_note(&with(second), "");
    }
    for second in ["1 x-2 {y=y+1}", "1 x/e-1 {y=y+1}", "1 gap {y=y+1}"] {
        assert_has(&with(second), &["set = { y = \"y + 1\" }\n\n[rules.flag1]"]);
        assert_note(&with(second), "");
    }
    assert_note(
        &with("1 gap {y=y+x}"),
        "line 6: if this flag and that of line 5",
    );
    assert_note(&with("1 y-1 {y=0}"), "");
}

#[test]
fn flags_that_xppaut_misses_or_repeats_have_a_note() {
    assert_note("x'=1\nglobal 0 t-5 {x=0}", "misses `global 0`");
    assert_note("x'=1\nglobal 0 t {x=x+1}", "twice");
    assert_note(
        "x'=1\nglobal 1 t-5 {x=0}\n@ dt=.25",
        "exactly that of a step",
    );
    assert_note("x'=1\nglobal 1 t-5 {x=0}\n@ dt=.1", "");
}

#[test]
fn options_that_xppaut_skips_are_read_with_a_note() {
    for line in [
        "@ total = 2",
        "@ total =2",
        "@ total= 2",
        "@total=2, dt=.5",
        " @ total=2",
        "@\ttotal=2",
        "@ dt=.5;total=2",
        "@ dt=.5\ttotal=2",
    ] {
        let file = format!("x'=1\n{line}");
        assert_note(&file, "line 2: XPPAUT skips `total`");
        assert_eq!(import_xppaut(&file).unwrap().until, 2.0);
    }
    assert_note("x'=1\n@ meth = discrete", "skips `meth`");
    assert_note("x'=1\n@ total=2 # dt=.5", "reads `dt` after the #");
    assert_note("x'=1\n@ total=2 , dt=.5 xhi = 3 # short", "");
}

#[test]
fn a_not_that_xppaut_miscalculates_has_a_note() {
    for (formula, value) in [
        ("2*not(0)", 2.0),
        ("0&not(0)", 0.0),
        ("-not(0)", -1.0),
        ("1>not(1)", 1.0),
        ("not not 3", 1.0),
    ] {
        assert_note(&format!("x'={formula}"), "miscalculates a `not`");
        assert_eq!(equations(&format!("x'={formula}"), &[0.0]), [value]);
    }
    for formula in ["2*(not(0))", "5-not(0)*2", "0|not(0)", "not(not(3))"] {
        assert_note(&format!("x'={formula}"), "");
    }
}

#[test]
fn a_statement_that_a_comment_swallows_in_xppaut_has_a_note() {
    for comment in ["# so \\", "# in C:\\models\\a", "\" so \\"] {
        assert_note(
            &format!("x'=1\n{comment}\ninit x=5"),
            "line 3: XPPAUT joins",
        );
        assert_note(&format!("x'=1\n{comment}\n  # more\ninit x=5"), "");
    }
}

#[test]
fn rows_are_as_far_apart_as_in_xppaut() {
    let with = |options: &str| format!("x'=1\n@ total=2, dt=.1, {options}");
    assert_has(&with("nout=2.7"), &["record_every = 0.2\n"]);
    assert_has(&with("nout=3, meth=cvode"), &["record_every = 0.1\n"]);
    assert_note(&with("nout=3, meth=cvode"), "");
    assert_note(&with("nout=3"), "at t = 2.1; the suggested run ends at 2");
    assert_note(&with("dt=.3"), "at t = 1.8;");
    assert_note(&with("trans=1"), "saves no rows");
    assert_note(&with("trans=1, t0=5"), "");
    assert_has(&with("trans=1"), &["transient = 1\n"]);
    assert!(
        !import_xppaut(&with("trans=3"))
            .unwrap()
            .model
            .contains("transient")
    );
    assert_has("x(t+1)=x\n@ total=3.5", &["until = 3\n"]);
}

#[test]
fn the_starts_of_arrays_have_true_notes() {
    let with = |start: &str| format!("x[1..2]'=0\n{start}");
    assert_has(&with("x[1..2](0)=2*[j]"), &["x1 = \"2*1\"\nx2 = \"2*2\""]);
    assert_note(&with("x[1..2](0)=2*[j]"), "");
    assert_note(&with("init x[2..2]=2*[j]"), "reads only a number");
    assert_note(&with("x[1..2](0)=1\ninit x2=5"), "start on line 2 override");
    assert_note(&with("init x[1..2]=1\ninit x2=5"), "");
    for start in [
        "x[2](0)=4",
        "x[2..1](0)=4",
        "x[1..2] (0)=4",
        "init x[1..2](0)=4",
    ] {
        assert_note(&with(start), "passes over this start");
        assert_has(&with(start), &["x2 = 4\n"]);
    }
}

#[test]
fn a_range_may_count_down() {
    for file in ["x[3..1]'=[j]", "%[3..1]\nx[j]'=[j]\n%"] {
        assert_eq!(equations(file, &[0.0; 3]), [3.0, 2.0, 1.0]);
    }
}
