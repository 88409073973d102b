//! `check`, `list`, `new`, `import`, and the help in all its forms.

use std::process::Command;

use crate::harness::{Desk, close, finish, is_installed};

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

/// x doubles from 1 at every multiple of log 2, which is 7 times by t = 5.
#[test]
fn xppaut_flags_of_one_instant_all_act() {
    for second in ["1 x-2", "-1 2-x", "1 x/2-1"] {
        let desk = Desk::new();
        desk.write(
            "two.ode",
            format!("x'=x\ny'=0\ninit x=1\nglobal 1 x-2 {{x=x/2}}\nglobal {second} {{y=y+1}}\n"),
        );
        desk.run("model = 'two.ode'\nanalysis = { kind = 'trajectory', until = 5 }")
            .exits(0);
        assert!(
            desk.read("out/trajectory.csv").trim_end().ends_with(",7.0"),
            "{second}"
        );
    }
}

#[test]
fn labels_of_cases_give_way_to_the_columns_of_the_results() {
    let desk = Desk::new();
    let study = "parameters.r = 1\ninitial.N = 1\nrates.N = 'r'\nanalysis = { kind = 'trajectory', until = 1 }\nsweep.cases = 'cases.csv'\n";
    desk.write(
        "cases.csv",
        "status,t,note,note,r\n,,,,-\nsprayed,early,a,b,3\n",
    );
    desk.run(study).exits(0).says(&[
        "is called `status_label`",
        "cases.csv: line 2 has no numbers",
    ]);
    let start = "status_label,t_label,note,note_label,r,";
    assert!(
        desk.read("out/trajectory.csv")
            .starts_with(&format!("{start}t,N\nsprayed,early,a,b,3.0,0.0,1.0\n"))
    );
    desk.run(&format!("{study}sweep.r = [1, 2]"))
        .exits(2)
        .says(&["`r` is given twice"]);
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
    desk.write("late.ode", "par k=1\nx'=-k*delay(x,x)\n");
    desk.limiar(&["import", "late.ode"])
        .exits(2)
        .says(&["late.ode:2", "delay"]);
}

/// The commands that `--help` lists.
fn commands(desk: &Desk) -> Vec<String> {
    let help = desk
        .limiar(&["--help"])
        .exits(0)
        .says(&["Examples:\n  limiar run"])
        .stdout;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<String> = names
        .filter(|name| *name != "help")
        .map(str::to_owned)
        .collect();
    assert!(names.len() >= 12);
    names
}

#[test]
fn every_command_has_an_example_in_its_help_and_its_man_page() {
    let desk = Desk::new();
    desk.limiar(&["man", "man/man1"]).exits(0);
    for name in commands(&desk) {
        let example = format!("\n  limiar {name}");
        desk.limiar(&[&name, "--help"])
            .exits(0)
            .says(&["Example", &example]);
        let page = desk.read(&format!("man/man1/limiar-{name}.1"));
        assert!(page.contains(&format!(".SH EXAMPLES{example}")), "{page}");
        assert!(
            desk.read("man/man1/limiar.1")
                .contains(&format!("limiar\\-{name}(1)"))
        );
    }
}

#[test]
fn completions_are_valid_scripts_that_name_every_command() {
    let desk = Desk::new();
    let commands = commands(&desk);
    let commands: Vec<&str> = commands.iter().map(String::as_str).collect();
    for shell in ["bash", "zsh", "fish"] {
        let run = desk.limiar(&["completions", shell]).exits(0);
        desk.write(shell, run.says(&commands).says(&["no-figures"]).stdout);
        if is_installed(shell, &["--version"]) {
            let mut parse = Command::new(shell);
            parse.arg("-n").arg(desk.path(shell));
            finish(parse).exits(0);
        }
    }
}

#[test]
fn check_reads_every_table_of_a_model() {
    let desk = Desk::new();
    for (model, message) in [
        (
            "model = 'pest'\nsolver = { method = 'rk45' }",
            "did you mean `rk4`?",
        ),
        (
            "model = 'ricker'\nspace = { size = [5, 5], egde = 'periodic' }",
            "did you mean `edge`?",
        ),
        (
            "model = 'pest'\nuncertainty = { vary = { a = [1, 2] } }",
            "no [analysis]",
        ),
        ("# to be written", "the file is empty"),
    ] {
        desk.write("model.toml", model);
        desk.limiar(&["check", "model.toml"])
            .exits(2)
            .says(&[message]);
    }
}
