//! A rule's `offset`, and the times and states of its events.

use crate::harness::{close, refused, run};

const CLOCK: &str = "parameters.T = 2\ninitial.x = 0\n";

#[test]
fn an_offset_shifts_a_rule_in_flows_and_maps() {
    for equation in ["rates.x = 0", "next.x = 'x'"] {
        for (offset, from, times) in [
            ("0", 0, "0 2 4 6"),
            ("'T/2'", 0, "1 3 5"),
            ("5", 0, "5"),
            ("-3", 0, "1 3 5"),
            ("1", 3, "3 5"),
            ("7", 0, ""),
        ] {
            let desk = run(&format!(
                "{CLOCK}{equation}\nrules.add = {{ every = 'T', offset = {offset}, set.x = 'x + 1' }}
                 analysis = {{ kind = 'trajectory', from = {from}, until = 6 }}"
            ));
            let found = desk.table("events").numbers("t");
            let text = Vec::from_iter(found.iter().map(f64::to_string)).join(" ");
            assert_eq!(text, times, "{equation}, {offset}");
            assert_eq!(desk.table("summary").number("x_final"), found.len() as f64);
        }
    }
}

#[test]
fn rounding_loses_no_turn_at_either_end() {
    let desk = run(&format!(
        "{CLOCK}rates.x = 0\nrules.add = {{ every = 0.1, offset = -0.3, set.x = 'x + 1' }}
         analysis = {{ kind = 'trajectory', from = 0.3, until = 0.9 }}"
    ));
    assert_eq!(desk.table("summary").number("add_count"), 7.0);
}

#[test]
fn an_offset_needs_an_interval_and_in_a_map_whole_steps() {
    let study =
        |rest: &str| format!("{CLOCK}{rest}\nanalysis = {{ kind = 'trajectory', until = 6 }}");
    refused(
        &study("rates.x = 0\nrules.add = { at = [1], offset = 1 }"),
        &["no `every`"],
    );
    refused(
        &study("next.x = 0\nrules.add = { every = 2, offset = 0.5 }"),
        &["`offset`", "whole number"],
    );
}

#[test]
fn the_summary_has_each_rules_count_and_times_over_the_whole_run() {
    let desk = run("initial.N = 1\nrates.N = 'N'
         rules.cull = { when = 'N >= 2', set.N = 1 }
         rules.never.when = 'N > 5'
         outputs.span = 'cull_last - cull_first'
         analysis = { kind = 'trajectory', until = 3, transient = 2, record = false }");
    let (summary, doubling) = (desk.table("summary"), 2f64.ln());
    assert_eq!(summary.texts("cull_count"), ["4"]);
    close(summary.number("cull_first"), doubling, 1e-7);
    close(summary.number("span"), 3.0 * doubling, 1e-7);
    let never = ["count", "first", "last"].map(|end| summary.texts(&format!("never_{end}"))[0]);
    assert_eq!(never, ["0", "", ""]);
}

#[test]
fn rules_of_one_instant_each_show_their_own_change() {
    let desk = run("initial = { x = 8, y = 0 }\nnext = { x = 'x', y = 'y' }
         define.all = { value = 'x + y', record = true }
         rules.spray = { at = [1], set.x = 'x/2' }
         rules.release = { at = [1], set.y = 'y + x' }
         analysis = { kind = 'trajectory', until = 2 }");
    let events = desk.table("events");
    assert_eq!(
        events.header,
        [
            "t",
            "rule",
            "x_before",
            "x",
            "y_before",
            "y",
            "all_before",
            "all"
        ]
    );
    let row = |k: usize| {
        Vec::from_iter(
            events.header[2..]
                .iter()
                .map(|name| events.numbers(name)[k]),
        )
    };
    assert_eq!(row(0), [8.0, 4.0, 0.0, 0.0, 8.0, 4.0]);
    assert_eq!(row(1), [4.0, 4.0, 0.0, 4.0, 4.0, 8.0]);
}

#[test]
fn a_name_that_the_study_uses_keeps_its_meaning() {
    let desk = run("parameters = { spray_last = 7, x_before = 1 }
         initial = { x = 1, rule = 3 }\nrates = { x = 0, rule = 0 }
         rules.spray.every = 1
         outputs = { spray_count = '10*events', own = 'spray_last' }
         sweep.x_before = [5]
         analysis = { kind = 'trajectory', until = 2 }");
    let (summary, events) = (desk.table("summary"), desk.table("events"));
    assert_eq!(
        (summary.number("spray_count"), summary.number("own")),
        (20.0, 7.0)
    );
    assert_eq!(
        (events.number("x_before"), events.texts("rule")[0]),
        (5.0, "spray")
    );
}
