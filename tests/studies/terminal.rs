//! The manners of the terminal: colour, the progress bar and output that cannot be written.

use crate::harness::{Desk, finish};

const TINY: &str = "model = 'pest'\nanalysis = { kind = 'values' }\nsweep = { a = [2, 8] }";

#[test]
fn output_that_is_not_a_terminal_has_no_colour() {
    let desk = Desk::new();
    for run in [
        desk.run("model = 'pets'").exits(2),
        desk.limiar(&["--help"]).exits(0),
        desk.limiar(&["rnu"]).exits(2),
    ] {
        assert!(!(run.stdout + &run.stderr).contains('\x1b'));
    }
}

#[test]
fn a_line_beside_a_mistake_cannot_steer_the_terminal() {
    let run = Desk::new()
        .run("# \x1b[2J\nmodel = pest")
        .exits(2)
        .says(&["study.toml:2"]);
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let desk = Desk::new();
    desk.write("study.toml", TINY);
    desk.write("bad.toml", "model = 'pets'");
    desk.write("decay.ode", "par k=0.5\nx'=-k*x\n");
    let commands = [
        ("--help", 0),
        ("--version", 0),
        ("list", 0),
        ("new pest", 0),
        ("check study.toml", 0),
        ("describe pest", 0),
        ("run study.toml --shard 1/1 --out shard", 0),
        ("merge shard --out out --no-figures", 0),
        ("plot out", 0),
        ("submit study.toml --print", 0),
        ("import decay.ode", 0),
        ("reference", 0),
        ("schema", 0),
        ("completions bash", 0),
        (
            "run pest --set kind=values --set define.x=sqrt(-a) --no-figures",
            1,
        ),
        ("run bad.toml", 2),
        ("rnu", 2),
    ];
    for (line, status) in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = desk.command(&line.split(' ').collect::<Vec<_>>());
        // Without a PATH, `submit` finds no Slurm to ask.
        command
            .env("PATH", "")
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        assert_eq!(finish(command).code, Some(status), "{line}");
    }

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut list = desk.command(&["list"]);
    list.stdout(writer);
    assert_eq!(finish(list).exits(0).stderr, "");
}

#[cfg(target_os = "linux")]
mod on_linux {
    use std::io::Read;
    use std::process::{Child, Command, Stdio};

    use crate::harness::{Desk, finish, is_installed};

    /// It takes minutes, and is stopped long before.
    const LONG: &str = "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 3000 }\n\
        sweep = { LE = { from = 0.5, to = 1.5, points = 1000000 } }";

    /// Starts a command on a terminal of its own, whose screen is the child's output.
    fn on_a_terminal(desk: &Desk, arguments: &str, variables: &[(&str, &str)]) -> Child {
        let line = format!("stty cols 100 rows 30; exec \"$LIMIAR\" {arguments}");
        let mut script = Command::new("script");
        script
            .args(["--quiet", "--flush", "--command", &line, "/dev/null"])
            .current_dir(desk.path(""));
        script
            .env("LIMIAR", env!("CARGO_BIN_EXE_limiar"))
            .env("SHELL", "/bin/sh")
            .env("TERM", "xterm");
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "CI"] {
            script.env_remove(name);
        }
        script
            .envs(variables.iter().copied())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    }

    #[test]
    fn a_terminal_has_colour_unless_it_is_declined() {
        if !is_installed("script", &["--version"]) {
            return;
        }
        let desk = Desk::new();
        desk.write("bad.toml", "model = 'pets'");
        for arguments in ["check bad.toml", "--help", "run --help", "rnu"] {
            for variables in [
                &[][..],
                &[("NO_COLOR", "1")],
                &[("TERM", "dumb")],
                &[("TERM", "dumb"), ("CI", "true")],
            ] {
                let screen = on_a_terminal(&desk, arguments, variables)
                    .wait_with_output()
                    .unwrap()
                    .stdout;
                assert!(!screen.is_empty());
                assert_eq!(
                    screen.contains(&0x1b),
                    variables.is_empty(),
                    "{arguments} with {variables:?}"
                );
            }
        }
    }

    #[test]
    fn a_long_run_shows_a_bar_on_a_terminal() {
        if !is_installed("script", &["--version"]) {
            return;
        }
        let desk = Desk::new();
        desk.write("study.toml", LONG);
        let mut run = on_a_terminal(&desk, "run study.toml --threads 1", &[]);
        let (mut screen, mut byte) = (Vec::new(), [0]);
        while !screen.ends_with(b" left")
            && run.stdout.as_mut().unwrap().read(&mut byte).unwrap() > 0
        {
            screen.extend(byte);
        }
        // Its terminal closes, which ends the run.
        run.kill().unwrap();
        run.wait().unwrap();
        assert!(screen.ends_with(b" left"));
    }

    #[test]
    fn a_long_run_shows_no_bar_in_a_log() {
        let desk = Desk::new();
        desk.write("study.toml", LONG);
        let mut run = Command::new("timeout");
        run.args([
            "2",
            env!("CARGO_BIN_EXE_limiar"),
            "run",
            "study.toml",
            "--threads",
            "1",
        ]);
        run.env("TERM", "xterm").current_dir(desk.path(""));
        assert_eq!(finish(run).exits(124).stderr, "");
    }

    #[test]
    fn output_that_is_lost_on_a_full_disk_is_a_failure() {
        let desk = Desk::new();
        let mut schema = desk.command(&["schema"]);
        schema.stdout(
            std::fs::File::options()
                .write(true)
                .open("/dev/full")
                .unwrap(),
        );
        finish(schema).exits(1).says(&["cannot write the output"]);
    }
}
