//! A diagram in sentences.

use limiar_analysis::columns::{BRANCH, INCOMPLETE, SCENARIO, STATUS, TYPE};
use limiar_analysis::kinds::bifurcations::*;
use limiar_table::words::capitalised;
use limiar_table::{Table, words};

use super::varied_in;
use crate::kinds::stability::state_in;
use crate::results::Results;

/// The most bifurcations, and the most regions, that are listed for one point.
const LISTED: usize = 12;

/// "Hopf point at a = 7.098996, supercritical, frequency 0.1921335 (n = 1, …)."
fn bifurcation(results: &Results<'_>, table: &Table, row: usize) -> Option<String> {
    let (kind, parameter) = (
        table.text(TYPE, row)?,
        &varied_in(results, table, row)?.name,
    );
    let mut text = capitalised(in_words(kind));
    if let Some(period) = table.number(PERIOD, row).filter(|&period| period > 1.0) {
        text += &format!(" of the {period}-cycle");
    }
    text += &format!(
        " at {parameter} = {}",
        words::digits(table.number(parameter, row)?, 8)
    );
    if let Some(criticality) = table.text(CRITICALITY, row) {
        text += &format!(", {criticality}");
    }
    if let Some(frequency) = table.number(FREQUENCY, row) {
        let noun = if kind == "hopf" { "frequency" } else { "angle" };
        text += &format!(", {noun} {}", words::digits(frequency, 7));
    }
    Some(format!("{text} ({}).", state_in(results, table, row)))
}

/// The number of branches of cycles, and where they change their stability or end in an infinite period.
fn of_cycles(results: &Results<'_>, table: &Table, rows: &[usize]) -> Vec<String> {
    let Some(parameter) = rows.first().and_then(|&row| varied_in(results, table, row)) else {
        return Vec::new();
    };
    let mark = |&row: &usize| {
        let kind = table
            .text(BIFURCATION, row)
            .filter(|&kind| kind != "hopf")?;
        Some((table.number(parameter, row)?, kind))
    };
    // Every piece that ends at a bifurcation has a row for it.
    let mut marks = Vec::from_iter(rows.iter().filter_map(mark));
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    marks.dedup();
    let sentence = |&(value, kind): &(f64, &str)| {
        let at = format!("{} = {}", parameter.name, words::digits(value, 5));
        match kind {
            "homoclinic" => format!(
                "The cycle's period grows without bound near {at}, where it meets an equilibrium."
            ),
            _ => format!("{} of cycles at {at}.", capitalised(in_words(kind))),
        }
    };
    let count = format!(
        "{} of cycles{}{}.",
        match table.groups(rows.iter().copied(), &[BRANCH]).len() {
            1 => "1 branch".into(),
            branches => format!("{branches} branches"),
        },
        match marks.len() {
            0 => String::new(),
            count => format!(", with {}", words::count(count, "bifurcation")),
        },
        if marks.len() > LISTED {
            "; the table `cycles` has them all"
        } else {
            ""
        }
    );
    let mut sentences = Vec::from_iter(
        [count]
            .into_iter()
            .chain(marks.iter().take(LISTED).map(sentence)),
    );
    sentences.dedup();
    sentences
}

pub fn each_point(results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let mut findings = Vec::new();
    for row in 0..summary.rows() {
        let at = |name| results.at(name, summary, row);
        let (Some(branches), Some((table, rows))) =
            (summary.number(BRANCHES, row), at(BIFURCATIONS_TABLE))
        else {
            continue;
        };
        let is_part = summary.text(STATUS, row) == Some(INCOMPLETE);
        let cycles = at(CYCLES_TABLE).filter(|cycles| !cycles.1.is_empty());
        let of = if cycles.is_some() {
            " of equilibria"
        } else {
            ""
        };
        let counts = match (branches as usize, rows.len()) {
            (0, _) if is_part => "No branch was found".into(),
            (0, _) => "No branch of isolated equilibria lies in the box".into(),
            (1, count) => format!("1 branch{of}, with {}", words::count(count, "bifurcation")),
            (branches, count) => format!(
                "{branches} branches{of}, with {}",
                words::count(count, "bifurcation")
            ),
        };
        let counts = match is_part {
            true => counts + ", in a diagram that is incomplete",
            false => counts,
        };
        let is_crowded = rows.len() > LISTED;
        let rest = if is_crowded {
            "; those that border a stable branch come first"
        } else {
            ""
        };
        findings.push(format!("{}{counts}{rest}.", results.heading(summary, row)));
        let listed = rows
            .iter()
            .filter(|&&row| !is_crowded || table.holds(BORDERS_STABILITY, row));
        findings.extend(
            listed
                .take(LISTED)
                .filter_map(|&row| bifurcation(results, table, row)),
        );
        if let Some((table, rows)) = cycles {
            findings.extend(of_cycles(results, table, &rows));
        }
        if let Some((table, rows)) =
            at(REGIONS_TABLE).filter(|regions| branches > 0.0 && regions.1.len() <= LISTED)
        {
            let part = |&row: &usize| {
                let range = words::from_to(table.number(FROM, row)?, table.number(TO, row)?, 5);
                Some(format!("{} {range}", table.text(ATTRACTORS, row)?))
            };
            findings.push(format!(
                "What is stable: {}.",
                rows.iter().filter_map(part).collect::<Vec<_>>().join("; ")
            ));
        }
        findings.extend(super::curves::findings(results, row).unwrap_or_default());
    }
    findings
}

pub fn whole_sweep(results: &Results<'_>) -> Vec<String> {
    let Some(table) = results
        .table(BIFURCATIONS_TABLE)
        .filter(|table| table.rows() > 0)
    else {
        return vec!["No point of the sweep has a bifurcation.".into()];
    };
    let borders = (0..table.rows()).filter(|&row| table.holds(BORDERS_STABILITY, row));
    let sentence = |rows: Vec<usize>| {
        let parameter = &varied_in(results, table, rows[0])?.name;
        let keys = Vec::from_iter(results.swept());
        Some(format!(
            "{}A {} borders stability at {}; there {parameter} {}.",
            results.scenario(table, rows[0]).prefix(),
            in_words(table.text(TYPE, rows[0])?),
            words::count(table.groups(rows.iter().copied(), &keys).len(), "point"),
            words::range(table.pick(parameter, &rows))?,
        ))
    };
    let groups = table.groups(borders, &[SCENARIO, TYPE]).into_iter();
    groups.filter_map(sentence).take(LISTED).collect()
}
