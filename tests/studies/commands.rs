//! `check`, `list`, `new`, `import` and the manners of the terminal.

use std::process::Stdio;

use crate::harness::{Desk, close};

#[test]
fn everything_listed_can_be_copied_out_and_has_no_mistakes() {
    let desk = Desk::new();
    let list = desk
        .limiar(&["list"])
        .exits(0)
        .says(&["pest-ipm", "threshold-sweep"])
        .stdout;
    for line in list.lines().filter(|line| line.starts_with("  ")) {
        let (name, title) = line.trim().split_once(' ').unwrap();
        assert!(!title.trim().is_empty());
        desk.limiar(&["new", name]).exits(0);
        desk.limiar(&["check", &format!("{name}.toml")])
            .exits(0)
            .says(&["no mistakes"]);
    }
}

#[test]
fn new_overwrites_nothing() {
    let desk = Desk::new();
    desk.write("pest.toml", "mine");
    desk.limiar(&["new", "pest"])
        .exits(2)
        .says(&["already exists"]);
    assert_eq!(desk.read("pest.toml"), "mine");
    desk.limiar(&["new", "treshold-sweep"])
        .exits(2)
        .says(&["did you mean `threshold-sweep`?"]);
}

#[test]
fn check_estimates_the_run_and_writes_nothing() {
    let desk = Desk::new();
    desk.limiar(&["check", "threshold-sweep"])
        .exits(0)
        .says(&["points", "of memory", "on disk"]);
    assert!(desk.files("").is_empty());
}

#[test]
fn an_xppaut_file_is_a_model() {
    let desk = Desk::new();
    desk.write("decay.ode", "par k=0.5\ninit x=2\nx'=-K*X\ndone\n");
    desk.write(
        "decay.toml",
        desk.limiar(&["import", "decay.ode"]).exits(0).stdout,
    );
    for model in ["decay.ode", "decay.toml"] {
        desk.run(&format!(
            "model = '{model}'\nanalysis = {{ kind = 'trajectory', until = 2 }}"
        ))
        .exits(0);
        close(
            desk.table("summary").number("x_final"),
            2.0 / std::f64::consts::E,
            1e-7,
        );
    }
    desk.write("late.ode", "par k=1\nx'=-k*delay(x,1)\n");
    desk.limiar(&["import", "late.ode"])
        .exits(2)
        .says(&["late.ode:2", "delay"]);
}

#[test]
fn output_that_is_not_a_terminal_has_no_colour() {
    let run = Desk::new().run("model = 'pets'").exits(2);
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    for arguments in [
        &["list"][..],
        &["--help"],
        &["completions", "bash"],
        &["describe", "pest"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let desk = Desk::new();
        let output = desk
            .command(arguments)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}
