//! What `optimal-control` found, in sentences.

use limiar_analysis::columns::STATUS;
use limiar_analysis::kinds::optimal_control::*;
use limiar_table::{Field, Table, words};

use crate::kinds::is_kind;
use crate::results::Results;

/// Up to this many points each get sentences of their own.
const FEW: usize = 3;

pub(super) fn findings(schedule: &OptimalControl, results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let is_own = |row: &usize| is_kind::<OptimalControl>(results.scenario(summary, *row));
    let is_optimal = |row: &usize| results.is_ok(*row);
    let (optimal, failed): (Vec<usize>, Vec<usize>) =
        (0..summary.rows()).filter(is_own).partition(is_optimal);
    let named = |row: usize, sentence: String| results.sentence(row, &sentence);
    let mut findings = Vec::new();
    if optimal.len() <= FEW {
        findings.extend(
            optimal
                .iter()
                .map(|&row| named(row, outcome(schedule, summary, row))),
        );
    } else {
        let range = words::range(summary.pick(COST, &optimal)).unwrap_or_default();
        findings.push(format!(
            "The least cost {range} over {}.",
            words::count(optimal.len(), "point")
        ));
        let savings = optimal.iter().filter_map(|&row| saving(summary, row));
        if let Some(range) = words::range(savings.map(|saving| (10.0 * saving).round() / 10.0)) {
            findings.push(format!(
                "The saving over the best constant controls, in per cent, {range}."
            ));
        }
    }
    if !optimal.is_empty() {
        findings.push(evidence(summary, &optimal));
    }
    for rows in summary.groups(failed, &[STATUS]) {
        let status = summary.text(STATUS, rows[0]).unwrap_or_default();
        let kept = if status == "invalid" {
            ""
        } else {
            "; the tables hold only the best attempt"
        };
        findings.push(match rows[..] {
            [row] => named(
                row,
                format!("there is no answer, as the status is `{status}`{kept}"),
            ),
            _ => format!(
                "{} have no answer, as their status is `{status}`{kept}.",
                words::count(rows.len(), "point")
            ),
        });
    }
    findings
}

/// How much cheaper the schedule is than the best constant controls, in per cent.
fn saving(summary: &Table, row: usize) -> Option<f64> {
    let (cost, constant) = (
        summary.number(COST, row)?,
        summary.number(CONSTANT_COST, row)?,
    );
    (cost * constant > 0.0).then(|| 100.0 * (constant - cost) / constant.abs())
}

fn outcome(schedule: &OptimalControl, summary: &Table, row: usize) -> String {
    let cost = words::digits(summary.number(COST, row).unwrap_or(f64::NAN), 7);
    let Some(constant) = summary.number(CONSTANT_COST, row) else {
        return format!(
            "the optimal schedule costs {cost}; no constant controls were found that would do"
        );
    };
    let value = |name: &String| {
        let value = summary.number(CONSTANT.of(name), row)?;
        Some(format!("{name} = {}", words::number(value)))
    };
    let values: Vec<String> = schedule
        .controls
        .iter()
        .filter_map(|control| value(&control.name))
        .collect();
    let saving = saving(summary, row).filter(|&saving| saving >= 0.05);
    format!(
        "the optimal schedule costs {cost}, against {} for the best constant controls ({}){}",
        words::digits(constant, 7),
        values.join(", "),
        saving.map_or(String::new(), |saving| format!(
            ": a saving of {}%",
            words::digits(saving, 3)
        ))
    )
}

fn evidence(summary: &Table, rows: &[usize]) -> String {
    let largest = |values: Vec<f64>| words::digits(values.into_iter().fold(0.0, f64::max), 1);
    let checks = summary
        .pick(COST, rows)
        .into_iter()
        .zip(summary.pick(COST_CHECK, rows));
    let total =
        |name: Field<usize>| words::whole(summary.pick(name, rows).iter().sum::<f64>() as usize);
    let violation = match largest(summary.pick(VIOLATION, rows)).as_str() {
        "0" => "no constraint is violated".to_owned(),
        size => format!("no constraint is violated by more than {size}"),
    };
    format!(
        "Evidence: the optimality conditions hold to {}, an independent integration gives the cost to {}, {violation}, and {} of {} starts agree.",
        largest(summary.pick(RESIDUAL, rows)),
        largest(checks.map(|(cost, check)| (cost - check).abs()).collect()),
        total(STARTS_AGREEING),
        total(STARTS),
    )
}
